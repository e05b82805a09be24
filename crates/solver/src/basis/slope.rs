//! The derivative along a boundary, counter-clockwise, as a matrix on its functions.
//!
//! The functions jump between panels, and the derivative of a jump is a point source. Here each is
//! shared equally by its two panels, which makes the matrix antisymmetric, as the derivative itself
//! is. `operators/jumps.rs` then corrects that.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::boundary::Facet;
use super::circle::Circle;
use super::panel::Panel;
use crate::numerics::{MAX_NODES, gauss, legendre, legendre_slopes, length};

/// A row, a column and a value.
pub(crate) type Entry = (usize, usize, Complex64);

#[derive(Debug, Default)]
pub(crate) struct Slope {
    /// The entries on one side of the diagonal.
    half: Vec<Entry>,
    /// A further term: this matrix times the sparse one that gives the jump at each joint.
    pub correction: Option<(Matrix, Vec<Entry>)>,
}

impl Slope {
    pub fn of_circle(circle: &Circle) -> Self {
        let entry = |n: usize| (2 * n - 1, 2 * n, (n as f64 / circle.radius).into());
        Self {
            half: (1..=circle.order).map(entry).collect(),
            correction: None,
        }
    }

    /// `joints` has each facet that another follows, with that one.
    pub fn of_panels(facets: &[Facet], joints: &[[usize; 2]]) -> Self {
        let mut entries: Vec<_> = facets.iter().flat_map(within).collect();
        for &[before, after] in joints {
            let starts = at_end(&facets[after], -1.0);
            for (row, end) in at_end(&facets[before], 1.0) {
                entries.extend(
                    starts
                        .iter()
                        .map(|(column, start)| (row, *column, end * start / 2.0)),
                );
            }
        }
        Self {
            half: entries,
            correction: None,
        }
    }

    /// Every entry, on both sides of the diagonal. Those in one place add up.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        (self.half.iter())
            .flat_map(|&(row, column, value)| [(row, column, value), (column, row, -value)])
    }
}

/// What lengths along a facet are multiplied by.
fn stretch(facet: &Facet) -> Complex64 {
    (facet.panel.shape.tail()).map_or(Complex64::ONE, |tail| tail.stretch)
}

/// Each function's index and its value where the boundary leaves a facet (1) or enters it (−1).
pub(crate) fn at_end(facet: &Facet, end: f64) -> Vec<(usize, Complex64)> {
    let s = end * facet.outward;
    let scale = (stretch(facet) * length(facet.panel.shape.jet(s).1))
        .sqrt()
        .inv();
    let value = |n: usize| (facet.offset + n, scale * Panel::norm(n) * s.powi(n as i32));
    (0..facet.panel.len()).map(value).collect()
}

/// ½∫(φᵢ·φⱼ′ − φᵢ′·φⱼ) over one facet, for i < j.
fn within(facet: &Facet) -> Vec<Entry> {
    let (shape, count) = (&facet.panel.shape, facet.panel.len());
    let nodes = (count + 2 * shape.bend_degree(f64::EPSILON)).min(MAX_NODES);
    let pairs = || (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    let mut sums = vec![0.0; count * count];
    for &(s, weight) in gauss(nodes) {
        let functions: Vec<(f64, f64)> = legendre(s).zip(legendre_slopes(s)).take(count).collect();
        let weight = weight / length(shape.jet(s).1);
        for (i, j) in pairs() {
            sums[i * count + j] +=
                weight * (functions[i].0 * functions[j].1 - functions[i].1 * functions[j].0);
        }
    }
    let scale = facet.outward / 2.0 / stretch(facet);
    let entry = |(i, j): (usize, usize)| {
        (
            facet.offset + i,
            facet.offset + j,
            scale * Panel::norm(i) * Panel::norm(j) * sums[i * count + j],
        )
    };
    pairs()
        .filter(|(i, j)| !shape.is_straight() || (i + j) % 2 == 1)
        .map(entry)
        .collect()
}
