//! What the searches for resonances and guided modes find, and other results of many solves.

use serde::{Deserialize, Serialize};

use crate::Warning;

/// A complex frequency at which the scene rings without a source. Modes that share it count once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Resonance {
    /// The real part.
    pub frequency_hz: f64,
    /// The real part over twice the size of the imaginary part.
    pub q: f64,
    /// Whether the imaginary part is below the error. `q` is then the least that Q can be.
    pub q_is_bound: bool,
    /// Of the complex frequency, relative to its size.
    pub error_estimate: f64,
}

/// The resonances in a band, all of them or as many as have been found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Resonances {
    /// By rising frequency.
    pub resonances: Vec<Resonance>,
    pub solves: usize,
    /// Whether the whole band was searched, and nothing doubtful was left out.
    pub complete: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// A wave that travels along the axis. Modes that share their index count once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GuidedMode {
    /// The real part of the wavenumber along the axis, over that of vacuum.
    pub effective_index: f64,
    /// The size of the imaginary part. It is negative with gain, and 0 if it is below the error.
    pub loss: f64,
    /// The same, as the fall of the power along the axis.
    pub loss_db_per_m: f64,
    /// Of the complex index, relative to its size.
    pub error_estimate: f64,
}

/// The guided modes in a range of effective indices, all of them or as many as have been found.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GuidedModes {
    /// By falling effective index.
    pub modes: Vec<GuidedMode>,
    /// The range of effective indices that was searched.
    pub indices: [f64; 2],
    pub solves: usize,
    /// Whether the whole range was searched, and nothing doubtful was left out.
    pub complete: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// The quantity of a [`ParameterMap`] at one value of its first number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MapColumn {
    pub x: f64,
    /// At each value of the second number; `None` where the scenario cannot be solved.
    pub values: Vec<Option<f64>>,
    pub solves: usize,
    /// The worst in the column.
    pub error_estimate: Option<f64>,
    pub converged: bool,
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// A quantity against two numbers, whole or as far as it has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ParameterMap {
    /// The values of the second number.
    pub ys: Vec<f64>,
    /// By rising value of the first.
    pub columns: Vec<MapColumn>,
    /// One warning of each kind, with the values of the first number at which it arose.
    pub warnings: Vec<String>,
    /// The same warnings, each with its code and its bodies.
    pub warning_details: Vec<Warning>,
}

/// A design's quantity before and after it, against frequency or aspect.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BeforeAndAfter {
    /// Whether `at` holds aspects in degrees, rather than frequencies in hertz.
    pub is_against_aspect: bool,
    pub at: Vec<f64>,
    /// `None` where the scenario cannot be solved.
    pub before: Vec<Option<f64>>,
    pub after: Vec<Option<f64>>,
}
