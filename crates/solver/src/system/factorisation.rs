//! What the steps of the recursion leave behind, so that any source can be solved for.

use std::sync::Arc;

use super::discretisation::Discretisation;
use super::layer::Layer;
use super::network::Network;
use super::recursion::Response;
use super::unrolled::Unrolled;
use crate::features::IS_FULL;
use crate::problem::RegionId;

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
        Layer::of(&self.layers, region)
    }
}
