//! Which body lies in which, and which fills each overlap.

mod contact;
mod nest;
mod slivers;
mod walls;

use std::sync::Arc;

use kurbo::{Point, Rect};

use crate::arrangement::{Arrangement, Walls, arrange, touching_distance};
use crate::coat::{Figure, figures};
use crate::outline::Outline;
use crate::{Body, Error, ErrorCode, Scenario, Shape, Warning, WarningCode};
use nest::Nest;

/// A body cannot be told from a line if its mean thickness is below this many touching tolerances.
const FLAT: f64 = 2.0;
/// Areas that differ by less than this part are equal. It is far above their round-off.
const SAME_AREA: f64 = 1e-11;

/// The nesting of a scenario's bodies, which are known by their indices.
#[derive(Clone, Debug)]
pub struct Layout {
    figures: Arc<[Figure]>,
    is_nested: bool,
    ranks: Vec<i64>,
    arrangement: Arc<Arrangement>,
    parents: Vec<Option<usize>>,
    /// Of the background first, and then of each body.
    children: Vec<Vec<usize>>,
}

impl Layout {
    /// Outlines may nest, stand apart, touch or cross. Two touch when the gap between them is below
    /// 1e-9 of the smaller one's size. An overlap is filled by the body of higher priority, then by
    /// the smaller, then by the later.
    ///
    /// # Errors
    /// An outline that is flat or meets itself, two that are identical, and a coat without a core.
    pub fn of(scenario: &Scenario) -> Result<Self, Error> {
        let figures = figures(scenario);
        let bounds: Vec<Rect> = figures.iter().map(|it| it.filled().bounds()).collect();
        let areas: Vec<f64> = figures.iter().map(|it| it.outline.area()).collect();
        for (body, Body { shape, .. }) in scenario.bodies.iter().enumerate() {
            let fault = match shape {
                Shape::Coat { within: None, .. } => None,
                Shape::Coat {
                    within: Some(shape),
                    ..
                } => {
                    let mask = Outline::of(shape);
                    fault(&mask, mask.area(), mask.bounds()).map(|it| ("`within` shape", it))
                }
                _ => fault(&figures[body].outline, areas[body], bounds[body])
                    .map(|it| ("outline", it)),
            };
            if let Some((what, fault)) = fault {
                let message = format!("The {what} of {} {fault}", scenario.body_label(body));
                return Err(Error::about(&[body], message).with_code(ErrorCode::InvalidGeometry));
            }
        }
        if let Some(fault) = figures.iter().find_map(|figure| figure.fault.clone()) {
            return Err(fault);
        }
        let ranks = ranks(scenario, &areas);
        let nested = nested(scenario, &figures, &bounds, &areas, &ranks);
        let is_nested = nested.is_some();
        let arrangement = nested.map(Ok).unwrap_or_else(|| {
            let outlines = figures.iter().map(|figure| &figure.outline);
            let ranked: Vec<_> = outlines.zip(ranks.iter().copied()).collect();
            let exact = arrange(&ranked, 0.0)?;
            Ok::<_, Error>(slivers::merged(scenario, &ranked, &exact).unwrap_or(exact))
        })?;
        if let Some([a, b]) = arrangement.identical {
            let (first, second) = (scenario.body_label(a), scenario.body_label(b));
            let message = format!(
                "The outlines of {first} and {second} are identical. Resize or delete one."
            );
            return Err(Error::about(&[a, b], message).with_code(ErrorCode::InvalidGeometry));
        }
        let parents = parents(&arrangement, figures.len());
        let mut children = vec![Vec::new(); figures.len() + 1];
        for (body, parent) in parents.iter().enumerate() {
            children[parent.map_or(0, |parent| parent + 1)].push(body);
        }
        Ok(Self {
            figures,
            is_nested,
            ranks,
            arrangement: Arc::new(arrangement),
            parents,
            children,
        })
    }

    /// The body directly around this one, or around its largest part.
    pub fn parent(&self, body: usize) -> Option<usize> {
        self.parents[body]
    }

    /// The bodies directly inside a body or, for `None`, in the background.
    pub fn children(&self, parent: Option<usize>) -> &[usize] {
        &self.children[parent.map_or(0, |parent| parent + 1)]
    }

    /// A body's whole outline, with any part that another body fills.
    pub fn outline(&self, body: usize) -> &Outline {
        &self.figures[body].outline
    }

    /// The body whose material is at a point, or `None` in the background.
    pub fn body_at(&self, point: Point) -> Option<usize> {
        let face = self.arrangement.face_at(point)?;
        Some(self.arrangement.faces[face].owner)
    }

    /// Whether other bodies fill all of this one, so that it has no effect.
    pub fn is_covered(&self, body: usize) -> bool {
        let faces = &self.arrangement.faces;
        (faces.binary_search_by_key(&body, |face| face.owner)).is_err()
    }

    /// One for each body that is covered.
    #[doc(hidden)]
    pub fn warnings(&self, scenario: &Scenario) -> Vec<Warning> {
        let warning = |body: usize| {
            let label = scenario.body_label(body);
            let message = match self.outline(body).edges() {
                [] => format!(
                    "No part of the coat, {label}, lies in its `within` shape, so it has no effect."
                ),
                _ => format!(
                    "Other bodies cover all of {label}, so it has no effect. Move it, or bring it forward by its priority."
                ),
            };
            Warning::new(WarningCode::CoveredBody, message).about([body])
        };
        let bodies = 0..self.figures.len();
        bodies
            .filter(|&body| self.is_covered(body))
            .map(warning)
            .collect()
    }

    /// Whether each body is known to be one face with its own outline, as it is if none cross.
    #[doc(hidden)]
    pub fn is_nested(&self) -> bool {
        self.is_nested
    }

    /// From 0 upward. The body of higher rank fills an overlap.
    #[doc(hidden)]
    pub fn rank(&self, body: usize) -> i64 {
        self.ranks[body]
    }

    /// The faces, in the order of their bodies. Where no outlines cross, each body is one face.
    #[doc(hidden)]
    pub fn arrangement(&self) -> &Arc<Arrangement> {
        &self.arrangement
    }

    #[doc(hidden)]
    pub fn walls(&self) -> Walls {
        self.arrangement.walls.clone()
    }
}

/// Whether two outlines overlap in part, so that neither holds the other.
pub fn cross(a: &Outline, b: &Outline) -> bool {
    let bounds = [a, b].map(Outline::bounds);
    let tolerance = touching_distance(bounds[0]).min(touching_distance(bounds[1]));
    bounds[0].overlaps(bounds[1])
        && !(a.edges().is_empty() || b.edges().is_empty())
        && contact::compare(a, b, tolerance).0 == contact::Relation::Crossing
}

/// The faces, if no outlines need to be cut. That includes whole coats of circles, which are the
/// same as larger circles unless another body lies between one and its core.
fn nested(
    scenario: &Scenario,
    figures: &[Figure],
    bounds: &[Rect],
    areas: &[f64],
    ranks: &[i64],
) -> Option<Arrangement> {
    let outlines: Vec<&Outline> = figures.iter().map(Figure::filled).collect();
    let mut coats = (0..figures.len()).filter(|&body| !figures[body].cores.is_empty());
    if coats.clone().next().is_none() {
        return Some(Nest::of(&outlines, bounds, areas, ranks)?.arrangement());
    }
    let is_round = |body: usize| figures[body].is_whole() && outlines[body].as_circle().is_some();
    let is_shell =
        |coat: usize| is_round(coat) && matches!(figures[coat].cores[..], [core] if is_round(core));
    let is_level = (scenario.bodies.windows(2)).all(|pair| pair[0].priority == pair[1].priority);
    if !(is_level && coats.clone().all(is_shell)) {
        return None;
    }
    let areas: Vec<f64> = outlines.iter().map(|outline| outline.area()).collect();
    let nest = Nest::of(&outlines, bounds, &areas, &self::ranks(scenario, &areas))?;
    let is_snug = coats.all(|coat| nest.parents[figures[coat].cores[0]] == Some(coat));
    is_snug.then(|| nest.arrangement())
}

/// For each body its place, from 0 upward, in the order in which they win overlaps.
pub fn ranks(scenario: &Scenario, areas: &[f64]) -> Vec<i64> {
    let mut order: Vec<usize> = (0..areas.len()).collect();
    order.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let (mut ranks, mut size_class) = (vec![0; areas.len()], 0);
    for pair in order.windows(2) {
        size_class += i64::from(areas[pair[1]] < areas[pair[0]] * (1.0 - SAME_AREA));
        ranks[pair[1]] = size_class;
    }
    order.sort_by_key(|&body| (scenario.bodies[body].priority, ranks[body], body));
    for (rank, body) in (0..).zip(order) {
        ranks[body] = rank;
    }
    ranks
}

/// Each body's parent owns the face around the body's largest one. That is larger still, so the
/// parents form a tree.
fn parents(arrangement: &Arrangement, count: usize) -> Vec<Option<usize>> {
    let faces = &arrangement.faces;
    let mut parents = vec![(0.0, None); count];
    for face in faces {
        if face.bounds.area() > parents[face.owner].0 {
            let parent = face.parent.map(|parent| faces[parent].owner);
            parents[face.owner] = (face.bounds.area(), parent);
        }
    }
    parents.into_iter().map(|it| it.1).collect()
}

/// What is wrong with one outline, as the end of a sentence.
fn fault(outline: &Outline, area: f64, bounds: Rect) -> Option<String> {
    let tolerance = touching_distance(bounds);
    let encloses = area > FLAT * tolerance * bounds.size().max_side() && area.is_finite();
    // A figure of eight has no net area, yet it is not flat.
    let points = outline.corners();
    let on_one_line = points.len() == outline.edges().len()
        && points.windows(3).all(|p| {
            (p[1] - p[0]).cross(p[2] - p[0]).abs() <= tolerance * bounds.size().max_side()
        });
    if (encloses || !on_one_line)
        && let Some(Point { x, y }) = contact::self_contact(outline, tolerance)
    {
        let (x, y) = (x as f32, y as f32);
        return Some(format!(
            "crosses itself near ({x}, {y}). Move or reorder its points."
        ));
    }
    (!encloses).then(|| "is flat: it encloses no area.".to_owned())
}
