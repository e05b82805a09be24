//! One mesh of a whole problem: the basis on every boundary.

use std::sync::Arc;

use crate::basis::fingerprint::{self, Key};
use crate::basis::{Basis, Circle, Panel};
use crate::numerics::Point;
use crate::operators::modes_reaching;
use crate::problem::{Cost, Problem, RegionId};

/// A region's boundary.
#[derive(Debug)]
pub(crate) struct Boundary {
    pub basis: Basis,
    /// They lie inside it, except for a domain's, which lie outside.
    pub dampers: Basis,
    /// The index among the mesh's elements of each facet, or of the circle.
    pub elements: Vec<usize>,
    /// The same for any boundary with the same functions in the same place.
    pub place: Key,
    /// The same for any boundary that is this one moved or turned.
    pub shape: Key,
}

/// How a corner of its wall shows in a panel's coefficients.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NearestCorner {
    /// ν, where the field varies as r^ν.
    pub exponent: f64,
    /// The factor by which the corner's part of a squared coefficient falls with each order. It is 1
    /// on a panel that ends in the corner.
    pub fall: f64,
    /// Whether the wall's other corner is about as near, so that the two can cancel in one order.
    pub is_paired: bool,
    /// The factor by which a cusp at the corner reduces the effect of the panel's error.
    pub energy_share: f64,
}

/// Its elements are the panels, wall after wall, followed by one for each region's circle.
#[derive(Debug)]
pub(crate) struct Mesh {
    /// One for each region.
    pub boundaries: Vec<Boundary>,
    /// Each wall's panels, in the wall's own direction. A twin has none of its own.
    pub panels: Vec<Vec<Arc<Panel>>>,
    /// For each panel of an adaptive mesh, the nearer corner of its wall, if that has any.
    pub corners: Vec<Option<NearestCorner>>,
    /// −ln of the relative accuracy of the integrals.
    pub log_accuracy: f64,
    /// False for the fixed meshes of the baselines, whose results get no corrections.
    pub is_adaptive: bool,
    /// Whether it is for the solver of large scenes.
    pub is_unrolled: bool,
}

impl Boundary {
    /// The bases of the boundary's current, and then of its dampers if it has any.
    pub fn members(&self) -> impl Iterator<Item = &Basis> {
        [&self.basis, &self.dampers]
            .into_iter()
            .filter(|basis| basis.len() > 0)
    }

    pub fn unknowns(&self) -> usize {
        self.basis.len() + self.dampers.len()
    }

    pub fn is_on_panels(&self) -> bool {
        matches!(self.basis, Basis::Panels(_))
    }
}

impl Mesh {
    /// `extras` gives a region's circle, if it is not on panels, and its dampers.
    pub(super) fn new(
        problem: &Problem,
        panels: Vec<Vec<Arc<Panel>>>,
        log_accuracy: f64,
        extras: impl Fn(RegionId) -> (Option<Circle>, Vec<Point>),
    ) -> Self {
        let mut starts = vec![0];
        for wall in &panels {
            starts.push(starts[starts.len() - 1] + wall.len());
        }
        let boundary = |region: RegionId| {
            let (circle, dampers) = extras(region);
            let (mut facets, mut elements) = (Vec::new(), Vec::new());
            for side in &problem.regions[region].sides {
                let wall = problem.original_wall(side.wall);
                let count = panels[wall].len();
                for i in (0..count).map(|i| if side.reversed { count - 1 - i } else { i }) {
                    let outward = if side.reversed { -1.0 } else { 1.0 };
                    let panel = match problem.environment().and_then(|it| it.period()) {
                        Some(period) if wall != side.wall => {
                            Arc::new(panels[wall][i].moved(period.into()))
                        }
                        _ => panels[wall][i].clone(),
                    };
                    facets.push((panel, outward));
                    elements.push(starts[wall] + i);
                }
            }
            elements.extend(circle.is_some().then_some(starts[panels.len()] + region.0));
            let basis = circle.map_or_else(|| Basis::of_panels(facets), Basis::Circle);
            Boundary {
                place: fingerprint::place(&basis, &dampers),
                shape: fingerprint::shape(&basis, &dampers),
                basis,
                dampers: Basis::Dampers(dampers),
                elements,
            }
        };
        Self {
            boundaries: problem.region_ids().map(boundary).collect(),
            panels,
            log_accuracy,
            corners: Vec::new(),
            is_adaptive: false,
            is_unrolled: false,
        }
    }

    pub fn element_count(&self) -> usize {
        self.panels.iter().map(Vec::len).sum::<usize>() + self.boundaries.len()
    }

    pub fn has_panels(&self) -> bool {
        self.panels.iter().any(|wall| !wall.is_empty())
    }

    /// Whether every boundary is a circle about one centre, so that every matrix is diagonal.
    pub fn is_concentric(&self, problem: &Problem) -> bool {
        let center = |&region: &RegionId| match &self.boundaries[region].basis {
            Basis::Circle(circle) => Some(circle.center),
            _ => None,
        };
        let first = problem.inside_out.first().and_then(center);
        (problem.inside_out.iter()).all(|region| first.is_some() && center(region) == first)
    }

    /// The bases of a group of siblings, in the order of their unknowns.
    pub fn members(&self, siblings: &[RegionId]) -> Vec<&Basis> {
        siblings
            .iter()
            .flat_map(|&region| self.boundaries[region].members())
            .collect()
    }

    /// The dampers outside a domain, which take part as if they were its last child.
    pub fn outer_dampers(&self, problem: &Problem, parent: Option<RegionId>) -> Option<&Basis> {
        let dampers = &self.boundaries[parent.filter(|&it| problem.is_domain(it))?].dampers;
        (dampers.len() > 0).then_some(dampers)
    }

    /// The bases of all that lies in the medium of a region or of the background.
    pub fn contents(&self, problem: &Problem, parent: Option<RegionId>) -> Vec<&Basis> {
        let mut members = self.members(problem.children(parent));
        members.extend(self.outer_dampers(problem, parent));
        members
    }

    /// The wall of each of a region's facets.
    pub fn facet_walls(&self, problem: &Problem, region: RegionId) -> impl Iterator<Item = usize> {
        let walls = problem.regions[region].sides.iter().map(|side| side.wall);
        walls.flat_map(|wall| {
            std::iter::repeat_n(wall, self.panels[problem.original_wall(wall)].len())
        })
    }

    /// Each of a region's facets that another follows along the boundary, with that one.
    pub fn joints(&self, problem: &Problem, region: RegionId) -> Vec<[usize; 2]> {
        let (mut joints, mut arrivals, mut departures, mut first) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        for side in &problem.regions[region].sides {
            let (ends, last) = (
                problem.walls.walls[side.wall].ends,
                first + self.panels[side.wall].len() - 1,
            );
            joints.extend((first..last).map(|facet| [facet, facet + 1]));
            departures.push((ends[usize::from(side.reversed)], first));
            arrivals.push((ends[usize::from(!side.reversed)], last));
            first = last + 1;
        }
        for (vertex, before) in arrivals {
            // Where a boundary passes a vertex twice, it goes on as its sides are listed.
            let there = || (0..departures.len()).filter(|&index| departures[index].0 == vertex);
            if let Some(index) = there()
                .find(|&index| departures[index].1 == before + 1)
                .or_else(|| there().next())
            {
                joints.push([before, departures.remove(index).1]);
            }
        }
        joints
    }

    pub fn unknowns(&self, siblings: &[RegionId]) -> usize {
        siblings
            .iter()
            .map(|&region| self.boundaries[region].unknowns())
            .sum()
    }

    /// The cost of solving on this mesh.
    pub fn cost(&self, problem: &Problem) -> Cost {
        if self.is_unrolled {
            return Cost::unrolled(problem, |region| self.boundaries[region].unknowns() as f64);
        }
        let mut cost = Cost::new(problem);
        // The size of the dense part of each region's matrices.
        let mut dense = vec![0; problem.regions.len()];
        for parent in problem.inside_out.iter().copied().map(Some).chain([None]) {
            if parent.is_none() && problem.environment().is_some() {
                let on_wall = |wall: usize| self.panels[wall].iter().map(|it| it.len()).sum();
                cost.add_network(problem, on_wall);
                break;
            }
            let children = problem.children(parent);
            let group = match children {
                [only] if self.boundaries[*only].dampers.len() == 0 => dense[*only],
                _ => self.unknowns(children),
            };
            let (own, on_panels) = match parent.map(|region| &self.boundaries[region].basis) {
                None => (0, false),
                // A twist couples each cosine to a sine.
                Some(Basis::Circle(circle)) if cost.is_oblique => (circle.len(), true),
                Some(Basis::Circle(circle)) => {
                    let k = problem.medium(parent).map_or(0.0, |medium| medium.k.norm());
                    let coupled = |member: &Basis| match member {
                        Basis::Circle(child) if child.center == circle.center => {
                            group.min(circle.len())
                        }
                        _ => {
                            let reach = member.reach(circle.center);
                            2 * modes_reaching(circle, reach, k, self.log_accuracy) + 1
                        }
                    };
                    let members = self.members(children).into_iter();
                    (members.map(coupled).max().unwrap_or(0), false)
                }
                Some(basis) => (basis.len(), true),
            };
            let largest_child = children.iter().map(|&child| dense[child]).max();
            cost.add_step(own, group, largest_child.unwrap_or(0), on_panels);
            parent.into_iter().for_each(|region| dense[region] = own);
        }
        cost
    }
}
