//! Matrices between boundaries of panels, and from panels to points.

use nacre_dense::Matrix;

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
        let shared = std::sync::Arc::ptr_eq(&observer.panel, &source.panel);
        for (m, entries) in block.chunks_exact(source.panel.len()).enumerate() {
            for (n, [value, at_source, at_observer]) in entries.iter().enumerate() {
                let (row, column) = (observer.offset - top + m, source.offset - left + n);
                single[(row, column)] = *value;
                if symmetric && i != j {
                    single[(column, row)] = *value;
                }
                if DOUBLE {
                    double[(row, column)] =
                        at_source * source.outward + if shared && m == n { jump } else { 0.0 };
                }
                if DOUBLE && symmetric && i != j {
                    double[(column, row)] = at_observer * observer.outward;
                }
            }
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
