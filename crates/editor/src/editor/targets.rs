//! What can be taken hold of on the canvas, and where.

use kurbo::{Line, Point, Shape as _, Vec2};
use nacre_scene::geometry::{Track, figures};
use nacre_scene::{Outline, Scenario, Shape, Sheet, Source};

use super::{Editor, Pointer, Target};
use crate::surroundings::{body_bounds, levels};
use crate::transform::{direction, point};
use crate::{Beam, Document, Handle, Nesting, Tool};

/// With more circles than this, their handles would hide the drawing.
const MOST_IDLE_HANDLES: usize = 8;
/// How far from the canvas's edge the tail of the incident arrow stays.
const ARROW_INSET_PIXELS: Vec2 = Vec2::new(28.0, 76.0);
/// The same when a body is in the way. It leaves room for the tail's handle.
const ARROW_EDGE_PIXELS: f64 = 12.0;
/// The arrow's usual length, and the least at which its head still shows beside that handle.
const ARROW_PIXELS: f64 = 54.0;
const LEAST_ARROW_PIXELS: f64 = 20.0;
/// The gap between the arrow and a body, and the spacing of the points at which it is checked.
const ARROW_CLEARANCE_PIXELS: f64 = 6.0;
const ARROW_STEP_PIXELS: f64 = 3.0;
/// A body narrower than this would vanish under its own handles, and could not be moved.
const LEAST_HANDLED_PIXELS: f64 = 22.0;
/// How far above the bodies the period's handle stands, clear of the handle that turns them.
const PERIOD_STANDOFF_PIXELS: f64 = 48.0;
/// How far from the canvas's left edge the handles of the ground stand.
const LEVEL_INSET_PIXELS: f64 = 36.0;
const SHEET_STANDOFF_PIXELS: f64 = 14.0;

impl Editor {
    /// The line that measures the period, in pixels. Its far end is the handle.
    pub fn period_span(&self, scenario: &Scenario) -> Option<Line> {
        let period = scenario.period.filter(|_| self.tool == Tool::Select)?;
        let bodies = body_bounds(scenario)?;
        let start = self
            .view
            .to_screen(Point::new(bodies.center().x, bodies.y1))
            - Vec2::new(0.0, PERIOD_STANDOFF_PIXELS);
        Some(Line::new(
            start,
            start + Vec2::new(period * self.view.scale, 0.0),
        ))
    }

    /// The handles of the ground's levels and of the period, and their pixels.
    pub fn surrounding_handles(&self, scenario: &Scenario) -> Vec<(Target, Point)> {
        let mut handles: Vec<(Target, Point)> = Vec::new();
        for (level, y) in levels(scenario)
            .into_iter()
            .enumerate()
            .filter(|_| self.tool == Tool::Select)
        {
            let pixel = Point::new(
                LEVEL_INSET_PIXELS,
                self.view.to_screen(Point::new(0.0, y)).y,
            );
            let has_room = handles
                .last()
                .is_none_or(|last| pixel.y - last.1.y >= LEAST_HANDLED_PIXELS / 2.0);
            if has_room || self.target == Target::Level(level) {
                handles.push((Target::Level(level), pixel));
            }
        }
        handles.extend(
            self.period_span(scenario)
                .map(|span| (Target::Period, span.p1)),
        );
        handles
    }

    /// The handles on show and their pixels: those of a few circles, or of one selected body.
    pub fn handles(&self, scenario: &Scenario, selection: &[usize]) -> Vec<(usize, Handle, Point)> {
        let (bodies, figures) = (&scenario.bodies, figures(scenario));
        let mut shown: Vec<_> = (0..bodies.len())
            .filter(|&body| figures[body].filled().as_circle().is_some())
            .collect();
        match selection {
            _ if self.tool != Tool::Select => shown.clear(),
            [] if shown.len() <= MOST_IDLE_HANDLES => {}
            [body] if shown.len() <= MOST_IDLE_HANDLES && shown.contains(body) => {}
            &[body] => shown = vec![body],
            _ => shown.clear(),
        }
        let has_room = |&(_, body): &(usize, usize)| {
            let is_held = matches!(self.target, Target::Handle(held, _) if held == body);
            is_held
                || figures[body].filled().bounds().size().max_side() * self.view.scale
                    >= LEAST_HANDLED_PIXELS
        };
        (shown.into_iter().enumerate())
            .filter(has_room)
            .flat_map(|(rank, body)| {
                let mut handles = match &bodies[body].shape {
                    coat @ Shape::Coat { .. } => {
                        Handle::of_coat(coat, &figures[body], rank, &self.view)
                    }
                    shape => Handle::all(shape, rank, &self.view),
                };
                if let Some(ends) = bodies[body].sheet.as_ref().and_then(Sheet::ends) {
                    let track = Track::of(figures[body].filled());
                    // They stand off the outline, since a sheet often ends at a corner's handle.
                    let place = |(foot, normal): (Point, Vec2)| {
                        foot + normal * (SHEET_STANDOFF_PIXELS / self.view.scale)
                    };
                    handles.extend(
                        [0, 1].map(|end| {
                            (Handle::SheetEnd(end), place(track.at(ends[end], end == 1)))
                        }),
                    );
                }
                handles
                    .into_iter()
                    .map(move |(handle, place)| (body, handle, self.view.to_screen(place)))
            })
            .collect()
    }

    /// The pixel of the line source, or of the tail of a wave's arrow.
    pub fn source_pixel(&self, scenario: &Scenario) -> Point {
        match scenario.source {
            Source::PlaneWave { direction_deg } => self.arrow(scenario, direction_deg).p0,
            Source::Line { position } => self.view.to_screen(point(position)),
            _ => Beam::of(scenario, &self.view).map_or(Point::ZERO, |beam| beam.arrow().p0),
        }
    }

    /// The handles of a beam and of the plotted line, and their pixels.
    pub fn field_handles(&self, scenario: &Scenario) -> Vec<(Target, Point)> {
        let of_beam = Beam::of(scenario, &self.view).map(|it| {
            [
                (Target::Focus, it.focus),
                (Target::Waist, it.waist_handle()),
            ]
        });
        let of_line = (scenario.studies.line).map(|ends| {
            [0, 1].map(|end| (Target::LineEnd(end), self.view.to_screen(point(ends[end]))))
        });
        let all = of_beam.into_iter().chain(of_line).flatten();
        all.filter(|_| self.tool == Tool::Select).collect()
    }

    /// The plane wave's arrow in pixels, from its tail to its tip. To stay clear of the bodies it
    /// first moves toward the canvas's edge, and then gets shorter.
    pub fn arrow(&self, scenario: &Scenario, direction_deg: f64) -> Line {
        let half = self.view.size.to_vec2() / 2.0;
        let outward = -direction(-direction_deg);
        let at = |distance: f64| (half + distance * outward).to_point();
        let room = half - ARROW_INSET_PIXELS;
        let (across, up) = (room.x.max(half.x / 2.0), room.y.max(half.y / 2.0));
        let usual = 1.0 / (outward.x / across).hypot(outward.y / up);
        let edge = half - Vec2::splat(ARROW_EDGE_PIXELS);
        let farthest = (edge.x / outward.x.abs())
            .min(edge.y / outward.y.abs())
            .max(usual);

        let way = Line::new(at(usual - ARROW_PIXELS), at(farthest));
        let near = way
            .bounding_box()
            .inflate(ARROW_CLEARANCE_PIXELS, ARROW_CLEARANCE_PIXELS);
        let near = self.view.transform().inverse().transform_rect_bbox(near);
        let figures = figures(scenario);
        let outlines: Vec<_> = figures
            .iter()
            .map(|figure| figure.filled())
            .filter(|outline| outline.bounds().overlaps(near))
            .collect();
        let is_clear = |distance: &f64| {
            let place = self.view.to_world(at(*distance));
            let gap = |outline: &Outline| outline.signed_distance(place) * self.view.scale;
            outlines
                .iter()
                .all(|outline| gap(outline) >= ARROW_CLEARANCE_PIXELS)
        };
        let inward = (0..).map(|step| farthest - ARROW_STEP_PIXELS * f64::from(step));
        let nearest = usual - ARROW_PIXELS;
        let blocked = inward
            .take_while(|&distance| distance >= nearest)
            .find(|d| !is_clear(d));
        let tip = blocked.map_or(nearest, |distance| distance + ARROW_STEP_PIXELS);
        let tail = farthest.min(tip + ARROW_PIXELS);
        Line::new(at(tail), at(tip.min(tail - LEAST_ARROW_PIXELS)))
    }

    pub(super) fn target_at(
        &self,
        document: &Document,
        nesting: &Nesting,
        pointer: Pointer,
    ) -> Target {
        let scenario = document.scenario();
        let place = self.view.to_world(pointer.pixel);
        let outlines = nesting.outlines();
        // The middle of a small body moves it, even within reach of a handle.
        let handles = (self.handles(scenario, document.selection()).into_iter()).filter_map(
            |(body, handle, pixel)| {
                let distance = pixel.distance(pointer.pixel);
                let middle = self.view.to_screen(outlines[body].bounds().center());
                let is_middle =
                    middle.distance(pointer.pixel) < distance && outlines[body].contains(place);
                (!is_middle).then_some((Target::Handle(body, handle), distance))
            },
        );
        // A wire or a plate is too thin to hit, so a press beside it counts too.
        let mut slender = outlines.iter().enumerate().filter_map(|(body, outline)| {
            let thickness = 2.0 * outline.area() / outline.perimeter() * self.view.scale;
            (thickness < pointer.reach() && !nesting.is_covered(body)).then(|| {
                let distance = outline.signed_distance(place).max(0.0) * self.view.scale;
                (Target::Body(body), 2.0 * distance)
            })
        });
        let source = self.source_pixel(scenario).distance(pointer.pixel) / 2.0;
        // A mouse can resize a circle or a whole coat by any point of its rim, unless it is so
        // small that it could then not be moved.
        let figures = figures(scenario);
        let rims = scenario
            .bodies
            .iter()
            .enumerate()
            .filter_map(|(index, body)| match body.shape {
                Shape::Circle { center, radius }
                    if radius * self.view.scale > 2.0 * pointer.reach() =>
                {
                    let distance = (point(center).distance(place) - radius).abs() * self.view.scale;
                    Some((Target::Handle(index, Handle::Radius), 2.0 * distance))
                }
                Shape::Coat { .. } if figures[index].is_whole() => {
                    let distance =
                        figures[index].filled().signed_distance(place).abs() * self.view.scale;
                    Some((Target::Handle(index, Handle::Thickness), 2.0 * distance))
                }
                _ => None,
            });
        let nearest = |candidates: &mut dyn Iterator<Item = (Target, f64)>| {
            let within = candidates.filter(|(_, distance)| *distance <= pointer.reach());
            within
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .map(|(target, _)| target)
        };
        let around =
            (self.surrounding_handles(scenario).into_iter()).chain(self.field_handles(scenario));
        let around = around.map(|(target, pixel)| (target, pixel.distance(pointer.pixel)));
        // As with a rim, a mouse can take an interface anywhere.
        let lines = levels(scenario).into_iter().enumerate();
        let lines = lines.map(|(level, y)| {
            (
                Target::Level(level),
                2.0 * (y - place.y).abs() * self.view.scale,
            )
        });
        nearest(&mut handles.chain(around).chain([(Target::Source, source)]))
            .or_else(|| nearest(&mut slender))
            .or_else(|| nearest(&mut rims.filter(|_| !pointer.is_finger && !pointer.shift)))
            .or_else(|| nesting.body_at(place).map(Target::Body))
            .or_else(|| nearest(&mut lines.filter(|_| !pointer.is_finger && !pointer.shift)))
            .unwrap_or_default()
    }
}
