//! The file importers, apart from the page: they are a tenth of its size, and a large file would
//! freeze it. `static/import-worker.js` runs them.

use nacre_scene::import;
use wasm_bindgen::prelude::*;

/// Takes `import::Options` as JSON, and gives `Result<Import, Error>` as JSON.
#[wasm_bindgen]
pub fn read(name: &str, bytes: &[u8], options: &str) -> Result<String, JsError> {
    let outcome = import::read(name, bytes, &serde_json::from_str(options)?);
    Ok(serde_json::to_string(&outcome)?)
}
