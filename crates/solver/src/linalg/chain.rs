//! A block tridiagonal matrix, factorised one block at a time.

use nacre_dense::{Lu, Matrix, product};
use num_complex::Complex64;

/// Square blocks along the diagonal, with those beside them.
pub(crate) struct Chain {
    /// Where each block's rows and columns start, and where the last end.
    starts: Vec<usize>,
    diagonal: Vec<Matrix>,
    lower: Vec<Matrix>,
    upper: Vec<Matrix>,
}

/// A chain, ready to divide by. Rows are exchanged only within a block.
pub(crate) struct ChainFactors {
    starts: Vec<usize>,
    pivots: Vec<Lu>,
    lower: Vec<Matrix>,
    /// Each is already divided by the pivot beside it.
    upper: Vec<Matrix>,
}

impl Chain {
    pub fn zeros(sizes: &[usize]) -> Self {
        let mut starts = vec![0];
        sizes
            .iter()
            .for_each(|size| starts.push(starts[starts.len() - 1] + size));
        let beside = |row: usize| {
            sizes
                .windows(2)
                .map(move |it| Matrix::zeros(it[row], it[1 - row]))
        };
        Self {
            starts,
            diagonal: sizes
                .iter()
                .map(|&size| Matrix::zeros(size, size))
                .collect(),
            lower: beside(1).collect(),
            upper: beside(0).collect(),
        }
    }

    /// Adds a multiple of some values to a column, from a row on. They must fall within one block.
    pub fn add(&mut self, (row, column): (usize, usize), terms: &[Complex64], factor: Complex64) {
        let [i, j] = [row, column].map(|it| self.starts.partition_point(|&start| start <= it) - 1);
        let block = match i.cmp(&j) {
            std::cmp::Ordering::Equal => &mut self.diagonal[i],
            std::cmp::Ordering::Less => &mut self.upper[i],
            std::cmp::Ordering::Greater => &mut self.lower[j],
        };
        let first = (column - self.starts[j]) * block.nrows() + row - self.starts[i];
        let sums = &mut block.as_mut_slice()[first..][..terms.len()];
        (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += term * factor);
    }

    pub fn factorise(mut self) -> ChainFactors {
        let mut pivots = Vec::with_capacity(self.diagonal.len());
        for (index, mut block) in self.diagonal.into_iter().enumerate() {
            if let Some(before) = index.checked_sub(1) {
                block -= product(&self.lower[before], &self.upper[before]);
            }
            pivots.push(Lu::new(block));
            if let Some(upper) = self.upper.get_mut(index) {
                *upper = pivots[index].solve(upper);
            }
        }
        ChainFactors {
            starts: self.starts,
            pivots,
            lower: self.lower,
            upper: self.upper,
        }
    }
}

fn transposed_product(matrix: &Matrix, right: &Matrix) -> Matrix {
    product(&right.transpose(), matrix).transpose()
}

impl ChainFactors {
    pub fn size(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    fn split(&self, right: &Matrix) -> Vec<Matrix> {
        let part = |it: &[usize]| right.rows(it[0], it[1] - it[0]).into_owned();
        self.starts.windows(2).map(part).collect()
    }

    fn join(&self, parts: &[Matrix], mut whole: Matrix) -> Matrix {
        for (part, &start) in parts.iter().zip(&self.starts) {
            whole.rows_mut(start, part.nrows()).copy_from(part);
        }
        whole
    }

    pub fn solve(&self, right: Matrix) -> Matrix {
        let mut parts = self.split(&right);
        for (index, pivot) in self.pivots.iter().enumerate() {
            parts[index] = pivot.solve(&parts[index]);
            if let Some(lower) = self.lower.get(index) {
                let carried = product(lower, &parts[index]);
                parts[index + 1] -= carried;
            }
        }
        for (index, upper) in self.upper.iter().enumerate().rev() {
            let carried = product(upper, &parts[index + 1]);
            parts[index] -= carried;
        }
        self.join(&parts, right)
    }

    /// Divides by the transpose of the chain.
    pub fn solve_transposed(&self, right: Matrix) -> Matrix {
        let mut parts = self.split(&right);
        for (index, upper) in self.upper.iter().enumerate() {
            let carried = transposed_product(upper, &parts[index]);
            parts[index + 1] -= carried;
        }
        for (index, pivot) in self.pivots.iter().enumerate().rev() {
            if let Some(lower) = self.lower.get(index) {
                let carried = transposed_product(lower, &parts[index + 1]);
                parts[index] -= carried;
            }
            parts[index] = pivot.solve_transposed(&parts[index]);
        }
        self.join(&parts, right)
    }
}
