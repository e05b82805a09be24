// Coats that follow their cores, bodies that overlap, and formulas.

import assert from "node:assert/strict";
import {
  CLIPBOARD,
  button,
  click,
  converged,
  drag,
  drop,
  field,
  look,
  materialMenu,
  openOn,
  pixelOf,
  scenarioOf,
  shapes,
  share,
  type,
} from "./drawing.mjs";
import {
  assertAccessible,
  browserTest,
  load,
  reference,
  relativeError,
  settled,
} from "./harness.mjs";
import { assertClose, finished, openTab, savedData, shownPattern } from "./plots.mjs";

const layer = (page, name) => page.locator(".layer", { hasText: name });

const disc = (name, x, radius, material) => ({
  name,
  shape: { type: "circle", center: [x, 0], radius },
  material,
});

/** Half the thickness of a NACA 0018 section of chord 1. */
const halfThickness = (x) =>
  0.9 * (0.2969 * x ** 0.5 - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1036 * x ** 4);

/** That section in Selig's format, from the trailing edge over the top and back. */
function airfoilFile() {
  const rows = Array.from({ length: 41 }, (_, i) => {
    const x = (1 + Math.cos((Math.PI * i) / 20)) / 2;
    return `${x.toFixed(6)} ${(Math.sign(20 - i) * halfThickness(x)).toFixed(6)}`;
  });
  return ["NACA 0018", ...rows].join("\n");
}

async function assertShows(page, name) {
  await settled(page);
  const { expected } = await reference(name);
  assert.ok(relativeError(await shownPattern(page), expected.rcs_m) < 1e-3, name);
}

browserTest("an imported airfoil's nose is painted, and its thickness swept", async ({ open }) => {
  const page = await openOn(open, { wavelength: 1, bodies: [disc("rod", 0, 0.5, "pec")] });
  await drop(page, "wing.dat", airfoilFile());
  await type(page, "Width", "1 m");
  await button(page, "Open as a new drawing").click();
  await materialMenu(page).selectOption("Perfect conductor");
  await type(page, "Wavelength", "1 m");
  const [{ points }] = await shapes(page);
  const nose = Math.min(...points.map(([x]) => x));
  const onSkin = (x) => [nose + Math.abs(x), Math.sign(x) * halfThickness(Math.abs(x))];

  await button(page, "Add coat").click();
  await field(page, "Thickness").fill("3 cm");
  await look(page, "coats-form");
  await button(page, "Paint a part").click();
  for (const [step, x] of [0.3, 0.2, 0.1, 0.02, 0, -0.02, -0.1, -0.2].entries()) {
    const pixel = await pixelOf(page, onSkin(x));
    await page.mouse.move(pixel.x, pixel.y);
    if (step === 0) await page.mouse.down();
  }
  await page.mouse.up();
  const [x, y] = onSkin(0.3);
  await drag(page, [x, y + 0.015], onSkin(0.2));
  const { thickness, along } = (await shapes(page))[1];
  assert.equal(thickness, 0.03);
  assert.ok(Math.abs(along[0] + along[1] - 1) < 0.005 && along[0] > 0.35, `${along}`);
  await type(page, "Permittivity", "7-2j");
  await converged(page);
  await look(page, "coats-nose");

  await openTab(page, "Sweep");
  await page.getByRole("combobox", { name: "Number to sweep" }).selectOption("coat thickness");
  await finished(page);
  await look(page, "coats-sweep");
  const [thicknesses, widths] = (await savedData(page)).columns;
  assert.deepEqual([thicknesses[0], thicknesses.at(-1)], [0.015, 0.045]);
  assert.ok(Math.abs(widths.at(-1) / widths[0] - 1) > 0.1, "the thickness matters");
  await assertAccessible(page);
  await type(page, "Coat thickness", "4.5 cm");
  assertClose(widths.at(-1), (await load(page, await scenarioOf(page))).rcs_m[180], 1e-3);
});

browserTest("a coat follows its core through a resize, a new name and undo", async ({ open }) => {
  const { scenario } = await reference("overlap/nose-coat-tm");
  scenario.bodies[0].shape.radius = 0.5;
  delete scenario.bodies[1].shape.within;
  const page = await openOn(open, scenario);
  await button(page, "Partial").click();
  assert.deepEqual((await shapes(page))[1].along, [0.25, 0.75]);
  await button(page, "All round").click();
  await drag(page, [0, 0.6], [0, 0.7]);
  assert.equal((await shapes(page))[1].thickness, 0.2);

  const limited = (await reference("overlap/nose-coat-tm")).scenario;
  limited.bodies[0].shape.radius = 0.5;
  await load(page, limited);
  await look(page, "coats-within");
  await layer(page, "core").click();
  await type(page, "Radius", "0.7");
  await type(page, "Body name", "rod");
  await button(page, "Delete").click();
  await page.getByText("A coat went with its core").waitFor();
  assert.deepEqual(await shapes(page), []);
  await button(page, "Undo").click();
  await assertShows(page, "overlap/nose-coat-tm");
});

browserTest("one body is dragged through another, ordered and cut out", async ({ open }) => {
  const { scenario } = await reference("overlap/crescent-tm");
  const [moon, hole] = scenario.bodies;
  const [x, y] = hole.shape.center;
  const page = await openOn(open, {
    ...scenario,
    bodies: [
      { ...moon, name: "moon" },
      { name: "hole", shape: { ...hole.shape, center: [-1.5, y] }, material: { eps: 2 } },
    ],
  });
  await page.evaluate(() => {
    window.alerts = [];
    const note = () => window.alerts.push(...document.querySelectorAll(".banner"));
    new MutationObserver(note).observe(document.body, { childList: true, subtree: true });
  });
  const [from, to] = [await pixelOf(page, [-1.5, y]), await pixelOf(page, [x, y])];
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y, { steps: 40 });
  await page.mouse.up();
  await converged(page);
  assert.equal(await page.evaluate(() => window.alerts.length), 0);
  await page.locator("summary", { hasText: "Position and copies" }).click();
  await type(page, "Centre x", `${x}`);
  await type(page, "Centre y", `${y}`);

  await button(page, "Bring forward").click();
  await type(page, "Radius", "1.2");
  await layer(page, "covered").waitFor();
  await page.locator(".warnings").getByText("cover all of").waitFor();
  await look(page, "coats-covered");
  await button(page, "Undo").click();
  await button(page, "Send back").click();
  await click(page, [x - 0.1, y]);
  assert.equal(await field(page, "Body name").inputValue(), "moon");
  await layer(page, "hole").click();
  await button(page, "Cut out").click();
  await assertShows(page, "overlap/crescent-tm");
  await look(page, "coats-cut");
  await click(page, [x - 0.1, y]);
  assert.equal(await field(page, "Body name").inputValue(), "hole");
});

browserTest("a new name gets a slider, travels in the link and is swept", async ({ open }) => {
  const bodies = [disc("core", 0, 0.25, "pec"), disc("shell", 0, 0.5, { eps: 3 })];
  const page = await openOn(open, { wavelength: 1, bodies }, CLIPBOARD);
  const radii = async (page) => (await shapes(page)).map(({ radius }) => radius);
  await type(page, "Radius", "2*0.375");
  await layer(page, "core").click();
  await type(page, "Radius", "r");
  await layer(page, "shell").click();
  await type(page, "Radius", "r + gap");
  await type(page, "Permittivity", "12*r");
  assert.deepEqual((await scenarioOf(page)).numbers, { r: 0.25, gap: 0.5 });
  for (const [name, text, words] of [
    ["r", "2*r", "cycle"],
    ["gap", "-1", "must be positive"],
    ["Radius", "r + (gap", "is missing"],
  ]) {
    await type(page, name, text);
    await page.getByRole("alert").getByText(words).waitFor();
    await page.keyboard.press("Escape");
  }
  await page.getByRole("slider", { name: "gap slider" }).fill("0.25");
  assert.deepEqual(await radii(page), [0.25, 0.5]);
  await assertAccessible(page);
  await look(page, "coats-numbers");

  const reader = await openOn(open, null, { url: await share(page) });
  assert.equal(await field(reader, "Radius").inputValue(), "r + gap");
  await type(reader, "r", "0.5");
  assert.deepEqual(await radii(reader), [0.5, 0.75]);
  await openTab(reader, "Sweep");
  await reader.getByRole("combobox", { name: "Number to sweep" }).selectOption("r");
  await finished(reader);
  const [values, widths] = (await savedData(reader)).columns;
  assert.equal(values[0], 0.25);
  assertClose(widths[0], (await load(page, { wavelength: 1, bodies })).rcs_m[180], 1e-3);
});
