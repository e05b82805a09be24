//! The parts of space that the solver works with.

use std::ops::{Index, IndexMut};

use nacre_scene::geometry::{Curve, Side};
use nacre_scene::{Material, Outline, Scenario};

use super::medium::WaveMedium;
use crate::numerics::{Point, length, point};

/// Samples on a curved edge. They give an outline's diameter to a few percent.
const CURVE_SAMPLES: usize = 16;

/// Walls that touch were merged from up to this fraction of a body's size apart.
const CONTACT: f64 = 4e-9;

/// An index into the scenario's bodies. Results are reported by body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct BodyId(pub usize);

/// An index into a problem's regions, and into any list that has one entry for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RegionId(pub usize);

/// What a region is a part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Owner {
    Body(BodyId),
    /// Counted from the background down.
    Layer(usize),
}

/// What fills a region, around its children.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Interior {
    Medium(WaveMedium),
    /// A perfect electric conductor.
    Conductor,
}

/// A closed part of a body or of a layer, together with the regions nested in it.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub owner: Owner,
    pub interior: Interior,
    /// Empty if no wave can reach the region, or if it was merged into another conductor.
    pub sides: Vec<Side>,
    /// `None` stands for the background, here and throughout the solver.
    pub parent: Option<RegionId>,
    /// Unchanged when the body turns, so that congruent bodies get congruent meshes.
    pub diameter: f64,
    pub area: f64,
    /// The centre and radius, if the body is a circle.
    pub circle: Option<(Point, f64)>,
}

impl Owner {
    pub fn body(self) -> Option<usize> {
        match self {
            Self::Body(body) => Some(body.0),
            Self::Layer(_) => None,
        }
    }

    /// How messages refer to it.
    pub fn label(self, scenario: &Scenario) -> String {
        match (self, &scenario.ground) {
            (Self::Body(body), _) => scenario.body_label(body.0),
            (Self::Layer(layer @ 1..), Some(ground)) => ground.layer_label(layer - 1),
            (Self::Layer(_), _) => "the background".to_owned(),
        }
    }
}

impl Interior {
    pub fn of(material: &Material, scenario: &Scenario) -> Self {
        match material.at(scenario.frequency()) {
            Some(constants) => Self::Medium(WaveMedium::new(constants, scenario)),
            None => Self::Conductor,
        }
    }

    /// The medium, if waves can enter.
    pub fn medium(self) -> Option<WaveMedium> {
        match self {
            Self::Medium(medium) => Some(medium),
            Self::Conductor => None,
        }
    }
}

impl Region {
    pub fn new(
        owner: Owner,
        interior: Interior,
        outline: &Outline,
        sides: Vec<Side>,
        parent: Option<RegionId>,
    ) -> Self {
        Self {
            owner,
            interior,
            sides,
            parent,
            diameter: diameter(outline),
            area: outline.area(),
            circle: (outline.as_circle()).map(|(center, radius)| (point(center), radius)),
        }
    }

    /// The index of the body that it is a part of.
    pub fn body(&self) -> Option<usize> {
        self.owner.body()
    }

    pub fn is_conductor(&self) -> bool {
        self.interior == Interior::Conductor
    }

    /// Whether it is a part of a body that absorbs power or has gain.
    pub fn is_lossy(&self) -> bool {
        self.body().is_some()
            && self
                .interior
                .medium()
                .is_some_and(|medium| !medium.is_lossless())
    }

    /// Nearer than this to its outline, a point cannot be told from one on it.
    pub fn contact_distance(&self) -> f64 {
        CONTACT * self.diameter
    }
}

/// The ids of a list of regions.
pub(super) fn ids(regions: &[Region]) -> impl Iterator<Item = RegionId> + use<> {
    (0..regions.len()).map(RegionId)
}

/// A region, its parent, and so on outward.
pub(super) fn ancestry(
    regions: &[Region],
    region: Option<RegionId>,
) -> impl Iterator<Item = RegionId> {
    std::iter::successors(region, |&region| regions[region].parent)
}

/// A wall that a boundary would run along both ways is no longer part of it.
pub(super) fn add_side(sides: &mut Vec<Side>, side: Side) {
    match sides.iter().position(|known| known.wall == side.wall) {
        Some(opposite) => drop(sides.remove(opposite)),
        None => sides.push(side),
    }
}

/// The longest chord from the point that lies farthest from the outline's middle.
fn diameter(outline: &Outline) -> f64 {
    if let Some((_, radius)) = outline.as_circle() {
        return 2.0 * radius;
    }
    let samples = |edge: &Curve| -> Vec<Point> {
        let count = match edge {
            Curve::Line { .. } => 1,
            _ => CURVE_SAMPLES,
        };
        (0..count)
            .map(|i| point(edge.at(i as f64 / count as f64)))
            .collect()
    };
    let points: Vec<Point> = outline.edges().iter().flat_map(samples).collect();
    let farthest = |from: Point| {
        let distance = |point: &&Point| length(*point - from);
        points
            .iter()
            .max_by(|a, b| distance(a).total_cmp(&distance(b)))
            .copied()
            .unwrap_or(from)
    };
    let end = farthest(points.iter().sum::<Point>() / points.len() as f64);
    length(farthest(end) - end)
}

macro_rules! index_by_region {
    ($($list:ty),*) => {$(
        impl<T> Index<RegionId> for $list {
            type Output = T;

            fn index(&self, region: RegionId) -> &T {
                &self[region.0]
            }
        }

        impl<T> IndexMut<RegionId> for $list {
            fn index_mut(&mut self, region: RegionId) -> &mut T {
                &mut self[region.0]
            }
        }
    )*};
}

index_by_region!([T], Vec<T>);
