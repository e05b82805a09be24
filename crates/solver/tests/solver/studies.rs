//! Monostatic curves, sweeps, maps and designs against separate solves, the series and closed forms.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow::{Break, Continue};

use libm::{jn, yn};
use nacre_scene::results::{Design, Report};
use nacre_scene::{Polarization, SPEED_OF_LIGHT, Source};
use nacre_solver::study::{
    self, DesignSettings, Goal, MapSettings, Parameter, Quantity, Span, SweepSettings, Variable,
};
use nacre_solver::{Error, FieldPart, Scenario, Solver, solve};
use serde_json::{Value, json};

const TOLERANCE: f64 = 1e-5;

fn circle(radius: f64, material: Value) -> Value {
    json!({"shape": {"type": "circle", "radius": radius}, "material": material})
}

fn scenario(bodies: Value) -> Scenario {
    let root = json!({"wavelength": 1, "bodies": bodies, "solver": {"tolerance": TOLERANCE}});
    Scenario::from_json(&root.to_string()).unwrap()
}

/// No symmetry, so that a mirrored or reversed angle shows.
fn lopsided(polarization: Polarization) -> Scenario {
    let bar = json!({"type": "rectangle", "center": [0.12, 0.05], "width": 0.3, "height": 0.1, "rotation_deg": 25});
    let mut scene = scenario(json!([
        {"shape": bar, "material": {"eps": 6, "eps_loss": 1}},
        circle(0.45, json!({"eps": 2.3})),
    ]));
    scene.polarization = polarization;
    scene.source = Source::PlaneWave {
        direction_deg: 40.0,
    };
    scene
}

fn span(from: f64, to: f64, count: usize) -> Span {
    Span { from, to, count }
}

fn with(scene: &Scenario, path: &str, value: f64) -> Scenario {
    let (mut scene, parameter) = (scene.clone(), path.parse::<Parameter>().unwrap());
    parameter.set(&mut scene, value).unwrap();
    scene
}

/// A solve of its own, lit and seen from this aspect.
fn radar(scene: &Scenario, aspect_deg: f64) -> (f64, Report) {
    let turned = with(scene, "source.direction_deg", aspect_deg + 180.0);
    let report = solve(&turned).unwrap().report_at(&[aspect_deg]);
    (report.rcs_m.as_ref().unwrap()[0], report)
}

/// Two answers may each be off by the tolerance, relative to `scale`.
#[track_caller]
fn assert_agree(a: f64, b: f64, scale: f64) {
    assert!((a - b).abs() <= 2.0 * TOLERANCE * scale, "{a} is not {b}");
}

#[test]
fn monostatic_values_equal_separate_solves() {
    for polarization in [Polarization::TM, Polarization::TE] {
        let (scene, aspects) = (lopsided(polarization), [-70.0, 0.0, 33.3, 200.0]);
        let result = Solver::new().monostatic(&scene, &aspects).unwrap();
        assert!(result.converged);
        for (aspect, echo) in aspects.into_iter().zip(result.rcs_m) {
            let (alone, report) = radar(&scene, aspect);
            assert_agree(echo, alone, report.scattering_width_m.unwrap());
        }
    }
}

#[test]
fn swept_values_equal_separate_solves() {
    let scene = lopsided(Polarization::TE);
    for (path, from, to) in [
        ("frequency_hz", 2e8, 3e8),
        ("bodies[1].shape.radius", 0.4, 0.6),
        ("bodies[0].material.mu_loss", 0.0, 1.0),
    ] {
        let mut settings = SweepSettings::new(path.parse().unwrap(), from, to);
        settings.max_points = 3;
        let solver = &mut Solver::new();
        let sweep = study::sweep(solver, &scene, &settings, &mut |_, _| Continue(())).unwrap();
        assert_eq!(sweep.points.len(), 3);
        assert_eq!([sweep.points[0].value, sweep.points[2].value], [from, to]);
        for point in sweep.points {
            let (echo, alone) = radar(&with(&scene, path, point.value), 220.0);
            let scale = alone.extinction_width_m.unwrap();
            assert_agree(point.backscatter_m, echo, scale);
            for (swept, alone) in [
                (point.scattering_width_m, alone.scattering_width_m),
                (point.absorption_width_m, alone.absorption_width_m),
                (point.extinction_width_m, alone.extinction_width_m),
            ] {
                assert_agree(swept, alone.unwrap(), scale);
            }
        }
    }
}

#[test]
fn a_map_equals_separate_solves() {
    let scene = lopsided(Polarization::TM);
    let mut settings = MapSettings::new(span(3e8, 2e8, 2));
    settings.angles_deg = span(10.0, 130.0, 2);
    for monostatic in [false, true] {
        settings.monostatic = monostatic;
        let map = study::map(&mut Solver::new(), &scene, &settings, &mut |_, _| {
            Continue(())
        });
        let map = map.unwrap();
        assert_eq!(map.rows.len(), 2);
        for (row, frequency) in map.rows.iter().zip([2e8, 3e8]) {
            let tuned = with(&scene, "frequency_hz", frequency);
            let seen = solve(&tuned).unwrap().report_at(&[130.0]);
            let expected = match monostatic {
                true => radar(&tuned, 130.0).0,
                false => seen.rcs_m.unwrap()[0],
            };
            assert_agree(row.rcs_m[1], expected, seen.scattering_width_m.unwrap());
        }
    }
}

/// The cotangent of the TM phase shift of order `n`, for a rod of index 3 at `x` = ka.
fn phase_cotangent(n: i32, x: f64) -> f64 {
    let slope = |bessel: fn(i32, f64) -> f64, x| (bessel(n - 1, x) - bessel(n + 1, x)) / 2.0;
    let mismatch = |bessel: fn(i32, f64) -> f64| {
        3.0 * slope(jn, 3.0 * x) * bessel(n, x) - jn(n, 3.0 * x) * slope(bessel, x)
    };
    mismatch(yn) / mismatch(jn)
}

#[test]
fn a_sweep_finds_a_sharp_resonance_that_the_series_predicts() {
    // Newton's method finds order 7's resonance, where the cotangent passes through zero.
    let slope = |x: f64| (phase_cotangent(7, x + 1e-7) - phase_cotangent(7, x - 1e-7)) / 2e-7;
    let centre = (0..20).fold(3.27, |x, _| x - phase_cotangent(7, x) / slope(x));
    let half_width = slope(centre).abs().recip();
    assert!(phase_cotangent(7, centre).abs() < 1e-6);
    assert!(centre / (2.0 * half_width) > 5_000.0, "Q is too low");
    let series = |x: f64| {
        let terms = (-20..=20).map(|n: i32| 1.0 / (1.0 + phase_cotangent(n.abs(), x).powi(2)));
        4.0 / x * terms.sum::<f64>()
    };

    let hertz = SPEED_OF_LIGHT / TAU;
    let rod = scenario(json!([circle(1.0, json!({"eps": 9}))]));
    let settings = SweepSettings::new(Parameter::frequency(), 2.9 * hertz, 3.6 * hertz);
    let sweep = study::sweep(
        &mut Solver::new(),
        &rod,
        &settings,
        &mut |_, _| Continue(()),
    )
    .unwrap();
    assert!(sweep.resolved);
    let mut peak: f64 = 0.0;
    for point in &sweep.points {
        let x = point.value / hertz;
        assert_agree(point.scattering_width_m, series(x), series(x));
        if (x - centre).abs() < half_width {
            peak = peak.max(point.scattering_width_m);
        }
    }
    assert!(peak > 0.99 * series(centre), "{peak} at {centre}");
}

#[test]
fn identical_outlines_leave_a_gap_and_a_lossy_background_is_refused() {
    let scene = scenario(json!([
        circle(0.5, json!("pec")),
        circle(0.1, json!({"eps": 2}))
    ]));
    let mut settings = SweepSettings::new("bodies[1].shape.radius".parse().unwrap(), 0.1, 0.5);
    settings.max_points = 3;
    let run = |scene| {
        study::sweep(&mut Solver::new(), scene, &settings, &mut |_, _| {
            Continue(())
        })
    };
    let sweep = run(&scene).unwrap();
    assert_eq!((sweep.points.len(), sweep.gaps.len()), (2, 1));
    assert!(sweep.warnings[0].contains("identical"));
    let lossy = with(&scene, "background.eps_loss", 0.1);
    assert!(run(&lossy).unwrap_err().to_string().contains("background"));
}

fn settings(variables: &[(&str, f64, f64)], goal: Goal, quantity: Quantity) -> DesignSettings {
    let variable = |&(path, min, max): &(&str, f64, f64)| Variable {
        parameter: path.parse().unwrap(),
        min,
        max,
    };
    DesignSettings::new(variables.iter().map(variable).collect(), goal, quantity)
}

fn design(scene: &Scenario, settings: &DesignSettings) -> Result<Design, Error> {
    study::design(&mut Solver::new(), scene, settings, &mut |_| Continue(()))
}

fn cloak() -> (Scenario, DesignSettings) {
    let b = 0.01 / TAU;
    let bodies = json!([
        circle(b / 1.1, json!({"eps": 3})),
        circle(b, json!({"eps": 2}))
    ]);
    let variables = [("bodies[1].material.eps", -20.0, 20.0)];
    let settings = settings(&variables, Goal::Minimize, Quantity::Scattering);
    (scenario(bodies), settings)
}

#[test]
fn the_optimiser_finds_the_quasi_static_cloak() {
    // The coat's polarisation cancels the core's: (3 − 1)·a² + (ε − 1)·(b² − a²) = 0.
    let expected = 1.0 - 2.0 / (1.1 * 1.1 - 1.0);
    let (scene, mut settings) = cloak();
    let mut histories = Vec::new();
    for seed in [0, 1, 2, 2] {
        settings.seed = seed;
        let found = design(&scene, &settings).unwrap();
        assert!((found.values[0] - expected).abs() < 1e-3, "{found:?}");
        assert!(found.confirmed && found.objective_m < 1e-8 * found.initial_m.unwrap());
        histories.push(found.history);
    }
    assert!(histories[2] == histories[3] && histories[1] != histories[2]);
}

#[test]
fn the_optimiser_matches_a_thin_rod_to_the_limit_of_one_channel() {
    // In TM a thin rod has only order 0, which can absorb at most λ/2π.
    let scene = scenario(json!([circle(0.002, json!({"eps": 2}))]));
    let variables = [
        ("bodies[0].material.eps", 1.0, 5e3),
        ("bodies[0].material.eps_loss", 0.0, 5e3),
    ];
    let settings = settings(&variables, Goal::Maximize, Quantity::Absorption);
    let found = design(&scene, &settings).unwrap();
    assert!(
        (found.objective_m * 2.0 * PI - 1.0).abs() < 1e-4,
        "{found:?}"
    );
    assert!(found.confirmed && found.warnings.is_empty(), "{found:?}");
}

#[test]
fn a_design_averages_over_aspects_and_a_band_at_full_tolerance() {
    let scene = lopsided(Polarization::TM);
    let variables = [("bodies[1].shape.radius", 0.4, 0.6)];
    let mut settings = settings(&variables, Goal::Minimize, Quantity::Backscatter);
    (settings.aspects_deg, settings.band_hz) = (Some(span(0.0, 50.0, 2)), Some(span(2e8, 3e8, 2)));
    settings.max_evaluations = 4;
    let found = design(&scene, &settings).unwrap();
    let best = settings.apply(&scene, &found.values).unwrap();
    let cases = [(2e8, 0.0), (2e8, 50.0), (3e8, 0.0), (3e8, 50.0)];
    let echoes = cases.map(|(hertz, aspect)| radar(&with(&best, "frequency_hz", hertz), aspect).0);
    assert_agree(
        found.objective_m,
        echoes.iter().sum::<f64>() / 4.0,
        found.objective_m,
    );
    assert!(found.objective_m < found.initial_m.unwrap() && found.evaluations == 4);
    assert!(found.warnings[0].contains("not settled"));
}

#[test]
fn a_design_says_when_it_meets_a_bound_or_can_solve_nothing() {
    let (scene, mut settings) = cloak();
    settings.variables[0].min = -5.0;
    let found = design(&scene, &settings).unwrap();
    assert_eq!(found.values, [-5.0]);
    assert!(found.warnings[0].contains("bound"));

    settings.variables[0] = Variable {
        parameter: "bodies[1].shape.radius".parse().unwrap(),
        min: -2.0,
        max: -1.0,
    };
    let error = design(&scene, &settings).unwrap_err().to_string();
    assert!(error.contains("No candidate") && error.contains("radius"));
}

#[test]
fn a_watcher_ends_a_study_and_keeps_what_it_found() {
    let (scene, settings) = cloak();
    let solver = &mut Solver::new();
    let after = |done: usize, most: usize| if done < most { Continue(()) } else { Break(()) };
    // Within the survey, within the first simplex, and within the descent.
    for most in [5, 42, 50] {
        let watcher = &mut |best: &Design| after(best.evaluations, most);
        let found = study::design(solver, &scene, &settings, watcher).unwrap();
        assert!(found.evaluations == most && !found.confirmed && found.values.len() == 1);
    }
    let settings = SweepSettings::new(Parameter::frequency(), 1e8, 2e8);
    let sweep = study::sweep(solver, &scene, &settings, &mut |_, count| {
        after(count.done, 5)
    });
    assert!(sweep.is_ok_and(|sweep| sweep.points.len() == 5 && !sweep.resolved));
    let settings = MapSettings::new(span(1e8, 2e8, 9));
    let map = study::map(solver, &scene, &settings, &mut |_, count| {
        after(count.done, 5)
    });
    assert_eq!(map.unwrap().rows.len(), 5);
}

/// The power sent toward an angle is the squared field, at the source, of a wave from that angle.
#[test]
fn a_line_source_inside_a_layer_is_reciprocal_with_a_plane_wave() {
    for polarization in [Polarization::TM, Polarization::TE] {
        for position in [[-0.2, 0.25], [0.13, 0.06], [0.7, -0.2]] {
            let mut scene = lopsided(polarization);
            let field = solve(&scene).unwrap().field(&[position], FieldPart::Total)[0];
            scene.source = Source::Line { position };
            let radiation = solve(&scene).unwrap().report_at(&[220.0]).radiation;
            let radiation = radiation.unwrap();
            assert_agree(
                radiation.pattern[0],
                field.norm_sqr(),
                2.0 * radiation.radiated_power,
            );
        }
    }
}
