//! The unrolled solver on small scenes, for which it would not be chosen.

use std::path::Path;
use std::sync::Arc;

use nacre_scene::{Scenario, Warning};
use serde_json::{Value, json};

use crate::mesh::Mesher;
use crate::numerics::{GOLDEN_ANGLE, direction};
use crate::problem::Problem;
use crate::refinement::{EchoGoal, Goal, Refiner, ScatteringGoal, Verdict};
use crate::system::{Cache, Monitor};
use crate::{FieldPart, Solution};

const TOLERANCE: f64 = 1e-4;

fn refine<G: Goal>(scene: &Value, unrolls: bool, goal: &G) -> (G::Answer, Verdict, Mesher) {
    let mut scenario = Scenario::from_json(&scene.to_string()).unwrap();
    scenario.solver.tolerance = Some(TOLERANCE);
    let mut mesher = Mesher::new(Arc::new(Problem::new(&scenario).unwrap())).unwrap();
    mesher.unrolls = Some(unrolls);
    let mut unwatched = |_| ();
    let mut refiner = Refiner {
        mesher: &mut mesher,
        cache: &mut Cache::default(),
        monitor: &mut Monitor::new(&mut unwatched),
    };
    let (answer, verdict) = refiner.refine_until_converged(goal).unwrap();
    // A small scene that needs more than compression keeps is given to the recursion, unless forced.
    let blames_compression = |it: &Warning| it.message.contains("is compressed");
    let is_beyond = mesher.has_best_integrals() && verdict.warnings.iter().any(blames_compression);
    assert!(verdict.converged || is_beyond, "{verdict:?}: {scene}");
    if !verdict.converged {
        println!("beyond compression: {}", scene["name"]);
        assert!(crate::solve(&scenario).unwrap().report().converged);
    }
    (answer, verdict, mesher)
}

fn solve(scene: &Value, unrolls: bool) -> Solution {
    let (observables, verdict, mesher) = refine(scene, unrolls, &ScatteringGoal);
    assert_eq!(observables.discretisation.mesh.is_unrolled, unrolls);
    Solution::new(observables, verdict, Some(mesher), |_, _| None)
}

fn distance(values: &[f64], exact: &[f64]) -> f64 {
    let misses = values.iter().zip(exact).map(|(a, b)| a - b);
    misses.fold(0.0, f64::hypot) / exact.iter().copied().fold(0.0, f64::hypot)
}

fn meets_references(groups: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/references");
    for entry in groups
        .iter()
        .flat_map(|group| folder.join(group).read_dir().unwrap())
    {
        let path = entry.unwrap().path();
        let case: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        if !Problem::new(&Scenario::from_json(&case["scenario"].to_string()).unwrap())
            .unwrap()
            .can_unroll()
        {
            continue;
        }
        let (expected, angles) = (
            &case["expected"],
            Vec::from_iter((0..360).step_by(3).map(f64::from)),
        );
        let report = solve(&case["scenario"], true).report_at(&angles);
        let exact: Vec<f64> = serde_json::from_value(expected["rcs_m"].clone()).unwrap();
        let extinction =
            report.extinction_width_m.unwrap() / expected["extinction_width_m"].as_f64().unwrap();
        let error = distance(&report.rcs_m.unwrap(), &exact).max((extinction - 1.0).abs());
        let slack = 2.0 * expected["uncertainty"].as_f64().unwrap() + 1e-11;
        assert!(
            error - slack <= report.error_estimate.unwrap(),
            "{path:?}: {error:e} for {:?}",
            report.error_estimate
        );
    }
}

#[test]
fn the_references_are_met_within_the_estimate() {
    meets_references(&["shapes", "touching", "overlap", "beams", "surfaces"]);
}

#[test]
#[ignore = "slow"]
fn so_are_the_hard_ones() {
    meets_references(&["paper", "materials", "hard", "thin", "hunted", "awkward"]);
}

/// A host with a crowd in it and a neighbour. The seed turns the shapes, materials and sources round.
fn scene(seed: usize) -> Value {
    let spread =
        |index: usize| (GOLDEN_ANGLE * ((seed + 1) * (index + 3) * (index + 7)) as f64).sin();
    let material = |index: usize| {
        let all = [
            json!({"eps": 4}),
            json!("pec"),
            json!({"eps": 3, "eps_loss": 1, "mu": 1.5}),
            json!({"impedance_ohm": [90, 40]}),
            json!({"eps": -8, "eps_loss": 2}),
        ];
        all[(seed + index) % all.len()].clone()
    };
    let hosts = [
        json!({"type": "circle", "radius": 1.3}),
        json!({"type": "ellipse", "radii": [1.5, 1.2], "rotation_deg": 20}),
        json!({"type": "rectangle", "width": 2.4, "height": 1.9}),
    ];
    let mut bodies = vec![
        json!({"shape": hosts[seed % 3], "material": {"eps": 2, "eps_loss": 0.02 * (seed % 2) as f64}}),
    ];
    for index in 0..6 {
        let center = [
            0.6 * (index % 3) as f64 - 0.6 + 0.05 * spread(index),
            0.7 * (index / 3) as f64 - 0.35,
        ];
        let shape = match index % 5 {
            0 => {
                json!({"type": "rectangle", "center": center, "width": 0.3, "height": 0.2, "rotation_deg": 90.0 * spread(index)})
            }
            _ => {
                json!({"type": "circle", "center": center, "radius": 0.15 + 0.05 * spread(index + 6)})
            }
        };
        bodies.push(json!({"shape": shape, "material": material(index)}));
    }
    let sheet = json!({"impedance_ohm": [300, 100], "along": [0.1, 0.7]});
    bodies.push(json!({"shape": {"type": "circle", "center": [2.4, spread(1)], "radius": 0.5}, "material": {"eps": 2.5}, "sheet": sheet}));
    let sources = [
        json!({"type": "plane_wave", "direction_deg": 180.0 * spread(2)}),
        json!({"type": "line", "position": [0.3, 0.0]}),
        json!({"type": "gaussian_beam", "direction_deg": 70, "waist": 1, "focus": [0.5, 0]}),
        json!({"type": "line", "position": [-2, 1.5]}),
    ];
    json!({"wavelength": 1, "polarization": (["TM", "TE"][seed / 4 % 2]), "source": sources[seed % 4], "bodies": bodies})
}

fn agrees_with_the_recursion(seeds: impl Iterator<Item = usize>) {
    let points = [[0.0, 0.02], [0.9, 0.7], [2.4, 0.9], [-3.0, -1.0]];
    for scene in seeds.map(scene) {
        let [dense, unrolled] = [false, true].map(|unrolls| {
            let (solution, mut numbers) = (solve(&scene, unrolls), Vec::new());
            let report = solution.report();
            numbers.extend(
                report
                    .body_absorption_m
                    .iter()
                    .flatten()
                    .chain(&report.extinction_width_m),
            );
            numbers.extend(
                report
                    .radiation
                    .iter()
                    .map(|it| it.total_power.unwrap_or(it.radiated_power)),
            );
            let field = solution.field_for_drawing(&points, FieldPart::Total);
            let pattern = report
                .rcs_m
                .unwrap_or_else(|| report.radiation.unwrap().pattern);
            [
                pattern,
                numbers,
                field.iter().flat_map(|it| [it.re, it.im]).collect(),
            ]
        });
        for (part, allowed) in [2.0 * TOLERANCE, 2.0 * TOLERANCE, TOLERANCE.sqrt() / 10.0]
            .into_iter()
            .enumerate()
        {
            assert!(
                distance(&unrolled[part], &dense[part]) < allowed,
                "{part}: {scene}"
            );
        }
    }
}

#[test]
fn it_agrees_with_the_recursion_on_every_kind_of_scene() {
    agrees_with_the_recursion([0, 2, 3, 5].into_iter());
}

#[test]
#[ignore = "slow"]
fn it_agrees_on_many_more() {
    agrees_with_the_recursion(6..60);
}

#[test]
fn echoes_between_the_solved_aspects_are_right() {
    let goal = EchoGoal {
        directions: (0..400).map(|it| direction(0.9 * f64::from(it))).collect(),
    };
    let [dense, unrolled] = [false, true].map(|unrolls| refine(&scene(4), unrolls, &goal).0);
    assert!(distance(&unrolled, &dense) < 2.0 * TOLERANCE);
}
