//! Scattering by nested cylinders of any cross-section, to a stated tolerance.
//!
//! Describe a [`Scenario`], [`solve`] it, and ask the [`Solution`] for a report or for fields.
//!
//! ```
//! use nacre_solver::{Scenario, solve};
//!
//! let wire = Scenario::from_json(
//!     r#"{
//!         "version": 1, "unit": "mm", "frequency_hz": 30e9,
//!         "bodies": [
//!             {"shape": {"type": "circle", "radius": 10}, "material": {"sigma": 5.6e7}},
//!             {"shape": {"type": "circle", "radius": 14}, "material": {"eps": 2.3}}
//!         ]
//!     }"#,
//! )?;
//! let report = solve(&wire)?.report();
//! assert!(report.converged);
//! println!("backscatter: {:?} m", report.rcs_m.map(|rcs| rcs[180]));
//! # Ok::<(), nacre_solver::Error>(())
//! ```

#![warn(missing_docs)]

// The stages of a solve, in `docs/architecture.md`, say which of these may use which.
mod basis;
mod features;
mod linalg;
mod mesh;
mod numerics;
mod observe;
mod operators;
mod problem;
mod refinement;
mod solution;
mod solver;
pub mod study;
mod system;
mod t_matrix;
#[cfg(test)]
mod testing;

pub use nacre_scene::{Error, Scenario};
pub use observe::FieldPart;
pub use solution::Solution;
pub use solver::{Solver, solve};
pub use system::Progress;
