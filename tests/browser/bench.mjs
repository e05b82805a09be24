// Measures the built site in Chromium, and prints the figures as JSON for `cargo xtask bench`.

import { readFile } from "node:fs/promises";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { launchChromium } from "./browser.mjs";
import { pixelOf } from "./pixels.mjs";
import { ROOT, SITE, serve } from "./server.mjs";

const WARM_UP_MOVES = 20;
const MOVES = 200;
const COLD_SOLVES = 7;
const TOLERANCE = 1e-3;
const CURVE = "nacre:curve";

const { scenario: cable, expected } = JSON.parse(
  await readFile(path.join(ROOT, "tests/references/paper/paper-cable-tm.json"), "utf8"),
);
const [SECTOR, INSULATION, SCREEN, JACKET] = [0, 3, 4, 5];

const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];

/** Sums the gzipped size of each file that the page needs before its first curve. */
async function firstPlotBytes(browser, host) {
  const page = await browser.newPage({ serviceWorkers: "block" });
  await page.goto(host.url);
  await page.waitForFunction((name) => performance.getEntriesByName(name).length > 0, CURVE);
  await page.close();
  const files = await Promise.all(
    [...new Set(host.served)].map((n) => readFile(path.join(SITE, n))),
  );
  return files.reduce((sum, bytes) => sum + gzipSync(bytes).length, 0);
}

/** Runs in the page: one job in each of several new workers, whose caches are therefore empty. */
async function inNewWorkers({ scenario, task, count }) {
  const folder = document.querySelector("meta[name=solver-folder]").content;
  const module = await WebAssembly.compileStreaming(fetch(`${folder}nacre-worker_bg.wasm`));
  const replies = [];
  while (replies.length < count) {
    const worker = new Worker(`${folder}solver-worker.js`);
    worker.postMessage(module);
    worker.postMessage({ scenario, task });
    const reply = await new Promise((resolve) => {
      worker.onmessage = ({ data }) => "Progress" in data || resolve(data);
    });
    worker.terminate();
    if (!reply.Pattern) throw new Error(JSON.stringify(reply));
    replies.push(reply.Pattern);
  }
  return replies;
}

async function coldSolve(page, task) {
  const scenario = { ...cable, solver: { tolerance: TOLERANCE } };
  const replies = await page.evaluate(inNewWorkers, { scenario, task, count: COLD_SOLVES });
  const { rcs_m } = replies[0].report;
  const errors = expected.rcs_m.map(
    (exact, i) => rcs_m[(i * rcs_m.length) / expected.rcs_m.length] - exact,
  );
  return {
    median_ms: quantile(
      replies.map(({ milliseconds }) => milliseconds),
      0.5,
    ),
    error: Math.hypot(...errors) / Math.hypot(...expected.rcs_m),
  };
}

/** Runs in the page: times each pointer move until the curve for it has been drawn. */
function watchLatency(name) {
  let moved = null;
  window.latencies = [];
  window.addEventListener("pointermove", (event) => (moved = event.timeStamp), true);
  new PerformanceObserver((entries) => {
    const [mark] = entries.getEntriesByName(name);
    if (moved === null || !mark || mark.startTime < moved) return;
    window.latencies.push(mark.startTime - moved);
    moved = null;
    window.onLatency?.();
  }).observe({ type: "mark" });
}

/** Drags from a pixel to and fro by `reach`, with Alt held against snapping, never repeating. */
async function dragLatency(page, from, reach) {
  await page.mouse.move(from.x, from.y);
  await page.keyboard.down("Alt");
  await page.mouse.down();
  const latencies = [];
  for (let move = 0; move < WARM_UP_MOVES + MOVES; move++) {
    const share = 0.3 + 0.4 * (move % 2) + (0.3 * move) / (WARM_UP_MOVES + MOVES);
    await page.evaluate(() => (window.latencies.length = 0));
    await page.mouse.move(from.x + share * reach.x, from.y + share * reach.y);
    const latency = await page.evaluate(async () => {
      if (window.latencies.length === 0)
        await new Promise((resolve) => (window.onLatency = resolve));
      return window.latencies[0];
    });
    if (move >= WARM_UP_MOVES) latencies.push(latency);
  }
  await page.mouse.up();
  await page.keyboard.up("Alt");
  return { median_ms: quantile(latencies, 0.5), p95_ms: quantile(latencies, 0.95) };
}

async function dragLatencies(page) {
  const reset = async () => {
    await page.evaluate((scenario) => window.nacre.load(scenario), cable);
    await page.waitForSelector('.analysis[data-settled="true"]');
  };
  const onDrawing = async ([x, y], [dx, dy]) => {
    await reset();
    const [from, to] = [await pixelOf(page, [x, y]), await pixelOf(page, [x + dx, y + dy])];
    return dragLatency(page, from, { x: to.x - from.x, y: to.y - from.y });
  };
  const radius = (body) => onDrawing([0, cable.bodies[body].shape.radius], [0, 0.3]);
  const permittivity = async (body) => {
    await reset();
    const inside = await pixelOf(page, [0, cable.bodies[body].shape.radius - 0.15]);
    await page.mouse.click(inside.x, inside.y);
    const { x, y, width, height } = await page
      .getByRole("slider", { name: "Permittivity slider" })
      .boundingBox();
    return dragLatency(page, { x: x + 0.5 * width, y: y + height / 2 }, { x: 0.15 * width, y: 0 });
  };
  const [, apex] = cable.bodies[SECTOR].shape.center;
  return {
    inner_radius: await radius(INSULATION),
    middle_radius: await radius(SCREEN),
    outer_radius: await radius(JACKET),
    middle_permittivity: await permittivity(SCREEN),
    outer_permittivity: await permittivity(JACKET),
    sector: await onDrawing([0, apex + 0.5], [0, 0.15]),
    permittivity_around_sectors: await permittivity(INSULATION),
  };
}

const [browser, host] = await Promise.all([launchChromium(), serve()]);
try {
  const first_plot_gzip_bytes = await firstPlotBytes(browser, host);
  const page = await browser.newPage({
    viewport: { width: 1440, height: 900 },
    reducedMotion: "reduce",
  });
  await page.goto(host.url);
  await page.waitForSelector('.analysis[data-settled="true"]');
  await page.evaluate(watchLatency, CURVE);
  const drags = await dragLatencies(page);
  const figures = {
    chromium: browser.version(),
    first_plot_gzip_bytes,
    drags,
    cold_solve: await coldSolve(page, "Solve"),
    cold_preview: await coldSolve(page, "Preview"),
  };
  console.log(JSON.stringify(figures, null, 2));
} finally {
  await Promise.all([browser.close(), host.close()]);
}
