//! Rules for integrals along one panel.

mod graded;
mod legendre;
mod log_rules;

pub(crate) use graded::{Integrand, Singularity, ellipse_size, wave_degree};
pub(crate) use legendre::{MAX_NODES, gauss, legendre};
