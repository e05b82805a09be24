//! The integrals of G and its normal derivatives over one panel, seen from one point.

use std::array::from_fn;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use num_complex::Complex64;
use wide::f64x4;

use super::green::Green;
use crate::basis::{MAX_ORDER, Nodes, Panel, PanelShape, Projection};
use crate::numerics::lanes::add_weighted;
use crate::numerics::{BranchPoint, Integrand, ellipse_size, legendre};
use crate::numerics::{Point, cross, dot, length};

/// The part of a curved panel that lies within some distance of a point is at most this much longer
/// than on a straight panel.
const ARC_OVER_CHORD: f64 = 1.3;

/// The number of nodes for a distant point is remembered for each of a few ranges of its gap to the
/// panel. In half-lengths of the panel, the ranges start here, with four to an octave over twelve
/// octaves.
const NEAREST_GAP: f64 = 0.25;
const GAP_SHIFT: u32 = f64::MANTISSA_DIGITS - 3;
const GAP_STEPS: usize = 48;
/// Nodes that are worked on at once. Their kernels just fit the sixteen vector registers.
pub(super) const BATCH: usize = 4;

/// G, ∂G/∂n at the source and ∂G/∂n at the observer.
pub(crate) type Kernels = [Complex64; 3];
/// [`Kernels`] integrated against each of a panel's functions.
pub(crate) type Moments = [Kernels; MAX_ORDER + 1];
pub(crate) const NO_MOMENTS: Moments = [[Complex64::ZERO; 3]; MAX_ORDER + 1];

/// A panel with what its integrals in one medium need. Without `DOUBLE`, only G is integrated.
pub(crate) struct SourcePanel<'a, const DOUBLE: bool> {
    pub panel: &'a Panel,
    pub green: &'a Green,
    pub integrand: Integrand<'static>,
    /// For each step of the gap, the number of nodes; 0 until it is known, and 255 if none serves.
    far_counts: [AtomicU8; GAP_STEPS],
}

/// Where the distance to a point vanishes, in the complex plane of a shape's parameter, relative
/// to the point's projection.
pub(crate) fn branch_point(shape: &PanelShape, projection: &Projection) -> BranchPoint {
    let Projection {
        offset, velocity, ..
    } = *projection;
    // Outside a bend the branch point lies nearer than it would for a straight line.
    let scale = velocity.norm_sqr() * (1.0 + shape.curvature * length(offset) / 2.0);
    BranchPoint {
        at: dot(velocity, offset) / scale,
        depth: cross(velocity, offset).abs() / scale,
    }
}

/// A polynomial curve's positions and normals at a batch of parameters, and the roots of its speeds.
#[inline(always)]
fn along(coefficients: &[Point], at: f64x4) -> ([(Point, Point); BATCH], f64x4) {
    let [mut x, mut y, mut dx, mut dy] = [f64x4::ZERO; 4];
    for coefficient in coefficients.iter().rev() {
        (dx, dy) = (dx * at + x, dy * at + y);
        (x, y) = (x * at + coefficient.re, y * at + coefficient.im);
    }
    let speeds = (dx * dx + dy * dy).sqrt();
    let inverse = f64x4::ONE / speeds;
    let (x, y) = (x.to_array(), y.to_array());
    let (across, up) = ((dy * inverse).to_array(), (-dx * inverse).to_array());
    let node = |i: usize| (Point::new(x[i], y[i]), Point::new(across[i], up[i]));
    (from_fn(node), speeds.sqrt())
}

impl<'a, const DOUBLE: bool> SourcePanel<'a, DOUBLE> {
    pub fn new(panel: &'a Panel, green: &'a Green) -> Self {
        let shape = &panel.shape;
        let integrand = Integrand {
            branch_points: &[],
            degree: panel.order as f64,
            bend: shape.bend_degree((-green.log_accuracy).exp()) as f64,
            wave: green.scale * shape.fastest,
            decay: green.attenuation * shape.slowest,
            log_accuracy: green.log_accuracy,
        };
        Self {
            panel,
            green,
            integrand,
            far_counts: [const { AtomicU8::new(0) }; _],
        }
    }

    pub fn without_derivatives(&self) -> SourcePanel<'a, false> {
        SourcePanel {
            panel: self.panel,
            green: self.green,
            integrand: self.integrand,
            far_counts: from_fn(|step| self.far_counts[step].load(Relaxed).into()),
        }
    }

    /// Plain Gauss nodes, if they serve every point that is `clearance` beyond the panel's radius.
    pub fn far_nodes(&self, clearance: f64) -> Option<&'a Nodes> {
        let shape = &self.panel.shape;
        let gap = clearance
            / (shape.fastest * (1.0 + shape.curvature * clearance.max(0.0) / 8.0).min(2.0));
        // Rounded down, so that the count is worked out once for many points.
        let step = (gap
            .to_bits()
            .checked_sub(NEAREST_GAP.to_bits())
            .filter(|_| gap > 0.0)?
            >> GAP_SHIFT)
            .min(GAP_STEPS as u64 - 1);
        let known = &self.far_counts[step as usize];
        if known.load(Relaxed) == 0 {
            let gap = f64::from_bits(NEAREST_GAP.to_bits() + (step << GAP_SHIFT));
            let count = self.integrand.gauss_count(1.0, 1.0 + gap, gap);
            known.store(count.map_or(u8::MAX, |count| count as u8), Relaxed);
        }
        let count = known.load(Relaxed);
        (count != u8::MAX).then(|| self.panel.gauss_nodes(count.into()))
    }

    /// For each node: the vector to it from the observer, and its normal.
    #[inline(always)]
    fn kernels<const N: usize>(&self, nodes: [(Point, Point); N], normal: Point) -> [Kernels; N] {
        let distances: [f64; N] = from_fn(|i| length(nodes[i].0));
        let greens = self.green.at_each(distances);
        from_fn(|i| {
            let ((value, slope), (to_source, source_normal)) = (greens[i], nodes[i]);
            if !DOUBLE {
                return [value, Complex64::ZERO, Complex64::ZERO];
            }
            let slope = slope * distances[i].recip();
            [
                value,
                slope * dot(to_source, source_normal),
                slope * -dot(to_source, normal),
            ]
        })
    }

    #[inline(always)]
    pub fn add<const N: usize>(sum: &mut Kernels, terms: &[Kernels; N], weights: [f64; N]) {
        for (kind, sum) in sum.iter_mut().enumerate().take(if DOUBLE { 3 } else { 1 }) {
            add_weighted(sum, from_fn(|i| terms[i][kind]), weights);
        }
    }

    /// The moments by a given rule. `point` is relative to the panel's anchor.
    pub fn by_nodes(&self, nodes: &Nodes, point: Point, normal: Point, moments: &mut Moments) {
        let moments = &mut moments[..self.panel.len()];
        moments.fill([Complex64::ZERO; 3]);
        let count = nodes.positions.len();
        for first in (0..count / BATCH).map(|batch| batch * BATCH) {
            self.add_nodes::<BATCH>(nodes, first, point, normal, moments);
        }
        for first in count - count % BATCH..count {
            self.add_nodes::<1>(nodes, first, point, normal, moments);
        }
    }

    #[inline(always)]
    fn add_nodes<const N: usize>(
        &self,
        nodes: &Nodes,
        first: usize,
        point: Point,
        normal: Point,
        moments: &mut [Kernels],
    ) {
        let (positions, normals) = (&nodes.positions[first..][..N], &nodes.normals[first..][..N]);
        let kernels = self.kernels::<N>(from_fn(|i| (positions[i] - point, normals[i])), normal);
        let count = moments.len();
        let weights: [&[f64]; N] = from_fn(|i| &nodes.weights[(first + i) * count..][..count]);
        for (n, sum) in moments.iter_mut().enumerate() {
            Self::add(sum, &kernels, from_fn(|i| weights[i][n]));
        }
    }

    /// The moments at any distance. `point` is relative to the panel's anchor, and `rule` is scratch
    /// space.
    pub fn at(
        &self,
        point: Point,
        normal: Point,
        rule: &mut Vec<(f64, f64)>,
        moments: &mut Moments,
    ) {
        let shape = &self.panel.shape;
        let clearance = length(point - shape.coefficients[0]) - shape.radius;
        if clearance > shape.radius
            && self.integrand.decay < self.integrand.log_accuracy
            && let Some(nodes) = self.far_nodes(clearance)
        {
            return self.by_nodes(nodes, point, normal, moments);
        }
        let projection = self.panel.shape.project(point);
        let BranchPoint { at, depth } = branch_point(&self.panel.shape, &projection);
        let distance = length(projection.offset) / self.panel.shape.fastest;
        let ellipse = ellipse_size(projection.s + at, depth);
        match self.integrand.gauss_count(1.0, ellipse, distance) {
            Some(count) if self.integrand.decay < self.integrand.log_accuracy => {
                self.by_nodes(self.panel.gauss_nodes(count), point, normal, moments);
            }
            _ => self.graded(&projection, 1.0, normal, rule, moments),
        }
    }

    /// The moments over the parameters up to `end`. Nodes are measured from the projection, so that
    /// tiny distances keep their digits.
    pub fn graded(
        &self,
        projection: &Projection,
        end: f64,
        normal: Point,
        rule: &mut Vec<(f64, f64)>,
        moments: &mut Moments,
    ) {
        let (shape, count) = (&self.panel.shape, self.panel.len());
        let moments = &mut moments[..count];
        moments.fill([Complex64::ZERO; 3]);
        let spare = self.green.reach().powi(2) - projection.offset.norm_sqr();
        if spare <= 0.0 {
            return;
        }
        let reach = spare.sqrt() / shape.slowest
            * if shape.is_straight() {
                1.0
            } else {
                ARC_OVER_CHORD
            };
        let integrand = Integrand {
            branch_points: &[branch_point(shape, projection)],
            ..self.integrand
        };
        rule.clear();
        integrand.cover(
            (-1.0 - projection.s).max(-reach),
            (end - projection.s).min(reach),
            rule,
        );

        let mut shifted = [Point::ZERO; MAX_ORDER + 1];
        let shifted = &mut shifted[..shape.coefficients.len()];
        shifted.copy_from_slice(&shape.coefficients);
        for start in 0..shifted.len() - 1 {
            for m in (start..shifted.len() - 1).rev() {
                shifted[m] += shifted[m + 1] * projection.s;
            }
        }
        shifted[0] = -projection.offset;
        for batch in rule.chunks(BATCH) {
            // A short batch is filled with nodes of no weight.
            let node = |i: usize| batch.get(i).copied().unwrap_or((batch[0].0, 0.0));
            let steps = f64x4::new(from_fn(|i| node(i).0));
            let (nodes, root_speeds) = along(shifted, steps);
            let kernels = self.kernels(nodes, normal);
            let weights = f64x4::new(from_fn(|i| node(i).1)) * root_speeds;
            for (sum, values) in moments.iter_mut().zip(legendre(steps + projection.s)) {
                Self::add(sum, &kernels, (weights * values).to_array());
            }
        }
        for (n, sums) in moments.iter_mut().enumerate() {
            sums.iter_mut().for_each(|sum| *sum *= Panel::norm(n));
        }
    }
}
