//! Runs the recursion over a plan, taking from the cache whatever an earlier solve already made.

mod coupling;

use std::any::Any;
use std::sync::Arc;

use nacre_scene::Polarization;
use nacre_scene::results::MatrixRole;
use num_complex::Complex64;

use crate::basis::Basis;
use crate::block::{Block, Factors, Grid};
use crate::cache::Cache;
use crate::fingerprint::{Key, bits};
use crate::medium::Medium;
use crate::mesh::{Boundary, Plan};
use crate::monitor::Monitor;
use crate::operators;
use crate::problem::Problem;
use crate::recursion::{self, Contents, OwnLayers, Pair, Response};
use crate::special::Green;

/// A boundary as it really is: step 1.
pub(crate) struct Filled {
    pub pair: Pair,
    pub contents: Option<Contents>,
}

/// What turns the field outside a boundary into its u and q.
pub(crate) enum Surroundings {
    /// Ŷ.
    Admittance(Arc<Block>),
    Circle {
        outside: OwnLayers,
        slope: Block,
    },
}

/// A boundary as one current in its surroundings: steps 2 and 3.
pub(crate) struct Replacement {
    pub pair: Arc<Pair>,
    pub surroundings: Surroundings,
    /// P, where the published method has divided the pair by it.
    pub divisor: Option<Factors>,
}

pub(crate) struct Layer {
    pub filled: Arc<Filled>,
    pub replacement: Arc<Replacement>,
    key: Key,
}

/// The finished recursion, ready for any source.
pub(crate) struct Recursion {
    /// For each region that takes part.
    pub layers: Vec<Option<Layer>>,
    pub outermost: Arc<Response>,
}

pub(crate) struct Assembler<'a, 'm> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub cache: &'a mut Cache,
    pub monitor: &'a mut Monitor<'m>,
    /// Whether to form Y, as the paper does, instead of keeping the pair.
    pub published: bool,
}

fn pair_bytes(pair: &Pair) -> usize {
    pair.left.bytes() + pair.right.bytes()
}

impl Assembler<'_, '_> {
    pub fn run(mut self) -> Recursion {
        let problem = self.problem;
        self.monitor.begin_level(problem.inside_out.len() + 1);
        let mut layers: Vec<Option<Layer>> = problem.regions.iter().map(|_| None).collect();
        for &region in &problem.inside_out {
            let (filled, filled_key) = self.filled(region, &layers);
            let key = self.key("replacement", &problem.surroundings(region), filled_key);
            let replacement = self.cached_step(key, |this| this.replace(region, &filled.pair));
            layers[region] = Some(Layer {
                filled,
                replacement,
                key,
            });
            self.monitor
                .end_step(Some(region), self.plan.boundary(region).unknowns());
        }
        let outermost = problem.children(None);
        let (response, _) =
            self.response(outermost, &problem.background, &layers, MatrixRole::Final);
        self.monitor.end_step(None, self.plan.unknowns(outermost));
        Recursion {
            layers,
            outermost: response,
        }
    }

    fn key(&self, kind: &str, medium: &Medium, parts: impl std::hash::Hash) -> Key {
        Key::of((
            kind,
            bits(medium.k),
            bits(medium.a),
            self.plan.nepers.to_bits(),
            self.published,
            parts,
        ))
    }

    /// `make` also returns the value's size in bytes.
    fn cached<T: Any + Send + Sync>(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> (T, usize),
    ) -> Arc<T> {
        self.cache.get(key).unwrap_or_else(|| {
            let (value, bytes) = make(self);
            self.cache.insert(key, value, bytes)
        })
    }

    /// Like [`Self::cached`], but a step report shows every step as if it were the first of its kind.
    fn cached_step<T: Any + Send + Sync>(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> (T, usize),
    ) -> Arc<T> {
        match self.monitor.is_recording() {
            true => Arc::new(make(self).0),
            false => self.cached(key, make),
        }
    }

    fn green(&mut self, medium: &Medium) -> Green {
        self.cache.green(*medium, self.plan.nepers)
    }

    fn own_layers(&mut self, boundary: &Boundary, medium: &Medium) -> Arc<OwnLayers> {
        self.cached(self.key("own", medium, boundary.shape), |this| {
            let green = this.green(medium);
            let layers = this
                .monitor
                .fill(|| operators::own_layers(&boundary.basis, &green));
            let bytes = layers.single.bytes() + layers.double.bytes();
            (layers, bytes)
        })
    }

    fn filled(&mut self, region: usize, layers: &[Option<Layer>]) -> (Arc<Filled>, Key) {
        let (plan, children) = (self.plan, self.problem.children(Some(region)));
        let boundary = plan.boundary(region);
        let Some(medium) = self.problem.regions[region].medium else {
            let pair = recursion::conductor(self.problem.polarization, boundary.basis.len());
            return (
                Arc::new(Filled {
                    pair,
                    contents: None,
                }),
                Key::of((self.problem.polarization, boundary.shape)),
            );
        };
        let inner = (!children.is_empty())
            .then(|| self.response(children, &medium, layers, MatrixRole::Children));
        let key = self.key(
            "filled",
            &medium,
            (
                boundary.shape,
                inner.as_ref().map(|inner| (inner.1, boundary.place)),
            ),
        );
        let filled = self.cached(key, |this| {
            let contents = inner.map(|(response, _)| {
                this.contents(response, &plan.members(children), boundary, &medium)
            });
            let pair = recursion::interior(
                &medium,
                &this.own_layers(boundary, &medium),
                contents.as_ref(),
            );
            let bytes = pair_bytes(&pair)
                + contents
                    .as_ref()
                    .map_or(0, |contents| 2 * contents.layers.single.bytes());
            (Filled { pair, contents }, bytes)
        });
        (filled, key)
    }

    fn contents(
        &mut self,
        response: Arc<Response>,
        members: &[&Basis],
        boundary: &Boundary,
        medium: &Medium,
    ) -> Contents {
        let green = self.green(medium);
        let layers = self
            .monitor
            .fill(|| operators::inward_layers(members, &boundary.basis, &green));
        Contents { response, layers }
    }

    fn replace(&mut self, region: usize, interior: &Pair) -> (Replacement, usize) {
        let (boundary, medium) = (
            self.plan.boundary(region),
            self.problem.surroundings(region),
        );
        let penetrable = self.problem.regions[region].medium.is_some();
        let mut divisor = None;
        let (pair, surroundings) = if let Basis::Circle(circle) = &boundary.basis {
            let waves = self.monitor.fill(|| circle.waves(&medium));
            let [single, double, slope] =
                [waves.single(), waves.double(), waves.outgoing_slope()].map(Block::diagonal);
            let outside = OwnLayers { single, double };
            (
                recursion::outgoing_wave(interior, &medium, &outside, &slope),
                Surroundings::Circle { outside, slope },
            )
        } else {
            let divided = (self.published && penetrable).then(|| {
                let factors = divisor.insert(
                    self.monitor
                        .factorise(MatrixRole::Interior, interior.left.clone()),
                );
                Pair {
                    left: Block::scalar(boundary.basis.len(), Complex64::ONE),
                    right: factors.solve(&interior.right),
                }
            });
            // Where u vanishes, Ŷ has nothing to act on.
            let admittance = match penetrable || self.problem.polarization == Polarization::TE {
                true => self.admittance(boundary, &medium),
                false => Arc::new(Block::zero()),
            };
            let pair =
                recursion::equivalent_current(divided.as_ref().unwrap_or(interior), &admittance);
            (pair, Surroundings::Admittance(admittance))
        };
        let bytes = 2 * pair_bytes(&pair);
        (
            Replacement {
                pair: Arc::new(pair),
                surroundings,
                divisor,
            },
            bytes,
        )
    }

    /// Step 2: Ŷ.
    fn admittance(&mut self, boundary: &Boundary, medium: &Medium) -> Arc<Block> {
        self.cached_step(self.key("admittance", medium, boundary.shape), |this| {
            let contents = (boundary.dampers.len() > 0).then(|| {
                let (green, count) = (this.green(medium), boundary.dampers.len());
                let own = operators::between(&boundary.dampers, &boundary.dampers, &green);
                let own = Arc::new(Block::from(own));
                let coupling = Grid::symmetric(&[count], |_, _| [own.clone(), own.clone()]);
                let members = vec![(Arc::new(recursion::dampers(medium, count)), count)];
                let system = recursion::sibling_system(medium, &members, &coupling).factorise();
                this.contents(
                    Arc::new(Response {
                        members,
                        coupling,
                        system,
                    }),
                    &[&boundary.dampers],
                    boundary,
                    medium,
                )
            });
            let Pair { left, right } = recursion::interior(
                medium,
                &this.own_layers(boundary, medium),
                contents.as_ref(),
            );
            let admittance = this
                .monitor
                .factorise(MatrixRole::Equivalent, left)
                .solve(&right);
            let bytes = admittance.bytes();
            (admittance, bytes)
        })
    }

    /// Step 4.
    fn response(
        &mut self,
        siblings: &[usize],
        medium: &Medium,
        layers: &[Option<Layer>],
        role: MatrixRole,
    ) -> (Arc<Response>, Key) {
        let plan = self.plan;
        let placed = || {
            siblings
                .iter()
                .filter_map(|&region| Some((layers[region].as_ref()?, plan.boundary(region))))
        };
        let keys: Vec<(Key, Key)> = placed()
            .map(|(layer, boundary)| (layer.key, boundary.place))
            .collect();
        let key = self.key("response", medium, keys);
        let response = self.cached_step(key, |this| {
            let mut members = Vec::new();
            for (layer, Boundary { basis, dampers, .. }) in placed() {
                members.push((layer.replacement.pair.clone(), basis.len()));
                members.extend((dampers.len() > 0).then(|| {
                    (
                        Arc::new(recursion::dampers(medium, dampers.len())),
                        dampers.len(),
                    )
                }));
            }
            let coupling = this.coupling(siblings, medium);
            let system = this
                .monitor
                .factorise(role, recursion::sibling_system(medium, &members, &coupling));
            let bytes = coupling.bytes() + system.bytes();
            (
                Response {
                    members,
                    coupling,
                    system,
                },
                bytes,
            )
        });
        (response, key)
    }
}
