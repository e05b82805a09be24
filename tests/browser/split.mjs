// The released site, whose page and first solver come in two parts each.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { converged, openOn } from "./drawing.mjs";
import { OFFLINE, browserTest, load, reference, relativeError, settled } from "./harness.mjs";
import { finished, openTab } from "./plots.mjs";
import { SITE, serve } from "./server.mjs";

const FIRST_PLOT_GZIP_BYTES = 1_000_000;
const PAGE_PART = "**/nacre-web-*_second.wasm";
const SOLVER_PART = "**/nacre-worker_second.wasm";

const isPrefetch = (request) =>
  request.resourceType() === "fetch" && request.url().endsWith("_second.wasm");

/** Leaves the page's download of what it does not need yet unanswered. */
const stallPrefetch = (page) =>
  page.route(PAGE_PART, (route) => isPrefetch(route.request()) || route.continue());

browserTest(
  "a first visit converges on the first parts, within a megabyte",
  async ({ open, url }) => {
    const names = new Set();
    const before = async (page) => {
      await stallPrefetch(page);
      page
        .context()
        .on(
          "request",
          (it) => isPrefetch(it) || names.add(it.url().slice(url.length) || "index.html"),
        );
    };
    await settled(await open({ before }));
    const files = await Promise.all([...names].map((name) => readFile(path.join(SITE, name))));
    const bytes = files.reduce((sum, file) => sum + gzipSync(file).length, 0);
    assert.ok([...names].some((name) => name.endsWith("nacre-worker_bg.wasm")));
    assert.ok(bytes < FIRST_PLOT_GZIP_BYTES, `${bytes} bytes in ${[...names]}`);
  },
);

browserTest("the second parts load when they are first needed", async ({ open }) => {
  const { scenario, expected } = await reference("thin/silver-strip-te");
  const page = await openOn(open, null, { before: stallPrefetch });
  const asked = [PAGE_PART, SOLVER_PART].map((part) => page.waitForRequest(part));
  const { rcs_m } = await load(page, scenario);
  await Promise.all(asked);
  const coarse = expected.rcs_m.map((_, i) => rcs_m[(i * rcs_m.length) / expected.rcs_m.length]);
  assert.ok(relativeError(coarse, expected.rcs_m) < 1e-4);
});

browserTest("the page's second part comes unasked after the first plot", async ({ open }) => {
  const page = await openOn(open, null);
  const request = await page.waitForRequest(PAGE_PART);
  assert.equal(request.resourceType(), "fetch");
  await openTab(page, "Monostatic");
  await finished(page);
});

browserTest("a page that lacks its second part says so, and a reload goes on", async ({ open }) => {
  const page = await openOn(open, null, {
    allow: /Failed to load resource|could not be loaded|panicked|unreachable/,
    before: (page) => page.route(PAGE_PART, (route) => route.abort()),
  });
  await settled(page);
  await openTab(page, "Monostatic");
  await page.getByText("A part of Nacre could not be loaded").waitFor();
  await page.unroute(PAGE_PART);
  await page.reload();
  await page.waitForFunction(() => window.nacre);
  await openTab(page, "Monostatic");
  await finished(page);
});

browserTest("with its host gone, a link that needs both second parts opens", async ({ open }) => {
  const { scenario } = await reference("thin/silver-strip-te");
  const host = await serve();
  const page = await openOn(open, scenario, { url: host.url, ...OFFLINE });
  await page.waitForFunction(() => navigator.serviceWorker.controller && location.hash);
  await host.close();
  await page.reload();
  await converged(page);
  assert.equal(await page.evaluate(() => window.nacre.scenario().name), scenario.name);
});
