// Measures the built site in Chromium, and prints the figures as JSON for `cargo xtask bench`.
//
// A drag moves the mouse sixty times a second without waiting for the page, as a hand does. A move's
// latency runs from its event's time stamp until a curve that includes it is on the plot's canvas.

import { readFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { launchChromium } from "./browser.mjs";
import { pixelOf } from "./pixels.mjs";
import { inNewWorkers, watchDrags } from "./probe.mjs";
import { ROOT, SITE, serve } from "./server.mjs";

const MOVE_MS = 1000 / 60;
/** A stroke moves one pixel at a time, and is short enough for no outline to meet another. */
const STROKE_PIXELS = 18;
/** The first stroke of each kind only warms the page up. */
const STROKES = 13;
/** Each stroke detunes the wave by this much more, so that none is answered from a cache. */
const DETUNING = 1e-6;
/** The hand stays still for this long before it lets go. */
const HOLD_MS = 150;
const COLD_SOLVES = 15;
const REFERENCE_TOLERANCE = 1e-5;
const CURVE = "nacre:curve";
const ALT = 1;

const { scenario: cable, expected } = JSON.parse(
  await readFile(path.join(ROOT, "tests/references/paper/paper-cable-tm.json"), "utf8"),
);
const [SECTOR, INSULATION, SCREEN, JACKET] = [0, 3, 4, 5];

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/** The relative 2-norm error of a pattern, at the angles of a reference that may have fewer. */
function patternError(values, exact) {
  const errors = exact.map((value, i) => values[(i * values.length) / exact.length] - value);
  return Math.hypot(...errors) / Math.hypot(...exact);
}

/** Sums the compressed size of each file that the page asks for before its first curve. */
async function firstPlotBytes(browser, host) {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(host.url);
  await page.waitForFunction((name) => performance.getEntriesByName(name).length > 0, CURVE);
  await page.close();
  const names = [...new Set(host.served)];
  const files = await Promise.all(names.map((name) => readFile(path.join(SITE, name))));
  const total = (compress) => files.reduce((sum, bytes) => sum + compress(bytes).length, 0);
  return {
    first_plot_gzip_bytes: total(gzipSync),
    first_plot_brotli_bytes: total(brotliCompressSync),
  };
}

async function coldSolve(page, task, tolerance) {
  const scenario = { ...cable, solver: { tolerance } };
  const replies = await page.evaluate(inNewWorkers, { scenario, task, count: COLD_SOLVES });
  const times = replies.map(({ milliseconds }) => milliseconds);
  return {
    median_ms: quantile(times, 0.5),
    error: patternError(replies[0].report.rcs_m, expected.rcs_m),
  };
}

/** Drags from a pixel in a direction, with Alt held against snapping, and returns the record. */
async function stroke(page, device, from, [dx, dy]) {
  const mouse = (type, step) =>
    device.send("Input.dispatchMouseEvent", {
      type,
      x: Math.round(from.x) + step * dx,
      y: Math.round(from.y) + step * dy,
      button: "left",
      buttons: type === "mouseReleased" ? 0 : 1,
      clickCount: 1,
      modifiers: ALT,
    });
  await page.mouse.move(from.x, from.y);
  await mouse("mousePressed", 0);
  await page.waitForSelector('.field[data-sharp="true"]');
  await page.evaluate(() => Object.assign(window.probe, { moves: [], curves: [] }));
  const [start, sent] = [performance.now(), []];
  for (let step = 1; step <= STROKE_PIXELS; step++) {
    await sleep(start + step * MOVE_MS - performance.now());
    sent.push(mouse("mouseMoved", step));
  }
  await Promise.all(sent);
  await sleep(HOLD_MS);
  await mouse("mouseReleased", STROKE_PIXELS);
  await page.waitForSelector('.analysis[data-settled="true"]');
  return page.evaluate(() => JSON.parse(JSON.stringify(window.probe)));
}

let strokesMade = 0;

/** `grip()` gives the pixel to take hold of. */
async function dragFigures(page, device, grip, direction) {
  const [latencies, curves, checked] = [[], [], []];
  for (let count = 0; count < STROKES; count++) {
    const frequency_hz = cable.frequency_hz * (1 + DETUNING * ++strokesMade);
    await page.evaluate((scenario) => window.nacre.load(scenario), { ...cable, frequency_hz });
    const record = await stroke(page, device, await grip(), direction);
    if (count === 0) continue;
    record.moves.forEach(({ times, edits }, move) => {
      if (!edits) return;
      const painted = record.curves.find(({ moves }) => moves > move).time;
      latencies.push(...times.map((time) => painted - time));
    });
    curves.push(...record.curves);
    checked.push(record.curves[Math.floor((count * record.curves.length) / STROKES)]);
  }
  const errors = [];
  for (const { scenario, rcs_m } of checked) {
    const exact = { ...JSON.parse(scenario), solver: { tolerance: REFERENCE_TOLERANCE } };
    const result = await page.evaluate((scenario) => window.nacre.load(scenario), exact);
    if (!result.converged) throw new Error("a reference did not converge");
    errors.push(patternError(rcs_m, result.rcs_m));
  }
  const solves = curves.map(({ solve_ms }) => solve_ms);
  return {
    moves: latencies.length,
    median_ms: quantile(latencies, 0.5),
    p95_ms: quantile(latencies, 0.95),
    solve_median_ms: quantile(solves, 0.5),
    worst_error: Math.max(...errors),
  };
}

/** Each kind of drag: how to take hold, and which way to go. */
function dragsOf(page) {
  const [UP, RIGHT] = [
    [0, -1],
    [1, 0],
  ];
  const top = (body) => cable.bodies[body].shape.radius;
  const radius = (body) => [() => pixelOf(page, [0, top(body)]), UP];
  const sliderOf = async (body) => {
    const inside = await pixelOf(page, [0, top(body) - 0.15]);
    await page.mouse.click(inside.x, inside.y);
    const slider = page.getByRole("slider", { name: "Permittivity slider" });
    const { x, y, width, height } = await slider.boundingBox();
    return { x: x + 0.45 * width, y: y + height / 2 };
  };
  const permittivity = (body) => [() => sliderOf(body), RIGHT];
  const [, apex] = cable.bodies[SECTOR].shape.center;
  return {
    inner_radius: radius(INSULATION),
    middle_radius: radius(SCREEN),
    outer_radius: radius(JACKET),
    middle_permittivity: permittivity(SCREEN),
    outer_permittivity: permittivity(JACKET),
    sector: [() => pixelOf(page, [0, apex + 0.5]), UP],
    permittivity_around_sectors: permittivity(INSULATION),
  };
}

const [browser, host] = await Promise.all([launchChromium(), serve()]);
try {
  const download = await firstPlotBytes(browser, host);
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const device = await page.context().newCDPSession(page);
  await page.addInitScript(watchDrags, CURVE);
  await page.goto(host.url);
  await page.waitForSelector('.analysis[data-settled="true"]');
  const [drags, asked] = [{}, process.argv.slice(2)];
  for (const [name, [grip, direction]] of Object.entries(dragsOf(page))) {
    if (asked.length > 0 && !asked.includes(name)) continue;
    console.error(`Dragging ${name}`);
    drags[name] = await dragFigures(page, device, grip, direction);
  }
  // The moving wave would take processor time from the solves.
  await page.emulateMedia({ reducedMotion: "reduce" });
  await page.waitForSelector('.field[data-sharp="true"]');
  const figures = {
    chromium: browser.version(),
    ...download,
    drags,
    cold_preview: await coldSolve(page, "Preview", 1e-3),
    cold_solve_1e3: await coldSolve(page, "Solve", 1e-3),
    cold_solve_1e6: await coldSolve(page, "Solve", 1e-6),
  };
  console.log(JSON.stringify(figures, null, 2));
} finally {
  await Promise.all([browser.close(), host.close()]);
}
