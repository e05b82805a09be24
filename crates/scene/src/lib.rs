//! What a user of Nacre describes, and the plain data that comes back.

mod arrangement;
mod bounds;
mod check;
mod coat;
mod deserialize;
mod dispersion;
mod error;
mod field_quantity;
mod formula;
mod ground;
#[cfg(feature = "import")]
pub mod import;
mod json;
mod layout;
pub mod limits;
mod link;
mod material;
mod outline;
mod parameter;
mod parameter_access;
pub mod results;
mod root;
mod scenario;
mod searches;
mod shape;
mod shared_dispersion;
mod sheet;
pub mod study;
mod text;
mod unit;
mod validate;
mod warning;

#[doc(hidden)]
pub use bounds::default_bounds;
pub use dispersion::{Dispersion, Relaxation, Resonance};
pub use error::{Error, ErrorCode};
#[doc(hidden)]
pub use field_quantity::FieldQuantity;
#[doc(hidden)]
pub use formula::expression;
pub use ground::{Film, Ground};
#[doc(hidden)]
pub use json::indent as indent_json;
pub use layout::Layout;
pub use material::{Constitutive, LibraryMaterial, Material, Medium};
pub use outline::Outline;
pub use parameter::Parameter;
pub use scenario::{
    Body, FORMAT_VERSION, HiddenBody, Method, Polarization, Scenario, SolverSettings, Source,
};
pub use shape::{Corners, Shape};
pub use sheet::{Graphene, Sheet};
pub use unit::{SPEED_OF_LIGHT, Unit, VACUUM_PERMITTIVITY};
pub use warning::{Warning, WarningCode};

/// The exact curves and shared walls that the solver meshes. Not a stable interface.
#[doc(hidden)]
pub mod geometry {
    pub use crate::arrangement::{Arrangement, Face, Side, Wall, Walls, arrange, arrange_cut};
    pub use crate::coat::{Figure, Track, cores::cores_of, figures};
    pub use crate::layout::{cross, ranks};
    pub use crate::outline::{Curve, Foot, Spline};
}
