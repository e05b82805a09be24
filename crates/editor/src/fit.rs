//! Smooth outlines with few points, through many.

use kurbo::Point;
use nacre_scene::{Outline, Shape};

use crate::transform::pair;

/// A closed spline needs a few points to start from.
const FIRST_KNOTS: usize = 6;
/// Each round halves the spans that miss their samples. This many rounds get down to single samples
/// of a long outline.
const MOST_ROUNDS: usize = 11;

/// A smooth outline through some of `samples` that passes within `tolerance` of the others.
pub(crate) fn smooth_through(samples: &[Point], tolerance: f64) -> Shape {
    let count = samples.len();
    let mut knots: Vec<_> = (0..FIRST_KNOTS).map(|i| i * count / FIRST_KNOTS).collect();
    let mut round = 0;
    loop {
        knots.sort_unstable();
        knots.dedup();
        let shape = Shape::Smooth {
            points: knots.iter().map(|&knot| pair(samples[knot])).collect(),
            corners: Vec::new(),
        };
        let outline = Outline::of(&shape);
        let strays = |i: usize| outline.nearest(samples[i]).distance(samples[i]) > tolerance;
        let ends = knots[1..].iter().chain([&count]);
        let middles: Vec<_> = (knots.iter().zip(ends))
            .filter(|&(&start, &end)| (start + 1..end).any(strays))
            .map(|(&start, &end)| halfway(samples, start, end))
            .collect();
        if middles.is_empty() || round == MOST_ROUNDS {
            return shape;
        }
        knots.extend(middles);
        round += 1;
    }
}

/// The sample between two others that is most nearly as far from both. Splitting there keeps
/// neighbouring spans alike in length, without which a spline overshoots.
fn halfway(samples: &[Point], start: usize, end: usize) -> usize {
    let (first, last) = (samples[start], samples[end % samples.len()]);
    let imbalance = |i: usize| (samples[i].distance(first) - samples[i].distance(last)).abs();
    (start + 1..end)
        .min_by(|&a, &b| imbalance(a).total_cmp(&imbalance(b)))
        .unwrap_or(start)
}

/// Points along a closed polygon, its own among them, no more than `spacing` apart.
pub(crate) fn subdivide(polygon: &[Point], spacing: f64) -> Vec<Point> {
    let ends = polygon.iter().cycle().skip(1);
    (polygon.iter().zip(ends))
        .flat_map(|(&from, &to)| {
            let steps = (from.distance(to) / spacing).ceil() as usize;
            (0..steps).map(move |step| from.lerp(to, step as f64 / steps as f64))
        })
        .collect()
}
