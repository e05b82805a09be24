//! The fitted points of sweeps and maps, against series, closed forms and solves of their own.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow::Continue;

use nacre_scene::SPEED_OF_LIGHT;
use nacre_scene::results::{Sweep, SweepPoint};
use nacre_solver::study::{self, ParameterMapSettings, Quantity, Scan, SweepSettings};
use nacre_solver::{FieldPart, Solver, solve};
use serde_json::{Value, json};

use crate::modes::disc_poles;
use crate::{circle, parse, rectangle, scene, with, with_tolerance};

const TOLERANCE: f64 = 1e-4;

fn swept(scene: &Value, settings: &SweepSettings) -> Sweep {
    let sweep = study::sweep(&mut Solver::new(), &parse(scene), settings, &mut |_, _| {
        Continue(())
    })
    .unwrap();
    assert!(
        sweep.resolved && sweep.points.iter().all(|it| it.converged),
        "{:?}",
        sweep.warnings
    );
    sweep
}

fn settings(path: &str, from: f64, to: f64) -> SweepSettings {
    SweepSettings::new(path.parse().unwrap(), from, to)
}

/// The TM scattering width of a rod of radius 1 and index `n`, at `x` = ka.
fn series(n: f64, x: f64) -> f64 {
    let term = |order: i32| {
        let slope =
            |bessel: fn(i32, f64) -> f64, x| (bessel(order - 1, x) - bessel(order + 1, x)) / 2.0;
        let mismatch = |bessel: fn(i32, f64) -> f64| {
            n * slope(libm::jn, n * x) * bessel(order, x)
                - libm::jn(order, n * x) * slope(bessel, x)
        };
        1.0 / (1.0 + (mismatch(libm::yn) / mismatch(libm::jn)).powi(2))
    };
    4.0 / x * (-25..=25).map(term).sum::<f64>()
}

#[test]
fn a_resonance_with_a_q_of_a_million_is_drawn_wherever_it_lies() {
    let rod = scene(
        "TM",
        TOLERANCE,
        &[(circle(1.0, [0.0; 2]), json!({"eps": 9}))],
    );
    let [pole] = disc_poles(|_| 9.0.into(), true, 11..12, [0.7, 0.8], 1e6)[..] else {
        panic!()
    };
    for share in [0.51, 0.63, 0.78, 0.9, 0.99] {
        let from = share * pole.re * SPEED_OF_LIGHT;
        let sweep = swept(&rod, &settings("frequency_hz", from, 2.0 * from));
        let exact = |hertz: f64| series(3.0, TAU * hertz / SPEED_OF_LIGHT);
        let is_on_it = |it: &&SweepPoint| (it.value / SPEED_OF_LIGHT - pole.re).abs() < pole.im;
        assert!(sweep.points.iter().filter(is_on_it).count() > 5, "{share}");
        for point in sweep
            .points
            .iter()
            .filter(|it| it.value < 1.05 * pole.re * SPEED_OF_LIGHT)
        {
            let error = point.scattering_width_m / exact(point.value) - 1.0;
            assert!(error.abs() < TOLERANCE, "{share}: {point:?}");
        }
    }
}

#[test]
fn the_lines_between_the_points_follow_the_series() {
    let rod = scene(
        "TM",
        TOLERANCE,
        &[(circle(1.0, [0.0; 2]), json!({"eps": 4}))],
    );
    let sweep = swept(&rod, &settings("wavelength", 2.0, 4.0));
    assert!(sweep.solves < 30, "{}", sweep.solves);
    for pair in sweep.points.windows(2) {
        let drawn = pair[0]
            .scattering_width_m
            .midpoint(pair[1].scattering_width_m);
        let exact = series(2.0, TAU / pair[0].value.midpoint(pair[1].value));
        assert!((drawn / exact - 1.0).abs() < TOLERANCE, "{pair:?}");
    }
}

#[test]
fn every_source_and_surrounding_is_fitted_to_the_tolerance() {
    let bodies = [(
        circle(0.25, [0.05, 0.3]),
        json!({"eps": 6, "eps_loss": 0.2}),
    )];
    let plain = with(
        &scene("TE", TOLERANCE, &bodies),
        "source",
        json!({"type": "plane_wave", "direction_deg": 280}),
    );
    let beam = json!({"type": "gaussian_beam", "direction_deg": 10, "waist": 1, "focus": [0, 0.5]});
    let (wavelengths, place) = (settings("wavelength", 0.9, 1.6), [0.1, 0.7]);
    for (scene, mut settings) in [
        (with(&plain, "source", beam), wavelengths.clone()),
        (
            with(
                &plain,
                "source",
                json!({"type": "line", "position": [0.4, 0.3]}),
            ),
            wavelengths.clone(),
        ),
        (
            with(&plain, "ground", json!({"y": 0, "material": {"eps": 2.25}})),
            wavelengths.clone(),
        ),
        // It crosses a Wood anomaly.
        (with(&plain, "period", json!(1)), wavelengths),
        (plain.clone(), settings("elevation_deg", 0.0, 60.0)),
        (
            scene(
                "TE",
                TOLERANCE,
                &[(rectangle(0.5, 0.3, [0.0; 2]), json!("pec"))],
            ),
            settings("bodies[0].shape.width", 0.3, 0.9),
        ),
    ] {
        settings.point = Some(place);
        let sweep = swept(&scene, &settings);
        let fitted = Vec::from_iter(sweep.points.iter().filter(|it| it.fitted));
        for point in fitted.iter().step_by(fitted.len() / 5) {
            let mut alone = parse(&with_tolerance(&scene, TOLERANCE / 30.0));
            settings.parameter.set(&mut alone, point.value).unwrap();
            let exact =
                study::sweep_point(&mut Solver::new(), &alone, &settings.parameter, point.value)
                    .unwrap();
            for &quantity in Quantity::all_of(&alone)
                .iter()
                .filter(|&&it| it != Quantity::Intensity)
            {
                let [found, wanted] = [point, &exact].map(|it| quantity.of(it, None).unwrap());
                let scale = if quantity.is_fraction() {
                    1.0
                } else {
                    wanted.max(exact.extinction_width_m)
                };
                assert!(
                    (found - wanted).abs() < TOLERANCE * scale,
                    "{point:?} is not {exact:?}"
                );
            }
            let intensity = solve(&alone)
                .unwrap()
                .field_values(&[place], FieldPart::Total)
                .values[0]
                .intensity;
            assert!(
                (point.intensity.unwrap() / intensity - 1.0).abs() < TOLERANCE.sqrt(),
                "{point:?}"
            );
        }
    }
}

#[test]
fn a_map_over_two_numbers_equals_the_series_with_fewer_solves_than_cells() {
    let rod = parse(&scene(
        "TM",
        TOLERANCE,
        &[(circle(1.0, [0.0; 2]), json!({"n": 2}))],
    ));
    let scan = |path: &str, from, to, count| Scan {
        parameter: path.parse().unwrap(),
        from,
        to,
        count,
    };
    let settings = ParameterMapSettings::new(
        scan("bodies[0].material.n", 2.5, 1.5, 3),
        scan("wavelength", 4.0, 2.0, 101),
        Quantity::Scattering,
    );
    let map = study::parameter_map(
        &mut Solver::new(),
        &rod,
        &settings,
        &mut |_, _| Continue(()),
    )
    .unwrap();
    assert_eq!(
        Vec::from_iter(map.columns.iter().map(|it| it.x)),
        [1.5, 2.0, 2.5]
    );
    for column in &map.columns {
        assert!(column.converged && column.solves < 40);
        for (wavelength, value) in map.ys.iter().zip(&column.values) {
            assert!(
                (value.unwrap() / series(column.x, 2.0 * PI / wavelength) - 1.0).abs() < TOLERANCE
            );
        }
    }
}
