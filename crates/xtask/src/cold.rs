//! Times `nacre solve` as a whole process, which is what a script pays.

use std::fs;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::{Value, json};

use crate::process::{Run, command};

const RUNS: usize = 31;
/// Those of the references.
const ANGLES: &str = "0:357:120";

/// Builds the program, and returns it ready for arguments.
pub fn program() -> Result<impl Fn() -> Command> {
    let arguments = ["build", "--release", "--package", "nacre-cli"];
    command("cargo").args(arguments).run()?;
    Ok(|| command(crate::target_folder().join("release").join("nacre")))
}

/// The median time and the pattern's error, for a file in `tests/references`.
pub fn solve(mut nacre: Command, reference: &str, tolerance: &str) -> Result<Value> {
    let path = crate::root().join(format!("tests/references/{reference}.json"));
    let case: Value = serde_json::from_slice(&fs::read(path)?)?;
    let scenario = crate::target_folder().join("bench-scenario.json");
    fs::write(&scenario, case["scenario"].to_string())?;
    nacre.arg("solve").arg(scenario);
    nacre.args(["--json", "--tolerance", tolerance, "--angles", ANGLES]);

    let (mut times, mut output) = (Vec::new(), String::new());
    for _ in 0..RUNS {
        let start = Instant::now();
        output = nacre.probe().context("`nacre solve` failed")?;
        times.push(start.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);

    let (result, expected): (Value, _) = (serde_json::from_str(&output)?, &case["expected"]);
    let (values, exact) = (pattern(&result)?, pattern(expected)?);
    let misses = values.iter().zip(&exact).map(|(a, b)| a - b);
    // Efficiencies are already relative to the incident power.
    let size = match expected["diffraction"].is_object() {
        true => 1.0,
        false => exact.iter().copied().fold(0.0, f64::hypot),
    };
    Ok(json!({"seconds": times[RUNS / 2], "error": misses.fold(0.0, f64::hypot) / size}))
}

/// The echo widths or, with a period, the efficiencies.
fn pattern(result: &Value) -> Result<Vec<f64>> {
    let orders = ["reflected", "transmitted"].map(|side| result["diffraction"][side].as_array());
    let efficiencies = orders.into_iter().flatten().flatten();
    let values = match &result["rcs_m"] {
        Value::Null => efficiencies.map(|it| it["efficiency"].clone()).collect(),
        widths => widths.clone(),
    };
    Ok(serde_json::from_value(values)?)
}
