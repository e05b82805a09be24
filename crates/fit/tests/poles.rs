//! The fits that find poles, against functions whose poles are given.

use nacre_fit::{Barycentric, Dense, Reading, Realisation, Response, Unfolding};
use num_complex::Complex64;

/// A double pole, one close beside it, a sharp one and a broad one.
const POLES: [Complex64; 5] = [
    Complex64::new(0.3, 0.02),
    Complex64::new(0.3, 0.02),
    Complex64::new(0.30001, 0.02),
    Complex64::new(0.712, 1e-8),
    Complex64::new(0.9, 0.15),
];

fn response(t: f64) -> Dense {
    let shape = |pole: usize, port: usize| Complex64::cis(((pole + 1) * (port + 2).pow(2)) as f64);
    Dense::from_fn(6, 6, |i, j| {
        let terms = POLES.iter().enumerate();
        let resonant = terms.map(|(n, pole)| shape(n, i) * shape(n, j) / (t - pole));
        resonant.sum::<Complex64>() + Complex64::cis(t * (1 + i * j) as f64 / 9.0)
    })
}

fn nodes(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| index as f64 / (count - 1) as f64)
}

#[test]
fn the_pencil_tells_double_and_close_poles_apart() {
    let sample = |node| Response {
        node,
        matrix: response(node),
        error: 1e-11,
    };
    let responses: Vec<_> = nodes(20).map(sample).collect();
    let fit = Realisation::of(&responses, |index| index % 2 == 0).unwrap();
    for pole in POLES {
        let is_at = |place: &Complex64| (place - pole).norm() < 1e-8;
        let found = fit.poles.iter().map(|it| it.place).filter(is_at).count();
        assert_eq!(found, POLES.into_iter().filter(is_at).count(), "{pole}");
    }
    assert!((fit.at(0.33) - response(0.33)).norm() < 1e-7);
}

#[test]
fn a_barycentric_fit_finds_a_sharp_pole_between_its_nodes() {
    let values = |t: f64| response(t).column(3).iter().copied().collect::<Vec<_>>();
    let reading = |node| Reading {
        node,
        values: values(node),
        allowed: vec![1e-10; 6],
    };
    let readings: Vec<_> = nodes(20).map(reading).collect();
    let fit = Barycentric::fit(&readings, &Barycentric::default());
    assert!(fit.poles().iter().any(|it| (it - POLES[3]).norm() < 1e-10));
    assert!(nodes(57).all(|t| reading(t).misfit(&fit.at(t)) < 1e4));
}

#[test]
fn unfolding_makes_a_square_root_rational() {
    let unfolding = Unfolding::new([2.0, 3.0], [Some(2.0), None]);
    let reading = |x: f64| Reading {
        node: unfolding.angle(x),
        values: vec![Complex64::new(1.0, (x - 2.0).sqrt()).inv()],
        allowed: vec![1e-11],
    };
    let readings: Vec<_> = nodes(14).map(|t| reading(2.0 + t * t)).collect();
    let (fit, near) = (
        Barycentric::fit(&readings, &Barycentric::default()),
        reading(2.000001),
    );
    assert!(near.misfit(&fit.at(near.node)) < 100.0);
    assert!((unfolding.place(near.node) - 2.000001).abs() < 1e-14);
}
