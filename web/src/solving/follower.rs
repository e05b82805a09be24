//! Keeps a pattern up to date with a changing scenario: a preview at once, the full solve at rest.

use std::sync::Arc;
use std::time::Duration;

use futures_channel::oneshot;
use leptos::prelude::*;
use nacre_scene::results::Report;
use nacre_scene::{Error, Scenario};
use nacre_worker::{Reply, Task};

use super::Crew;
use crate::state::State;

/// A hand that has been still for this long is at rest, though it has not let go.
const REST: Duration = Duration::from_millis(200);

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
    /// The solver crashed twice on this scenario, for this reason.
    Crashed(String),
}

impl Status {
    /// Whether the answer is as good as it will get.
    pub fn is_solved(&self) -> bool {
        matches!(self, Self::Converged | Self::NotConverged | Self::FixedMesh)
    }

    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Failed(_) | Self::Crashed(_))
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

#[derive(Clone, Copy)]
pub struct Follower {
    state: State,
    /// `None` while there is nothing to follow.
    problem: Memo<Option<Arc<Scenario>>>,
    status: RwSignal<Option<(Arc<Scenario>, Status)>>,
    answer: RwSignal<Option<Arc<Answer>>>,
    previews: Crew,
    solves: Crew,
    round: StoredValue<Round>,
    waiting: StoredValue<Vec<oneshot::Sender<()>>>,
}

/// The work on one scenario.
#[derive(Clone, Copy, Default)]
struct Round {
    number: u64,
    /// The round that gave the answer on show.
    answered: u64,
    is_refining: bool,
    has_crashed: bool,
}

/// A scenario that holds NaN does not equal itself, but is still the same one.
fn same(a: &Arc<Scenario>, b: &Arc<Scenario>) -> bool {
    Arc::ptr_eq(a, b) || a == b
}

impl Follower {
    pub fn start(state: State, problem: Memo<Option<Arc<Scenario>>>) -> Self {
        let follower = Self {
            state,
            problem,
            status: RwSignal::new(None),
            answer: RwSignal::new(None),
            previews: Crew::single(),
            solves: Crew::single(),
            round: StoredValue::default(),
            waiting: StoredValue::default(),
        };
        Effect::new(move || {
            problem.track();
            untrack(|| follower.begin(false));
        });
        Effect::new(move || {
            if !state.in_gesture.get() {
                untrack(|| follower.refine_preview());
            }
        });
        Effect::new(move || {
            follower.status();
            follower.waiting.write_value().clear();
        });
        follower
    }

    pub fn problem(self) -> Option<Arc<Scenario>> {
        self.problem.get()
    }

    fn is_current(self, scenario: &Arc<Scenario>) -> bool {
        self.problem().is_some_and(|now| same(&now, scenario))
    }

    pub fn status(self) -> Status {
        self.problem.track();
        match self.status.get() {
            Some((scenario, status)) if self.is_current(&scenario) => status,
            // A drag would otherwise flicker between this and `Solving`.
            Some((_, status @ (Status::Preview | Status::Failed(_))))
                if self.state.in_gesture.get() =>
            {
                status
            }
            _ => Status::Solving { progress: None },
        }
    }

    pub fn answer(self) -> Option<Arc<Answer>> {
        self.answer.get()
    }

    pub fn is_stale(self) -> bool {
        let answer = self.answer();
        answer.is_some_and(|answer| !self.is_current(&answer.scenario))
    }

    pub fn retry(self) {
        untrack(|| self.begin(false));
    }

    /// The final report for a scenario that is, or just was, the newest.
    pub async fn result(self, scenario: Arc<Scenario>) -> Result<Report, Error> {
        while untrack(|| self.is_current(&scenario)) {
            match untrack(|| (self.status(), self.answer())) {
                (Status::Failed(error), _) => return Err(error),
                (Status::Crashed(reason), _) => return Err(Crew::crash_error(&reason)),
                (status, Some(answer)) if status.is_solved() => return Ok(answer.report.clone()),
                _ => {}
            }
            // Dropping the sender wakes this loop.
            let (sender, change) = oneshot::channel();
            self.waiting.write_value().push(sender);
            let _ = change.await;
        }
        solve_aside(&scenario).await
    }

    fn begin(self, has_crashed: bool) {
        self.round.update_value(|round| {
            round.number += 1;
            (round.is_refining, round.has_crashed) = (false, has_crashed);
        });
        self.previews.supersede();
        self.solves.supersede();
        let Some(scenario) = self.problem() else {
            self.status.set(None);
            return self.answer.set(None);
        };
        // Whatever is known about this scenario comes from an earlier visit, and may be outdated.
        if (self.status.get()).is_some_and(|(earlier, _)| same(&earlier, &scenario)) {
            self.status.set(None);
        }
        if scenario.solver.method.is_some() {
            self.refine(scenario);
        } else {
            self.request(scenario, false);
        }
    }

    fn refine_preview(self) {
        if let Some((scenario, Status::Preview)) = self.status.get()
            && self.is_current(&scenario)
            && !self.round.get_value().is_refining
        {
            self.refine(scenario);
        }
    }

    fn refine(self, scenario: Arc<Scenario>) {
        self.round.write_value().is_refining = true;
        self.request(scenario, true);
    }

    fn request(self, scenario: Arc<Scenario>, is_full: bool) {
        let (crew, task) = if is_full {
            (self.solves, Task::Solve)
        } else {
            (self.previews, Task::Preview)
        };
        let number = self.round.get_value().number;
        crew.run(&scenario.clone(), task, move |reply| {
            untrack(|| self.receive(number, scenario.clone(), is_full, reply));
        });
    }

    fn receive(self, number: u64, scenario: Arc<Scenario>, is_full: bool, reply: Reply) {
        let round = self.round.get_value();
        let is_newest = number == round.number;
        let status = match reply {
            // When a drag outruns the solver, a late pattern, dimmed, is better than a frozen one.
            Reply::Pattern {
                report,
                back_and_forward_m,
                milliseconds,
            } if is_newest || (number > round.answered && self.state.in_gesture.get()) => {
                let status = match (is_full, scenario.solver.method, report.converged) {
                    (false, ..) => Status::Preview,
                    (true, Some(_), _) => Status::FixedMesh,
                    (true, None, true) => Status::Converged,
                    (true, None, false) => Status::NotConverged,
                };
                self.round.write_value().answered = number;
                self.answer.set(Some(Arc::new(Answer {
                    scenario: scenario.clone(),
                    report,
                    back_and_forward_m,
                    milliseconds,
                })));
                status
            }
            Reply::Progress(fraction) => Status::Solving {
                progress: Some(fraction),
            },
            Reply::Failed(error) => Status::Failed(error),
            Reply::Crashed(reason) if is_newest && !round.has_crashed => {
                self.state.complain(format!(
                    "The solver stopped: {reason}. It has been restarted, and your drawing is kept."
                ));
                // Memory may be what is short, and the other worker holds as much.
                self.previews.dismiss();
                self.solves.dismiss();
                return self.begin(true);
            }
            Reply::Crashed(reason) => Status::Crashed(reason),
            _ => return,
        };
        if !is_newest {
            return;
        }
        self.status.set(Some((scenario, status)));
        if !self.state.in_gesture.get() {
            self.refine_preview();
        } else if !is_full {
            let refine_if_still = move || {
                if self.round.get_value().number == number {
                    untrack(|| self.refine_preview());
                }
            };
            set_timeout(refine_if_still, REST);
        }
    }
}

/// Solves in a worker of its own, which ends afterwards.
async fn solve_aside(scenario: &Scenario) -> Result<Report, Error> {
    let owner = Owner::new();
    let (sender, result) = oneshot::channel();
    let sender = std::cell::Cell::new(Some(sender));
    let crew = owner.with(Crew::single);
    crew.run(scenario, Task::Solve, move |reply| {
        let result = match reply {
            Reply::Pattern { report, .. } => Ok(report),
            Reply::Failed(error) => Err(error),
            Reply::Crashed(reason) => Err(Crew::crash_error(&reason)),
            _ => return,
        };
        if let Some(sender) = sender.take() {
            let _ = sender.send(result);
        }
    });
    let result = result.await;
    owner.cleanup();
    result.unwrap_or_else(|_| Err(Error::new("the solve was cancelled")))
}
