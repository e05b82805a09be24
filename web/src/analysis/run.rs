//! Long work that follows the drawing, shows its progress and can be cancelled.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_scene::Scenario;
use nacre_worker::Reply;

use super::controls::NO_ECHO;
use super::doubt::Doubt;
use crate::browser::now;
use crate::solving::Crew;
use crate::state::State;

/// Streamed results are shown no more often than this, to leave the page's thread to gestures.
const SHOW_EVERY_MS: f64 = 120.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Phase {
    Idle,
    /// With the share that is done, if that is known.
    Running(Option<f64>),
    Done,
    Cancelled,
    Failed(String),
}

impl Phase {
    /// The end that a reply means, if it is not a result.
    pub fn after(reply: Reply) -> Option<Self> {
        match reply {
            Reply::Progress(share) => Some(Self::Running(Some(share))),
            Reply::Failed(error) => Some(Self::Failed(error.to_string())),
            Reply::Crashed(reason) => Some(Self::Failed(Crew::crash_error(&reason).to_string())),
            _ => None,
        }
    }

    pub fn is_running(&self) -> bool {
        matches!(self, Self::Running(_))
    }
}

/// A result and the scenario, with its study's settings, that it belongs to.
pub type Outcome<T> = Arc<(Arc<Scenario>, T)>;

pub struct Run<T: 'static> {
    pub crew: Crew,
    pub phase: RwSignal<Phase>,
    pub outcome: RwSignal<Option<Outcome<T>>>,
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
    /// Calls `start` whenever the question is unanswered, on show and not being dragged.
    pub fn follow(
        crew: Crew,
        is_shown: Signal<bool>,
        question: Signal<Scenario>,
        start: fn(Self, Arc<Scenario>),
    ) -> Self {
        let state = State::get();
        let run = Self {
            crew,
            phase: RwSignal::new(Phase::Idle),
            outcome: RwSignal::new(None),
            question: Memo::new(move |_| Arc::new(question.get())),
            shown_at: StoredValue::new(0.0),
        };
        let asked = StoredValue::new(None);
        Effect::new(move || {
            // Work that is out of sight goes on, but a hidden study at rest costs a drag nothing.
            if !is_shown.get() && !run.phase.read().is_running() {
                return;
            }
            let question = Some(run.question.get());
            if asked.get_value() != question {
                asked.set_value(question.clone());
                run.stop(Phase::Idle);
            }
            if let Some(question) = question
                && run.phase.get() == Phase::Idle
                && is_shown.get()
                && !state.in_gesture.get()
            {
                run.phase.set(Phase::Running(None));
                untrack(|| start(run, question));
            }
        });
        Effect::new(move || {
            state.opened.track();
            if run.outcome.read_untracked().is_some() && untrack(|| run.is_stale()) {
                run.outcome.set(None);
                asked.set_value(None);
                run.stop(Phase::Idle);
            }
        });
        run
    }

    pub fn stop(self, phase: Phase) {
        self.crew.cancel();
        if self.phase.get_untracked() != phase {
            self.phase.set(phase);
        }
    }

    /// Deals with a reply that is not a result.
    pub fn note(self, reply: Reply) {
        match Phase::after(reply) {
            Some(phase @ Phase::Running(_)) => self.phase.set(phase),
            Some(phase) => self.stop(phase),
            None => {}
        }
    }

    pub fn show(self, question: &Arc<Scenario>, result: T, phase: Phase) {
        self.outcome.set(Some(Arc::new((question.clone(), result))));
        self.phase.set(phase);
        self.shown_at.set_value(now());
    }

    /// Whether it is time to show a result that is still growing.
    pub fn is_due(self) -> bool {
        now() - self.shown_at.get_value() > SHOW_EVERY_MS
    }

    pub fn is_stale(self) -> bool {
        let question = self.question.get();
        self.outcome.get().is_some_and(|old| old.0 != question)
    }

    /// Derives something from the result, if there is one.
    pub fn derive<U: Default + Send + Sync + 'static>(
        self,
        derive: impl Fn(&Scenario, &T) -> Option<U> + Send + Sync + 'static,
    ) -> Signal<U> {
        Signal::derive(move || {
            let outcome = self.outcome.get();
            (outcome.and_then(|outcome| derive(&outcome.0, &outcome.1))).unwrap_or_default()
        })
    }

    /// What `judge` says of the result, or else that it is incomplete, if it is.
    pub fn doubt(self, judge: fn(&Scenario, &T) -> Option<Doubt>) -> Signal<Option<Doubt>> {
        self.derive(move |question, result| {
            let is_incomplete = self.phase.get() != Phase::Done && !self.is_stale();
            Some(judge(question, result).max(is_incomplete.then_some(Doubt::Incomplete)))
        })
    }

    /// Stands in for the plot until there is a result.
    pub fn placeholder(self) -> Signal<String> {
        Signal::derive(move || match self.phase.get() {
            Phase::Idle | Phase::Running(_) => "Solving…".to_owned(),
            Phase::Done => NO_ECHO.to_owned(),
            _ => "There is no result to show.".to_owned(),
        })
    }

    /// The progress line, which shows `summary` once the work is done.
    pub fn progress(self, summary: Signal<String>) -> AnyView {
        let cancel = Callback::new(move |()| self.stop(Phase::Cancelled));
        let again = Callback::new(move |()| self.phase.set(Phase::Idle));
        progress(self.phase.into(), summary, cancel, Some(again))
    }
}

/// A bar with a button to cancel while work runs, and afterwards a line on how it ended.
pub fn progress(
    phase: Signal<Phase>,
    summary: Signal<String>,
    cancel: Callback<()>,
    again: Option<Callback<()>>,
) -> AnyView {
    let is_running = move || phase.read().is_running();
    let has_failed = move || matches!(phase.get(), Phase::Failed(_));
    let can_repeat = move || again.is_some() && (has_failed() || phase.get() == Phase::Cancelled);
    let share = move || match phase.get() {
        Phase::Running(share) => share,
        _ => None,
    };
    let name = move || match phase.get() {
        Phase::Idle => "idle",
        Phase::Running(_) => "running",
        Phase::Done => "done",
        Phase::Cancelled => "cancelled",
        Phase::Failed(_) => "failed",
    };
    let text = move || match phase.get() {
        Phase::Idle | Phase::Running(_) => String::new(),
        Phase::Done => summary.get(),
        Phase::Cancelled => "Cancelled before it was complete.".into(),
        Phase::Failed(message) => message,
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
