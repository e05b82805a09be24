//! What a user should know about a result that was nevertheless returned.

use serde::{Deserialize, Serialize};

/// The kind of a [`Warning`]. Its name in JSON never changes, though a message's wording may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningCode {
    /// A material has a negative loss.
    Gain,
    /// A material's data do not cover the frequency.
    MaterialOutOfRange,
    /// The field at a corner has infinite energy.
    NoSolution,
    /// The field at a corner varies on scales below the shortest panel.
    SingularCorner,
    /// Round-off limits the accuracy of the pattern, the absorption or a field value.
    RoundOff,
    /// The mesh that the tolerance needs is beyond the size limit.
    SizeLimit,
    /// Refinement ended before the tolerance was met, for no known reason.
    NotConverged,
    /// The background is too lossy to have a far field.
    NoFarField,
    /// The background has a little loss, which the widths leave out.
    AttenuatingBackground,
    /// Almost none of a line source's power escapes.
    ShieldedSource,
    /// A field value was asked for where the field is infinite.
    InfiniteField,
    /// A sample of a study was refused.
    SampleNotSolved,
    /// A sweep ran out of points.
    SweepNotResolved,
    /// A design's optimum is a null as deep as the solver's error.
    DeepNull,
    /// A design ran out of candidates.
    SearchNotSettled,
    /// A design's variable ended at a bound.
    AtBound,
    /// The study was cancelled.
    Cancelled,
    /// A body has no effect, since others fill all of it.
    CoveredBody,
    /// A body has no force of its own, since it touches another or lies in a lossy medium.
    NoForce,
    /// A list of resonances or of guided modes may lack some.
    ModesInDoubt,
    /// A table of optical constants limits the accuracy of a resonance.
    TableLimitsAccuracy,
}

/// A warning, with a code for programs and a message for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Warning {
    pub code: WarningCode,
    pub message: String,
    /// Indices into `Scenario::bodies` of the bodies that it concerns.
    pub bodies: Vec<usize>,
}

impl Warning {
    /// A warning that concerns no body in particular.
    pub fn new(code: WarningCode, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            bodies: Vec::new(),
        }
    }

    /// The same warning, concerning these bodies.
    #[must_use]
    pub fn about(self, bodies: impl IntoIterator<Item = usize>) -> Self {
        Self {
            bodies: bodies.into_iter().collect(),
            ..self
        }
    }

    /// Whether two warnings say the same of the same bodies, perhaps with other figures.
    #[doc(hidden)]
    pub fn is_like(&self, other: &Self) -> bool {
        self.code == other.code && self.bodies == other.bodies
    }
}
