// The paper's cable, drawn from an empty canvas by each kind of input.

import assert from "node:assert/strict";
import {
  PHONE,
  button,
  converged,
  drag,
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
import { browserTest, reference, relativeError, settled } from "./harness.mjs";
import { shownPattern } from "./plots.mjs";

/** More than the page has controls. */
const MOST_TABS = 80;

/** Waits for an answer, and checks that three conductors lie inside two coats. */
async function assertCable(page) {
  await converged(page);
  const { bodies } = await scenarioOf(page);
  assert.deepEqual(
    bodies.map(({ shape, material }) =>
      material === "pec" ? `pec ${shape.type}` : (shape.center ?? shape.of),
    ),
    ["pec sector", "pec sector", "pec sector", [0, 0], "jacket"],
  );
  const levels = await page.$$eval(".layers li", (rows) => rows.map((row) => row.ariaLevel));
  assert.deepEqual(levels, ["1", "2", "3", "3", "3"]);
}

browserTest("by mouse the cable gives the reference, and undoes step by step", async ({ open }) => {
  const page = await openOn(open);
  await startDrawing(page);
  await drag(page, [0.01, 0], [1.15, 0]);
  await page.getByText("split it or add a coat").waitFor();
  await materialMenu(page).selectOption("Conductivity σ");
  await type(page, "Conductivity", "5.6e7");
  await button(page, "Split").click();
  await type(page, "Gap", `${15 * Math.sqrt(3)} cm`);
  await type(page, "Turn by", "60");
  for (const [thickness, permittivity] of [
    ["0.3", "2,3"],
    ["550mm", "4"],
    ["0,93λ", "2.3"],
  ]) {
    await button(page, "Add coat").click();
    await type(page, "Thickness", thickness);
    await type(page, "Permittivity", permittivity);
  }
  await type(page, "Frequency", "0.3 GHz");
  await settled(page);
  const { expected } = await reference("paper/paper-cable-tm");
  assert.ok(relativeError(await shownPattern(page), expected.rcs_m) < 1e-3);

  const counts = [];
  while (counts.at(-1) !== 0) {
    await page.keyboard.press("Control+z");
    counts.push((await shapes(page)).length);
  }
  // Two coats had their permittivity from the start, so typing it made no step.
  assert.deepEqual(counts, [6, 6, 5, 4, 3, 3, 1, 1, 1, 0]);
  await button(page, "Redo").click();
  assert.deepEqual(await shapes(page), [{ type: "circle", center: [0, 0], radius: 1.15 }]);
});

browserTest("on a phone the cable needs one swipe, a few taps and no typing", async ({ open }) => {
  const page = await openOn(open, null, PHONE);
  await button(page, "New").tap();
  await page.getByText("Drag from the centre outward").waitFor();
  await swipe(page, [await pixelOf(page, [0.05, 0]), await pixelOf(page, [0.8, 0])]);
  await materialMenu(page).selectOption("Perfect conductor");
  const coat = ["Add coat", "Coat the selection"];
  for (const name of ["Split", "Split into sectors", ...coat, ...coat, "Undo", "Redo"]) {
    await button(page, name).tap();
  }
  await assertCable(page);
});

browserTest("the keyboard alone draws the cable, moves it and edits it", async ({ open }) => {
  const page = await openOn(open);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  async function tabTo(control, key) {
    for (let count = 0; count < MOST_TABS; count++) {
      if (await control.evaluate((element) => element === document.activeElement)) return;
      await press(key);
    }
    assert.fail(`${key} never reaches ${control}`);
  }
  await tabTo(button(page, "New"), "Tab");
  await press("Enter");
  await page.getByText("Drag from the centre outward").waitFor();
  await press("Enter");
  await tabTo(materialMenu(page), "Shift+Tab");
  await page.keyboard.type("Perf");
  await tabTo(button(page, "Split"), "Tab");
  await press("Enter", "Enter");
  for (const thickness of ["0.1", "15 cm"]) {
    await tabTo(button(page, "Add coat"), "Shift+Tab");
    await press("Enter");
    await page.keyboard.type(`${thickness}\n`);
  }
  await assertCable(page);

  const before = await shapes(page);
  await press("Shift+ArrowRight");
  const moved = await shapes(page);
  const [step] = moved[3].center;
  assert.ok(step > 0);
  moved
    .slice(0, 4)
    .forEach(({ center }, i) => assert.ok(Math.abs(center[0] - before[i].center[0] - step) < 1e-9));
  await tabTo(field(page, "Coat thickness"), "Shift+Tab");
  await page.keyboard.type("200 mm\n");
  assert.equal((await shapes(page))[4].thickness, 0.2);
  await press("Shift+Tab", "ArrowLeft");
  assert.ok((await shapes(page))[4].thickness < 0.2);
  await press("Control+d");
  assert.equal((await shapes(page)).length, 10);
  await press("Control+a", "Delete");
  assert.deepEqual(await shapes(page), []);
});
