// Measures the built site in Chromium, and prints the figures as JSON for `cargo xtask bench`.
//
// A drag moves the mouse sixty times a second without waiting for the page, as a hand does. A move's
// latency runs from its event's time stamp until a curve that includes it is on the plot's canvas.
// That curve may be a fit, so the painted curves are checked against solves of their own scenarios.

import { readFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { launchChromium } from "./browser.mjs";
import { pixelOf } from "./pixels.mjs";
import { inNewWorkers, watchDrags } from "./probe.mjs";
import { ROOT, SITE, serve } from "./server.mjs";
import { wing } from "./wing.mjs";

const MOVE_MS = 1000 / 60;
/** A stroke moves one pixel at a time, and is short enough for no outline to meet another. */
const STROKE_PIXELS = 18;
/** The first stroke of each kind only warms the page up. */
const STROKES = 13;
/** Each stroke detunes the wave by this much more, so that none is answered from a cache. */
const DETUNING = 1e-6;
/** The hand stays still for this long before it lets go. */
const HOLD_MS = 150;
/** Every curve of one stroke in this many is checked. */
const CHECKED_STROKES = 4;
/** The wing's slider is taken to and fro this many times before the clock starts, and after. */
const WING_PASSES = [6, 6];
const WING_PIXELS = 50;
const WING_CHECKS = 16;
const COLD_SOLVES = 15;
const REFERENCE_TOLERANCE = 1e-4;
const CURVE = "nacre:curve";
const ALT = 1;

const readJson = async (file) => JSON.parse(await readFile(path.join(ROOT, file), "utf8"));
const reference = (name) => readJson(`tests/references/${name}.json`);
const { scenario: cable, expected } = await reference("paper/paper-cable-tm");
/** Scenes with a ground or a period. Each is one rectangle, whose width is dragged. */
const BARS = {
  wire_on_glass: await readJson("static/examples/wire-on-glass.json"),
  wire_grid: await readJson("static/examples/wire-grid.json"),
  gold_bar: (await reference("ground/gold-bar-on-glass-te")).scenario,
  metal_lamellae: (await reference("rows/metal-lamellae-te")).scenario,
};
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

/**
 * Drags from a pixel through these offsets, with Alt held against snapping. It returns the record
 * from the move `first` on.
 */
async function stroke(page, device, from, offsets, first = 0) {
  const mouse = (type, [dx, dy]) =>
    device.send("Input.dispatchMouseEvent", {
      type,
      x: Math.round(from.x) + dx,
      y: Math.round(from.y) + dy,
      button: "left",
      buttons: type === "mouseReleased" ? 0 : 1,
      clickCount: 1,
      modifiers: ALT,
    });
  const forget = () =>
    page.evaluate(() => void Object.assign(window.probe, { moves: [], curves: [], solves_ms: [] }));
  await page.mouse.move(from.x, from.y);
  await mouse("mousePressed", [0, 0]);
  await page.waitForSelector('.field[data-sharp="true"]');
  await forget();
  const [start, sent] = [performance.now(), []];
  for (const [step, offset] of offsets.entries()) {
    await sleep(start + (step + 1) * MOVE_MS - performance.now());
    if (first > 0 && step === first) sent.push(forget());
    sent.push(mouse("mouseMoved", offset));
  }
  await Promise.all(sent);
  await sleep(HOLD_MS);
  await mouse("mouseReleased", offsets.at(-1));
  await page.waitForSelector('.analysis[data-settled="true"]');
  return page.evaluate(() => ({
    ...window.probe,
    curves: window.probe.curves.map((curve) => ({ ...curve, values: [...curve.values] })),
  }));
}

/** For each move that changed the drawing, the first later curve of that drawing or a newer one. */
function answersTo({ moves, curves }) {
  const bodiesOf = (json) => json && JSON.stringify(JSON.parse(json).bodies);
  const drawings = moves.map(({ drawing }) => bodiesOf(drawing));
  const painted = curves.map((curve) => ({ ...curve, bodies: bodiesOf(curve.scenario) }));
  return moves.flatMap(({ times, drawing }, move) => {
    if (!drawing) return [];
    // A hand that turns back passes the same drawings again, but only those it has reached count.
    const isMadeBy = (curve, later) =>
      drawings[later] === curve.bodies && moves[later].times.at(-1) <= curve.time;
    const curve = painted.find((curve) =>
      moves.some((_, later) => later >= move && isMadeBy(curve, later)),
    );
    return times.map((time) => ({ time, curve }));
  });
}

async function figuresOf(page, records, checked) {
  const errors = [];
  for (const { scenario, values } of checked) {
    const exact = { ...JSON.parse(scenario), solver: { tolerance: REFERENCE_TOLERANCE } };
    const result = await page.evaluate((scenario) => window.nacre.load(scenario), exact);
    if (!result.converged) throw new Error("a reference did not converge");
    const { reflected = [], transmitted = [] } = result.diffraction ?? {};
    const efficiencies = [...reflected, ...transmitted].map(({ efficiency }) => efficiency);
    errors.push(patternError(values, result.rcs_m ?? efficiencies));
  }
  const answers = records.flatMap(answersTo);
  const latencies = answers.map(({ time, curve }) => curve.time - time);
  const frames = answers.map(({ time, curve }) => curve.frame - time);
  const solves = records.flatMap(({ solves_ms }) => solves_ms);
  return {
    moves: latencies.length,
    median_ms: quantile(latencies, 0.5),
    p95_ms: quantile(latencies, 0.95),
    frame_median_ms: quantile(frames, 0.5),
    frame_p95_ms: quantile(frames, 0.95),
    solve_median_ms: quantile(solves, 0.5),
    fitted_share: answers.filter(({ curve }) => curve.is_fit).length / answers.length,
    checked_curves: errors.length,
    worst_error: Math.max(...errors),
  };
}

let strokesMade = 0;

/** `grip()` gives the pixel to take hold of. */
async function strokeFigures(page, device, scene, grip, [dx, dy]) {
  const offsets = Array.from({ length: STROKE_PIXELS }, (_, i) => [(i + 1) * dx, (i + 1) * dy]);
  const records = [];
  for (let count = 0; count < STROKES; count++) {
    const key = scene.wavelength ? "wavelength" : "frequency_hz";
    const detuned = { ...scene, [key]: scene[key] * (1 + DETUNING * ++strokesMade) };
    await page.evaluate((scenario) => window.nacre.load(scenario), detuned);
    const record = await stroke(page, device, await grip(), offsets);
    if (count > 0) records.push(record);
  }
  const checked = records.filter((_, count) => count % CHECKED_STROKES === 0);
  return figuresOf(
    page,
    records,
    checked.flatMap(({ curves }) => curves),
  );
}

/** The loss of the wing's coat, in one long drag whose first passes let a few solves come back. */
async function wingFigures(page, device) {
  await page.evaluate((scenario) => window.nacre.load(scenario), wing);
  await page.locator(".layer", { hasText: "Coat" }).click();
  const slider = page.getByRole("slider", { name: "Permittivity loss slider" });
  const { x, y, width, height } = await slider.boundingBox();
  const [first, timed] = WING_PASSES.map((passes) => 2 * WING_PIXELS * passes);
  const offsets = Array.from({ length: first + timed }, (_, i) => [
    WING_PIXELS - Math.abs(((i + 1) % (2 * WING_PIXELS)) - WING_PIXELS),
    0,
  ]);
  const from = { x: x + 0.3 * width, y: y + height / 2 };
  const record = await stroke(page, device, from, offsets, first);
  const stride = Math.ceil(record.curves.length / WING_CHECKS);
  const checked = record.curves.filter((_, index) => index % stride === 0);
  return figuresOf(page, [record], checked);
}

/** Each kind of drag: its scene, how to take hold, and which way to go. */
function dragsOf(page) {
  const [UP, RIGHT] = [
    [0, -1],
    [1, 0],
  ];
  const top = (body) => cable.bodies[body].shape.radius;
  const radius = (body) => [cable, () => pixelOf(page, [0, top(body)]), UP];
  const sliderOf = async (body) => {
    const inside = await pixelOf(page, [0, top(body) - 0.15]);
    await page.mouse.click(inside.x, inside.y);
    const slider = page.getByRole("slider", { name: "Permittivity slider" });
    const { x, y, width, height } = await slider.boundingBox();
    return { x: x + 0.45 * width, y: y + height / 2 };
  };
  const permittivity = (body) => [cable, () => sliderOf(body), RIGHT];
  const sideOf = async ({ center, width }) => {
    const inside = await pixelOf(page, center);
    await page.mouse.click(inside.x, inside.y);
    return pixelOf(page, [center[0] + width / 2, center[1]]);
  };
  const bar = ([name, scene]) => [name, [scene, () => sideOf(scene.bodies[0].shape), RIGHT]];
  const [, apex] = cable.bodies[SECTOR].shape.center;
  return {
    inner_radius: radius(INSULATION),
    middle_radius: radius(SCREEN),
    outer_radius: radius(JACKET),
    middle_permittivity: permittivity(SCREEN),
    outer_permittivity: permittivity(JACKET),
    sector: [cable, () => pixelOf(page, [0, apex + 0.5]), UP],
    permittivity_around_sectors: permittivity(INSULATION),
    ...Object.fromEntries(Object.entries(BARS).map(bar)),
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
  const measures = Object.entries(dragsOf(page)).map(([name, drag]) => [
    name,
    () => strokeFigures(page, device, ...drag),
  ]);
  for (const [name, measure] of [...measures, ["wing_loss", () => wingFigures(page, device)]]) {
    if (asked.length > 0 && !asked.includes(name)) continue;
    console.error(`Dragging ${name}`);
    drags[name] = await measure();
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
