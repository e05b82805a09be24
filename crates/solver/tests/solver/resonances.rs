//! No spike where the surrounding medium would resonate inside a boundary.

use std::f64::consts::{PI, TAU};

use nacre_scene::results::MatrixRole;
use nacre_solver::Solver;
use serde_json::{Value, json};

use crate::{circle, distance, parse, pattern, rectangle, scene};

const RESONANCES: usize = 20;
const TOLERANCE: f64 = 1e-4;
/// A mesh moves a false resonance by its own error, so the sweep is finest around the exact value.
const DETUNINGS: [f64; 9] = [-1e-3, -1e-4, -1e-5, -1e-6, 0.0, 1e-6, 1e-5, 1e-4, 1e-3];
/// A preview has one level, so no refinement can hide a spike in it.
const PREVIEW_ERROR: f64 = 1e-2;

/// Each polarisation with a dielectric and with a conductor, in turn.
fn variant(index: usize) -> (&'static str, Value) {
    (
        ["TM", "TE"][index % 2],
        [json!({"eps": 2}), json!("pec")][index / 2 % 2].clone(),
    )
}

fn at_wavenumber(scene: &Value, k: f64) -> Value {
    let mut scene = scene.clone();
    scene["wavelength"] = (TAU / k).into();
    scene
}

/// `twin` is the same body, described so that it does not resonate at these wavenumbers.
fn sweep(mut wavenumbers: Vec<f64>, shape: &Value, twin: &[Value]) {
    wavenumbers.sort_by(f64::total_cmp);
    wavenumbers.dedup_by(|a, b| (*a - *b).abs() < 1e-9);
    for (polarization, material) in (0..4).map(variant) {
        let body = scene(
            polarization,
            TOLERANCE,
            &[(shape.clone(), material.clone())],
        );
        let parts: Vec<_> = twin
            .iter()
            .map(|part| {
                (
                    part.clone(),
                    if material == "pec" && twin.len() > 1 {
                        json!({"sigma": 1e16})
                    } else {
                        material.clone()
                    },
                )
            })
            .collect();
        let twin = scene(polarization, TOLERANCE / 10.0, &parts);
        for &k in &wavenumbers[..RESONANCES] {
            let exact = pattern(&at_wavenumber(&twin, k));
            let error = distance(&pattern(&at_wavenumber(&body, k)), &exact);
            assert!(
                error <= TOLERANCE,
                "{polarization} {material} at {k}: {error:e}"
            );
            for detuning in DETUNINGS {
                let preview = Solver::new()
                    .preview(&parse(&at_wavenumber(&body, k + detuning)))
                    .unwrap();
                let error = distance(&preview.report().rcs_m.unwrap(), &exact);
                assert!(
                    error <= PREVIEW_ERROR,
                    "{polarization} {material} at {k} + {detuning}: {error:e}"
                );
            }
        }
    }
}

#[test]
fn a_disc_on_panels_has_no_false_resonance() {
    let mut zeros = Vec::new();
    for (order, step) in (0..12).flat_map(|order| (4..28).map(move |step| (order, step))) {
        let (mut low, mut high) = (f64::from(step) / 2.0, f64::from(step + 1) / 2.0);
        if libm::jn(order, low) * libm::jn(order, high) < 0.0 {
            for _ in 0..60 {
                let middle = (low + high) / 2.0;
                *(if libm::jn(order, low) * libm::jn(order, middle) > 0.0 {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            zeros.push(low);
        }
    }
    let disc = json!({"type": "ellipse", "radii": [1.0, 1.0 + 1e-13]});
    let (_, steps) = Solver::new()
        .diagnose(
            &parse(&scene(
                "TM",
                TOLERANCE,
                &[(disc.clone(), json!({"eps": 2}))],
            )),
            &mut |_| (),
        )
        .unwrap();
    assert!(
        steps[0]
            .matrices
            .iter()
            .any(|matrix| matrix.role == MatrixRole::Equivalent),
        "the disc must be on panels"
    );
    sweep(zeros, &disc, &[circle(1.0, [0.0; 2])]);
}

#[test]
fn a_square_has_no_false_resonance() {
    let modes = (1..9).flat_map(|m| (m..9).map(move |n| PI * f64::hypot(m.into(), n.into())));
    // Cut at an irrational place, the square's parts resonate elsewhere.
    let cut = 1.0 / PI;
    let parts = [
        rectangle(cut, 1.0, [(cut - 1.0) / 2.0, 0.0]),
        rectangle(1.0 - cut, 1.0, [cut / 2.0, 0.0]),
    ];
    sweep(modes.collect(), &rectangle(1.0, 1.0, [0.0; 2]), &parts);
}
