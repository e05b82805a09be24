//! The AAA algorithm (Nakatsukasa, Sète and Trefethen, 2018), for vectors with one denominator.

use nalgebra::DVector;
use num_complex::Complex64;

use crate::eigen::{Dense, eigenpairs};

/// Steps of inverse iteration toward the least singular vector.
const ITERATIONS: usize = 4;
/// Newton's steps that restore the digits of a pole between close nodes.
const POLISHING: usize = 2;

/// A vector at one value of the variable.
#[derive(Clone, Debug)]
pub struct Reading {
    pub node: f64,
    pub values: Vec<Complex64>,
    /// The misfit of each value that would alone be just too much.
    pub allowed: Vec<f64>,
}

/// r(t) = Σ wⱼ·Fⱼ/(t − tⱼ) / Σ wⱼ/(t − tⱼ), which equals some readings and comes near the others.
#[derive(Clone, Debug, Default)]
pub struct Barycentric {
    nodes: Vec<f64>,
    weights: Vec<Complex64>,
    values: Vec<Vec<Complex64>>,
}

impl Reading {
    /// How far some values are from these, as a multiple of what is allowed.
    pub fn misfit(&self, values: &[Complex64]) -> f64 {
        let parts = self.values.iter().zip(values).zip(&self.allowed);
        let squares = parts.map(|((own, other), allowed)| ((own - other) / allowed).norm_sqr());
        Some(squares.sum::<f64>().sqrt())
            .filter(|misfit| !misfit.is_nan())
            .unwrap_or(f64::INFINITY)
    }
}

impl Barycentric {
    /// Takes in the worst reading until all fit, or only one is left to choose the weights by. It
    /// starts from the nodes of an earlier fit. The readings' nodes must differ.
    pub fn fit(readings: &[Reading], earlier: &Self) -> Self {
        let (mut held, mut free): (Vec<_>, Vec<_>) =
            (readings.iter()).partition(|it| earlier.nodes.contains(&it.node));
        if held.is_empty() && !free.is_empty() {
            held.push(free.remove(free.len() / 2));
        }
        loop {
            let fit = Self {
                nodes: held.iter().map(|it| it.node).collect(),
                weights: weights(&held, &free),
                values: held.iter().map(|it| it.values.clone()).collect(),
            };
            let misfits = free.iter().map(|it| it.misfit(&fit.at(it.node)));
            match misfits.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((worst, misfit)) if misfit > 1.0 && free.len() > 1 => {
                    held.push(free.remove(worst));
                }
                _ => return fit,
            }
        }
    }

    /// The values anywhere.
    pub fn at(&self, place: f64) -> Vec<Complex64> {
        if let Some(index) = self.nodes.iter().position(|&node| node == place) {
            return self.values[index].clone();
        }
        let share = |index: usize| self.weights[index] / (place - self.nodes[index]);
        let whole: Complex64 = (0..self.nodes.len()).map(share).sum();
        let mut sums = vec![Complex64::ZERO; self.values.first().map_or(0, Vec::len)];
        for (index, values) in self.values.iter().enumerate() {
            let share = share(index) / whole;
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += share * value;
            }
        }
        sums
    }

    /// The zeros of the denominator.
    pub fn poles(&self) -> Vec<Complex64> {
        let ends = |pick: fn(f64, f64) -> f64| self.nodes.iter().copied().reduce(pick);
        let Some((low, high)) = ends(f64::min).zip(ends(f64::max)).filter(|it| it.0 < it.1) else {
            return Vec::new();
        };
        // In s = 1/(t − shift) they are the eigenvalues of a diagonal matrix plus one of rank 1.
        let shift = Complex64::new(low.midpoint(high), low - high);
        let inverses: Vec<_> = self.nodes.iter().map(|t| (t - shift).inv()).collect();
        let terms: Vec<_> = (self.weights.iter().zip(&inverses).map(|(w, d)| w * d)).collect();
        let whole: Complex64 = terms.iter().sum();
        let matrix = Dense::from_fn(terms.len(), terms.len(), |i, j| {
            (f64::from(i == j) - terms[i] / whole) * inverses[j]
        });
        let (values, _) = eigenpairs(matrix).unwrap_or_default();
        let poles = values.into_iter().map(|s| shift + s.inv());
        (poles.map(|pole| (0..POLISHING).fold(pole, |pole, _| self.nearer(pole))))
            .filter(|pole| pole.is_finite())
            .collect()
    }

    fn nearer(&self, pole: Complex64) -> Complex64 {
        let [mut value, mut slope] = [Complex64::ZERO; 2];
        for (weight, node) in self.weights.iter().zip(&self.nodes) {
            value += weight / (pole - node);
            slope -= weight / (pole - node).powi(2);
        }
        pole - value / slope
    }
}

/// The least singular vector of the Loewner matrix.
fn weights(held: &[&Reading], free: &[&Reading]) -> Vec<Complex64> {
    let (count, size) = (held.len(), held.first().map_or(0, |it| it.values.len()));
    let mut loewner = Dense::zeros((free.len() * size).max(count), count);
    let mut scales = Vec::new();
    for (mut column, node) in loewner.column_iter_mut().zip(held) {
        let entries = free.iter().flat_map(|test| {
            let parts = test.values.iter().zip(&node.values).zip(&test.allowed);
            parts.map(|((a, b), allowed)| (a - b) / (allowed * (test.node - node.node)))
        });
        (column.iter_mut().zip(entries)).for_each(|(slot, entry)| *slot = entry);
        // Columns of equal size keep the digits of the small weights.
        let scale = Some(column.norm()).filter(|norm| norm.is_normal());
        column.unscale_mut(scale.unwrap_or(1.0));
        scales.push(scale.unwrap_or(1.0));
    }
    let mut upper = loewner.qr().unpack_r();
    for index in 0..count {
        let pivot = &mut upper[(index, index)];
        if pivot.norm() < f64::EPSILON {
            *pivot = f64::EPSILON.into();
        }
    }
    // Berrut's weights, which alternate, have no real pole. Whatever the readings leave open keeps them.
    let berrut = |index: usize| {
        let below = held.iter().filter(|it| it.node < held[index].node).count();
        Complex64::from(if below % 2 == 0 { 1.0 } else { -1.0 })
    };
    let mut vector = DVector::from_fn(count, |index, _| berrut(index));
    for _ in 0..ITERATIONS {
        upper.ad_solve_upper_triangular_mut(&mut vector);
        upper.solve_upper_triangular_mut(&mut vector);
        vector.normalize_mut();
    }
    vector.iter().zip(scales).map(|(w, s)| w / s).collect()
}
