//! A ground's own waves, as the sources of a solve.

use num_complex::Complex64;

use super::discretisation::Discretisation;
use crate::basis::Basis;
use crate::linalg::Block;
use crate::operators::{TestNode, facet_nodes, member_nodes};
use crate::problem::{GroundField, RegionId, WallKind};

/// Where a ground's wave meets the bodies, in one domain.
pub(crate) struct Exposure {
    pub domain: RegionId,
    pub layer: usize,
    /// On the walls that it shares with bodies.
    pub walls: Vec<TestNode>,
    /// For each of its children, on the boundary and on the dampers.
    pub children: Vec<(RegionId, [Vec<TestNode>; 2])>,
}

impl Exposure {
    pub fn all(discretisation: &Discretisation) -> Vec<Self> {
        let Discretisation { problem, mesh, .. } = discretisation;
        let kx = problem.environment().map_or(0.0, |it| it.greatest_kx());
        let of_domain = |(domain, layer): (RegionId, usize)| {
            let (green, boundary) = (discretisation.green(Some(domain)), &mesh.boundaries[domain]);
            let facets = match &boundary.basis {
                Basis::Panels(facets) => &facets[..],
                _ => &[],
            };
            let on_bodies = (facets.iter().zip(mesh.facet_walls(problem, domain)))
                .filter(|&(_, wall)| problem.wall_kind(wall) == WallKind::Body);
            let of_child = |&child: &RegionId| {
                let bases = [
                    &mesh.boundaries[child].basis,
                    &mesh.boundaries[child].dampers,
                ];
                (child, bases.map(|basis| member_nodes(basis, green, kx)))
            };
            Self {
                domain,
                layer,
                walls: on_bodies
                    .flat_map(|it| facet_nodes(it.0, green, kx))
                    .collect(),
                children: problem
                    .children(Some(domain))
                    .iter()
                    .map(of_child)
                    .collect(),
            }
        };
        let all = problem.ground_domains().map(of_domain);
        all.filter(|it| !(it.walls.is_empty() && it.children.is_empty()))
            .collect()
    }

    /// Each wave's u and Q on the domain's boundary, and the wave tested on its children.
    pub(super) fn test(
        &self,
        discretisation: &Discretisation,
        waves: &[GroundField],
    ) -> ([Block; 2], Block) {
        let Discretisation { problem, mesh, .. } = discretisation;
        let (medium, components) = (
            discretisation.green(Some(self.domain)).medium,
            problem.components(),
        );
        let (rows, members) = (
            mesh.boundaries[self.domain].basis.len(),
            mesh.unknowns(problem.children(Some(self.domain))),
        );
        let [mut u, mut q, mut direct] =
            [rows, rows, members].map(|it| vec![Complex64::ZERO; it * components * waves.len()]);
        for (index, wave) in waves.iter().enumerate() {
            let columns = || (index * components..).zip(0..components);
            for node in &self.walls {
                let jets = wave.jets(self.layer, node.position);
                let fluxes = medium.fluxes(jets.map(|[_, x, y]| [x, y]), node.normal);
                for (column, component) in columns() {
                    node.test(jets[component][0], Complex64::ZERO, &mut u[column * rows..]);
                    node.test(fluxes[component], Complex64::ZERO, &mut q[column * rows..]);
                }
            }
            let mut first = 0;
            for (child, nodes) in &self.children {
                let boundary = &mesh.boundaries[*child];
                for (nodes, count) in nodes
                    .iter()
                    .zip([boundary.basis.len(), boundary.dampers.len()])
                {
                    for node in nodes {
                        for (jet, (column, _)) in wave
                            .jets(self.layer, node.position)
                            .into_iter()
                            .zip(columns())
                        {
                            node.test(
                                jet[0],
                                node.slope(jet),
                                &mut direct[column * members + first..],
                            );
                        }
                    }
                    first += count;
                }
            }
        }
        let block = |values: &[Complex64], rows: usize| {
            Block::from_components(values, rows, waves.len(), components)
        };
        ([block(&u, rows), block(&q, rows)], block(&direct, members))
    }
}
