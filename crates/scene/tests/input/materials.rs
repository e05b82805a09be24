use nacre_scene::{LibraryMaterial, Material, SPEED_OF_LIGHT, Scenario};
use num_complex::Complex64;

use crate::{WIRE, wire};

fn material(fields: &str) -> Material {
    let scenario = Scenario::from_json(&WIRE.replace("\"eps\": 2.3", fields)).unwrap();
    scenario.bodies[1].material.clone()
}

/// ε′ + iε″, with loss positive.
fn eps(material: &Material, frequency_hz: f64) -> Complex64 {
    material.at(frequency_hz).unwrap().eps.conj()
}

/// n + ik.
pub fn index(material: &Material, um: f64) -> Complex64 {
    eps(material, SPEED_OF_LIGHT * 1e6 / um).sqrt()
}

#[track_caller]
pub fn assert_near(found: Complex64, (re, im): (f64, f64), within: f64) {
    assert!(
        (found - Complex64::new(re, im)).norm() < within,
        "{found} is not {re} + {im}i"
    );
}

#[test]
fn models_take_their_textbook_values() {
    let drude = material(r#""dispersion": {"type": "drude", "plasma_hz": 4e9, "damping_hz": 1e9}"#);
    assert_near(eps(&drude, 1e9), (-7.0, 8.0), 1e-12);
    // At ωτ = 1 half of the step is left, and the loss is the other half.
    let debye = material(
        r#""dispersion": {"type": "debye", "eps_inf": 5, "poles": [{"delta_eps": 70, "relaxation_s": 1e-11}]}"#,
    );
    assert_near(
        eps(&debye, 1e11 / std::f64::consts::TAU),
        (40.0, 35.0),
        1e-12,
    );
    // At resonance the loss is Q times the step.
    let lorentz = material(
        r#""dispersion": {"type": "lorentz", "poles": [{"delta_eps": 2, "resonance_hz": 1e9, "damping_hz": 1e8}]}"#,
    );
    assert_near(eps(&lorentz, 1e9), (1.0, 20.0), 1e-12);
    assert_near(eps(&lorentz, 1.0), (3.0, 0.0), 1e-9);
}

#[test]
fn built_in_materials_give_published_values() {
    let named = |name| LibraryMaterial::named(name).unwrap().material();
    assert_near(index(&named("gold-optical"), 0.6168), (0.21, 3.272), 1e-9);
    assert_near(index(&named("fused-silica"), 0.5876), (1.45846, 0.0), 1e-5);
    assert_near(index(&named("bk7"), 0.5876), (1.5168, 0.0), 1e-5);
    assert_near(index(&named("silicon-infrared"), 1.55), (3.478, 0.0), 1e-3);
    assert_near(index(&named("silicon-nitride"), 1.55), (1.996, 0.0), 1e-3);
    assert_near(index(&named("water-optical"), 0.55), (1.333, 0.0), 1e-3);
    assert_near(eps(&named("water"), 1e3), (80.1, 0.0), 0.1);
    assert_near(eps(&named("water"), 1e10), (61.0, 32.7), 0.5);
    // The closed form that FR-4's Debye terms stand for.
    let omega = Complex64::new(0.0, -std::f64::consts::TAU * 1e9);
    let wideband = 4.27 + 0.14 * ((1e12 + omega) / (1e4 + omega)).ln() / std::f64::consts::LN_10;
    assert_near(eps(&named("fr4"), 1e9), (wideband.re, wideband.im), 1e-3);
}

fn warnings_at(material: &Material, frequency_hz: f64) -> Vec<String> {
    let mut scenario = wire();
    scenario.bodies[1].material = material.clone();
    scenario.frequency_hz = Some(frequency_hz);
    scenario.validate().unwrap();
    scenario.warnings()
}

#[test]
fn built_in_materials_are_passive_in_their_range_and_warn_outside_it() {
    for entry in LibraryMaterial::all() {
        assert!(entry.medium.reference.is_some(), "{}", entry.name);
        let [low, high] = entry.medium.valid_range_hz().unwrap();
        for material in [entry.material(), Material::Medium(entry.medium.clone())] {
            for step in 0..=20 {
                let frequency = low.max(1.0) * (high / low.max(1.0)).powf(f64::from(step) / 20.0);
                assert_eq!(warnings_at(&material, frequency), [""; 0], "{}", entry.name);
            }
            for outside in [high * 1.01, low * 0.99]
                .into_iter()
                .filter(|&hertz| hertz > 0.0)
            {
                let warning = &warnings_at(&material, outside)[0];
                assert!(
                    warning.contains("\"coat\"") && warning.contains("valid range"),
                    "{warning}"
                );
            }
        }
    }
}

#[test]
fn gain_asks_whether_a_sign_was_mistaken() {
    for fields in [
        r#""eps_loss": -0.1"#,
        r#""n": 2, "k": -1"#,
        r#""mu_loss": -1"#,
        r#""sigma": -1"#,
    ] {
        assert!(warnings_at(&material(fields), 1e9)[0].contains("sign"));
    }
    assert!(warnings_at(&material(r#""eps": -3, "eps_loss": 0.1"#), 1e9).is_empty());
}
