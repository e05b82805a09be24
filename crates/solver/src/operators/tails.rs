//! The integrals of a panel on a tail, where x is complex.
//!
//! Its functions are divided by the root of the stretch, which keeps them orthonormal along the
//! complex arc, and V symmetric.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::complex_green::{ComplexGreen, root};
use super::green::Green;
use super::moments::{Kernels, Moments, NO_MOMENTS, SourcePanel, branch_point};
use crate::basis::{CircleWaves, Facet, Panel, PanelShape, Tail};
use crate::numerics::{BranchPoint, Hankel, Integrand, Point, legendre};

/// Two places that are this near, in a panel's parameter, are one that was computed twice.
const SAME_PLACE: f64 = 1e-11;

/// A point whose x may be complex.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub x: Complex64,
    pub y: f64,
}

/// A panel on a tail, with what its integrals in one medium need.
pub(crate) struct TailPanel<'a> {
    panel: &'a Panel,
    middle: Place,
    /// The change of x with the panel's parameter.
    velocity: Complex64,
    /// The y component of its normal.
    pub normal: f64,
    pub root_stretch: Complex64,
    integrand: Integrand<'static>,
    /// The least nepers by which G falls over a unit of |ρ|.
    attenuation: f64,
    green: ComplexGreen,
}

impl From<Point> for Place {
    fn from(point: Point) -> Self {
        Self {
            x: point.re.into(),
            y: point.im,
        }
    }
}

/// Where a parameter lies on any panel.
fn place(shape: &PanelShape, s: f64) -> Place {
    let point = shape.at(s);
    let stretched = |tail: Tail| tail.stretch * (point.re - tail.start) + tail.start;
    Place {
        x: shape.tail().map_or(point.re.into(), stretched),
        y: point.im,
    }
}

/// A branch point that lies on an end of a panel to within round-off is put there exactly.
fn snapped(BranchPoint { at, depth }: BranchPoint) -> BranchPoint {
    match (at.abs() - 1.0).hypot(depth) < SAME_PLACE {
        true => BranchPoint {
            at: at.signum(),
            depth: 0.0,
        },
        false => BranchPoint { at, depth },
    }
}

impl<'a> TailPanel<'a> {
    /// `None` for a panel that is not on a tail.
    pub fn new(panel: &'a Panel, green: &Green) -> Option<Self> {
        let (shape, tail) = (&panel.shape, panel.shape.tail()?);
        let k = green.medium.k;
        let attenuation = (-k.im).min(-(k * tail.stretch).im).max(0.0);
        Some(Self {
            panel,
            middle: place(shape, 0.0),
            velocity: tail.stretch * shape.coefficients[1].re,
            normal: -shape.coefficients[1].re.signum(),
            root_stretch: root(tail.stretch),
            integrand: Integrand {
                decay: attenuation * shape.fastest,
                ..SourcePanel::<false>::new(panel, green).integrand
            },
            attenuation,
            green: ComplexGreen::new(green),
        })
    }

    pub fn at(&self, s: f64) -> Place {
        Place {
            x: self.middle.x + self.velocity * s,
            y: self.middle.y,
        }
    }

    /// G and (dG/dρ)/ρ between two places.
    pub fn kernel(&self, dx: Complex64, dy: f64) -> (Complex64, Complex64) {
        self.green.at(dx * dx + dy * dy)
    }

    /// The two parameters at which the distance to a place vanishes.
    fn branch_points(&self, to: Place) -> [BranchPoint; 2] {
        [1.0, -1.0].map(|sign| {
            let s = (to.x - self.middle.x + Complex64::I * sign * (to.y - self.middle.y))
                / self.velocity;
            let depth = Some(s.im.abs()).filter(|&depth| depth > SAME_PLACE);
            BranchPoint {
                at: s.re,
                depth: depth.unwrap_or(0.0),
            }
        })
    }

    /// The part of the panel that G reaches from a place, in its parameter.
    ///
    /// Along a tail G dies even without loss, so a long panel need be followed only so far.
    fn reached(&self, from: Place) -> [f64; 2] {
        let is_dead = |s: f64| {
            let (dx, dy) = (self.at(s).x - from.x, self.middle.y - from.y);
            self.green.has_died(dx * dx + dy * dy)
        };
        let nearest = ((from.x.re - self.middle.x.re) / self.velocity.re).clamp(-1.0, 1.0);
        if is_dead(nearest) && is_dead(-1.0) && is_dead(1.0) {
            return [nearest; 2];
        }
        let first = self.integrand.log_accuracy / self.integrand.wave;
        [-1.0, 1.0].map(|end: f64| {
            let mut step = first;
            while step < (end - nearest).abs() && !is_dead(nearest + end * step) {
                step *= std::f64::consts::SQRT_2;
            }
            (nearest + end * step).clamp(-1.0, 1.0)
        })
    }

    /// A rule that serves every real point which is at least `gap` inside the window.
    pub fn distant_rule(&self, gap: f64) -> Vec<(f64, f64)> {
        let start = self.panel.shape.tail().map_or(0.0, |tail| tail.start);
        let nearest = (self.middle.x.re - start).abs() - self.velocity.re.abs();
        let depth = (gap + nearest) / self.panel.shape.fastest;
        let mut rule = Vec::new();
        if self.attenuation * (gap + nearest) < self.integrand.log_accuracy {
            Integrand {
                branch_points: &[BranchPoint { at: 0.0, depth }],
                // What the waves leave of the field out there varies no faster than this.
                wave: (self.integrand.wave).min(self.integrand.log_accuracy / depth),
                decay: 0.0,
                ..self.integrand
            }
            .cover(-1.0, 1.0, &mut rule);
        }
        rule
    }

    /// As [`SourcePanel::at`], seen from a place with a real normal.
    pub fn moments(
        &self,
        from: Place,
        normal: Point,
        rule: &mut Vec<(f64, f64)>,
        moments: &mut Moments,
    ) {
        let moments = &mut moments[..self.panel.len()];
        moments.fill([Complex64::ZERO; 3]);
        let [low, high] = self.reached(from);
        rule.clear();
        Integrand {
            branch_points: &self.branch_points(from),
            ..self.integrand
        }
        .cover(low, high, rule);
        let dy = self.middle.y - from.y;
        for &(s, weight) in rule.iter() {
            let dx = self.at(s).x - from.x;
            let (value, slope) = self.kernel(dx, dy);
            let at_observer = -slope * (dx * normal.re + dy * normal.im);
            let kernels = [[value, slope * (dy * self.normal), at_observer]];
            for (sum, polynomial) in moments.iter_mut().zip(legendre(s)) {
                SourcePanel::<true>::add(sum, &kernels, [weight * polynomial]);
            }
        }
        let factor = self.root_stretch * self.panel.shape.fastest.sqrt();
        for (n, sums) in moments.iter_mut().enumerate() {
            *sums = sums.map(|sum| sum * factor * Panel::norm(n));
        }
    }

    /// Adds its integrals with any panel to a block, which has a row for each function of that one.
    pub fn integrate(&self, observer: &Panel, green: &Green, block: &mut [Kernels]) {
        let (shape, as_tail) = (&observer.shape, TailPanel::new(observer, green));
        let mut branch_points = Vec::with_capacity(4);
        for end in [self.at(-1.0), self.at(1.0)] {
            // A real panel is at no distance from a place where it passes through one of these.
            let images = [1.0, -1.0].map(|sign| Point::new(end.x.re, end.y + sign * end.x.im));
            let of_image = |image: Point| {
                let projection = shape.project(image - shape.anchor);
                let BranchPoint { at, depth } = branch_point(shape, &projection);
                BranchPoint {
                    at: projection.s + at,
                    depth: depth.max(SAME_PLACE / 2.0),
                }
            };
            let points =
                (as_tail.as_ref()).map_or_else(|| images.map(of_image), |it| it.branch_points(end));
            branch_points.extend(points.map(snapped));
        }
        let plain = SourcePanel::<false>::new(observer, green).integrand;
        let is_near = shape.clearance(&self.panel.shape) < shape.radius;
        let ratio = (shape.radius / self.panel.shape.radius).min(1.0);
        let mut outer = Vec::new();
        Integrand {
            branch_points: &branch_points,
            degree: plain.degree
                + f64::from(is_near) * (self.integrand.degree * ratio.sqrt() + 1.0),
            decay: as_tail
                .as_ref()
                .map_or(self.attenuation * shape.slowest, |it| it.integrand.decay),
            ..plain
        }
        .cover(-1.0, 1.0, &mut outer);
        let factor = as_tail.map_or(Complex64::ONE, |it| it.root_stretch);
        let (mut rule, mut moments) = (Vec::new(), NO_MOMENTS);
        for ((_, normal, weights), &(s, _)) in observer.nodes(&outer).iter().zip(&outer) {
            self.moments(place(shape, s), normal, &mut rule, &mut moments);
            let moments = &mut moments[..self.panel.len()];
            moments.iter_mut().flatten().for_each(|it| *it *= factor);
            for (row, &weight) in block.chunks_exact_mut(moments.len()).zip(weights) {
                for (sum, moment) in row.iter_mut().zip(moments.iter()) {
                    SourcePanel::<true>::add(sum, &[*moment], [weight]);
                }
            }
        }
    }

    /// Adds the columns of a facet to the matrices of a circle's outgoing waves and of their slopes.
    pub fn add_circle(&self, facet: &Facet, waves: &CircleWaves, layers: &mut [Matrix; 2]) {
        let (circle, center) = (&waves.circle, Place::from(waves.circle.center));
        let ([low, high], mut rule) = (self.reached_by_circle(waves), Vec::new());
        Integrand {
            branch_points: &self.branch_points(center),
            degree: self.integrand.degree + (circle.order as f64).min(self.integrand.log_accuracy),
            decay: 0.0,
            ..self.integrand
        }
        .cover(low, high, &mut rule);
        let (k, dy) = (waves.medium.k, self.middle.y - center.y);
        let norm = self.root_stretch / (std::f64::consts::TAU * circle.radius).sqrt();
        for ((_, _, weights), &(s, _)) in self.panel.nodes(&rule).iter().zip(&rule) {
            let dx = self.at(s).x - center.x;
            let distance = root(dx * dx + dy * dy);
            let (cos, sin) = (dx / distance, dy / distance);
            let there = Hankel::new(k * distance, circle.order);
            let (mut cos_n, mut sin_n) = (Complex64::ONE, Complex64::ZERO);
            for (n, ratio) in there.over(&waves.bessel.hankel).enumerate() {
                let value = ratio
                    * norm
                    * if n == 0 {
                        1.0
                    } else {
                        std::f64::consts::SQRT_2
                    };
                let turning = n as f64 / distance;
                let radial = (turning - k * there.steps[n]) * sin;
                let cosine = (
                    (2 * n).saturating_sub(1),
                    cos_n,
                    radial * cos_n - turning * cos * sin_n,
                );
                let sine = (2 * n, sin_n, radial * sin_n + turning * cos * cos_n);
                for (row, wave, slope) in [cosine, sine] {
                    for (column, weight) in (facet.offset..).zip(weights) {
                        layers[0][(row, column)] += value * wave * weight;
                        layers[1][(row, column)] +=
                            value * slope * (weight * self.normal * facet.outward);
                    }
                }
                (cos_n, sin_n) = (cos_n * cos - sin_n * sin, sin_n * cos + cos_n * sin);
            }
        }
    }

    /// The part of the panel that G reaches from anywhere in a circle.
    fn reached_by_circle(&self, waves: &CircleWaves) -> [f64; 2] {
        let (center, radius) = (waves.circle.center, waves.circle.radius);
        let corners = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
        let ranges =
            corners.map(|(x, y)| self.reached((center + Point::new(x, y) * radius).into()));
        let widen = |[low, high]: [f64; 2], it: [f64; 2]| [low.min(it[0]), high.max(it[1])];
        ranges.into_iter().fold([1.0, -1.0], widen)
    }
}
