//! Hermitian matrices with one row for each sample. They are too small to need a library, which the
//! page would have to download.

use std::ops::Range;

use num_complex::Complex64;

#[derive(Clone, Debug)]
pub struct Matrix {
    size: usize,
    entries: Vec<Complex64>,
}

/// L of L·Lᴴ, in the lower triangle. It is not finite if the matrix was not positive definite.
pub struct Cholesky(Matrix);

impl Matrix {
    /// `entry` is asked only for the lower triangle.
    pub fn hermitian(size: usize, entry: impl Fn(usize, usize) -> Complex64) -> Self {
        let mut entries = vec![Complex64::ZERO; size * size];
        for i in 0..size {
            for j in 0..=i {
                entries[i * size + j] = entry(i, j);
                entries[j * size + i] = entries[i * size + j].conj();
            }
        }
        Self { size, entries }
    }

    pub fn row(&self, i: usize) -> &[Complex64] {
        &self.entries[i * self.size..][..self.size]
    }

    /// The block on the diagonal with these rows and columns.
    pub fn block(&self, rows: Range<usize>) -> Self {
        Self::hermitian(rows.len(), |i, j| self.row(rows.start + i)[rows.start + j])
    }

    /// aᴴ·M·b.
    pub fn form(&self, a: &[Complex64], b: &[Complex64]) -> Complex64 {
        let product = |i| -> Complex64 { self.row(i).iter().zip(b).map(|(m, b)| m * b).sum() };
        (0..self.size).map(|i| a[i].conj() * product(i)).sum()
    }

    /// Factorises the matrix with `shift` added to its diagonal.
    pub fn cholesky(&self, shift: f64) -> Cholesky {
        let (mut lower, size) = (self.clone(), self.size);
        for i in 0..size {
            for j in 0..=i {
                let known = (0..j).map(|k| lower.row(i)[k] * lower.row(j)[k].conj());
                let rest = self.row(i)[j] - known.sum::<Complex64>();
                lower.entries[i * size + j] = match i == j {
                    true => (rest.re + shift).sqrt().into(),
                    false => rest / lower.row(j)[j].re,
                };
            }
        }
        Cholesky(lower)
    }
}

impl Cholesky {
    pub fn solve(&self, mut x: Vec<Complex64>) -> Vec<Complex64> {
        let Self(lower) = self;
        for i in 0..lower.size {
            let known: Complex64 = (0..i).map(|k| lower.row(i)[k] * x[k]).sum();
            x[i] = (x[i] - known) / lower.row(i)[i].re;
        }
        for i in (0..lower.size).rev() {
            let later = i + 1..lower.size;
            let known: Complex64 = later.map(|k| lower.row(k)[i].conj() * x[k]).sum();
            x[i] = (x[i] - known) / lower.row(i)[i].re;
        }
        x
    }

    pub fn log_determinant(&self) -> f64 {
        let Self(lower) = self;
        (0..lower.size).map(|i| 2.0 * lower.row(i)[i].re.ln()).sum()
    }
}
