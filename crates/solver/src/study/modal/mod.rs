//! The modes of a scene: the poles of its response to the probes, against frequency or
//! against the wavenumber along the axis.
//!
//! The solver works only at real frequencies, so the poles are those of a fit. `docs/method.md` says
//! why no mode is missed, and how false ones are told from true ones.

mod findings;
mod guided;
mod resonances;
mod samples;
mod search;
mod shape;
mod tables;

pub use guided::{guided_mode, guided_modes};
pub use resonances::{resonances, resonant_mode};
pub use shape::ModeField;
