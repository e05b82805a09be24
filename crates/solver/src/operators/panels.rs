//! Matrices between boundaries of panels, and from panels to points.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::moments::{Kernels, NO_MOMENTS, Source};
use super::panel_pair::PairIntegrator;
use crate::basis::{Facet, Point};
use crate::parallel;
use crate::special::Green;

/// Rows of panels that are integrated before their results are stored, which bounds the memory.
const BATCH: usize = 64;
/// Pairs of panels that take about as long as waking threads is worth.
const THREADED_PAIRS: usize = 2_000;

fn unknowns(facets: &[Facet]) -> usize {
    facets
        .last()
        .map_or(0, |last| last.offset + last.panel.len())
}

/// Passes `store` the indices and integrals of each pair of facets. When both lists are one,
/// each pair comes once, with the source no later than the observer.
pub(crate) fn for_each_pair<const DOUBLE: bool>(
    observers: &[Facet],
    sources: &[Facet],
    green: &Green,
    mut store: impl FnMut(usize, usize, &[Kernels]),
) {
    let prepare = |facets| -> Vec<Source<DOUBLE>> { prepared(facets, green) };
    let (rows, columns) = (prepare(observers), prepare(sources));
    let symmetric = std::ptr::eq(observers, sources);
    let heavy = rows.len() * columns.len() >= THREADED_PAIRS;
    for first in (0..rows.len()).step_by(BATCH) {
        let batch = parallel::map(BATCH.min(rows.len() - first), heavy, |i| {
            let mut integrator = PairIntegrator::new();
            let (mut entries, mut ends) = (Vec::new(), vec![0]);
            for column in &columns[..if symmetric {
                first + i + 1
            } else {
                columns.len()
            }] {
                entries.extend_from_slice(integrator.integrate(&rows[first + i], column));
                ends.push(entries.len());
            }
            (entries, ends)
        });
        for (i, (entries, ends)) in batch.iter().enumerate() {
            for (j, range) in ends
                .windows(2)
                .enumerate()
                .filter(|(_, range)| range[0] < range[1])
            {
                store(first + i, j, &entries[range[0]..range[1]]);
            }
        }
    }
}

fn prepared<'a, const DOUBLE: bool>(
    facets: &'a [Facet],
    green: &'a Green,
) -> Vec<Source<'a, DOUBLE>> {
    facets
        .iter()
        .map(|facet| Source::new(&facet.panel, green))
        .collect()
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
