//! Prints the backscatter of a copper wire as its coat thickens.
//!
//! `cargo run --release -p nacre-solver --example coated_wire`

use nacre_solver::study::Parameter;
use nacre_solver::{Error, Scenario, Solver};

const WIRE: &str = r#"{
    "unit": "mm",
    "frequency_hz": 30e9,
    "bodies": [
        {"name": "core", "shape": {"type": "circle", "radius": 10}, "material": {"library": "copper"}},
        {"name": "coat", "shape": {"type": "circle", "radius": 11}, "material": {"eps": 2.3}}
    ]
}"#;

fn main() -> Result<(), Error> {
    let mut wire = Scenario::from_json(WIRE)?;
    let radius = Parameter::find(&wire, "coat.radius")?;
    // One solver for every radius, so that the core is computed once.
    let mut solver = Solver::new();
    for millimetres in [11.0, 12.0, 13.0, 14.0] {
        radius.set(&mut wire, millimetres)?;
        let report = solver.solve(&wire)?.report_at(&[180.0]);
        if let (Some(echo), true) = (report.rcs_m, report.converged) {
            println!("{millimetres} mm: {:.2} dB(m)", 10.0 * echo[0].log10());
        }
    }
    Ok(())
}
