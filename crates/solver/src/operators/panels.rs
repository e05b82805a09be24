//! Matrices between boundaries of panels, and from panels to points.

use std::sync::Arc;

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::green::Green;
use super::moments::{NO_MOMENTS, SourcePanel};
use super::pairs::for_each_pair;
use super::tails::TailPanel;
use crate::basis::Facet;
use crate::numerics::Point;

/// Where a run of facets starts in its boundary's basis, and how many functions it has.
fn index_range(facets: &[Facet]) -> (usize, usize) {
    let first = facets.first().map_or(0, |first| first.offset);
    (first, facets.iter().map(|facet| facet.panel.len()).sum())
}

/// Writes values down a column, from an index into a matrix's storage.
fn store(matrix: &mut Matrix, start: usize, values: impl Iterator<Item = Complex64>) {
    let entries = matrix.as_mut_slice()[start..].iter_mut();
    entries
        .zip(values)
        .for_each(|(entry, value)| *entry = value);
}

/// V and, with `DOUBLE`, K between two runs of facets. A run may be any part of a boundary, which
/// gives that sub-block of the whole matrix.
///
/// K takes the sources' outward normal derivative as a principal value, plus `jump` times the
/// identity on panels that both runs hold.
pub(super) fn layers<const DOUBLE: bool>(
    observers: &[Facet],
    sources: &[Facet],
    green: &Green,
    jump: f64,
) -> [Matrix; 2] {
    let ((top, rows), (left, columns)) = (index_range(observers), index_range(sources));
    let mut single = Matrix::zeros(rows, columns);
    let mut double = Matrix::zeros(if DOUBLE { rows } else { 0 }, columns);
    let symmetric = std::ptr::eq(observers, sources);
    for_each_pair::<DOUBLE>(observers, sources, green, |i, j, block| {
        let (observer, source) = (&observers[i], &sources[j]);
        let (height, width) = (observer.panel.len(), source.panel.len());
        let (row, column) = (observer.offset - top, source.offset - left);
        for n in 0..width {
            let start = (column + n) * rows + row;
            let entries = || block[n..].iter().step_by(width);
            store(&mut single, start, entries().map(|it| it[0]));
            if DOUBLE {
                store(
                    &mut double,
                    start,
                    entries().map(|it| it[1] * source.outward),
                );
            }
        }
        for m in (0..height).filter(|_| symmetric && i != j) {
            let (start, entries) = ((row + m) * rows + column, &block[m * width..][..width]);
            store(&mut single, start, entries.iter().map(|it| it[0]));
            if DOUBLE {
                store(
                    &mut double,
                    start,
                    entries.iter().map(|it| it[2] * observer.outward),
                );
            }
        }
        if DOUBLE && Arc::ptr_eq(&observer.panel, &source.panel) {
            (0..height).for_each(|m| double[(row + m, column + m)] += jump);
        }
    });
    [single, double]
}

/// The single and double layer of each basis function, one row for each point.
pub(super) fn at_points(points: &[Point], sources: &[Facet], green: &Green) -> [Matrix; 2] {
    let (left, columns) = index_range(sources);
    let mut layers = [(); 2].map(|()| Matrix::zeros(points.len(), columns));
    let (mut rule, mut moments) = (Vec::new(), NO_MOMENTS);
    for facet in sources {
        let source = SourcePanel::<true>::new(&facet.panel, green);
        let tail = TailPanel::new(&facet.panel, green);
        for (row, &point) in points.iter().enumerate() {
            match &tail {
                Some(tail) => tail.moments(point.into(), Point::ZERO, &mut rule, &mut moments),
                None => source.at(
                    point - facet.panel.shape.anchor,
                    Point::ZERO,
                    &mut rule,
                    &mut moments,
                ),
            }
            for (n, moment) in moments[..facet.panel.len()].iter().enumerate() {
                layers[0][(row, facet.offset - left + n)] = moment[0];
                layers[1][(row, facet.offset - left + n)] = moment[1] * facet.outward;
            }
        }
    }
    layers
}
