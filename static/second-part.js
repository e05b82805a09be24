// Loads the second part of a WebAssembly module that `cargo xtask build` has split. The build adds
// this to the module's own script.
//
// The first part imports a placeholder for each function that it lacks. Starting the second part
// puts the real functions in their places in the first part's last table.

/* exported withSecondPart */

/**
 * A caller is waiting on the stack, so this download has to block.
 * @param {string} url
 */
function downloadNow(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  // A page may block only for text. This encoding keeps each byte in a character's low bits.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`status ${request.status}`);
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

  /** @param {WebAssembly.Module} module */
  function start(module) {
    if (!isStarted) new WebAssembly.Instance(module, { primary: firstPart() });
    isStarted = true;
  }

  /**
   * @param {number} index
   * @param {unknown[]} parts
   */
  function call(index, parts) {
    try {
      if (!isStarted) start(new WebAssembly.Module(downloadNow(url)));
    } catch (cause) {
      globalThis.dispatchEvent(new Event("nacre:incomplete"));
      const message = "its files could not be loaded; check the connection, or reload the page";
      throw new Error(message, { cause });
    }
    const tables = Object.values(firstPart()).filter((it) => it instanceof WebAssembly.Table);
    return tables[tables.length - 1].get(index)(...parts);
  }

  // The page's own part comes unasked after the first plot, so that it seldom has to block. If this
  // fails, the first call that needs it tries again.
  async function prefetch() {
    if (!isStarted) start(await WebAssembly.compile(await (await fetch(url)).arrayBuffer()));
  }
  globalThis.addEventListener("nacre:idle", (event) =>
    /** @type {CustomEvent<Promise<void>[]>} */ (event).detail.push(prefetch()),
  );

  /** @type {ProxyHandler<WebAssembly.ModuleImports>} */
  const placeholders = {
    get:
      (_, index) =>
      (/** @type {unknown[]} */ ...parts) =>
        call(Number(index), parts),
  };
  return { ...imports, placeholder: new Proxy({}, placeholders) };
}
