import assert from "node:assert/strict";
import { ROD, button, drag, openOn, scenarioOf, type } from "./drawing.mjs";
import { assertAccessible, browserTest, load, reference } from "./harness.mjs";
import {
  assertClose,
  finished,
  numberIn,
  openTab,
  plotPixel,
  savedData,
  savedPictures,
} from "./plots.mjs";

const SPEED_OF_LIGHT = 299_792_458;
const modeIsDrawn = (page) =>
  page.waitForSelector('.field[data-part="mode"][data-sharp="true"]:not(.stale)');
const followed = async (page) =>
  (await page.locator(".followed").innerText()).match(/\d[\d.e]*/g).map(Number);
const chooseKind = (page, kind) =>
  page.getByRole("combobox", { name: "Kind of sweep" }).selectOption(kind);

browserTest("resonances are marked on a sweep, and a click draws one", async ({ open }) => {
  const { scenario, expected } = await reference("resonances/ring-tm");
  const [from, to] = expected.band_hz;
  const sweep = { parameter: "frequency_hz", from, to };
  const page = await openOn(open, { ...scenario, studies: { sweep } });
  await openTab(page, "Sweep");
  await page.getByRole("checkbox", { name: "Find the resonances" }).check();
  await type(page, "Least Q", "50");
  await page.getByText("3 found").waitFor();
  const rows = await page.locator(".modes tbody button").allInnerTexts();
  rows.forEach((row, i) =>
    assertClose(numberIn(row) * 1e6, expected.resonances[i].frequency_hz, 1e-4),
  );

  const { frequency_hz, q } = expected.resonances[1];
  await page.locator(".modes tbody button").nth(1).click();
  await modeIsDrawn(page);
  assertClose(SPEED_OF_LIGHT / (await scenarioOf(page)).wavelength, frequency_hz, 1e-4);
  assertClose((await followed(page))[1], q, 1e-2);
  assert.match(await savedPictures(page), /Q 344/);
  await assertAccessible(page);

  await openTab(page, "Pattern");
  await page.waitForSelector('.field[data-part="total"]');
});

browserTest("a resonance is followed while its disc is dragged", async ({ open }) => {
  const bodies = [{ shape: { type: "circle", radius: 1 }, material: { eps: 9 } }];
  const resonances = { from_hz: 1.1e8, to_hz: 1.3e8, min_q: 200 };
  const page = await openOn(open, { ...ROD, bodies, studies: { resonances } });
  await openTab(page, "Sweep");
  await page.getByText("1 found").waitFor();
  await page.locator(".modes tbody button").click();
  await modeIsDrawn(page);
  const [megahertz, q] = await followed(page);
  await drag(page, [0, 1], [0, 0.8], async () => {
    // A disc's resonances scale with its size, and keep their Q.
    const { radius } = (await scenarioOf(page)).bodies[0].shape;
    assert.ok(radius < 0.85);
    await page.waitForFunction(
      (wanted) =>
        Math.abs(document.querySelector(".followed").innerText.match(/[\d.]+/)[0] / wanted - 1) <
        1e-3,
      megahertz / radius,
    );
    assertClose((await followed(page))[1], q, 2e-2);
  });
  await modeIsDrawn(page);
});

browserTest("a single-mode fibre has one guided mode, with a field", async ({ open }) => {
  const bodies = [{ shape: { type: "circle", radius: 0.3 }, material: { eps: 2 } }];
  const page = await openOn(open, { ...ROD, bodies });
  await openTab(page, "Sweep");
  await chooseKind(page, "Guided modes");
  await page.getByText("1 found").waitFor();
  await page.locator(".modes tbody button").click();
  await modeIsDrawn(page);
  const [index] = await followed(page);
  assert.ok(index > 1 && index < Math.SQRT2);
  await assertAccessible(page);
  await type(page, "Index from", "1.4");
  await page.getByText("No mode is guided").waitFor();
});

browserTest(
  "a map over two numbers equals a solve, and a click moves the scene",
  async ({ open }) => {
    const page = await openOn(open, ROD);
    await openTab(page, "Sweep");
    await chooseKind(page, "Map of two numbers");
    await type(page, "Across count", "5");
    await page
      .getByRole("combobox", { name: "Quantity", exact: true })
      .selectOption("total scattering");
    await page.getByText("605 cells").waitFor();
    await finished(page);
    const { headings, columns } = await savedData(page);
    assert.deepEqual(headings, ["Coat radius (m)", "Frequency (Hz)", "Scattering (m)"]);
    await page.mouse.click(...(await plotPixel(page, 0.4, 0.4)));
    const moved = await scenarioOf(page);
    const row = columns[0].findIndex(
      (radius, i) =>
        radius === moved.bodies[1].shape.radius && columns[1][i] === moved.frequency_hz,
    );
    assertClose(columns[2][row], (await load(page, moved)).scattering_width_m, 2e-4);
  },
);

browserTest("a worst-case design is named, and plotted before and after", async ({ open }) => {
  const page = await openOn(open, ROD);
  await openTab(page, "Design");
  await page.getByRole("checkbox", { name: "coat radius" }).check();
  await page.getByRole("checkbox", { name: "Over a band" }).check();
  await page.getByRole("checkbox", { name: "The worst case counts" }).check();
  await type(page, "Most candidates", "60");
  const [{ min }] = (await scenarioOf(page)).studies.design.variables;
  assert.ok(min > ROD.bodies[0].shape.radius);
  await button(page, "Optimise").click();
  await page.getByText(/Worst backscatter, 270–330 MHz: .* confirmed/).waitFor();
  const { headings, columns } = await savedData(page);
  assert.match(headings.join(), /^Frequency \(Hz\),Before: .*,After: /);
  const worst = (values) =>
    Math.max(...values.filter((_, i) => Math.abs(columns[0][i] - 3e8) <= 3e7));
  assert.ok(worst(columns[2]) < worst(columns[1]));
});
