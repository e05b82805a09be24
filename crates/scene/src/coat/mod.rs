//! The outlines of a scenario's bodies, where those of coats follow from their cores.

pub(crate) mod cores;
mod dilate;
mod stretch;
mod track;

use std::cell::RefCell;
use std::sync::Arc;

use kurbo::Point;

use crate::arrangement::select::{is_simple, select};
use crate::arrangement::{RETRIES, touching_distance};
use crate::outline::Outline;
use crate::text::brief;
use crate::{Corners, Error, ErrorCode, Scenario, Shape};
pub use track::Track;

/// A coat must be this many touching distances thick for its two faces to be told apart.
const THINNEST: f64 = 10.0;
/// Beyond this many times its core's size, a coat's outline cannot resolve the core's corners.
const THICKEST: f64 = 1e5;

/// A body's outline, and what its coats need to know of it.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    /// Empty for a coat that has a fault.
    pub outline: Outline,
    /// For a whole coat on whole cores, the outline of them all together.
    solid: Option<Outline>,
    /// For such a coat with round corners, an outline and the distance of `solid` from it.
    origin: Option<(Arc<Outline>, f64)>,
    pub cores: Vec<usize>,
    /// For a coat, the track round its innermost core, and how far outside that the coat starts.
    pub track: Option<(Arc<Track>, f64)>,
    thickness: f64,
    pub fault: Option<Error>,
}

impl Figure {
    /// The outline with a whole coat's cores filled in.
    pub fn filled(&self) -> &Outline {
        self.solid.as_ref().unwrap_or(&self.outline)
    }

    /// Whether it is anything but a partial coat, or a coat on one.
    pub fn is_whole(&self) -> bool {
        self.cores.is_empty() || self.solid.is_some()
    }

    /// For a coat, the point above a share of its track, at a part of its thickness.
    pub fn above(&self, share: f64, is_end: bool, part: f64) -> Option<Point> {
        let (track, depth) = self.track.as_ref()?;
        let (point, normal) = track.at(share, is_end);
        Some(point + normal * (depth + part * self.thickness))
    }
}

type Drawing = Vec<(Option<String>, Shape)>;

thread_local! {
    /// One edit has many readers, and trimming a coat costs far more than comparing its shapes.
    static LATEST: RefCell<(Drawing, Arc<[Figure]>)> = RefCell::default();
}

/// One for each body, also of a scenario that is not valid.
pub fn figures(scenario: &Scenario) -> Arc<[Figure]> {
    LATEST.with_borrow_mut(|(drawing, figures)| {
        let bodies = scenario.bodies.iter().map(|body| (&body.name, &body.shape));
        if !bodies
            .clone()
            .eq(drawing.iter().map(|(name, shape)| (name, shape)))
        {
            *figures = build(scenario).into();
            *drawing = bodies
                .map(|(name, shape)| (name.clone(), shape.clone()))
                .collect();
        }
        figures.clone()
    })
}

fn build(scenario: &Scenario) -> Vec<Figure> {
    let plain = |shape: &Shape| Figure {
        outline: Outline::of(shape),
        ..Figure::default()
    };
    let mut figures: Vec<Figure> = scenario.bodies.iter().map(|it| plain(&it.shape)).collect();
    let order = cores::inside_out(scenario).unwrap_or_else(|error| {
        figures[error.bodies()[0]].fault = Some(error.clone());
        Vec::new()
    });
    for (body, cores) in order.into_iter().filter(|it| !it.1.is_empty()) {
        let shape = &scenario.bodies[body].shape;
        figures[body] = coat(shape, &cores, &figures).unwrap_or_else(|problem| {
            let message = format!("The coat, {}, {problem}", scenario.body_label(body));
            Figure {
                fault: Some(Error::about(&[body], message).with_code(ErrorCode::InvalidGeometry)),
                ..Figure::default()
            }
        });
        figures[body].cores = cores;
    }
    figures
}

/// The error is the end of a sentence.
fn coat(shape: &Shape, cores: &[usize], figures: &[Figure]) -> Result<Figure, String> {
    let &Shape::Coat {
        thickness, along, ..
    } = shape
    else {
        return Ok(Figure::default());
    };
    let present = cores.iter().map(|&core| figures[core].filled());
    let boxes = present
        .filter(|it| !it.edges().is_empty())
        .map(Outline::bounds);
    let Some(bounds) = boxes.reduce(|a, b| a.union(b)) else {
        return Ok(Figure::default());
    };
    let (tolerance, size) = (touching_distance(bounds), bounds.size().max_side());
    if !(THINNEST * tolerance..=THICKEST * size).contains(&thickness) {
        return Err(format!(
            "must be from {:.0e} to {:.0e} thick on a core of this size, not {}.",
            THINNEST * tolerance,
            THICKEST * size,
            brief(thickness)
        ));
    }
    let attempt = |factor: &f64| attempt(shape, cores, figures, tolerance * factor);
    let mut factors = RETRIES
        .iter()
        .filter(|&factor| THINNEST * tolerance * factor <= thickness);
    factors.find_map(attempt).ok_or_else(|| match along {
        Some(_) => {
            "ends in a hollow that it fills or closes. Move that end, or make it thinner.".into()
        }
        None => "meets itself too closely to be traced. Change its thickness a little.".into(),
    })
}

fn attempt(shape: &Shape, cores: &[usize], figures: &[Figure], tolerance: f64) -> Option<Figure> {
    let &Shape::Coat {
        thickness,
        corners,
        ref within,
        along,
        ..
    } = shape
    else {
        return None;
    };
    let filled: Vec<&Outline> = cores.iter().map(|&core| figures[core].filled()).collect();
    let core = match filled[..] {
        [only] => only.clone(),
        _ => select(&filled, tolerance, &|around| !around.is_empty())?,
    };
    let (track, depth) = match (cores, &figures[cores[0]]) {
        (
            [_],
            Figure {
                track: Some((track, depth)),
                thickness,
                ..
            },
        ) => (track.clone(), depth + thickness),
        _ => (Arc::new(Track::of(&core)), 0.0),
    };
    // Round layers add up, and one step from the first outline meets fewer of the corners that trimming makes.
    let is_round = corners == Corners::Round;
    let (origin, distance) = match (cores, &figures[cores[0]].origin) {
        ([_], Some((origin, distance))) if is_round => (origin.clone(), distance + thickness),
        _ => (Arc::new(core.clone()), thickness),
    };
    let dilated = dilate::dilate(&origin, distance, corners, tolerance)?;
    let along = along.filter(|[from, to]| to - from < 1.0);
    let mut masks: Vec<Outline> = within.iter().map(|shape| Outline::of(shape)).collect();
    let mut outline = dilated.without(&core);
    if let Some([from, to]) = along {
        let ends = [track.at(from, false), track.at(to, true)];
        let ends = ends.map(|(point, normal)| (point + normal * depth, normal));
        let is_short = (to - from).rem_euclid(1.0) < 0.5;
        let band = stretch::band([&core, &dilated], ends, thickness, is_short, tolerance)?;
        if !is_simple(&band, tolerance) {
            return None;
        }
        match outline.loop_ranges().len() {
            2 => outline = band,
            _ => masks.push(band),
        }
    }
    let is_on_whole = cores.iter().all(|&core| figures[core].is_whole());
    let is_whole = is_on_whole && along.is_none() && within.is_none();
    if !(masks.is_empty() && is_on_whole) {
        let needed = 1 + masks.len();
        let beneath = beneath(cores, figures)
            .into_iter()
            .map(|it| &figures[it].outline);
        let all = [&outline].into_iter().chain(&masks);
        let all: Vec<&Outline> = all.chain(beneath.filter(|_| !is_on_whole)).collect();
        outline = select(&all, tolerance, &|around| {
            around.iter().copied().eq(0..needed)
        })?;
    }
    Some(Figure {
        outline,
        origin: (is_whole && is_round).then_some((origin, distance)),
        solid: is_whole.then_some(dilated),
        track: Some((track, depth)),
        thickness,
        ..Figure::default()
    })
}

/// These bodies, their cores, and so on inward.
fn beneath(bodies: &[usize], figures: &[Figure]) -> Vec<usize> {
    let (mut found, mut next) = (bodies.to_vec(), 0);
    while let Some(&body) = found.get(next) {
        for core in &figures[body].cores {
            if !found.contains(core) {
                found.push(*core);
            }
        }
        next += 1;
    }
    found
}
