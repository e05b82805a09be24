//! Formulas that a file writes in the place of numbers.

use serde_json::{Map, Value};

use crate::deserialize::dotted;

/// The fields that hold numbers, apart from those that end in their unit.
const NUMERIC: [&str; 22] = [
    "center",
    "radius",
    "radii",
    "inner_radius",
    "width",
    "height",
    "points",
    "thickness",
    "along",
    "wavelength",
    "position",
    "period",
    "y",
    "eps",
    "eps_loss",
    "eps_inf",
    "delta_eps",
    "n",
    "k",
    "mu",
    "mu_loss",
    "sigma",
];
const UNITS: [&str; 3] = ["_deg", "_hz", "_s"];
/// Parts of a scenario whose numbers are not its own, or are settings.
const SKIPPED: [&str; 5] = ["bodies", "hidden", "formulas", "solver", "studies"];

/// Moves each formula into the `formulas` of its body or of the scenario.
pub(crate) fn hoist(root: &mut Value) {
    let bodies = root.get_mut("bodies").and_then(Value::as_array_mut);
    bodies.into_iter().flatten().for_each(hoist_own);
    hoist_own(root);
}

fn hoist_own(owner: &mut Value) {
    let Some(fields) = owner.as_object_mut() else {
        return;
    };
    let mut found = Map::new();
    for (key, value) in fields
        .iter_mut()
        .filter(|it| !SKIPPED.contains(&it.0.as_str()))
    {
        collect(value, key, &mut vec![key.clone()], &mut found);
    }
    if !found.is_empty()
        && let Value::Object(formulas) = fields.entry("formulas").or_insert(Map::new().into())
    {
        formulas.extend(found);
    }
}

fn collect(value: &mut Value, key: &str, path: &mut Vec<String>, found: &mut Map<String, Value>) {
    let mut descend = |value: &mut Value, key: &str, step: String| {
        path.push(step);
        collect(value, key, path, found);
        path.pop();
    };
    match value {
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate().filter(|it| !it.1.is_number()) {
                descend(item, key, index.to_string());
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                descend(field, key, key.clone());
            }
        }
        Value::String(_) => {
            let has_unit = UNITS.iter().any(|unit| key.ends_with(unit));
            if path[0] == "numbers" || has_unit || NUMERIC.contains(&key) {
                found.insert(dotted(path), std::mem::replace(value, 1.0.into()));
            }
        }
        _ => {}
    }
}
