//! The importers and the material library.

use std::path::PathBuf;

use nacre_scene::import::{self, Content, Options};
use nacre_scene::{Error, LibraryMaterial, limits};
use pyo3::prelude::*;
use serde_json::json;

use crate::convert::{Object, array, numbers, value};
use crate::scenario::Scenario;
use crate::threads::{guarded, run};

/// What a file describes, as JSON. `options` is the JSON of the importer's options.
#[pyfunction]
#[pyo3(signature = (path, options, width = None, scale = None))]
pub fn import_file(
    py: Python<'_>,
    path: PathBuf,
    options: String,
    width: Option<f64>,
    scale: Option<f64>,
) -> PyResult<String> {
    run(py, move |_| {
        let options: Options =
            serde_json::from_str(&options).map_err(|error| Error::new(error.to_string()))?;
        let bytes = nacre_cli::read_at_most(&path, limits::IMPORT_BYTES)?;
        let mut import = import::read(&path.to_string_lossy(), &bytes, &options)?;
        match &mut import.content {
            Content::Outlines(outlines) => nacre_cli::resize(outlines, width, scale)?,
            _ if width.or(scale).is_none() => {}
            _ => {
                return Err(Error::new(
                    "a width or a scale applies to outlines, and this file has none",
                ));
            }
        }
        Ok(value(&import).to_string())
    })
}

/// The data of each built-in material by its name, as JSON.
#[pyfunction]
pub fn library() -> String {
    let entries = LibraryMaterial::all().iter();
    json!(entries.map(|it| (&it.name, &it.medium)).collect::<Vec<_>>()).to_string()
}

/// The complex ε of a scenario's first body at each frequency, as real and imaginary parts in turn.
#[pyfunction]
pub fn material_at<'py>(scenario: &Scenario, frequencies_hz: &Bound<'py, PyAny>) -> Object<'py> {
    let frequencies = numbers(frequencies_hz)?;
    let parts = guarded(|| {
        let material = &scenario.0.bodies[0].material;
        let at = |&frequency: &f64| material.at(frequency).map(|it| [it.eps.re, it.eps.im]);
        let parts: Option<Vec<_>> = frequencies.iter().map(at).collect();
        parts.ok_or_else(|| Error::new("an opaque material has no permittivity"))
    })?;
    array(frequencies_hz.py(), parts.as_flattened())
}
