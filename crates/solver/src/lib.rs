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

mod assembly;
mod baselines;
mod basis;
mod block;
mod cache;
mod condition;
mod conductors;
mod far_field;
mod fingerprint;
mod flux;
mod incident;
mod ladder;
mod lanes;
mod level;
mod limits;
mod medium;
mod mesh;
mod monitor;
mod near_field;
mod operators;
mod outcome;
mod parallel;
mod problem;
mod quadrature;
mod recursion;
mod solution;
mod solver;
mod special;
pub mod study;
#[cfg(test)]
mod testing;
mod traces;
mod weak_loss;

pub use monitor::Progress;
pub use nacre_scene::{Error, Scenario};
pub use solution::{FieldPart, Solution};
pub use solver::{Solver, solve};
