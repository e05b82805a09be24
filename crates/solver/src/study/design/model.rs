//! Quadratics fitted to the trials around a point, which give the cost's slope and curvature there.

use nalgebra::DMatrix;

use super::simplex::least;
use super::trials::{Trial, distance};

/// How much likelier a large slope is thought to be than a large curvature, as a ratio of variances.
const SLOPE_PRIOR: f64 = 10.0;
/// Terms of third order are taken as the radius times those of second order, but at most this.
const ROUGHEST: f64 = 0.03;
/// Keeps the fit regular where two trials are nearly one.
const JITTER: f64 = 1e-12;
/// The fit costs the cube of its trials.
const MOST_TRIALS: usize = 120;
/// The step of a difference of the model, and how many lengths are tried along its slope.
const DIFFERENCE: f64 = 1e-6;
const LENGTHS: i32 = 8;
/// A point this near to a face of the box is put on it, so that an optimum on a bound is exact.
const SNAP: f64 = 1e-4;

pub(super) struct Model<'a> {
    center: &'a Trial,
    radius: f64,
    /// From the centre to each trial, in radii.
    offsets: Vec<Vec<f64>>,
    /// Of each trial's kernel, with a column for each part.
    weights: DMatrix<f64>,
    /// Whether the parts are fitted as −1/part. A resonance's peak is then a quadratic.
    is_inverted: bool,
    /// The greatest change among the trials within two radii or so.
    spread: f64,
}

fn kernel(a: &[f64], b: &[f64]) -> f64 {
    let product: f64 = a.iter().zip(b).map(|(a, b)| a * b).sum();
    product * (SLOPE_PRIOR + product)
}

fn level(part: f64, is_inverted: bool) -> f64 {
    if is_inverted { -part.recip() } else { part }
}

impl<'a> Model<'a> {
    /// `near` is by rising distance. Far trials count less, as the terms that a quadratic lacks grow.
    pub fn fit(center: &'a Trial, near: &[&Trial], radius: f64) -> Option<Self> {
        let size = center.point.len();
        let near = &near[..near.len().min(size * (size + 3)).min(MOST_TRIALS)];
        let is_inverted = near
            .iter()
            .chain([&center])
            .flat_map(|it| &it.parts)
            .all(|&it| it < 0.0);
        let offset = |it: &&Trial| {
            Vec::from_iter(
                it.point
                    .iter()
                    .zip(&center.point)
                    .map(|(x, c)| (x - c) / radius),
            )
        };
        let offsets = Vec::from_iter(near.iter().map(offset));
        let changes = DMatrix::from_fn(near.len(), center.parts.len(), |trial, part| {
            level(near[trial].parts[part], is_inverted) - level(center.parts[part], is_inverted)
        });
        let reach = |trial: usize| distance(&near[trial].point, &center.point) / radius;
        let gram = DMatrix::from_fn(near.len(), near.len(), |i, j| {
            match kernel(&offsets[i], &offsets[j]) {
                own if i == j => {
                    own * (1.0 + JITTER) + (radius.min(ROUGHEST) * reach(i).powi(3)).powi(2)
                }
                shared => shared,
            }
        });
        let spreads = (0..near.len()).map(|it| changes.row(it).amax() / reach(it).max(1.0).powi(2));
        let spread = Some(spreads.fold(0.0, f64::max)).filter(|it| it.is_normal())?;
        let weights = gram.cholesky()?.solve(&changes);
        (weights.iter().all(|it| it.is_finite())).then_some(Self {
            center,
            radius,
            offsets,
            weights,
            is_inverted,
            spread,
        })
    }

    /// A cost on the model's own scale, which rises with it.
    pub fn level(&self, cost: f64) -> f64 {
        level(cost, self.is_inverted)
    }

    /// The inverse of [`Self::level`].
    pub fn cost_at_level(&self, value: f64) -> f64 {
        level(value, self.is_inverted)
    }

    /// A positive level cannot fall below 0, whatever a quadratic promises.
    pub fn most_gain(&self) -> f64 {
        Some(self.level(self.center.cost))
            .filter(|&it| it > 0.0)
            .unwrap_or(f64::INFINITY)
    }

    /// The level that the cost is expected to have.
    pub fn at(&self, point: &[f64]) -> f64 {
        let offset = Vec::from_iter(
            point
                .iter()
                .zip(&self.center.point)
                .map(|(x, c)| (x - c) / self.radius),
        );
        let kernels = Vec::from_iter(self.offsets.iter().map(|it| kernel(it, &offset)));
        let parts = self
            .weights
            .column_iter()
            .zip(&self.center.parts)
            .map(|(weights, &part)| {
                self.level(part)
                    + weights
                        .iter()
                        .zip(&kernels)
                        .map(|(w, k)| w * k)
                        .sum::<f64>()
            });
        parts.fold(f64::MIN, f64::max)
    }

    /// The best point within the radius and the cube.
    pub fn best(&self) -> Vec<f64> {
        let ends = Vec::from_iter(
            self.center
                .point
                .iter()
                .map(|c| [(c - self.radius).max(0.0), (c + self.radius).min(1.0)]),
        );
        let placed = |shares: &[f64]| {
            Vec::from_iter(
                shares
                    .iter()
                    .zip(&ends)
                    .map(|(s, [low, high])| low * (1.0 - s) + high * s),
            )
        };
        let cost = |shares: &[f64]| {
            (self.at(&placed(shares)) - self.level(self.center.cost)) / self.spread
        };
        let here = Vec::from_iter(
            self.center
                .point
                .iter()
                .zip(&ends)
                .map(|(c, [low, high])| (c - low) / (high - low)),
        );
        let slope = |axis: usize| {
            let mut moved = here.clone();
            moved[axis] += DIFFERENCE;
            cost(&moved) - cost(&here)
        };
        let slopes = Vec::from_iter((0..here.len()).map(slope));
        let steepest = slopes
            .iter()
            .fold(f64::MIN_POSITIVE, |most, it| it.abs().max(most));
        let downhill = |halvings: i32| {
            let length = 0.5f64.powi(halvings) / steepest;
            Vec::from_iter(
                here.iter()
                    .zip(&slopes)
                    .map(|(x, slope)| (x - length * slope).clamp(0.0, 1.0)),
            )
        };
        let starts = (0..LENGTHS).map(downhill);
        let start = starts.fold(here.clone(), |best, it| {
            if cost(&it) < cost(&best) { it } else { best }
        });
        let snapped = |share: f64| {
            if (SNAP..=1.0 - SNAP).contains(&share) {
                share
            } else {
                share.round()
            }
        };
        placed(&Vec::from_iter(
            least(&cost, &start).into_iter().map(snapped),
        ))
    }
}
