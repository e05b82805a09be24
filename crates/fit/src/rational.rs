//! Barycentric rational interpolation of a vector, r(t) = Σ wⱼ·Fⱼ/(t − tⱼ) / Σ wⱼ/(t − tⱼ).
//!
//! If F is a sum of fewer poles than there are samples, the weights that reproduce it make Σ wⱼ·Fⱼ
//! vanish. So they are the samples' least singular vector, and no sample is spent on testing them.

use num_complex::Complex64;

use crate::matrix::Matrix;

/// Steps of inverse iteration. The gap between singular values is so wide that more change nothing.
const ITERATIONS: usize = 2;

/// Each sample's share in r(0). `gram` holds the samples' inner products, relative to their size.
pub fn shares(nodes: &[f64], gram: &Matrix, noise: f64) -> Vec<Complex64> {
    // Starting from a polynomial's weights keeps them wherever the samples say nothing above the
    // noise. Arbitrary weights would put false poles between the nodes.
    let polynomial = |node: &f64| {
        let others = nodes.iter().filter(|other| *other != node);
        Complex64::from(others.map(|other| node - other).product::<f64>().recip())
    };
    let factors = gram.cholesky(noise * noise);
    let mut shares: Vec<_> = nodes.iter().map(polynomial).collect();
    for _ in 0..ITERATIONS {
        shares = factors.solve(shares);
    }
    for (weight, node) in shares.iter_mut().zip(nodes) {
        *weight /= node;
    }
    let sum: Complex64 = shares.iter().sum();
    shares.iter().map(|share| share / sum).collect()
}
