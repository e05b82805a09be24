//! What the page is told about a solve.

use std::sync::Arc;

use nacre_scene::results::Report;
use nacre_scene::{Error, Scenario};

/// How far the solver has come with the newest scenario.
#[derive(Clone, Debug, PartialEq)]
pub enum Status {
    Solving {
        progress: Option<f64>,
    },
    Preview,
    Converged,
    NotConverged,
    /// Solved on the user's own mesh, so with no estimate of the error.
    FixedMesh,
    Failed(Error),
    /// The solver crashed twice on this scenario or was stopped, for this reason.
    Crashed(String),
}

impl Default for Status {
    fn default() -> Self {
        Self::Solving { progress: None }
    }
}

impl Status {
    /// Whether the answer is as good as it will get.
    pub fn is_solved(&self) -> bool {
        matches!(self, Self::Converged | Self::NotConverged | Self::FixedMesh)
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::Crashed(_))
    }

    /// The status once the scenario has changed, until its first reply. A drag keeps "preview" or
    /// a refusal on show, or the status line would flicker with every move.
    pub fn after_edit(self, in_gesture: bool) -> Self {
        match self {
            Self::Preview | Self::Failed(_) if in_gesture => self,
            _ => Self::default(),
        }
    }
}

/// A pattern, at enough angles for every lobe, and the scenario that it belongs to.
#[derive(Debug, PartialEq)]
pub struct Answer {
    pub scenario: Arc<Scenario>,
    pub report: Report,
    pub back_and_forward_m: Option<[f64; 2]>,
    pub milliseconds: f64,
}
