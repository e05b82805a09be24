//! Waves with an elevation, and beams, against the laws that tie them to simpler scenes.

use nacre_solver::{FieldPart, Scenario, Solver};
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::random::{TOLERANCE, for_random_scenes};
use crate::{circle, distance, parse, pattern, rectangle, report, scene, solved, with};

fn tilted(scene: &Value, elevation_deg: f64) -> Value {
    with(scene, "elevation_deg", elevation_deg.into())
}

fn co_polar(scene: &Value, from_deg: f64, to_deg: f64) -> (f64, f64) {
    let lit = with(
        scene,
        "source",
        json!({"type": "plane_wave", "direction_deg": from_deg}),
    );
    let solution = solved(&lit);
    let (there, all) = (solution.report_at(&[to_deg]), solution.report());
    let peak = all.rcs_m.unwrap().into_iter().fold(0.0, f64::max);
    (
        there.rcs_m.unwrap()[0] - there.rcs_cross_m.unwrap()[0],
        peak,
    )
}

#[test]
fn conductors_see_only_the_wavenumber_across_the_axis() {
    let bodies = [
        (rectangle(1.1, 0.4, [0.0, 0.0]), json!("pec")),
        (circle(0.2, [0.3, 0.6]), json!("pec")),
    ];
    for (polarization, elevation) in [("TM", 50.0_f64), ("TE", -30.0), ("TE", 88.0)] {
        let level = scene(polarization, 1e-6, &bodies);
        let found = report(&tilted(&level, elevation));
        let longer = with(
            &level,
            "wavelength",
            elevation.to_radians().cos().recip().into(),
        );
        assert!(distance(found.rcs_m.as_ref().unwrap(), &pattern(&longer)) < 2e-6);
        let cross: f64 = found.rcs_cross_m.unwrap().iter().sum();
        assert!(cross < 1e-12 * found.rcs_m.unwrap().iter().sum::<f64>());
    }
}

#[test]
fn oblique_scattering_is_reciprocal() {
    for_random_scenes(19, |recipe| {
        let elevation = 176.0 * recipe.spare(0) - 88.0;
        let (from, to) = (360.0 * recipe.spare(1), 360.0 * recipe.spare(2));
        let (there, peak) = co_polar(&tilted(&recipe.scene(), elevation), from, to);
        let (back, other_peak) = co_polar(
            &tilted(&recipe.scene(), -elevation),
            to + 180.0,
            from + 180.0,
        );
        assert!(
            (there - back).abs() < TOLERANCE * (peak + other_peak),
            "{there} {back} {elevation} {}",
            recipe.scene()
        );
    });
}

#[test]
fn a_slight_elevation_changes_nothing() {
    for_random_scenes(20, |recipe| {
        let level = recipe.placed(Complex64::ZERO, Complex64::ONE, false);
        assert!(distance(&pattern(&tilted(&level, 1e-5)), &pattern(&level)) < 2.0 * TOLERANCE);
    });
}

#[test]
fn a_cornered_layer_passes_smoothly_through_its_critical_elevation() {
    let bodies = [(rectangle(0.7, 0.4, [0.0, 0.0]), json!({"eps": 1}))];
    let critical = (1.0_f64 / 1.5).asin().to_degrees();
    for polarization in ["TM", "TE"] {
        let hole = with(
            &scene(polarization, 1e-4, &bodies),
            "background",
            json!({"eps": 2.25}),
        );
        let [below, at, above] =
            [-0.05, 0.0, 0.05].map(|it| pattern(&tilted(&hole, critical + it)));
        let mean: Vec<f64> = below
            .iter()
            .zip(above)
            .map(|(a, b)| (a + b) / 2.0)
            .collect();
        assert!(distance(&at, &mean) < 2e-4, "{}", distance(&at, &mean));
    }
}

#[test]
fn an_oblique_monostatic_pattern_is_each_waves_own_echo() {
    let bodies = [(
        rectangle(0.6, 0.3, [0.1, 0.25]),
        json!({"eps": 4, "eps_loss": 1}),
    )];
    let free = tilted(&scene("TE", 1e-5, &bodies), 40.0);
    for scene in [
        with(&free, "ground", json!({"material": {"eps": 2.25}})),
        free,
    ] {
        let lit = |aspect: f64| {
            with(
                &scene,
                "source",
                json!({"type": "plane_wave", "direction_deg": aspect + 180.0}),
            )
        };
        let aspects = [35.0, 80.0, 150.0];
        let echoes = aspects.map(|it| solved(&lit(it)).report_at(&[it]).rcs_m.unwrap()[0]);
        let found = Solver::new()
            .monostatic(&parse(&lit(90.0)), &aspects)
            .unwrap();
        assert!(found.converged && distance(&found.rcs_m, &echoes) < 1e-4);
    }
}

fn beam(scene: &Value, waist: f64, focus: [f64; 2]) -> Value {
    let direction = &scene["source"]["direction_deg"];
    with(
        scene,
        "source",
        json!({"type": "gaussian_beam", "direction_deg": direction, "waist": waist, "focus": focus}),
    )
}

#[test]
fn a_wide_beam_is_a_plane_wave() {
    for_random_scenes(21, |recipe| {
        let scene = recipe.scene();
        assert!(
            distance(&pattern(&beam(&scene, 1e3, [0.0; 2])), &pattern(&scene)) < 2.0 * TOLERANCE
        );
    });
}

#[test]
fn a_beam_has_its_waist_and_its_rayleigh_range() {
    let empty = with(
        &scene("TM", 1e-6, &[]),
        "source",
        json!({"direction_deg": 0}),
    );
    let range = std::f64::consts::PI * 400.0;
    let points = [[3.0, 1.0], [3.0, 21.0], [3.0 + range, 1.0]];
    let field = solved(&beam(&empty, 20.0, points[0])).field(&points, FieldPart::Total);
    for (found, expected) in field
        .iter()
        .zip([1.0, (-1.0_f64).exp(), 0.5_f64.powf(0.25)])
    {
        assert!((found.norm() - expected).abs() < 2e-4, "{found}");
    }
}

#[test]
fn what_does_not_combine_is_refused_by_name() {
    let rod = scene("TM", 1e-3, &[(circle(0.3, [0.0, 1.0]), json!({"eps": 2}))]);
    let line = with(&rod, "source", json!({"type": "line", "position": [2, 2]}));
    let pulse = json!({"method": "pulse", "segment_length": 0.1});
    let opaque = json!({"impedance_ohm": [100, 0]});
    for (scene, words) in [
        (tilted(&rod, 90.0), ["elevation_deg", "90"]),
        (tilted(&rod, -120.0), ["elevation_deg", "90"]),
        (beam(&rod, 0.0, [0.0; 2]), ["waist", "positive"]),
        (tilted(&line, 10.0), ["elevation_deg", "line source"]),
        (
            tilted(&beam(&rod, 1.0, [0.0; 2]), 10.0),
            ["elevation_deg", "beam"],
        ),
        (
            with(&tilted(&rod, 10.0), "period", 1.into()),
            ["elevation_deg", "period"],
        ),
        (
            with(&beam(&rod, 1.0, [0.0; 2]), "period", 1.into()),
            ["beam", "period"],
        ),
        (
            with(&tilted(&rod, 10.0), "solver", pulse),
            ["elevation_deg", "method"],
        ),
        (
            with(&rod, "background", opaque),
            ["impedance_ohm", "background"],
        ),
    ] {
        let solved =
            Scenario::from_json(&scene.to_string()).and_then(|it| nacre_solver::solve(&it));
        let message = solved.unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{message}");
    }
}

/// A good conductor absorbs as its surface impedance does, which is a sum of squares and not a flux.
#[test]
fn a_metals_faint_absorption_takes_a_mesh_like_that_at_elevation_zero() {
    for polarization in ["TM", "TE"] {
        let bar = |material: Value| {
            scene(
                polarization,
                1e-4,
                &[(rectangle(1.1, 0.4, [0.0; 2]), material)],
            )
        };
        let surface_ohm = (std::f64::consts::PI * 299_792_458.0 * 1.256_637_06e-6 / 5.6e7).sqrt();
        let copper = bar(json!({"sigma": 5.6e7}));
        let found = report(&tilted(&copper, 40.0));
        let surface = bar(json!({"impedance_ohm": [surface_ohm, surface_ohm]}));
        let exact = report(&tilted(&surface, 40.0));
        let ratio = found.absorption_width_m.unwrap() / exact.absorption_width_m.unwrap();
        assert!((ratio - 1.0).abs() < 2e-2, "{polarization}: {ratio}");
        let level = report(&with(&copper, "polarization", "TM".into()));
        assert!(
            found.unknowns < 2 * 2 * level.unknowns,
            "{}",
            found.unknowns
        );
    }
}

/// Undamped, a ripple on the tails kept this from converging below 1e-4.
#[test]
fn a_steep_wave_on_a_rod_in_silver_converges_and_is_reciprocal() {
    let rod = scene(
        "TM",
        1e-5,
        &[(circle(0.162, [0.0; 2]), json!({"eps": 2.7}))],
    );
    let silver = json!({"y": -0.145, "material": {"eps": -20, "eps_loss": 1}});
    let sunk = tilted(&with(&rod, "ground", silver), 66.0);
    let [(there, peak), (back, _)] =
        [(223.0, 70.0), (250.0, 43.0)].map(|(from, to)| co_polar(&sunk, from, to));
    assert!((there - back).abs() < 2e-5 * peak, "{there} {back}");
}
