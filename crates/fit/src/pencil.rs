//! The poles of a matrix function, from Loewner's pencil (Mayo and Antoulas, 2007).
//!
//! Each pole has a residue of rank 1, so two modes with one frequency are two poles, and a close
//! pair is told apart by its residues.

use num_complex::Complex64;

use crate::eigen::{Dense, eigenpairs};

/// Singular values below this are noise. The pencil is scaled so that errors as large as stated
/// would give about 1, and they are mostly stated far too large.
const NOISE: f64 = 0.05;
/// Nor are they known below this share of the largest.
const ROUND_OFF: f64 = 8.0 * f64::EPSILON;
/// Iterations of the singular value decomposition for each row.
const PATIENCE: usize = 200;

/// The square matrix at one value of the variable.
#[derive(Clone, Debug)]
pub struct Response {
    pub node: f64,
    pub matrix: Dense,
    /// A bound on the norm of its error, above zero.
    pub error: f64,
}

#[derive(Clone, Debug)]
pub struct Pole {
    pub place: Complex64,
    /// The norm of its residue.
    pub strength: f64,
    /// The mode as a sum of solves: the index of a response, and the weight of each of its columns.
    pub mode: Vec<(usize, Vec<Complex64>)>,
}

/// A sum of poles that matches some responses to within their errors.
#[derive(Clone, Debug)]
pub struct Realisation {
    pub poles: Vec<Pole>,
    shift: Complex64,
    /// Its eigenvalues are 1/(pole − shift). It is kept whole, since the eigenvectors of close
    /// poles would lose digits.
    state: Dense,
    /// A column, and a row, for each of its own.
    outputs: Dense,
    inputs: Dense,
}

impl Realisation {
    /// The responses are split in two by `is_right`, which is asked for each index. Each part must
    /// be spread over the whole range. `None` if a part is empty or the algebra fails.
    pub fn of(responses: &[Response], is_right: impl Fn(usize) -> bool) -> Option<Self> {
        let (right, left): (Vec<usize>, Vec<usize>) =
            (0..responses.len()).partition(|&index| is_right(index));
        let size = responses[*left.first().and(right.first())?].matrix.nrows();
        let nodes = || responses.iter().map(|it| it.node);
        let (low, high) = (nodes().reduce(f64::min)?, nodes().reduce(f64::max)?);
        let shift = Complex64::new(low.midpoint(high), (low - high) / 2.0);
        let weight = |own: &Response| {
            let gaps = nodes().map(|node| (node - own.node).abs());
            let gap = gaps.filter(|&gap| gap > 0.0).fold(high - low, f64::min);
            (gap / (high - low) / own.error).sqrt()
        };
        let weights: Vec<f64> = responses.iter().map(weight).collect();
        let divided = |factor: &dyn Fn(f64) -> Complex64| {
            Dense::from_fn(left.len() * size, right.len() * size, |row, column| {
                let (i, j) = (left[row / size], right[column / size]);
                let [a, b] = [&responses[i], &responses[j]];
                let [at_a, at_b] =
                    [a, b].map(|it| factor(it.node) * it.matrix[(row % size, column % size)]);
                (at_a - at_b) * (weights[i] * weights[j] / (a.node - b.node))
            })
        };
        let (loewner, shifted) = (divided(&|_| Complex64::ONE), divided(&|t| t - shift));
        let (rows, columns) = range_of(shifted)?;
        let state = &rows * loewner * &columns;
        let (inverses, vectors) = eigenpairs(state.clone())?;
        let entry = |index: usize, at| responses[index].matrix[at] * weights[index];
        let across = Dense::from_fn(size, right.len() * size, |row, column| {
            entry(right[column / size], (row, column % size))
        });
        let down = Dense::from_fn(left.len() * size, size, |row, column| {
            entry(left[row / size], (row % size, column))
        });
        let (outputs, inputs) = (&across * &columns, rows * down);
        let modes = columns * &vectors;
        let (seen, driven) = (across * &modes, vectors.lu().solve(&inputs)?);
        let pole = |(index, inverse): (usize, &Complex64)| {
            let part = |(block, &response): (usize, &usize)| {
                let own = modes.view((block * size, index), (size, 1));
                (
                    response,
                    own.iter().map(|it| it * weights[response]).collect(),
                )
            };
            Pole {
                place: shift + inverse.inv(),
                strength: seen.column(index).norm() * driven.row(index).norm() / inverse.norm(),
                mode: right.iter().enumerate().map(part).collect(),
            }
        };
        let poles = inverses.iter().enumerate().map(pole);
        Some(Self {
            poles: poles.filter(|pole| pole.place.is_finite()).collect(),
            shift,
            state,
            outputs,
            inputs,
        })
    }

    /// The matrix anywhere.
    pub fn at(&self, place: f64) -> Dense {
        let size = self.state.nrows();
        let pencil = Dense::identity(size, size) - &self.state * (place - self.shift);
        let on_a_pole = || self.inputs.map(|_| f64::INFINITY.into());
        &self.outputs * pencil.lu().solve(&self.inputs).unwrap_or_else(on_a_pole)
    }
}

/// Y and X with Y·M·X = I, for the part of M that stands above the noise.
fn range_of(matrix: Dense) -> Option<(Dense, Dense)> {
    let most_steps = PATIENCE * matrix.nrows();
    let finite = Some(matrix).filter(|it| it.iter().all(|entry| entry.is_finite()))?;
    let parts = finite.try_svd(true, true, f64::EPSILON, most_steps)?;
    let values = &parts.singular_values;
    let least = NOISE.max(ROUND_OFF * values[0]);
    let rank = values.iter().filter(|&&value| value > least).count().max(1);
    let scale = Dense::from_diagonal(&values.rows(0, rank).map(|it| it.sqrt().recip().into()));
    Some((
        &scale * parts.u?.columns(0, rank).adjoint(),
        parts.v_t?.rows(0, rank).adjoint() * scale,
    ))
}
