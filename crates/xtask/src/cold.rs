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

    let pattern = |result: &Value| serde_json::from_value::<Vec<f64>>(result["rcs_m"].clone());
    let (values, exact) = (
        pattern(&serde_json::from_str(&output)?)?,
        pattern(&case["expected"])?,
    );
    let misses = values.iter().zip(&exact).map(|(a, b)| a - b);
    let error = misses.fold(0.0, f64::hypot) / exact.iter().copied().fold(0.0, f64::hypot);
    Ok(json!({"seconds": times[RUNS / 2], "error": error}))
}
