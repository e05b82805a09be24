//! From a shape to its edges, counter-clockwise.

use std::f64::consts::TAU;
use std::sync::Arc;

use kurbo::{Point, Rect, Vec2};

use super::{Curve, Spline, TOUCH};
use crate::Shape;

pub(super) fn edges_of(shape: &Shape) -> Vec<Curve> {
    let point = |[x, y]: [f64; 2]| Point::new(x, y);
    let axes = |[along_x, along_y]: [f64; 2], rotation_deg: f64| {
        let x = direction(rotation_deg);
        [x * along_x, x.turn_90() * along_y]
    };
    match *shape {
        Shape::Circle { center, radius } => vec![Curve::circular(point(center), radius, 0.0, TAU)],
        Shape::Ellipse {
            center,
            radii,
            rotation_deg,
        } => vec![Curve::Arc {
            center: point(center),
            axes: axes(radii, rotation_deg),
            start: 0.0,
            sweep: TAU,
        }],
        Shape::Rectangle {
            center,
            width,
            height,
            rotation_deg,
        } => {
            let [x, y] = axes([width / 2.0, height / 2.0], rotation_deg);
            let corners = [-x - y, x - y, x + y, y - x].map(|offset| point(center) + offset);
            through(corners.map(|corner| (corner, true)).to_vec())
        }
        Shape::Sector {
            center,
            radius,
            inner_radius,
            start_deg,
            sweep_deg,
        } => {
            let (start, sweep) = ((start_deg % 360.0).to_radians(), sweep_deg.to_radians());
            sector(point(center), [inner_radius, radius], start, sweep)
        }
        Shape::Polygon { ref points } => {
            through(points.iter().map(|&p| (point(p), true)).collect())
        }
        Shape::Smooth {
            ref points,
            ref corners,
        } => {
            let mut marked: Vec<_> = points.iter().map(|&p| (point(p), false)).collect();
            for &corner in corners.iter().filter(|&&corner| corner < points.len()) {
                marked[corner].1 = true;
            }
            through(marked)
        }
        Shape::Coat { .. } => Vec::new(),
    }
}

/// Exact at right angles, so that turned rectangles still meet exactly.
fn direction(degrees: f64) -> Vec2 {
    let quarters = (degrees / 90.0).round();
    let rest = Vec2::from_angle((degrees - 90.0 * quarters).to_radians());
    (0..quarters.rem_euclid(4.0) as u8).fold(rest, |vector, _| vector.turn_90())
}

fn sector(center: Point, [inner, outer]: [f64; 2], start: f64, sweep: f64) -> Vec<Curve> {
    let whole = sweep >= TAU * (1.0 - TOUCH);
    let sweep = if whole { TAU } else { sweep };
    let rim = Curve::circular(center, outer, start, sweep);
    let hole =
        (inner > TOUCH * outer).then(|| Curve::circular(center, inner, start + sweep, -sweep));
    if whole {
        return [rim].into_iter().chain(hole).collect();
    }
    let on_hole = |t: f64| hole.as_ref().map_or(center, |hole| hole.at(t));
    let outward = Curve::Line {
        from: on_hole(1.0),
        to: rim.at(0.0),
    };
    let inward = Curve::Line {
        from: rim.at(1.0),
        to: on_hole(0.0),
    };
    [outward, rim, inward].into_iter().chain(hole).collect()
}

/// Joins points, each marked as a corner or not. Repeated points count once.
fn through(marked: Vec<(Point, bool)>) -> Vec<Curve> {
    let boxes = marked.iter().map(|(p, _)| Rect::from_points(*p, *p));
    let size = boxes.reduce(|a, b| a.union(b)).unwrap_or_default().size();
    let same = |a: Point, b: Point| a.distance(b) <= 2.0 * TOUCH * size.max_side();
    let mut points: Vec<(Point, bool)> = Vec::new();
    for (point, corner) in marked {
        match points.last_mut() {
            Some(last) if same(last.0, point) => last.1 |= corner,
            _ => points.push((point, corner)),
        }
    }
    while points.len() > 1 && same(points[0].0, points[points.len() - 1].0) {
        points[0].1 |= points.pop().is_some_and(|last| last.1);
    }
    if points.len() < 3 {
        return Vec::new();
    }
    let origin = points[0].0;
    let fan = points
        .windows(2)
        .map(|p| (p[0].0 - origin).cross(p[1].0 - origin));
    if fan.sum::<f64>() < 0.0 {
        points[1..].reverse();
    }
    let Some(first_corner) = points.iter().position(|point| point.1) else {
        let points: Vec<Point> = points.iter().map(|point| point.0).collect();
        return vec![Curve::Spline(Arc::new(Spline::closed(&points)))];
    };
    points.rotate_left(first_corner);
    let mut edges = Vec::new();
    let mut run = vec![points[0].0];
    for &(point, corner) in points[1..].iter().chain(&points[..1]) {
        run.push(point);
        if corner {
            edges.push(match run[..] {
                [from, to] => Curve::Line { from, to },
                _ => Curve::Spline(Arc::new(Spline::open(&run))),
            });
            run = vec![point];
        }
    }
    edges
}
