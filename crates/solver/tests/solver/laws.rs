//! What must hold for every scene.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use kurbo::{Point, Vec2};
use nacre_scene::Layout;
use nacre_solver::{FieldPart, Solver};
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::random::{TOLERANCE, for_random_scenes};
use crate::{circle, distance, parse, pattern, rectangle, solved};

/// So far away that the field is its own asymptote, well within the tolerance.
const FAR: f64 = 1e7;

fn assert_same_pattern(a: &Value, b: &Value) {
    let error = distance(&pattern(a), &pattern(b));
    assert!(error <= 2.0 * TOLERANCE, "{error:e}: {a} against {b}");
}

fn toward(scene: &Value, direction_deg: f64) -> Value {
    let mut scene = scene.clone();
    scene["source"] = json!({"type": "plane_wave", "direction_deg": direction_deg});
    scene
}

fn direction(scene: &Value) -> f64 {
    scene["source"]["direction_deg"].as_f64().unwrap()
}

#[test]
fn source_and_observer_can_change_places() {
    for_random_scenes(1, |recipe| {
        let (scene, view) = (recipe.scene(), 360.0 * recipe.spare(0));
        let (there, back) = (solved(&scene), solved(&toward(&scene, view + 180.0)));
        let echoes = [
            there.report_at(&[view]),
            back.report_at(&[direction(&scene) + 180.0]),
        ]
        .map(|report| report.rcs_m.unwrap()[0]);
        let peak = there
            .report()
            .rcs_m
            .unwrap()
            .into_iter()
            .fold(0.0, f64::max);
        assert!(
            (echoes[0] - echoes[1]).abs() <= TOLERANCE * peak,
            "{echoes:?}: {scene}"
        );
    });
}

#[test]
fn scattering_and_absorption_add_up_to_the_optical_theorem() {
    for_random_scenes(2, |recipe| {
        let scene = recipe.scene();
        let (solution, ahead) = (
            solved(&scene),
            Complex64::from_polar(FAR, direction(&scene).to_radians()),
        );
        let asymptote = Complex64::cis(FRAC_PI_4 - TAU * ahead.norm().fract()) / (PI * FAR.sqrt());
        let forward = solution.field(&[[ahead.re, ahead.im]], FieldPart::Scattered)[0] / asymptote
            * (4.0 / TAU);
        let report = solution.report();
        let lost = report.scattering_width_m.unwrap()
            + report.body_absorption_m.unwrap().iter().sum::<f64>();
        assert!(
            (lost + forward.re).abs() <= TOLERANCE * lost,
            "{lost} against {forward}: {scene}"
        );
    });
}

#[test]
fn moving_turning_and_scaling_change_nothing() {
    for_random_scenes(3, |recipe| {
        let (turn, scale) = (
            360.0 * recipe.spare(0),
            10_f64.powf(8.0 * recipe.spare(1) - 6.0),
        );
        let center = Complex64::new(recipe.spare(2), -recipe.spare(3)) * 30.0 * scale;
        let mut moved = recipe.placed(
            center,
            Complex64::from_polar(scale, turn.to_radians()),
            true,
        );
        // A conductivity has a unit, and so scales with the frequency.
        for body in moved["bodies"].as_array_mut().unwrap() {
            if let Some(sigma) = body["material"].get_mut("sigma") {
                *sigma = (sigma.as_f64().unwrap() / scale).into();
            }
        }
        let angles: Vec<f64> = (0..360).map(|angle| f64::from(angle) + turn).collect();
        let echoes: Vec<f64> = solved(&moved)
            .report_at(&angles)
            .rcs_m
            .unwrap()
            .iter()
            .map(|echo| echo / scale)
            .collect();
        let error = distance(&echoes, &pattern(&recipe.scene()));
        assert!(error <= 2.0 * TOLERANCE, "{error:e}: {moved}");
    });
}

#[test]
fn tm_is_te_with_permittivity_and_permeability_exchanged() {
    for_random_scenes(4, |recipe| {
        let scene = recipe.placed(Complex64::ZERO, Complex64::ONE, false);
        let renames = [
            ("\"eps", "\"~"),
            ("\"mu", "\"eps"),
            ("\"~", "\"mu"),
            ("TM", "~"),
            ("TE", "TM"),
            ("~", "TE"),
        ];
        let dual = renames
            .iter()
            .fold(scene.to_string(), |text, (from, to)| text.replace(from, to));
        assert_same_pattern(&scene, &serde_json::from_str(&dual).unwrap());
    });
}

#[test]
fn a_fictitious_boundary_changes_nothing() {
    for_random_scenes(5, |recipe| {
        let (scene, size) = (recipe.scene(), 0.8 + 0.4 * recipe.spare(0));
        let shape = if recipe.spare(1) < 0.5 {
            circle(size, [0.03, 0.0])
        } else {
            rectangle(2.0 * size, 1.6, [0.0, 0.03])
        };
        let mut wrapped = scene.clone();
        wrapped["bodies"]
            .as_array_mut()
            .unwrap()
            .push(json!({"shape": shape, "material": {}}));
        assert_same_pattern(&scene, &wrapped);
    });
}

#[test]
fn the_field_is_continuous_across_every_outline() {
    /// Corners are singular, and are left out by this part of the body's size.
    const CORNER: f64 = 0.02;
    const STEP: f64 = 2e-8;
    for_random_scenes(6, |recipe| {
        let scene = recipe.scene();
        let (solution, layout) = (solved(&scene), Layout::of(&parse(&scene)).unwrap());
        let bodies = scene["bodies"].as_array().unwrap();
        let corners: Vec<Point> = (0..bodies.len())
            .flat_map(|body| layout.outline(body).corners())
            .collect();
        // H is not continuous into a perfect conductor, and copper's skin is thinner than the step.
        let is_open = |point: Point| {
            scene["polarization"] == "TM"
                || layout
                    .body_at(point)
                    .is_none_or(|body| bodies[body]["material"].get("eps").is_some())
        };
        let mut crossings = 0;
        for (outline, trial) in (0..bodies.len())
            .flat_map(|body| (0..8).map(move |trial| (body, trial)))
            .map(|(body, trial)| (layout.outline(body), trial))
        {
            let size = outline.bounds().size().max_side();
            let probe = outline.bounds().center()
                + Vec2::from_angle(recipe.spare(0) + f64::from(trial)) * (0.3 * size);
            let foot = outline.nearest(probe);
            let sides = [-STEP, STEP].map(|step| foot + (probe - foot).normalize() * step);
            if corners
                .iter()
                .all(|corner| corner.distance(foot) > CORNER * size)
                && sides.into_iter().all(is_open)
            {
                let fields =
                    solution.field(&sides.map(|point| [point.x, point.y]), FieldPart::Total);
                assert!(
                    (fields[0] - fields[1]).norm() <= 20.0 * TOLERANCE,
                    "{fields:?} at {foot:?}: {scene}"
                );
                crossings += 1;
            }
        }
        assert!(
            crossings > 0
                || !bodies
                    .iter()
                    .any(|body| body["material"].get("eps").is_some())
        );
    });
}

#[test]
fn a_line_source_radiates_what_a_plane_wave_would_bring_to_it() {
    for_random_scenes(7, |recipe| {
        let scene = recipe.placed(Complex64::ZERO, Complex64::ONE, false);
        let position = [0.3 * recipe.spare(0) - 0.15, 0.3 * recipe.spare(1) - 0.15];
        let received = solved(&crate::with_tolerance(&scene, TOLERANCE / 100.0))
            .field(&[position], FieldPart::Total)[0]
            .norm_sqr();
        let mut lit = scene.clone();
        lit["source"] = json!({"type": "line", "position": position});
        let source = solved(&lit);
        let sent = source
            .report_at(&[direction(&scene) + 180.0])
            .radiation
            .unwrap()
            .pattern[0];
        let radiation = source.report().radiation.unwrap();
        assert!(
            (sent - received).abs()
                <= TOLERANCE * radiation.pattern.iter().fold(0.0, |a, &b| f64::max(a, b)),
            "{sent} against {received}: {lit}"
        );
        // The source gives off what it radiates, and more if anything absorbs.
        if let Some(total) = radiation.total_power {
            let absorbed = total / radiation.radiated_power - 1.0;
            assert!(
                absorbed >= -2.0 * TOLERANCE
                    && (absorbed <= 2.0 * TOLERANCE || lit.to_string().contains("loss")),
                "{absorbed:e}: {lit}"
            );
        }
    });
}

#[test]
fn what_is_kept_between_solves_changes_no_answer() {
    let solver = std::cell::RefCell::new(Solver::new());
    for_random_scenes(8, |recipe| {
        let scene = recipe.scene();
        let mut recoloured = scene.clone();
        let bodies = recoloured["bodies"].as_array_mut().unwrap();
        let chosen = (recipe.spare(0) * bodies.len() as f64) as usize;
        bodies[chosen]["material"] = json!({"eps": 1.0 + 3.0 * recipe.spare(1), "eps_loss": 0.01});
        let mut flipped = scene.clone();
        flipped["polarization"] = if scene["polarization"] == "TM" {
            "TE"
        } else {
            "TM"
        }
        .into();
        let moved = recipe.placed(
            Complex64::new(0.1, 0.2),
            Complex64::cis(recipe.spare(2)),
            true,
        );
        for edit in [
            &scene,
            &recoloured,
            &toward(&scene, 77.0),
            &flipped,
            &moved,
            &scene,
        ] {
            let warm = solver
                .borrow_mut()
                .solve(&parse(edit))
                .unwrap()
                .report()
                .rcs_m
                .unwrap();
            // A moved copy may round one count of quadrature nodes the other way.
            let allowed = if edit == &moved {
                TOLERANCE / 100.0
            } else {
                1e-12
            };
            let error = distance(&warm, &pattern(edit));
            assert!(error <= allowed, "{error:e}: {edit}");
        }
    });
}

/// An outline that starts at another corner is the same body, but shares no block with its twins.
#[test]
fn congruent_bodies_scatter_as_unrelated_ones_do() {
    let corners =
        [(0.0, 0.0), (0.5, 0.0), (0.4, 0.3), (0.1, 0.2)].map(|(x, y)| Complex64::new(x, y));
    // Three around a point, and three in a row of which the last is a little out of step.
    let around = [0.0, 1.0, 2.0].map(|i| Complex64::cis(i * TAU / 3.0));
    let row = [0.0, 0.7, 1.4001].map(|x| (Complex64::new(x, 1.5), Complex64::ONE));
    let poses = around.map(|turn| (0.1 * turn, turn)).into_iter().chain(row);
    for polarization in ["TM", "TE"] {
        let [alike, unlike] = [0, 1].map(|stagger| {
            let body = |(index, (shift, turn)): (usize, (Complex64, Complex64))| {
                let mut points = corners
                    .map(|corner| shift + turn * corner)
                    .map(|p| [p.re, p.im]);
                points.rotate_left(stagger * (index % 3));
                (
                    json!({"type": "polygon", "points": points}),
                    json!({"eps": 4 + index / 5}),
                )
            };
            let bodies: Vec<_> = poses.clone().enumerate().map(body).collect();
            pattern(&crate::scene(polarization, 1e-5, &bodies))
        });
        assert!(distance(&alike, &unlike) < 1e-7, "{polarization}");
    }
}
