//! Studies keep the tolerance on a scene that fools a first mesh, and a warning's remedy works.

use std::ops::ControlFlow::Continue;

use nacre_scene::WarningCode;
use nacre_solver::study::{
    self, DesignSettings, Goal, MapSettings, Parameter, Quantity, Span, SweepSettings, Variable,
};
use nacre_solver::{Scenario, Solver, solve};
use serde_json::{Value, json};

use crate::{cases, circle, distance, parse, rectangle, scene, with};

const TOLERANCE: f64 = 1e-4;

/// The silver strip, lit from below along its symmetry, with the finite elements' answer.
fn silver_strip() -> (Scenario, Vec<f64>, Value) {
    let is_strip = |case: &(String, Value)| case.0 == "silver-strip-te";
    let (_, case) = cases("references/thin").into_iter().find(is_strip).unwrap();
    let pattern = serde_json::from_value(case["expected"]["rcs_m"].clone()).unwrap();
    (parse(&case["scenario"]), pattern, case["expected"].clone())
}

#[test]
fn a_monostatic_pattern_resolves_the_strips_plasmon() {
    let (strip, pattern, _) = silver_strip();
    let result = Solver::new().monostatic(&strip, &[270.0, 90.0]).unwrap();
    assert!(result.converged && distance(&result.rcs_m, &[pattern[90]; 2]) <= TOLERANCE);
}

#[test]
fn a_sweep_and_a_map_resolve_the_strips_plasmon() {
    let (strip, pattern, expected) = silver_strip();
    let (frequency, solver) = (strip.frequency(), &mut Solver::new());
    let settings = SweepSettings::new(Parameter::frequency(), frequency, 1.001 * frequency);
    let point = study::sweep_point(solver, &strip, &settings.parameter, frequency).unwrap();
    let number = |name: &str| expected[name].as_f64().unwrap();
    assert!(point.converged);
    assert!(
        (point.absorption_width_m - number("absorption_width_m")).abs()
            <= TOLERANCE * number("extinction_width_m")
    );

    let frequencies = Span {
        from: frequency,
        to: 1.001 * frequency,
        count: 2,
    };
    let mut settings = MapSettings::new(frequencies);
    settings.angles_deg = Span {
        from: 0.0,
        to: 357.0,
        count: 120,
    };
    let map = study::map(solver, &strip, &settings, &mut |_, _| Continue(())).unwrap();
    assert!(map.rows[0].converged && distance(&map.rows[0].rcs_m, &pattern) <= TOLERANCE);
}

/// More loss absorbs more, so the least absorption is the reference's, at the lower bound.
#[test]
fn a_design_resolves_the_strips_plasmon() {
    let (strip, _, expected) = silver_strip();
    let loss = Variable {
        parameter: "bodies[0].material.n".parse().unwrap(),
        min: 0.04,
        max: 0.041,
    };
    let mut settings = DesignSettings::new(vec![loss], Goal::Minimize, Quantity::Absorption);
    settings.max_evaluations = 10;
    let design =
        study::design(&mut Solver::new(), &strip, &settings, &mut |_| Continue(())).unwrap();
    assert!(design.confirmed && design.values == [0.04]);
    assert!(
        (design.objective_m / expected["absorption_width_m"].as_f64().unwrap() - 1.0).abs() < 1e-3
    );
}

#[test]
fn the_tolerance_that_a_warning_offers_is_met() {
    let square = |material: Value| [(rectangle(0.3, 0.3, [0.0; 2]), material)];
    for (bodies, tolerance, code) in [
        (
            square(json!({"eps": 1.0 + 1e-9})),
            1e-7,
            WarningCode::RoundOff,
        ),
        (
            square(json!({"eps": -2, "eps_loss": 0.4})),
            1e-7,
            WarningCode::SingularCorner,
        ),
    ] {
        let report = solve(&parse(&scene("TE", tolerance, &bodies)))
            .unwrap()
            .report();
        assert_eq!(
            (report.converged, report.warning_details[0].code),
            (false, code),
            "{:?}",
            report.warnings
        );
        let (_, offer) = report.warnings[0]
            .split_once("A tolerance of ")
            .expect(&report.warnings[0]);
        let offered: f64 = offer.split(' ').next().unwrap().parse().unwrap();
        assert!(
            solve(&parse(&scene("TE", offered, &bodies)))
                .unwrap()
                .report()
                .converged,
            "{offered:e}"
        );
    }
}

#[test]
fn a_singular_junction_is_named_though_its_tip_magnifies_round_off() {
    let bodies = [
        (rectangle(0.46, 0.219, [0.0; 2]), json!({"eps": 2.63})),
        (
            circle(0.285, [0.011, -0.278]),
            json!({"eps": -11.5, "eps_loss": 1.4}),
        ),
    ];
    let tilted = with(&scene("TE", 1e-4, &bodies), "elevation_deg", 17.into());
    let report = solve(&parse(&tilted)).unwrap().report();
    let warning = &report.warning_details[0];
    assert_eq!(warning.code, WarningCode::SingularCorner, "{warning:?}");
}

/// Lossless plasmons of the eighth and tenth order, about 1e-12 wide. A first mesh that lacked such a
/// mode would show no trace of it. The forward echoes are from the Bessel series.
#[test]
fn the_sharpest_plasmons_are_not_missed_with_confidence() {
    let radius = 0.238_732_414_637_843;
    let on_panels = json!({"type": "ellipse", "radii": [radius, radius * (1.0 + 1e-15)]});
    let sheet = json!({"impedance_ohm": [0, 651.044_925_841_481_7]});
    for (shape, eps, sheet, exact) in [
        (circle(radius, [0.0; 2]), 2.0, sheet.clone(), 3.6047),
        (on_panels, 2.0, sheet, 3.6047),
        (
            circle(radius, [0.0; 2]),
            -1.023_313_618_051_621_4,
            json!(null),
            16.62,
        ),
    ] {
        let mut scene = scene("TE", 1e-4, &[(shape, json!({"eps": eps}))]);
        scene["bodies"][0] = with(&scene["bodies"][0], "sheet", sheet);
        let report = solve(&parse(&scene)).unwrap().report_at(&[25.0]);
        let error = (report.rcs_m.unwrap()[0] / exact - 1.0).abs();
        assert!(!report.converged || error < 2e-2, "{error}: {scene}");
    }
}
