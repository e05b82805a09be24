//! A direct solver for the interactions of many small elements, by recursive skeletonisation.
//!
//! Seen from outside, a group of elements acts as a few of its own rows and columns do: its skeleton.
//! Each group is solved by itself, and two skeletons make the next group. See Martinsson and Rokhlin,
//! J. Comput. Phys. 205, 1 (2005), and `docs/method.md`.

mod disc;
mod factors;
mod group;
mod interpolation;
mod level;

use std::ops::Range;

use nacre_dense::Matrix;

use crate::numerics::Point;

pub(crate) use disc::Disc;
pub(crate) use factors::SkeletonFactors;

/// A square matrix whose entries are scaled so that the largest are about 1.
pub(crate) trait Interactions: Sync {
    fn element_count(&self) -> usize;

    /// An element's rows, which are also its columns.
    fn indices(&self, element: usize) -> Range<usize>;

    /// The element lies within it.
    fn disc(&self, element: usize) -> Disc;

    /// Two elements interact only through the spaces that they share.
    fn spaces(&self, element: usize) -> impl Iterator<Item = usize>;

    /// The rows of the first with the columns of the second, and the other way round. `None` is zero.
    fn blocks(&self, first: usize, second: usize) -> Option<[Matrix; 2]>;

    /// The width of the ring round a disc within which no proxy may stand in for an element.
    fn clearance(&self, disc: Disc) -> f64;

    /// Points on the rim of that ring, which stand in for all of a space beyond it.
    fn proxies(&self, space: usize, disc: Disc) -> Vec<Point>;

    /// An element's rows and its columns as those points see them, with a row for each point.
    fn at_proxies(&self, element: usize, space: usize, proxies: &[Point]) -> [Matrix; 2];
}

/// Unlike `nacre_dense::product`, this takes matrices with nothing in them.
fn times(left: &Matrix, right: &Matrix) -> Matrix {
    match left.is_empty() || right.is_empty() {
        true => Matrix::zeros(left.nrows(), right.ncols()),
        false => nacre_dense::product(left, right),
    }
}

/// Matrices one above the other.
fn stacked(parts: &[Matrix], columns: usize) -> Matrix {
    let (mut whole, mut first) = (
        Matrix::zeros(parts.iter().map(Matrix::nrows).sum(), columns),
        0,
    );
    for part in parts {
        whole.rows_mut(first, part.nrows()).copy_from(part);
        first += part.nrows();
    }
    whole
}
