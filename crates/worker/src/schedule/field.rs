//! The near field's part of the schedule: coarse after each pattern, and sharp at rest.

use std::collections::BTreeMap;
use std::sync::Arc;

use nacre_scene::Scenario;

use super::request::{Command, Lane, Purpose, Request, is_same};
use crate::{FieldValues, FieldView, Reply};

/// The sharp field is shared out in strips of about this size, so that it can be dropped quickly.
const STRIP_CELLS: usize = 4_000;
/// Panning and zooming are not gestures, so the sharp field waits this long for them to go on.
const SHARP_DELAY_MS: f64 = 120.0;
/// During a gesture the coarse field uses at most this share of each core but one. It pauses for
/// the remaining time, so that the drawing and the pattern keep up on a machine with few cores.
const GESTURE_SHARE: f64 = 0.1;
/// A longer pause would look as if the field had frozen.
const LONGEST_PAUSE_MS: f64 = 400.0;

/// The field at the centres of a view's cells, row by row, as real and imaginary parts.
#[derive(Debug, PartialEq)]
pub struct FieldGrid {
    /// The drawing that it belongs to.
    pub scenario: Arc<Scenario>,
    pub view: FieldView,
    pub values: Vec<[f32; 2]>,
    pub sharp: bool,
}

/// A scenario and the view of it whose field is wanted.
type Wanted = Option<(Arc<Scenario>, FieldView)>;

fn are_same(a: &Wanted, b: &Wanted) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => is_same(&a.0, &b.0) && a.1 == b.1,
        _ => a.is_none() && b.is_none(),
    }
}

fn has_cells((_, view): &(Arc<Scenario>, FieldView)) -> bool {
    view.columns * view.rows > 0 && view.bounds.is_finite()
}

#[derive(Debug, Default)]
pub(super) struct FieldWork {
    spare_cores: f64,
    grid: Option<Arc<FieldGrid>>,
    /// What the coarse field was last asked for.
    coarse: Wanted,
    /// In a gesture the next coarse field waits until then. It is infinite while one is running.
    coarse_free_ms: f64,
    coarse_is_waiting: bool,
    /// What the sharp field is planned or was last asked for.
    sharp: Wanted,
    sharp_due_ms: Option<f64>,
    /// The sharp field's strips so far, by their rows.
    strips: BTreeMap<[usize; 2], FieldValues>,
}

impl FieldWork {
    pub fn new(cores: usize) -> Self {
        Self {
            spare_cores: cores.saturating_sub(1).max(1) as f64,
            ..Self::default()
        }
    }

    pub fn grid(&self) -> Option<&Arc<FieldGrid>> {
        self.grid.as_ref()
    }

    pub fn wake_at_ms(&self) -> Option<f64> {
        let coarse =
            Some(self.coarse_free_ms).filter(|at| self.coarse_is_waiting && at.is_finite());
        coarse.into_iter().chain(self.sharp_due_ms).reduce(f64::min)
    }

    pub fn clear(&mut self, commands: &mut Vec<Command>) {
        self.cancel_coarse(commands);
        self.grid = None;
    }

    fn cancel_coarse(&mut self, commands: &mut Vec<Command>) {
        commands.push(Command::Cancel(Lane::CoarseField));
        self.coarse_free_ms = 0.0;
    }

    pub fn advance_coarse(
        &mut self,
        wanted: Wanted,
        in_gesture: bool,
        now_ms: f64,
        commands: &mut Vec<Command>,
    ) {
        let wanted = wanted.filter(has_cells);
        self.coarse_is_waiting = false;
        if are_same(&wanted, &self.coarse) {
            return;
        }
        match wanted.clone() {
            None => self.clear(commands),
            Some(_) if in_gesture && now_ms < self.coarse_free_ms => {
                self.coarse_is_waiting = true;
                return;
            }
            Some((scenario, view)) => {
                let (view, asked_ms) = (view.coarsened_for(&scenario), now_ms);
                let purpose = Purpose::CoarseField { view, asked_ms };
                commands.push(Command::Supersede(Lane::CoarseField));
                commands.push(Command::Run(Request { scenario, purpose }));
                self.coarse_free_ms = f64::INFINITY;
            }
        }
        self.coarse = wanted;
    }

    pub fn advance_sharp(&mut self, wanted: Wanted, now_ms: f64, commands: &mut Vec<Command>) {
        let wanted = wanted.filter(has_cells);
        if !are_same(&wanted, &self.sharp) {
            commands.push(Command::Cancel(Lane::SharpField));
            self.strips.clear();
            self.sharp_due_ms = wanted.is_some().then_some(now_ms + SHARP_DELAY_MS);
            self.sharp = wanted;
        }
        if self.sharp_due_ms.take_if(|due| now_ms >= *due).is_some()
            && let Some((scenario, view)) = self.sharp.clone()
        {
            let strip_rows = STRIP_CELLS.div_ceil(view.columns);
            for first in (0..view.rows).step_by(strip_rows) {
                let rows = [first, view.rows.min(first + strip_rows)];
                let (scenario, purpose) = (scenario.clone(), Purpose::SharpField { view, rows });
                commands.push(Command::Run(Request { scenario, purpose }));
            }
        }
    }

    pub fn receive(
        &mut self,
        Request { scenario, purpose }: Request,
        reply: Reply,
        now_ms: f64,
        commands: &mut Vec<Command>,
    ) {
        if let Purpose::CoarseField { asked_ms, .. } = purpose {
            let busy_ms = now_ms - asked_ms;
            let pause_ms = busy_ms / (GESTURE_SHARE * self.spare_cores) - busy_ms;
            self.coarse_free_ms = now_ms + pause_ms.min(LONGEST_PAUSE_MS);
        }
        let (view, values, sharp) = match (purpose, reply) {
            (Purpose::CoarseField { view, .. }, Reply::Field(values)) => {
                (view, values.unpack().collect(), false)
            }
            (Purpose::SharpField { view, rows }, Reply::Field(values)) => {
                self.strips.insert(rows, values);
                let rows_done: usize = self.strips.keys().map(|[first, end]| end - first).sum();
                if rows_done < view.rows {
                    return;
                }
                // A coarse field that came later would replace the better one.
                self.cancel_coarse(commands);
                let strips = std::mem::take(&mut self.strips);
                let values = strips.values().flat_map(FieldValues::unpack);
                (view, values.collect(), true)
            }
            (_, Reply::Crashed(reason)) => return self.fail(&reason, commands),
            (_, Reply::Failed(error)) => return self.fail(&error.to_string(), commands),
            _ => return,
        };
        self.grid = Some(Arc::new(FieldGrid {
            scenario,
            view,
            values,
            sharp,
        }));
    }

    fn fail(&mut self, reason: &str, commands: &mut Vec<Command>) {
        self.grid = None;
        let message = format!("The near field could not be computed: {reason}.");
        commands.extend([
            Command::Cancel(Lane::SharpField),
            Command::Complain(message),
        ]);
    }
}
