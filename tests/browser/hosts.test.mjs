// Hosts that misbehave, addresses that are not quite right, and browsers' habits.

import assert from "node:assert/strict";
import { cp, mkdtemp, readFile, readdir, rename, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { PHONE, ROD, button, converged, openOn, pixelOf, scenarioOf, type } from "./drawing.mjs";
import { OFFLINE, browserTest } from "./harness.mjs";
import { SITE, serve } from "./server.mjs";

const kept = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

/**
 * A host with tidy addresses: it redirects index.html to its folder, and serves the folder with or
 * without its slash. A test may set `host.trouble` to a status or to "hang"; `host.troubled` lists
 * what was asked for meanwhile.
 */
async function tidyHost(t) {
  const origin = await serve();
  const folder = new URL(origin.url).pathname;
  const host = { origin, troubled: [] };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, host.url);
    if (host.trouble) {
      host.troubled.push(pathname.slice(folder.length));
      if (host.trouble !== "hang") response.writeHead(host.trouble).end();
    } else if (pathname === `${folder}index.html`) {
      response.writeHead(308, { Location: folder }).end();
    } else {
      const file = await fetch(new URL(`${pathname}/` === folder ? folder : pathname, origin.url));
      response.writeHead(file.status, { "Content-Type": file.headers.get("Content-Type") ?? "" });
      response.end(Buffer.from(await file.arrayBuffer()));
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  host.url = `http://127.0.0.1:${server.address().port}${folder}`;
  t.after(() => {
    server.closeAllConnections();
    server.close();
    return origin.close();
  });
  return host;
}

browserTest("opened as a file, the page says what to do", async ({ open }) => {
  const page = await openOn(open, null, { allow: /file:|ERR_FAILED/ });
  await page.goto(pathToFileURL(path.join(SITE, "index.html")).href);
  await page.getByRole("alert").getByText("cannot run from a file").waitFor();
});

browserTest("a folder's address gets its slash, and keeps its link", async ({ open, t }) => {
  const host = await tidyHost(t);
  const options = { allow: /404|MIME/ };
  const first = await openOn(open, ROD, { url: host.url, ...options });
  await first.waitForFunction(() => document.title.startsWith("Rod"));
  const link = `?embed${new URL(first.url()).hash}`;
  await first.goto(host.url.slice(0, -1) + link, { waitUntil: "commit" });
  await converged(first);
  assert.equal(first.url(), host.url + link);

  await first.route("**/start.js", (route) => route.fulfill({ status: 404 }));
  await first.goto(host.url.slice(0, -1));
  await first.getByRole("alert").getByText("could not be loaded").waitFor();
});

for (const trouble of [503, "hang"]) {
  browserTest(`a host's ${trouble} gives way to the offline copy`, async ({ open, t }) => {
    const host = await tidyHost(t);
    const page = await openOn(open, null, { url: host.url, ...OFFLINE });
    await kept(page);
    host.trouble = trouble;
    await page.goto(`${host.url}?embed`);
    await converged(page);
    // The page waits for the host once, and not again for each of its files.
    const asked = host.troubled.filter((name) => name !== "service-worker.js");
    assert.deepEqual(asked, ["index.html"]);
  });
}

/** Copies the site as a later build: new names for what is named by content, and a new start.js. */
async function laterBuild(folder) {
  await cp(SITE, folder, { recursive: true });
  const renamed = (text) => text.replace(/(?<=\w-)[0-9a-f]{12,16}/g, "0123456789abcdef");
  for (const name of await readdir(folder)) {
    await rename(path.join(folder, name), path.join(folder, renamed(name)));
  }
  const edits = {
    "index.html": renamed,
    "service-worker.js": (text) => renamed(text).replace('VERSION = "', 'VERSION = "later '),
    "start.js": (text) => `window.isLater = true;\n${text}`,
  };
  for (const [name, edit] of Object.entries(edits)) {
    await writeFile(path.join(folder, name), edit(await readFile(path.join(folder, name), "utf8")));
  }
}

browserTest("an upgrade replaces the offline copy and keeps the drawings", async ({ open, t }) => {
  const host = await tidyHost(t);
  const folder = await mkdtemp(path.join(tmpdir(), "nacre-"));
  t.after(() => rm(folder, { recursive: true }));
  const page = await openOn(open, ROD, { url: host.url, ...OFFLINE });
  await kept(page);
  await type(page, "Scenario name", "Before the upgrade");
  await laterBuild(folder);
  host.origin.folder = folder;
  await page.goto(host.url);
  await converged(page);
  assert.ok(await page.evaluate(() => window.isLater));
  await page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await registration.update();
    while (!registration.waiting) await new Promise((resolve) => setTimeout(resolve, 50));
  });

  // The later build takes over once no page is open. This address is outside the site.
  await page.route("**/elsewhere", (route) => route.fulfill({ contentType: "text/html" }));
  await page.goto(new URL("/elsewhere", host.url).href);
  await page.evaluate(async () => {
    while (!(await caches.keys()).every((name) => name.includes("later"))) {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  });
  host.trouble = 503;
  await page.goto(host.url);
  await converged(page);
  assert.ok(await page.evaluate(() => window.isLater));
  assert.equal((await scenarioOf(page)).name, "Before the upgrade");
});

browserTest("a drag whose release never comes ends at the next move", async ({ open }) => {
  const page = await openOn(open, ROD);
  const device = await page.context().newCDPSession(page);
  const mouse = (type, { x, y }, buttons) => {
    const button = buttons || type === "mouseReleased" ? "left" : "none";
    return device.send("Input.dispatchMouseEvent", { type, x, y, button, buttons, clickCount: 1 });
  };
  const middle = async (locator) => {
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };
  const starts = [
    () => pixelOf(page, [0, 0.5]),
    () => middle(page.getByRole("slider", { name: /Radius/ }).first()),
    () => middle(page.locator(".pad").first()),
  ];
  for (const start of starts) {
    const [before, { x, y }] = [await scenarioOf(page), await start()];
    await mouse("mousePressed", { x, y }, 1);
    await mouse("mouseMoved", { x: x + 8, y: y - 8 }, 1);
    await mouse("mouseMoved", { x: x + 16, y: y - 16 }, 1);
    const dragged = await scenarioOf(page);
    assert.notDeepEqual(dragged, before);
    await mouse("mouseMoved", { x: x + 30, y: y - 20 }, 0);
    await mouse("mouseMoved", { x: x + 40, y: y - 24 }, 0);
    await converged(page);
    assert.deepEqual(await scenarioOf(page), dragged);
    await button(page, "Undo").click();
    assert.deepEqual(await scenarioOf(page), before);
  }
});

browserTest("on a touch screen no field's text is small enough to zoom", async ({ open }) => {
  const page = await openOn(open, ROD, PHONE);
  const sizes = await page.$$eval("input, select, textarea", (fields) =>
    fields.map((field) => parseFloat(getComputedStyle(field).fontSize)),
  );
  assert.ok(sizes.length > 5 && Math.min(...sizes) >= 16, String(sizes));
  assert.equal(
    await page.evaluate(() => document.documentElement.scrollWidth),
    PHONE.viewport.width,
  );
});
