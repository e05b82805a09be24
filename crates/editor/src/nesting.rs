//! Which body lies in which, even while the drawing is invalid.

use kurbo::Point;
use nacre_scene::geometry::cross;
use nacre_scene::{Error, Layout, Outline, Scenario, Shape};

use crate::number::{nice_step, round_to_step};

/// The gap that a stopped handle leaves, relative to its value: visible, and cheap to solve.
const STOP_MARGIN: f64 = 0.004;
/// Enough bisection steps to find a neighbour, anywhere on screen, to within half of `STOP_MARGIN`.
const MOST_HALVINGS: usize = 24;
/// How closely outlines are sampled to guess the nesting of an invalid drawing.
const GUESS_ACCURACY: f64 = 1e-2;

/// The outlines of a scenario and their tree.
#[derive(Clone, Debug)]
pub struct Nesting {
    outlines: Vec<Outline>,
    parents: Vec<Option<usize>>,
    largest_first: Vec<usize>,
    error: Option<Error>,
}

impl Nesting {
    pub fn of(scenario: &Scenario) -> Self {
        let shapes = scenario.bodies.iter().map(|body| &body.shape);
        let outlines: Vec<_> = shapes.map(Outline::of).collect();
        let areas: Vec<_> = outlines.iter().map(Outline::area).collect();
        let mut largest_first: Vec<_> = (0..outlines.len()).collect();
        largest_first.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
        let (parents, error) = match Layout::of(scenario) {
            Ok(layout) => (parents_in(&layout, outlines.len()), None),
            Err(error) => (guess_parents(&outlines, &largest_first), Some(error)),
        };
        Self {
            outlines,
            parents,
            largest_first,
            error,
        }
    }

    /// Why the outlines do not nest, if they do not.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    pub fn outlines(&self) -> &[Outline] {
        &self.outlines
    }

    /// The order in which to paint the bodies.
    pub fn largest_first(&self) -> &[usize] {
        &self.largest_first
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

    /// These bodies and everything inside them.
    pub fn with_contents(&self, bodies: &[usize]) -> Vec<usize> {
        (0..self.parents.len())
            .filter(|&body| self.lineage(body).any(|outer| bodies.contains(&outer)))
            .collect()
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
        let own = &self.outlines[body];
        (0..self.outlines.len()).find(|&other| other != body && cross(own, &self.outlines[other]))
    }

    /// The smallest body around a point.
    pub fn body_at(&self, point: Point) -> Option<usize> {
        let mut smallest_first = self.largest_first.iter().rev().copied();
        smallest_first.find(|&body| self.outlines[body].contains(point))
    }
}

fn parents_in(layout: &Layout, count: usize) -> Vec<Option<usize>> {
    (0..count).map(|body| layout.parent(body)).collect()
}

fn guess_parents(outlines: &[Outline], largest_first: &[usize]) -> Vec<Option<usize>> {
    let mut parents = vec![None; outlines.len()];
    for (rank, &body) in largest_first.iter().enumerate() {
        let bounds = outlines[body].bounds();
        let slack = GUESS_ACCURACY * bounds.size().max_side();
        let samples = outlines[body].flatten(slack);
        parents[body] = largest_first[..rank].iter().rev().copied().find(|&outer| {
            let outer = &outlines[outer];
            let inside = |&p: &Point| outer.contains(p) || outer.nearest(p).distance(p) < slack;
            outer.bounds().overlaps(bounds) && samples.iter().all(inside)
        });
    }
    parents
}

/// The value nearest to `wanted` that one size of a body can take without crossing or passing a
/// neighbour. `shape_at` gives the body's shape for a value, and `current` is where it starts.
///
/// A drawing that is already invalid is not held back, so that it can be mended.
pub fn stop_at_neighbours(
    scenario: &Scenario,
    body: usize,
    current: f64,
    wanted: f64,
    shape_at: impl Fn(f64) -> Shape,
) -> f64 {
    let Ok(layout) = Layout::of(scenario) else {
        return wanted;
    };
    let parent = layout.parent(body);
    let siblings = layout
        .children(parent)
        .iter()
        .filter(|&&other| other != body);
    let neighbours = siblings.chain(&parent).chain(layout.children(Some(body)));
    let mut trial = scenario.clone();
    trial.bodies = (std::iter::once(&body).chain(neighbours))
        .map(|&index| scenario.bodies[index].clone())
        .collect();
    let mut tree_at = |value| {
        trial.bodies[0].shape = shape_at(value);
        let layout = Layout::of(&trial).ok()?;
        Some(parents_in(&layout, trial.bodies.len()))
    };
    let tree = tree_at(current);
    if tree_at(wanted) == tree {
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
