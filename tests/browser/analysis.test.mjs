import assert from "node:assert/strict";
import { ROD, button, drag, openOn, scenarioOf, type } from "./drawing.mjs";
import {
  assertAccessible,
  browserTest,
  download,
  load,
  readJson,
  reference,
  relativeError,
  settled,
} from "./harness.mjs";
import {
  assertClose,
  finished,
  numberIn,
  openTab,
  plotPixel,
  save,
  savedData,
  savedPictures,
  tableRow,
} from "./plots.mjs";

const everyThirdDegree = (column) =>
  column.filter(Number.isFinite).filter((_, i, all) => i % (all.length / 120) === 0);
const decibels = (ratio) => 10 * Math.log10(ratio);

browserTest(
  "the pattern shows TM, TE and pins, and its files hold the reference",
  async ({ open }) => {
    const tm = await reference("paper/paper-coated-copper-tm");
    const te = await reference("paper/paper-coated-copper-te");
    const page = await openOn(open, { ...tm.scenario, name: "<b>wire</b>" });
    await button(page, "TM and TE").click();
    await page.getByRole("columnheader", { name: "TE" }).waitFor();
    await button(page, "Pin curve").click();

    const { headings, columns } = await savedData(page);
    assert.match(headings[1], /^TM .*\(m\)$/);
    assert.match(headings[4], /^TE .*\(m\)$/);
    assert.ok(relativeError(everyThirdDegree(columns[1]), tm.expected.rcs_m) < 1e-3);
    assert.ok(relativeError(everyThirdDegree(columns[4]), te.expected.rcs_m) < 1e-3);
    const svg = await savedPictures(page);
    for (const text of ["&lt;b&gt;wire&lt;/b&gt;", "forward", "back", "dB(m)", "Pin 2 (TE)"]) {
      assert.ok(svg.includes(text), text);
    }

    const back = await tableRow(page, "Back");
    assertClose(numberIn(back[0]), decibels(tm.expected.rcs_m[60]), 1e-3);
    assertClose(numberIn(back[1]), decibels(te.expected.rcs_m[60]), 1e-3);
    assert.match(await page.locator(".shares").first().innerText(), /^body 1\s+100%$/);

    await button(page, "Cartesian").click();
    await button(page, "Linear").click();
    await page.locator(".plot canvas").press("ArrowRight");
    const [, forward] = (await page.locator(".plot-readout").innerText()).match(
      /^0°: TM\s(\S+)\smm,/,
    );
    assertClose(numberIn(forward) / 1000, tm.expected.rcs_m[0], 1e-3);
    await button(page, "Data table").click();
    assertClose(numberIn((await tableRow(page, "180"))[0]), tm.expected.rcs_m[60], 1e-3);

    await type(page, "Frequency", "20 GHz");
    await page.waitForSelector(".plot:not(.stale)");
    const moved = await savedData(page);
    const pin = moved.headings.indexOf("Pin 1 (TM, 30 GHz): width (m)");
    // A pin ends with its first sample again, at 360°.
    assert.deepEqual(
      moved.columns[pin].filter(Number.isFinite).slice(0, -1),
      columns[1].filter(Number.isFinite),
    );
    assert.notEqual(moved.columns[1][0], columns[1][0]);
  },
);

browserTest("the scale holds still during a drag, and fits again after it", async ({ open }) => {
  const rod = { ...ROD, bodies: [{ shape: { type: "circle", radius: 1 }, material: "pec" }] };
  const page = await openOn(open, rod);
  const ticks = async () => {
    await settled(page);
    const { bytes } = await download(page, () => button(page, "SVG").dispatchEvent("click"));
    return bytes.toString().match(/^−?\d+$/gm);
  };
  const before = await ticks();
  await drag(page, [0, 1], [0, 0.1], async () => assert.deepEqual(await ticks(), before));
  assert.notDeepEqual(await ticks(), before);
});

browserTest(
  "a line source has a pattern, and a lossy background says why it has none",
  async ({ open }) => {
    const source = { type: "line", position: [0.4, 0] };
    const air = [{ shape: { type: "circle", radius: 0.5 }, material: { eps: 1 } }];
    const page = await openOn(open, { ...ROD, bodies: air, source });
    assertClose(numberIn((await tableRow(page, "Radiated power"))[0]), 1, 1e-3);
    const { headings, columns } = await savedData(page);
    assert.match(headings[1], /bare source/);
    columns[1].forEach((power) => assertClose(power, 1, 1e-3));
    await load(page, { ...ROD, background: { eps: 2, eps_loss: 0.5 } });
    await page.locator(".plot").getByText("no far field").waitFor();
  },
);

browserTest(
  "monostatic values equal separate solves, and a click turns the wave",
  async ({ open }) => {
    const rods = structuredClone(ROD);
    rods.bodies[0].shape.center = [0.1, 0.05];
    const page = await openOn(open, rods);
    await openTab(page, "Monostatic");
    await type(page, "Aspects to", "270");
    await type(page, "Aspects count", "28");
    await finished(page);
    await savedPictures(page);
    const [aspects, widths] = (await savedData(page)).columns;
    assert.equal(aspects[9], 90);

    await page.mouse.click(...(await plotPixel(page, 0.5, 0.3)));
    assertClose((await scenarioOf(page)).source.direction_deg, 270, 5e-3);
    const alone = await load(page, { ...rods, source: { type: "plane_wave", direction_deg: 270 } });
    assertClose(widths[9], alone.rcs_m[90], 1e-3);
  },
);

browserTest(
  "a sweep runs from its link, and a click moves the scene to a sample",
  async ({ open }) => {
    const author = await openOn(open, ROD, { permissions: ["clipboard-read", "clipboard-write"] });
    await openTab(author, "Sweep");
    await author.getByRole("combobox", { name: "Number to sweep" }).selectOption("coat radius");
    await type(author, "Sweep from", "35 cm");
    await type(author, "Sweep to", "0.55");
    await button(author, "Share").click();
    await author.getByText("Link copied").waitFor();
    const url = await author.evaluate(() => navigator.clipboard.readText());
    const page = await openOn(open, null, { url });
    await author.close();
    await openTab(page, "Sweep");
    await finished(page);
    assert.match(await savedPictures(page), /Coat radius \(mm\)/);
    const { headings, columns } = await savedData(page);
    assert.deepEqual(headings.slice(0, 2), ["Coat radius (m)", "Backscatter width (m)"]);
    assert.deepEqual([columns[0][0], columns[0].at(-1)], [0.35, 0.55]);

    await page.mouse.click(...(await plotPixel(page, 0.4, 0.5)));
    const moved = await scenarioOf(page);
    const row = columns[0].indexOf(moved.bodies[1].shape.radius);
    assert.ok(row > 0 && columns[0][row] < 0.45);
    assert.equal(await page.locator(".run").getAttribute("data-phase"), "done");
    const alone = await load(page, moved);
    assertClose(columns[1][row], alone.rcs_m[180], 1e-3);
    assertClose(columns[2][row], alone.scattering_width_m, 1e-3);
    await assertAccessible(page);
  },
);

browserTest("the map can be cancelled, run again, saved and clicked", async ({ open }) => {
  const span = { from: 2e8, to: 4e8, count: 2000 };
  const angles_deg = { from: 0, to: 180, count: 19 };
  const square = { shape: { type: "rectangle", width: 1, height: 1 }, material: { eps: 4 } };
  const page = await openOn(open, {
    ...ROD,
    bodies: [square],
    studies: { map: { frequencies_hz: span, angles_deg } },
  });
  await openTab(page, "Sweep");
  await page.waitForSelector(".plot:not(.empty)");
  await button(page, "Cancel").click();
  await page.locator(".doubt").getByText("incomplete").waitFor();
  await button(page, "Run again").click();
  await page.waitForSelector('.run[data-phase="running"]');
  await type(page, "Frequencies count", "3");
  await finished(page);
  await savedPictures(page);

  const { expected } = await reference("paper/paper-square-tm");
  const [frequencies, , widths] = (await savedData(page)).columns;
  const middle = widths.filter((_, i) => frequencies[i] === 3e8);
  const everyThird = middle.filter((_, i) => i % 3 === 0);
  assert.ok(
    relativeError(
      everyThird,
      expected.rcs_m.filter((_, i) => i % 10 === 0 && i <= 60),
    ) < 1e-3,
  );
  await page.mouse.click(...(await plotPixel(page, 0.5, 0.5)));
  assert.equal((await scenarioOf(page)).frequency_hz, 3e8);
});

browserTest("a design finds the quasi-static cloak, as one undo step", async ({ open }) => {
  const radius = 0.01 / (2 * Math.PI);
  const page = await openOn(open, {
    ...ROD,
    bodies: [
      { name: "core", shape: { type: "circle", radius: radius / 1.1 }, material: { eps: 3 } },
      { name: "coat", shape: { type: "circle", radius }, material: { eps: -4 } },
    ],
  });
  await openTab(page, "Design");
  await button(page, "Optimise").click();
  await page.getByText("choose at least one number").waitFor();
  await page.getByRole("checkbox", { name: "coat ε′" }).check();
  await type(page, "coat ε′ from", "−15");
  await page
    .getByRole("combobox", { name: "Quantity", exact: true })
    .selectOption("total scattering");
  const before = await scenarioOf(page);
  await button(page, "Optimise").click();
  await finished(page);
  await page.getByText("· confirmed at full tolerance").waitFor();
  assertClose((await scenarioOf(page)).bodies[1].material.eps, -8.52, 2e-3);

  await button(page, "History").click();
  await savedPictures(page);
  const { headings, columns } = await savedData(page);
  assert.equal(headings[2], "Coat ε′");
  assertClose(columns[2].at(-1), -8.52, 2e-3);
  await assertAccessible(page);
  await button(page, "Undo").click();
  assert.deepEqual(await scenarioOf(page), before);
});

browserTest(
  "a design edits the drawing as it goes, and cancelling keeps its best",
  async ({ open }) => {
    const variables = [{ parameter: "bodies[1].shape.radius", min: 0.35, max: 0.7 }];
    const band_hz = { from: 2e8, to: 4e8, count: 500 };
    const page = await openOn(open, { ...ROD, studies: { design: { variables, band_hz } } });
    const before = await scenarioOf(page);
    await openTab(page, "Design");
    await button(page, "Optimise").click();
    await page.waitForFunction(() => {
      const hasMoved = window.nacre.scenario().bodies[1].shape.radius !== 0.5;
      // From here, so that the search cannot end first on a quick machine.
      if (hasMoved) document.querySelector('.run[data-phase="running"] button').click();
      return hasMoved;
    });
    await page.getByText("Cancelled").waitFor();
    assert.notDeepEqual(await scenarioOf(page), before);
    await button(page, "History").click();
    await page.locator(".doubt").getByText("incomplete").waitFor();
    await button(page, "Undo").click();
    assert.deepEqual(await scenarioOf(page), before);
  },
);

browserTest(
  "the Method tab steps outward, and gives the paper's condition number",
  async ({ open }) => {
    const { scenario } = await reference("paper/paper-cylinder-tm");
    const page = await openOn(open, { ...scenario, frequency_hz: undefined, wavelength: 1 });
    await openTab(page, "Method");
    await button(page, "Pulse").click();
    assert.deepEqual((await scenarioOf(page)).solver, { method: "pulse", segment_length: 0.1 });
    await finished(page);
    assert.deepEqual((await tableRow(page, "Final unknowns")).slice(1), ["63", "126"]);
    const errors = async () => (await tableRow(page, "Pattern error")).map(numberIn);
    const coarse = await errors();
    await button(page, "Next").click();
    assertClose(numberIn((await tableRow(page, "Final system"))[1]), 47.72, 0.02);
    await type(page, "Segment length", "5 cm");
    await finished(page);
    const fine = await errors();
    assert.ok(fine[0] < 1e-4 && fine[1] < coarse[1] && fine[2] < coarse[2], `${coarse} to ${fine}`);
    assert.match(await savedPictures(page), /PMCHWT/);
    assert.equal((await save(page, "CSV")).name, "paper-cylinder-methods.csv");

    await load(page, ROD);
    await page.waitForSelector(".currents[hidden]", { state: "attached" });
    const pictures = new Set();
    for (const story of [/^The scene as it is/, /^“core” .* of “coat”/, /^“coat” .* background/]) {
      if (pictures.size > 0) await button(page, "Next").click();
      assert.match(await page.locator(".story").innerText(), story);
      await page.evaluate(
        () => new Promise((r) => requestAnimationFrame(() => requestAnimationFrame(r))),
      );
      pictures.add(await page.$eval(".drawing", (canvas) => canvas.toDataURL()));
    }
    assert.equal(pictures.size, 3, "each step changes the drawing");
    await assertAccessible(page);
  },
);

browserTest("every example converges and is plotted", async ({ open }) => {
  const page = await openOn(open);
  for (const { id } of await readJson("static/examples/index.json")) {
    const result = await load(page, await readJson(`static/examples/${id}.json`));
    assert.ok(result.converged, id);
    assert.deepEqual(result.warnings, [], id);
    await page.waitForSelector(".plot:not(.empty, .stale)");
  }
});
