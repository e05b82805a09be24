//! Keeps the near field up to date: coarse after each pattern, sharp at rest.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use nacre_scene::Scenario;
use nacre_worker::{FieldView, Reply, Task};

use super::{Crew, Follower};
use crate::browser::now;
use crate::state::State;

/// Few enough to follow a drag, and enough to show waves a twentieth of the view long.
const COARSE_CELLS: usize = 5_000;
/// The sharp field is shared out in strips of about this size, so that it can be dropped quickly.
const STRIP_CELLS: usize = 4_000;
/// A picture and its three-digit readout show nothing finer.
const FINEST_TOLERANCE: f64 = 1e-4;
/// Panning and zooming are not gestures, so the sharp field waits to see whether they go on.
const REST: Duration = Duration::from_millis(120);

/// During a gesture the coarse field takes at most this share of each core but one, and rests for the
/// remaining time, so that the drawing and the pattern keep up on a machine with few cores.
const GESTURE_SHARE: f64 = 0.1;
/// A longer rest would look as if the field had frozen.
const LONGEST_REST_MS: f64 = 400.0;

/// The field at the centres of a view's cells, row by row, as real and imaginary parts.
#[derive(Debug, PartialEq)]
pub struct FieldGrid {
    /// The drawing that it belongs to.
    pub(super) scenario: Arc<Scenario>,
    pub view: FieldView,
    pub values: Vec<[f32; 2]>,
    pub sharp: bool,
}

type Wanted = Option<(Arc<Scenario>, FieldView)>;

#[derive(Clone, Copy)]
struct Painter {
    state: State,
    grid: RwSignal<Option<Arc<FieldGrid>>>,
    coarse: Crew,
    /// False while the coarse field is being computed, and while it rests afterwards.
    is_free: RwSignal<bool>,
    sharp: Crew,
}

pub fn follow(
    state: State,
    follower: Follower,
    view: Signal<Option<FieldView>>,
) -> Signal<Option<Arc<FieldGrid>>> {
    let painter = Painter {
        state,
        grid: RwSignal::new(None),
        coarse: Crew::single(),
        is_free: RwSignal::new(true),
        sharp: Crew::pool(),
    };
    // Following the answers, and not the drawing, lets the pattern always go first.
    let wanted = Memo::new(move |_| -> Wanted {
        let view = view.get().filter(|view| view.columns * view.rows > 0)?;
        let answer = follower.answer()?;
        (!follower.status().is_failure()).then(|| (answer.scenario.clone(), view))
    });
    let is_solved = Memo::new(move |_| follower.status().is_solved());

    Effect::new(move || {
        state.opened.track();
        if untrack(|| follower.is_stale()) {
            painter.clear();
        }
    });
    Effect::new(move |painted: Option<Wanted>| {
        let must_wait = state.in_gesture.get() && !painter.is_free.get();
        let (wanted, painted) = (wanted.get(), painted.flatten());
        match wanted.clone() {
            None => painter.clear(),
            Some(_) if must_wait || wanted == painted => return painted,
            Some((scenario, view)) => painter.paint_coarse(scenario, view),
        }
        wanted
    });
    Effect::new(move |timer: Option<Option<TimeoutHandle>>| {
        timer.flatten().inspect(|timer| timer.clear());
        painter.sharp.cancel();
        let (scenario, view) = wanted.get().filter(|_| is_solved.get())?;
        set_timeout_with_handle(move || painter.paint_sharp(&scenario, view), REST).ok()
    });
    painter.grid.into()
}

impl Painter {
    fn clear(self) {
        self.cancel_coarse();
        self.grid.set(None);
    }

    fn cancel_coarse(self) {
        self.coarse.cancel();
        self.set_free(true);
    }

    fn set_free(self, is_free: bool) {
        if self.is_free.get_untracked() != is_free {
            self.is_free.set(is_free);
        }
    }

    fn rest_after(self, busy_ms: f64) {
        let cores = (window().navigator().hardware_concurrency() - 1.0).max(1.0);
        let rest_ms = busy_ms / (GESTURE_SHARE * cores) - busy_ms;
        let rest = Duration::from_millis(rest_ms.min(LONGEST_REST_MS) as u64);
        set_timeout(move || self.set_free(true), rest);
    }

    fn show(self, scenario: &Arc<Scenario>, view: FieldView, values: Vec<[f32; 2]>, sharp: bool) {
        self.grid.set(Some(Arc::new(FieldGrid {
            scenario: scenario.clone(),
            view,
            values,
            sharp,
        })));
    }

    fn fail(self, reply: Reply) {
        let reason = match reply {
            Reply::Crashed(reason) => reason,
            Reply::Failed(error) => error.to_string(),
            _ => return,
        };
        self.sharp.cancel();
        self.grid.set(None);
        let message = format!("The near field could not be computed: {reason}.");
        self.state.complain(message);
    }

    fn paint_coarse(self, scenario: Arc<Scenario>, view: FieldView) {
        let view = view.coarsened(COARSE_CELLS);
        let (rows, sharp) = ([0, view.rows], false);
        self.coarse.supersede();
        let task = Task::Field { view, rows, sharp };
        self.set_free(false);
        let started = now();
        self.coarse.run(&scenario.clone(), task, move |reply| {
            self.rest_after(now() - started);
            match reply {
                Reply::Field(values) => {
                    self.show(&scenario, view, values.unpack().collect(), false)
                }
                other => self.fail(other),
            }
        });
    }

    fn paint_sharp(self, drawn: &Arc<Scenario>, view: FieldView) {
        let mut scenario = Scenario::clone(drawn);
        if let Some(tolerance) = &mut scenario.solver.tolerance {
            *tolerance = tolerance.max(FINEST_TOLERANCE);
        }
        let strip_rows = STRIP_CELLS.div_ceil(view.columns);
        let strips = Rc::new(RefCell::new(vec![None; view.rows.div_ceil(strip_rows)]));
        for (index, first) in (0..view.rows).step_by(strip_rows).enumerate() {
            let (rows, sharp) = ([first, view.rows.min(first + strip_rows)], true);
            let (strips, drawn) = (strips.clone(), drawn.clone());
            let task = Task::Field { view, rows, sharp };
            self.sharp.run(&scenario, task, move |reply| {
                let Reply::Field(values) = reply else {
                    return self.fail(reply);
                };
                let mut strips = strips.borrow_mut();
                strips[index] = Some(values);
                if strips.iter().all(Option::is_some) {
                    let values = strips.iter().flatten().flat_map(|strip| strip.unpack());
                    self.cancel_coarse();
                    self.show(&drawn, view, values.collect(), true);
                }
            });
        }
    }
}
