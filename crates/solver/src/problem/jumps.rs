//! Which surfaces are passed on the way into a region, and how they make the traces jump.

use nacre_scene::geometry::Wall;
use nacre_scene::{Error, ErrorCode, Polarization};
use num_complex::Complex64;

use super::conductors::depth;
use super::region::{RegionId, ancestry};
use super::scene::Problem;
use super::surfaces::Surface;
use crate::features::IS_FULL;

/// What a surface does to one component on the way in: u gains j·`series`·q, and q loses j·`shunt`·u.
/// One of the two is zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Jump {
    pub series: Complex64,
    pub shunt: Complex64,
}

impl Surface {
    /// That of the wave which it guides along a wall, in the limit where that is slow. It is 0 for a
    /// wave that dies within a radian or so.
    pub fn guided_wavenumber(&self, problem: &Problem, wall: usize) -> f64 {
        let of_component = |component: usize| {
            let media = problem.media_beside(wall).into_iter().flatten();
            let beside = media.map(|it| it.a_of(component));
            let Jump { series, shunt } = self.jump(problem, component);
            let k = match series == Complex64::ZERO {
                true => shunt / beside.map(|a| a.inv()).sum::<Complex64>(),
                false => beside.sum::<Complex64>() / series,
            } / Complex64::I;
            if k.re > k.im.abs() { k.re } else { 0.0 }
        };
        (0..problem.components())
            .map(of_component)
            .fold(0.0, f64::max)
    }

    /// An opaque body is a perfect conductor behind its jump. `docs/method.md` derives these.
    pub fn jump(&self, problem: &Problem, component: usize) -> Jump {
        let background = problem.background;
        let is_electric = (problem.polarization == Polarization::TM) == (component == 0);
        let k = problem.vacuum_k * problem.cosine_square;
        let mut weight = self.impedance * if is_electric { k.recip() } else { k };
        if component == 1 {
            weight *= background.constants.eps / background.constants.mu;
        }
        let value = if self.is_sheet { weight.inv() } else { weight };
        let (mut jump, is_series) = (Jump::default(), is_electric != self.is_sheet);
        *(if is_series {
            &mut jump.series
        } else {
            &mut jump.shunt
        }) = value;
        jump
    }
}

impl Problem {
    pub fn has_surfaces(&self) -> bool {
        IS_FULL && !self.surfaces.is_empty()
    }

    /// Those of a wall, with the sheets first.
    pub fn surfaces_on(&self, wall: usize) -> &[Surface] {
        (self.surfaces.get(wall).filter(|_| IS_FULL)).map_or(&[], Vec::as_slice)
    }

    /// Those of every wall that takes part.
    pub fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        let walls = (0..self.surfaces.len()).filter(|&wall| self.neighbours[wall].is_some());
        walls.flat_map(|wall| self.surfaces_on(wall))
    }

    /// The bodies of the sheets whose current across the axis can flow on into a conductor or into
    /// another sheet, with whether it is a conductor. u jumps along the outline there, which a single
    /// current cannot stand for.
    pub fn sheet_junctions(&self) -> Vec<(usize, bool)> {
        if !(self.has_surfaces() && self.polarizations().contains(&Polarization::TE)) {
            return Vec::new();
        }
        let mut at_vertex = vec![Vec::new(); self.walls.vertices.len()];
        for (wall, Wall { ends, .. }) in self.walls.walls.iter().enumerate() {
            ends.iter().for_each(|&end| at_vertex[end].push(wall));
        }
        let sheet = |&wall: &usize| {
            self.surfaces_on(wall)
                .iter()
                .find(|it| it.is_sheet)
                .map(|it| (wall, it.body))
        };
        let is_opaque = |&wall: &usize| {
            self.regions_beside(wall)
                .any(|it| self.regions[it].is_conductor())
        };
        let junction = |walls: Vec<usize>| {
            let sheets: Vec<_> = walls
                .iter()
                .filter(|it| self.neighbours[**it].is_some())
                .filter_map(sheet)
                .collect();
            let is_nested = |it: &&(usize, usize)| {
                !is_opaque(&it.0) && self.owners(it.0).any(|owner| !self.is_domain(owner))
            };
            let (&(_, body), on_conductor) =
                (sheets.iter().find(is_nested)?, walls.iter().any(is_opaque));
            (on_conductor || (walls.len() > 2 && sheets.len() > 1)).then_some((body, on_conductor))
        };
        at_vertex.into_iter().filter_map(junction).collect()
    }

    pub(super) fn check_sheet_junctions(&self) -> Result<(), Error> {
        match self
            .sheet_junctions()
            .into_iter()
            .find(|it| it.1 && !self.can_unroll())
        {
            None => Ok(()),
            Some((body, _)) => {
                let message = format!(
                    "The sheet on {} ends on a conductor. That cannot be used with `elevation_deg`, nor in TE \
                     with a `ground` or a `period`; end the sheet short of the conductor, or use a thin coat.",
                    self.scenario.body_label(body)
                );
                Err(Error::about(&[body], message).with_code(ErrorCode::Unsupported))
            }
        }
    }

    /// The surfaces that are passed on the way into a region through one of its walls, in that order.
    ///
    /// Several regions may have the wall, and each surface belongs to one of them. A sheet belongs to
    /// its own body if it can, so that u has no jump along either side of that body's boundary. A
    /// conductor that is a domain has no equations, so the domain beside it takes its impedance.
    pub fn surfaces_into(&self, region: RegionId, wall: usize) -> Vec<Surface> {
        let all = self.surfaces_on(wall).iter().copied();
        let keeper = |sheet: &Surface| {
            let around = self
                .regions_beside(wall)
                .flat_map(|it| ancestry(&self.regions, Some(it)));
            let rank = |&id: &RegionId| {
                let region = &self.regions[id];
                let has_equations = !(self.is_domain(id) && region.is_conductor());
                (
                    has_equations,
                    region.body() == Some(sheet.body),
                    !region.is_conductor(),
                    depth(&self.regions, id),
                    id,
                )
            };
            around
                .filter(|&it| self.regions[it].sides.iter().any(|side| side.wall == wall))
                .max_by_key(rank)
        };
        let sheets = all
            .clone()
            .filter(|it| it.is_sheet && keeper(it) == Some(region));
        let impedances = all.filter(|it| !it.is_sheet);
        let is_opaque_domain = |id: RegionId| self.is_domain(id) && self.regions[id].is_conductor();
        match (self.is_domain(region), self.regions[region].is_conductor()) {
            (false, true) => sheets.chain(impedances).collect(),
            (true, false) if self.regions_beside(wall).any(is_opaque_domain) => {
                impedances.chain(sheets).collect()
            }
            (true, true) => Vec::new(),
            _ => sheets.collect(),
        }
    }
}
