// Acting on the drawing as a user does.

import path from "node:path";
import { load } from "./harness.mjs";
import { pixelOf } from "./pixels.mjs";

export { pixelOf };

/** Opens the page on a scenario, with the wave standing still to spare the processor. */
export async function openOn(open, scenario, options = {}) {
  const page = await open({ reducedMotion: "reduce", ...options });
  if (scenario) await load(page, scenario);
  return page;
}

/** A coated rod that solves at once. */
export const ROD = {
  version: 1,
  name: "Rod",
  wavelength: 1,
  bodies: [
    { name: "core", shape: { type: "circle", radius: 0.3 }, material: "pec" },
    { name: "coat", shape: { type: "circle", radius: 0.5 }, material: { eps: 3 } },
  ],
};

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

export const scenarioOf = (page) => page.evaluate(() => window.nacre.scenario());

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export const field = (page, name) => page.getByRole("textbox", { name, exact: true });

export const materialMenu = (page) => page.getByRole("combobox", { name: "Material", exact: true });

export const shapes = async (page) => (await scenarioOf(page)).bodies.map(({ shape }) => shape);

export async function startDrawing(page) {
  await button(page, "New").click();
  await page.getByText("Drag from the centre outward").waitFor();
}

export async function type(page, name, text) {
  await field(page, name).fill(text);
  await field(page, name).press("Enter");
}

/** Drags the mouse between two points of the plane, and calls `held` before letting go. */
export async function drag(page, from, to, held) {
  await dragPixels(page, await pixelOf(page, from), await pixelOf(page, to), held);
}

export async function dragPixels(page, from, to, held) {
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 4 });
  await held?.();
  await page.mouse.up();
}

export async function click(page, point) {
  const { x, y } = await pixelOf(page, point);
  await page.mouse.click(x, y);
}

/** Moves fingers together, each from its first pixel to its second. */
export async function swipe(page, ...fingers) {
  const device = await page.context().newCDPSession(page);
  const touch = (type, share) =>
    device.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: fingers.map(([from, to], id) => ({
        id,
        x: from.x + share * (to.x - from.x),
        y: from.y + share * (to.y - from.y),
      })),
    });
  await touch("touchStart", 0);
  for (const share of [0.25, 0.5, 0.75, 1]) await touch("touchMove", share);
  await device.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await device.detach();
}

export const converged = (page) => page.waitForSelector('[data-status="converged"]');

/** Waits until the address bar has left `before`, and returns it. */
export async function nextAddress(page, before) {
  await page.waitForFunction((old) => location.href !== old, before);
  return page.evaluate(() => location.href);
}

/** Drops a file on the page. */
export async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const data = new DataTransfer();
      data.items.add(new File([text], name));
      return data;
    },
    [name, text],
  );
  await page.dispatchEvent(".drawing", "drop", { dataTransfer });
}

/** Lets the page use the clipboard, as a browser does after a click. */
export const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };

/** Presses Share, and returns the link. */
export async function share(page) {
  await button(page, "Share").click();
  await page.getByText("Link copied").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

export async function openExample(page, title) {
  await button(page, "Examples").click();
  await page.locator(".examples .card", { hasText: title }).first().click();
}

/** Keeps a screenshot, if NACRE_SHOTS names a folder. */
export const look = async (page, name) =>
  process.env.NACRE_SHOTS &&
  page.screenshot({ path: path.join(process.env.NACRE_SHOTS, `${name}.png`) });
