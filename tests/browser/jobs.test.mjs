// Three whole jobs, done with the pointer and the keys as a new user would.
//
// NACRE_LAYOUTS=light,dark,phone runs them in each layout, and NACRE_SHOTS=folder keeps screenshots.

import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import {
  CLIPBOARD,
  PHONE,
  button,
  converged,
  drag,
  field,
  materialMenu,
  openExample,
  openOn,
  scenarioOf,
  share,
  startDrawing,
} from "./drawing.mjs";
import { assertAccessible, browserTest, download, load, relativeError } from "./harness.mjs";
import {
  assertClose,
  columnOf,
  finished,
  inkOf,
  numberIn,
  openTab,
  pinsDrawn,
  pngSize,
  savedData,
} from "./plots.mjs";

const LAYOUTS = {
  light: {},
  dark: { colorScheme: "dark" },
  phone: { ...PHONE, deviceScaleFactor: 2 },
};
/** The colours of the first pin and of the extinction, as in crates/plot/src/theme.rs. */
const INKS = {
  light: { pin: [59, 66, 73], extinction: [90, 169, 230] },
  dark: { pin: [230, 235, 240], extinction: [63, 134, 208] },
};
/** From the Bessel series of a 25 nm wire, with the library's tables: tests/oracles/nanowire.py. */
const NANOWIRE_PEAK = { wavelength_nm: 515.4, extinction_db: -70.914 };

/** On a phone, brings a part of the sheet into view. */
async function reveal(page, part) {
  const choice = page.getByRole("group", { name: "Panel" }).getByRole("button", { name: part });
  if (await choice.isVisible()) await choice.click();
}

async function enter(page, name, text) {
  await field(page, name).click();
  await page.keyboard.press("Control+a");
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

for (const layout of (process.env.NACRE_LAYOUTS ?? "light").split(",")) {
  const options = { ...LAYOUTS[layout], ...CLIPBOARD };
  const inks = INKS[layout] ?? INKS.light;
  const keep = (name, bytes) =>
    process.env.NACRE_SHOTS &&
    writeFile(path.join(process.env.NACRE_SHOTS, `${layout}-${name}`), bytes);
  const look = async (page, name) =>
    process.env.NACRE_SHOTS && keep(`${name}.png`, await page.screenshot());

  browserTest(
    `a wing with and without a coat is shared on one plot (${layout})`,
    async ({ open }) => {
      const page = await openOn(open, null, options);
      await startDrawing(page);
      await button(page, "Ellipse").click();
      await drag(page, [0, 0], [1.2, 0.3]);
      await materialMenu(page).selectOption("Perfect conductor");
      await enter(page, "Radius x", "1.2");
      await enter(page, "Radius y", "0.3");
      await openTab(page, "Monostatic");
      await finished(page);
      const bare = await scenarioOf(page);
      await button(page, "Pin curve").click();
      await enter(page, "Pin name", "bare wing");

      await button(page, "Add coat").click();
      await enter(page, "Thickness", "12 cm");
      await enter(page, "Permittivity", "4-2.5j");
      await finished(page);
      const made = await savedData(page);
      const url = await share(page);
      await look(page, "wing-shared");
      await page.close();

      const reader = await openOn(open, null, { ...options, url });
      await reader.getByRole("tab", { name: "Monostatic", selected: true }).waitFor();
      await finished(reader);
      await pinsDrawn(reader);
      await look(reader, "wing-reopened");
      assert.ok(
        (await inkOf(reader, inks.pin, { below: 45 })).count > 30,
        "the pin is on the canvas",
      );
      const read = await savedData(reader);
      const [coated, pinned] = ["TM", "bare wing: width (m)"].map((start) => columnOf(read, start));
      assert.ok(relativeError(coated, columnOf(made, "TM")) < 1e-3);
      assert.ok(relativeError(pinned, columnOf(made, "bare wing: width (m)")) < 1e-3);
      // Geometrical optics gives π times the radius of curvature, a²/b, at the flat side.
      assertClose(pinned[90], (Math.PI * 1.2 ** 2) / 0.3, 0.1);
      assert.ok(coated[90] < pinned[90] / 4, "the coat absorbs");
      await assertAccessible(reader);

      await button(reader, "Restore bare wing").click();
      assert.deepEqual(await scenarioOf(reader), bare);
      assertClose(pinned[180], (await load(reader, bare)).rcs_m[180], 1e-3);
    },
  );

  browserTest(
    `a gold nanowire's peak in water is read off and exported (${layout})`,
    async ({ open }) => {
      const page = await openOn(open, null, options);
      await openExample(page, "nanowire");
      await reveal(page, "Wave");
      await page.locator("summary", { hasText: "Background" }).click();
      await page
        .getByRole("combobox", { name: "Background material" })
        .selectOption("Pure water, 25 °C (optical)");
      await openTab(page, "Sweep");
      await page.getByRole("combobox", { name: "Widths to show" }).selectOption("Extinction");
      await finished(page);

      await page.mouse.click(...(await inkOf(page, inks.extinction, { below: 28 })).top);
      const readout = page.locator(".plot-readout").getByText("Extinction peak");
      const [, place, level] = (await readout.innerText()).match(/at (\S+)\snm: ≈ (\S+)\sdB\(m\)/);
      assert.ok(Math.abs(numberIn(place) - NANOWIRE_PEAK.wavelength_nm) < 1.5, place);
      assert.ok(Math.abs(numberIn(level) - NANOWIRE_PEAK.extinction_db) < 0.03, level);
      assert.equal((await scenarioOf(page)).wavelength, numberIn(place));
      await page.waitForSelector('.field[data-sharp="true"]:not(.stale)');
      await look(page, "nanowire");

      await button(page, "Export").first().click();
      await button(page, "Figure at a chosen size…").click();
      await enter(page, "Width in pixels", "1600");
      await enter(page, "Height in pixels", "800");
      await look(page, "nanowire-dialog");
      const png = await download(page, () => button(page, "Save as PNG").click());
      assert.deepEqual([png.name, ...pngSize(png.bytes)], ["gold-nanowire-figure.png", 1600, 800]);
      const svg = await download(page, () => button(page, "Save as SVG").click());
      await Promise.all([keep("figure.png", png.bytes), keep("figure.svg", svg.bytes)]);
      const text = svg.bytes.toString();
      for (const part of [
        'width="1600" height="800"',
        "TE (H along the axis)",
        "THz",
        `peak at ${place}`,
        "<image",
      ]) {
        assert.ok(text.includes(part), part);
      }
      assert.doesNotMatch(text, /^now$/m);
    },
  );

  browserTest(`a coated circle takes few keys (${layout})`, async ({ open, t }) => {
    const page = await openOn(open, null, options);
    await converged(page);
    const keys = ["n", "Enter", "k", "Enter", "m", "6", ".", "5", "Enter"];
    for (const key of keys) await page.keyboard.press(key);
    t.diagnostic(`${keys.length} keys`);
    const [core, coat] = (await scenarioOf(page)).bodies;
    assert.deepEqual([core.shape.type, coat.name, coat.material.eps], ["circle", "coat", 6.5]);
    assert.equal(coat.shape.of, core.name);
    await page.waitForSelector('.field[data-sharp="true"]:not(.stale)');
    await look(page, "keyboard");

    const focused = () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
    for (const [key, name] of [
      ["F6", /^Frequency/],
      ["F6", /^Cross-section/],
      ["5", /^Pattern/],
      ["1", /^coat/],
      ["2", /^Coat thickness/],
      ["Shift+F6", /^coat/],
    ]) {
      await page.keyboard.press(key);
      assert.match(await focused(), name, key);
    }
  });
}
