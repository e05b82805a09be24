//! Tells the caller how far a solve has come and, on request, what each step cost.

use nacre_scene::results::{InvertedMatrix, MatrixRole, Step};
use web_time::Instant;

use crate::linalg::{Block, Factors};

/// How far a solve has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The mesh being solved, counted from 0. Meshes are refined until the tolerance is met.
    pub level: usize,
    /// Steps finished on this mesh: one for each boundary, and one for the final system. In a large
    /// scene, one for each level of its groups.
    pub steps_done: usize,
    /// Steps on each mesh.
    pub steps: usize,
}

pub(crate) struct Monitor<'a> {
    watcher: &'a mut dyn FnMut(Progress),
    progress: Progress,
    /// The open step and when it began, while steps are recorded.
    recording: Option<(Step, Instant)>,
    pub steps: Vec<Step>,
}

impl<'a> Monitor<'a> {
    pub fn new(watcher: &'a mut dyn FnMut(Progress)) -> Self {
        Self {
            watcher,
            progress: Progress::default(),
            recording: None,
            steps: Vec::new(),
        }
    }

    pub fn record_steps(&mut self) {
        self.recording = Some((Step::default(), Instant::now()));
    }

    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    pub fn begin_mesh(&mut self, steps: usize) {
        let level = self.progress.level + usize::from(self.progress.steps > 0);
        self.progress = Progress {
            level,
            steps_done: 0,
            steps,
        };
        (self.watcher)(self.progress);
        if self.is_recording() {
            self.record_steps();
        }
    }

    /// Counts the time that `work` takes as filling matrices. All other time counts as solving.
    pub fn fill<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let Some((step, _)) = &mut self.recording else {
            return work();
        };
        let start = Instant::now();
        let result = work();
        step.fill_seconds += start.elapsed().as_secs_f64();
        result
    }

    pub fn factorise(&mut self, role: MatrixRole, matrix: Block) -> Factors {
        let Some((step, _)) = &mut self.recording else {
            return matrix.factorise();
        };
        let factors = matrix.clone().factorise();
        let start = Instant::now();
        let (size, condition) = (matrix.extent().0, factors.condition(&matrix));
        step.matrices.push(InvertedMatrix {
            role,
            size,
            condition,
        });
        step.solve_seconds -= start.elapsed().as_secs_f64();
        factors
    }

    pub fn end_step(&mut self, body: Option<usize>, unknowns: usize) {
        if let Some((mut step, start)) = self.recording.take() {
            (step.body, step.unknowns) = (body, unknowns);
            step.solve_seconds += start.elapsed().as_secs_f64() - step.fill_seconds;
            self.steps.push(step);
            self.record_steps();
        }
        self.advance();
    }

    /// For a solver whose steps are not boundaries. The last is left for [`Self::end_step`].
    pub fn reach(&mut self, steps_done: usize, steps: usize) {
        (self.progress.steps_done, self.progress.steps) = (steps_done, steps);
        (self.watcher)(self.progress);
    }

    pub fn advance(&mut self) {
        self.progress.steps_done += 1;
        (self.watcher)(self.progress);
    }
}
