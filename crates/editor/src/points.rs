//! Adding and removing the points of an outline.

use kurbo::Point;
use nacre_scene::{Outline, Shape};

use crate::transform::{pair, point};

/// Adds a point to a polygon or a smooth outline, at the place on it nearest to `near`.
pub(crate) fn insert_point(shape: &mut Shape, near: Point) {
    let place = Outline::of(shape).nearest(near);
    let (points, corners) = match shape {
        Shape::Polygon { points } => (points, &mut Vec::new()),
        Shape::Smooth { points, corners } => (points, corners),
        _ => return,
    };
    let detour = |i: usize| {
        let [from, to] = [i, (i + 1) % points.len()].map(|i| point(points[i]));
        from.distance(place) + place.distance(to) - from.distance(to)
    };
    if let Some(before) = (0..points.len()).min_by(|&a, &b| detour(a).total_cmp(&detour(b))) {
        points.insert(before + 1, pair(place));
        corners
            .iter_mut()
            .filter(|corner| **corner > before)
            .for_each(|corner| *corner += 1);
    }
}

/// Removes a point from a polygon or a smooth outline that has more than three.
pub(crate) fn remove_point(shape: &mut Shape, index: usize) {
    let (points, corners) = match shape {
        Shape::Polygon { points } => (points, &mut Vec::new()),
        Shape::Smooth { points, corners } => (points, corners),
        _ => return,
    };
    if points.len() > 3 && index < points.len() {
        points.remove(index);
        corners.retain(|&corner| corner != index);
        corners
            .iter_mut()
            .filter(|corner| **corner > index)
            .for_each(|corner| *corner -= 1);
    }
}
