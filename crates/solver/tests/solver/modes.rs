//! Resonances and guided modes against finite elements, characteristic equations and a published fibre.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow::{Break, Continue};

use complex_bessel::{besselj, besselk, hankel2};
use libm::{jn, yn};
use nacre_scene::SPEED_OF_LIGHT;
use nacre_scene::results::{GuidedMode, Resonance};
use nacre_solver::Solver;
use nacre_solver::study::{self, ModeSettings, ResonanceSettings};
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::{cases, circle, parse, rectangle, scene, with, with_tolerance};

/// The band is in cycles for each unit of length, which is a metre.
fn settings([from, to]: [f64; 2], min_q: f64) -> ResonanceSettings {
    let mut settings = ResonanceSettings::new(from * SPEED_OF_LIGHT, to * SPEED_OF_LIGHT);
    settings.min_q = min_q;
    settings
}

fn resonances(scene: &Value, band: [f64; 2], min_q: f64) -> Vec<Resonance> {
    let list = study::resonances(
        &mut Solver::new(),
        &parse(scene),
        &settings(band, min_q),
        &mut |_, _| Continue(()),
    )
    .unwrap();
    assert!(list.complete && list.warnings.is_empty(), "{list:?}");
    list.resonances
}

fn complex(frequency_hz: f64, q: f64) -> Complex64 {
    Complex64::new(1.0, 0.5 / q) * frequency_hz / SPEED_OF_LIGHT
}

/// None is missed, none is false, and no error is far above its estimate.
#[track_caller]
fn assert_found(found: &[Resonance], mut exact: Vec<Complex64>, tolerance: f64, uncertainty: f64) {
    exact.sort_by(|a, b| a.re.total_cmp(&b.re));
    assert!(
        !exact.is_empty() && found.len() == exact.len(),
        "{found:?} are not {exact:?}"
    );
    for (found, exact) in found.iter().zip(exact) {
        let error = (complex(found.frequency_hz, found.q) / exact - 1.0).norm() - 2.0 * uncertainty;
        assert!(
            error <= tolerance.min(10.0 * found.error_estimate),
            "{found:?} is not {exact}"
        );
    }
}

fn check_references(tolerance: f64) {
    for (_, case) in cases("references/resonances") {
        let (expected, number) = (&case["expected"], |it: &Value| it.as_f64().unwrap());
        let band = [0, 1].map(|end| number(&expected["band_hz"][end]) / SPEED_OF_LIGHT);
        let found = resonances(
            &with_tolerance(&case["scenario"], tolerance),
            band,
            number(&expected["min_q"]),
        );
        let exact = expected["resonances"].as_array().unwrap().iter();
        let exact = exact.map(|it| complex(number(&it["frequency_hz"]), number(&it["q"])));
        assert_found(
            &found,
            exact.collect(),
            tolerance,
            number(&expected["uncertainty"]),
        );
    }
}

#[test]
fn resonances_equal_the_finite_elements() {
    check_references(1e-4);
}

#[test]
#[ignore = "solves a hundred cornered scenes to 1e-8"]
fn resonances_equal_the_finite_elements_to_six_digits() {
    check_references(1e-6);
}

/// The complex frequencies of a disc of radius 1 with some orders, by Newton's method from many starts.
pub(crate) fn disc_poles(
    eps: impl Fn(Complex64) -> Complex64,
    is_tm: bool,
    orders: std::ops::Range<i32>,
    [from, to]: [f64; 2],
    min_q: f64,
) -> Vec<Complex64> {
    let mut poles: Vec<Complex64> = Vec::new();
    for order in orders.map(f64::from) {
        let mismatch = |f: Complex64| {
            let (x, n) = (TAU * f, eps(f).sqrt());
            let [j, next_j] = [order, order + 1.0].map(|it| besselj(it, n * x).ok());
            let [h, next_h] = [order, order + 1.0].map(|it| hankel2(it, x).ok());
            let (dj, dh) = (order / (n * x) * j? - next_j?, order / x * h? - next_h?);
            Some(if is_tm { n } else { n.inv() } * dj - j? * dh / h?)
        };
        let step =
            |f: Complex64| Some(f - 1e-7 * mismatch(f)? / (mismatch(f + 1e-7)? - mismatch(f)?));
        for start in (0..=20).map(|it| from + (to - from) * f64::from(it) / 20.0) {
            let root = (0..30).try_fold(Complex64::from(start), |f, _| step(f));
            let is_wanted = |f: &Complex64| {
                (from..=to).contains(&f.re)
                    && f.re / (2.0 * f.im.abs()) >= min_q
                    && step(*f).is_some_and(|it| (it - f).norm() < 1e-12)
            };
            poles.extend(
                root.filter(is_wanted)
                    .filter(|f| poles.iter().all(|it| (it - f).norm() > 1e-9)),
            );
        }
    }
    poles
}

#[test]
fn a_dispersive_disc_has_the_poles_of_its_series() {
    let (plasma, damping) = (0.3, 0.002);
    let drude = json!({"dispersion": {"type": "drude", "eps_inf": 9, "plasma_hz": plasma * SPEED_OF_LIGHT, "damping_hz": damping * SPEED_OF_LIGHT}});
    let eps = |f: Complex64| 9.0 - plasma * plasma / (f * (f - Complex64::I * damping));
    for polarization in ["TM", "TE"] {
        let disc = scene(
            polarization,
            1e-6,
            &[(circle(1.0, [0.0; 2]), drude.clone())],
        );
        let exact = disc_poles(eps, polarization == "TM", 0..16, [0.35, 0.7], 20.0);
        assert_found(&resonances(&disc, [0.35, 0.7], 20.0), exact, 1e-6, 1e-12);
    }
}

#[test]
fn half_a_disc_on_a_conductor_has_the_whole_discs_odd_modes() {
    let half = json!({"type": "sector", "radius": 1, "start_deg": 0, "sweep_deg": 180});
    let grounded = with(
        &scene("TM", 1e-4, &[(half, json!({"eps": 9}))]),
        "ground",
        json!({"y": 0, "material": "pec"}),
    );
    let exact = disc_poles(|_| 9.0.into(), true, 1..9, [0.22, 0.36], 10.0);
    assert_found(
        &resonances(&grounded, [0.22, 0.36], 10.0),
        exact,
        1e-4,
        1e-12,
    );
}

#[test]
fn a_period_that_a_slab_fills_has_fabry_and_perots_poles() {
    let mut slab = scene(
        "TM",
        1e-4,
        &[(rectangle(0.25, 1.0, [0.0; 2]), json!({"eps": 16}))],
    );
    (slab["period"], slab["source"]["direction_deg"]) = (json!(0.25), json!(270));
    let pole = |order: i32| Complex64::new(f64::from(order), (5f64 / 3.0).ln() / PI) / 8.0;
    assert_found(
        &resonances(&slab, [0.45, 0.8], 8.0),
        (4..=6).map(pole).collect(),
        1e-4,
        1e-12,
    );
}

#[test]
fn a_sealed_cavity_rings_at_bessels_zeros_for_ever() {
    let pipe = scene(
        "TM",
        1e-4,
        &[
            (circle(1.0, [0.0; 2]), json!({"eps": 1})),
            (circle(1.2, [0.0; 2]), json!("pec")),
        ],
    );
    let found = resonances(&pipe, [0.35, 0.65], 100.0);
    let zeros = [2.404_825_557_695_773, 3.831_705_970_207_512];
    assert_found(
        &found,
        zeros.map(|it| (it / TAU).into()).into(),
        1e-4,
        1e-12,
    );
    assert!(found.iter().all(|it| it.q > 1e7), "{found:?}");
}

#[test]
fn a_table_limits_the_accuracy_and_says_so() {
    let rows = |value: fn(f64) -> f64| {
        Vec::from_iter((0..9).map(f64::from).map(|it| [2e6 + 3e5 * it, value(it)]))
    };
    let table = json!({"dispersion": {"type": "table", "n": rows(|it| 3.0 + 0.01 * (it % 2.0)), "k": rows(|_| 1e-3)}});
    let disc = parse(&scene("TM", 1e-6, &[(circle(1.0, [0.0; 2]), table)]));
    let list = study::resonances(
        &mut Solver::new(),
        &disc,
        &settings([0.25, 0.4], 30.0),
        &mut |_, _| Continue(()),
    )
    .unwrap();
    let exact = disc_poles(
        |_| Complex64::new(3.005, -1e-3).powi(2),
        true,
        0..9,
        [0.25, 0.4],
        30.0,
    );
    assert_found(&list.resonances, exact, 3e-3, 0.0);
    assert!(list.warnings[0].contains("table"), "{list:?}");
}

#[test]
fn a_search_refuses_a_hopeless_band_and_keeps_what_it_has_when_ended() {
    let disc = parse(&scene(
        "TM",
        1e-4,
        &[(circle(1.0, [0.0; 2]), json!({"eps": 9}))],
    ));
    let search = |band, enough: usize| {
        study::resonances(
            &mut Solver::new(),
            &disc,
            &settings(band, 20.0),
            &mut |list, _| {
                if list.resonances.len() < enough {
                    Continue(())
                } else {
                    Break(())
                }
            },
        )
    };
    assert!(
        search([0.3, 0.3], 1)
            .unwrap_err()
            .to_string()
            .contains("empty")
    );
    assert!(
        search([1.0, 9.0], 1)
            .unwrap_err()
            .to_string()
            .contains("Narrow the band")
    );
    assert!(search([0.01, 0.02], 1).is_ok_and(|it| it.complete && it.resonances.is_empty()));
    assert!(search([0.2, 1.0], 1).is_ok_and(|it| !it.complete && !it.resonances.is_empty()));
}

#[test]
fn a_resonances_field_is_a_bessel_function_inside_the_disc() {
    let disc = parse(&scene(
        "TM",
        1e-4,
        &[(circle(1.0, [0.0; 2]), json!({"eps": 9}))],
    ));
    let [pole] = disc_poles(|_| 9.0.into(), true, 5..6, [0.35, 0.45], 100.0)[..] else {
        panic!()
    };
    let mut near = Resonance::default();
    (near.frequency_hz, near.q) = (1.002 * pole.re * SPEED_OF_LIGHT, 0.5 * pole.re / pole.im);
    let (found, field) = study::resonant_mode(&mut Solver::new(), &disc, &near, None)
        .unwrap()
        .unwrap();
    assert!((complex(found.frequency_hz, found.q) / pole - 1.0).norm() < 1e-5);
    let radii = [0.8, 0.3, 0.55, 0.97, 1.4];
    let values = field.at(&radii.map(|r| [0.8 * r, 0.6 * r]));
    let inside = |r: f64| besselj(5.0, 3.0 * TAU * pole * r).unwrap();
    let outside = |r: f64| hankel2(5.0, TAU * pole * r).unwrap();
    for (r, value) in radii.into_iter().zip(&values) {
        let exact = if r < 1.0 {
            inside(r)
        } else {
            inside(1.0) * outside(r) / outside(1.0)
        };
        assert!(
            (value / values[0] - exact / inside(radii[0])).norm() < 1e-2,
            "{r}"
        );
    }
}

fn guided(scene: &Value) -> Vec<GuidedMode> {
    let list = study::guided_modes(
        &mut Solver::new(),
        &parse(scene),
        &ModeSettings::default(),
        &mut |_, _| Continue(()),
    )
    .unwrap();
    assert!(list.complete && list.warnings.is_empty(), "{list:?}");
    list.modes
}

/// By the changes of sign among many steps, and bisection.
fn roots(function: impl Fn(f64) -> f64, [from, to]: [f64; 2]) -> Vec<f64> {
    let places = Vec::from_iter((1..4000).map(|it| from + (to - from) * f64::from(it) / 4000.0));
    let crossings = places
        .windows(2)
        .filter(|it| function(it[0]) * function(it[1]) < 0.0);
    let halve = |[low, high]: [f64; 2], _| match low.midpoint(high) {
        middle if function(low) * function(middle) > 0.0 => [middle, high],
        middle => [low, middle],
    };
    crossings
        .map(|it| (0..50).fold([it[0], it[1]], halve)[0])
        .collect()
}

#[track_caller]
fn assert_bound(found: &[GuidedMode], mut exact: Vec<f64>, tolerance: f64) {
    exact.sort_by(|a, b| b.total_cmp(a));
    assert_eq!(found.len(), exact.len(), "{found:?} are not {exact:?}");
    for (found, exact) in found.iter().zip(exact) {
        assert!(
            (found.effective_index / exact - 1.0).abs() < tolerance && found.loss == 0.0,
            "{found:?} is not {exact}"
        );
    }
}

fn slope(bessel: impl Fn(i32, f64) -> f64, order: i32, x: f64) -> f64 {
    f64::from(order) / x * bessel(order, x) - bessel(order + 1, x)
}

#[test]
fn a_step_index_fibre_has_the_roots_of_its_characteristic_equation() {
    for (core, cladding, radius) in [(1.47, 1.444, 2.6), (3.0, 1.0, 0.25)] {
        let kn = |order: i32, x: f64| besselk(f64::from(order), Complex64::from(x)).unwrap().re;
        // Times J², which takes away its poles.
        let equation = |order: i32, n: f64| {
            let [u, w] = [core * core - n * n, n * n - cladding * cladding]
                .map(|it: f64| TAU * radius * it.sqrt());
            let (j, inner) = (jn(order, u), slope(jn, order, u) / u);
            let outer = j * slope(kn, order, w) / (w * kn(order, w));
            let coupling = j * f64::from(order) * n * (u.powi(-2) + w.powi(-2));
            (inner + outer) * (core * core * inner + cladding * cladding * outer)
                - coupling * coupling
        };
        let exact = (0..6).flat_map(|order| roots(|n| equation(order, n), [cladding, core]));
        let fibre = scene(
            "TM",
            1e-6,
            &[(circle(radius, [0.0; 2]), json!({"n": core}))],
        );
        assert_bound(
            &guided(&with(&fibre, "background", json!({"n": cladding}))),
            exact.collect(),
            1e-7,
        );
    }
}

/// The indices are from `tests/oracles/strip_guide.py`, whose two meshes agree to 2e-8.
#[test]
fn a_silicon_strip_has_the_modes_of_the_finite_elements() {
    let strip = json!({"unit": "nm", "wavelength": 1550, "background": {"n": 1.444},
        "bodies": [{"shape": rectangle(500.0, 220.0, [0.0; 2]), "material": {"n": 3.476}}]});
    let exact = vec![2.445_379_081, 1.770_259_524, 1.492_598_278];
    assert_bound(&guided(&strip), exact, 1e-6);
}

#[test]
fn a_rectangular_pipe_has_its_first_mode() {
    let width = 0.76f64;
    let pipe = scene(
        "TM",
        1e-4,
        &[
            (rectangle(0.9, 0.45, [0.0; 2]), json!("pec")),
            (rectangle(width, 0.34, [0.0; 2]), json!({"eps": 1})),
        ],
    );
    let exact = (1.0 - (0.5 / width).powi(2)).sqrt();
    assert_bound(&guided(&pipe), vec![exact], 1e-4);
}

#[test]
fn a_coaxial_line_has_its_tem_and_te11_modes() {
    let (a, b, eps) = (0.1, 0.3, 2.1f64);
    let line = scene(
        "TM",
        1e-4,
        &[
            (circle(a, [0.0; 2]), json!("pec")),
            (circle(b, [0.0; 2]), json!({"eps": eps})),
            (circle(0.35, [0.0; 2]), json!("pec")),
        ],
    );
    let equation = |n: f64| {
        let k = TAU * (eps - n * n).sqrt();
        slope(jn, 1, k * a) * slope(yn, 1, k * b) - slope(jn, 1, k * b) * slope(yn, 1, k * a)
    };
    let found = guided(&line);
    assert_bound(
        &found,
        [roots(equation, [0.1, eps.sqrt()]), vec![eps.sqrt()]].concat(),
        1e-6,
    );

    // The TEM mode's field is radial, and falls as 1/r.
    let (_, field) = study::guided_mode(&mut Solver::new(), &parse(&line), &found[0])
        .unwrap()
        .unwrap();
    let [[near, across, along], [_, far, _]] = field.electric_at(&[[0.125, 0.0], [0.0, 0.25]])[..]
    else {
        panic!()
    };
    assert!(
        (near / far - 2.0).norm() < 2e-2 && across.norm() + along.norm() < 2e-2 * near.norm(),
        "{near} {across} {along} {far}"
    );
}

#[test]
fn the_six_hole_fibre_has_its_published_index_and_loss() {
    let hole = |index: i32| {
        let center = Complex64::from_polar(6.75 / 1.45, f64::from(index) * PI / 3.0);
        (
            circle(2.5 / 1.45, [center.re, center.im]),
            json!({"eps": 1}),
        )
    };
    let fibre = scene("TM", 1e-6, &Vec::from_iter((0..6).map(hole)));
    let found = guided(&with(&fibre, "background", json!({"n": 1.45})));
    assert!(
        (found[0].effective_index - 1.445_395_232).abs() < 1e-9,
        "{found:?}"
    );
    assert!((found[0].loss - 3.19e-8).abs() < 0.01e-8, "{found:?}");
}
