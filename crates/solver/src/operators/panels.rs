//! Matrices between boundaries of panels, and from panels to points.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::moments::{NO_MOMENTS, Source};
use super::pairs::for_each_pair;
use crate::basis::{Facet, Point};
use crate::special::Green;

fn unknowns(facets: &[Facet]) -> usize {
    facets
        .last()
        .map_or(0, |last| last.offset + last.panel.len())
}

/// V and, with `DOUBLE`, K: the sources' outward normal derivative, as a principal value plus
/// `jump` on panels that both boundaries hold.
pub(super) fn layers<const DOUBLE: bool>(
    observers: &[Facet],
    sources: &[Facet],
    green: &Green,
    jump: f64,
) -> [Matrix; 2] {
    let (rows, columns) = (unknowns(observers), unknowns(sources));
    let mut single = Matrix::zeros(rows, columns);
    let mut double = Matrix::zeros(if DOUBLE { rows } else { 0 }, columns);
    let symmetric = std::ptr::eq(observers, sources);
    for_each_pair::<DOUBLE>(observers, sources, green, |i, j, block| {
        let (observer, source) = (&observers[i], &sources[j]);
        let shared = std::sync::Arc::ptr_eq(&observer.panel, &source.panel);
        for (m, entries) in block.chunks_exact(source.panel.len()).enumerate() {
            for (n, [value, at_source, at_observer]) in entries.iter().enumerate() {
                let (row, column) = (observer.offset + m, source.offset + n);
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
    let mut layers =
        [(); 2].map(|()| Matrix::from_element(points.len(), unknowns(sources), Complex64::ZERO));
    let (mut rule, mut moments) = (Vec::new(), NO_MOMENTS);
    for facet in sources {
        let source = Source::<true>::new(&facet.panel, green);
        for (row, point) in points.iter().enumerate() {
            source.at(
                point - facet.panel.shape.anchor,
                Point::ZERO,
                &mut rule,
                &mut moments,
            );
            for (n, moment) in moments[..facet.panel.len()].iter().enumerate() {
                layers[0][(row, facet.offset + n)] = moment[0];
                layers[1][(row, facet.offset + n)] = moment[1] * facet.outward;
            }
        }
    }
    layers
}
