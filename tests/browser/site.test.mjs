import assert from "node:assert/strict";
import { cp, mkdtemp, readFile, readdir, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { ROD, converged, openOn } from "./drawing.mjs";
import { OFFLINE, browserTest, load } from "./harness.mjs";
import { finished, openTab } from "./plots.mjs";
import { SITE, serve } from "./server.mjs";

const kept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

const solverFolders = (page) => new Set(page.workers().map((w) => w.url().split("/").at(-2)));

/** Copies the site as a later release, whose solver has another fingerprint. */
async function laterRelease(folder) {
  await cp(SITE, folder, { recursive: true });
  const older = (await readdir(folder)).find((name) => name.startsWith("solver-"));
  const newer = "solver-0123456789abcdef";
  await rename(path.join(folder, older), path.join(folder, newer));
  for (const name of ["index.html", "service-worker.js"]) {
    const text = await readFile(path.join(folder, name), "utf8");
    const updated = text.replaceAll(older, newer).replace('VERSION = "', 'VERSION = "later ');
    await writeFile(path.join(folder, name), updated);
  }
  return { older, newer };
}

browserTest("after one visit the site works with its host gone", async ({ open, t }) => {
  const host = await serve();
  t.after(host.close);
  const page = await openOn(open, null, { url: host.url, ...OFFLINE });
  await kept(page);
  await host.close();
  await page.goto(`${host.url}?embed`);
  await converged(page);
  assert.ok((await load(page, ROD)).converged);
});

browserTest("across an update, each page keeps to its own solver", async ({ open, t }) => {
  const host = await serve();
  const folder = await mkdtemp(path.join(tmpdir(), "nacre-"));
  t.after(() => Promise.all([host.close(), rm(folder, { recursive: true })]));
  const oldPage = await openOn(open, ROD, { url: host.url, ...OFFLINE });
  await kept(oldPage);

  const { older, newer } = await laterRelease(folder);
  host.folder = folder;
  const newPage = await oldPage.context().newPage();
  await newPage.goto(host.url);
  await converged(newPage);
  assert.deepEqual(solverFolders(newPage), new Set([newer]));
  await newPage.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    while (!registration.waiting) await new Promise((resolve) => setTimeout(resolve, 50));
  });

  // This starts a new worker, whose files the host no longer has.
  await oldPage.bringToFront();
  await openTab(oldPage, "Monostatic");
  await finished(oldPage);
  assert.deepEqual(solverFolders(oldPage), new Set([older]));
});

browserTest("the page may not reach another origin", async ({ open, t }) => {
  const other = await serve();
  t.after(other.close);
  const allow = new RegExp(`Content Security Policy|^${other.url}`);
  const page = await openOn(open, null, { allow });
  const reach = (url) => fetch(url, { mode: "no-cors" }).then(Boolean, () => false);
  assert.equal(await page.evaluate(reach, other.url), false);
  assert.deepEqual(other.served, []);
});
