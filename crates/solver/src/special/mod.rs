//! Cylinder functions: the Green's function by distance, and Bessel sequences by order.

mod bessel;
mod green;

pub(crate) use bessel::{Bessel, Hankel, Scaled, orders_needed};
pub(crate) use green::{Green, GreenTable};
