//! The eigenvalues and eigenvectors of a small complex matrix.

use nalgebra::{DMatrix, Schur};
use num_complex::Complex64;

pub type Dense = DMatrix<Complex64>;

/// Iterations for each eigenvalue. A few are the rule.
const PATIENCE: usize = 200;

/// The eigenvalues, and a column for each. `None` if the iteration fails.
pub fn eigenpairs(matrix: Dense) -> Option<(Vec<Complex64>, Dense)> {
    let size = matrix.nrows();
    if size == 0 || !matrix.iter().all(|entry| entry.is_finite()) {
        return (size == 0).then(|| (Vec::new(), matrix));
    }
    let (basis, upper) = Schur::try_new(matrix, f64::EPSILON, PATIENCE * size)?.unpack();
    // Equal eigenvalues are moved apart by round-off, which gives each a vector of its own.
    let least_gap = f64::EPSILON * upper.norm();
    let mut vectors = Dense::identity(size, size);
    for column in 0..size {
        for row in (0..column).rev() {
            let later = (row + 1..=column).map(|k| upper[(row, k)] * vectors[(k, column)]);
            let gap = Some(upper[(column, column)] - upper[(row, row)]);
            let gap = gap.filter(|gap| gap.norm() > least_gap);
            vectors[(row, column)] = later.sum::<Complex64>() / gap.unwrap_or(least_gap.into());
        }
        vectors.column_mut(column).normalize_mut();
    }
    Some((upper.diagonal().iter().copied().collect(), basis * vectors))
}
