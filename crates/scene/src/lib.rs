//! What a user of Nacre describes, and the plain data that comes back.

mod error;
mod material;
pub mod results;
mod scenario;
mod shape;
mod unit;

pub use error::Error;
pub use material::{Constitutive, Material, Medium};
pub use scenario::{Body, Method, Polarization, Scenario, SolverSettings, Source};
pub use shape::Shape;
pub use unit::{SPEED_OF_LIGHT, Unit, VACUUM_PERMITTIVITY};
