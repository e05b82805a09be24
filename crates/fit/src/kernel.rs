//! Kriging with a Gaussian kernel, for samples that do not lie on a line.

use std::ops::Range;

use num_complex::Complex64;

use crate::matrix::Matrix;

/// The widths that are tried, as powers of two of the distance to the farthest sample. They run from
/// a field that changes wholly between samples to one that is nearly linear.
const OCTAVES: Range<i32> = -2..8;

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let squares = a.iter().zip(b).map(|(a, b)| (a - b) * (a - b));
    squares.sum::<f64>().sqrt()
}

pub struct Kernel {
    /// The correlations among the samples, and between each and the place.
    among: Matrix,
    with_place: Vec<Complex64>,
    /// Of the values, relative to their size.
    variance: f64,
    noise: f64,
}

impl Kernel {
    /// The kernel under which the samples are most likely. The farthest sample comes last.
    pub fn fitted(places: &[&[f64]], place: &[f64], gram: &Matrix, noise: f64) -> Self {
        let count = places.len();
        let reach = distance(places[count - 1], place);
        let gaps = Matrix::hermitian(count, |i, j| distance(places[i], places[j]).into());
        let candidates = OCTAVES.map(|octave| {
            let width = reach * 2f64.powi(octave);
            let correlation = |gap: f64| Complex64::from((-0.5 * (gap / width).powi(2)).exp());
            let among = Matrix::hermitian(count, |i, j| correlation(gaps.row(i)[j].re));
            let factors = among.cholesky(noise * noise);
            let diagonal = (0..count).map(|i| factors.solve(gram.row(i).to_vec())[i].re);
            let variance = diagonal.sum::<f64>() / count as f64;
            let with_place = places.iter().map(|at| correlation(distance(at, place)));
            let kernel = Self {
                among,
                with_place: with_place.collect(),
                variance,
                noise,
            };
            let surprise = count as f64 * variance.ln() + factors.log_determinant();
            (surprise, kernel)
        });
        let likeliest = candidates.reduce(|a, b| if b.0 < a.0 { b } else { a });
        likeliest.expect("some widths are tried").1
    }

    /// The shares of some samples in the value at the place, and that value's standard error. Only
    /// this error shows that the place lies in a direction which no sample has explored.
    pub fn shares(&self, used: Range<usize>) -> (Vec<Complex64>, f64) {
        let with_place = &self.with_place[used.clone()];
        let factors = self.among.block(used).cholesky(self.noise * self.noise);
        let shares = factors.solve(with_place.to_vec());
        let explained: f64 = shares.iter().zip(with_place).map(|(a, b)| (a * b).re).sum();
        let square = 2.0 * self.variance * (1.0 - explained).max(0.0);
        (shares, square.sqrt())
    }
}
