//! Where the functions of each domain stand among the network's equations and unknowns.

use std::ops::Range;

use num_complex::Complex64;

use crate::mesh::Mesh;
use crate::problem::{Problem, RegionId, WallKind};
use nacre_scene::Polarization;

/// One facet of a domain.
pub(super) struct Link {
    /// Its first function in the domain's basis, and their number. Each component counts.
    pub offset: usize,
    pub len: usize,
    /// The first of the domain's equations that are tested on it. A conductor has none.
    pub row: usize,
    /// For u and for q: the first unknown, and the factor that makes it the domain's trace.
    pub unknowns: [(usize, Complex64); 2],
    /// Beside a conductor, the polarisation of each component. One of its u and q then vanishes.
    conductor: Option<&'static [Polarization]>,
    pub kind: WallKind,
}

impl Link {
    /// Whether the u (part 0) or the q (part 1) of one of its functions is an unknown.
    pub fn is_free(&self, part: usize, function: usize) -> bool {
        self.conductor
            .is_none_or(|it| it[function % it.len()] == [Polarization::TE, Polarization::TM][part])
    }

    /// The ranges of its functions for which that holds.
    pub fn free_runs(&self, part: usize) -> impl Iterator<Item = Range<usize>> {
        let step = if self.conductor.is_some_and(|it| it.len() > 1) {
            1
        } else {
            self.len
        };
        let starts = (0..self.len).step_by(step);
        starts
            .filter(move |&it| self.is_free(part, it))
            .map(move |start| start..start + step)
    }
}

pub(super) struct Links {
    /// Empty for a region that is not a domain.
    pub of_region: Vec<Vec<Link>>,
    /// The unknowns in each group of walls.
    pub sizes: Vec<usize>,
}

impl Links {
    /// A panel has its u and then its q. It has as many equations, in the same places: one set from
    /// each penetrable domain beside it, and on an opening the second set from the orders.
    pub fn new(problem: &Problem, mesh: &Mesh) -> Self {
        let (mut starts, mut sizes, mut next) =
            (vec![Vec::new(); mesh.panels.len()], Vec::new(), 0);
        for group in problem.wall_groups() {
            let first = next;
            for wall in group {
                for panel in &mesh.panels[wall] {
                    starts[wall].push(next);
                    next += problem.components() * panel.len() * problem.unknown_traces(wall);
                }
            }
            sizes.push(next - first);
        }
        let mut visits = vec![0; mesh.panels.len()];
        let of_region = |region: RegionId| {
            let mut links: Vec<Link> = Vec::new();
            for side in (problem.regions[region].sides.iter()).filter(|_| problem.is_domain(region))
            {
                let (wall, kind) = (
                    problem.original_wall(side.wall),
                    problem.wall_kind(side.wall),
                );
                let phase = match (kind, problem.environment()) {
                    (WallKind::Twin(_), Some(environment)) => environment.bloch_phase(1.0),
                    _ => Complex64::ONE,
                };
                let outward = if side.reversed { -phase } else { phase };
                let (count, is_conducting) =
                    (starts[wall].len(), problem.unknown_traces(wall) == 1);
                for i in (0..count).map(|i| if side.reversed { count - 1 - i } else { i }) {
                    let (start, len) = (
                        starts[wall][i],
                        problem.components() * mesh.panels[wall][i].len(),
                    );
                    links.push(Link {
                        offset: links.last().map_or(0, |last| last.offset + last.len),
                        len,
                        row: start + len * visits[wall],
                        unknowns: [
                            (start, phase),
                            (start + if is_conducting { 0 } else { len }, outward),
                        ],
                        conductor: is_conducting.then(|| problem.polarizations()),
                        kind,
                    });
                }
                visits[wall] += usize::from(!problem.regions[region].is_conductor());
            }
            links
        };
        Self {
            of_region: problem.region_ids().map(of_region).collect(),
            sizes,
        }
    }
}
