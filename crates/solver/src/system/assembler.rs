//! Runs the recursion over a mesh, from the innermost region outward.

use std::sync::Arc;

use nacre_scene::results::MatrixRole;
use num_complex::Complex64;

use super::cache::Cache;
use super::critical::twice_shifted;
use super::crossing::Passage;
use super::discretisation::Discretisation;
use super::factorisation::{Outermost, Recursion};
use super::layer::{EquivalentProblem, Exterior, InteriorProblem, Layer};
use super::monitor::Monitor;
use super::network::Network;
use super::recursion::{self, BoundaryRelation, Contents, Response};
use super::siblings;
use super::store::OperatorStore;
use super::unrolled::Unrolled;
use crate::basis::Basis;
use crate::basis::fingerprint::Key;
use crate::features::IS_FULL;
use crate::linalg::{Block, Grid};
use crate::mesh::{Boundary, Mesh};
use crate::operators::{self, SelfOperators};
use crate::problem::{Interior, Problem, RegionId, WaveMedium};

/// How step 3 treats P·q = R·u.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Formulation {
    /// Both sides are kept, so that P may be singular.
    Undivided,
    /// The admittance Y = P⁻¹·R is formed, as in the paper.
    Published,
}

struct Assembler<'a> {
    problem: &'a Problem,
    mesh: &'a Mesh,
    formulation: Formulation,
    layers: Vec<Option<Layer>>,
}

/// Whatever an earlier solve left in the cache is not made again.
pub(crate) fn factorise(
    discretisation: &Discretisation,
    formulation: Formulation,
    cache: &mut Cache,
    monitor: &mut Monitor,
) -> Recursion {
    let mut recursion = factorise_once(discretisation, formulation, cache, monitor);
    if let Some(twin) = twice_shifted(discretisation, cache).filter(|_| IS_FULL) {
        let other = factorise_once(&twin, formulation, cache, &mut Monitor::new(&mut |_| ()));
        recursion.twin = Some(Box::new((twin, other)));
    }
    recursion
}

fn factorise_once(
    discretisation: &Discretisation,
    formulation: Formulation,
    cache: &mut Cache,
    monitor: &mut Monitor,
) -> Recursion {
    let Discretisation { problem, mesh, .. } = discretisation;
    monitor.begin_mesh(problem.inside_out.len() + 1);
    let store = &mut OperatorStore {
        cache,
        monitor,
        log_accuracy: mesh.log_accuracy,
        components: problem.components(),
    };
    if IS_FULL && mesh.is_unrolled {
        let outermost = Outermost::Unrolled(Unrolled::new(discretisation, store));
        store
            .monitor
            .end_step(None, mesh.unknowns(&problem.inside_out));
        return Recursion {
            layers: Vec::new(),
            outermost,
            twin: None,
        };
    }
    let mut assembler = Assembler {
        problem,
        mesh,
        formulation,
        layers: problem.regions.iter().map(|_| None).collect(),
    };
    for &region in &problem.inside_out {
        assembler.layers[region] = Some(assembler.layer(store, region));
        let (body, unknowns) = (
            problem.regions[region].body(),
            store.components * mesh.boundaries[region].unknowns(),
        );
        store.monitor.end_step(body, unknowns);
    }
    let (outermost, unknowns) = if problem.environment().is_some() {
        let network = Network::new(discretisation, &assembler.layers);
        let unknowns = network.size();
        (Outermost::Domains(network), unknowns)
    } else {
        let (response, _) = assembler.response(store, None, &problem.background, MatrixRole::Final);
        (
            Outermost::Siblings(response),
            store.components * mesh.unknowns(problem.children(None)),
        )
    };
    store.monitor.end_step(None, unknowns);
    Recursion {
        layers: assembler.layers,
        outermost,
        twin: None,
    }
}

impl Assembler<'_> {
    /// Steps 1 to 3.
    fn layer(&self, store: &mut OperatorStore, region: RegionId) -> Layer {
        let (interior, interior_key) = match self.problem.regions[region].interior {
            Interior::Medium(medium) => self.penetrable_interior(store, region, &medium),
            Interior::Conductor => self.conducting_interior(region),
        };
        let outside = self.problem.surroundings(region);
        let passage = IS_FULL
            .then(|| Passage::new(store, self.problem, self.mesh, region))
            .flatten();
        let surfaces = Passage::key(self.problem, self.mesh, region);
        let key = store.key(
            "equivalent",
            &outside,
            (
                interior_key,
                self.formulation,
                surfaces,
                self.problem.is_probed,
            ),
        );
        let equivalent = (!self.problem.is_domain(region)).then(|| {
            store.cached_step(key, |store| {
                let crossed = passage.as_ref().map(|it| {
                    it.entry
                        .relation(it.arrival.relation(interior.relation.clone()))
                });
                let equivalent = self.equivalent(
                    store,
                    region,
                    crossed.as_ref().unwrap_or(&interior.relation),
                );
                let bytes = 2 * equivalent.relation.bytes();
                (equivalent, bytes)
            })
        });
        Layer {
            interior,
            equivalent,
            passage,
            key,
        }
    }

    fn conducting_interior(&self, region: RegionId) -> (Arc<InteriorProblem>, Key) {
        let (boundary, polarizations) =
            (&self.mesh.boundaries[region], self.problem.polarizations());
        let interior = InteriorProblem {
            relation: recursion::conductor(polarizations, boundary.basis.len()),
            contents: None,
        };
        (Arc::new(interior), Key::of((polarizations, boundary.shape)))
    }

    fn penetrable_interior(
        &self,
        store: &mut OperatorStore,
        region: RegionId,
        medium: &WaveMedium,
    ) -> (Arc<InteriorProblem>, Key) {
        let (boundary, members) = (
            &self.mesh.boundaries[region],
            self.mesh.contents(self.problem, Some(region)),
        );
        let inner = (!members.is_empty())
            .then(|| self.response(store, Some(region), medium, MatrixRole::Children));
        // An empty boundary is the same wherever it lies, but not one with children.
        let placed = inner.as_ref().map(|(_, key)| (*key, boundary.place));
        let key = store.key("interior", medium, (boundary.shape, placed));
        let interior = store.cached(key, |store| {
            let mut contents =
                inner.map(|(response, _)| contents(store, response, &members, boundary, medium));
            if let Some(Contents { operators, .. }) = &mut contents {
                *operators = operators.for_each_of(store.components);
            }
            let own = store
                .self_operators(boundary, medium)
                .for_each_of(store.components);
            let relation = recursion::interior(medium, &own, contents.as_ref());
            let coupling = contents.iter().map(|it| 2 * it.operators.single.bytes());
            let bytes = relation.bytes() + coupling.sum::<usize>();
            (InteriorProblem { relation, contents }, bytes)
        });
        (interior, key)
    }

    /// Steps 2 and 3.
    fn equivalent(
        &self,
        store: &mut OperatorStore,
        region: RegionId,
        interior: &BoundaryRelation,
    ) -> EquivalentProblem {
        let (boundary, medium) = (
            &self.mesh.boundaries[region],
            self.problem.surroundings(region),
        );
        if let Basis::Circle(circle) = &boundary.basis {
            let waves = store.monitor.fill(|| circle.waves(&medium));
            let [single, double, slope] = [waves.single(), waves.double(), waves.outgoing_slope()]
                .map(|it| Block::diagonal(it).for_each_of(store.components));
            let outside = SelfOperators { single, double };
            return EquivalentProblem {
                relation: Arc::new(recursion::outgoing_wave(
                    interior, &medium, &outside, &slope,
                )),
                exterior: Exterior::Circle { outside, slope },
                divisor: None,
            };
        }
        let (is_divided, u_vanishes) = match self.problem.regions[region].interior {
            Interior::Medium(_) => (self.formulation == Formulation::Published, false),
            // A probe gives a conductor a u of its own.
            Interior::Conductor => (
                false,
                interior.left.extent() == (0, 0) && !self.problem.is_probed,
            ),
        };
        let divisor = is_divided
            .then(|| (store.monitor).factorise(MatrixRole::Interior, interior.left.clone()));
        let divided = divisor.as_ref().map(|divisor| BoundaryRelation {
            left: Block::scalar(boundary.basis.len(), Complex64::ONE),
            right: divisor.solve(&interior.right),
        });
        let admittance = match u_vanishes {
            true => Arc::new(Block::zero()),
            false => admittance(store, boundary, &medium),
        };
        let relation = recursion::equivalent_current(
            divided.as_ref().unwrap_or(interior),
            &admittance,
            store.components,
        );
        EquivalentProblem {
            relation: Arc::new(relation),
            exterior: Exterior::Admittance(admittance),
            divisor,
        }
    }

    /// Step 4, for the children of a region or of the background.
    fn response(
        &self,
        store: &mut OperatorStore,
        parent: Option<RegionId>,
        medium: &WaveMedium,
        role: MatrixRole,
    ) -> (Arc<Response>, Key) {
        let siblings: Vec<(&Layer, &Boundary)> = (self.problem.children(parent).iter())
            .filter_map(|&child| Some((self.layers[child].as_ref()?, &self.mesh.boundaries[child])))
            .collect();
        let damped = self.mesh.outer_dampers(self.problem, parent).and(parent);
        let damped = damped.map(|domain| &self.mesh.boundaries[domain]);
        siblings::response(store, &siblings, damped, medium, role)
    }
}

fn contents(
    store: &mut OperatorStore,
    response: Arc<Response>,
    members: &[&Basis],
    boundary: &Boundary,
    medium: &WaveMedium,
) -> Contents {
    let green = store.green(medium);
    let fill = || operators::coupling_operators(members, &boundary.basis, &green);
    Contents {
        response,
        operators: store.monitor.fill(fill),
    }
}

/// Step 2: Ŷ, of a boundary that is filled with its surrounding medium and its dampers.
fn admittance(store: &mut OperatorStore, boundary: &Boundary, medium: &WaveMedium) -> Arc<Block> {
    store.cached_step(store.key("admittance", medium, boundary.shape), |store| {
        let contents = (boundary.dampers.len() > 0).then(|| {
            let response = Arc::new(damper_response(store, &boundary.dampers, medium));
            contents(store, response, &[&boundary.dampers], boundary, medium)
        });
        let own = store.self_operators(boundary, medium);
        let BoundaryRelation { left, right } = recursion::interior(medium, &own, contents.as_ref());
        let admittance = (store.monitor.factorise(MatrixRole::Equivalent, left)).solve(&right);
        let bytes = admittance.bytes();
        (admittance, bytes)
    })
}

fn damper_response(store: &mut OperatorStore, dampers: &Basis, medium: &WaveMedium) -> Response {
    let (green, count) = (store.green(medium), dampers.len());
    let own = Arc::new(Block::from(operators::between(dampers, dampers, &green)));
    let coupling = Grid::symmetric(&[count], 1, |_, _| [own.clone(), own.clone()]);
    let members = vec![(Arc::new(recursion::dampers(medium, count)), count)];
    Response {
        system: recursion::sibling_system(medium, &members, &coupling).factorise(),
        members,
        coupling,
    }
}
