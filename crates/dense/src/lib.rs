//! The two dense operations that Nacre's solver spends its time in: products and LU.
//!
//! LU is the same everywhere, and leaves nearly all its work to a product that is written for the
//! platform. `docs/performance.md` says why no general library does this. This crate is not a stable
//! interface.

mod blocked;
#[cfg_attr(target_arch = "wasm32", path = "wasm_product.rs")]
#[cfg_attr(not(target_arch = "wasm32"), path = "native_product.rs")]
mod kernel;

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut};
use num_complex::Complex64;

pub type Matrix = DMatrix<Complex64>;
type View<'a> = DMatrixView<'a, Complex64>;
type ViewMut<'a> = DMatrixViewMut<'a, Complex64>;

/// `a·b`.
///
/// # Panics
/// If the inner sizes differ.
pub fn product(a: &Matrix, b: &Matrix) -> Matrix {
    assert_eq!(a.ncols(), b.nrows());
    let mut result = Matrix::zeros(a.nrows(), b.ncols());
    blocked::add_product(&mut result, a, b, 0);
    result
}

/// Adds `a` times the rows of `b` from `first` on to the rows of `sum` from `first` on.
///
/// # Panics
/// If either has too few rows, or their numbers of columns differ.
pub fn add_product_in_rows(sum: &mut Matrix, a: &Matrix, b: &Matrix, first: usize) {
    assert_eq!(sum.ncols(), b.ncols());
    if !a.is_empty() {
        blocked::add_product(sum, a, b, first);
    }
}

/// An LU factorisation with partial pivoting. A singular matrix gives solutions that are not finite.
#[derive(Clone, Debug)]
pub struct Lu {
    factors: Matrix,
    /// Row `i` of the factors is row `rows[i]` of the matrix, times `scales[rows[i]]`.
    rows: Vec<usize>,
    scales: Vec<f64>,
}

/// Scales each row to a largest entry of 1. Rows of tiny panels and of metals are many decades
/// smaller than the others, which would mislead pivoting.
#[inline(always)]
fn equilibrate(matrix: &mut Matrix, scales: &mut [f64]) {
    for column in matrix.column_iter() {
        for (largest, entry) in scales.iter_mut().zip(column.as_slice()) {
            // Unlike `max`, this is one vector instruction.
            let size = entry.l1_norm();
            *largest = if size > *largest { size } else { *largest };
        }
    }
    scales.iter_mut().for_each(|scale| *scale = scale.recip());
    for mut column in matrix.column_iter_mut() {
        for (entry, scale) in column.as_mut_slice().iter_mut().zip(&*scales) {
            *entry *= scale;
        }
    }
}

impl Lu {
    /// # Panics
    /// If the matrix is not square.
    pub fn new(mut matrix: Matrix) -> Self {
        assert!(matrix.is_square());
        let mut scales = vec![0.0_f64; matrix.nrows()];
        kernel::vectorised(
            #[inline(always)]
            || equilibrate(&mut matrix, &mut scales),
        );
        let rows = blocked::factorise(&mut matrix);
        Self {
            factors: matrix,
            rows,
            scales,
        }
    }

    pub fn size(&self) -> usize {
        self.rows.len()
    }

    /// `A⁻¹·right`.
    ///
    /// # Panics
    /// If `right` does not have the matrix's number of rows.
    pub fn solve(&self, right: &Matrix) -> Matrix {
        assert_eq!(right.nrows(), self.size());
        let mut values = Vec::with_capacity(right.len());
        for column in right.column_iter() {
            let column = column.as_slice();
            values.extend(self.rows.iter().map(|&row| column[row] * self.scales[row]));
        }
        let mut solution = Matrix::from_vec(self.size(), right.ncols(), values);
        blocked::substitute(&self.factors, &mut solution);
        solution
    }

    /// `A⁻ᵀ·right`.
    ///
    /// # Panics
    /// As for [`Self::solve`].
    pub fn solve_transposed(&self, right: &Matrix) -> Matrix {
        assert_eq!(right.nrows(), self.size());
        let mut permuted = right.clone();
        blocked::substitute_transposed(&self.factors, &mut permuted);
        let mut solution = Matrix::zeros(self.size(), right.ncols());
        for (mut to, from) in solution.column_iter_mut().zip(permuted.column_iter()) {
            for (&row, value) in self.rows.iter().zip(from.as_slice()) {
                to[row] = value * self.scales[row];
            }
        }
        solution
    }
}
