//! The smooth edges that outlines are made of.

use std::f64::consts::TAU;
use std::sync::Arc;

use kurbo::{Point, Vec2};

use super::{Offset, Spline};

/// The most Newton steps. From a chord's estimate, far fewer usually reach round-off.
const PROJECTION_STEPS: usize = 24;

/// Parameters this close differ only by the round-off of mapping them.
const AT_END: f64 = 1e-12;

/// A smooth curve whose parameter runs from 0 to 1. A closed one continues periodically.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    Line {
        from: Point,
        to: Point,
    },
    /// The points `center + axes[0]·cos θ + axes[1]·sin θ`, for θ from `start` over `sweep`.
    Arc {
        center: Point,
        axes: [Vec2; 2],
        start: f64,
        sweep: f64,
    },
    Spline(Arc<Spline>),
    /// Its base is an arc or a spline.
    Offset(Arc<Offset<Curve>>),
}

impl Curve {
    pub(crate) fn circular(center: Point, radius: f64, start: f64, sweep: f64) -> Self {
        Self::Arc {
            center,
            axes: [Vec2::new(radius, 0.0), Vec2::new(0.0, radius)],
            start,
            sweep,
        }
    }

    /// Whether the curve runs smoothly back into its own start.
    pub fn is_closed(&self) -> bool {
        match self {
            Self::Line { .. } => false,
            Self::Arc { sweep, .. } => sweep.abs() == TAU,
            Self::Spline(spline) => spline.is_closed(),
            Self::Offset(offset) => offset.base.is_closed() && offset.width().abs() == 1.0,
        }
    }

    /// Position, velocity and acceleration.
    pub fn jet(&self, t: f64) -> (Point, Vec2, Vec2) {
        match *self {
            Self::Line { from, to } if t == 1.0 => (to, to - from, Vec2::ZERO),
            Self::Line { from, to } => (from.lerp(to, t), to - from, Vec2::ZERO),
            Self::Arc {
                center,
                axes,
                start,
                sweep,
            } => {
                let (sin, cos) = (start + sweep * t).sin_cos();
                let radial = axes[0] * cos + axes[1] * sin;
                let velocity = (axes[1] * cos - axes[0] * sin) * sweep;
                (center + radial, velocity, -radial * sweep * sweep)
            }
            Self::Spline(ref spline) => spline.jet(t),
            Self::Offset(ref offset) => offset.jet(offset.base.jet(offset.parameter(t))),
        }
    }

    pub fn at(&self, t: f64) -> Point {
        self.jet(t).0
    }

    /// The unit vector along the curve.
    pub fn tangent(&self, t: f64) -> Vec2 {
        self.jet(t).1.normalize()
    }

    /// `at(t + step) − at(t)`, to full relative accuracy however small the step.
    pub fn displacement(&self, t: f64, step: f64) -> Vec2 {
        match *self {
            Self::Line { from, to } => (to - from) * step,
            Self::Arc {
                axes, start, sweep, ..
            } => {
                let half = sweep * step / 2.0;
                let (sin, cos) = (start + sweep * t + half).sin_cos();
                (axes[1] * cos - axes[0] * sin) * (2.0 * half.sin())
            }
            Self::Spline(ref spline) => spline.displacement(t, step),
            Self::Offset(ref offset) => {
                let (base, t, step) = (&offset.base, offset.parameter(t), step * offset.width());
                let change = match *base {
                    Self::Arc { sweep, .. } => {
                        base.jet(t + step / 2.0).2 * (2.0 * (sweep * step / 2.0).sin() / sweep)
                    }
                    Self::Spline(ref spline) => spline.velocity_change(t, step),
                    _ => Vec2::ZERO,
                };
                base.displacement(t, step) + offset.swing(base.jet(t).1, change)
            }
        }
    }

    /// The spline whose knots this curve has, at the same parameters. Every wall's curve that has
    /// knots has one.
    pub fn spline(&self) -> Option<&Spline> {
        match self {
            Self::Spline(spline) => Some(spline),
            Self::Offset(offset) if offset.range == [0.0, 1.0] => offset.base.spline(),
            _ => None,
        }
    }

    /// Rising parameters from 0 to 1, between which the curve is smooth and turns little.
    pub(crate) fn breaks(&self) -> Vec<f64> {
        match self {
            Self::Line { .. } => vec![0.0, 1.0],
            Self::Arc { .. } => vec![0.0, 0.25, 0.5, 0.75, 1.0],
            Self::Spline(spline) => spline.knots().to_vec(),
            Self::Offset(offset) => {
                let (of_base, [from, to]) = (offset.base.breaks(), offset.range);
                let laps = [0.0, 1.0].map(|lap| from.min(to).floor() + lap);
                let all = (laps.iter()).flat_map(|lap| of_base[1..].iter().map(move |t| t + lap));
                let mut inner: Vec<f64> = all
                    .map(|t| (t - from) / (to - from))
                    .filter(|t| (AT_END..1.0 - AT_END).contains(t))
                    .collect();
                if to < from {
                    inner.reverse();
                }
                [&[0.0], &inner[..], &[1.0]].concat()
            }
        }
    }

    /// The curve that this one is a part of, and how far to its right this one lies.
    pub(crate) fn carrier(&self) -> (&Self, f64) {
        match self {
            Self::Offset(offset) => (&offset.base, offset.distance),
            _ => (self, 0.0),
        }
    }

    /// The carrier's parameters at two of this curve's.
    fn carried(&self, range: [f64; 2]) -> [f64; 2] {
        match self {
            Self::Offset(offset) => range.map(|t| offset.parameter(t)),
            _ => range,
        }
    }

    fn along(base: &Self, range: [f64; 2], distance: f64) -> Self {
        if range == [0.0, 1.0] && distance == 0.0 {
            return base.clone();
        }
        Self::Offset(Arc::new(Offset {
            base: base.clone(),
            range,
            distance,
        }))
    }

    /// The whole curve that this one is a part of, and a range of parameters as that one has them.
    pub(crate) fn on_carrier(&self, range: [f64; 2]) -> (Self, [f64; 2]) {
        let (base, distance) = self.carrier();
        (Self::along(base, [0.0, 1.0], distance), self.carried(range))
    }

    /// The curve from one parameter to another, which may be lower.
    pub(crate) fn part(&self, range: [f64; 2]) -> Self {
        if let Self::Line { .. } = self {
            let [from, to] = range.map(|t| self.at(t));
            return Self::Line { from, to };
        }
        let (base, distance) = self.carrier();
        Self::along(base, self.carried(range), distance)
    }

    /// Positive where the curve turns left.
    pub(crate) fn signed_curvature(&self, t: f64) -> f64 {
        let (_, velocity, acceleration) = self.jet(t);
        velocity.cross(acceleration) / velocity.length().powi(3)
    }

    /// The curve at a distance to the right. It must not pass a centre of curvature. Lines stay
    /// lines, and circles circles.
    pub(crate) fn moved_right(&self, distance: f64) -> Self {
        let ((base, known), range) = (self.carrier(), self.carried([0.0, 1.0]));
        let distance = known + distance * (range[1] - range[0]).signum();
        match (base, base.circle()) {
            (&Self::Line { from, to }, _) => {
                let step = -(to - from).normalize().turn_90() * distance;
                let [from, to] = [from + step, to + step];
                Self::Line { from, to }
            }
            (
                &Self::Arc {
                    axes, start, sweep, ..
                },
                Some((center, radius)),
            ) => {
                let axes = axes.map(|axis| axis / radius * (radius + distance * sweep.signum()));
                Self::Arc {
                    center,
                    axes,
                    start,
                    sweep,
                }
                .part(range)
            }
            _ => Self::along(base, range, distance),
        }
    }

    /// The same points in the opposite order. An arc stays an arc.
    pub(crate) fn turned_back(&self) -> Self {
        match *self {
            Self::Arc {
                center,
                axes,
                start,
                sweep,
            } => Self::Arc {
                center,
                axes,
                start: start + sweep,
                sweep: -sweep,
            },
            _ => self.part([1.0, 0.0]),
        }
    }

    /// The centre and radius, if this is a part of a circle.
    pub(crate) fn circle(&self) -> Option<(Point, f64)> {
        match self.carrier() {
            (&Self::Arc { center, axes, .. }, 0.0) if axes[1] == axes[0].turn_90() => {
                Some((center, axes[0].length()))
            }
            _ => None,
        }
    }

    /// Whether two short stretches are known to keep a constant distance, which may be zero.
    pub(crate) fn runs_beside(&self, range: [f64; 2], other: &Self, beside: [f64; 2]) -> bool {
        if let (Some(a), Some(b)) = (self.circle(), other.circle()) {
            return a.0 == b.0;
        }
        let base = self.carrier().0;
        let is_same = match (base, other.carrier().0) {
            (Self::Spline(a), Self::Spline(b)) => Arc::ptr_eq(a, b),
            (a, b) => a == b,
        };
        is_same && {
            let ([a, b], [c, d]) = (self.carried(range), other.carried(beside));
            let apart = (a + b - c - d) / 2.0;
            let laps = if base.is_closed() { apart.round() } else { 0.0 };
            (apart - laps).abs() <= ((a - b).abs() + (c - d).abs()) / 2.0 + AT_END
        }
    }

    /// The parameter nearest to a point, within a stretch that turns little.
    pub(crate) fn project(&self, point: Point, [low, high]: [f64; 2]) -> f64 {
        let (from, to) = (self.at(low), self.at(high));
        let along = (point - from).dot(to - from) / (to - from).hypot2();
        let mut t = low + (high - low) * if along > 0.0 { along.min(1.0) } else { 0.0 };
        for _ in 0..PROJECTION_STEPS {
            let (position, velocity, acceleration) = self.jet(t);
            let offset = position - point;
            // For a point beyond the centre of curvature the true second derivative is negative,
            // and a Newton step would increase the distance.
            let second =
                (velocity.hypot2() + offset.dot(acceleration)).max(velocity.hypot2() / 8.0);
            let next = (t - offset.dot(velocity) / second).clamp(low, high);
            if next.is_nan() {
                break;
            }
            let settled = (next - t).abs() <= f64::EPSILON;
            t = next;
            if settled {
                break;
            }
        }
        t
    }
}
