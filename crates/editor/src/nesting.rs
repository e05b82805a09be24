//! Which body lies in which, even while the drawing is invalid.

use std::cell::OnceCell;
use std::mem::discriminant;
use std::sync::Arc;

use kurbo::{Point, Rect};
use nacre_scene::geometry::{Face, Figure, cross, figures, ranks};
use nacre_scene::{Body, Error, Layout, Material, Outline, Scenario, Shape};

use crate::coats::{closure, grown, rests_on};
use crate::number::{nice_step, round_to_step};
use crate::transform::center;

/// The gap that a stopped handle leaves, relative to its value: visible, and cheap to solve.
const STOP_MARGIN: f64 = 0.004;
/// Enough bisection steps to find a neighbour, anywhere on screen, to within half of `STOP_MARGIN`.
const MOST_HALVINGS: usize = 24;
/// Where outlines cross, they are sampled to within this share of their size to see which holds which.
const SAMPLE_ACCURACY: f64 = 1e-3;
/// A sample this share of that size outside another outline still lies on it.
const ON_OUTLINE: f64 = 1e-7;

/// The outlines of a scenario and their tree.
#[derive(Clone, Debug)]
pub struct Nesting {
    figures: Arc<[Figure]>,
    outlines: Vec<Outline>,
    parents: Vec<Option<usize>>,
    faces: Vec<Face>,
    layout: Result<Layout, Error>,
}

impl Nesting {
    pub fn of(scenario: &Scenario) -> Self {
        let (figures, layout) = (figures(scenario), Layout::of(scenario));
        let outlines: Vec<_> = figures.iter().map(|it| it.outline.clone()).collect();
        let parents = match &layout {
            Ok(layout) if layout.is_nested() => parents_in(layout, outlines.len()),
            _ => holders(scenario, &figures),
        };
        let faces = match &layout {
            Ok(layout) => layout.arrangement().faces.clone(),
            Err(_) => whole_faces(scenario, &outlines),
        };
        Self {
            figures,
            outlines,
            parents,
            faces,
            layout,
        }
    }

    /// Why the outlines do not nest, if they do not.
    pub fn error(&self) -> Option<&Error> {
        self.layout.as_ref().err()
    }

    pub fn outlines(&self) -> &[Outline] {
        &self.outlines
    }

    /// The box around a body, unless it has no outline.
    pub fn bounds(&self, body: usize) -> Option<Rect> {
        let outline = self.figures[body].filled();
        (!outline.edges().is_empty()).then(|| outline.bounds())
    }

    /// The parts that are solved. An invalid drawing has whole outlines instead, from back to front.
    pub fn faces(&self) -> &[Face] {
        &self.faces
    }

    /// Whether other bodies fill all of this one.
    pub fn is_covered(&self, body: usize) -> bool {
        body < self.outlines.len() && self.layout.as_ref().is_ok_and(|it| it.is_covered(body))
    }

    pub fn parent(&self, body: usize) -> Option<usize> {
        self.parents.get(body).copied().flatten()
    }

    /// The bodies directly inside `parent`, or the outermost ones.
    pub fn children(&self, parent: Option<usize>) -> Vec<usize> {
        (0..self.parents.len())
            .filter(|&body| self.parents[body] == parent)
            .collect()
    }

    /// The body, its parent, and so on outward.
    pub fn lineage(&self, body: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(body), |&inner| self.parent(inner))
    }

    /// These bodies, everything inside them, and the coats that lie on those alone.
    pub fn with_followers(&self, bodies: &[usize]) -> Vec<usize> {
        grown(self.parents.len(), bodies, |body, is_in| {
            self.parent(body).is_some_and(|parent| is_in[parent])
                && self.figures[body].cores.is_empty()
                || rests_on(&self.figures[body].cores, is_in)
        })
    }

    /// All that moves with these bodies. A coat moves only with its cores.
    pub fn with_contents(&self, bodies: &[usize]) -> Vec<usize> {
        self.with_followers(&closure(bodies, |body| self.figures[body].cores.clone()))
    }

    /// Every body with its depth, each followed by its contents.
    pub fn tree(&self) -> Vec<(usize, usize)> {
        let level = |parent, depth| {
            let children = self.children(parent).into_iter().rev();
            children.map(move |body| (body, depth))
        };
        let mut waiting: Vec<_> = level(None, 0).collect();
        let mut rows = Vec::new();
        while let Some((body, depth)) = waiting.pop() {
            rows.push((body, depth));
            waiting.extend(level(Some(body), depth + 1));
        }
        rows
    }

    /// A body whose outline crosses this one's.
    pub fn crossed_by(&self, body: usize) -> Option<usize> {
        let filled = |body: usize| self.figures[body].filled();
        (0..self.outlines.len()).find(|&other| other != body && cross(filled(body), filled(other)))
    }

    /// The body that shows at a point.
    pub fn body_at(&self, point: Point) -> Option<usize> {
        match &self.layout {
            Ok(layout) => layout.body_at(point),
            Err(_) => Some(
                self.faces
                    .iter()
                    .rfind(|it| it.outline.contains(point))?
                    .owner,
            ),
        }
    }
}

fn parents_in(layout: &Layout, count: usize) -> Vec<Option<usize>> {
    (0..count).map(|body| layout.parent(body)).collect()
}

fn ranks_of<'a>(scenario: &Scenario, outlines: impl Iterator<Item = &'a Outline>) -> Vec<i64> {
    ranks(scenario, &outlines.map(Outline::area).collect::<Vec<_>>())
}

fn whole_faces(scenario: &Scenario, outlines: &[Outline]) -> Vec<Face> {
    let face = |(owner, outline): (usize, &Outline)| Face {
        owner,
        knives: Vec::new(),
        parent: None,
        bounds: outline.bounds(),
        outline: outline.clone(),
    };
    let mut faces: Vec<Face> = outlines.iter().enumerate().map(face).collect();
    let ranks = ranks_of(scenario, outlines.iter());
    faces.sort_by_key(|face| ranks[face.owner]);
    faces
}

/// For each body, the smallest that holds all of it and does not cover it.
fn holders(scenario: &Scenario, figures: &[Figure]) -> Vec<Option<usize>> {
    let outlines: Vec<&Outline> = figures.iter().map(Figure::filled).collect();
    let areas: Vec<f64> = outlines.iter().map(|it| it.area()).collect();
    let bounds: Vec<Rect> = outlines.iter().map(|it| it.bounds()).collect();
    let mut smallest_first: Vec<usize> = (0..outlines.len()).collect();
    smallest_first.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    let mut parents = vec![None; outlines.len()];
    for (place, &body) in smallest_first.iter().enumerate() {
        let (size, samples) = (bounds[body].size().max_side(), OnceCell::new());
        let slack = ON_OUTLINE * size;
        let holds = |&outer: &usize| {
            let [own, others] = [body, outer].map(|it| scenario.bodies[it].priority);
            let samples = || samples.get_or_init(|| outlines[body].flatten(SAMPLE_ACCURACY * size));
            let is_wrapped = figures[outer].is_whole() && figures[outer].cores.contains(&body);
            is_wrapped
                || own >= others
                    && size > 0.0
                    && bounds[outer]
                        .inflate(slack, slack)
                        .contains_rect(bounds[body])
                    && (samples().iter()).all(|&it| outlines[outer].signed_distance(it) < slack)
        };
        parents[body] = smallest_first[place + 1..].iter().copied().find(holds);
    }
    parents
}

/// The value nearest to `wanted` that one size of a body can take without crossing or passing a
/// neighbouring layer: a body of the same kind about the same centre. `shape_at` gives the body's shape for a value, and `current` is where it starts.
pub fn stop_at_neighbours(
    scenario: &Scenario,
    body: usize,
    current: f64,
    wanted: f64,
    shape_at: impl Fn(f64) -> Shape,
) -> f64 {
    let own = &scenario.bodies[body].shape;
    let is_layer =
        |shape: &Shape| discriminant(shape) == discriminant(own) && center(shape) == center(own);
    let others = (scenario.bodies.iter().enumerate())
        .filter(|(index, it)| *index != body && is_layer(&it.shape));
    let shapes = std::iter::once(own).chain(others.map(|(_, it)| &it.shape));
    let mut trial = Scenario::default();
    trial.bodies = shapes
        .map(|shape| Body::new(shape.clone(), Material::Pec))
        .collect();
    if trial.bodies.len() == 1 || matches!(own, Shape::Coat { .. }) {
        return wanted;
    }
    let mut tree_at = |value| {
        trial.bodies[0].shape = shape_at(value);
        let layout = Layout::of(&trial).ok()?;
        Some(parents_in(&layout, trial.bodies.len()))
    };
    let tree = tree_at(current);
    // A drawing that is already invalid is not held back, so that it can be mended.
    if tree.is_none() || tree_at(wanted) == tree {
        return wanted;
    }
    let (mut free, mut blocked) = (current, wanted);
    for _ in 0..MOST_HALVINGS {
        if (blocked - free).abs() < STOP_MARGIN * free / 8.0 {
            break;
        }
        let middle = f64::midpoint(free, blocked);
        if tree_at(middle) == tree {
            free = middle;
        } else {
            blocked = middle;
        }
    }
    let margin = nice_step(STOP_MARGIN * free);
    if (free - current).abs() <= 1.5 * margin || free == 0.0 {
        return current;
    }
    round_to_step(free - margin.copysign(wanted - current), margin)
}
