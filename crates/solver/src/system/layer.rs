//! What the steps of the recursion leave behind for one region.

use std::sync::Arc;

use super::crossing::Passage;
use super::recursion::{BoundaryRelation, Contents};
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

impl Layer {
    pub fn of(layers: &[Option<Self>], region: RegionId) -> &Self {
        layers[region]
            .as_ref()
            .expect("every region that takes part has a layer")
    }

    pub fn passage(&self) -> Option<&Passage> {
        self.passage.as_ref().filter(|_| IS_FULL)
    }

    pub fn equivalent(&self) -> &EquivalentProblem {
        self.equivalent
            .as_ref()
            .expect("only a domain has no equivalent, and it is nothing's child")
    }
}
