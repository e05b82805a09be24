//! The complex amplitude and the T-matrix.

use std::f64::consts::TAU;

use nacre_scene::ErrorCode;
use nacre_solver::Solver;
use num_complex::Complex64;
use serde_json::{Value, json};

use crate::{circle, parse, rectangle, scene, solved, with};

const ANGLES: [f64; 5] = [10.0, 75.0, 160.0, 200.0, 305.0];

/// The highest order, and the entry for any two orders.
fn t_matrix(scene: &Value, order: Option<usize>) -> (i32, impl Fn(i32, i32) -> Complex64 + use<>) {
    let result = Solver::new()
        .t_matrix(&parse(scene), order, &mut |_| ())
        .unwrap();
    assert!(result.converged, "{scene}");
    let highest = -result.orders[0];
    let entry = move |m: i32, n: i32| {
        let [re, im] = result.matrix[(m + highest) as usize][(n + highest) as usize];
        Complex64::new(re, im)
    };
    (highest, entry)
}

fn amplitudes(scene: &Value) -> Vec<Complex64> {
    solved(scene).amplitudes(&ANGLES).unwrap()
}

fn assert_near(values: &[Complex64], exact: &[Complex64], allowed: f64) {
    let largest = exact.iter().map(|it| it.norm()).fold(0.0, f64::max);
    let is_near = |(a, b): (&Complex64, &Complex64)| (a - b).norm() <= allowed * largest;
    assert!(
        values.iter().zip(exact).all(is_near),
        "{values:?} {exact:?}"
    );
}

fn lopsided(polarization: &str) -> Value {
    let bar = (rectangle(0.5, 0.2, [0.2, 0.5]), json!({"eps": 4}));
    let rod = (circle(0.15, [-0.3, 0.8]), json!("pec"));
    scene(polarization, 1e-6, &[bar, rod])
}

#[test]
fn a_conducting_circle_has_the_series_matrix_wherever_it_lies() {
    let (size, offset, bearing) = (TAU * 0.4, 0.3, 0.7_f64);
    let own = |n: i32| {
        let regular = libm::jn(n, size);
        -regular / Complex64::new(regular, -libm::yn(n, size))
    };
    // Graf's addition theorem.
    let moved = |m: i32, n: i32| -> Complex64 {
        let term = |p: i32| own(p) * libm::jn(m - p, TAU * offset) * libm::jn(n - p, TAU * offset);
        (-20..=20).map(term).sum::<Complex64>() * Complex64::cis(f64::from(n - m) * bearing)
    };
    let center = [offset * bearing.cos(), offset * bearing.sin()];
    let rod = scene("TM", 1e-10, &[(circle(0.4, center), json!("pec"))]);
    let (highest, entry) = t_matrix(&rod, Some(40));
    assert_eq!((highest, entry(40, -40)), (40, Complex64::ZERO));
    for (m, n) in (-15..=15).flat_map(|m| (-15..=15).map(move |n| (m, n))) {
        assert!((entry(m, n) - moved(m, n)).norm() < 1e-10, "{m} {n}");
    }
}

#[test]
fn the_matrix_of_a_lossless_scene_conserves_energy_and_gives_its_amplitudes() {
    for scene in ["TM", "TE"].map(lopsided) {
        let (highest, entry) = t_matrix(&scene, None);
        let orders = || -highest..=highest;
        for (m, n) in orders().flat_map(|m| orders().map(move |n| (m, n))) {
            let product: Complex64 = orders().map(|p| entry(p, m).conj() * entry(p, n)).sum();
            let imbalance = 2.0 * product + entry(m, n) + entry(n, m).conj();
            assert!(imbalance.norm() < 2e-6, "{m} {n}: {imbalance}");
        }
        let wave = |order: i32, degrees: f64| {
            (Complex64::I * Complex64::cis(f64::to_radians(degrees))).powi(order)
        };
        let summed = ANGLES.map(|angle| {
            let pairs = orders().flat_map(|m| orders().map(move |n| (m, n)));
            let terms = pairs.map(|(m, n)| wave(m, angle) * entry(m, n) * wave(-n, 25.0));
            terms.sum::<Complex64>()
        });
        assert_near(&amplitudes(&scene), &summed, 1e-6);
    }
}

#[test]
fn a_bare_line_source_has_the_phase_of_its_place() {
    let source = json!({"type": "line", "position": [0.3, -0.2]});
    let empty = with(&scene("TM", 1e-6, &[]), "source", source);
    let exact = ANGLES.map(f64::to_radians);
    let exact = exact.map(|it| Complex64::cis(TAU * (0.3 * it.cos() - 0.2 * it.sin())));
    assert_near(&amplitudes(&empty), &exact, 1e-12);
}

#[test]
fn a_ground_like_the_background_changes_no_amplitude() {
    let ground = json!({"y": 0.13, "material": {}});
    for source in [
        json!({"type": "plane_wave", "direction_deg": 25}),
        json!({"type": "plane_wave", "direction_deg": 290}),
        json!({"type": "line", "position": [0.7, 0.3]}),
    ] {
        let free = with(&lopsided("TE"), "source", source);
        let grounded = with(&free, "ground", ground.clone());
        assert_near(&amplitudes(&grounded), &amplitudes(&free), 2e-6);
    }
}

#[test]
fn scenes_without_a_t_matrix_are_refused_by_name() {
    for (field, value) in [
        ("ground", json!({"material": "pec"})),
        ("period", json!(3)),
        ("elevation_deg", json!(30)),
        ("background", json!({"eps_loss": 0.01})),
    ] {
        let scenario = parse(&with(&lopsided("TM"), field, value));
        let error = Solver::new()
            .t_matrix(&scenario, None, &mut |_| ())
            .unwrap_err();
        assert!(error.code() == ErrorCode::Unsupported && error.to_string().contains(field));
    }
    let far = parse(&scene(
        "TM",
        1e-3,
        &[(circle(0.1, [1e6, 0.0]), json!("pec"))],
    ));
    let error = Solver::new().t_matrix(&far, None, &mut |_| ()).unwrap_err();
    assert_eq!(error.code(), ErrorCode::SizeLimit);
    assert_eq!(
        t_matrix(&scene("TM", 1e-3, &[]), None).1(0, 0),
        Complex64::ZERO
    );
}
