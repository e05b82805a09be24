//! Predicts a solve from its neighbours.
//!
//! A sample is a vector of complex values, such as a far field, at a place in the space of a scene's
//! numbers. A prediction is a sum of samples, with one share for each that all its values have in
//! common. Along a line the shares are a rational function's, and elsewhere a Gaussian kernel's.

#[cfg(feature = "poles")]
mod barycentric;
#[cfg(feature = "poles")]
mod eigen;
mod kernel;
mod matrix;
#[cfg(feature = "poles")]
mod pencil;
mod rational;
#[cfg(feature = "poles")]
mod unfolding;

use num_complex::Complex64;

use self::kernel::{Kernel, distance};
use self::matrix::Matrix;
#[cfg(feature = "poles")]
pub use self::{
    barycentric::{Barycentric, Reading},
    eigen::Dense,
    pencil::{Pole, Realisation, Response},
    unfolding::Unfolding,
};

/// More samples than this gain nothing against the errors of a preview.
const MOST_SAMPLES: usize = 10;
/// Samples must be at least this share of their distance from the place apart. Of two that are
/// closer, leaving one out would say nothing about the error.
const LEAST_SPACING: f64 = 0.2;
/// Samples lie on a line if each strays from it by less than this share of its distance.
const STRAIGHT: f64 = 1e-3;

/// One solve.
#[derive(Clone, Copy, Debug)]
pub struct Sample<'a> {
    pub place: &'a [f64],
    pub values: &'a [Complex64],
}

#[derive(Clone, Debug)]
pub struct Prediction {
    pub values: Vec<Complex64>,
    /// The estimated [`mismatch`] with a solve there. It is infinite if nothing can be said.
    pub error: f64,
    /// The index of the sample that is nearest to the place.
    pub nearest: usize,
}

fn inner(a: &[Complex64], b: &[Complex64]) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

fn mismatch_of(aa: f64, bb: f64, ab: Complex64) -> f64 {
    let square = 2.0 * (aa + bb - 2.0 * ab.norm()) / bb;
    match square.is_nan() {
        true => f64::INFINITY,
        false => square.max(0.0).sqrt(),
    }
}

/// The relative distance between two vectors, apart from a phase that all values share. It is scaled
/// by √2, which makes it the typical relative error of their squared magnitudes.
pub fn mismatch(values: &[Complex64], exact: &[Complex64]) -> f64 {
    let (aa, bb) = (inner(values, values).re, inner(exact, exact).re);
    mismatch_of(aa, bb, inner(values, exact))
}

/// The indices of the samples to use, nearest first.
fn neighbours(samples: &[Sample], place: &[f64]) -> Vec<usize> {
    let distances: Vec<_> = samples.iter().map(|s| distance(s.place, place)).collect();
    let (mut chosen, mut left) = (Vec::new(), Vec::from_iter(0..samples.len()));
    while chosen.len() < MOST_SAMPLES
        && let Some(&next) = (left.iter()).min_by(|&&a, &&b| distances[a].total_cmp(&distances[b]))
    {
        chosen.push(next);
        left.retain(|&other| {
            distance(samples[other].place, samples[next].place) > LEAST_SPACING * distances[other]
        });
    }
    chosen
}

/// The positions of the places along a line through `origin`, if they all lie on one.
fn along_line(places: &[&[f64]], origin: &[f64]) -> Option<Vec<f64>> {
    let far = places.last()?;
    let reach = distance(far, origin);
    let position = |place: &&[f64]| {
        let products = (0..origin.len()).map(|i| (place[i] - origin[i]) * (far[i] - origin[i]));
        let (along, whole) = (products.sum::<f64>() / reach, distance(place, origin));
        (along.abs() >= whole * (1.0 - STRAIGHT * STRAIGHT / 2.0)).then_some(along / reach)
    };
    places.iter().map(position).collect()
}

/// The values at a place. `noise` is the relative size of whatever in the samples is not smooth.
///
/// Fits to the nearest two, three and more samples are each compared with the fits that lack their
/// nearest and their farthest sample. The one that changes least is taken, and that change is its
/// error. All samples must have as many values, and as many coordinates as the place.
pub fn predict(samples: &[Sample], place: &[f64], noise: f64) -> Option<Prediction> {
    let chosen = neighbours(samples, place);
    let (nearest, count) = (*chosen.first()?, chosen.len());
    let values = |index: usize| samples[chosen[index]].values;
    let places: Vec<_> = chosen.iter().map(|&index| samples[index].place).collect();
    let mut best = Prediction {
        values: values(0).to_vec(),
        error: f64::INFINITY,
        nearest,
    };
    if places[0] == place {
        return Some(Prediction { error: 0.0, ..best });
    }
    let scale = inner(values(0), values(0)).re;
    let gram = Matrix::hermitian(count, |i, j| inner(values(i), values(j)) / scale);
    let line = along_line(&places, place);
    let kernel = line
        .is_none()
        .then(|| Kernel::fitted(&places, place, &gram, noise));
    // The shares of all samples in a fit to some of them, and an error that the fit itself knows of.
    let fit = |first: usize, end: usize| {
        let (used, doubt) = match (&line, &kernel) {
            (Some(nodes), _) => {
                let gram = gram.block(first..end);
                (rational::shares(&nodes[first..end], &gram, noise), 0.0)
            }
            (_, kernel) => kernel.as_ref()?.shares(first..end),
        };
        let mut shares = vec![Complex64::ZERO; count];
        shares[first..end].copy_from_slice(&used);
        Some((shares, doubt))
    };
    let change = |a: &[Complex64], b: &[Complex64]| {
        mismatch_of(gram.form(a, a).re, gram.form(b, b).re, gram.form(a, b))
    };
    let (mut fewer, _) = fit(0, 1)?;
    let mut best_shares = fewer.clone();
    for end in 2..=count {
        let ((shares, doubt), (farther, _)) = (fit(0, end)?, fit(1, end)?);
        let error = doubt.max(change(&fewer, &shares).max(change(&farther, &shares)));
        if error < best.error {
            (best.error, best_shares) = (error, shares.clone());
        }
        fewer = shares;
    }
    best.values.fill(Complex64::ZERO);
    for (index, share) in best_shares.iter().enumerate() {
        for (sum, value) in best.values.iter_mut().zip(values(index)) {
            *sum += share * value;
        }
    }
    if best.error.is_infinite() {
        best.values = values(0).to_vec();
    }
    Some(best)
}
