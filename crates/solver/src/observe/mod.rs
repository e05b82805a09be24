//! What follows from the traces: the far field, powers, near fields and currents.

mod amplitude;
mod backscatter;
mod clusters;
mod contour;
mod currents;
mod far_field;
mod field_sampler;
mod field_source;
mod flux;
mod ground_pattern;
mod near_field;
mod observables;
mod open_field;
mod orders;
mod panel_layers;
mod point_field;
mod power;
mod radiators;
mod tail_layers;

pub(crate) use amplitude::{amplitude, amplitude_table};
pub(crate) use backscatter::backscatter;
pub(crate) use contour::{Contour, Hindrance};
pub(crate) use currents::boundary_current;
pub(crate) use far_field::FarField;
pub use field_sampler::FieldPart;
pub(crate) use field_sampler::FieldSampler;
pub(crate) use flux::tiny_size;
pub(crate) use observables::{BARE_INTENSITY, FAINTEST_RADIATION, Observables};
pub(crate) use orders::Orders;
pub(crate) use point_field::{PointField, norm};
pub(crate) use power::incident_intensity;
