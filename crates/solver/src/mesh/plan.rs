//! One discretisation of a whole problem, and what solving it would cost.

use std::sync::Arc;

use crate::basis::{Basis, Circle, Panel, Point};
use crate::fingerprint::{self, Key};
use crate::limits::Cost;
use crate::operators::modes_reaching;
use crate::problem::Problem;

/// A region's boundary.
#[derive(Debug)]
pub(crate) struct Boundary {
    pub basis: Basis,
    pub dampers: Basis,
    /// The same for any boundary with the same functions in the same place.
    pub place: Key,
    /// The same for any boundary that is this one moved or turned.
    pub shape: Key,
}

#[derive(Debug)]
pub(crate) struct Plan {
    boundaries: Vec<Boundary>,
    /// Each wall's panels, in its own direction.
    pub panels: Vec<Vec<Arc<Panel>>>,
    /// −ln of the relative accuracy of the integrals.
    pub nepers: f64,
    /// The modelled error that no further level can remove.
    pub unresolved: f64,
    /// False for the fixed meshes of the baselines, which get no corrections.
    pub is_adaptive: bool,
}

impl Boundary {
    /// The boundary's current, then its dampers if it has any.
    pub fn members(&self) -> impl Iterator<Item = &Basis> {
        [&self.basis, &self.dampers]
            .into_iter()
            .filter(|basis| basis.len() > 0)
    }

    pub fn unknowns(&self) -> usize {
        self.basis.len() + self.dampers.len()
    }
}

impl Plan {
    /// `extras` gives a region's circle, if it is not on panels, and its dampers.
    pub(super) fn new(
        problem: &Problem,
        panels: Vec<Vec<Arc<Panel>>>,
        nepers: f64,
        extras: impl Fn(usize) -> (Option<Circle>, Vec<Point>),
    ) -> Self {
        let boundary = |region: usize| {
            let (circle, dampers) = extras(region);
            let facets = problem.regions[region].sides.iter().flat_map(|side| {
                let mut panels = panels[side.wall].clone();
                if side.reversed {
                    panels.reverse();
                }
                panels
                    .into_iter()
                    .map(|panel| (panel, if side.reversed { -1.0 } else { 1.0 }))
            });
            let basis = circle.map_or_else(|| Basis::of_panels(facets), Basis::Circle);
            Boundary {
                place: fingerprint::place(&basis, &dampers),
                shape: fingerprint::shape(&basis, &dampers),
                basis,
                dampers: Basis::Dampers(dampers),
            }
        };
        Self {
            boundaries: (0..problem.regions.len()).map(boundary).collect(),
            panels,
            nepers,
            unresolved: 0.0,
            is_adaptive: false,
        }
    }

    pub fn has_panels(&self) -> bool {
        self.panels.iter().any(|wall| !wall.is_empty())
    }

    pub fn boundary(&self, region: usize) -> &Boundary {
        &self.boundaries[region]
    }

    /// The stacked members of a group of siblings.
    pub fn members(&self, siblings: &[usize]) -> Vec<&Basis> {
        siblings
            .iter()
            .flat_map(|&region| self.boundaries[region].members())
            .collect()
    }

    pub fn unknowns(&self, siblings: &[usize]) -> usize {
        siblings
            .iter()
            .map(|&region| self.boundaries[region].unknowns())
            .sum()
    }

    /// Of the recursion.
    pub fn cost(&self, problem: &Problem) -> Cost {
        let mut cost = Cost::default();
        // The size of the dense part of each region's matrices.
        let mut dense = vec![0; problem.regions.len()];
        for parent in problem.inside_out.iter().copied().map(Some).chain([None]) {
            let children = problem.children(parent);
            let group = match children {
                [only] if self.boundaries[*only].dampers.len() == 0 => dense[*only],
                _ => self.unknowns(children),
            };
            let (own, on_panels) = match parent.map(|region| &self.boundaries[region].basis) {
                None => (0, false),
                Some(Basis::Circle(circle)) => {
                    let k = problem.medium(parent).map_or(0.0, |medium| medium.k.norm());
                    let felt = |member: &Basis| match member {
                        Basis::Circle(child) if child.center == circle.center => {
                            group.min(circle.len())
                        }
                        _ => {
                            2 * modes_reaching(circle, member.reach(circle.center), k, self.nepers)
                                + 1
                        }
                    };
                    (
                        self.members(children)
                            .into_iter()
                            .map(felt)
                            .max()
                            .unwrap_or(0),
                        false,
                    )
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
