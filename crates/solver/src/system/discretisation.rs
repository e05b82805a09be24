//! A problem on one mesh, with the Green's function of each of its regions.

use std::sync::Arc;

use super::cache::Cache;
use crate::basis::Basis;
use crate::mesh::Mesh;
use crate::operators::{Green, Opening};
use crate::problem::{Problem, Region, RegionId, WallKind, Way};

#[derive(Clone)]
pub(crate) struct Discretisation {
    pub problem: Arc<Problem>,
    pub mesh: Arc<Mesh>,
    pub background: Green,
    uncut_background: Green,
    greens: Vec<Option<Green>>,
    openings: Arc<[(RegionId, Opening)]>,
}

impl Discretisation {
    pub fn new(problem: Arc<Problem>, mesh: Arc<Mesh>, cache: &mut Cache) -> Self {
        let mut green = |medium| cache.green(medium, mesh.log_accuracy);
        let background = green(problem.background);
        let of_region = |region: &Region| region.interior.medium().map(&mut green);
        let greens: Vec<_> = problem.regions.iter().map(of_region).collect();
        Self {
            uncut_background: background.clone().without_cutoff(),
            background,
            openings: openings(&problem, &mesh, &greens).into(),
            greens,
            problem,
            mesh,
        }
    }

    /// The top and bottom of a period's cell, where waves can cross them, each with its domain.
    pub fn openings(&self) -> &[(RegionId, Opening)] {
        &self.openings
    }

    /// The Green's function of a penetrable region, or of the background.
    pub fn green(&self, region: Option<RegionId>) -> &Green {
        region
            .and_then(|region| self.greens[region].as_ref())
            .unwrap_or(&self.background)
    }

    /// The same for field values, which in the background are judged against the incident wave.
    pub fn field_green(&self, region: Option<RegionId>) -> &Green {
        region.map_or(&self.uncut_background, |_| self.green(region))
    }
}

fn openings(problem: &Problem, mesh: &Mesh, greens: &[Option<Green>]) -> Vec<(RegionId, Opening)> {
    let of_domain = |way: Way, domain: RegionId| {
        let environment = problem.environment()?;
        let Basis::Panels(facets) = &mesh.boundaries[domain].basis else {
            return None;
        };
        let is_on_it = |&wall: &usize| problem.wall_kind(wall) == WallKind::Opening(way);
        let first = mesh
            .facet_walls(problem, domain)
            .position(|it| is_on_it(&it))?;
        let facets = &facets[first..][..mesh.facet_walls(problem, domain).filter(is_on_it).count()];
        let opening = Opening::new(
            environment,
            environment.wave.as_ref()?,
            way,
            facets,
            greens[domain].as_ref()?,
        );
        Some((domain, opening))
    };
    let of_way = |way: Way| {
        problem
            .penetrable_domains()
            .find_map(|domain| of_domain(way, domain))
    };
    [Way::Up, Way::Down]
        .into_iter()
        .filter_map(of_way)
        .collect()
}
