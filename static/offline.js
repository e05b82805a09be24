// Has the site kept for use offline.

// Without a secure origin, or with storage blocked, the page simply works online only.
const keep = async () => navigator.serviceWorker?.register("service-worker.js");

// By then the page has its files, and keeping them takes them from the browser's cache.
window.addEventListener("nacre:loaded", () => keep().catch(() => {}));
