//! What each kind of drag does to the scenario.

use kurbo::Point;
use nacre_scene::geometry::figures;
use nacre_scene::{Outline, Scenario, Shape, Source};

use crate::coats::cores;
use crate::commands::{push_coat, push_shape};
use crate::formula::pass_to_names;
use crate::number::round_to_digits;
use crate::snap::Snapper;
use crate::stretch::{Cover, Stroke, first_sheet, move_shapes};
use crate::surroundings::{levels, move_level};
use crate::transform::{self, carry, center, direction, pair, point, wrap_degrees};
use crate::{Handle, Tool, stop_at_neighbours};

/// One drag shrinks an outline at most to this share, so that it can be grabbed again.
const LEAST_SCALE: f64 = 0.02;

#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// Moves `bodies`, snapping by the one that was grabbed.
    Move {
        grabbed: usize,
        bodies: Vec<usize>,
    },
    /// Drags a handle; turning and scaling carry `bodies` along.
    Handle {
        body: usize,
        handle: Handle,
        bodies: Vec<usize>,
    },
    /// Turns a plane wave about a point or a beam about its focus, or moves the line source.
    Source {
        pivot: Point,
    },
    Focus,
    Waist,
    /// Draws the line along which the field is plotted, or moves one of its ends.
    Line,
    LineEnd(usize),
    /// Moves the ground's surface, or the bottom of a film.
    Level(usize),
    Period,
    Draw(Tool),
    /// Sets a coat's thickness to the pointer's distance from its cores.
    Thicken {
        coat: usize,
        cores: Vec<Outline>,
    },
    /// Drags one end of a partial coat or sheet, which `scenario` has.
    Stretch {
        scenario: Box<Scenario>,
        cover: Cover,
        stroke: Stroke,
    },
}

impl Action {
    pub(crate) fn thicken(scenario: &Scenario, coat: usize) -> Self {
        let figures = figures(scenario);
        let cores = cores(scenario, coat).into_iter();
        let cores = cores.map(|core| figures[core].filled().clone()).collect();
        Self::Thicken { coat, cores }
    }

    pub(crate) fn drag_end(scenario: &Scenario, cover: Cover, end: usize) -> Option<Self> {
        let ends = cover.ends(scenario)?;
        let length = (ends[1] - ends[0]).rem_euclid(1.0);
        let stroke = Stroke {
            track: cover.track(scenario)?,
            anchor: ends[1 - end],
            travel: [-length, length][end],
        };
        let scenario = Box::new(scenario.clone());
        Some(Self::Stretch {
            scenario,
            cover,
            stroke,
        })
    }

    /// Starts a new coat on the outline that is nearest to a point.
    pub(crate) fn paint(
        scenario: &Scenario,
        start: Point,
        thickness: f64,
        snap: &Snapper,
    ) -> Option<Self> {
        let (core, mut scenario) = (nearest_whole(scenario, start)?, scenario.clone());
        let coat = push_coat(&mut scenario, &[core], thickness);
        Self::start_stroke(scenario, Cover::Coat(coat), start, snap)
    }

    /// The same for a sheet. One that is there keeps its numbers.
    pub(crate) fn paint_sheet(scenario: &Scenario, start: Point, snap: &Snapper) -> Option<Self> {
        let (body, mut scenario) = (nearest_whole(scenario, start)?, scenario.clone());
        scenario.bodies[body].sheet.get_or_insert_with(first_sheet);
        Self::start_stroke(scenario, Cover::Sheet(body), start, snap)
    }

    fn start_stroke(
        scenario: Scenario,
        cover: Cover,
        start: Point,
        snap: &Snapper,
    ) -> Option<Self> {
        let track = cover.track(&scenario)?;
        let stroke = Stroke {
            anchor: snap.share(&track, start),
            travel: 0.0,
            track,
        };
        let scenario = Box::new(scenario);
        Some(Self::Stretch {
            scenario,
            cover,
            stroke,
        })
    }
}

/// The body whose outline is nearest to a point, partial coats aside.
fn nearest_whole(scenario: &Scenario, place: Point) -> Option<usize> {
    let drawn = figures(scenario);
    let distance = |body: usize| drawn[body].filled().signed_distance(place).abs();
    let whole = (0..drawn.len()).filter(|&body| drawn[body].is_whole());
    whole.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
}

/// A drag in progress. Each position is applied to the scenario as it was at the press, so that
/// nothing drifts.
#[derive(Clone, Debug)]
pub(crate) struct Drag {
    pub(crate) action: Action,
    pub(crate) original: Scenario,
    pub(crate) start: Point,
    pub(crate) snap: Snapper,
}

impl Drag {
    /// The scenario with the pointer at `to`, and the point that snapped to a body, if one did.
    /// `None` where a coat cannot end.
    pub(crate) fn result(&mut self, to: Point) -> Option<(Scenario, Option<Point>)> {
        let mut scenario = self.original.clone();
        let mut snapped = None;
        if let Action::Stretch {
            scenario: coated,
            cover,
            stroke,
        } = &mut self.action
        {
            scenario.clone_from(coated);
            *cover.ends_mut(&mut scenario)? = stroke.follow(to, &self.snap);
        }
        match &self.action {
            Action::Stretch { cover, .. } => {
                if scenario.validate().is_err() || figures(&scenario)[cover.body()].fault.is_some()
                {
                    return None;
                }
            }
            Action::Thicken { coat, cores } => {
                let distances = cores.iter().map(|core| core.signed_distance(to));
                let wanted = self.snap.on_grid(distances.reduce(f64::min)?);
                let shape = &mut scenario.bodies[*coat].shape;
                *shape = Handle::Thickness.with_length(shape, wanted.max(self.snap.least_length()));
            }
            Action::Move { grabbed, bodies } => {
                let shape = &self.original.bodies[*grabbed].shape;
                let (from, landing, attracted) = self.snap.landing(shape, to - self.start);
                for &body in bodies {
                    carry(&mut scenario.bodies[body].shape, from, landing);
                }
                snapped = attracted.then_some(landing);
            }
            Action::Handle {
                body,
                handle,
                bodies,
            } => {
                self.drag_handle(&mut scenario, *body, *handle, bodies, to);
            }
            Action::Source { .. } | Action::Focus | Action::Waist => {
                self.drag_source(&mut scenario.source, to)
            }
            Action::Line => {
                scenario.studies.line = Some([self.start, to].map(|it| pair(self.snap.point(it).0)))
            }
            Action::LineEnd(end) => {
                scenario.studies.line.as_mut()?[*end] = pair(self.snap.point(to).0)
            }
            Action::Level(level) => {
                let y = levels(&scenario)[*level] + (to.y - self.start.y);
                move_level(
                    &mut scenario,
                    *level,
                    self.snap.level(y),
                    self.snap.least_length(),
                );
            }
            Action::Period => {
                let dragged = |period: f64| self.snap.period(period + (to.x - self.start.x));
                scenario.period = scenario.period.map(dragged);
            }
            Action::Draw(tool) => {
                let (start, attracted) = self.snap.point(self.start);
                push_shape(&mut scenario, tool.shape(start, to, &self.snap));
                snapped = attracted.then_some(start);
            }
        }
        let owner = match self.action {
            Action::Move { grabbed: body, .. } | Action::Handle { body, .. } => Some(body),
            Action::Thicken { coat, .. } => Some(coat),
            Action::Stretch { cover, .. } => Some(cover.body()),
            _ => None,
        };
        pass_to_names(&mut scenario, owner);
        Some((scenario, snapped))
    }

    fn drag_source(&self, source: &mut Source, to: Point) {
        let toward = |pivot: Point| {
            let degrees = (pivot - to).atan2().to_degrees();
            self.snap.angle(pivot, f64::MAX, degrees).rem_euclid(360.0) + 0.0
        };
        match (&self.action, source) {
            (_, Source::Line { position }) => *position = pair(self.snap.free_point(to)),
            (Action::Source { pivot }, Source::PlaneWave { direction_deg }) => {
                *direction_deg = toward(*pivot)
            }
            (Action::Focus, Source::GaussianBeam { focus, .. }) => {
                *focus = pair(self.snap.point(to).0)
            }
            (
                Action::Waist,
                Source::GaussianBeam {
                    direction_deg,
                    waist,
                    focus,
                },
            ) => {
                let across = (to - point(*focus)).cross(direction(*direction_deg)).abs();
                *waist = self.snap.on_grid(across).max(self.snap.least_length());
            }
            (
                _,
                Source::GaussianBeam {
                    direction_deg,
                    focus,
                    ..
                },
            ) => *direction_deg = toward(point(*focus)),
            _ => {}
        }
    }

    fn drag_handle(
        &self,
        scenario: &mut Scenario,
        body: usize,
        handle: Handle,
        bodies: &[usize],
        to: Point,
    ) {
        let shape = &self.original.bodies[body].shape;
        let pivot = center(shape);
        let (from_arm, to_arm) = (self.start - pivot, to - pivot);
        let mut change_all = |change: &dyn Fn(&mut Shape)| move_shapes(scenario, bodies, change);
        match (
            handle,
            handle.length(shape),
            handle.dragged_length(shape, to, &self.snap),
        ) {
            (_, Some(current), Some(wanted)) => {
                let shape_at = |length| handle.with_length(shape, length);
                let length = stop_at_neighbours(&self.original, body, current, wanted, shape_at);
                scenario.bodies[body].shape = shape_at(length);
            }
            (Handle::Rotation, ..) => {
                let own = transform::rotation(shape).unwrap_or(0.0);
                let wanted = wrap_degrees(own + (to_arm.atan2() - from_arm.atan2()).to_degrees());
                let turn = self.snap.angle(pivot, from_arm.length(), wanted) - own;
                change_all(&|shape| transform::rotate(shape, pivot, turn));
            }
            (Handle::Scale, ..) => {
                let factor = round_to_digits(to_arm.length() / from_arm.length(), 3);
                if factor.is_finite() {
                    change_all(&|shape| transform::scale(shape, pivot, factor.max(LEAST_SCALE)));
                }
            }
            _ => handle.reshape(&mut scenario.bodies[body].shape, to, &self.snap),
        }
    }
}
