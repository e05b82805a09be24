//! Error indicators, and the loop that refines a mesh until they meet the tolerance.
//!
//! A [`Goal`](driver::Goal) is something that a caller asked for. From each solve it makes an answer
//! and some checks of that answer. The driver refines the elements that the failed checks blame.

mod absorption;
mod all_amplitudes;
mod amplitudes;
mod check;
mod driver;
mod echoes;
mod efficiencies;
mod field_values;
mod forces;
mod indicators;
mod near_field;
mod reactions;
mod scattering;
mod verdict;

pub(crate) use all_amplitudes::AllAmplitudesGoal;
pub(crate) use check::round_to_known_digits;
#[cfg(test)]
pub(crate) use driver::Goal;
pub(crate) use driver::{Refiner, not_finite};
pub(crate) use echoes::EchoGoal;
pub(crate) use field_values::{VerifiedField, refine_field_values};
pub(crate) use forces::refine_forces;
pub(crate) use near_field::refine_near_field;
pub(crate) use reactions::{ReactionGoal, Reactions};
pub(crate) use scattering::ScatteringGoal;
pub(crate) use verdict::Verdict;
