//! A scenario as the solver sees it: nested regions, what fills them, and an incident field.

mod conductors;
mod domains;
mod environment;
mod faces;
mod incident;
mod limits;
mod medium;
mod region;
mod scene;
mod seams;

pub(crate) use environment::{Environment, Outside, Profile, Slant, StackWave, WallKind, Way};
pub(crate) use incident::IncidentField;
pub(crate) use limits::{rounded, wavelengths};
pub(crate) use medium::WaveMedium;
pub(crate) use region::{Interior, Region, RegionId};
pub(crate) use scene::Problem;
