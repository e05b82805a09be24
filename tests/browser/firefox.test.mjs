// The main path in Firefox, which Playwright can drive only in a build of its own.

import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { findBrowser } from "./browser.mjs";
import { drag, nextAddress, scenarioOf } from "./drawing.mjs";
import { load, reference, relativeError, settled } from "./harness.mjs";
import { serve } from "./server.mjs";

test("Firefox solves, follows a drag and reopens the link", { timeout: 240_000 }, async (t) => {
  const host = await serve();
  t.after(host.close);
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: findBrowser("FIREFOX", ["firefox-esr", "firefox"]),
    defaultViewport: { width: 1440, height: 900 },
    extraPrefsFirefox: { "ui.prefersReducedMotion": 1 },
    timeout: 120_000,
  });
  t.after(() => browser.close());
  const errors = [];
  async function open(address) {
    const page = await (await browser.createBrowserContext()).newPage();
    page.setDefaultTimeout(120_000);
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(String(error)));
    await page.goto(address);
    await page.waitForSelector(".drawing");
    return page;
  }

  const { scenario, expected } = await reference("paper/coated-pec-tm");
  const page = await open(host.url);
  const { rcs_m } = await load(page, scenario);
  assert.ok(
    relativeError(
      rcs_m.filter((_, degrees) => degrees % 3 === 0),
      expected.rcs_m,
    ) < 1e-3,
  );
  await page.waitForFunction(() => document.title.startsWith("coated-pec"));
  const before = await page.evaluate(() => location.href);
  await drag(page, [0, 0.8], [0, 1]);
  await settled(page);
  await page.waitForSelector('.field[data-sharp="true"]');
  const dragged = await scenarioOf(page);
  assert.equal(dragged.bodies[2].shape.radius, 1);
  assert.deepEqual(await scenarioOf(await open(await nextAddress(page, before))), dragged);
  assert.deepEqual(errors, []);
});
