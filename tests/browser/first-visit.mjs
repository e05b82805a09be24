// Records which functions a first visit runs, for `cargo xtask build` to split the modules by.
//
//     node first-visit.mjs INSTRUMENTED_SITE OUTPUT_FOLDER
//
// Whatever a visit here does not run is left to a second download.

import { writeFile } from "node:fs/promises";
import path from "node:path";
import { launchChromium } from "./browser.mjs";
import { pixelOf } from "./pixels.mjs";
import { serve } from "./server.mjs";

const [site, output] = process.argv.slice(2);
const DESKTOP = { viewport: { width: 1440, height: 900 } };
const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
/** The pointer crosses the page in this many steps. */
const STEPS = 24;

/** Runs in the page or in a solver, whose script keeps its module's exports in `instance`. */
async function readProfile() {
  const script = globalThis.document?.querySelector("script[data-module]");
  /* global instance */
  const exports = script ? await (await import(script.dataset.module)).default() : instance;
  const [pageBytes, pages] = [1 << 16, 4];
  const start = exports.memory.grow(pages) * pageBytes;
  const length = exports.__write_profile(start, pages * pageBytes);
  return [...new Uint8Array(exports.memory.buffer, start, length)];
}

const [browser, host] = await Promise.all([launchChromium(), serve(site)]);
let profiles = 0;

async function save(module, place) {
  const bytes = Buffer.from(await place.evaluate(readProfile));
  await writeFile(path.join(output, `${module}-${profiles++}.profile`), bytes);
}

/** Opens an address, does something, and returns the link to the drawing. */
async function visit(url, options, action) {
  const page = await browser.newPage({ serviceWorkers: "block", ...options });
  const finished = async () => {
    await page.waitForSelector('.analysis[data-settled="true"]', { state: "attached" });
    await page.waitForSelector('.field[data-sharp="true"]', { state: "attached" });
  };
  await page.goto(url);
  await finished();
  const solvers = page.workers().filter((it) => it.url().endsWith("solver-worker.js"));
  for (const solver of solvers) await save("solver", solver);
  await action?.(page);
  await finished();
  await page.waitForFunction(() => location.hash);
  await save("page", page);
  const link = page.url();
  await page.close();
  return link;
}

/** A hand that moves while the page loads must not hold up the first plot. */
async function pointAndDrag(page) {
  const { width, height } = DESKTOP.viewport;
  await page.mouse.move(0, height / 2);
  await page.mouse.move(width - 1, height / 2, { steps: STEPS });
  const { bodies } = await page.evaluate(() => window.nacre.scenario());
  const { x, y } = await pixelOf(page, [0, bodies.at(-1).shape.radius]);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x, y - STEPS, { steps: STEPS });
  await page.mouse.up();
}

try {
  const link = await visit(host.url, DESKTOP, pointAndDrag);
  await visit(link, { ...PHONE, reducedMotion: "reduce", colorScheme: "dark" });
  await visit(link.replace("#", "?embed#"), DESKTOP);
} finally {
  await Promise.all([browser.close(), host.close()]);
}
