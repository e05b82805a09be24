//! A scenario as the solver sees it: nested regions, what fills them, and an incident field.

mod beam;
mod conductors;
mod corners;
mod cost;
mod domains;
mod environment;
mod faces;
mod incident;
mod jumps;
mod limits;
mod medium;
mod region;
mod scene;
mod seams;
mod surfaces;

pub(crate) use beam::BEAM_NOISE;
pub(crate) use corners::{Corners, Singularity};
pub(crate) use cost::{Cost, PANELS};
pub(crate) use environment::{
    Environment, GroundField, Jet, Outside, Profile, Slant, Stack, StackWave, WallKind, Way,
};
pub(crate) use incident::IncidentField;
pub(crate) use jumps::Jump;
pub(crate) use medium::WaveMedium;
pub(crate) use region::{Interior, Region, RegionId};
pub(crate) use scene::Problem;
pub(crate) use surfaces::Surface;
