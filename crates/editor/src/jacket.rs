//! A circle around several bodies that nearly fill one.

use kurbo::Point;
use nacre_scene::geometry::figures;
use nacre_scene::{Outline, Scenario, Shape};

use crate::number::round_to_digits;
use crate::transform::{pair, pivot, point};

/// The bodies' hull must fill this share of their circle, as a cable's sectors do.
const ROUND_SHARE: f64 = 0.85;
/// The bodies' reach is measured to within this share of the thickness.
const ACCURACY: f64 = 0.005;

pub(crate) fn around(scenario: &Scenario, bodies: &[usize], thickness: f64) -> Option<Shape> {
    let figures = figures(scenario);
    let samples = |&body: &usize| figures[body].filled().flatten(ACCURACY * thickness);
    let hull = convex_hull(bodies.iter().flat_map(samples).collect());
    let middle = point(pair(pivot(scenario, bodies)));
    let reach = (hull.iter().map(|place| place.distance(middle))).fold(0.0, f64::max);
    let points = hull.iter().map(|place| [place.x, place.y]).collect();
    let area = Outline::of(&Shape::Polygon { points }).area();
    let digits = 2 + ((reach + thickness) / thickness).log10().ceil() as usize;
    (area >= ROUND_SHARE * std::f64::consts::PI * reach * reach).then(|| Shape::Circle {
        center: pair(middle),
        radius: round_to_digits(reach + thickness, digits),
    })
}

/// Counter-clockwise, by Andrew's monotone chain.
fn convex_hull(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    let mut hull = Vec::new();
    for _ in 0..2 {
        let mut chain: Vec<Point> = Vec::new();
        for &next in &points {
            while matches!(chain[..], [.., a, b] if (b - a).cross(next - a) <= 0.0) {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        hull.extend(chain);
        points.reverse();
    }
    hull
}
