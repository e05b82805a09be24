//! What the steps of the recursion leave behind, so that any source can be solved for.

use std::sync::Arc;

use super::crossing::Passage;
use super::discretisation::Discretisation;
use super::network::Network;
use super::recursion::{BoundaryRelation, Contents, Response};
use super::unrolled::Unrolled;
use crate::basis::fingerprint::Key;
use crate::features::IS_FULL;
use crate::linalg::{Block, Factors};
use crate::operators::SelfOperators;
use crate::problem::RegionId;

/// Step 1: a boundary with its true medium and children.
pub(super) struct InteriorProblem {
    /// P·q = R·u.
    pub relation: BoundaryRelation,
    pub contents: Option<Contents>,
}

/// What turns the field outside a boundary into its u and q.
pub(super) enum Exterior {
    /// Ŷ, for one component.
    Admittance(Arc<Block>),
    Circle {
        outside: SelfOperators,
        slope: Block,
    },
}

/// Steps 2 and 3: a boundary as one current in its surrounding medium.
pub(super) struct EquivalentProblem {
    /// A·J = B·u.
    pub relation: Arc<BoundaryRelation>,
    pub exterior: Exterior,
    /// P, if the relation was divided by it as in the paper.
    pub divisor: Option<Factors>,
}

/// Steps 1 to 3 for one region, or step 1 alone for a domain.
pub(super) struct Layer {
    pub interior: Arc<InteriorProblem>,
    pub equivalent: Option<Arc<EquivalentProblem>>,
    /// From outside the boundary to its interior, if u and q change on the way.
    pub passage: Option<Passage>,
    /// Names `equivalent` in the cache.
    pub key: Key,
}

/// How the outermost regions are solved for.
pub(super) enum Outermost {
    /// As siblings in the background.
    Siblings(Arc<Response>),
    Domains(Network),
    /// Together with all the other regions, which then have no layers.
    Unrolled(Unrolled),
}

/// The finished recursion.
pub(crate) struct Recursion {
    /// One for each region that takes part.
    pub(super) layers: Vec<Option<Layer>>,
    pub(super) outermost: Outermost,
    /// For a body at its critical elevation, the same with its ε moved twice as far.
    pub(super) twin: Option<Box<(Discretisation, Recursion)>>,
}

impl Layer {
    pub fn passage(&self) -> Option<&Passage> {
        self.passage.as_ref().filter(|_| IS_FULL)
    }

    pub fn equivalent(&self) -> &EquivalentProblem {
        self.equivalent
            .as_ref()
            .expect("only a domain has no equivalent, and it is nothing's child")
    }
}

impl Recursion {
    pub(super) fn network(&self) -> Option<&Network> {
        match &self.outermost {
            Outermost::Domains(network) if IS_FULL => Some(network),
            _ => None,
        }
    }

    pub(super) fn unrolled(&self) -> Option<&Unrolled> {
        match &self.outermost {
            Outermost::Unrolled(unrolled) if IS_FULL => Some(unrolled),
            _ => None,
        }
    }

    pub(super) fn layer(&self, region: RegionId) -> &Layer {
        self.layers[region]
            .as_ref()
            .expect("every region that takes part has a layer")
    }
}
