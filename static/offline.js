// Has the site kept for use offline.

/** By now the first plot has its files, and keeping them takes them from the browser's cache. */
const DELAY_MS = 1000;

// Without a secure origin, or with storage blocked, the page simply works online only.
const keep = async () => navigator.serviceWorker?.register("service-worker.js");

window.addEventListener("load", () => setTimeout(() => keep().catch(() => {}), DELAY_MS));
