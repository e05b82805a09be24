// The README's first command. It writes dist/ again, so it runs before the other files, alone.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { ROD, converged, openOn } from "./drawing.mjs";
import { OFFLINE, browserTest, load } from "./harness.mjs";
import { ROOT } from "./server.mjs";

async function announcedAddress(server) {
  for await (const line of createInterface({ input: server.stdout })) {
    const address = line.match(/^Nacre is at (\S+)/)?.[1];
    if (address) return address;
  }
  throw new Error("the server ended without announcing an address");
}

browserTest("`cargo xtask serve` builds and serves a page that solves", async ({ open, t }) => {
  const profile = process.env.NACRE_RELEASE ? [] : ["--debug"];
  const server = spawn("cargo", ["xtask", "serve", "--no-open", "--port", "0", ...profile], {
    cwd: ROOT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  t.after(() => server.kill());
  const url = await announcedAddress(server);

  const page = await openOn(open, null, { url, ...OFFLINE });
  await converged(page);
  assert.ok((await load(page, ROD)).converged);
  assert.equal((await fetch(`${url}missing.js`)).status, 404);
});
