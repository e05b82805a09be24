//! Prints how a copper sector's backscatter changes with the radius of its coat.
//!
//! Run with `cargo run --release --package nacre-solver --example coat_thickness`.

use nacre_solver::{Error, Scenario, Solver};

fn main() -> Result<(), Error> {
    // One solver for all radii, so that the sector is worked out only once.
    let mut solver = Solver::new();
    for radius in 11..=16 {
        let scenario = Scenario::from_json(&format!(
            r#"{{
                "version": 1, "unit": "mm", "frequency_hz": 30e9,
                "bodies": [
                    {{"shape": {{"type": "sector", "radius": 10, "start_deg": 120, "sweep_deg": 120}},
                     "material": {{"sigma": 5.8e7}}}},
                    {{"shape": {{"type": "circle", "radius": {radius}}},
                     "material": {{"eps": 4, "eps_loss": 1}}}}
                ]
            }}"#
        ))?;
        let report = solver.solve(&scenario)?.report_at(&[180.0]);
        report
            .warnings
            .iter()
            .for_each(|warning| eprintln!("{warning}"));
        if let Some([backscatter]) = report.rcs_m.as_deref() {
            println!("{radius} mm: {:.2} dB(m)", 10.0 * backscatter.log10());
        }
    }
    Ok(())
}
