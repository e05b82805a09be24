//! The points by which a shape is resized and turned.

use kurbo::{Point, Vec2};
use nacre_scene::geometry::Figure;
use nacre_scene::{Outline, Shape};

use crate::Viewport;
use crate::number::tidy;
use crate::snap::Snapper;
use crate::stretch::ends;
use crate::transform::{center, direction, pair, point, turned, wrap_degrees};

/// How far outside the outline the handles for turning and scaling stand.
const STANDOFF_PIXELS: f64 = 26.0;
/// Points closer than this get no handle until the view is magnified.
const POINT_SPACING_PIXELS: f64 = 14.0;
/// Each circle's handle is turned from the last one's by this many degrees, so that those of thin
/// layers do not cover each other.
const STAGGER_DEG: f64 = 22.0;
/// A sector narrower than this, in degrees, could not be grabbed again.
const LEAST_SWEEP_DEG: f64 = 1.0;

/// The places round a coat that are tried for its thickness handle.
const RIM_PLACES: usize = 64;

/// One draggable number, or point, of a shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Handle {
    Radius,
    InnerRadius,
    /// The size along the shape's own x axis (0) or y axis (1), about its centre.
    Axis(usize),
    /// A rectangle's corner, counter-clockwise; the opposite one stays.
    Corner(usize),
    StartAngle,
    EndAngle,
    Point(usize),
    Rotation,
    /// The size of a polygon or a smooth outline as a whole.
    Scale,
    Thickness,
    /// The start (0) or the end (1) of a partial coat.
    End(usize),
    /// The same for a partial sheet.
    SheetEnd(usize),
}

fn corner_offset(corner: usize, width: f64, height: f64, rotation_deg: f64) -> Vec2 {
    let (x, y) = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)][corner % 4];
    turned(Vec2::new(x * width, y * height) / 2.0, rotation_deg)
}

impl Handle {
    /// The handles of a shape, and where they lie in the plane. `rank` staggers those of circles.
    pub(crate) fn all(shape: &Shape, rank: usize, view: &Viewport) -> Vec<(Self, Point)> {
        let middle = center(shape);
        let at = |degrees: f64, length: f64| middle + length * direction(degrees);
        let standoff = STANDOFF_PIXELS / view.scale;
        let axes = |[x, y]: [f64; 2], degrees: f64| {
            vec![
                (Self::Axis(0), at(degrees, x)),
                (Self::Axis(1), at(degrees + 90.0, y)),
                (Self::Rotation, at(degrees + 90.0, y + standoff)),
            ]
        };
        match *shape {
            Shape::Circle { radius, .. } => {
                vec![(Self::Radius, at(STAGGER_DEG * rank as f64, radius))]
            }
            Shape::Ellipse {
                radii,
                rotation_deg,
                ..
            } => axes(radii, rotation_deg),
            Shape::Rectangle {
                width,
                height,
                rotation_deg,
                ..
            } => {
                let mut handles = axes([width / 2.0, height / 2.0], rotation_deg);
                handles.extend((0..4).map(|corner| {
                    let offset = corner_offset(corner, width, height, rotation_deg);
                    (Self::Corner(corner), middle + offset)
                }));
                handles
            }
            Shape::Sector {
                radius,
                inner_radius,
                start_deg,
                sweep_deg,
                ..
            } => {
                let bisector = start_deg + sweep_deg / 2.0;
                vec![
                    (Self::Radius, at(bisector, radius)),
                    (Self::InnerRadius, at(bisector, inner_radius)),
                    (Self::EndAngle, at(start_deg + sweep_deg, radius)),
                    (Self::StartAngle, at(start_deg, radius)),
                    (Self::Rotation, at(bisector, radius + standoff)),
                ]
            }
            Shape::Polygon { ref points } | Shape::Smooth { ref points, .. } => {
                let bounds = Outline::of(shape).bounds().inflate(standoff, standoff);
                let mut handles = vec![
                    (Self::Rotation, Point::new(middle.x, bounds.y1)),
                    (Self::Scale, Point::new(bounds.x1, middle.y)),
                ];
                for (index, place) in points.iter().copied().map(point).enumerate() {
                    let last = handles[handles.len() - 1].1;
                    if last.distance(place) * view.scale >= POINT_SPACING_PIXELS {
                        handles.push((Self::Point(index), place));
                    }
                }
                handles
            }
            _ => Vec::new(),
        }
    }

    /// The same for a coat.
    pub(crate) fn of_coat(
        shape: &Shape,
        figure: &Figure,
        rank: usize,
        view: &Viewport,
    ) -> Vec<(Self, Point)> {
        let ends = ends(shape);
        let staggered = STAGGER_DEG * rank as f64 / 360.0;
        let first = ends.map_or(staggered, |[from, to]| {
            from + (to - from).rem_euclid(1.0) / 2.0
        });
        // The rim is missing over a hollow that the coat fills, and outside its `within` shape.
        let rim = |step: usize| {
            let place = figure.above(first + step as f64 / RIM_PLACES as f64, false, 1.0)?;
            (figure.outline.signed_distance(place).abs() * view.scale < 1.0).then_some(place)
        };
        let elsewhere = || {
            let places: Vec<Point> = (0..RIM_PLACES).filter_map(rim).collect();
            places.get(places.len() / 2).copied()
        };
        let thickness = rim(0)
            .or_else(elsewhere)
            .map(|place| (Self::Thickness, place));
        let end = |end: usize| Some((Self::End(end), figure.above(ends?[end], end == 1, 0.5)?));
        [thickness, end(0), end(1)].into_iter().flatten().collect()
    }

    /// The length that this handle sets, if it sets one.
    pub fn length(self, shape: &Shape) -> Option<f64> {
        self.length_in(&mut shape.clone()).map(|length| *length)
    }

    /// The shape with this handle's length changed.
    pub fn with_length(self, shape: &Shape, value: f64) -> Shape {
        let mut shape = shape.clone();
        if let Some(length) = self.length_in(&mut shape) {
            *length = value;
        }
        shape
    }

    fn length_in(self, shape: &mut Shape) -> Option<&mut f64> {
        match (self, shape) {
            (Self::Radius, Shape::Circle { radius, .. } | Shape::Sector { radius, .. }) => {
                Some(radius)
            }
            (Self::InnerRadius, Shape::Sector { inner_radius, .. }) => Some(inner_radius),
            (Self::Axis(axis), Shape::Ellipse { radii, .. }) => radii.get_mut(axis),
            (Self::Axis(0), Shape::Rectangle { width, .. }) => Some(width),
            (Self::Axis(1), Shape::Rectangle { height, .. }) => Some(height),
            (Self::Thickness, Shape::Coat { thickness, .. }) => Some(thickness),
            _ => None,
        }
    }

    /// The length that dragging this handle to `to` asks for, if it sets one.
    pub(crate) fn dragged_length(self, shape: &Shape, to: Point, snap: &Snapper) -> Option<f64> {
        let middle = center(shape);
        let least = snap.least_length();
        let half_axis = |axis: usize, rotation_deg: f64| {
            let axis = direction(rotation_deg + 90.0 * axis as f64);
            snap.reach(middle, axis, (to - middle).dot(axis).abs())
                .max(least)
        };
        let radius = || snap.radius(middle, middle.distance(to));
        Some(match (self, shape) {
            (Self::Radius, Shape::Circle { .. }) => radius().max(least),
            (Self::Radius, Shape::Sector { inner_radius, .. }) => {
                radius().max(inner_radius + least)
            }
            (
                Self::InnerRadius,
                &Shape::Sector {
                    radius: outer,
                    start_deg,
                    sweep_deg,
                    ..
                },
            ) => {
                let outward = (to - middle).dot(direction(start_deg + sweep_deg / 2.0));
                snap.radius(middle, outward.max(0.0))
                    .min(outer - least)
                    .max(0.0)
            }
            (Self::Axis(axis), Shape::Ellipse { rotation_deg, .. }) => {
                half_axis(axis, *rotation_deg)
            }
            (Self::Axis(axis), Shape::Rectangle { rotation_deg, .. }) => {
                2.0 * half_axis(axis, *rotation_deg)
            }
            _ => return None,
        })
    }

    /// Drags a point, a corner or a sector's edge to `to`.
    pub(crate) fn reshape(self, shape: &mut Shape, to: Point, snap: &Snapper) {
        let middle = center(shape);
        match (self, shape) {
            (Self::Point(index), Shape::Polygon { points } | Shape::Smooth { points, .. }) => {
                if let Some(place) = points.get_mut(index) {
                    *place = pair(snap.point(to).0);
                }
            }
            (
                Self::Corner(corner),
                Shape::Rectangle {
                    center,
                    width,
                    height,
                    rotation_deg,
                },
            ) => {
                let fixed = middle - corner_offset(corner, *width, *height, *rotation_deg);
                let moved = snap.point(to).0;
                let diagonal = turned(moved - fixed, -*rotation_deg);
                *center = pair(fixed.midpoint(moved));
                *width = tidy(diagonal.x.abs()).max(snap.least_length());
                *height = tidy(diagonal.y.abs()).max(snap.least_length());
            }
            (
                Self::StartAngle | Self::EndAngle,
                Shape::Sector {
                    radius,
                    start_deg,
                    sweep_deg,
                    ..
                },
            ) => {
                let angle = snap.angle(middle, *radius, (to - middle).atan2().to_degrees());
                let end_deg = *start_deg + *sweep_deg;
                let sweep = match self {
                    Self::StartAngle => end_deg - angle,
                    _ => angle - *start_deg,
                };
                let sweep = 360.0 - (-sweep).rem_euclid(360.0);
                *sweep_deg = tidy(sweep).max(LEAST_SWEEP_DEG);
                if self == Self::StartAngle {
                    *start_deg = wrap_degrees(end_deg - *sweep_deg);
                }
            }
            _ => {}
        }
    }
}
