//! The one mode whose field is drawn in place of the scattered wave, followed through every edit.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_scene::Scenario;
use nacre_worker::schedule::{FieldGrid, is_same};
use nacre_worker::{FieldView, Job, Mode, Reply, Task};

use super::pool::WorkerPool;
use crate::state::State;

/// Its getters are reactive.
#[derive(Clone, Copy)]
pub struct Follower {
    state: State,
    pool: WorkerPool,
    /// With the drawing that it was last found in.
    chosen: RwSignal<Option<(Mode, Arc<Scenario>)>>,
    grid: RwSignal<Option<Arc<FieldGrid>>>,
    /// The last job: its drawing, its view, and whether it is for the sharp field.
    asked: StoredValue<Option<(Arc<Scenario>, FieldView, bool)>>,
    is_busy: RwSignal<bool>,
}

impl Follower {
    pub fn start(
        state: State,
        problem: Memo<Option<Arc<Scenario>>>,
        view: Signal<Option<FieldView>>,
    ) -> Self {
        let follower = Self {
            state,
            pool: WorkerPool::single(),
            chosen: RwSignal::new(None),
            grid: RwSignal::new(None),
            asked: StoredValue::new(None),
            is_busy: RwSignal::new(false),
        };
        Effect::new(move || {
            state.opened.track();
            follower.choose(None);
        });
        Effect::new(move || {
            follower
                .mode()
                .and_then(|_| follower.advance(problem.get()?, view.get()?));
        });
        follower
    }

    pub fn mode(self) -> Option<Mode> {
        Some(self.chosen.read().as_ref()?.0)
    }

    pub fn grid(self) -> Option<Arc<FieldGrid>> {
        self.grid.get()
    }

    /// Takes a mode with the drawing that it belongs to.
    pub fn choose(self, mode: Option<(Mode, Arc<Scenario>)>) {
        if mode.is_some() || self.chosen.read_untracked().is_some() {
            self.pool.cancel();
            self.asked.set_value(None);
            self.is_busy.set(false);
            self.grid.set(None);
            self.chosen.set(mode);
        }
    }

    /// The job that draws the chosen mode in a view, with that view as it will be drawn.
    pub fn job(self, problem: &Scenario, mut view: FieldView) -> Option<(Job, FieldView)> {
        let (mode, earlier) = self.chosen.get_untracked()?;
        (view.quantity, view.scattered) = (mode.drawn(view.quantity), false);
        let earlier = earlier.to_json();
        Some((
            Job::new(
                problem,
                Task::ModeField {
                    mode,
                    earlier,
                    view,
                },
            ),
            view,
        ))
    }

    /// A coarse field of each drawing that the worker has time for, and a sharp one at rest.
    fn advance(self, scenario: Arc<Scenario>, view: FieldView) -> Option<()> {
        let asked = self.asked.get_value();
        let is_new = !asked
            .as_ref()
            .is_some_and(|it| is_same(&it.0, &scenario) && it.1 == view);
        let was_sharp = asked.is_some_and(|it| it.2);
        let is_free = !self.is_busy.get() || (is_new && was_sharp);
        if !is_free || !(is_new || (!was_sharp && !self.state.in_gesture.get())) {
            return None;
        }
        let sharp = !is_new;
        // A mode's field is a sum of several solves' fields, so it gets a quarter of the samples.
        let halved = FieldView {
            columns: view.columns.div_ceil(2),
            rows: view.rows.div_ceil(2),
            ..view
        };
        let finest = if halved.resolves(&scenario) {
            halved
        } else {
            view
        };
        let (job, drawn) = self.job(
            &scenario,
            if sharp {
                finest
            } else {
                view.coarsened_for(&scenario)
            },
        )?;
        self.pool.cancel();
        self.asked.set_value(Some((scenario.clone(), view, sharp)));
        self.is_busy.set(true);
        self.pool.run_job(job, move |reply| {
            self.is_busy.set(false);
            match reply {
                Reply::ModeField(Some((mode, values))) => {
                    let (scenario, values) = (scenario.clone(), values.unpack().collect());
                    self.chosen.set(Some((mode, scenario.clone())));
                    self.grid.set(Some(Arc::new(FieldGrid {
                        scenario,
                        view: drawn,
                        values,
                        sharp,
                    })));
                }
                // A drag may pass through drawings that cannot be solved.
                Reply::Failed(_) if self.state.in_gesture.get_untracked() => {}
                _ => {
                    self.choose(None);
                    self.state
                        .tell("The mode could not be followed. Choose it again from the list.");
                }
            }
        });
        Some(())
    }
}
