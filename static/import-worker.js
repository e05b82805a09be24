// Reads one file with the importers of crates/importer. The answer is JSON, or null on a failure.

/** @param {MessageEvent<[File, string]>} event */
self.onmessage = async ({ data: [file, options] }) => {
  try {
    const importer = await import(new URL("nacre-importer.js", self.location.href).href);
    await importer.default();
    self.postMessage(importer.read(file.name, new Uint8Array(await file.arrayBuffer()), options));
  } catch {
    self.postMessage(null);
  }
};
