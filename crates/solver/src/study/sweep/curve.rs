//! The points of a trusted fit that straight lines may join.

use nacre_scene::results::SweepPoint;

use super::window::{Slant, Window};

/// Lines follow the fit to the tolerance, but to no less than this, which takes about a thousand.
const FINEST_LINES: f64 = 1e-4;
/// They take this share of it.
const LINE_SHARE: f64 = 0.7;
/// A window gets no more points than this.
const MOST_POINTS: usize = 8_000;

/// The fitted points between some solves, each with its position and its doubt, by rising position.
pub(super) fn trace(window: &Window, solves: &[f64], slant: Slant) -> Vec<(f64, SweepPoint, f64)> {
    let at = |position: f64| {
        let (point, doubt) = window.at(position, slant);
        (position, point, doubt)
    };
    let mut points = Vec::from_iter(window.positions().chain(solves.iter().copied()).map(at));
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points.dedup_by_key(|it| it.0);
    let slack = LINE_SHARE * (FINEST_LINES / window.layout.tolerance()).max(1.0);
    let mut open = Vec::from_iter((1..points.len()).map(|index| [index - 1, index]));
    while !open.is_empty() && points.len() + open.len() <= MOST_POINTS {
        for [left, right] in std::mem::take(&mut open) {
            let middle = at(points[left].0.midpoint(points[right].0));
            let [a, b, own] =
                [&points[left], &points[right], &middle].map(|it| window.layout.numbers(&it.1));
            let mut numbers = a.iter().zip(&b).zip(&own);
            let is_bent = numbers.any(|((a, b), [own, allowed])| {
                (a[0].midpoint(b[0]) - own).abs() > slack * allowed
            });
            // Where the two fits part, one has a false pole that was too narrow to be seen before.
            if is_bent && middle.2 <= 1.0 && points[left].0 < middle.0 && middle.0 < points[right].0
            {
                open.extend([[left, points.len()], [points.len(), right]]);
                points.push(middle);
            }
        }
    }
    points.retain(|it| !solves.contains(&it.0));
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    points
}
