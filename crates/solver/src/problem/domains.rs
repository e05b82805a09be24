//! Questions about the outermost regions of a scene with a ground or a period.

use std::sync::Arc;

use super::environment::{Environment, WallKind};
use super::medium::WaveMedium;
use super::region::{Owner, RegionId, ancestry};
use super::scene::Problem;
use crate::features::IS_FULL;
use crate::numerics::Point;

impl Problem {
    pub fn environment(&self) -> Option<&Arc<Environment>> {
        self.environment.as_ref().filter(|_| IS_FULL)
    }

    pub fn is_periodic(&self) -> bool {
        self.environment().is_some_and(|it| it.period().is_some())
    }

    /// Whether a region is one of those that fill the frame. It has no surrounding medium, and so
    /// no equivalent current.
    pub fn is_domain(&self, region: RegionId) -> bool {
        self.environment().is_some() && self.regions[region].parent.is_none()
    }

    pub fn penetrable_domains(&self) -> impl Iterator<Item = RegionId> {
        let outermost = self.children(None).iter().copied();
        outermost.filter(|&it| self.is_domain(it) && !self.regions[it].is_conductor())
    }

    /// The layer that a domain is a piece of.
    pub fn layer_of(&self, region: RegionId) -> Option<usize> {
        match self.regions[region].owner {
            Owner::Layer(layer) if self.is_domain(region) => Some(layer),
            _ => None,
        }
    }

    /// The pieces of layers in which a ground's own wave is known, each with its layer. Their
    /// traces hold only what is added to that wave. With a period there are none.
    pub fn ground_domains(&self) -> impl Iterator<Item = (RegionId, usize)> {
        let domains = self.children(None).iter();
        domains.filter_map(|&region| Some((region, self.ground_layer(region)?)))
    }

    /// The layer of one of [`Self::ground_domains`].
    pub fn ground_layer(&self, region: RegionId) -> Option<usize> {
        let is_open = !self.is_periodic() && !self.regions[region].is_conductor();
        self.layer_of(region).filter(|_| is_open)
    }

    /// The domain that holds a point; `None` outside a period's cell.
    pub fn domain_at(&self, position: Point) -> Option<RegionId> {
        let window = self.environment().filter(|it| it.period().is_none());
        let position = window.map_or(position, |it| it.clamp(position));
        ancestry(&self.regions, self.region_at(position)).last()
    }

    pub fn wall_kind(&self, wall: usize) -> WallKind {
        (self.environment()).map_or(WallKind::Body, |environment| environment.kinds[wall])
    }

    /// The wall whose panels and unknowns a wall has: itself, unless it is a twin.
    pub fn original_wall(&self, wall: usize) -> usize {
        match self.wall_kind(wall) {
            WallKind::Twin(original) => original,
            _ => wall,
        }
    }

    /// The domains' walls in groups, such that a domain has walls in at most two groups, which
    /// follow each other. Their equations are then block tridiagonal, and many films cost little.
    pub fn wall_groups(&self) -> Vec<Vec<usize>> {
        let mut is_reached = vec![false; self.regions.len()];
        let mut is_grouped = vec![false; self.walls.walls.len()];
        let mut owners = vec![Vec::new(); self.walls.walls.len()];
        let walls_of = |domain: RegionId| {
            let sides = self.regions[domain].sides.iter();
            sides.map(|side| self.original_wall(side.wall))
        };
        let mut domains: Vec<RegionId> = self.penetrable_domains().collect();
        domains.sort_by_key(|&domain| self.layer_of(domain).unwrap_or(usize::MAX));
        for &domain in &domains {
            walls_of(domain).for_each(|wall| owners[wall].push(domain));
        }
        let mut groups = Vec::new();
        for start in domains {
            let mut front = vec![start];
            while !front.is_empty() {
                front.retain(|&domain| !std::mem::replace(&mut is_reached[domain], true));
                let walls = front.iter().flat_map(|&domain| walls_of(domain));
                let group: Vec<usize> = walls
                    .filter(|&wall| !std::mem::replace(&mut is_grouped[wall], true))
                    .collect();
                front = (group.iter().flat_map(|&wall| &owners[wall]).copied()).collect();
                groups.extend((!group.is_empty()).then_some(group));
            }
        }
        groups
    }

    /// What is absorbed, given the fraction of a wave's power that no order carries away. That
    /// fraction is only an error if nothing has loss, or if it is negative and nothing has gain.
    pub fn absorbed_fraction(&self, missing: f64) -> f64 {
        let layers = self
            .environment()
            .into_iter()
            .flat_map(|it| it.stack.media.iter().copied());
        let regions = self
            .inside_out
            .iter()
            .map(|&region| self.medium(Some(region)));
        let media: Vec<WaveMedium> = layers.chain(regions).flatten().collect();
        match (
            media.iter().any(WaveMedium::has_gain)
                || self.surfaces().any(|it| it.impedance.re < 0.0),
            media.iter().all(WaveMedium::is_lossless)
                && self.surfaces().all(|it| it.impedance.re == 0.0),
        ) {
            (true, _) => missing,
            (_, true) => 0.0,
            _ => missing.max(0.0),
        }
    }

    /// How many of u and q are unknown on a wall of the domains. A conductor fixes one of them.
    pub fn unknown_traces(&self, wall: usize) -> usize {
        self.media_beside(wall).iter().flatten().count()
    }
}
