//! Why a scenario was refused.

use serde::{Deserialize, Serialize};

/// The kind of an [`Error`]. Its name in JSON never changes, though a message's wording may.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorCode {
    /// A file, link or field that cannot be read, or a number outside its range.
    #[default]
    InvalidInput,
    /// An outline is flat or meets itself, or two outlines are identical.
    InvalidGeometry,
    /// A line source lies on an outline or inside a perfect conductor.
    MisplacedSource,
    /// The scene is too large to solve.
    SizeLimit,
    /// An echo width was asked for where there is none.
    NoFarField,
    /// The solution is not finite.
    NotFinite,
    /// The features that were asked for do not combine.
    Unsupported,
    /// An imported table does not give the unit of its wavelengths.
    NoWavelengthUnit,
    /// An imported table does not say clearly what its columns are.
    UnclearColumns,
}

/// A message for the user that names the field or the bodies at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{message}")]
pub struct Error {
    message: String,
    bodies: Vec<usize>,
    #[serde(default)]
    code: ErrorCode,
}

impl Error {
    /// An error that concerns no body in particular.
    pub fn new(message: impl Into<String>) -> Self {
        Self::about(&[], message)
    }

    /// An error that concerns the bodies with these indices.
    pub fn about(bodies: &[usize], message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            bodies: bodies.to_vec(),
            code: ErrorCode::default(),
        }
    }

    /// The same error with another code than [`ErrorCode::InvalidInput`].
    #[must_use]
    pub fn with_code(self, code: ErrorCode) -> Self {
        Self { code, ..self }
    }

    /// Indices into `Scenario::bodies` of the bodies at fault, for highlighting.
    pub fn bodies(&self) -> &[usize] {
        &self.bodies
    }

    /// The kind of error, for programs that act on it.
    pub fn code(&self) -> ErrorCode {
        self.code
    }
}
