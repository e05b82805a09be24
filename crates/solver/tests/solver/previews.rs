//! Previews that are checked, and start from the last mesh.

use nacre_solver::{Solution, Solver};
use serde_json::{Value, json};

use crate::{cases, distance, parse};

fn error(solution: &Solution, case: &Value) -> f64 {
    let exact: Vec<f64> = serde_json::from_value(case["expected"]["rcs_m"].clone()).unwrap();
    let angles: Vec<f64> = (0..120).map(|i| f64::from(3 * i)).collect();
    distance(&solution.report_at(&angles).rcs_m.unwrap(), &exact)
}

fn detuned(case: &Value, factor: f64) -> nacre_solver::Scenario {
    let mut scenario = parse(&case["scenario"]);
    scenario.wavelength = scenario.wavelength.map(|it| it * factor);
    scenario.frequency_hz = scenario.frequency_hz.map(|it| it / factor);
    scenario
}

/// One solver takes them all in turn, so each also starts from the mesh of an unrelated scene.
#[test]
fn a_drag_onto_a_hard_scene_ends_within_a_percent() {
    let (mut solver, mut deceptive) = (Solver::new(), 0);
    for (name, case) in cases("references/thin") {
        let plain = solver.preview(&detuned(&case, 1.0)).unwrap();
        if error(&plain, &case) < 2e-2 {
            continue;
        }
        deceptive += 1;
        solver.checked_preview(&detuned(&case, 1.01)).unwrap();
        let checked = solver.checked_preview(&detuned(&case, 1.0)).unwrap();
        assert!(error(&checked, &case) < 1e-2, "{name}");
        assert!(!checked.report_at(&[]).converged, "{name}");
    }
    assert!(deceptive >= 3);
}

#[test]
fn a_checked_preview_keeps_the_mesh_that_a_harder_scene_needed() {
    let strip = |height: f64| {
        let shape = json!({"type": "rectangle", "width": 500, "height": height});
        let bodies = json!([{"shape": shape, "material": {"n": 0.04, "k": 2.65}}]);
        parse(&json!({"wavelength": 450, "unit": "nm", "polarization": "TE", "bodies": bodies}))
    };
    let unknowns = |solver: &mut Solver, height: f64| {
        let solution = solver.checked_preview(&strip(height)).unwrap();
        solution.report_at(&[]).unknowns
    };
    let mut solver = Solver::new();
    let first = unknowns(&mut solver, 5.0);
    assert_eq!(unknowns(&mut solver, 5.2), first);
    assert_ne!(unknowns(&mut Solver::new(), 5.2), first);
}
