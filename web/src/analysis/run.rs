//! Long work that follows the drawing, shows its progress and can be cancelled.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_scene::Scenario;
use nacre_worker::Reply;

use super::doubt::Doubt;
use crate::browser::now;
use crate::solving::WorkerPool;
use crate::state::State;

pub const NO_ECHO: &str = "Nothing is scattered or let out: the far field is zero.";
/// Streamed results are shown no more often than this, to leave the page's thread to gestures.
const SHOW_EVERY_MS: f64 = 120.0;

#[derive(Clone, Debug, PartialEq)]
pub enum RunState {
    Idle,
    /// With the share that is done, if that is known.
    Running(Option<f64>),
    Done,
    Cancelled,
    Failed(String),
}

impl RunState {
    /// The state after a reply that carries no result.
    pub fn after(reply: Reply) -> Option<Self> {
        match reply {
            Reply::Progress(share) => Some(Self::Running(Some(share))),
            Reply::Failed(error) => Some(Self::Failed(error.to_string())),
            Reply::Crashed(reason) => {
                Some(Self::Failed(WorkerPool::crash_error(&reason).to_string()))
            }
            _ => None,
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }
}

/// A result and the scenario, with its study's settings, that it belongs to.
pub type Solved<T> = Arc<(Arc<Scenario>, T)>;

pub struct Run<T: 'static> {
    pub pool: WorkerPool,
    pub state: RwSignal<RunState>,
    pub solved: RwSignal<Option<Solved<T>>>,
    /// Everything that the result depends on, and nothing else.
    pub question: Memo<Arc<Scenario>>,
    shown_at: StoredValue<f64>,
}

impl<T> Clone for Run<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Run<T> {}

impl<T: Send + Sync> Run<T> {
    /// Calls `start` whenever the study is on show, has no result for `question`, and no drag is
    /// under way.
    pub fn follow(
        pool: WorkerPool,
        is_shown: Signal<bool>,
        question: Signal<Scenario>,
        start: fn(Self, Arc<Scenario>),
    ) -> Self {
        let state = State::get();
        let run = Self {
            pool,
            state: RwSignal::new(RunState::Idle),
            solved: RwSignal::new(None),
            question: Memo::new(move |_| Arc::new(question.get())),
            shown_at: StoredValue::new(0.0),
        };
        let asked = StoredValue::new(None);
        Effect::new(move || {
            // A hidden study finishes the work that it has begun. After that it stops following the
            // drawing, so that it does not slow a drag.
            if !is_shown.get() && !run.state.read().is_running() {
                return;
            }
            let question = Some(run.question.get());
            if asked.get_value() != question {
                asked.set_value(question.clone());
                run.stop(RunState::Idle);
            }
            if let Some(question) = question
                && run.state.get() == RunState::Idle
                && is_shown.get()
                && !state.in_gesture.get()
            {
                run.state.set(RunState::Running(None));
                untrack(|| start(run, question));
            }
        });
        Effect::new(move || {
            state.opened.track();
            if run.solved.read_untracked().is_some() && untrack(|| run.is_stale()) {
                run.solved.set(None);
                asked.set_value(None);
                run.stop(RunState::Idle);
            }
        });
        run
    }

    pub fn stop(self, state: RunState) {
        self.pool.cancel();
        if self.state.get_untracked() != state {
            self.state.set(state);
        }
    }

    /// Deals with a reply that is not a result.
    pub fn note(self, reply: Reply) {
        match RunState::after(reply) {
            Some(state @ RunState::Running(_)) => self.state.set(state),
            Some(state) => self.stop(state),
            None => {}
        }
    }

    pub fn show(self, question: &Arc<Scenario>, result: T, state: RunState) {
        self.solved.set(Some(Arc::new((question.clone(), result))));
        self.state.set(state);
        self.shown_at.set_value(now());
    }

    /// Shows a result that has `done` of its `count` parts, if it is whole or it is time to.
    pub fn grow(self, question: &Arc<Scenario>, result: &T, done: usize, count: usize)
    where
        T: Clone,
    {
        if done == count {
            self.show(question, result.clone(), RunState::Done);
        } else if now() - self.shown_at.get_value() > SHOW_EVERY_MS {
            self.show(
                question,
                result.clone(),
                RunState::Running(Some(done as f64 / count as f64)),
            );
        }
    }

    pub fn is_stale(self) -> bool {
        let question = self.question.get();
        self.solved.get().is_some_and(|old| old.0 != question)
    }

    /// Derives something from the result, if there is one.
    pub fn derive<U: Default + Send + Sync + 'static>(
        self,
        derive: impl Fn(&Scenario, &T) -> Option<U> + Send + Sync + 'static,
    ) -> Signal<U> {
        Signal::derive(move || {
            let solved = self.solved.get();
            (solved.and_then(|solved| derive(&solved.0, &solved.1))).unwrap_or_default()
        })
    }

    /// What `judge` says of the result, or else that it is incomplete, if it is.
    pub fn doubt(self, judge: fn(&Scenario, &T) -> Option<Doubt>) -> Signal<Option<Doubt>> {
        self.derive(move |question, result| {
            let is_incomplete = self.state.get() != RunState::Done && !self.is_stale();
            Some(judge(question, result).max(is_incomplete.then_some(Doubt::Incomplete)))
        })
    }

    /// Stands in for the plot until there is a result.
    pub fn placeholder(self) -> Signal<String> {
        Signal::derive(move || match self.state.get() {
            RunState::Idle | RunState::Running(_) => "Solving…".to_owned(),
            RunState::Done => NO_ECHO.to_owned(),
            _ => "There is no result to show.".to_owned(),
        })
    }

    /// The progress line, which shows `summary` once the work is done.
    pub fn progress(self, summary: Signal<String>) -> AnyView {
        let cancel = Callback::new(move |()| self.stop(RunState::Cancelled));
        let again = Callback::new(move |()| self.state.set(RunState::Idle));
        progress(self.state.into(), summary, cancel, Some(again))
    }
}

/// A bar with a button to cancel while work runs, and afterwards a line on how it ended.
pub fn progress(
    state: Signal<RunState>,
    summary: Signal<String>,
    cancel: Callback<()>,
    again: Option<Callback<()>>,
) -> AnyView {
    let is_running = move || state.read().is_running();
    let has_failed = move || matches!(state.get(), RunState::Failed(_));
    let can_repeat =
        move || again.is_some() && (has_failed() || state.get() == RunState::Cancelled);
    let share = move || match state.get() {
        RunState::Running(share) => share,
        _ => None,
    };
    let name = move || match state.get() {
        RunState::Idle => "idle",
        RunState::Running(_) => "running",
        RunState::Done => "done",
        RunState::Cancelled => "cancelled",
        RunState::Failed(_) => "failed",
    };
    let text = move || match state.get() {
        RunState::Idle | RunState::Running(_) => String::new(),
        RunState::Done => summary.get(),
        RunState::Cancelled => "Cancelled before it was complete.".into(),
        RunState::Failed(message) => message,
    };
    view! {
        <div class="run" data-phase=name>
            <progress aria-label="Progress" hidden=move || !is_running() value=share />
            <p class="note" class:problem=has_failed role="status">{text}</p>
            <button hidden=move || !is_running() on:click=move |_| cancel.run(())>"Cancel"</button>
            <button hidden=move || !can_repeat() on:click=move |_| again.into_iter().for_each(|again| again.run(()))>
                "Run again"
            </button>
        </div>
    }
    .into_any()
}
