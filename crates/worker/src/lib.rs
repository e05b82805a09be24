//! The messages between the page and its workers, and when to send them. The page links only this
//! library, and the solver stays in the worker's own program.
//!
//! A worker takes one [`Job`] at a time. It answers with any number of interim [`Reply`]s and then
//! a final one.

mod amplitudes;
mod field;
mod modes;
mod resolution;
pub mod schedule;

pub use amplitudes::amplitudes;
pub use field::{FieldValues, FieldView};
pub use modes::{Mode, ModeList};
use nacre_scene::results::{self, Forces};
use nacre_scene::results::{
    BoundaryCurrent, Design, MapColumn, MapRow, Monostatic, Report, Step, Sweep,
};
use nacre_scene::{Body, Error, FieldQuantity, Scenario, Source};
use serde::{Deserialize, Serialize};

/// Work for one worker. It cannot be interrupted, except by ending the worker.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// As JSON, because the worker has that reader anyway. A second would add a sixth to its size.
    pub scenario: String,
    pub task: Task,
    #[serde(skip)]
    pub needs_full_worker: bool,
}

/// Whether a job needs more than the small worker that the first plot downloads.
pub fn needs_full_worker(scenario: &Scenario, task: &Task) -> bool {
    let is_plain_task = match task {
        Task::Field { view, .. } => view.quantity == FieldQuantity::Axial,
        other => matches!(other, Task::Preview | Task::CheckedPreview | Task::Solve),
    };
    let has_surroundings = scenario.ground.is_some() || scenario.period.is_some();
    !is_plain_task
        || has_surroundings
        || scenario.solver.method.is_some()
        || scenario.is_oblique()
        || matches!(scenario.source, Source::GaussianBeam { .. })
        || scenario.bodies.iter().any(Body::has_surface)
}

impl Job {
    pub fn new(scenario: &Scenario, task: Task) -> Self {
        Self {
            needs_full_worker: needs_full_worker(scenario, &task),
            scenario: scenario.to_json(),
            task,
        }
    }
}

/// What to find out about a scenario. A study takes its settings from the scenario.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Task {
    /// A quick, coarse pattern.
    Preview,
    /// The same, refined as far as it takes to be right. It starts from the last one's mesh.
    CheckedPreview,
    /// The pattern to the scenario's tolerance.
    Solve,
    /// The near field in some rows of a view, from a full solve if `sharp` and else a preview.
    Field {
        view: FieldView,
        rows: [usize; 2],
        sharp: bool,
    },
    Monostatic {
        aspects_deg: Vec<f64>,
    },
    Sweep,
    MapColumn {
        x: f64,
    },
    /// The scenario's resonances if it has settings for them, and otherwise its guided modes.
    Modes,
    /// What has become of a mode of an earlier scenario, which is given as JSON, and its field.
    ModeField {
        mode: Mode,
        earlier: String,
        view: FieldView,
    },
    MapRow {
        frequency_hz: f64,
    },
    Design,
    /// The pattern with the cost and conditioning of every step.
    Diagnose,
    /// The currents on every boundary.
    Currents,
    /// The total field at some points, verified.
    Points {
        points: Vec<[f64; 2]>,
    },
    Forces,
}

/// What a worker says about its job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Reply {
    /// Interim: how much is done, from 0 to 1. It starts again at each level of refinement.
    Progress(f64),
    /// Interim: a design as far as it has come.
    Candidate(Design),
    /// Interim: a sweep or a search as far as it has come, and how much of it is done.
    SweepSoFar(Sweep, f64),
    ModesSoFar(ModeList, f64),
    /// Interim: backscatter at some of the aspects.
    CoarseMonostatic(Monostatic),
    /// At enough angles for every lobe. Their number is a multiple of 360.
    Pattern {
        report: Report,
        /// The echo widths exactly against and along a plane wave.
        back_and_forward_m: Option<[f64; 2]>,
        /// What [`amplitudes`] makes of the report.
        amplitudes: FieldValues,
        milliseconds: f64,
    },
    Field(FieldValues),
    Monostatic(Monostatic),
    Sweep(Sweep),
    MapColumn(MapColumn),
    Modes(ModeList),
    /// `None` if the mode was lost.
    ModeField(Option<(Mode, FieldValues)>),
    MapRow(MapRow),
    Design(Design),
    Diagnosis {
        report: Report,
        steps: Vec<Step>,
    },
    Currents(Vec<BoundaryCurrent>),
    Points(results::FieldValues),
    Forces(Forces),
    /// The solver refused the job.
    Failed(Error),
    /// The worker is beyond use, for this reason.
    Crashed(String),
}

impl Reply {
    /// Whether the job ends with this reply.
    pub fn is_final(&self) -> bool {
        !matches!(
            self,
            Self::Progress(_)
                | Self::Candidate(_)
                | Self::CoarseMonostatic(_)
                | Self::SweepSoFar(..)
                | Self::ModesSoFar(..)
        )
    }
}
