//! Matrices with dense and diagonal parts, their factorisations and their condition numbers.

mod block;
mod chain;
mod condition;
pub(crate) mod skeleton;

pub(crate) use block::{Block, Factors, Grid};
pub(crate) use chain::{Chain, ChainFactors};
