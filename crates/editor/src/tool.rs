//! The drawing tools, and the shapes that they make.

use kurbo::{Point, Vec2};
use nacre_scene::Shape;

use crate::fit::{smooth_through, subdivide};
use crate::number::tidy;
use crate::snap::Snapper;
use crate::transform::{direction, pair, wrap_degrees};

/// A new sector's sweep in degrees.
const NEW_SWEEP_DEG: f64 = 90.0;
/// A freehand stroke is sampled at this spacing, and followed to within it.
const STROKE_PIXELS: f64 = 3.0;
/// A stroke is averaged this many times, which smooths it over about three samples either side.
const SMOOTHING_PASSES: usize = 12;
/// A stroke may run past its start. It is closed at the point nearest to its start within the last
/// 1/n of its length, for this n.
const OVERSHOOT_SHARE: usize = 4;

/// What a press on the canvas does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Circle,
    Sector,
    Rectangle,
    Ellipse,
    Polygon,
    Freehand,
    /// Paints a coat on the stretch of an outline that the pointer follows.
    Brush,
    /// The same for a sheet.
    SheetBrush,
    /// Draws the line along which the field is plotted.
    Line,
}

impl Tool {
    /// Whether it adds a body of its own shape.
    pub(crate) fn draws_a_shape(self) -> bool {
        !matches!(
            self,
            Self::Select | Self::Brush | Self::SheetBrush | Self::Line
        )
    }

    /// The shape that a drag from `start` to `end` makes. A rectangle is drawn from a corner, and
    /// the others from the centre.
    pub(crate) fn shape(self, start: Point, end: Point, snap: &Snapper) -> Shape {
        let center = pair(start);
        let size = |length: f64| tidy(length.abs()).max(snap.least_length());
        let radius = snap
            .radius(start, start.distance(end))
            .max(snap.least_length());
        let corner = snap.point(end).0;
        let Vec2 { x, y } = corner - start;
        let around = |count: usize, stretch: fn(usize) -> f64| {
            let angle = |i| 90.0 + 360.0 * i as f64 / count as f64;
            (0..count)
                .map(|i| pair(start + radius * stretch(i) * direction(angle(i))))
                .collect()
        };
        match self {
            Self::Select | Self::Brush | Self::SheetBrush | Self::Line | Self::Circle => {
                Shape::Circle { center, radius }
            }
            Self::Sector => {
                let bisector = snap.angle(start, radius, (end - start).atan2().to_degrees());
                Shape::Sector {
                    center,
                    radius,
                    inner_radius: 0.0,
                    start_deg: wrap_degrees(bisector - NEW_SWEEP_DEG / 2.0),
                    sweep_deg: NEW_SWEEP_DEG,
                }
            }
            Self::Rectangle => Shape::Rectangle {
                center: pair(start.midpoint(corner)),
                width: size(x),
                height: size(y),
                rotation_deg: 0.0,
            },
            Self::Ellipse => Shape::Ellipse {
                center,
                radii: [size(x), size(y)],
                rotation_deg: 0.0,
            },
            Self::Polygon => Shape::Polygon {
                points: around(3, |_| 1.0),
            },
            Self::Freehand => Shape::Smooth {
                points: around(6, |i| if i % 2 == 0 { 1.0 } else { 0.7 }),
                corners: Vec::new(),
            },
        }
    }
}

/// The smooth outline that a freehand stroke meant, or `None` if it is too short to mean one.
pub(crate) fn smooth_stroke(stroke: &[Point], pixel: f64) -> Option<Shape> {
    let first = *stroke.first()?;
    let tail = stroke.len() - 1 - stroke.len() / OVERSHOOT_SHARE..stroke.len();
    let closing = tail.min_by(|&a, &b| {
        stroke[a]
            .distance(first)
            .total_cmp(&stroke[b].distance(first))
    })?;
    let mut samples = subdivide(&stroke[..=closing], STROKE_PIXELS * pixel);
    let count = samples.len();
    if count < 2 * SMOOTHING_PASSES {
        return None;
    }
    for _ in 0..SMOOTHING_PASSES {
        samples = (0..count)
            .map(|i| {
                let neighbours =
                    samples[(i + count - 1) % count].midpoint(samples[(i + 1) % count]);
                samples[i].midpoint(neighbours)
            })
            .collect();
    }
    Some(smooth_through(&samples, STROKE_PIXELS * pixel))
}
