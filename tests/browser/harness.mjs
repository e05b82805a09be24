// What every browser test shares. Build the site first, with `cargo xtask build`; then one file
// runs alone as `node --test tests/browser/NAME.test.mjs`.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { after, test } from "node:test";
import { launchChromium } from "./browser.mjs";
import { ROOT, serve } from "./server.mjs";

/** Only a hang should reach this, even on a slow and busy machine. */
const PATIENCE_MS = 90_000;

let shared;
after(async () => {
  for (const resource of (await shared) ?? []) await resource.close();
});

/**
 * A test that fails on any console error, uncaught exception or request to another host.
 *
 * Its body gets `open(options)`, which opens the site in a fresh profile and returns the page, and
 * `url`, the site's address. The options are Playwright's for a context, and:
 * - `url`: an address to open, or a suffix such as "#…" for the site's own;
 * - `before(page)`: runs before the page loads;
 * - `allow`: a pattern of errors that the test provokes.
 */
export function browserTest(name, body) {
  test(name, { timeout: 3 * PATIENCE_MS }, async (t) => {
    shared ??= Promise.all([launchChromium(), serve()]);
    const [browser, host] = await shared;
    const contexts = [];
    const errors = [];

    async function open({ url = "", before, allow, ...options } = {}) {
      const address = new URL(url, host.url);
      const context = await browser.newContext({
        viewport: { width: 1440, height: 900 },
        // Keeping the whole site for use offline would take a third of a short test's time.
        serviceWorkers: "block",
        ...options,
      });
      contexts.push(context);
      context.setDefaultTimeout(PATIENCE_MS);
      const report = (text) => allow?.test(text) || errors.push(text);
      context.on("console", (message) => message.type() === "error" && report(message.text()));
      context.on("weberror", (error) => report(String(error.error())));
      context.on("request", (request) => {
        const { protocol, origin } = new URL(request.url());
        if (protocol.startsWith("http") && origin !== address.origin) report(request.url());
      });
      const page = await context.newPage();
      await before?.(page);
      await page.goto(address.href);
      await page.waitForFunction(() => window.nacre);
      return page;
    }

    try {
      await body({ open, url: host.url, t });
    } finally {
      await Promise.all(contexts.map((context) => context.close()));
      errors.forEach((error) => t.diagnostic(error));
    }
    assert.deepEqual(errors, [], "the page reported errors");
  });
}

/** The options of a page that is to be kept for use offline. */
export const OFFLINE = { serviceWorkers: "allow" };

/** Reads a JSON file of the repository. */
export async function readJson(file) {
  return JSON.parse(await readFile(path.join(ROOT, file), "utf8"));
}

/** A reference case such as "paper/paper-cable-tm", as `{ scenario, expected }`. */
export const reference = (name) => readJson(`tests/references/${name}.json`);

/** Opens a scenario in the page, and returns its converged result. */
export const load = (page, scenario) => page.evaluate((s) => window.nacre.load(s), scenario);

/** Waits until the pattern on screen is the final one for the drawing. */
export const settled = (page) => page.waitForSelector('.analysis[data-settled="true"]');

/** The relative 2-norm of the difference between two lists. */
export function relativeError(values, expected) {
  assert.equal(values.length, expected.length);
  return Math.hypot(...values.map((value, i) => value - expected[i])) / Math.hypot(...expected);
}

/** Runs an action that saves a file, and returns the file's name and bytes. */
export async function download(page, action) {
  const [file] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

/** Fails if axe-core finds a serious or critical violation. */
export async function assertAccessible(page) {
  await page.evaluate(await readFile(path.join(ROOT, "node_modules/axe-core/axe.min.js"), "utf8"));
  const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
  const serious = violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(", ")}`);
  assert.deepEqual(serious, []);
}

/** Runs a function in each of the page's solvers that is still alive. */
export function inWorkers(page, action) {
  const solvers = page.workers().filter((worker) => worker.url().includes("solver-worker"));
  return Promise.all(solvers.map((worker) => worker.evaluate(action).catch(() => 0)));
}
