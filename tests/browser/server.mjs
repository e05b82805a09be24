// A plain static host, which serves the site from a subfolder as GitHub Pages does.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SITE = path.join(ROOT, "dist");

const SUBFOLDER = "/courses/nacre/";
const TYPES = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".webp": "image/webp",
};

/**
 * Serves `host.folder`, which a test may change to publish an update.
 * `host.served` lists every file that was sent.
 */
export async function serve(folder = SITE) {
  const host = { folder, served: [] };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, host.url);
    try {
      if (!pathname.startsWith(SUBFOLDER)) throw new Error("outside the site");
      const name = pathname.slice(SUBFOLDER.length) || "index.html";
      const body = await readFile(path.join(host.folder, name));
      host.served.push(name);
      const type = TYPES[path.extname(name)] ?? "application/octet-stream";
      response.writeHead(200, { "Content-Type": type }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  host.url = `http://127.0.0.1:${server.address().port}${SUBFOLDER}`;
  host.close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return host;
}
