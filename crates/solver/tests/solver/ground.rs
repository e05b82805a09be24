//! Scenes with a ground, against image theory, Fresnel's formulas and physical laws.

use std::f64::consts::TAU;

use nacre_scene::ErrorCode;
use nacre_solver::{FieldPart, Scenario, Solver, solve};
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::random::{Recipe, TOLERANCE, for_random_scenes};
use crate::{circle, distance, parse, pattern, rectangle, report, scene, solved, with};

fn wave(direction_deg: f64) -> Value {
    json!({"type": "plane_wave", "direction_deg": direction_deg})
}

fn line(position: [f64; 2]) -> Value {
    json!({"type": "line", "position": position})
}

/// A ground whose surface may cut the bodies, or lie above or below them.
pub fn random_ground(recipe: &Recipe) -> Value {
    let material = |index: usize| match recipe.spare(index) {
        ..0.15 => json!("pec"),
        ..0.3 => json!({"eps": -12, "eps_loss": 1.2}),
        ..0.5 => json!({"eps": 4, "eps_loss": recipe.spare(index + 1)}),
        _ => json!({"eps": 1.2 + 3.0 * recipe.spare(index + 1)}),
    };
    let film = json!({"thickness": 0.05 + 0.3 * recipe.spare(14), "material": material(15)});
    let films = Vec::from_iter((recipe.spare(13) < 0.4).then_some(film));
    json!({"y": 1.2 * recipe.spare(10) - 0.8, "material": material(11), "films": films})
}

fn assert_close(values: &[Complex64], exact: &[Complex64], allowed: f64) {
    for (index, (value, exact)) in values.iter().zip(exact).enumerate() {
        assert!(
            (value - exact).norm() <= allowed,
            "point {index}: {value} against {exact}"
        );
    }
}

#[test]
fn a_ground_like_the_background_changes_nothing() {
    for_random_scenes(21, |recipe| {
        let free = recipe.scene();
        let ground = json!({"y": recipe.spare(0) - 0.5, "material": {}});
        let [free, cut] = [&free, &with(&free, "ground", ground)].map(report);
        let error = distance(&cut.rcs_m.unwrap(), &free.rcs_m.unwrap());
        assert!(error <= 2.0 * TOLERANCE, "{error:e}: {}", recipe.scene());
        let miss = cut.absorption_width_m.unwrap() - free.absorption_width_m.unwrap();
        assert!(miss.abs() <= 2.0 * TOLERANCE * free.extinction_width_m.unwrap());
    });
}

#[test]
fn source_and_observer_can_change_places_over_a_ground() {
    for_random_scenes(22, |recipe| {
        let scene = with(&recipe.scene(), "ground", random_ground(recipe));
        let below = &scene["ground"]["material"];
        let index = below["eps"]
            .as_f64()
            .filter(|_| below["eps_loss"].is_null())
            .map(f64::sqrt);
        let from = 10.0 + 160.0 * recipe.spare(0);
        let to = 10.0 + 160.0 * recipe.spare(1) + index.map_or(0.0, |_| 180.0);
        let [there, back] =
            [from, to].map(|place| solved(&with(&scene, "source", wave(place + 180.0))));
        // A denser medium holds more directions for each unit of width.
        let index = index.unwrap_or(1.0);
        let echoes = [
            there.report_at(&[to]).rcs_m.unwrap()[0],
            index * back.report_at(&[from]).rcs_m.unwrap()[0],
        ];
        let peaks = [(there, 1.0), (back, index)].map(|(it, weight)| {
            weight * it.report().rcs_m.unwrap().into_iter().fold(0.0, f64::max)
        });
        assert!(
            (echoes[0] - echoes[1]).abs() <= TOLERANCE * (peaks[0] + peaks[1]),
            "{echoes:?}: {scene}"
        );
    });
}

#[test]
fn without_loss_a_line_source_radiates_all_that_it_gives_off() {
    for_random_scenes(23, |recipe| {
        let mut scene = recipe.placed(Complex64::ZERO, Complex64::ONE, false);
        for body in scene["bodies"].as_array_mut().unwrap() {
            body["material"] = json!({"eps": body["material"]["eps"]});
        }
        scene["ground"] =
            json!({"y": recipe.spare(0) - 0.5, "material": {"eps": 1.2 + 4.0 * recipe.spare(1)}});
        scene["source"] = line([2.0 * recipe.spare(2) - 1.0, 2.0 * recipe.spare(3) - 1.0]);
        let power = report(&scene).radiation.unwrap();
        let ratio = power.radiated_power / power.total_power.unwrap();
        assert!((ratio - 1.0).abs() <= 2.0 * TOLERANCE, "{ratio}: {scene}");
    });
}

/// Over a perfect conductor, the field is that of the bodies and the wave with their mirror images.
#[test]
fn a_conducting_ground_acts_as_a_mirror() {
    let points = [
        [0.3, 0.05],
        [-0.9, 0.7],
        [0.1, 0.45],
        [4.0, 0.2],
        [-0.2, 30.0],
        [-11.0, 1.0],
    ];
    for (polarization, sign) in [("TM", -1.0), ("TE", 1.0)] {
        let bodies = |y: f64| {
            (
                rectangle(0.4, 0.3, [0.0, y]),
                json!({"eps": 3, "eps_loss": 0.2}),
            )
        };
        let over = with(
            &scene(polarization, 1e-6, &[bodies(0.4)]),
            "ground",
            json!({"material": "pec"}),
        );
        let mirrored = scene(polarization, 1e-8, &[bodies(0.4), bodies(-0.4)]);
        for sources in [
            [wave(300.0), wave(60.0)],
            [line([0.5, 0.2]), line([0.5, -0.2])],
        ] {
            let solution = solved(&with(&over, "source", sources[0].clone()));
            let images = sources.map(|source| solved(&with(&mirrored, "source", source)));
            for part in [FieldPart::Total, FieldPart::Scattered] {
                let [direct, image] = images.each_ref().map(|it| it.field(&points, part));
                let exact: Vec<Complex64> = direct
                    .iter()
                    .zip(image)
                    .map(|(a, b)| a + sign * b)
                    .collect();
                assert_close(&solution.field(&points, part), &exact, 1e-5);
                let verified = solution.field_values(&points, part);
                assert!(verified.converged, "{:?}", verified.warnings);
                let axial = verified
                    .values
                    .iter()
                    .map(|it| Complex64::new(it.axial[0], it.axial[1]));
                assert_close(&Vec::from_iter(axial), &exact, 1e-4);
            }
        }
    }
}

#[test]
fn a_bare_ground_obeys_fresnel() {
    let (index, sine) = (1.5_f64, 0.6_f64);
    let (above, below) = (
        (1.0 - sine * sine).sqrt(),
        (index * index - sine * sine).sqrt(),
    );
    for (polarization, weight) in [("TM", 1.0), ("TE", index.powi(-2))] {
        let mut bare = with(
            &scene(polarization, 1e-6, &[]),
            "ground",
            json!({"material": {"n": index}}),
        );
        bare["source"] = wave(270.0 + sine.asin().to_degrees());
        let reflection = (above - weight * below) / (above + weight * below);
        let solution = solved(&bare);
        let stack = solution.report().bare_ground.unwrap();
        assert!((stack.reflectance - reflection * reflection).abs() < 1e-14);
        assert!((stack.reflectance + stack.transmittance - 1.0).abs() < 1e-14);
        let exact = (1.0 + reflection) * Complex64::cis(-TAU * (sine * 2.0 + below * 0.3));
        assert_close(
            &solution.field(&[[2.0, -0.3]], FieldPart::Total),
            &[exact],
            1e-12,
        );
        assert_eq!(solution.report().scattering_width_m, Some(0.0));

        bare["source"] = wave(30.0);
        assert!((report(&bare).bare_ground.unwrap().reflectance - 1.0).abs() < 1e-14);
    }
}

#[test]
fn backscatter_is_that_of_each_wave_alone() {
    let mut bar = scene(
        "TE",
        1e-6,
        &[(rectangle(0.5, 0.3, [0.0, 0.1]), json!({"eps": 5}))],
    );
    bar["ground"] = json!({"material": {"eps": 2.25}});
    let aspects = [20.0, 90.0, 130.0, 215.0, 280.0];
    let together = Solver::new().monostatic(&parse(&bar), &aspects).unwrap();
    let alone = aspects.map(|aspect| {
        solved(&with(&bar, "source", wave(aspect + 180.0)))
            .report_at(&[aspect])
            .rcs_m
            .unwrap()[0]
    });
    assert!(
        together.converged && distance(&together.rcs_m, &alone) < 2e-6,
        "{together:?} against {alone:?}"
    );
}

/// The caches name a boundary by its shape alone, but over a ground its place and its turn matter.
#[test]
fn a_cached_solve_equals_a_cold_one() {
    for period in [Value::Null, json!(1.3)] {
        let mut solver = Solver::new();
        for (y, turn, surface) in [
            (0.3, 0.0, 0.0),
            (0.5, 0.0, 0.0),
            (0.5, 90.0, 0.0),
            (-0.4, 90.0, 0.0),
            (0.05, 30.0, 0.0),
            (0.05, 30.0, 0.1),
            (0.3, 0.0, 0.0),
        ] {
            let bar = with(&rectangle(0.4, 0.2, [0.0, y]), "rotation_deg", json!(turn));
            let mut scene = scene(
                "TE",
                1e-4,
                &[
                    (circle(0.05, [0.0, y]), json!("pec")),
                    (bar, json!({"eps": 3})),
                ],
            );
            scene["ground"] = json!({"y": surface, "material": {"eps": 2}});
            scene = with(&scene, "period", period.clone());
            scene["source"] = wave(290.0);
            let [cached, cold] = [
                solver.solve(&parse(&scene)).unwrap().report(),
                report(&scene),
            ]
            .map(|it| match it.diffraction {
                Some(result) => vec![result.reflectance, result.transmitted_in(Some(0))],
                None => it.rcs_m.unwrap(),
            });
            assert!(distance(&cached, &cold) < 1e-9, "{scene}");
        }
    }
}

#[test]
fn a_film_like_the_ground_changes_nothing() {
    let mut rod = scene("TM", 1e-6, &[(circle(0.2, [0.0, -0.1]), json!({"eps": 6}))]);
    (rod["ground"], rod["source"]) = (json!({"material": {"eps": 2}}), wave(250.0));
    let plain = pattern(&rod);
    rod["ground"]["films"] = json!([{"thickness": 0.15, "material": {"eps": 2}}, {"thickness": 0.4, "material": {"eps": 2}}]);
    assert!(distance(&pattern(&rod), &plain) < 2e-6);
}

#[test]
fn a_field_too_far_along_the_ground_is_refused() {
    let mut rod = scene("TM", 1e-3, &[(circle(0.2, [0.0, 0.5]), json!("pec"))]);
    (rod["ground"], rod["source"]) = (json!({"material": "pec"}), wave(270.0));
    let values = solved(&rod).field_values(&[[1.0, 1.0], [500.0, 1.0]], FieldPart::Total);
    assert!(values.values[0].intensity.is_finite() && values.values[1].intensity.is_nan());
    assert!(!values.converged && values.warnings[0].contains("too far along the ground"));
}

#[test]
fn what_cannot_be_solved_is_refused_by_name() {
    let rod = with(
        &scene("TE", 1e-3, &[(circle(0.2, [0.0, 0.5]), json!("pec"))]),
        "source",
        wave(270.0),
    );
    let glass = json!({"material": {"eps": 2.25}});
    for (changes, words, code) in [
        (
            json!({"ground": {"material": {"eps": 4, "eps_loss": 1}}, "source": wave(80.0)}),
            "come out of the ground",
            Some(ErrorCode::MisplacedSource),
        ),
        (
            json!({"ground": {"material": "pec"}, "source": line([0.0, -1.0])}),
            "inside the perfect conductor",
            Some(ErrorCode::MisplacedSource),
        ),
        (
            json!({"ground": glass, "source": wave(0.0)}),
            "runs along the ground",
            None,
        ),
        (
            json!({"ground": {"material": "pec", "films": [{"thickness": 0, "material": {}}]}}),
            "film 1: `thickness`",
            None,
        ),
        (
            json!({"ground": glass, "background": {"eps": 2, "eps_loss": 0.1}}),
            "must be lossless",
            Some(ErrorCode::Unsupported),
        ),
        (
            json!({"ground": {"material": {"eps": 2, "eps_loss": -0.1}}}),
            "gain",
            Some(ErrorCode::Unsupported),
        ),
        (
            json!({"ground": glass, "solver": {"method": "pulse", "segment_length": 0.05}}),
            "`ground`",
            None,
        ),
        (json!({"period": 0}), "`period`", None),
        (json!({"period": -1}), "`period`", None),
        (
            json!({"period": 1, "source": line([0.0, 2.0])}),
            "line source",
            None,
        ),
        (
            json!({"period": 1, "source": wave(180.0)}),
            "runs along the row",
            None,
        ),
    ] {
        let scene = (changes.as_object().unwrap().iter())
            .fold(rod.clone(), |scene, (key, value)| {
                with(&scene, key, value.clone())
            });
        let error = Scenario::from_json(&scene.to_string())
            .and_then(|it| solve(&it))
            .unwrap_err();
        assert!(
            error.to_string().contains(words) && code.is_none_or(|code| error.code() == code),
            "{error}: {changes}"
        );
    }
}
