//! Meshes: a first one from the geometry and the waves, and finer ones from error indicators.

mod boundaries;
mod chords;
mod dampers;
mod first_mesh;
mod grading;
mod mesher;
mod modes;
mod refine;
mod segment;
mod splitter;
mod stretch;
mod survey;

pub(crate) use boundaries::{Boundary, Mesh, NearestCorner};
pub(crate) use chords::{LONGER_SEGMENTS, chord_mesh};
pub(crate) use mesher::Mesher;
pub(crate) use refine::{ElementError, Refinement};
