// Starting the system's Chromium.

import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

/** The browser named by an environment variable, or else the first of `names` on PATH. */
export function findBrowser(variable, names) {
  const found =
    process.env[variable] ??
    names
      .flatMap((name) => process.env.PATH.split(path.delimiter).map((dir) => path.join(dir, name)))
      .find((file) => existsSync(file));
  if (!found) throw new Error(`Install ${names[0]}, or set ${variable} to its path`);
  return found;
}

export function launchChromium() {
  return chromium.launch({
    executablePath: findBrowser("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
    args: ["--disable-gpu", "--disable-quic"],
  });
}
