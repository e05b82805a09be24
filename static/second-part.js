// Loads the second part of a WebAssembly module that `cargo xtask build` has split. The build adds
// this to the module's own script.
//
// The first part imports a placeholder for each function that it lacks. Starting the second part
// puts the real functions in their places in the first part's last table.

/* exported withSecondPart, prefetchSecondPart */

let secondPart = /** @type {WebAssembly.Module | undefined} */ (undefined);

/** @param {string} url */
async function prefetchSecondPart(url) {
  secondPart ??= await WebAssembly.compile(await (await fetch(url)).arrayBuffer());
}

/**
 * A caller is waiting on the stack, so this download has to block.
 * @param {string} url
 */
function downloadNow(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  // A page may block only for text. This encoding keeps each byte in a character's low bits.
  if ("document" in globalThis) request.overrideMimeType("text/plain; charset=x-user-defined");
  else request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw new Error(`status ${request.status}`);
  if (request.responseType) return /** @type {ArrayBuffer} */ (request.response);
  const text = request.responseText;
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}

/**
 * Adds the placeholders to a module's imports.
 * @param {WebAssembly.Imports} imports
 * @param {string} url The second part's address.
 * @param {() => WebAssembly.Exports} firstPart
 */
function withSecondPart(imports, url, firstPart) {
  let isStarted = false;

  /**
   * @param {number} index
   * @param {unknown[]} parts
   */
  function call(index, parts) {
    try {
      secondPart ??= new WebAssembly.Module(downloadNow(url));
      if (!isStarted) new WebAssembly.Instance(secondPart, { primary: firstPart() });
      isStarted = true;
    } catch (cause) {
      globalThis.dispatchEvent(new Event("nacre:incomplete"));
      const message = "its files could not be loaded; check the connection, or reload the page";
      throw new Error(message, { cause });
    }
    const tables = Object.values(firstPart()).filter((it) => it instanceof WebAssembly.Table);
    return tables[tables.length - 1].get(index)(...parts);
  }

  /** @type {ProxyHandler<WebAssembly.ModuleImports>} */
  const placeholders = {
    get:
      (_, index) =>
      (/** @type {unknown[]} */ ...parts) =>
        call(Number(index), parts),
  };
  return { ...imports, placeholder: new Proxy({}, placeholders) };
}
