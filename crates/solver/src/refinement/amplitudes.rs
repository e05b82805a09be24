//! The sizes of a solution's coefficients, element by element.

use std::ops::Range;

use num_complex::Complex64;

use crate::basis::Basis;
use crate::mesh::NearestCorner;
use crate::problem::RegionId;
use crate::system::{Discretisation, Trace};

/// A circle's rate of decay is measured over this fraction of its modes, which evens out their beats.
const CIRCLE_BASELINE: usize = 8;

/// A panel or a circle, as a part of one region's boundary.
pub(super) struct Element {
    pub region: RegionId,
    /// Its index among the mesh's elements. A panel between two regions appears once for each.
    pub index: usize,
    /// Its coefficients in the region's traces.
    pub whole: Range<usize>,
    /// Those of its last two orders or modes. Two are needed, since symmetry can make one vanish.
    pub tail: Range<usize>,
    /// Those of its very last order or mode.
    pub last: Range<usize>,
    /// Those of two earlier ones, which lie `baseline` orders or modes before the tail.
    pub earlier: Range<usize>,
    pub baseline: usize,
    /// The number of orders or modes.
    pub count: usize,
    /// The wavenumber along the boundary of its highest function.
    pub wavenumber: f64,
    pub length: f64,
    /// How far it lies from the true outline, or `None` for a circle.
    pub defect: Option<f64>,
    pub corner: Option<NearestCorner>,
    /// Whether its region shares a wall with a sibling.
    pub touches_sibling: bool,
}

pub(super) fn elements(Discretisation { problem, mesh, .. }: &Discretisation) -> Vec<Element> {
    let mut elements = Vec::new();
    for &region in &problem.inside_out {
        // Such a region has no equations, and its neighbours have its traces too.
        if problem.is_domain(region) && problem.regions[region].is_conductor() {
            continue;
        }
        let boundary = &mesh.boundaries[region];
        let touches_sibling = problem.touches_sibling(region);
        match &boundary.basis {
            Basis::Panels(facets) => elements.extend(facets.iter().zip(&boundary.elements).map(
                |(facet, &index)| {
                    let (count, length) = (facet.panel.len(), 2.0 * facet.panel.shape.fastest);
                    let from_end = |back: usize| facet.offset + count.saturating_sub(back);
                    Element {
                        region,
                        index,
                        whole: facet.offset..from_end(0),
                        tail: from_end(2)..from_end(0),
                        last: from_end(1)..from_end(0),
                        earlier: from_end(4)..from_end(2),
                        baseline: 2,
                        count,
                        wavenumber: 2.0 * count as f64 / length,
                        length,
                        defect: Some(facet.panel.shape.defect),
                        corner: mesh.corners[index],
                        touches_sibling,
                    }
                },
            )),
            Basis::Circle(circle) => {
                let baseline = (circle.order / CIRCLE_BASELINE).max(2).next_multiple_of(2);
                // Each mode has a cosine and a sine.
                let from_end = |modes: usize| circle.len().saturating_sub(2 * modes);
                elements.push(Element {
                    region,
                    index: boundary.elements[0],
                    whole: 0..from_end(0),
                    tail: from_end(2)..from_end(0),
                    last: from_end(1)..from_end(0),
                    earlier: from_end(baseline + 2)..from_end(baseline),
                    baseline,
                    count: circle.order + 1,
                    wavenumber: circle.order as f64 / circle.radius,
                    length: std::f64::consts::TAU * circle.radius,
                    defect: None,
                    corner: None,
                    touches_sibling,
                });
            }
            Basis::Dampers(_) => {}
        }
    }
    elements
}

/// The 2-norm of each part of a trace, over some coefficients.
#[derive(Clone, Copy)]
pub(super) struct Norms {
    pub u: f64,
    pub q: f64,
    /// Of J. It is 0 on a circle, whose unknown is not a current.
    pub current: f64,
    /// Of Ŷ·u = q − J, the flux of the equivalent model. It too is 0 on a circle.
    pub model_flux: f64,
    /// Of λ.
    pub density: f64,
    /// Of u and q as the region's own medium has them.
    pub inner_u: f64,
    pub inner_q: f64,
}

/// For each region, the squares of the coefficients of each of [`Norms`]. They are summed over the
/// components, and averaged over the sources.
pub(super) struct Amplitudes(Vec<[Vec<f64>; 7]>);

impl Amplitudes {
    pub fn new(Discretisation { problem, mesh, .. }: &Discretisation, traces: &[Trace]) -> Self {
        let of_region = |region: RegionId| {
            let (trace, boundary) = (&traces[region], &mesh.boundaries[region]);
            let current = trace.currents.as_ref().filter(|_| boundary.is_on_panels());
            let current = current
                .map_or(&trace.outer_density, |[current, _]| current)
                .as_slice();
            let model_flux: Vec<Complex64> = trace
                .q
                .iter()
                .zip(current)
                .map(|(q, current)| q - current)
                .collect();
            let [inner_u, inner_q] = trace.inner();
            // These weights make a product of two norms a power, in the second component too.
            let cross = problem.surroundings(region).cross_weight().norm();
            let of_q = if problem.is_domain(region) {
                cross.recip()
            } else {
                cross
            };
            let parts = [
                (&trace.u[..], cross),
                (&trace.q, of_q),
                (current, cross),
                (&model_flux, cross),
                (&trace.adjoint_density, cross.recip()),
                (inner_u, cross),
                (inner_q, cross),
            ];
            parts.map(|(values, weight)| {
                mean_squares(
                    values,
                    boundary.basis.len(),
                    &[1.0, weight][..problem.components()],
                )
            })
        };
        Self(problem.region_ids().map(of_region).collect())
    }

    /// The same as each region's own medium has them. A metal weighs the two components very
    /// differently from the medium around it.
    pub fn inside(Discretisation { problem, mesh, .. }: &Discretisation, traces: &[Trace]) -> Self {
        let of_region = |region: RegionId| {
            let (trace, medium) = (&traces[region], problem.medium(Some(region)));
            let cross = medium.map_or(1.0, |it| it.cross_weight().norm());
            let squares = |values: &[Complex64], weight: f64| {
                let weights = &[1.0, weight][..problem.components()];
                mean_squares(values, mesh.boundaries[region].basis.len(), weights)
            };
            let [u, q] = trace.inner().map(|values| squares(values, cross));
            let density = squares(&trace.adjoint_density, cross.recip());
            [u.clone(), q.clone(), Vec::new(), Vec::new(), density, u, q]
        };
        Self(problem.region_ids().map(of_region).collect())
    }

    pub fn norms(&self, region: RegionId, range: &Range<usize>) -> Norms {
        let norm = |squares: &Vec<f64>| {
            squares
                .get(range.clone())
                .map_or(0.0, |part| part.iter().sum::<f64>().sqrt())
        };
        let [u, q, current, model_flux, density, inner_u, inner_q] =
            self.0[region].each_ref().map(norm);
        Norms {
            u,
            q,
            current,
            model_flux,
            density,
            inner_u,
            inner_q,
        }
    }

    /// The 2-norm of u and of q on all boundaries together.
    pub fn sizes(&self) -> [f64; 2] {
        [0, 1].map(|part| self.0.iter().flat_map(|it| &it[part]).sum::<f64>().sqrt())
    }

    /// The products of u and q′, and of u′ and q, in each of a region's modes, where primes mark the
    /// other solution. They are summed in quadrature, as independent errors are.
    pub fn mode_by_mode(&self, other: &Self, region: RegionId) -> f64 {
        let ([u, q, ..], [other_u, other_q, ..]) = (&self.0[region], &other.0[region]);
        let products = u.iter().zip(other_q).chain(other_u.iter().zip(q));
        (products.map(|(u, q)| u * q).sum::<f64>() / 2.0).sqrt()
    }
}

/// `weights` has one entry for each component.
fn mean_squares(columns: &[Complex64], rows: usize, weights: &[f64]) -> Vec<f64> {
    if columns.is_empty() {
        return Vec::new();
    }
    let (mut squares, share) = (
        vec![0.0; rows],
        (rows * weights.len()) as f64 / columns.len() as f64,
    );
    for (column, weight) in columns.chunks_exact(rows).zip(weights.iter().cycle()) {
        (squares.iter_mut().zip(column))
            .for_each(|(sum, value)| *sum += value.norm_sqr() * share * weight);
    }
    squares
}
