//! The stretch of an outline that a partial coat or a partial sheet covers.

use std::sync::Arc;

use kurbo::Point;
use nacre_scene::geometry::{Track, figures};
use nacre_scene::{Scenario, Shape, Sheet};

use crate::number::round_to_step;
use crate::snap::Snapper;

/// Shares are kept to this step, which is fine enough for the track to know its corners by.
const SHARE_STEP: f64 = 1e-9;

/// The impedance of vacuum, with which a sheet a quarter wave before metal absorbs everything.
const FIRST_SHEET_OHM: f64 = 377.0;

/// The sheet that a body gets before the user has chosen its numbers.
pub fn first_sheet() -> Sheet {
    Sheet::of_impedance(FIRST_SHEET_OHM, 0.0)
}

/// What can lie on a part of an outline, by its body.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Cover {
    Coat(usize),
    Sheet(usize),
}

impl Cover {
    pub(crate) fn body(self) -> usize {
        let (Self::Coat(body) | Self::Sheet(body)) = self;
        body
    }

    pub(crate) fn ends(self, scenario: &Scenario) -> Option<[f64; 2]> {
        match self {
            Self::Coat(body) => ends(&scenario.bodies[body].shape),
            Self::Sheet(body) => scenario.bodies[body].sheet.as_ref()?.ends(),
        }
    }

    pub(crate) fn ends_mut(self, scenario: &mut Scenario) -> Option<&mut Option<[f64; 2]>> {
        let body = &mut scenario.bodies[self.body()];
        match (self, &mut body.shape) {
            (Self::Coat(_), Shape::Coat { along, .. }) => Some(along),
            (Self::Coat(_), _) => None,
            (Self::Sheet(_), _) => Some(&mut body.sheet.as_mut()?.along),
        }
    }

    pub(crate) fn track(self, scenario: &Scenario) -> Option<Arc<Track>> {
        let figure = &figures(scenario)[self.body()];
        match self {
            Self::Coat(_) => Some(figure.track.clone()?.0),
            Self::Sheet(_) => {
                (!figure.filled().edges().is_empty()).then(|| Arc::new(Track::of(figure.filled())))
            }
        }
    }
}

/// The shares at which a partial coat starts and ends.
pub fn ends(shape: &Shape) -> Option<[f64; 2]> {
    match *shape {
        Shape::Coat { along, .. } => along.filter(|[from, to]| to - from < 1.0),
        _ => None,
    }
}

fn wrapped(share: f64) -> f64 {
    round_to_step(share.rem_euclid(1.0), SHARE_STEP)
}

/// The shortest way from one share to another, negative if it is clockwise.
fn way(from: f64, to: f64) -> f64 {
    (to - from + 0.5).rem_euclid(1.0) - 0.5
}

/// One end of a stretch that follows the pointer round a track, while the other stays.
#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    pub(crate) track: Arc<Track>,
    pub(crate) anchor: f64,
    /// From the anchor to the moving end. It goes past ±½ as the pointer goes on round.
    pub(crate) travel: f64,
}

impl Stroke {
    /// The ends, or `None` once the stroke has gone all round.
    pub(crate) fn follow(&mut self, to: Point, snap: &Snapper) -> Option<[f64; 2]> {
        self.travel += way(self.anchor + self.travel, snap.share(&self.track, to));
        let least = snap.least_length() / self.track.length();
        let travel = self.travel.abs().max(least).copysign(self.travel);
        let ends = [travel.min(0.0), travel.max(0.0)].map(|end| wrapped(self.anchor + end));
        (travel.abs() < 1.0 - least).then_some(ends)
    }
}

/// Changes the shapes of some bodies by one motion. Their partial coats and sheets stay on the same
/// stretch, also where that has other shares afterward, as on a circle that turns or in a mirror.
pub(crate) fn move_shapes(scenario: &mut Scenario, bodies: &[usize], motion: &dyn Fn(&mut Shape)) {
    let partial = |cover: Cover| Some((cover, cover.ends(scenario)?, cover.track(scenario)?));
    let covers = bodies
        .iter()
        .flat_map(|&body| [Cover::Coat(body), Cover::Sheet(body)]);
    let partials: Vec<_> = covers.filter_map(partial).collect();
    for &body in bodies {
        motion(&mut scenario.bodies[body].shape);
    }
    let carried = |(cover, [from, to], before): (Cover, [f64; 2], Arc<Track>)| {
        let [start, end] = [from, to].map(|share| before.at(share, false).0);
        // A third point, on the left of the two ends, shows whether the motion is a reflection.
        let points = [start, end, start + (end - start).turn_90()];
        let points = points.iter().map(|point| [point.x, point.y]).collect();
        let mut probe = Shape::Polygon { points };
        motion(&mut probe);
        let Shape::Polygon { points } = probe else {
            return None;
        };
        let [start, end, left] = [0, 1, 2].map(|i| Point::new(points[i][0], points[i][1]));
        let is_reflected = (end - start).cross(left - start) < 0.0;
        let moved = if is_reflected {
            [end, start]
        } else {
            [start, end]
        };
        // A coat that ends in a hollow for the moment has no track, but it has one when it is whole.
        let after = cover.track(scenario).or_else(|| {
            let mut whole = scenario.clone();
            *cover.ends_mut(&mut whole)? = None;
            cover.track(&whole)
        })?;
        let share = |old: f64, point: Point| match after.share_near(point) {
            new if way(old, new).abs() < SHARE_STEP => old,
            new => wrapped(new),
        };
        Some((cover, [share(from, moved[0]), share(to, moved[1])]))
    };
    for (cover, ends) in partials.into_iter().filter_map(carried).collect::<Vec<_>>() {
        if let Some(along) = cover.ends_mut(scenario) {
            *along = Some(ends);
        }
    }
}
