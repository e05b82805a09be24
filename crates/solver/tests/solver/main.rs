//! The solver against independent answers and physical laws.

mod baselines;
mod designs;
mod fields;
mod ground;
mod guarantees;
mod hunt;
mod large;
mod laws;
mod lossy_hosts;
mod modes;
mod oblique;
mod previews;
mod random;
mod references;
mod resonances;
mod rows;
mod small_quantities;
mod special_cases;
mod studies;
mod surfaces;
mod sweeps;
mod t_matrix;
mod thin_bodies;
mod whole_field;

use std::path::{Path, PathBuf};

use nacre_scene::results::Report;
use nacre_solver::{Scenario, Solution, solve};
use serde_json::{Value, json};

/// A scenario at a wavelength of 1, from pairs of shape and material.
fn scene(polarization: &str, tolerance: f64, bodies: &[(Value, Value)]) -> Value {
    let bodies: Vec<Value> = bodies
        .iter()
        .map(|(shape, material)| json!({"shape": shape, "material": material}))
        .collect();
    json!({
        "version": 1, "wavelength": 1, "polarization": polarization, "bodies": bodies,
        "source": {"type": "plane_wave", "direction_deg": 25}, "solver": {"tolerance": tolerance}
    })
}

fn circle(radius: f64, center: [f64; 2]) -> Value {
    json!({"type": "circle", "radius": radius, "center": center})
}

fn rectangle(width: f64, height: f64, center: [f64; 2]) -> Value {
    json!({"type": "rectangle", "width": width, "height": height, "center": center})
}

fn parse(scene: &Value) -> Scenario {
    Scenario::from_json(&scene.to_string()).unwrap_or_else(|error| panic!("{error}: {scene}"))
}

/// Fails unless the tolerance was reached.
fn solved(scene: &Value) -> Solution {
    let solution = solve(&parse(scene)).unwrap_or_else(|error| panic!("{error}: {scene}"));
    assert!(solution.report_at(&[]).converged, "{solution:?}: {scene}");
    solution
}

fn report(scene: &Value) -> Report {
    solved(scene).report()
}

fn pattern(scene: &Value) -> Vec<f64> {
    report(scene).rcs_m.unwrap()
}

/// Relative, in the 2-norm.
fn distance(values: &[f64], exact: &[f64]) -> f64 {
    assert_eq!(values.len(), exact.len());
    let norm = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, f64::hypot);
    norm(&mut values.iter().zip(exact).map(|(a, b)| a - b)) / norm(&mut exact.iter().copied())
}

/// The names and contents of the files in a folder under `tests/`.
fn cases(folder: &str) -> Vec<(String, Value)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../tests")
        .join(folder);
    let mut paths: Vec<PathBuf> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    assert!(!paths.is_empty());
    let read = |path: &PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        (
            name,
            serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap(),
        )
    };
    paths.iter().map(read).collect()
}

fn with_tolerance(scene: &Value, tolerance: f64) -> Value {
    let mut scene = scene.clone();
    scene["solver"] = json!({"tolerance": tolerance});
    scene
}

/// The object with one field set or, for `null`, taken out.
fn with(object: &Value, key: &str, value: Value) -> Value {
    let mut fields = object.as_object().unwrap().clone();
    fields.insert(key.to_owned(), value);
    fields.retain(|_, value| !value.is_null());
    fields.into()
}
