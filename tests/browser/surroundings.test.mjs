// A ground, its films and a period.

import assert from "node:assert/strict";
import {
  button,
  converged,
  drag,
  dragPixels,
  look,
  openOn,
  pixelOf,
  scenarioOf,
  shapes,
  type,
} from "./drawing.mjs";
import { assertAccessible, browserTest, reference, settled } from "./harness.mjs";
import { numberIn, tableRow } from "./plots.mjs";

/** How far above the bodies the period's handle stands. */
const PERIOD_STANDOFF_PIXELS = 48;

const tick = (page, name) => page.getByRole("checkbox", { name, exact: true });

async function shownFraction(page, name) {
  await settled(page);
  return numberIn((await tableRow(page, name))[0]) / 100;
}

browserTest("a rod is set on a ground and repeated, and its orders are shown", async ({ open }) => {
  const { scenario, expected } = await reference("rows/elliptic-rods-tm");
  const page = await openOn(open, { ...scenario, period: undefined });
  await page.locator("summary", { hasText: "Ground and period" }).click();
  await tick(page, "Ground").check();
  assert.equal((await scenarioOf(page)).ground.y, -200);
  const [incident, refracted] = [Math.cos(Math.PI / 9), (2.25 - Math.sin(Math.PI / 9) ** 2) ** 0.5];
  const fresnel = ((incident - refracted) / (incident + refracted)) ** 2;
  assert.ok(Math.abs((await shownFraction(page, "Bare reflectance")) - fresnel) < 1e-4);

  await drag(page, [380, -200], [380, -300]);
  const { y } = (await scenarioOf(page)).ground;
  assert.ok(Math.abs(y + 300) < 2, `${y}`);
  await drag(page, [50, 50], [50, 50 + (y + 200) + 6]);
  assert.equal((await shapes(page))[0].center[1], y + 200);

  await button(page, "Add a film").click();
  await type(page, "Film 1 thickness", "t");
  await tick(page, "Repeat along x").check();
  const [top, next] = [await pixelOf(page, [1200, y + 400]), await pixelOf(page, [900, 0])];
  const handle = { x: top.x, y: top.y - PERIOD_STANDOFF_PIXELS };
  await dragPixels(page, handle, { ...handle, x: next.x });
  const { period } = await scenarioOf(page);
  assert.ok(Math.abs(period - 900) < 10, `${period}`);
  await converged(page);
  await assertAccessible(page);
  await look(page, "surroundings");

  await tick(page, "Ground").uncheck();
  await type(page, "Period", "800");
  for (const [side, orders] of Object.entries(expected.diffraction)) {
    for (const { order, efficiency } of orders) {
      const name = `${side[0].toUpperCase()}${side.slice(1)} order ${order}`.replace("-", "−");
      assert.ok(Math.abs((await shownFraction(page, name)) - efficiency) < 2e-4, name);
    }
  }
});
