//! Which part of the plane the canvas shows.

use kurbo::{Affine, Point, Rect, Size, Vec2};
use nacre_scene::{Scenario, Source};

use crate::number::nice_step;
use crate::surroundings::{body_bounds, levels};

/// The drawing's share of the canvas after a fit; the rest shows the field around it.
const FITTED_SHARE: f64 = 0.6;
/// On a canvas lower than this many pixels the drawing takes more of the height, to stay within a finger's reach.
const SMALL_CANVAS_PIXELS: f64 = 360.0;
const SMALL_FITTED_SHARE: f64 = 0.74;
/// The room that the wave's arrow needs beside a body, and the most of a small canvas that it may
/// take. A fit leaves more.
const MARGIN_PIXELS: f64 = 40.0;
const MOST_MARGIN_SHARE: f64 = 0.12;
/// An empty canvas spans this many wavelengths, so that whatever is drawn solves at once.
const EMPTY_SPAN_WAVELENGTHS: f64 = 4.0;
/// A drawing this many times smaller than a fit would make it is hard to work on.
const MOST_SHRINKAGE: f64 = 8.0;
/// Zooming stops here, in pixels per unit, long before coordinates lose their precision.
const SCALE_RANGE: (f64, f64) = (1e-12, 1e15);
/// Closer grid lines would look like a texture.
const GRID_PIXELS: f64 = 28.0;

/// Maps the scenario's plane, with y up, to CSS pixels, with y down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The point in the middle of the canvas.
    pub center: Point,
    /// Pixels per unit of length.
    pub scale: f64,
    pub size: Size,
}

/// The box around the bodies, their next copies, the films and a line source or a beam's waist,
/// unless it is a single point.
fn bounds_of(scenario: &Scenario) -> Option<Rect> {
    let source = match scenario.source {
        Source::Line { position: [x, y] } => Some(Rect::new(x, y, x, y)),
        Source::GaussianBeam {
            focus: [x, y],
            waist,
            ..
        } => Some(Rect::new(x, y, x, y).inflate(waist, waist)),
        _ => None,
    };
    let drawn = (body_bounds(scenario).into_iter().chain(source)).reduce(|all, one| all.union(one));
    let x = drawn.map_or(0.0, |it| it.center().x);
    let layers = levels(scenario).into_iter().map(|y| Rect::new(x, y, x, y));
    (drawn.into_iter().chain(layers))
        .reduce(|all, one| all.union(one))
        .map(|bounds| bounds.inflate(scenario.period.unwrap_or(0.0), 0.0))
        .filter(|bounds| bounds.is_finite() && bounds.size().max_side() > 0.0)
}

impl Viewport {
    /// A view of the whole scenario.
    pub fn fitting(scenario: &Scenario, size: Size) -> Self {
        let size = Size::new(size.width.max(1.0), size.height.max(1.0));
        let is_small = size.height < SMALL_CANVAS_PIXELS;
        let share = if is_small {
            SMALL_FITTED_SHARE
        } else {
            FITTED_SHARE
        };
        let (center, scale) = match bounds_of(scenario) {
            Some(bounds) => (
                bounds.center(),
                (FITTED_SHARE * size.width / bounds.width())
                    .min(share * size.height / bounds.height()),
            ),
            None => (
                Point::new(0.0, scenario.ground.as_ref().map_or(0.0, |it| it.y)),
                size.min_side() / (EMPTY_SPAN_WAVELENGTHS * scenario.vacuum_wavelength()),
            ),
        };
        Self {
            center,
            scale: scale.clamp(SCALE_RANGE.0, SCALE_RANGE.1),
            size,
        }
    }

    /// Whether all bodies and the source are in view, at a size that can be worked on.
    pub fn suits(&self, scenario: &Scenario) -> bool {
        let shrinkage = Self::fitting(scenario, self.size).scale / self.scale;
        match bounds_of(scenario) {
            Some(bounds) => self.has_room_for(bounds) && shrinkage < MOST_SHRINKAGE,
            None => (1.0 / MOST_SHRINKAGE..MOST_SHRINKAGE).contains(&shrinkage),
        }
    }

    /// Whether a box is in view, with room around it for the wave's arrow.
    pub fn has_room_for(&self, bounds: Rect) -> bool {
        let margin = MARGIN_PIXELS.min(MOST_MARGIN_SHARE * self.size.min_side()) / self.scale;
        self.bounds()
            .inflate(-margin, -margin)
            .contains_rect(bounds)
    }

    /// From the plane to pixels.
    pub fn transform(&self) -> Affine {
        Affine::translate(self.size.to_vec2() / 2.0)
            * Affine::scale_non_uniform(self.scale, -self.scale)
            * Affine::translate(-self.center.to_vec2())
    }

    pub fn to_screen(&self, point: Point) -> Point {
        self.transform() * point
    }

    pub fn to_world(&self, pixel: Point) -> Point {
        let offset = (pixel.to_vec2() - self.size.to_vec2() / 2.0) / self.scale;
        self.center + Vec2::new(offset.x, -offset.y)
    }

    /// The part of the plane in view.
    pub fn bounds(&self) -> Rect {
        Rect::from_center_size(self.center, self.size / self.scale)
    }

    /// Moves the picture by this many pixels.
    pub fn pan(&mut self, pixels: Vec2) {
        self.center -= Vec2::new(pixels.x, -pixels.y) / self.scale;
    }

    /// Magnifies the picture, keeping the point under `pixel` still.
    pub fn zoom(&mut self, pixel: Point, factor: f64) {
        let held = self.to_world(pixel);
        self.scale = (self.scale * factor).clamp(SCALE_RANGE.0, SCALE_RANGE.1);
        self.center += held - self.to_world(pixel);
    }

    /// Follows two fingers from one pair of positions to the next.
    pub fn pinch(&mut self, from: [Point; 2], to: [Point; 2]) {
        let spread = |[a, b]: [Point; 2]| a.distance(b).max(1.0);
        let middle = to[0].midpoint(to[1]);
        self.pan(middle - from[0].midpoint(from[1]));
        self.zoom(middle, spread(to) / spread(from));
    }

    /// Keeps what was in view when the canvas changes size.
    pub fn resize(&mut self, size: Size) {
        if size.min_side() >= 1.0 {
            self.scale *= size.min_side() / self.size.min_side();
            self.size = size;
        }
    }

    /// The spacing of the visible grid.
    pub fn grid_step(&self) -> f64 {
        nice_step(GRID_PIXELS / self.scale)
    }

    /// A round length of about one pixel.
    pub fn fine_step(&self) -> f64 {
        nice_step(0.7 / self.scale)
    }
}
