import assert from "node:assert/strict";
import {
  PHONE,
  ROD,
  button,
  click,
  converged,
  drag,
  dragPixels,
  field,
  materialMenu,
  openOn,
  pixelOf,
  scenarioOf,
  shapes,
  startDrawing,
  swipe,
  type,
} from "./drawing.mjs";
import { browserTest, load, reference, relativeError, settled } from "./harness.mjs";
import { shownPattern } from "./plots.mjs";

const scale = (page) => page.$eval(".drawing", ({ dataset }) => Number(dataset.view.split(" ")[2]));
const plot = (page) => page.$eval(".analysis canvas", (canvas) => canvas.toDataURL());

browserTest(
  "a dragged radius moves the plot to the reference, and its link reopens",
  async ({ open }) => {
    const { scenario, expected } = await reference("paper/paper-cable-tm");
    const start = structuredClone(scenario);
    start.bodies[4].shape.radius = 2.4;
    const page = await openOn(open, start, { permissions: ["clipboard-read", "clipboard-write"] });
    await settled(page);
    const before = await plot(page);
    const entries = await page.evaluate(() => history.length);
    await drag(page, [0, 2.4], [0, 2], () =>
      page.waitForFunction(
        (old) => document.querySelector(".analysis canvas").toDataURL() !== old,
        before,
      ),
    );
    await settled(page);
    await converged(page);
    const dragged = await scenarioOf(page);
    assert.equal(dragged.bodies[4].shape.radius, 2);
    assert.ok(relativeError(await shownPattern(page), expected.rcs_m) < 1e-3);

    await button(page, "Share").click();
    await page.getByText("Link copied").waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await page.waitForURL(link);
    assert.equal(await page.evaluate(() => history.length), entries);
    const stranger = await openOn(open, null, { url: link });
    assert.deepEqual(await scenarioOf(stranger), dragged);
  },
);

browserTest("every tool draws with the mouse", async ({ open }) => {
  const page = await openOn(open);
  await startDrawing(page);
  for (const [tool, x] of [
    ["Sector", -1.4],
    ["Rectangle", -0.4],
    ["Ellipse", 1],
  ]) {
    await button(page, tool).click();
    await drag(page, [x, 1], [x + 0.4, 1.2]);
  }
  await button(page, "Polygon").click();
  for (const corner of [
    [-1, -1],
    [-0.6, -1],
    [-1, -0.6],
    [-1, -1],
  ])
    await click(page, corner);
  await button(page, "Freehand").click();
  for (let step = 0; step <= 12; step++) {
    const angle = (step * Math.PI) / 6;
    const { x, y } = await pixelOf(page, [1 + 0.4 * Math.cos(angle), -1 + 0.3 * Math.sin(angle)]);
    await page.mouse.move(x, y);
    if (step === 0) await page.mouse.down();
  }
  await page.mouse.up();
  const kinds = (await shapes(page)).map((shape) => shape.type);
  assert.deepEqual(kinds, ["sector", "rectangle", "ellipse", "polygon", "smooth"]);
  await converged(page);
});

browserTest("fingers drag a handle and pinch, with the plot in sight", async ({ open }) => {
  const page = await openOn(open, ROD, PHONE);
  for (const selector of [".drawing", ".analysis canvas"]) {
    const { x, y, width, height } = await page.locator(selector).first().boundingBox();
    assert.ok(x >= 0 && x + width <= 390 && y + height <= 844 && height > 150, selector);
  }
  await swipe(page, [await pixelOf(page, [0.3, 0]), await pixelOf(page, [0.2, 0])]);
  assert.equal((await shapes(page))[0].radius, 0.2);
  const [before, { x, y }] = [await scale(page), await pixelOf(page, [0, 0])];
  const finger = (side) => [30, 60].map((reach) => ({ x: x + side * reach, y }));
  await swipe(page, finger(-1), finger(1));
  assert.ok(Math.abs((await scale(page)) / before - 2) < 0.05);
  assert.deepEqual((await shapes(page))[1], { type: "circle", center: [0, 0], radius: 0.5 });
  await button(page, "Fit the drawing").tap();
  assert.equal(await scale(page), before);
  await button(page, "Show the panel").tap();
  await page.waitForFunction(() => document.querySelector(".drawing").clientHeight > 300);
});

browserTest("the inspector reads what people type, and refuses what is wrong", async ({ open }) => {
  const page = await openOn(open, ROD);
  const coat = async () => (await scenarioOf(page)).bodies[1];
  await page.getByRole("button", { name: /^coat/ }).click();
  await type(page, "Permittivity", "4+0,1i");
  assert.equal(await field(page, "Permittivity loss").inputValue(), "0.1");
  assert.deepEqual((await coat()).material, { eps: 4, eps_loss: 0.1 });
  await type(page, "Radius", "−1");
  await page
    .getByRole("alert")
    .getByText(/radius.* must be positive/)
    .waitFor();
  assert.equal((await coat()).shape.radius, 0.5);
  await type(page, "Frequency", "0.6 GHz");
  assert.equal((await scenarioOf(page)).frequency_hz, 6e8);

  const pad = await page.locator(".pad").first().boundingBox();
  const at = (across, up) => ({ x: pad.x + across * pad.width, y: pad.y + (1 - up) * pad.height });
  await dragPixels(page, at(0.5, 0.1), at(0.75, 1.2));
  const { eps, eps_loss } = (await coat()).material;
  assert.ok(Math.abs(eps - 8) < 0.11 && eps_loss === 5);
  await button(page, "Undo").click();
  assert.deepEqual((await coat()).material, { eps: 4, eps_loss: 0.1 });

  await materialMenu(page).selectOption("Drude model");
  await type(page, "Plasma frequency", "300 MHz");
  assert.equal((await coat()).material.dispersion.plasma_hz, 3e8);
  await materialMenu(page).selectOption("Gold (optical)");
  await page.getByText(/Valid only for .* µm.*Source: /).waitFor();
  await page.locator(".warnings").getByText("outside the material's valid range").waitFor();
});

browserTest("a slider follows the mouse to a neighbour, as one undo step", async ({ open }) => {
  const page = await openOn(open, ROD);
  const slider = page.getByRole("slider", { name: "Permittivity slider", exact: true });
  // The middle of the thumb at a share of its travel.
  const place = async (input, share) => {
    const { x, y, width, height } = await input.boundingBox();
    return { x: x + 6.5 + share * (width - 13), y: y + height / 2 };
  };
  const eps = async () => (await scenarioOf(page)).bodies[1].material.eps;
  await dragPixels(page, await place(slider, 7 / 16), await place(slider, 12 / 16));
  assert.ok(Math.abs((await eps()) - 8) < 0.2);
  await converged(page);
  await page.mouse.move(0, 0, { steps: 3 });
  await button(page, "Undo").click();
  assert.equal(await eps(), 3);

  const radius = page.getByRole("slider", { name: "Radius slider", exact: true });
  const share = (input) => (input.value - input.min) / (input.max - input.min);
  await dragPixels(page, await place(radius, await radius.evaluate(share)), await place(radius, 0));
  const stopped = (await shapes(page))[1].radius;
  assert.ok(stopped > 0.3 && stopped < 0.31, "the coat stops at the core");
  assert.ok((await radius.evaluate(share)) > 0.1, "and so does the thumb");
});

browserTest("the inspector catches up with a hand that stops on the canvas", async ({ open }) => {
  const page = await openOn(open, ROD);
  const radius = await field(page, "Radius").elementHandle();
  await drag(page, [0, 0.5], [0, 0.7], () =>
    page.waitForFunction((input) => parseFloat(input.value) === 0.7, radius),
  );
  assert.equal((await shapes(page))[1].radius, 0.7);
});

browserTest("sliders follow their numbers, and the view follows typed sizes", async ({ open }) => {
  const page = await openOn(open, ROD);
  const slider = page.getByRole("slider", { name: "Permittivity slider", exact: true });
  const filled = () => slider.evaluate((input) => input.style.getPropertyValue("--filled"));
  // The slider runs from −4 to 12.
  for (const [text, share] of [
    ["4", "50.0%"],
    ["8", "75.0%"],
  ]) {
    await type(page, "Permittivity", text);
    assert.deepEqual([await slider.inputValue(), await filled()], [text, share]);
  }
  await button(page, "Undo").click();
  assert.deepEqual([await slider.inputValue(), await filled()], ["4", "50.0%"]);

  await button(page, "Add coat").click();
  await button(page, "Coat the selection").click();
  assert.deepEqual([await slider.inputValue(), await filled()], ["2.3", "39.4%"]);

  await startDrawing(page);
  await type(page, "Frequency", "30 GHz");
  assert.equal(await field(page, "Wavelength").inputValue(), "9.9931 mm");
  await drag(page, [0, 0], [10, 0]);
  assert.equal((await shapes(page))[0].radius, 10);
  const before = await scale(page);
  await type(page, "Radius", "100");
  assert.ok((await scale(page)) < before / 5);
  await type(page, "Radius", "100 m");
  await page
    .getByRole("alert")
    .getByText(/wavelengths across.*unit/)
    .waitFor();
  await button(page, "Undo").click();
  await converged(page);
});

browserTest("the source is dragged, and the near field obeys a conductor", async ({ open }) => {
  const page = await openOn(open, ROD);
  const amplitudeAt = async (point) => {
    await page.waitForSelector('.field[data-sharp="true"]:not(.stale)');
    const { x, y } = await pixelOf(page, point);
    await page.mouse.move(x, y);
    return Number(/Ez = (\S+)/.exec(await page.locator(".readout").textContent())[1]);
  };
  // In front of a thin conductor's surface the total field vanishes, so the scattered one is 1.
  await load(page, { ...ROD, wavelength: 4, bodies: ROD.bodies.slice(0, 1) });
  assert.ok((await amplitudeAt([-0.304, 0])) < 0.05);
  await button(page, "Scattered").click();
  await page.waitForSelector('.field[data-part="scattered"]');
  assert.ok(Math.abs((await amplitudeAt([-0.304, 0])) - 1) < 0.05);

  // The field moves with the view, and comes to fill it again.
  const canvas = await page.locator(".drawing").boundingBox();
  await drag(page, [0.4, 0.3], [0.4, 0.2]);
  await page.mouse.wheel(0, 100);
  await page.waitForFunction(() => {
    const [field, drawing] = [".field", ".drawing"].map((name) =>
      document.querySelector(name).getBoundingClientRect(),
    );
    return ["top", "bottom", "left"].every((side) => Math.abs(field[side] - drawing[side]) < 1);
  });
  assert.ok(Math.abs((await amplitudeAt([-0.304, 0])) - 1) < 0.05);
  await page.keyboard.press("f");

  const tail = { x: canvas.x + 28, y: canvas.y + canvas.height / 2 };
  await dragPixels(page, tail, await pixelOf(page, [0, 0.4]));
  assert.deepEqual((await scenarioOf(page)).source, { type: "plane_wave", direction_deg: 270 });
  await button(page, "Line source").click();
  await drag(page, (await scenarioOf(page)).source.position, [0.4, 0.2]);
  assert.deepEqual((await scenarioOf(page)).source, { type: "line", position: [0.4, 0.2] });
  await converged(page);
});

browserTest("the inspector follows a body whose kind of shape changes", async ({ open }) => {
  const withShape = (shape) => ({ ...ROD, bodies: [{ shape, material: { eps: 4 } }] });
  const page = await openOn(open, withShape({ type: "rectangle", width: 1, height: 0.5 }));
  await field(page, "Width").waitFor();
  await load(page, withShape({ type: "circle", radius: 0.25 }));
  assert.match(await field(page, "Radius").inputValue(), /^0\.25/);
  assert.equal(await field(page, "Width").count(), 0);
});
