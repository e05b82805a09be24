/* global instance, solver -- these belong to the worker, in which some functions below run */

import assert from "node:assert/strict";
import { ROD, button, converged, openOn, scenarioOf, type } from "./drawing.mjs";
import { browserTest, inWorkers, load, reference, relativeError, settled } from "./harness.mjs";
import { pixelOf } from "./pixels.mjs";
import { watchDrags } from "./probe.mjs";
import { openTab, save, savedData, savedPictures } from "./plots.mjs";

const everyThird = (values) => values.filter((_, i) => i % 3 === 0);

browserTest(
  "a superseded load still gets its own result, and the newest is shown",
  async ({ open }) => {
    const cases = await Promise.all(
      ["paper/paper-square-tm", "paper/paper-cylinder-te"].map(reference),
    );
    const page = await openOn(open);
    const results = await page.evaluate(
      (scenarios) => Promise.all(scenarios.map((scenario) => window.nacre.load(scenario))),
      cases.map(({ scenario }) => scenario),
    );
    cases.forEach(({ expected }, i) => {
      assert.ok(relativeError(everyThird(results[i].rcs_m), expected.rcs_m) < 1e-3);
    });
    await settled(page);
    await page.getByRole("columnheader", { name: "TE" }).waitFor();
  },
);

browserTest("a thin silver strip is right, with its plasmon", async ({ open }) => {
  const { scenario, expected } = await reference("thin/silver-strip-te");
  const page = await openOn(open);
  const result = await page.evaluate((scenario) => window.nacre.load(scenario), scenario);
  assert.ok(result.converged);
  assert.ok(relativeError(everyThird(result.rcs_m), expected.rcs_m) < 1e-4);
  assert.ok(Math.abs(result.absorption_width_m / expected.absorption_width_m - 1) < 1e-3);
});

browserTest(
  "a solve that never ends dims the curve, and does not hold up the next",
  async ({ open }) => {
    const page = await openOn(open, ROD);
    await inWorkers(page, () => {
      solver.work = () => {
        for (;;);
      };
    });
    await type(page, "Frequency", "200 MHz");
    await page.waitForSelector(".plot.stale");
    await type(page, "Frequency", "250 MHz");
    await page.waitForSelector('[data-status="preview"]');
    await type(page, "Frequency", "260 MHz");
    await converged(page);
    await page.waitForSelector(".plot:not(.stale)");
  },
);

browserTest(
  "after a crash the page says so, starts another worker and keeps the drawing",
  async ({ open }) => {
    const page = await openOn(open, ROD);
    await inWorkers(page, () => {
      solver.work = () => {
        throw new Error("broken on purpose");
      };
    });
    await type(page, "Frequency", "200 MHz");
    await page.getByText("broken on purpose").first().waitFor();
    const { bodies, frequency_hz } = await scenarioOf(page);
    assert.deepEqual([bodies.length, frequency_hz], [2, 2e8]);
    await converged(page);
  },
);

browserTest("a near field that never arrives does not delay the curve", async ({ open }) => {
  const page = await openOn(open, ROD);
  await page.waitForSelector('.field[data-sharp="true"]');
  await inWorkers(page, () => {
    const { work } = solver;
    solver.work = (job) => {
      while (job.task.Field);
      work(job);
    };
  });
  await type(page, "Frequency", "200 MHz");
  await converged(page);
  await page.waitForSelector(".plot:not(.stale)");
  assert.equal(await page.locator(".field.stale").count(), 1, "the old field is dimmed");
});

browserTest(
  "a curve that is unchecked or not converged says so, in its files too",
  async ({ open }) => {
    const page = await openOn(open, ROD);
    const tag = page.locator(".doubt");
    assert.equal(await tag.isVisible(), false);
    await inWorkers(page, () => {
      const { work } = solver;
      solver.work = (job) => job.task === "Solve" || work(job);
    });
    await type(page, "Frequency", "200 MHz");
    await tag.getByText("preview").waitFor();
    assert.equal((await save(page, "CSV")).name, "rod-pattern-preview.csv");
    assert.ok(await button(page, "Pin curve").isDisabled());

    // A lossless corner in the critical range of negative permittivity has no solution.
    const corner = { shape: { type: "rectangle", width: 0.2, height: 0.2 }, material: { eps: -2 } };
    assert.equal(
      (await load(page, { ...ROD, polarization: "TE", bodies: [corner] })).converged,
      false,
    );
    await tag.getByText("not converged").waitFor();
    assert.match((await savedData(page)).headings[1], /not converged/);
    assert.match(await savedPictures(page), /not converged: Rod/);
    await openTab(page, "Monostatic");
    await tag.getByText("not converged").waitFor();

    await load(page, { ...ROD, bodies: [] });
    await page.locator(".plot.empty").getByText("Draw something").waitFor();
  },
);

browserTest("a worker that runs out of memory is replaced", async ({ open }) => {
  const page = await openOn(open, ROD);
  // Takes all the address space, without touching it, so that the solver's allocator finds none.
  await inWorkers(page, () => {
    for (let pages = 2 ** 15; pages >= 1; pages /= 2) {
      try {
        instance.memory.grow(pages);
      } catch {
        // The next, smaller step may still fit.
      }
    }
  });
  const rods = Array.from({ length: 40 }, (_, i) => ({
    shape: { type: "circle", center: [i, 0], radius: 0.2 },
    material: "pec",
  }));
  const result = await load(page, { ...ROD, bodies: rods });
  assert.ok(result.converged);
  await page.getByText("ran out of memory").first().waitFor();
});

browserTest(
  "a solver that cannot be downloaded is reported, and can be tried again",
  async ({ open }) => {
    const module = "**/nacre-worker_bg.wasm";
    const page = await openOn(open, null, {
      allow: /Failed to load resource/,
      before: (page) => page.route(module, (route) => route.abort()),
    });
    await button(page, "Try again").waitFor();
    await page.unroute(module);
    await button(page, "Try again").click();
    await converged(page);
  },
);

browserTest("a drag is drawn from a fit, which agrees with solves", async ({ open }) => {
  const page = await openOn(open, ROD, {
    before: (page) => page.addInitScript(watchDrags, "nacre:curve"),
  });
  const { x, y } = await pixelOf(page, [0, 0.5]);
  await page.keyboard.down("Alt");
  await page.mouse.move(x, y);
  await page.mouse.down();
  for (let step = 1; step <= 30; step++) await page.mouse.move(x, y - step, { steps: 2 });
  await page.mouse.up();
  await converged(page);
  const curves = await page.evaluate(() =>
    window.probe.curves.map((curve) => ({ ...curve, values: [...curve.values] })),
  );
  const fits = curves.filter(({ is_fit }) => is_fit);
  assert.ok(fits.length > 0 && !curves.at(-1).is_fit);
  for (const { scenario, values } of fits) {
    assert.ok(relativeError(values, (await load(page, JSON.parse(scenario))).rcs_m) < 2e-2);
  }
});

browserTest(
  "a scene whose plain preview is wrong is dragged with true curves",
  async ({ open }) => {
    const { scenario } = await reference("thin/silver-strip-te");
    const page = await openOn(open, scenario, {
      before: (page) => page.addInitScript(watchDrags, "nacre:curve"),
    });
    const [inside, side] = [await pixelOf(page, [0, 0]), await pixelOf(page, [250, 0])];
    await page.mouse.click(inside.x, inside.y);
    await page.keyboard.down("Alt");
    await page.mouse.move(side.x, side.y);
    await page.mouse.down();
    await page.mouse.move(side.x - 12, side.y, { steps: 4 });
    // The first curve of a narrower strip comes before any full solve of it.
    const curve = await page.waitForFunction(() => {
      const isNarrower = ({ scenario }) => JSON.parse(scenario).bodies[0].shape.width < 500;
      const first = window.probe.curves.find(isNarrower);
      return first && { ...first, values: [...first.values] };
    });
    await page.mouse.up();
    const { scenario: drawn, values } = await curve.jsonValue();
    assert.ok(relativeError(values, (await load(page, JSON.parse(drawn))).rcs_m) < 1e-2);
  },
);

browserTest("a drawing that was repainted in parts equals a whole one", async ({ open }) => {
  const ground = { y: -0.1, material: { eps: 2 } };
  const source = { type: "plane_wave", direction_deg: 290 };
  const page = await openOn(open, { ...ROD, ground, source }, { deviceScaleFactor: 1.5 });
  const wrongPixels = () =>
    page.locator(".drawing").evaluate(async (canvas) => {
      const pixels = () => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      const before = pixels().data;
      canvas.getContext("2d").clearRect(0, 0, canvas.width, canvas.height);
      canvas.dispatchEvent(new Event("contextrestored"));
      await new Promise(requestAnimationFrame);
      // Smoothing may differ a little where a clip cuts a line, so colours count by their opacity.
      const after = pixels().data;
      const shade = (data, i) => (i % 4 === 3 ? data[i] : (data[i] * data[i | 3]) / 255);
      return after.filter((_, i) => Math.abs(shade(after, i) - shade(before, i)) > 100).length;
    });
  for (const point of [
    [0, ROD.bodies[0].shape.radius],
    [0.1, 0.1],
  ]) {
    const { x, y } = await pixelOf(page, point);
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 12, y + 15, { steps: 6 });
    await page.mouse.up();
    await page.mouse.move(x - 200, y - 200);
    await converged(page);
    await page.waitForSelector('.field[data-sharp="true"]:not(.stale)');
    assert.equal(await wrongPixels(), 0);
  }
});

browserTest("no wave is shown with too few samples", async ({ open }) => {
  const page = await openOn(open, ROD);
  await page.waitForSelector('.field[data-sharp="true"]');
  await page.evaluate(() => {
    const field = document.querySelector(".field");
    window.widths = [];
    const note = () => field.hidden || window.widths.push(field.width);
    new MutationObserver(note).observe(field, { attributeFilter: ["width", "hidden"] });
  });
  const [core, coat] = ROD.bodies;
  const wavelength = 0.05;
  await load(page, { ...ROD, wavelength, bodies: [core, { ...coat, material: { n: 4 } }] });
  await page.getByText("Zoom in to see all of the field").waitFor();
  await page.waitForSelector('.field[data-sharp="true"]:not(.stale)');
  const [left, right] = [await pixelOf(page, [0, 0]), await pixelOf(page, [wavelength, 0])];
  const wavelengths = (await page.locator(".drawing").boundingBox()).width / (right.x - left.x);
  const widths = await page.evaluate(() => window.widths);
  assert.ok(widths.length > 0 && widths.every((width) => width >= 5 * wavelengths), `${widths}`);

  const opacityAt = async (point) =>
    page.evaluate(
      ({ x, y }) => {
        const field = document.querySelector(".field");
        const { left, top, width, height } = field.getBoundingClientRect();
        const context = new OffscreenCanvas(1, 1).getContext("2d");
        context.drawImage(field, left - x, top - y, width, height);
        return context.getImageData(0, 0, 1, 1).data[3];
      },
      await pixelOf(page, point),
    );
  assert.deepEqual([await opacityAt([0.4, 0]), await opacityAt([0.55, 0])], [0, 255]);
});

browserTest(
  "a plot is painted again, axes and all, when its canvases were lost",
  async ({ open }) => {
    // The plot keeps its axes on a canvas that is not in the document.
    const before = (page) =>
      page.addInitScript(() => {
        const getContext = HTMLCanvasElement.prototype.getContext;
        window.canvases = new Set();
        HTMLCanvasElement.prototype.getContext = function (...parts) {
          if (parts[0] === "2d") window.canvases.add(this);
          return getContext.apply(this, parts);
        };
      });
    const page = await openOn(open, ROD, { before });
    await converged(page);
    const [whole, restored] = await page.locator(".plot canvas").evaluate(async (plot) => {
      const whole = plot.toDataURL();
      for (const canvas of [...window.canvases]) {
        canvas.getContext("2d").reset();
        canvas.dispatchEvent(new Event("contextrestored"));
      }
      await new Promise(requestAnimationFrame);
      return [whole, plot.toDataURL()];
    });
    assert.ok(whole === restored);
  },
);
