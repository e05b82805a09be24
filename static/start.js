// Starts the page's WebAssembly module, and says so if it cannot.

const script = /** @type {HTMLScriptElement} */ (document.querySelector("script[data-module]"));

/** @param {string | undefined} path */
const address = (path) => new URL(path ?? "", document.baseURI).href;

try {
  const page = await import(address(script.dataset.module));
  await page.default({ module_or_path: address(script.dataset.wasm) });
} catch (cause) {
  const message = /** @type {HTMLElement} */ (document.getElementById("fatal"));
  if (message.hidden) {
    message.textContent = `Nacre could not start. Check the connection and reload; it needs a browser with WebAssembly SIMD. (${cause})`;
    message.hidden = false;
  }
}
