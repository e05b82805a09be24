//! Pulls dragged points, lengths and angles onto exact values.

use kurbo::{Point, Vec2};
use nacre_scene::geometry::{Track, figures};
use nacre_scene::{Outline, Scenario, Shape};

use crate::Viewport;
use crate::coats::with_dependents;
use crate::number::{nice_step, round_to_step, tidy};
use crate::surroundings::levels;
use crate::transform::{center, wrap_degrees};

/// A drag snaps to another body within this many pixels.
const BODY_PIXELS: f64 = 7.0;
/// A drag snaps to the grid within this many pixels. It is small, so that the values between grid
/// lines can still be reached.
const GRID_PIXELS: f64 = 2.5;
/// Angles are attracted to multiples of this, in degrees.
const ANGLE_GRID: f64 = 15.0;
/// An outline with more corners than this was traced, so its corners are not worth snapping to.
const MOST_CORNERS: usize = 64;

/// What a gesture may snap to. When snapping is turned off, values are only rounded to about a
/// pixel.
#[derive(Clone, Debug)]
pub(crate) struct Snapper {
    shapes: Vec<Shape>,
    outlines: Vec<Outline>,
    landmarks: Vec<Point>,
    /// The heights of the ground's interfaces.
    levels: Vec<f64>,
    view: Viewport,
    pub(crate) enabled: bool,
}

/// The centre and the corners of a shape.
fn landmarks(shape: &Shape) -> Vec<Point> {
    let mut points = Outline::of(shape).corners();
    if points.len() > MOST_CORNERS {
        points.clear();
    }
    points.insert(0, center(shape));
    points
}

impl Snapper {
    /// Snaps to every body but those in `moving` and their coats.
    pub(crate) fn new(scenario: &Scenario, moving: &[usize], view: Viewport) -> Self {
        let (moving, figures) = (with_dependents(scenario, moving), figures(scenario));
        let still = (0..figures.len())
            .filter(|&it| !moving.contains(&it) && !figures[it].outline.edges().is_empty());
        let mut shapes: Vec<_> = still
            .clone()
            .map(|it| scenario.bodies[it].shape.clone())
            .collect();
        shapes.retain(|shape| !matches!(shape, Shape::Coat { .. }));
        Self {
            outlines: still.map(|body| figures[body].filled().clone()).collect(),
            landmarks: (shapes.iter().flat_map(landmarks))
                .chain([Point::ZERO])
                .collect(),
            levels: levels(scenario),
            shapes,
            view,
            enabled: true,
        }
    }

    /// The smallest size that a drag may give.
    pub(crate) fn least_length(&self) -> f64 {
        2.0 * self.view.fine_step()
    }

    /// The candidate with the least distance, if it is within reach.
    fn closest<T>(&self, candidates: impl Iterator<Item = (f64, T)>) -> Option<T> {
        candidates
            .filter(|(distance, _)| self.enabled && distance * self.view.scale < BODY_PIXELS)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, candidate)| candidate)
    }

    pub(crate) fn on_grid(&self, value: f64) -> f64 {
        let line = round_to_step(value, self.view.grid_step());
        if self.enabled && (line - value).abs() * self.view.scale < GRID_PIXELS {
            line
        } else {
            round_to_step(value, self.view.fine_step())
        }
    }

    fn point_on_grid(&self, point: Point) -> Point {
        Point::new(self.on_grid(point.x), self.on_grid(point.y))
    }

    /// The points of the ground's interfaces that lie straight above or below one.
    fn on_levels(&self, point: Point) -> impl Iterator<Item = Point> {
        self.levels.iter().map(move |&y| Point::new(point.x, y))
    }

    /// A height for an interface: that of a body's top, bottom, centre or corner, or the grid.
    pub(crate) fn level(&self, y: f64) -> f64 {
        let ends = self
            .outlines
            .iter()
            .map(Outline::bounds)
            .flat_map(|it| [it.y0, it.y1]);
        let heights = ends.chain(self.landmarks.iter().map(|mark| mark.y));
        self.closest(heights.map(|height| ((height - y).abs(), height)))
            .map_or_else(|| self.on_grid(y), tidy)
    }

    /// A period: one at which a body just meets its copy, or the grid.
    pub(crate) fn period(&self, period: f64) -> f64 {
        let widths = self.outlines.iter().map(|it| it.bounds().width());
        self.closest(widths.map(|width| ((width - period).abs(), width)))
            .map_or_else(|| self.on_grid(period), tidy)
            .max(self.least_length())
    }

    /// A centre or else the grid: for a line source, which cannot lie on an outline.
    pub(crate) fn free_point(&self, point: Point) -> Point {
        let circles = self
            .shapes
            .iter()
            .filter(|shape| !matches!(shape, Shape::Sector { .. }));
        self.closest(circles.map(center).map(|mark| (mark.distance(point), mark)))
            .unwrap_or_else(|| self.point_on_grid(point))
    }

    /// A centre or corner, else an edge, else the grid. The flag says whether a body attracted it.
    pub(crate) fn point(&self, point: Point) -> (Point, bool) {
        let rounded = self.point_on_grid(point);
        let marks = self.landmarks.iter().copied();
        let edges = self.outlines.iter().map(|outline| outline.nearest(rounded));
        let measured = |mark: Point| (mark.distance(point), mark);
        self.closest(marks.map(measured))
            .or_else(|| self.closest(edges.chain(self.on_levels(rounded)).map(measured)))
            .map_or((rounded, false), |mark| (mark, true))
    }

    /// A distance from `origin` that reaches another outline or corner exactly, or the grid.
    pub(crate) fn radius(&self, origin: Point, radius: f64) -> f64 {
        let concentric = self.shapes.iter().flat_map(|shape| match *shape {
            Shape::Circle { radius, .. } if center(shape) == origin => vec![radius],
            Shape::Sector {
                radius,
                inner_radius,
                ..
            } if center(shape) == origin => {
                vec![radius, inner_radius]
            }
            _ => Vec::new(),
        });
        let nearest = self.outlines.iter().map(|outline| outline.nearest(origin));
        let touching = (nearest.chain(self.on_levels(origin))).map(|mark| mark.distance(origin));
        let measured = |length: f64| ((length - radius).abs(), length);
        self.closest(concentric.map(measured))
            .or_else(|| self.closest(touching.map(measured)))
            .unwrap_or_else(|| self.on_grid(radius))
    }

    /// The place on a track near a point: a corner, else a round share.
    pub(crate) fn share(&self, track: &Track, point: Point) -> f64 {
        let (share, corners) = (track.share_near(point), track.corners());
        let measured = |&corner: &f64| {
            let way = (corner - share).abs();
            (way.min(1.0 - way) * track.length(), corner)
        };
        let worthy = corners.iter().filter(|_| corners.len() <= MOST_CORNERS);
        self.closest(worthy.map(measured)).unwrap_or_else(|| {
            round_to_step(share, nice_step(self.view.fine_step() / track.length()))
        })
    }

    /// A distance from `origin` along `axis` that is level with another body's corner, or the grid.
    pub(crate) fn reach(&self, origin: Point, axis: Vec2, length: f64) -> f64 {
        let is_upright = axis.x.abs() < f64::EPSILON;
        let marks =
            (self.landmarks.iter().copied()).chain(self.on_levels(origin).filter(|_| is_upright));
        let levels = marks.map(|mark| (mark - origin).dot(axis).abs());
        self.closest(levels.map(|level| ((level - length).abs(), level)))
            .map_or_else(|| self.on_grid(length), tidy)
    }

    /// An angle in degrees, dragged at the distance `arm` from `origin`: the edge of a concentric
    /// sector, else a multiple of 15°, else a whole degree.
    pub(crate) fn angle(&self, origin: Point, arm: f64, degrees: f64) -> f64 {
        let edges = self.shapes.iter().flat_map(|shape| match *shape {
            Shape::Sector {
                start_deg,
                sweep_deg,
                ..
            } if center(shape) == origin => {
                vec![start_deg, start_deg + sweep_deg]
            }
            _ => Vec::new(),
        });
        let measured = |angle: f64| {
            (
                wrap_degrees(angle - degrees).to_radians().abs() * arm,
                angle,
            )
        };
        let round = round_to_step(degrees, ANGLE_GRID);
        let near_round = self.enabled && (round - degrees).abs() < ANGLE_GRID / 6.0;
        self.closest(edges.map(measured)).unwrap_or(if near_round {
            round
        } else {
            degrees.round()
        })
    }

    /// For a shape dragged by `shift`: one of its points, where that point should land, and
    /// whether a body attracted it.
    pub(crate) fn landing(&self, shape: &Shape, shift: Vec2) -> (Point, Point, bool) {
        let own = landmarks(shape);
        let middle = own[0];
        let rounded = self.point_on_grid(middle + shift);
        let onto_marks = own.iter().flat_map(|&from| {
            (self.landmarks.iter()).map(move |&to| (to.distance(from + shift), (from, to)))
        });
        let rounded_shift = rounded - middle;
        let onto_edges = self.outlines.iter().flat_map(|outline| {
            let rim = match *shape {
                Shape::Circle { radius, .. } => {
                    Some(middle + radius * (outline.nearest(rounded) - rounded).normalize())
                }
                _ => None,
            };
            own[1..].iter().copied().chain(rim).map(move |from| {
                let to = outline.nearest(from + rounded_shift);
                (to.distance(from + rounded_shift), (from, to))
            })
        });
        // A body wider than its neighbour touches it with an edge, not with a corner of its own.
        let outline = Outline::of(shape);
        let under_corners = (self.outlines.iter().flat_map(Outline::corners))
            .take(MOST_CORNERS)
            .map(|to| {
                let from = outline.nearest(to - rounded_shift);
                (to.distance(from + rounded_shift), (from, to))
            });
        let bounds = outline.bounds();
        let onto_levels = [bounds.y0, bounds.y1, middle.y].into_iter().flat_map(|y| {
            let from = Point::new(middle.x, y);
            let landings = self.on_levels(from + rounded_shift);
            landings.map(move |to| (to.distance(from + rounded_shift), (from, to)))
        });
        self.closest(onto_marks)
            .or_else(|| self.closest(onto_edges.chain(under_corners).chain(onto_levels)))
            .map_or((middle, rounded, false), |(from, to)| (from, to, true))
    }
}
