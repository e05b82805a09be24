//! A stretch of any curve as a polynomial, so that lines, arcs and splines share all later code.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::smoothing::smoothed;
use crate::features::IS_FULL;
use crate::numerics::{Point, chebyshev_recurrence, cross, dot, length, monomials};

/// This degree fits a quarter of a circle to round-off.
const DEGREE: usize = 16;
const SAMPLES: usize = DEGREE + 1;
/// Chebyshev coefficients below this part of the first are the samples' round-off.
const NOISE: f64 = 8.0 * f64::EPSILON;
/// The most steps of a projection. A near point needs few, and a far point does not need an exact
/// one.
const PROJECTION_STEPS: usize = 8;

/// `COSINES[m][i]` is Tₘ at the i-th Chebyshev extremum, counted from s = −1.
static COSINES: LazyLock<[[f64; SAMPLES]; SAMPLES]> = LazyLock::new(|| {
    let angle = |m: usize, i: usize| PI * (m * (DEGREE - i) % (2 * DEGREE)) as f64 / DEGREE as f64;
    std::array::from_fn(|m| std::array::from_fn(|i| angle(m, i).cos()))
});

/// The curve `anchor + Σ coefficients[m]·sᵐ` for s from −1 to 1.
///
/// The anchor is a nearby vertex, which keeps the distances between tiny panels exact.
#[derive(Clone, Debug)]
pub(crate) struct PanelShape {
    pub anchor: Point,
    pub coefficients: Vec<Point>,
    /// The whole curve lies within this distance of its middle.
    pub radius: f64,
    pub slowest: f64,
    pub fastest: f64,
    pub curvature: f64,
    /// How far the polynomial may lie from the true curve.
    pub misfit: f64,
    /// The uniform displacement that would change the pattern as much as the misfit does.
    pub defect: f64,
    /// For each degree, the relative size of all higher terms in the normal and the speed.
    bends: Vec<f64>,
    tail: Option<Tail>,
}

/// On a ground's tail, x stands for `start + stretch·(x − start)`, which is complex.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    pub start: f64,
    pub stretch: Point,
}

/// Where a point lies relative to a curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    /// The nearest parameter, within the curve.
    pub s: f64,
    /// From there to the point.
    pub offset: Point,
    pub velocity: Point,
}

fn chebyshev(values: &[Point; SAMPLES]) -> [Point; SAMPLES] {
    let halved = |i: usize| if i == 0 || i == DEGREE { 0.5 } else { 1.0 };
    std::array::from_fn(|m| {
        let terms = (0..SAMPLES).map(|i| values[i] * (halved(i) * COSINES[m][i]));
        terms.sum::<Point>() * (2.0 * halved(m) / DEGREE as f64)
    })
}

impl PanelShape {
    /// The ends are given relative to the anchor.
    pub fn line(anchor: Point, from: Point, to: Point) -> Self {
        let speed = length(to - from) / 2.0;
        Self {
            anchor,
            coefficients: vec![(from + to) / 2.0, (to - from) / 2.0],
            radius: speed,
            slowest: speed,
            fastest: speed,
            curvature: 0.0,
            misfit: 0.0,
            defect: 0.0,
            bends: Vec::new(),
            tail: None,
        }
    }

    /// A polynomial through the ends of a curve, given relative to the anchor, with no more terms
    /// than `accuracy` needs. `misfit` says whether there were enough.
    pub fn fit(anchor: Point, curve: impl Fn(f64) -> Point, accuracy: f64) -> Self {
        let samples: [Point; SAMPLES] = std::array::from_fn(|i| curve(COSINES[1][i]));
        let series = chebyshev(&samples);
        let noise = NOISE * (length(series[0]) + length(series[1]));
        // The cubic term is always kept, since it tells apart two curves that start out tangent.
        let needed = |m: &usize| length(series[*m]) > accuracy.max(noise);
        let degree = (3..SAMPLES).rev().find(needed).unwrap_or(3);
        let tail = series[(degree + 1).min(DEGREE - 2)..].iter();
        let mut shape = Self::line(anchor, samples[0], samples[DEGREE]);
        shape.misfit = 2.0
            * tail
                .map(|term| (length(*term) - noise).max(0.0))
                .sum::<f64>();
        shape.defect = shape.misfit;
        let chord = std::mem::replace(
            &mut shape.coefficients,
            monomials(&series[..=degree], chebyshev_recurrence),
        );
        for (parity, wanted) in chord.into_iter().enumerate() {
            let higher: Point = shape.coefficients[parity + 2..].iter().step_by(2).sum();
            shape.coefficients[parity] = wanted - higher;
        }
        shape.measure();
        shape
    }

    /// Like [`Self::fit`], for a spline whose knots and ends are at `breaks`.
    pub fn smooth(
        anchor: Point,
        curve: impl Fn(f64) -> Point,
        breaks: &[f64],
        accuracy: f64,
    ) -> Self {
        let mut shape = Self::line(anchor, curve(-1.0), curve(1.0));
        let fit = smoothed(curve, breaks, DEGREE, accuracy);
        (shape.coefficients, shape.misfit, shape.defect) =
            (fit.coefficients, fit.misfit, fit.defect);
        shape.measure();
        shape
    }

    fn measure(&mut self) {
        (self.slowest, self.fastest) = (f64::INFINITY, 0.0);
        let normals: [Point; SAMPLES] = std::array::from_fn(|i| {
            let (position, velocity, acceleration) = self.jet(COSINES[1][i]);
            let speed = length(velocity);
            self.radius = self.radius.max(length(position - self.coefficients[0]));
            (self.slowest, self.fastest) = (self.slowest.min(speed), self.fastest.max(speed));
            self.curvature = self
                .curvature
                .max(cross(velocity, acceleration).abs() / speed.powi(3));
            velocity / speed.sqrt()
        });
        let series = chebyshev(&normals);
        self.bends = series[1..]
            .iter()
            .map(|&term| length(term) / length(series[0]))
            .collect();
        for m in (1..self.bends.len()).rev() {
            self.bends[m - 1] = self.bends[m - 1].max(self.bends[m]);
        }
    }

    /// The degree of the polynomial that follows the normal to a relative accuracy.
    pub fn bend_degree(&self, accuracy: f64) -> usize {
        self.bends.partition_point(|&bend| bend > accuracy)
    }

    /// How far the curve turns in all, in radians, counting both ways.
    pub fn turn(&self) -> f64 {
        let velocities = COSINES[1].map(|s| self.jet(s).1);
        velocities
            .windows(2)
            .map(|pair| (pair[1] * pair[0].conj()).arg().abs())
            .sum()
    }

    /// The unit tangent at the middle.
    pub fn heading(&self) -> Point {
        self.coefficients[1] / length(self.coefficients[1])
    }

    pub fn tail(&self) -> Option<Tail> {
        self.tail.filter(|_| IS_FULL)
    }

    pub fn on_tail(self, tail: Option<Tail>) -> Self {
        Self { tail, ..self }
    }

    pub fn is_straight(&self) -> bool {
        self.coefficients.len() == 2
    }

    /// Whether both are parts of one straight line, to within round-off.
    pub fn is_in_line_with(&self, other: &Self) -> bool {
        let is_plain = |it: &Self| it.is_straight() && it.tail().is_none();
        let lies_on = |part: &Self, line: &Self| {
            let reach = length(part.anchor - line.anchor)
                + length(line.coefficients[0])
                + length(part.coefficients[0]);
            [-1.0, 1.0].into_iter().all(|s| {
                let offset = line.localise(part.anchor, part.jet(s).0) - line.coefficients[0];
                cross(line.heading(), offset).abs() <= NOISE * reach
            })
        };
        let [short, long] = if self.radius < other.radius {
            [self, other]
        } else {
            [other, self]
        };
        is_plain(self) && is_plain(other) && lies_on(short, long)
    }

    /// Position relative to the anchor, velocity and acceleration.
    pub fn jet(&self, s: f64) -> (Point, Point, Point) {
        let mut jet = (Point::ZERO, Point::ZERO, Point::ZERO);
        for coefficient in self.coefficients.iter().rev() {
            jet = (
                jet.0 * s + coefficient,
                jet.1 * s + jet.0,
                jet.2 * s + 2.0 * jet.1,
            );
        }
        jet
    }

    pub fn at(&self, s: f64) -> Point {
        self.anchor + self.jet(s).0
    }

    /// A point given relative to another anchor, relative to this one.
    pub fn localise(&self, anchor: Point, offset: Point) -> Point {
        (anchor - self.anchor) + offset
    }

    /// No two points of the curves are nearer than this.
    pub fn clearance(&self, other: &Self) -> f64 {
        let between = self.localise(other.anchor, other.coefficients[0]) - self.coefficients[0];
        length(between) - self.radius - other.radius
    }

    /// No point of the curve is farther than this from `from`.
    pub fn reach(&self, from: Point) -> f64 {
        let distances = [-1.0, -0.5, 0.0, 0.5, 1.0].map(|s| length(self.at(s) - from));
        let bulge = self.curvature * self.fastest.powi(2) / 32.0;
        distances.into_iter().fold(0.0, f64::max) + bulge
    }

    /// Projects a point given relative to the anchor.
    pub fn project(&self, point: Point) -> Projection {
        let (mut s, mut position, mut velocity) = (0.0, self.coefficients[0], self.coefficients[1]);
        let mut acceleration = Point::ZERO;
        for _ in 0..PROJECTION_STEPS {
            let offset = point - position;
            let square = velocity.norm_sqr();
            let second = (square - dot(offset, acceleration)).max(square / 4.0);
            let next = (s + dot(offset, velocity) / second).clamp(-1.0, 1.0);
            // A step well below the distance changes nothing that depends on the projection.
            if (next - s).powi(2) * square * 256.0 <= offset.norm_sqr() || next == s {
                break;
            }
            s = next;
            (position, velocity, acceleration) = self.jet(s);
        }
        Projection {
            s,
            offset: point - position,
            velocity,
        }
    }

    /// The parameter of closest approach to another curve, where the two run parallel, with the
    /// gap there and the distance along the curve over which the gap doubles.
    pub fn approach(&self, other: &Self) -> Option<(f64, f64, f64)> {
        if self.is_straight() && other.is_straight() {
            return None;
        }
        let mut s = self
            .project(self.localise(other.anchor, other.coefficients[0]))
            .s;
        for _ in 0..PROJECTION_STEPS {
            let (position, velocity, acceleration) = self.jet(s);
            let facing = other.project(other.localise(self.anchor, position));
            let (along, gap) = (facing.velocity, length(facing.offset));
            let side = cross(along, facing.offset).signum() / length(along);
            let pace = dot(velocity, along) / along.norm_sqr();
            let slope = side * cross(along, velocity);
            let bend = side * cross(along, acceleration - other.jet(facing.s).2 * pace * pace);
            if bend <= 0.0 || bend.is_nan() {
                return None;
            }
            let next = (s - slope / bend).clamp(-1.0, 1.0);
            let width = (2.0 * gap / bend).sqrt();
            if (next - s).abs() < width / 8.0 {
                let faces = dot(along, facing.offset).abs() <= gap * length(along) / 2.0;
                return faces.then_some((next, gap, (width * length(velocity)).max(gap)));
            }
            s = next;
        }
        None
    }
}
