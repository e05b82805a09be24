//! The Galerkin integrals between two panels: apart, adjacent, nearly coincident or the same.

use std::array::from_fn;

use num_complex::Complex64;

use super::green::Green;
use super::moments::{BATCH, Kernels, Moments, NO_MOMENTS, SourcePanel, branch_point};
use super::tails::TailPanel;
use crate::basis::{MAX_ORDER, Nodes, Panel, Projection};
use crate::numerics::{BranchPoint, Integrand};
use crate::numerics::{Point, length};

/// Two panel ends that are this near, in the panel's parameter, are one point that was computed
/// twice.
const SAME_END: f64 = 1e-12;

/// Nodes and weights.
type Rule = Vec<(f64, f64)>;

/// Integrates pairs of panels, reusing its buffers.
pub(crate) struct PairIntegrator {
    /// Row by row: the first panel observes and the second is the source.
    block: Vec<Kernels>,
    spare: Vec<Kernels>,
    outer: Rule,
    inner: Rule,
    moments: [Moments; BATCH],
}

impl PairIntegrator {
    pub fn new() -> Self {
        Self {
            block: Vec::new(),
            spare: Vec::new(),
            outer: Vec::new(),
            inner: Vec::new(),
            moments: [NO_MOMENTS; BATCH],
        }
    }

    /// The block of integrals, with a row for each function of `a` and a column for each of `b`. It
    /// is empty if G dies out between them. Derivatives are principal values, along the panels' own
    /// normals.
    pub fn integrate<const DOUBLE: bool>(
        &mut self,
        a: &SourcePanel<DOUBLE>,
        b: &SourcePanel<DOUBLE>,
    ) -> &[Kernels] {
        let clearance = a.panel.shape.clearance(&b.panel.shape);
        // Both derivatives vanish along one line, where the costliest pairs lie.
        if DOUBLE
            && clearance < b.panel.shape.radius.max(a.panel.shape.radius)
            && a.panel.shape.is_in_line_with(&b.panel.shape)
        {
            let [a, b] = [a, b].map(SourcePanel::without_derivatives);
            return self.integrate(&a, &b);
        }
        let has_tail = [a, b].iter().any(|it| it.panel.shape.tail().is_some());
        if clearance > a.green.reach() && !has_tail {
            return &[];
        }
        self.block.clear();
        self.block
            .resize(a.panel.len() * b.panel.len(), [Complex64::ZERO; 3]);
        if has_tail {
            self.with_tail([a.panel, b.panel], a.green);
        } else if std::ptr::eq(a.panel, b.panel) {
            self.lower_triangle(a);
            self.transpose(a.panel.len());
            for (sum, mirrored) in self.block.iter_mut().zip(&self.spare) {
                SourcePanel::<DOUBLE>::add(sum, &[*mirrored], [1.0]);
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

    /// The inner integral runs over a tail: the longer one, if both panels are on tails.
    fn with_tail(&mut self, [a, b]: [&Panel; 2], green: &Green) {
        let rank = |panel: &Panel| (panel.shape.tail().is_some(), panel.shape.radius);
        let is_turned = rank(a) > rank(b);
        let (observer, source) = if is_turned { (b, a) } else { (a, b) };
        if let Some(tail) = TailPanel::new(source, green) {
            tail.integrate(observer, green, &mut self.block);
        }
        if is_turned {
            self.transpose(a.len());
            std::mem::swap(&mut self.block, &mut self.spare);
        }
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

    /// Adds to the block what `moments_at` finds for each of the observer's nodes, by its index.
    fn sum_over<const DOUBLE: bool>(
        &mut self,
        nodes: &Nodes,
        rows: usize,
        moments_at: &dyn Fn(usize, &mut Rule, &mut Moments),
    ) {
        let columns = self.block.len() / rows;
        for (batch, weights) in nodes.weights.chunks(BATCH * rows).enumerate() {
            let mut padded = [[0.0; BATCH]; MAX_ORDER + 1];
            for (i, moments) in self.moments.iter_mut().enumerate() {
                let Some(weights) = weights.get(i * rows..(i + 1) * rows) else {
                    moments[..columns].fill([Complex64::ZERO; 3]);
                    continue;
                };
                moments_at(batch * BATCH + i, &mut self.inner, moments);
                (padded.iter_mut().zip(weights)).for_each(|(row, &weight)| row[i] = weight);
            }
            for n in 0..columns {
                let terms: [Kernels; BATCH] = from_fn(|i| self.moments[i][n]);
                for (m, &weights) in padded[..rows].iter().enumerate() {
                    SourcePanel::<DOUBLE>::add(&mut self.block[m * columns + n], &terms, weights);
                }
            }
        }
    }

    /// The half of a panel's integral with itself in which the source lies before the observer. The
    /// outer integrand is then singular only at the panel's start.
    fn lower_triangle<const DOUBLE: bool>(&mut self, source: &SourcePanel<DOUBLE>) {
        let panel = source.panel;
        let whole = Integrand {
            degree: 2.0 * source.integrand.degree + 1.0,
            ..source.integrand
        };
        let settled = (source.green.reach() / panel.shape.slowest - 1.0).min(1.0);
        let mut outer = Rule::new();
        let branch_points = &[BranchPoint {
            at: -1.0,
            depth: 0.0,
        }];
        Integrand {
            branch_points,
            ..whole
        }
        .cover(-1.0, settled, &mut outer);
        Integrand { wave: 0.0, ..whole }.cover(settled, 1.0, &mut outer);
        let nodes = panel.nodes(&outer);
        self.sum_over::<DOUBLE>(&nodes, panel.len(), &|node, rule, moments| {
            let here = Projection {
                s: outer[node].0,
                offset: Point::ZERO,
                velocity: Point::ONE,
            };
            source.graded(&here, here.s, nodes.normals[node], rule, moments);
        });
    }

    fn distinct<const DOUBLE: bool>(
        &mut self,
        a: &SourcePanel<DOUBLE>,
        b: &SourcePanel<DOUBLE>,
        clearance: f64,
    ) {
        let localise = |position: Point| b.panel.shape.localise(a.panel.shape.anchor, position);
        let well_apart = clearance > b.panel.shape.radius;
        if well_apart
            && let (Some(outer), Some(inner)) = (a.far_nodes(clearance), b.far_nodes(clearance))
        {
            return self.sum_over::<DOUBLE>(outer, a.panel.len(), &|node, _, moments| {
                let point = localise(outer.positions[node]);
                b.by_nodes(inner, point, outer.normals[node], moments);
            });
        }
        let outer = self.near_nodes(a, b);
        self.sum_over::<DOUBLE>(&outer, a.panel.len(), &|node, rule, moments| {
            let point = localise(outer.positions[node]);
            b.at(point, outer.normals[node], rule, moments);
        });
    }

    /// A rule along `a` for the field of `b`. However near `b` is, that field is smooth, except
    /// opposite the ends of `b` and where a curved gap is narrowest.
    fn near_nodes<const DOUBLE: bool>(
        &mut self,
        a: &SourcePanel<DOUBLE>,
        b: &SourcePanel<DOUBLE>,
    ) -> Nodes {
        let (shape, other) = (&a.panel.shape, &b.panel.shape);
        let negligible = (-a.green.log_accuracy).exp().max(SAME_END);
        let mut branch_points = Vec::with_capacity(3);
        for end in [-1.0, 1.0] {
            let projection = shape.project(shape.localise(other.anchor, other.jet(end).0));
            let BranchPoint { at, depth } = branch_point(shape, &projection);
            let at = projection.s + at;
            branch_points.push(match (at.abs() - 1.0).hypot(depth) < negligible {
                true => BranchPoint {
                    at: at.signum(),
                    depth: 0.0,
                },
                false => BranchPoint {
                    at,
                    depth: depth.max(negligible),
                },
            });
        }
        let meets = branch_points
            .iter()
            .any(|branch_point| branch_point.depth == 0.0);
        if !meets && let Some((at, _, width)) = shape.approach(other) {
            let depth = (width / length(shape.jet(at).1)).max(negligible);
            branch_points.push(BranchPoint { at, depth });
        }
        let integrand = Integrand {
            branch_points: &branch_points,
            // Where the panels meet or run side by side, the field varies as fast as the source's
            // polynomial does.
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
