//! The linear system on one mesh: the recursion, its cache, and the paper's fixed-mesh baselines.

mod assembler;
pub(crate) mod baselines;
mod cache;
mod critical;
mod crossing;
mod discretisation;
mod factorisation;
mod ground_waves;
mod jumps;
mod layer;
mod links;
mod monitor;
mod network;
mod probes;
mod recursion;
mod siblings;
mod sources;
mod store;
mod substitution;
mod trace;
mod unrolled;

pub(crate) use assembler::{Formulation, factorise};
pub(crate) use cache::Cache;
pub(crate) use discretisation::Discretisation;
pub(crate) use factorisation::Recursion;
pub(crate) use ground_waves::Exposure;
pub(crate) use monitor::Monitor;
pub use monitor::Progress;
pub(crate) use probes::{PROBES, Probes};
pub(crate) use trace::{System, Trace, split_components};
pub(crate) use unrolled::compression_threshold;
