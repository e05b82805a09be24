//! Periodic scenes, against the finite-element oracle, flat layers and physical laws.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use nacre_scene::results::Diffraction;
use nacre_solver::study::{DesignSettings, Goal, Quantity, SweepSettings, Variable, design, sweep};
use nacre_solver::{FieldPart, Solver};
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::ground::random_ground;
use crate::random::{Recipe, TOLERANCE, for_random_scenes};
use crate::{cases, circle, parse, rectangle, report, scene, solved, with, with_tolerance};

fn row(polarization: &str, period: f64, direction_deg: f64, bodies: &[(Value, Value)]) -> Value {
    let mut row = with(&scene(polarization, 1e-6, bodies), "period", json!(period));
    row["source"]["direction_deg"] = json!(direction_deg);
    row
}

fn diffraction(scene: &Value) -> Diffraction {
    report(scene).diffraction.unwrap()
}

/// The copies may overlap, and half of the rows have a ground.
fn random_row(recipe: &Recipe) -> Value {
    let mut row = with(
        &recipe.scene(),
        "period",
        json!(0.6 + 1.6 * recipe.spare(0)),
    );
    row["source"]["direction_deg"] = json!(195.0 + 150.0 * recipe.spare(1));
    if recipe.spare(2) < 0.5 {
        row["ground"] = random_ground(recipe);
    }
    row
}

#[test]
fn every_reference_row_is_met() {
    for (name, case) in cases("references/rows") {
        for tolerance in [1e-3, 1e-6] {
            let found = report(&with_tolerance(&case["scenario"], tolerance));
            let (result, mut error) = (found.diffraction.unwrap(), 0.0_f64);
            for (side, orders) in [
                ("reflected", result.reflected),
                ("transmitted", result.transmitted),
            ] {
                let exact = case["expected"]["diffraction"][side].as_array().unwrap();
                assert_eq!(orders.len(), exact.len(), "{name}");
                for (order, exact) in orders.iter().zip(exact) {
                    assert_eq!(exact["order"], order.order, "{name}");
                    error = error.hypot(order.efficiency - exact["efficiency"].as_f64().unwrap());
                }
            }
            let (ours, estimate) = (
                error - 2.0 * case["expected"]["uncertainty"].as_f64().unwrap(),
                found.error_estimate.unwrap(),
            );
            println!("{tolerance:e} {name}: error {error:.1e}, estimate {estimate:.1e}");
            assert!(
                ours <= tolerance && ours <= estimate,
                "{name}: {error:e} against {estimate:e}"
            );
        }
    }
}

#[test]
fn without_loss_the_orders_carry_all_the_power() {
    for_random_scenes(31, |recipe| {
        let mut row = random_row(recipe);
        let lossless = |material: &mut Value| {
            *material = material["eps"]
                .as_f64()
                .map_or(json!("pec"), |eps| json!({"eps": eps.abs().min(6.0)}));
        };
        (row["bodies"].as_array_mut().unwrap().iter_mut())
            .for_each(|body| lossless(&mut body["material"]));
        if !row["ground"].is_null() {
            lossless(&mut row["ground"]["material"]);
            (row["ground"]["films"].as_array_mut().unwrap().iter_mut())
                .for_each(|film| lossless(&mut film["material"]));
        }
        let result = diffraction(&row);
        assert!(
            (result.reflectance + result.transmittance - 1.0).abs() <= TOLERANCE,
            "{result:?}: {row}"
        );
    });
}

#[test]
fn an_order_sent_back_has_the_same_efficiency() {
    for_random_scenes(32, |recipe| {
        let row = random_row(recipe);
        let there = diffraction(&row);
        let orders = [&there.reflected[..], &there.transmitted].concat();
        let order = orders[(recipe.spare(3) * orders.len() as f64) as usize];
        let mut reversed = row.clone();
        reversed["source"]["direction_deg"] = json!(order.direction_deg + 180.0);
        let back = diffraction(&reversed);
        let efficiency = match order.direction_deg < 180.0 {
            true => back.reflected_in(Some(order.order)),
            false => back.transmitted_in(Some(order.order)),
        };
        assert!(
            (efficiency - order.efficiency).abs() <= 2.0 * TOLERANCE,
            "{order:?} against {back:?}: {row}"
        );
    });
}

/// Bars that join their copies are a film, whose field is known in closed form.
#[test]
fn joined_bars_are_a_film() {
    let (material, points) = (
        json!({"eps": 4, "eps_loss": 0.3}),
        [
            [0.1, 0.1],
            [7.3, -0.1],
            [-2.6, 0.6],
            [0.4, 5.0],
            [3.0, -2.0],
        ],
    );
    for (polarization, width) in [("TM", 0.8), ("TE", 0.8), ("TE", 1.1)] {
        let bars = solved(&row(
            polarization,
            0.8,
            305.0,
            &[(rectangle(width, 0.3, [0.2, 0.0]), material.clone())],
        ));
        let mut film = row(polarization, 0.8, 305.0, &[]);
        film["ground"] =
            json!({"y": 0.15, "material": {}, "films": [{"thickness": 0.3, "material": material}]});
        let film = solved(&with(&film, "period", Value::Null));
        let (found, exact) = (
            bars.report().diffraction.unwrap(),
            film.report().bare_ground.unwrap(),
        );
        assert!(
            (found.reflected_in(Some(0)) - exact.reflectance).abs() < 1e-6,
            "{found:?} against {exact:?}"
        );
        assert!((found.absorptance - exact.absorptance).abs() < 1e-6);
        let [found, exact] = [bars, film].map(|it| it.field_values(&points, FieldPart::Total));
        for (found, exact) in found.values.iter().zip(&exact.values) {
            let parts = |it: &nacre_scene::results::FieldValue| {
                [it.electric, it.magnetic].concat().concat()
            };
            assert!(
                crate::distance(&parts(found), &parts(exact)) < 1e-3,
                "{found:?} against {exact:?}"
            );
        }
    }
}

#[test]
fn the_field_repeats_with_the_phase_of_the_wave() {
    let solution = solved(&row(
        "TE",
        1.3,
        300.0,
        &[(circle(0.3, [0.0, 0.0]), json!({"eps": 4}))],
    ));
    let column = |x: f64| Vec::from_iter((-20..=20).map(|step| [x, 0.06 * f64::from(step)]));
    let phase = Complex64::cis(-TAU * 0.5 * 1.3 * 3.0);
    let [here, there] =
        [0.2, 0.2 + 3.0 * 1.3].map(|x| solution.field(&column(x), FieldPart::Total));
    assert!(
        here.iter()
            .zip(&there)
            .all(|(a, b)| (a * phase - b).norm() < 1e-9)
    );

    // Two bodies in a cell of twice the width are the same row, with the cell's edges elsewhere.
    let pair = [0.0, 1.3].map(|x| (circle(0.3, [x, 0.0]), json!({"eps": 4})));
    let doubled = solved(&row("TE", 2.6, 300.0, &pair)).field(&column(0.2), FieldPart::Total);
    assert!(
        here.iter()
            .zip(&doubled)
            .all(|(a, b)| (a - b).norm() < 1e-4)
    );
}

/// There the first orders graze the row. Efficiencies go as the square root of the distance from it.
#[test]
fn a_wood_anomaly_is_the_limit_from_both_sides() {
    for polarization in ["TM", "TE"] {
        let at = |period: f64| {
            diffraction(&row(
                polarization,
                period,
                270.0,
                &[(circle(0.2, [0.0, 0.0]), json!({"eps": 5}))],
            ))
        };
        let exactly = at(1.0);
        assert!((exactly.reflectance + exactly.transmittance - 1.0).abs() < 1e-6);
        for beside in [1.0 - 1e-12, 1.0 + 1e-12].map(at) {
            assert!((beside.reflected_in(Some(0)) - exactly.reflected_in(Some(0))).abs() < 1e-4);
        }
    }
}

/// A film of index √n, a quarter of a wave thick, reflects nothing from a ground of index n.
#[test]
fn studies_find_the_quarter_wave_coating() {
    let mut coated = row(
        "TM",
        0.3,
        270.0,
        &[(rectangle(0.3, 0.1, [0.0, 0.0]), json!({"n": 1.5}))],
    );
    coated["bodies"][0]["shape"]["center"] = json!([0.0, -0.05]);
    coated["ground"] =
        json!({"material": {"n": 2.25}, "films": [{"thickness": 0.2, "material": {"n": 1.5}}]});
    let (scenario, parameter) = (parse(&coated), "ground.films[0].thickness".parse().unwrap());
    let settings = SweepSettings::new(Clone::clone(&parameter), 0.12, 0.25);
    let points = sweep(&mut Solver::new(), &scenario, &settings, &mut |_, _| {
        ControlFlow::Continue(())
    })
    .unwrap()
    .points;
    assert!(
        points
            .iter()
            .any(|it| it.diffraction.as_ref().unwrap().reflectance < 1e-3)
    );
    let mut settings = DesignSettings::new(
        vec![Variable {
            parameter,
            min: 0.12,
            max: 0.25,
        }],
        Goal::Minimize,
        Quantity::Reflectance,
    );
    settings.order = Some(0);
    let best = design(&mut Solver::new(), &scenario, &settings, &mut |_| {
        ControlFlow::Continue(())
    })
    .unwrap();
    assert!((best.values[0] - 0.25 / 1.5).abs() < 1e-4, "{best:?}");
}
