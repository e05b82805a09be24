// Starts the page's WebAssembly module, and says so if it cannot.

/** The mark that the page sets when it has painted a pattern. */
const CURVE = "nacre:curve";
/** The full solve and the field follow the first curve, and get the processor for this long. */
const SETTLING_MS = 500;
/** A scene that shows no pattern is taken to have started after this long. */
const LONGEST_START_MS = 10_000;

const script = /** @type {HTMLScriptElement} */ (document.querySelector("script[data-module]"));

/** @param {string | undefined} path */
const address = (path) => new URL(path ?? "", document.baseURI).href;

/** @param {string} text */
function explain(text) {
  const message = /** @type {HTMLElement} */ (document.getElementById("fatal"));
  if (message.hidden) Object.assign(message, { textContent: text, hidden: false });
}

/** Ends when the first plot no longer needs the connection. */
function firstPlot() {
  return new Promise((resolve) => {
    const observer = new PerformanceObserver((marks) => {
      if (marks.getEntriesByName(CURVE).length === 0) return;
      observer.disconnect();
      setTimeout(resolve, SETTLING_MS);
    });
    observer.observe({ type: "mark", buffered: true });
    setTimeout(resolve, LONGEST_START_MS);
  });
}

window.addEventListener("nacre:incomplete", () =>
  explain(
    "A part of Nacre could not be loaded. Your drawing is in the address bar: check the connection, and reload to go on.",
  ),
);

try {
  const page = await import(address(script.dataset.module));
  // Only a split page has a second part. If this fails, the first call that needs it tries again.
  const prefetch = async () => page.prefetch?.().catch(() => {});
  // In Chromium a download that blocks the page passes the offline copy by.
  if (navigator.serviceWorker?.controller) await prefetch();
  await page.default({ module_or_path: address(script.dataset.wasm) });
  firstPlot()
    .then(prefetch)
    .then(() => window.dispatchEvent(new Event("nacre:loaded")));
} catch (cause) {
  explain(
    `Nacre could not start. Check the connection and reload; it needs a browser with WebAssembly SIMD. (${cause})`,
  );
}
