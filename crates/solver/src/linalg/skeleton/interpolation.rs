//! Picks the columns of a matrix from which all the others follow.

use nacre_dense::{Lu, Matrix};
use num_complex::Complex64;

use super::{stacked, times};

/// The products of columns are this accurate, relative to the largest. Their square root is the
/// finest threshold that can be met.
const ROUND_OFF: f64 = 4.0 * f64::EPSILON;
/// Rows are multiplied out in batches of about this many, which is enough for a fast product.
const BATCH_ROWS: usize = 256;

/// The products MᴴM of the columns of a tall matrix M, which is given a few rows at a time.
///
/// Squaring halves the digits, but takes one fast product where a pivoted QR takes many slow steps.
pub(super) struct ColumnProducts {
    products: Matrix,
    pending: Vec<Matrix>,
    threshold: f64,
}

/// M ≈ M[:, picks]·weights.
pub(super) struct Interpolation {
    /// In rising order.
    pub picks: Vec<usize>,
    pub weights: Matrix,
}

impl ColumnProducts {
    /// What is left of each column will have a norm below `threshold`.
    pub fn new(columns: usize, threshold: f64) -> Self {
        Self {
            products: Matrix::zeros(columns, columns),
            pending: Vec::new(),
            threshold,
        }
    }

    pub fn add_rows(&mut self, rows: &Matrix) {
        let mut squares = vec![0.0; rows.nrows()];
        for column in rows.column_iter() {
            (squares.iter_mut().zip(column.as_slice())).for_each(|(sum, it)| *sum += it.norm_sqr());
        }
        // Rows in another space, or beyond the reach of a lossy one, would only cost time.
        let faint = self.threshold * self.threshold / rows.nrows() as f64;
        let kept: Vec<usize> = (0..rows.nrows())
            .filter(|&row| squares[row] >= faint || squares[row].is_nan())
            .collect();
        self.pending.push(rows.select_rows(&kept));
        if self.pending.iter().map(Matrix::nrows).sum::<usize>() >= BATCH_ROWS {
            self.multiply();
        }
    }

    fn multiply(&mut self) {
        let rows = stacked(&std::mem::take(&mut self.pending), self.products.ncols());
        self.products += times(&rows.adjoint(), &rows);
    }

    /// By Cholesky's factorisation with pivoting, stopped at the threshold.
    pub fn interpolation(mut self) -> Interpolation {
        self.multiply();
        let count = self.products.ncols();
        let mut left: Vec<f64> = (0..count).map(|it| self.products[(it, it)].re).collect();
        let least = (self.threshold * self.threshold)
            .max(ROUND_OFF * left.iter().copied().fold(0.0, f64::max));
        let (mut picks, mut factor) = (Vec::new(), Vec::<Complex64>::new());
        while let Some(pick) = (0..count)
            .max_by(|&a, &b| left[a].total_cmp(&left[b]))
            .filter(|&it| left[it] > least)
        {
            let mut column = self.products.column(pick).as_slice().to_vec();
            for earlier in factor.chunks_exact(count) {
                let share = earlier[pick].conj();
                (column.iter_mut().zip(earlier)).for_each(|(entry, it)| *entry -= it * share);
            }
            let scale = left[pick].sqrt().recip();
            picks
                .iter()
                .for_each(|&done| column[done] = Complex64::ZERO);
            for (entry, left) in column.iter_mut().zip(&mut left) {
                *entry *= scale;
                *left -= entry.norm_sqr();
            }
            left[pick] = 0.0;
            picks.push(pick);
            factor.extend(column);
        }
        let mut weights = Matrix::from_vec(count, picks.len(), factor).adjoint();
        if !picks.is_empty() {
            weights = Lu::new(weights.select_columns(&picks)).solve(&weights);
        }
        let mut order: Vec<usize> = (0..picks.len()).collect();
        order.sort_by_key(|&it| picks[it]);
        Interpolation {
            picks: order.iter().map(|&it| picks[it]).collect(),
            weights: weights.select_rows(&order),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_columns_give_a_smooth_kernel_to_the_threshold() {
        let kernel = |i: usize, j: usize| {
            Complex64::new(1.0 + i as f64 / 300.0, j as f64 / 80.0).inv() / 20.0
        };
        let matrix = Matrix::from_fn(300, 80, kernel);
        for threshold in [1e-3, 1e-5, 1e-7] {
            let mut products = ColumnProducts::new(80, threshold);
            for (first, count) in [(0, 280), (280, 20)] {
                products.add_rows(&matrix.rows(first, count).into());
            }
            let Interpolation { picks, weights } = products.interpolation();
            let misses = &matrix - matrix.select_columns(&picks) * weights;
            assert!(picks.len() < 10 && misses.column_iter().all(|it| it.norm() < 1.5 * threshold));
        }
    }
}
