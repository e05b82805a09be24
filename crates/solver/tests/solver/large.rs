//! Scenes that only the compressed solver can take. `references` has those with a stored answer.

use std::f64::consts::TAU;

use nacre_solver::FieldPart;
use serde_json::json;

use crate::{circle, distance, pattern, rectangle, scene, solved};

#[test]
fn a_field_at_many_points_is_the_same_as_at_each() {
    let rod = |i: u32| {
        (
            circle(0.1, [0.4 * f64::from(i % 8), 0.45 * f64::from(i / 8)]),
            json!({"eps": 5}),
        )
    };
    let plate = (rectangle(12.0, 0.3, [1.0, -1.0]), json!("pec"));
    let solution = solved(&scene(
        "TE",
        1e-4,
        &Vec::from_iter((0..56).map(rod).chain([plate])),
    ));
    let points: Vec<_> = (0..1_600)
        .map(|i| {
            [
                0.43 * f64::from(i % 40) - 7.0,
                0.31 * f64::from(i / 40) - 5.0,
            ]
        })
        .collect();
    let numbers = |points: &[[f64; 2]]| {
        let values = solution
            .values_for_drawing(points, FieldPart::Total)
            .into_iter();
        Vec::from_iter(
            values
                .flat_map(|it| [it.electric, it.magnetic])
                .flatten()
                .flatten(),
        )
    };
    assert!(
        distance(
            &numbers(&points),
            &Vec::from_iter(points.chunks(400).flat_map(numbers))
        ) < 1e-5
    );
}

#[test]
#[ignore = "slow"]
fn a_conductor_of_a_thousand_wavelengths_on_panels_meets_the_series() {
    let radius = 1_000.0 / TAU;
    let halves = [0, 180].map(|start| {
        (
            json!({"type": "sector", "radius": radius, "start_deg": start, "sweep_deg": 180}),
            json!("pec"),
        )
    });
    let exact = pattern(&scene(
        "TE",
        1e-8,
        &[(circle(radius, [0.0; 2]), json!("pec"))],
    ));
    assert!(distance(&pattern(&scene("TE", 1e-4, &halves)), &exact) < 1e-4);
}

#[test]
#[ignore = "slow"]
fn a_polygon_of_two_thousand_sides_is_the_circle_of_its_area() {
    let points = Vec::from_iter((0..2_000).map(|i| (TAU * f64::from(i) / 2_000.0).sin_cos()));
    let radius = (2_000.0 * (TAU / 2_000.0).sin() / TAU).sqrt();
    let of = |shape| pattern(&scene("TM", 1e-4, &[(shape, json!({"eps": 4}))]));
    assert!(
        distance(
            &of(json!({"type": "polygon", "points": points})),
            &of(circle(radius, [0.0; 2]))
        ) < 1e-4
    );
}
