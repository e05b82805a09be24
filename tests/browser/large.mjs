// Part of the slow tier.

import assert from "node:assert/strict";
import { button, converged, drop, look } from "./drawing.mjs";
import { browserTest, load, reference, relativeError } from "./harness.mjs";

browserTest("a wing of 67 wavelengths is previewed, stopped and solved", async ({ open }) => {
  const { scenario, expected } = await reference("large/coated-wing-67-te");
  const page = await open();
  await converged(page);
  await drop(page, "wing.json", JSON.stringify(scenario));
  await button(page, "Stop solving").click();
  await page.locator('[data-status="the solver stopped"]').waitFor();
  await look(page, "wing-stopped");

  await button(page, "Try again").click();
  // The figures of a preview stand beside the progress of the solve.
  await page.locator('[data-status$="%"] .cost', { hasText: "unknowns" }).waitFor();
  await look(page, "wing-preview");
  await converged(page);
  console.log(await page.locator("[data-status]").innerText());
  for (let step = 0; step < 3; step++) await button(page, "Zoom in").click();
  await page.locator(".field[data-sharp=true]").waitFor();
  await look(page, "wing-solved");
  const { rcs_m } = await load(page, scenario);
  const everyThird = rcs_m.filter((_, angle) => angle % 3 === 0);
  assert.ok(relativeError(everyThird, expected.rcs_m) < 1e-4);
});
