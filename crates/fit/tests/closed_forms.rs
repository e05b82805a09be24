//! Fits to functions whose values are known everywhere.

use std::f64::consts::TAU;

use nacre_fit::{Prediction, Sample, mismatch, predict};
use num_complex::Complex64;

const ANGLES: usize = 90;
const NOISE: f64 = 1e-4;

fn pattern(amplitude: impl Fn(f64) -> Complex64) -> Vec<Complex64> {
    let angles = (0..ANGLES).map(|i| TAU * i as f64 / ANGLES as f64);
    angles.map(amplitude).collect()
}

/// Three resonances, each with its own harmonic, over a constant.
fn resonances(place: &[f64]) -> Vec<Complex64> {
    let poles = [(0.33, 0.01), (0.58, 0.002), (1.3, 0.2)].map(|(re, im)| Complex64::new(re, im));
    pattern(|angle| {
        let term = |n: usize| poles[n].im * ((n + 1) as f64 * angle).cos() / (place[0] - poles[n]);
        1.0 + (0..3).map(term).sum::<Complex64>()
    })
}

/// Two point scatterers, one of them at a place that is given in wavelengths.
fn pair(place: &[f64]) -> Vec<Complex64> {
    let path = |angle: f64| place[0] * (angle.cos() - 1.0) + place[1] * angle.sin();
    pattern(|angle| 1.0 + 0.5 * Complex64::cis(TAU * path(angle)))
}

/// The prediction, and its true error.
fn fit(
    exact: impl Fn(&[f64]) -> Vec<Complex64>,
    places: &[Vec<f64>],
    at: &[f64],
) -> (Prediction, f64) {
    let values: Vec<_> = places.iter().map(|place| exact(place)).collect();
    let samples = places.iter().zip(&values);
    let samples: Vec<_> = samples
        .map(|(place, values)| Sample { place, values })
        .collect();
    let prediction = predict(&samples, at, NOISE).unwrap();
    let error = mismatch(&prediction.values, &exact(at));
    (prediction, error)
}

fn evenly(count: usize, step: f64) -> Vec<Vec<f64>> {
    (0..count).map(|i| vec![step * i as f64]).collect()
}

#[test]
fn nine_samples_give_a_resonance_that_lies_between_them() {
    let places = evenly(9, 0.125);
    let (peak, error) = fit(resonances, &places, &[0.33]);
    assert!(error < 1e-2, "{error}");
    let nearest = resonances(&places[peak.nearest]);
    assert!(mismatch(&nearest, &resonances(&[0.33])) > 0.5);
}

#[test]
fn a_small_estimate_is_never_a_large_error() {
    let mut trusted = 0;
    for count in 9..14 {
        for step in 0..200 {
            let at = [0.0051 * f64::from(step)];
            let (prediction, error) = fit(resonances, &evenly(count, 0.04), &at);
            if prediction.error < 1e-2 {
                assert!(error < 2e-2, "{error} at {at:?} from {count}");
                trusted += 1;
            }
        }
    }
    assert!(trusted > 300, "{trusted}");
}

#[test]
fn a_pattern_that_only_grows_gets_no_false_poles() {
    let growing = |place: &[f64]| pattern(|_| (1.0 + place[0]).powi(2).into());
    for step in 0..70 {
        let (_, error) = fit(growing, &evenly(8, 0.1), &[0.003 + 0.01 * f64::from(step)]);
        assert!(error < 1e-3, "{error}");
    }
}

#[test]
fn a_wavering_path_is_followed_but_not_round_a_corner() {
    let path = |step: u32| vec![0.01 * f64::from(step), 0.004 * f64::from(step * step % 3)];
    let places: Vec<_> = (0..10).map(path).collect();
    let (ahead, error) = fit(pair, &places, &path(10));
    assert!(
        error < 2e-3 && ahead.error < 1e-2,
        "{error} {}",
        ahead.error
    );

    let straight: Vec<_> = (0..10).map(|i| vec![0.01 * f64::from(i), 0.0]).collect();
    let (aside, error) = fit(pair, &straight, &[0.09, 0.05]);
    assert!(
        error > 5e-2 && aside.error > 5e-2,
        "{error} {}",
        aside.error
    );
}

#[test]
fn too_little_is_known_from_one_sample_or_from_none() {
    assert!(predict(&[], &[0.0], NOISE).is_none());
    assert!(
        fit(resonances, &evenly(1, 1.0), &[0.1])
            .0
            .error
            .is_infinite()
    );
    let nothing = |_: &[f64]| pattern(|_| Complex64::ZERO);
    assert!(fit(nothing, &evenly(4, 1.0), &[0.5]).0.error.is_infinite());
    let (repeated, error) = fit(resonances, &[vec![0.1], vec![0.1], vec![0.2]], &[0.1]);
    assert!(repeated.error == 0.0 && error < 1e-7);
}
