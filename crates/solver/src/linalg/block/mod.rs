//! A matrix that is dense in its low modes and diagonal in its high ones.
//!
//! Concentric circles are wholly diagonal, panels are wholly dense, and a small body in a large
//! coat is dense only in the modes that reach it. Beyond what is stored a block is zero, so
//! circles with different numbers of modes combine without padding.

mod components;
mod factors;
mod grid;

use std::borrow::Cow;
use std::ops::{Add, Mul, Range, Sub};
use std::sync::{Arc, LazyLock};

use nacre_dense::{Matrix, add_product_in_rows, product};
use num_complex::Complex64;

pub(crate) use factors::Factors;
pub(crate) use grid::Grid;

static NO_HEAD: LazyLock<Arc<Matrix>> = LazyLock::new(|| Arc::new(Matrix::zeros(0, 0)));

#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Square whenever there is a tail. Clones share it until one of them changes.
    head: Arc<Matrix>,
    /// The diagonal that continues from the head's corner.
    tail: Vec<Complex64>,
}

impl From<Matrix> for Block {
    fn from(head: Matrix) -> Self {
        Self {
            head: Arc::new(head),
            tail: Vec::new(),
        }
    }
}

impl Block {
    pub fn zero() -> Self {
        Self::diagonal(Vec::new())
    }

    pub fn diagonal(tail: Vec<Complex64>) -> Self {
        Self {
            head: NO_HEAD.clone(),
            tail,
        }
    }

    pub fn scalar(size: usize, value: Complex64) -> Self {
        Self::diagonal(vec![value; size])
    }

    pub fn column(values: Vec<Complex64>) -> Self {
        Matrix::from_vec(values.len(), 1, values).into()
    }

    pub fn bytes(&self) -> usize {
        (self.head.len() + self.tail.len()) * size_of::<Complex64>()
    }

    /// The rows and columns beyond which the block is zero.
    pub fn extent(&self) -> (usize, usize) {
        (
            self.head.nrows() + self.tail.len(),
            self.head.ncols() + self.tail.len(),
        )
    }

    /// The top left corner, as a plain matrix.
    pub fn dense(&self, rows: usize, columns: usize) -> Cow<'_, Matrix> {
        if self.head.shape() == (rows, columns) {
            return Cow::Borrowed(&self.head);
        }
        let mut dense = Matrix::zeros(rows, columns);
        let shared = (rows.min(self.head.nrows()), columns.min(self.head.ncols()));
        paste(&mut dense, (0, 0), &self.head, (0, 0), shared);
        for (i, &value) in (self.head.nrows()..rows.min(columns)).zip(&self.tail) {
            dense[(i, i)] = value;
        }
        Cow::Owned(dense)
    }

    /// Drops the part of a square block that lies beyond a size.
    pub fn cropped(self, size: usize) -> Self {
        match self.head_size() > size {
            true => self.dense(size, size).into_owned().into(),
            false => self,
        }
    }

    /// The top left corner, column by column.
    pub fn values(&self, rows: usize, columns: usize) -> Vec<Complex64> {
        self.dense(rows, columns).as_slice().to_vec()
    }

    /// Some rows of the first columns of a block that has no diagonal part.
    pub fn rows(&self, rows: Range<usize>, columns: usize) -> Self {
        let mut part = Matrix::zeros(rows.len(), columns);
        let height = rows.end.min(self.head.nrows()).saturating_sub(rows.start);
        let size = (height, columns.min(self.head.ncols()));
        paste(&mut part, (0, 0), &self.head, (rows.start, 0), size);
        part.into()
    }

    /// Blocks one above the other, each given its number of rows.
    pub fn stack(mut parts: Vec<(Self, usize)>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0).0;
        }
        let columns = parts
            .iter()
            .map(|part| part.0.extent().1)
            .max()
            .unwrap_or(0);
        let mut whole = Matrix::zeros(parts.iter().map(|part| part.1).sum(), columns);
        let mut row = 0;
        for (part, rows) in parts {
            part.paste_into(&mut whole, (row, 0));
            row += rows;
        }
        whole.into()
    }

    /// Adds square blocks along the diagonal, each given its size.
    pub fn plus_along_diagonal(self, parts: &[(&Self, usize)]) -> Self {
        if let [(only, _)] = parts {
            return self + only;
        }
        let size = parts.iter().map(|part| part.1).sum();
        let mut whole = match self.head.shape() == (size, size) {
            true => Arc::unwrap_or_clone(self.head),
            false => self.dense(size, size).into_owned(),
        };
        let mut corner = 0;
        for (part, size) in parts {
            part.add_into(&mut whole, (corner, corner), 1.0);
            corner += size;
        }
        whole.into()
    }

    /// The product of square blocks along the diagonal, each given its size, and this one.
    pub fn after_along_diagonal(&self, parts: &[(&Self, usize)]) -> Self {
        if let [(only, _)] = parts {
            return *only * self;
        }
        let (rows, columns) = (parts.iter().map(|part| part.1).sum(), self.extent().1);
        let (factor, mut whole, mut first) =
            (self.dense(rows, columns), Matrix::zeros(rows, columns), 0);
        for (part, size) in parts {
            add_product_in_rows(&mut whole, &part.head, &factor, first);
            let rest = first + part.head.nrows();
            for (to, from) in whole
                .as_mut_slice()
                .chunks_exact_mut(rows)
                .zip(factor.as_slice().chunks_exact(rows))
            {
                let entries = to[rest..first + size].iter_mut().zip(&from[rest..]);
                entries
                    .zip(&part.tail)
                    .for_each(|((to, from), diagonal)| *to = from * diagonal);
            }
            first += size;
        }
        whole.into()
    }

    /// Adds a multiple of the stored part, as far as it fits, to its place in a matrix.
    fn add_into(&self, whole: &mut Matrix, corner: (usize, usize), factor: f64) {
        let (rows, columns) = whole.shape();
        for (j, column) in self.head.column_iter().enumerate() {
            let sums = &mut whole.as_mut_slice()[(corner.1 + j) * rows + corner.0..];
            sums.iter_mut()
                .zip(column.as_slice())
                .for_each(|(sum, value)| *sum += value * factor);
        }
        for (i, value) in
            (self.head.nrows()..(rows - corner.0).min(columns - corner.1)).zip(&self.tail)
        {
            whole[(corner.0 + i, corner.1 + i)] += value * factor;
        }
    }

    /// Overwrites the stored part's place in a larger matrix.
    pub fn paste_into(&self, whole: &mut Matrix, corner: (usize, usize)) {
        paste(whole, corner, &self.head, (0, 0), self.head.shape());
        for (i, &value) in (self.head.nrows()..).zip(&self.tail) {
            whole[(corner.0 + i, corner.1 + i)] = value;
        }
    }

    pub fn transposed(&self) -> Self {
        Self {
            head: match self.head.shape() {
                (0, 0) => self.head.clone(),
                _ => Arc::new(self.head.transpose()),
            },
            tail: self.tail.clone(),
        }
    }

    /// The diagonal from an index on, which must be past the head.
    fn tail_from(&self, index: usize) -> &[Complex64] {
        self.tail
            .get(index - self.head.nrows()..)
            .unwrap_or_default()
    }

    fn head_size(&self) -> usize {
        self.head.nrows().max(self.head.ncols())
    }

    fn add_multiple(mut self, factor: f64, other: &Self) -> Self {
        let (mut rows, mut columns) = (
            self.head.nrows().max(other.head.nrows()),
            self.head.ncols().max(other.head.ncols()),
        );
        let mut tail = Vec::new();
        if !(self.tail.is_empty() && other.tail.is_empty()) {
            (rows, columns) = (rows.max(columns), rows.max(columns));
            tail = self.tail_from(rows).to_vec();
            let added = other.tail_from(rows);
            tail.resize(tail.len().max(added.len()), Complex64::ZERO);
            tail.iter_mut()
                .zip(added)
                .for_each(|(sum, value)| *sum += value * factor);
        }
        if self.head.shape() != (rows, columns) {
            self.head = Arc::new(self.dense(rows, columns).into_owned());
        }
        if !self.head.is_empty() {
            other.add_into(Arc::make_mut(&mut self.head), (0, 0), factor);
        }
        Self { tail, ..self }
    }

    /// The product with a diagonal on the right.
    fn scaled_columns(&self, diagonal: &[Complex64]) -> Self {
        let rest = diagonal.iter().skip(self.head.ncols());
        let tail = self.tail.iter().zip(rest).map(|(a, b)| a * b).collect();
        if self.head.is_empty() {
            return Self::diagonal(tail);
        }
        let (rows, columns) = (self.head.nrows(), self.head.ncols().min(diagonal.len()));
        let mut values = Vec::with_capacity(rows * columns);
        for (column, factor) in self.head.as_slice().chunks_exact(rows).zip(diagonal) {
            values.extend(column.iter().map(|value| value * factor));
        }
        let head = Arc::new(Matrix::from_vec(rows, columns, values));
        Self { head, tail }
    }

    /// Applies a matrix to the first `size` rows and a diagonal to the rest.
    fn map_rows(
        &self,
        size: usize,
        top: impl Fn(&Matrix) -> Matrix,
        diagonal: &[Complex64],
    ) -> Self {
        let (rows, columns) = match self.tail.is_empty() {
            true => (
                self.head.nrows().clamp(size, size + diagonal.len()),
                self.head.ncols(),
            ),
            false => (size.max(self.head_size()), size.max(self.head_size())),
        };
        let mut head = match rows == size {
            true => top(&self.dense(size, columns)),
            false => {
                let mut head = self.dense(rows, columns).into_owned();
                if size > 0 {
                    paste(
                        &mut head,
                        (0, 0),
                        &top(&self.dense(size, columns)),
                        (0, 0),
                        (size, columns),
                    );
                }
                head
            }
        };
        for column in head.as_mut_slice().chunks_exact_mut(rows.max(1)) {
            let factors = diagonal.iter().chain(std::iter::repeat(&Complex64::ZERO));
            column[size..]
                .iter_mut()
                .zip(factors)
                .for_each(|(value, factor)| *value *= factor);
        }
        let tail = match self.tail.is_empty() {
            true => Vec::new(),
            false => (self
                .tail_from(rows)
                .iter()
                .zip(diagonal.iter().skip(rows - size)))
            .map(|(a, b)| a * b)
            .collect(),
        };
        Self {
            head: Arc::new(head),
            tail,
        }
    }
}

fn paste(
    to: &mut Matrix,
    at: (usize, usize),
    from: &Matrix,
    corner: (usize, usize),
    size: (usize, usize),
) {
    let (to_rows, from_rows) = (to.nrows(), from.nrows());
    for j in (0..size.1).filter(|_| size.0 > 0) {
        let source = &from.as_slice()[(corner.1 + j) * from_rows + corner.0..][..size.0];
        to.as_mut_slice()[(at.1 + j) * to_rows + at.0..][..size.0].copy_from_slice(source);
    }
}

impl Add<&Block> for Block {
    type Output = Block;

    fn add(self, other: &Block) -> Block {
        self.add_multiple(1.0, other)
    }
}

impl Sub<&Block> for Block {
    type Output = Block;

    fn sub(self, other: &Block) -> Block {
        self.add_multiple(-1.0, other)
    }
}

impl Mul<Complex64> for Block {
    type Output = Block;

    fn mul(mut self, factor: Complex64) -> Block {
        if factor == Complex64::ONE {
            return self;
        }
        let scale = |value: &mut Complex64| *value *= factor;
        if !self.head.is_empty() {
            Arc::make_mut(&mut self.head)
                .as_mut_slice()
                .iter_mut()
                .for_each(scale);
        }
        self.tail.iter_mut().for_each(scale);
        self
    }
}

impl Mul<&Block> for &Block {
    type Output = Block;

    fn mul(self, other: &Block) -> Block {
        match (self.tail.is_empty(), other.tail.is_empty()) {
            _ if other.extent() == (0, 0) => Block::zero(),
            (true, true) => {
                let inner = self.head.ncols().min(other.head.nrows());
                let left = self.dense(self.head.nrows(), inner);
                product(&left, &other.dense(inner, other.head.ncols())).into()
            }
            (_, false) if other.head.is_empty() => self.scaled_columns(&other.tail),
            (true, false) => (&other.transposed() * &self.transposed()).transposed(),
            (false, _) => other.map_rows(
                self.head.nrows(),
                |top| product(&self.head, top),
                &self.tail,
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Dense, diagonal and mixed blocks of unequal sizes.
    fn examples() -> Vec<Block> {
        let value =
            |i: usize| Complex64::new((i as f64 * 1.7).sin() + 0.1, (i as f64 * i as f64).cos());
        let sizes = [
            (0, 0, 0),
            (0, 0, 4),
            (3, 3, 0),
            (2, 5, 0),
            (7, 1, 0),
            (2, 2, 6),
            (5, 5, 1),
        ];
        let block = |(rows, columns, tail): (usize, usize, usize)| Block {
            head: Arc::new(Matrix::from_fn(rows, columns, |i, j| {
                value(i + 7 * j + tail)
            })),
            tail: (0..tail).map(value).collect(),
        };
        sizes.map(block).to_vec()
    }

    #[test]
    fn blocks_behave_as_their_padded_matrices() {
        let full = |block: &Block| block.dense(9, 9).into_owned();
        for (a, b) in examples()
            .iter()
            .flat_map(|a| examples().into_iter().map(move |b| (a, b)))
        {
            assert!((full(&(a * &b)) - full(a) * full(&b)).norm() < 1e-13);
            assert!((full(&(a.clone() - &b)) - (full(a) - full(&b))).norm() < 1e-13);
            let square = a.clone() + &Block::scalar(9, Complex64::from(3.0));
            let solved = square.clone().factorise().solve(&b);
            assert!((full(&(&square * &solved)) - full(&b)).norm() < 1e-12);
            let solved = square.clone().factorise().solve_transposed(&b);
            assert!((full(&(&square.transposed() * &solved)) - full(&b)).norm() < 1e-12);
        }
    }
}
