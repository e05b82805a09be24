//! Absorbed power, power flow and forces, against the far field's balances of energy and momentum.

use std::f64::consts::TAU;

use nacre_scene::WarningCode;
use nacre_solver::FieldPart;
use serde_json::{Value, json};

use crate::{circle, distance, rectangle, scene, solved, with};

/// One body and a pair, in each polarization, level and oblique.
fn scenes() -> Vec<Value> {
    let wedge = json!({"type": "polygon", "points": [[-0.4, -0.2], [0.5, -0.1], [0.1, 0.4]]});
    let pair = [
        (rectangle(0.3, 0.5, [-0.3, 0.0]), json!("pec")),
        (circle(0.2, [0.2, 0.1]), json!({"eps": 3, "mu_loss": 0.5})),
    ];
    let lossy = [(wedge, json!({"eps": 4, "eps_loss": 1}))];
    vec![
        scene("TM", 1e-6, &lossy),
        with(
            &scene("TE", 1e-6, &pair),
            "background",
            json!({"eps": 1.77}),
        ),
        with(&scene("TE", 1e-6, &lossy), "elevation_deg", 40.into()),
        with(&scene("TM", 1e-6, &pair), "elevation_deg", (-25).into()),
    ]
}

fn ring(radius: f64, count: usize) -> Vec<[f64; 2]> {
    let angles = (0..count).map(|i| TAU * i as f64 / count as f64);
    angles
        .map(|it| [radius * it.cos(), radius * it.sin()])
        .collect()
}

#[test]
fn the_power_that_flows_in_is_the_absorption() {
    for scene in scenes() {
        let (solution, points) = (solved(&scene), ring(1.0, 96));
        let found = solution.field_values(&points, FieldPart::Total);
        let outward = (points.iter().zip(&found.values))
            .map(|([x, y], it)| x * it.power_flow[0] + y * it.power_flow[1]);
        let inflow = -outward.sum::<f64>() * TAU / 96.0;
        assert!(
            found.converged
                && (inflow / solution.report().absorption_width_m.unwrap() - 1.0).abs() < 1e-4,
            "{scene}"
        );
    }
}

#[test]
fn the_absorbed_density_adds_up_to_the_absorption() {
    let material = json!({"eps": 3, "eps_loss": 1, "mu_loss": 0.3});
    for (polarization, elevation) in [("TM", 0), ("TE", 0), ("TE", 50)] {
        let mut rod = scene(
            polarization,
            1e-6,
            &[(circle(0.3, [0.0; 2]), material.clone())],
        );
        (rod["elevation_deg"], rod["unit"]) = (elevation.into(), "mm".into());
        let (solution, step) = (solved(&rod), 0.3 / 200.0);
        let of_ring = |index: u32| {
            let radius = step * (f64::from(index) + 0.5);
            let values = solution
                .field_values(&ring(radius, 24), FieldPart::Total)
                .values;
            values.iter().map(|it| it.absorbed_per_m).sum::<f64>() * TAU * radius * step / 24.0
        };
        let total_m = (0..200).map(of_ring).sum::<f64>() * 1e-6;
        assert!((total_m / solution.report().absorption_width_m.unwrap() - 1.0).abs() < 1e-4);
    }
}

/// What the wave loses along its own direction is the extinction, and what is scattered carries its own away.
#[test]
fn the_forces_balance_the_momentum_of_the_far_field() {
    for scene in scenes() {
        let (solution, elevation) = (
            solved(&scene),
            scene["elevation_deg"].as_f64().unwrap_or(0.0),
        );
        let (report, forces, (up, across)) = (
            solution.report(),
            solution.forces(),
            elevation.to_radians().sin_cos(),
        );
        let along = |degrees: f64| {
            [
                across * degrees.to_radians().cos(),
                across * degrees.to_radians().sin(),
                up,
            ]
        };
        let expected = [0, 1, 2].map(|axis| {
            let pattern = report.angles_deg.iter().zip(report.rcs_m.as_ref().unwrap());
            let carried: f64 = pattern
                .map(|(&angle, width)| along(angle)[axis] * width * across / 360.0)
                .sum();
            report.extinction_width_m.unwrap() * along(25.0)[axis] - carried
        });
        let found = [0, 1, 2].map(|axis| {
            forces
                .bodies
                .iter()
                .map(|it| it.unwrap().force_m[axis])
                .sum()
        });
        assert!(
            forces.converged && distance(&found, &expected) < 1e-4,
            "{found:?} {expected:?}"
        );
    }
}

/// A thin rod's dipole is α·E, with α = area·(ε − 1)/(1 + L·(ε − 1)) along each axis. Its mean torque is ½·p × E.
#[test]
fn a_small_ellipse_turns_as_its_dipole_says() {
    let (long, short) = (2e-3, 1e-3);
    let ellipse = json!({"type": "ellipse", "radii": [long, short], "center": [0.3, 0.1]});
    let force = solved(&scene("TE", 1e-8, &[(ellipse, json!({"eps": 4}))]))
        .forces()
        .bodies[0]
        .unwrap();
    let alpha = |other: f64| TAU / 2.0 * long * short * 3.0 / (1.0 + 3.0 * other / (long + short));
    let (sine, cosine) = 25_f64.to_radians().sin_cos();
    let expected = -(alpha(short) - alpha(long)) * sine * cosine;
    assert!(
        (force.torque_m2 / expected - 1.0).abs() < 3e-3,
        "{} {expected}",
        force.torque_m2
    );
    assert!(distance(&force.centroid, &[0.3, 0.1]) < 1e-9);
}

#[test]
fn bodies_that_touch_get_no_force_but_a_reason() {
    let bodies = [-0.2, 0.2, 1.0].map(|x| (rectangle(0.4, 0.4, [x, 0.0]), json!({"eps": 3.0 + x})));
    let forces = solved(&scene("TM", 1e-4, &bodies)).forces();
    assert_eq!(
        Vec::from_iter(forces.bodies.iter().map(Option::is_some)),
        [false, false, true]
    );
    assert!(
        forces
            .warning_details
            .iter()
            .all(|it| it.code == WarningCode::NoForce)
            && forces.warnings.len() == 2
    );
}
