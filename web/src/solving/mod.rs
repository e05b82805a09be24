//! The worker's client.

use crate::state::State;

pub fn provide(_state: State) {}
