//! Why a scenario was refused.

/// A message for the user that names the field or the bodies at fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[error("{message}")]
pub struct Error {
    message: String,
    bodies: Vec<usize>,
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
        }
    }

    /// Indices into `Scenario::bodies` of the bodies at fault, for highlighting.
    pub fn bodies(&self) -> &[usize] {
        &self.bodies
    }
}
