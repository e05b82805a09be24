//! Designs against optima that brute force found on the series, and their default bounds.

use std::ops::ControlFlow::Continue;

use nacre_scene::default_bounds;
use nacre_scene::results::Design;
use nacre_solver::study::{self, DesignSettings, Goal, Parameter, Quantity, Variable};
use nacre_solver::{Scenario, Solver};
use serde_json::json;

use crate::{cases, circle, parse, scene, with};

fn design(scenario: &Scenario, settings: &DesignSettings) -> Design {
    study::design(
        &mut Solver::new(),
        scenario,
        settings,
        &mut |_| Continue(()),
    )
    .unwrap()
}

/// The problems and seeds with which the search ends more than 1% from the optimum.
fn misses(seeds: std::ops::Range<u32>) -> Vec<String> {
    let mut misses = Vec::new();
    for (name, case) in cases("designs") {
        let scenario = parse(&case["scenario"]);
        let mut settings = scenario.studies.design.clone().unwrap();
        for seed in seeds.clone() {
            settings.seed = seed;
            let found = design(&scenario, &settings);
            let ratio = found.objective_m / case["expected"]["objective_m"].as_f64().unwrap();
            assert!(found.confirmed && found.evaluations > settings.max_evaluations * 9 / 10);
            misses.extend(
                ((ratio - 1.0).abs() > 0.01).then(|| format!("{name}, seed {seed}: {ratio}")),
            );
        }
    }
    misses
}

#[test]
fn twelve_problems_with_many_valleys_are_solved_to_a_hundredth() {
    assert_eq!(misses(0..1), [""; 0]);
}

#[test]
#[ignore = "runs 120 searches"]
fn other_seeds_seldom_miss() {
    let misses = misses(1..11);
    println!("{misses:#?}");
    assert!(misses.len() <= 6);
}

#[test]
fn a_line_source_is_placed_where_its_image_helps_most() {
    // Over a conductor it gives off 1 − J₀(2kd), which is greatest at the first zero of J₁.
    let mut plane = with(
        &scene("TM", 1e-4, &[]),
        "ground",
        json!({"y": 0, "material": "pec"}),
    );
    plane["source"] = json!({"type": "line", "position": [0, 0.1]});
    let parameter = "source.position[1]".parse().unwrap();
    let variables = vec![Variable {
        parameter,
        min: 0.05,
        max: 1.0,
    }];
    let mut settings = DesignSettings::new(variables, Goal::Maximize, Quantity::TotalPower);
    settings.max_evaluations = 40;
    let (found, zero) = (design(&parse(&plane), &settings), 3.831_705_97);
    assert!(
        (found.values[0] * 4.0 * std::f64::consts::PI - zero).abs() < 1e-2,
        "{found:?}"
    );
    assert!((found.objective_m - (1.0 - libm::j0(zero))).abs() < 1e-3);
    let curves = found.before_and_after.unwrap();
    let middle = curves.at.len() / 2;
    assert!((curves.after[middle].unwrap() - found.objective_m).abs() < 1e-3);
    assert!((curves.before[middle].unwrap() - found.initial_m.unwrap()).abs() < 1e-3);
}

#[test]
fn the_intensity_in_a_thin_rod_is_the_electrostatic_one() {
    // Across the axis, the field inside is 2/(ε + 1) times the incident one.
    let rod = parse(&scene(
        "TE",
        1e-4,
        &[(circle(1e-3, [0.0; 2]), json!({"eps": 5}))],
    ));
    let parameter = "bodies[0].material.eps".parse().unwrap();
    let mut settings = DesignSettings::new(
        vec![Variable {
            parameter,
            min: 3.0,
            max: 9.0,
        }],
        Goal::Maximize,
        Quantity::Intensity,
    );
    (settings.point, settings.max_evaluations) = (Some([0.0; 2]), 30);
    let found = design(&rod, &settings);
    assert!(
        found.values == [3.0] && (found.objective_m - 0.25).abs() < 1e-3,
        "{found:?}"
    );
    assert!(found.warnings[0].contains("body 1 ε′ is at its lower bound"));
}

#[test]
fn default_bounds_keep_a_coat_outside_its_core() {
    let bodies = [
        (circle(10.0, [0.0; 2]), json!("pec")),
        (circle(14.0, [0.0; 2]), json!({"eps": 2.3})),
    ];
    let wire = parse(&scene("TM", 1e-4, &bodies));
    let [core, coat, loss]: [Parameter; 3] = [
        "bodies[0].shape.radius",
        "bodies[1].shape.radius",
        "bodies[1].material.eps_loss",
    ]
    .map(|it| it.parse().unwrap());
    let [min, max] = default_bounds(&coat, &wire, &[]);
    assert!(10.0 < min && min < 10.5 && max == 21.0, "{min}");
    let [_, highest] = default_bounds(
        &core,
        &wire,
        &[Variable {
            parameter: coat,
            min,
            max,
        }],
    );
    assert!(10.0 <= highest && highest < min, "{highest}");
    assert_eq!(default_bounds(&loss, &wire, &[]), [0.0, 12.0]);
}
