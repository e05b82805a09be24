// The manual on the site, and the way from the page to Python.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { CLIPBOARD, PHONE, ROD, button, converged, look, openOn, scenarioOf } from "./drawing.mjs";
import { assertAccessible, browserTest } from "./harness.mjs";
import { finished, openTab } from "./plots.mjs";

/** Prints the scenario that a script holds, as Python reads it. */
const READ_SCENARIO = `import ast, json, sys
call = ast.parse(sys.stdin.buffer.read()).body[1].value
print(json.dumps(ast.literal_eval(call.args[0])))`;

browserTest("Help leads to the manual, whose studies open in the page", async ({ open }) => {
  const page = await openOn(open, ROD);
  await button(page, "Help").click();
  const [manual] = await Promise.all([
    page.context().waitForEvent("page"),
    page.getByRole("link", { name: "worked studies" }).click(),
  ]);
  await manual.waitForLoadState();
  const widths = await manual.$$eval("main img", (all) => all.map((it) => it.naturalWidth));
  assert.ok(widths.length >= 3 && widths.every(Boolean), `${widths}`);
  await assertAccessible(manual);
  await look(manual, "manual-studies");

  await manual.getByRole("navigation").getByRole("link", { name: "Python" }).click();
  await manual.locator("math msubsup").first().waitFor();
  await manual.setViewportSize(PHONE.viewport);
  const overflow = () => document.documentElement.scrollWidth - innerWidth;
  assert.ok((await manual.evaluate(overflow)) <= 0);

  await manual.goBack();
  await manual.getByRole("link", { name: "Open the grating" }).click();
  await converged(manual);
  assert.equal((await scenarioOf(manual)).period, 1);
});

browserTest("Copy as Python gives the scenario and the study on show", async ({ open }) => {
  const sweep = { parameter: "wavelength", from: 1, to: 1.1 };
  const scenario = { ...ROD, name: 'A "true" \\ rod, ε\n', studies: { sweep } };
  const page = await openOn(open, scenario, CLIPBOARD);
  await openTab(page, "Sweep");
  await finished(page);
  await page.getByText("Export", { exact: true }).click();
  await button(page, "Copy as Python").click();
  await page.getByText("Python copied").waitFor();
  const input = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(input, /^result = nacre\.sweep\(scenario\)$/m);
  const read = execFileSync("python3", ["-c", READ_SCENARIO], { input });
  assert.deepEqual(JSON.parse(read), await scenarioOf(page));
});
