//! The Galerkin integrals between two panels: apart, adjacent, nearly coincident or the same.

use num_complex::Complex64;

use super::moments::{Kernels, Moments, NO_MOMENTS, Source, branch_point};
use crate::basis::{Nodes, Point, Projection, length};
use crate::quadrature::{Integrand, Singularity};

/// In the parameter. Ends that meet were computed twice, so they differ by this much round-off.
const SAME_END: f64 = 1e-12;

/// Integrates pairs of panels, reusing its buffers.
pub(crate) struct PairIntegrator {
    /// Row by row: the first panel observes and the second is the source.
    block: Vec<Kernels>,
    spare: Vec<Kernels>,
    outer: Vec<(f64, f64)>,
    inner: Vec<(f64, f64)>,
    moments: Moments,
}

impl PairIntegrator {
    pub fn new() -> Self {
        Self {
            block: Vec::new(),
            spare: Vec::new(),
            outer: Vec::new(),
            inner: Vec::new(),
            moments: NO_MOMENTS,
        }
    }

    /// One entry for each function of `a` and, faster, of `b`; none if they are out of reach.
    /// Derivatives are along the panels' own normals, as principal values.
    pub fn integrate<const DOUBLE: bool>(
        &mut self,
        a: &Source<DOUBLE>,
        b: &Source<DOUBLE>,
    ) -> &[Kernels] {
        let clearance = a.panel.shape.clearance(&b.panel.shape);
        if clearance > a.green.reach() {
            return &[];
        }
        self.block.clear();
        self.block
            .resize(a.panel.len() * b.panel.len(), [Complex64::ZERO; 3]);
        if std::ptr::eq(a.panel, b.panel) {
            self.lower_triangle(a);
            self.transpose(a.panel.len());
            for (sum, mirrored) in self.block.iter_mut().zip(&self.spare) {
                Source::<DOUBLE>::add(sum, mirrored, 1.0);
            }
        } else if a.panel.shape.radius <= b.panel.shape.radius {
            self.distinct(a, b, clearance);
        } else {
            // The smaller panel needs fewer outer nodes.
            self.distinct(b, a, clearance);
            self.transpose(a.panel.len());
            std::mem::swap(&mut self.block, &mut self.spare);
        }
        &self.block
    }

    /// Writes the block into `spare` with source and observer exchanged.
    fn transpose(&mut self, columns: usize) {
        self.spare.clear();
        for j in 0..columns {
            let column = self.block[j..].iter().step_by(columns);
            self.spare
                .extend(column.map(|&[value, source, observer]| [value, observer, source]));
        }
    }

    fn accumulate<const DOUBLE: bool>(block: &mut [Kernels], weights: &[f64], moments: &Moments) {
        let columns = block.len() / weights.len();
        for (row, &weight) in block.chunks_exact_mut(columns).zip(weights) {
            for (sum, moment) in row.iter_mut().zip(moments) {
                Source::<DOUBLE>::add(sum, moment, weight);
            }
        }
    }

    /// The source runs from the panel's start to the observer, so only that start is singular.
    fn lower_triangle<const DOUBLE: bool>(&mut self, source: &Source<DOUBLE>) {
        let panel = source.panel;
        let whole = Integrand {
            degree: 2.0 * source.integrand.degree + 1.0,
            ..source.integrand
        };
        let settled = (source.green.reach() / panel.shape.slowest - 1.0).min(1.0);
        self.outer.clear();
        let singularities = &[Singularity {
            at: -1.0,
            depth: 0.0,
        }];
        Integrand {
            singularities,
            ..whole
        }
        .cover(-1.0, settled, &mut self.outer);
        Integrand { wave: 0.0, ..whole }.cover(settled, 1.0, &mut self.outer);
        let nodes = panel.nodes(&self.outer);
        for (&(s, _), (_, normal, weights)) in self.outer.iter().zip(nodes.iter()) {
            let here = Projection {
                s,
                offset: Point::ZERO,
                velocity: Point::ONE,
            };
            source.graded(&here, s, normal, &mut self.inner, &mut self.moments);
            Self::accumulate::<DOUBLE>(&mut self.block, weights, &self.moments);
        }
    }

    fn distinct<const DOUBLE: bool>(
        &mut self,
        a: &Source<DOUBLE>,
        b: &Source<DOUBLE>,
        clearance: f64,
    ) {
        let localise = |position: Point| b.panel.shape.localise(a.panel.shape.anchor, position);
        let well_apart = clearance > b.panel.shape.radius;
        if well_apart
            && let (Some(outer), Some(inner)) = (a.far_nodes(clearance), b.far_nodes(clearance))
        {
            for (position, normal, weights) in outer.iter() {
                b.by_nodes(inner, localise(position), normal, &mut self.moments);
                Self::accumulate::<DOUBLE>(&mut self.block, weights, &self.moments);
            }
            return;
        }
        let outer = self.near_nodes(a, b);
        for (position, normal, weights) in outer.iter() {
            b.at(
                localise(position),
                normal,
                &mut self.inner,
                &mut self.moments,
            );
            Self::accumulate::<DOUBLE>(&mut self.block, weights, &self.moments);
        }
    }

    /// The field of `b` is smooth along `a`, however near, except opposite the ends of `b` and
    /// where a curved gap is narrowest.
    fn near_nodes<const DOUBLE: bool>(&mut self, a: &Source<DOUBLE>, b: &Source<DOUBLE>) -> Nodes {
        let (shape, other) = (&a.panel.shape, &b.panel.shape);
        let negligible = (-a.green.nepers).exp().max(SAME_END);
        let mut singularities = Vec::with_capacity(3);
        for end in [-1.0, 1.0] {
            let projection = shape.project(shape.localise(other.anchor, other.jet(end).0));
            let Singularity { at, depth } = branch_point(shape, &projection);
            let at = projection.s + at;
            singularities.push(match (at.abs() - 1.0).hypot(depth) < negligible {
                true => Singularity {
                    at: at.signum(),
                    depth: 0.0,
                },
                false => Singularity {
                    at,
                    depth: depth.max(negligible),
                },
            });
        }
        let meets = singularities
            .iter()
            .any(|singularity| singularity.depth == 0.0);
        if !meets && let Some((at, _, width)) = shape.approach(other) {
            let depth = (width / length(shape.jet(at).1)).max(negligible);
            singularities.push(Singularity { at, depth });
        }
        let integrand = Integrand {
            singularities: &singularities,
            // Where the panels meet or run side by side, the field repeats the source's polynomial.
            degree: a.integrand.degree
                + b.integrand.degree * (shape.radius / other.radius).sqrt()
                + 1.0,
            ..a.integrand
        };
        self.outer.clear();
        integrand.cover(-1.0, 1.0, &mut self.outer);
        a.panel.nodes(&self.outer)
    }
}
