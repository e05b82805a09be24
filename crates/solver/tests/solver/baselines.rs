//! The fixed-mesh methods against the paper's printed numbers and the independent references.

use nacre_scene::results::{MatrixRole, Report, Step};
use nacre_scene::{Method, Polarization, SolverSettings, Source};
use nacre_solver::{FieldPart, Scenario, Solver, solve};
use serde_json::{Value, json};

use crate::distance;

/// A reference's scenario, and its echo widths at every third degree.
fn reference(name: &str) -> (Scenario, Vec<f64>) {
    let root = env!("CARGO_MANIFEST_DIR");
    let text = std::fs::read(format!("{root}/../../tests/references/{name}.json")).unwrap();
    let case: Value = serde_json::from_slice(&text).unwrap();
    let scenario = Scenario::from_json(&case["scenario"].to_string()).unwrap();
    let pattern = serde_json::from_value(case["expected"]["rcs_m"].clone()).unwrap();
    (scenario, pattern)
}

fn meshed(scenario: &Scenario, method: Method, segment: f64) -> Scenario {
    let mut scenario = scenario.clone();
    scenario.solver = SolverSettings::default();
    (scenario.solver.method, scenario.solver.segment_length) = (Some(method), Some(segment));
    scenario
}

fn report(scenario: &Scenario) -> Report {
    let angles: Vec<f64> = (0..120).map(|step| f64::from(3 * step)).collect();
    solve(scenario).unwrap().report_at(&angles)
}

/// Every condition number, in the order of the paper's tables.
fn conditions(scenario: &Scenario) -> Vec<(MatrixRole, f64)> {
    let (_, steps) = Solver::new().diagnose(scenario, &mut |_| ()).unwrap();
    let matrices = steps.into_iter().flat_map(|step: Step| step.matrices);
    matrices.map(|it| (it.role, it.condition)).collect()
}

#[track_caller]
fn assert_as_printed(found: &[(MatrixRole, f64)], printed: &[f64]) {
    assert_eq!(found.len(), printed.len());
    for ((role, found), printed) in found.iter().zip(printed) {
        assert!(
            (found / printed - 1.0).abs() < 0.02,
            "{role:?}: {found}, not {printed}"
        );
    }
}

#[test]
fn the_cylinder_has_the_printed_condition_number() {
    let (mut cylinder, _) = reference("paper/paper-cylinder-tm");
    // The paper takes c as 3e8 m/s.
    (cylinder.frequency_hz, cylinder.wavelength) = (None, Some(1.0));
    for method in [Method::Pulse, Method::Gibc] {
        let found = conditions(&meshed(&cylinder, method, 0.1));
        assert_as_printed(&found[found.len() - 1..], &[47.72]);
    }
}

#[test]
fn table_1_is_as_printed() {
    let circle = |radius: f64, material: Value, segments: usize| json!({"shape": {"type": "circle", "radius": radius}, "material": material, "segments": segments});
    let inner = [1.0, 25.09, 25.08, 26.51, 64.43, 131.36];
    for (distance, segments, outer) in [
        (0.0, 176, &[][..]),
        (6.0, 252, &[50.50, 41.32, 69.26]),
        (16.0, 380, &[87.35, 47.11, 11.44]),
        (26.0, 504, &[51.19, 51.19, 65.07]),
        (36.0, 628, &[67.86, 330.67, 497.02]),
    ] {
        let mut bodies = vec![
            circle(10.0, json!({"sigma": 5.6e7}), 128),
            circle(14.0, json!({"eps": 2.3}), 176),
        ];
        bodies.extend((distance > 0.0).then(|| circle(14.0 + distance, json!({}), segments)));
        let wire = json!({"unit": "mm", "wavelength": 10, "bodies": bodies, "solver": {"method": "pulse"}});
        let found = conditions(&Scenario::from_json(&wire.to_string()).unwrap());
        assert_as_printed(&found, &[&inner[..], outer].concat());
    }
}

#[test]
fn the_cable_has_the_printed_unknowns_and_both_methods_converge() {
    let (cable, exact) = reference("paper/paper-cable-tm");
    for (method, printed, slack) in [(Method::Pulse, 736, 0), (Method::Pmchwt, 4188, 4)] {
        let reports = [0.1, 0.05, 0.025].map(|segment| report(&meshed(&cable, method, segment)));
        assert!(reports[2].unknowns.abs_diff(printed) <= slack);
        assert!(reports[2].error_estimate.is_none() && !reports[2].converged);
        let errors = reports.map(|report| distance(&report.rcs_m.unwrap(), &exact));
        // The sectors' corners keep the rate below second order, but above first.
        let falls = errors.windows(2).all(|pair| pair[1] < pair[0] / 2.0);
        assert!(falls && errors[2] < 2e-3, "{method:?}: {errors:?}");
    }
}

#[test]
fn every_method_converges_on_every_kind_of_scene() {
    let mut failures = Vec::new();
    for name in [
        "paper/paper-square",
        "paper/coated-pec",
        "shapes/pec-triangle",
        "shapes/ellipse-with-core",
        "materials/negative-index",
        "touching/janus",
        "touching/core-on-wall",
        "touching/strip-on-substrate",
    ] {
        for polarization in ["tm", "te"] {
            let (scene, exact) = reference(&format!("{name}-{polarization}"));
            let is_single = scene.bodies.len() == 1 && !name.contains("pec");
            let methods = [Method::Pulse, Method::Pmchwt, Method::Gibc];
            for &method in &methods[..2 + usize::from(is_single)] {
                let errors = [16.0, 48.0].map(|per_wavelength| {
                    let scene = meshed(&scene, method, scene.vacuum_wavelength() / per_wavelength);
                    distance(&report(&scene).rcs_m.unwrap(), &exact)
                });
                // First order would give a third; a wrong sign or term would not fall at all.
                if !(errors[1] < errors[0] / 2.0 && errors[1] < 0.05) {
                    failures.push(format!("{name}-{polarization} {method:?}: {errors:?}"));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// The power sent toward an angle is the squared field, at the source, of a wave from that angle.
#[test]
fn line_sources_are_reciprocal_with_plane_waves() {
    let (mut square, _) = reference("paper/paper-square-tm");
    for polarization in [Polarization::TM, Polarization::TE] {
        for position in [[0.2, 0.1], [0.9, -0.3]] {
            square.polarization = polarization;
            let mut lit = square.clone();
            lit.source = Source::Line { position };
            let exact = solve(&square).unwrap().field(&[position], FieldPart::Total)[0];
            for method in [Method::Pulse, Method::Pmchwt, Method::Gibc] {
                let solved = |scene| solve(&meshed(scene, method, 0.02)).unwrap();
                let field = solved(&square).field(&[position], FieldPart::Total)[0];
                let power = solved(&lit).report_at(&[180.0]).radiation.unwrap().pattern[0];
                let errors = [(field - exact).norm(), (power.sqrt() - exact.norm()).abs()];
                assert!(
                    errors.iter().all(|error| *error < 0.02),
                    "{method:?}: {errors:?}"
                );
            }
        }
    }
}

#[test]
fn gibc_refuses_more_than_one_body() {
    let (scene, _) = reference("paper/coated-pec-tm");
    let error = solve(&meshed(&scene, Method::Gibc, 0.1)).unwrap_err();
    assert!(error.to_string().contains("exactly one body"));
}
