// Starts the solver. The page sends the compiled module first, and every later message is a job.
// With `?full` in its address it starts the full worker, and otherwise the first.

/**
 * What the program's script defines.
 * @typedef {object} Bindings
 * @property {(options: { module: WebAssembly.Module }) => { memory: WebAssembly.Memory }} initSync
 * @property {(job: unknown) => void} work
 */

/* global wasm_bindgen */
importScripts(self.location.search === "?full" ? "nacre-full-worker.js" : "nacre-worker.js");
// @ts-expect-error: the script above declares it, and exists only in the built site.
const solver = /** @type {Bindings} */ (wasm_bindgen);

/** The running module's exports, once it has arrived. */
let instance = /** @type {ReturnType<Bindings["initSync"]> | null} */ (null);

self.onmessage = ({ data }) => {
  try {
    if (instance) solver.work(data);
    else instance = solver.initSync({ module: data });
  } catch (error) {
    // A panic has posted its own cause by now, and the page heeds only the first. Rust traps in
    // the same way, without a word, when memory cannot be had.
    const isMemory = /unreachable|memory|allocation/i.test(String(error));
    self.postMessage({ Crashed: isMemory ? "it ran out of memory" : String(error) });
  }
};
