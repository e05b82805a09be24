//! The Galerkin matrices V and K between any two bases, and incident fields tested on a basis.

mod circles;
mod complex_green;
mod emitter;
mod green;
mod incident;
mod jumps;
mod matrices;
mod moments;
mod opening;
mod pairs;
mod panel_pair;
mod panels;
mod stack_wave;
mod symmetry;
mod tails;
#[cfg(test)]
mod tests;

pub(crate) use emitter::Emitter;
pub(crate) use green::{Green, GreenTable};
pub(crate) use incident::{PlaneWaves, line_amplitude, wave_nodes};
pub(crate) use jumps::{ripple_admittance, stable_slope, unresolved_admittance};
pub(crate) use matrices::{
    CouplingOperators, DoubleLayer, SelfOperators, between, coupling_operators, damper_self_term,
    modes_reaching, proxy_clearance, self_operators,
};
pub(crate) use moments::{NO_MOMENTS, SourcePanel, branch_point};
pub(crate) use opening::Opening;
pub(crate) use pairs::for_each_pair;
pub(crate) use stack_wave::{TestNode, facet_nodes, member_nodes};
pub(crate) use tails::{Place, TailPanel};
