//! Connects a [`SolveScheduler`] to the page's signals, workers and clock. It decides nothing.

use std::sync::Arc;
use std::time::Duration;

use futures_channel::oneshot;
use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_scene::results::Report;
use nacre_scene::{Error, Scenario};
use nacre_worker::schedule::{
    Answer, Command, Event, FieldGrid, Inputs, Lane, SolveScheduler, Status, is_same,
};
use nacre_worker::{FieldView, Job, Reply, Task};

use super::pool::WorkerPool;
use crate::browser::now;
use crate::state::State;

/// A running scheduler. Its getters are reactive.
#[derive(Clone, Copy)]
pub struct Driver {
    state: State,
    scheduler: StoredValue<SolveScheduler>,
    /// In the order of [`Lane`].
    pools: [WorkerPool; 4],
    timer: StoredValue<Option<TimeoutHandle>>,
    /// `None` while there is nothing to solve.
    problem: Memo<Option<Arc<Scenario>>>,
    /// The scenario that the scheduler last heard of, and its status.
    status: RwSignal<(Option<Arc<Scenario>>, Status)>,
    answer: RwSignal<Option<Arc<Answer>>>,
    curve: RwSignal<Option<Arc<Answer>>>,
    keeps_up: RwSignal<bool>,
    field: RwSignal<Option<Arc<FieldGrid>>>,
    /// Dropped after each event, which wakes the callers of [`Self::result`].
    waiting: StoredValue<Vec<oneshot::Sender<()>>>,
}

fn is_identical<T>(a: Option<&Arc<T>>, b: Option<&Arc<T>>) -> bool {
    a.map(Arc::as_ptr) == b.map(Arc::as_ptr)
}

fn publish<T: Send + Sync + 'static>(signal: RwSignal<Option<Arc<T>>>, value: Option<&Arc<T>>) {
    if !is_identical(signal.read_untracked().as_ref(), value) {
        signal.set(value.cloned());
    }
}

impl Driver {
    pub fn start(
        state: State,
        problem: Memo<Option<Arc<Scenario>>>,
        field_view: Signal<Option<FieldView>>,
    ) -> Self {
        let cores = window().navigator().hardware_concurrency() as usize;
        let single = WorkerPool::single;
        let driver = Self {
            state,
            scheduler: StoredValue::new(SolveScheduler::new(cores)),
            pools: [single(), single(), single(), WorkerPool::parallel()],
            timer: StoredValue::default(),
            problem,
            status: RwSignal::default(),
            answer: RwSignal::default(),
            curve: RwSignal::default(),
            keeps_up: RwSignal::default(),
            field: RwSignal::default(),
            waiting: StoredValue::default(),
        };
        Effect::new(move || {
            driver.send(Event::Changed(Inputs {
                problem: problem.get(),
                in_gesture: state.in_gesture.get(),
                field_view: field_view.get(),
                opened: state.opened.get(),
            }));
        });
        driver
    }

    fn send(self, event: Event) {
        let commands = self.scheduler.write_value().handle(event, now());
        commands.into_iter().for_each(|command| self.obey(command));

        let scheduler = self.scheduler.read_value();
        let (problem, status) = (scheduler.problem(), scheduler.status());
        let is_known = |(old_problem, old_status): &(Option<_>, Status)| {
            is_identical(old_problem.as_ref(), problem) && *old_status == status
        };
        if !self.status.with_untracked(is_known) {
            self.status.set((problem.cloned(), status));
        }
        publish(self.curve, scheduler.curve());
        if self.keeps_up.get_untracked() != scheduler.keeps_up() {
            self.keeps_up.set(scheduler.keeps_up());
        }
        publish(self.answer, scheduler.answer());
        publish(self.field, scheduler.field());
        self.waiting.write_value().clear();

        self.timer.get_value().inspect(TimeoutHandle::clear);
        self.timer.set_value(scheduler.wake_at_ms().and_then(|due| {
            let wait = Duration::from_millis((due - now()).ceil() as u64);
            set_timeout_with_handle(move || self.send(Event::Woken), wait).ok()
        }));
    }

    fn obey(self, command: Command) {
        let pool = |lane: Lane| self.pools[lane as usize];
        match command {
            Command::Run(request) => pool(request.lane()).run_job(request.job(), move |reply| {
                self.send(Event::Replied(request.clone(), Box::new(reply)));
            }),
            Command::Supersede(lane) => pool(lane).supersede(),
            Command::Overtake(lane) => pool(lane).overtake(),
            Command::Cancel(lane) => pool(lane).cancel(),
            Command::Restart(lane) => pool(lane).restart(),
            Command::Complain(message) => self.state.complain(message),
        }
    }

    pub fn problem(self) -> Option<Arc<Scenario>> {
        self.problem.get()
    }

    fn is_current(self, scenario: &Arc<Scenario>) -> bool {
        self.problem().is_some_and(|now| is_same(&now, scenario))
    }

    /// Right even just after an edit, before the scheduler has heard of it.
    pub fn status(self) -> Status {
        self.problem.track();
        match self.status.get() {
            (Some(scenario), status) if self.is_current(&scenario) => status,
            (_, status) => status.after_edit(self.state.in_gesture.get()),
        }
    }

    pub fn answer(self) -> Option<Arc<Answer>> {
        self.answer.get()
    }

    pub fn curve(self) -> Option<Arc<Answer>> {
        self.curve.get()
    }

    pub fn field(self) -> Option<Arc<FieldGrid>> {
        self.field.get()
    }

    pub fn is_stale(self) -> bool {
        let answer = self.answer();
        answer.is_some_and(|answer| !self.is_current(&answer.scenario))
    }

    pub fn is_curve_stale(self) -> bool {
        let curve = self.curve();
        curve.is_some_and(|curve| !self.is_current(&curve.scenario))
    }

    /// Whether the answer is stale, and for more than a moment.
    pub fn is_behind(self) -> bool {
        !self.keeps_up.get() && self.is_stale()
    }

    pub fn retry(self) {
        self.send(Event::Retry);
    }

    pub fn stop(self) {
        self.send(Event::Stop);
    }

    /// The final report for a scenario that is, or just was, the newest.
    pub async fn result(self, scenario: Arc<Scenario>) -> Result<Report, Error> {
        while untrack(|| self.is_current(&scenario)) {
            match untrack(|| (self.status(), self.answer())) {
                (Status::Failed(error), _) => return Err(error),
                (Status::Crashed(reason), _) => return Err(WorkerPool::crash_error(&reason)),
                (status, Some(answer)) if status.is_solved() => return Ok(answer.report.clone()),
                _ => {}
            }
            let (sender, next_event) = oneshot::channel();
            self.waiting.write_value().push(sender);
            let _ = next_event.await;
        }
        match WorkerPool::run_once(Job::new(&scenario, Task::Solve)).await? {
            Reply::Pattern { report, .. } => Ok(report),
            _ => Err(Error::new("the solver gave no pattern")),
        }
    }
}
