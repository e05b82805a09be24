//! Where two nearly straight stretches of curve cross or touch.

use crate::outline::{Chord, Curve};
use crate::root::root;

/// Chords whose directions differ by more than this sine cross at most once, since each stretch
/// stays within 0.1 radians of its chord.
const TRANSVERSE: f64 = 0.3;
/// Newton's method from the crossing of two chords reaches round-off in four steps or so.
const NEWTON_STEPS: usize = 8;
/// The gap between two stretches is close to a cubic, so this many intervals part its extremes.
const INTERVALS: usize = 4;
/// Stretches whose directions differ by less than this sine are parallel but for round-off.
const PARALLEL: f64 = 1e-9;
/// Stretches that stay within this part of the tolerance are one curve, and their gap is noise.
const COINCIDENT: f64 = 1e-3;

/// A place on the first stretch at which it meets the second.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contact {
    pub t: f64,
    pub is_tangent: bool,
}

/// The first stretch as seen from the second.
#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    /// Positive on the second stretch's left.
    gap: f64,
    /// The sine of the angle between the two.
    slope: f64,
    distance: f64,
}

pub(super) fn contacts(
    (curve, chord): (&Curve, &Chord),
    (other_curve, other): (&Curve, &Chord),
    tolerance: f64,
    found: &mut dyn FnMut(Contact),
) {
    let [along, other_along] = [chord, other].map(|it| it.line.p1 - it.line.p0);
    let sine = along.cross(other_along) / (along.hypot2() * other_along.hypot2()).sqrt();
    if sine.abs() > TRANSVERSE {
        if let Some(t) = crossing((curve, chord), (other_curve, other), tolerance) {
            let is_tangent = false;
            found(Contact { t, is_tangent });
        }
        return;
    }
    let [a, b] = [other.line.p0, other.line.p1].map(|end| curve.project(end, chord.range));
    if a == b {
        return;
    }
    let sample = |t: f64| {
        let (point, velocity, _) = curve.jet(t);
        let (foot, facing, _) = other_curve.jet(other_curve.project(point, other.range));
        let facing = facing.normalize();
        Sample {
            t,
            gap: facing.cross(point - foot),
            slope: facing.cross(velocity.normalize()),
            distance: point.distance(foot),
        }
    };
    let samples: [Sample; INTERVALS + 1] =
        std::array::from_fn(|i| sample(a + (b - a) * i as f64 / INTERVALS as f64));
    if (samples.iter()).all(|it| it.gap.abs() <= COINCIDENT * tolerance) {
        return;
    }
    let mut report = |at: Sample, is_tangent: bool| {
        if at.distance <= tolerance {
            let t = at.t;
            found(Contact { t, is_tangent });
        }
    };
    for at in samples.iter().filter(|it| it.slope.abs() <= PARALLEL) {
        report(*at, true);
    }
    for pair in samples.windows(2) {
        let (first, last) = (pair[0], pair[1]);
        let extreme = (first.slope * last.slope < 0.0).then(|| {
            let slope = |t: f64| sample(t).slope;
            sample(root(&slope, [first.t, last.t], [first.slope, last.slope]))
        });
        extreme.into_iter().for_each(|at| report(at, true));
        let middle = extreme.unwrap_or(last);
        for [from, to] in [[first, middle], [middle, last]] {
            if from.gap * to.gap < 0.0 {
                let t = root(&|t| sample(t).gap, [from.t, to.t], [from.gap, to.gap]);
                report(sample(t), false);
            }
        }
    }
    // A crossing at the very end of a stretch may show no change of sign on either side.
    for at in samples {
        if at.gap.abs() <= COINCIDENT * tolerance {
            report(at, false);
        }
    }
}

/// Newton's method on both parameters at once.
fn crossing(
    (curve, chord): (&Curve, &Chord),
    (other_curve, other): (&Curve, &Chord),
    tolerance: f64,
) -> Option<f64> {
    let [mut t, mut u] = [chord, other].map(|it| f64::midpoint(it.range[0], it.range[1]));
    let mut distance = f64::INFINITY;
    for _ in 0..NEWTON_STEPS {
        let ((point, velocity, _), (facing, along, _)) = (curve.jet(t), other_curve.jet(u));
        let (gap, determinant) = (facing - point, velocity.cross(along));
        distance = gap.length();
        let next = [
            (t + gap.cross(along) / determinant).clamp(chord.range[0], chord.range[1]),
            (u + gap.cross(velocity) / determinant).clamp(other.range[0], other.range[1]),
        ];
        let step = (next[0] - t).abs() + (next[1] - u).abs();
        if step <= f64::EPSILON || step.is_nan() {
            break;
        }
        [t, u] = next;
    }
    (distance <= tolerance / 2.0).then_some(t)
}
