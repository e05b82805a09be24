//! The functions that fields and currents are expanded in. All are real and orthonormal.

mod boundary;
mod circle;
pub(crate) mod fingerprint;
mod panel;
mod shape;
mod slope;
mod smoothing;

pub(crate) use boundary::{Basis, Facet};
pub(crate) use circle::{Circle, CircleWaves};
pub(crate) use panel::{MAX_ORDER, Nodes, Panel};
pub(crate) use shape::{PanelShape, Projection, Tail};
pub(crate) use slope::{Entry, Slope, at_end};
