//! What the scheduler asks of the page's workers.

use std::sync::Arc;

use nacre_scene::Scenario;

use crate::{FieldView, Job, Task};

/// A picture and its three-digit readout show nothing finer than this relative error.
const FINEST_FIELD_TOLERANCE: f64 = 1e-4;

/// A solve cannot be interrupted, so each kind of work has workers of its own and never waits for
/// another kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lane {
    Preview,
    Solve,
    CoarseField,
    SharpField,
}

/// What the page must do for the scheduler.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Queue the request's job in its lane, and hand each reply back with the request.
    Run(Request),
    /// Drop the lane's queued jobs. Running ones may still reply.
    Supersede(Lane),
    /// Like `Supersede`, but a running job is still useful. It may take a few times as long as the
    /// lane's last one did.
    Overtake(Lane),
    /// Drop all of the lane's jobs, and pass on none of their replies.
    Cancel(Lane),
    /// Like `Cancel`, and end the lane's workers too.
    Restart(Lane),
    /// Show this problem to the user.
    Complain(String),
}

/// A job, and what the scheduler wants it for.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    pub(super) scenario: Arc<Scenario>,
    pub(super) purpose: Purpose,
}

/// A round is the work on one scenario. Rounds are numbered upward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    Preview {
        round: u64,
        is_checked: bool,
    },
    /// A preview of where the hand is heading.
    Scout {
        round: u64,
        is_checked: bool,
    },
    Solve {
        round: u64,
    },
    CoarseField {
        view: FieldView,
        asked_ms: f64,
    },
    SharpField {
        view: FieldView,
        rows: [usize; 2],
    },
}

impl Request {
    pub fn lane(&self) -> Lane {
        match self.purpose {
            Purpose::Preview { .. } | Purpose::Scout { .. } => Lane::Preview,
            Purpose::Solve { .. } => Lane::Solve,
            Purpose::CoarseField { .. } => Lane::CoarseField,
            Purpose::SharpField { .. } => Lane::SharpField,
        }
    }

    pub fn job(&self) -> Job {
        match self.purpose {
            Purpose::Preview { is_checked, .. } | Purpose::Scout { is_checked, .. } => {
                let task = if is_checked {
                    Task::CheckedPreview
                } else {
                    Task::Preview
                };
                Job::new(&self.scenario, task)
            }
            Purpose::Solve { .. } => Job::new(&self.scenario, Task::Solve),
            Purpose::CoarseField { view, .. } => {
                let (rows, sharp) = ([0, view.rows], false);
                Job::new(&self.scenario, Task::Field { view, rows, sharp })
            }
            Purpose::SharpField { view, rows } => Job::sharp_field(&self.scenario, view, rows),
        }
    }
}

impl Job {
    /// Some rows of the near field, solved no more finely than a picture can show.
    pub fn sharp_field(scenario: &Scenario, view: FieldView, rows: [usize; 2]) -> Self {
        let mut scenario = scenario.clone();
        if let Some(tolerance) = &mut scenario.solver.tolerance {
            *tolerance = tolerance.max(FINEST_FIELD_TOLERANCE);
        }
        let sharp = true;
        Self::new(&scenario, Task::Field { view, rows, sharp })
    }
}

/// Like `==`, but also true of a scenario that holds NaN and so does not equal itself.
pub fn is_same(a: &Arc<Scenario>, b: &Arc<Scenario>) -> bool {
    Arc::ptr_eq(a, b) || a == b
}
