//! The pattern's part of the schedule: a fit or a preview at once, and the full solve at rest.

use std::sync::Arc;

use nacre_scene::Scenario;
use num_complex::Complex64;

use super::request::{Command, Lane, Purpose, Request, is_same};
use super::status::{Answer, Status};
use super::trail::Trail;
use crate::{FieldValues, Reply};

/// A hand that has been still for this long is at rest, though it has not let go.
const REST_MS: f64 = 200.0;
/// A fit is checked by a preview once the hand has been still for this long, which is a few frames.
const PAUSE_MS: f64 = 70.0;
/// The numbers beside a fitted curve are solved for this often, if a preview takes less than that.
const RENEWAL_MS: f64 = 125.0;
/// A scout goes this many solves and one frame ahead. It is then back one solve before the hand
/// arrives, so that the fit interpolates until the next one is.
const LEAD_SOLVES: f64 = 2.0;
const FRAME_MS: f64 = 1000.0 / 60.0;

/// How far the work on the newest scenario has come. It only moves down this list.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Step {
    /// A fit is on show. Its preview starts at this time, or when the gesture ends.
    Fitted {
        until_ms: f64,
    },
    Previewing,
    /// The preview is on show. The full solve starts at this time, or when the gesture ends.
    Resting {
        until_ms: f64,
    },
    Solving,
    #[default]
    Done,
}

#[derive(Debug, Default)]
pub(super) struct PatternWork {
    problem: Option<Arc<Scenario>>,
    in_gesture: bool,
    step: Step,
    status: Status,
    answer: Option<Arc<Answer>>,
    round: u64,
    /// The round that gave `answer`.
    answered_round: u64,
    /// Whether this round is the second try after a crash.
    has_crashed: bool,
    trail: Trail,
    /// A fit for a later round than `answer`'s, and that round.
    fit: Option<(u64, Arc<Answer>)>,
    /// The preview lane's last job, until it has replied.
    awaited: Option<Purpose>,
    /// How long the last preview took.
    preview_ms: f64,
    /// When the drawing itself is next to be previewed, though a fit is on show.
    renewal_ms: f64,
}

fn complex(amplitudes: &FieldValues) -> Vec<Complex64> {
    let value = |[re, im]: [f32; 2]| Complex64::new(re.into(), im.into());
    amplitudes.unpack().map(value).collect()
}

impl PatternWork {
    pub fn problem(&self) -> Option<&Arc<Scenario>> {
        self.problem.as_ref()
    }

    pub fn status(&self) -> Status {
        match self.step {
            Step::Previewing => self.status.clone().after_edit(self.in_gesture),
            _ => self.status.clone(),
        }
    }

    pub fn answer(&self) -> Option<&Arc<Answer>> {
        self.answer.as_ref()
    }

    pub fn curve(&self) -> Option<&Arc<Answer>> {
        self.fit.as_ref().map(|(_, fit)| fit).or(self.answer())
    }

    fn has_current_fit(&self) -> bool {
        matches!(self.fit, Some((round, _)) if round == self.round)
    }

    pub fn keeps_up(&self) -> bool {
        self.in_gesture && self.has_current_fit() && self.preview_ms < RENEWAL_MS
    }

    /// Whether the answer is that of an earlier scenario.
    pub fn is_stale(&self) -> bool {
        let both = self.answer.as_ref().zip(self.problem.as_ref());
        both.is_some_and(|(answer, problem)| !is_same(&answer.scenario, problem))
    }

    pub fn wake_at_ms(&self) -> Option<f64> {
        match self.step {
            Step::Fitted { until_ms } | Step::Resting { until_ms } => Some(until_ms),
            _ => None,
        }
    }

    pub fn follow(
        &mut self,
        problem: Option<Arc<Scenario>>,
        in_gesture: bool,
        now_ms: f64,
        commands: &mut Vec<Command>,
    ) {
        self.in_gesture = in_gesture;
        if !in_gesture {
            self.trail.end_gesture();
        }
        let is_known = match (&self.problem, &problem) {
            (Some(old), Some(new)) => is_same(old, new),
            (old, new) => old.is_none() && new.is_none(),
        };
        if is_known {
            return;
        }
        self.problem = problem;
        if let Some(problem) = &self.problem {
            self.trail.follow(problem, in_gesture, now_ms);
        }
        (self.round, self.has_crashed) = (self.round + 1, false);
        commands.push(Command::Supersede(Lane::Solve));
        if self.refit() {
            let until_ms = now_ms + PAUSE_MS;
            (self.step, self.status) = (Step::Fitted { until_ms }, Status::Preview);
        } else {
            self.begin_round(commands);
        }
    }

    /// Shows a fit for the drawing, if one can be trusted.
    fn refit(&mut self) -> bool {
        let may_fit = self.in_gesture && !self.status.is_failure();
        let drawing = self.problem.as_ref().filter(|_| may_fit);
        let Some(fit) = drawing.and_then(|drawing| self.trail.fit(drawing)) else {
            return false;
        };
        self.fit = Some((self.round, Arc::new(fit)));
        true
    }

    pub fn retry(&mut self, commands: &mut Vec<Command>) {
        (self.round, self.has_crashed) = (self.round + 1, false);
        commands.push(Command::Supersede(Lane::Solve));
        self.begin_round(commands);
    }

    pub fn stop(&mut self, commands: &mut Vec<Command>) {
        commands.extend([Lane::Preview, Lane::Solve].map(Command::Restart));
        (self.round, self.awaited) = (self.round + 1, None);
        (self.step, self.status) = (Step::Done, Status::Crashed("it was cancelled".into()));
    }

    fn begin_round(&mut self, commands: &mut Vec<Command>) {
        self.clear_previews(commands);
        match &self.problem {
            None => {
                self.fit = None;
                (self.step, self.status) = (Step::Done, Status::default());
                (self.answer, self.answered_round) = (None, self.round);
            }
            // A fixed mesh has no coarser form to preview.
            Some(problem) if problem.solver.method.is_some() => {
                self.status = Status::default();
                self.ask(Step::Solving, commands);
            }
            Some(_) => {
                self.status = self.status.clone().after_edit(self.in_gesture);
                self.ask(Step::Previewing, commands);
            }
        }
    }

    fn clear_previews(&mut self, commands: &mut Vec<Command>) {
        self.awaited = None;
        commands.push(match self.in_gesture {
            true => Command::Overtake(Lane::Preview),
            false => Command::Supersede(Lane::Preview),
        });
    }

    fn ask(&mut self, step: Step, commands: &mut Vec<Command>) {
        self.step = step;
        let (round, is_checked) = (self.round, self.trail.needs_checked_previews());
        let purpose = match step {
            Step::Previewing => Purpose::Preview { round, is_checked },
            _ => Purpose::Solve { round },
        };
        if step == Step::Previewing {
            self.awaited = Some(purpose);
        }
        let run = |scenario| Command::Run(Request { scenario, purpose });
        commands.extend(self.problem.clone().map(run));
    }

    pub fn advance(&mut self, now_ms: f64, commands: &mut Vec<Command>) {
        let has_rested = |until_ms| !self.in_gesture || now_ms >= until_ms;
        match self.step {
            Step::Resting { until_ms } if has_rested(until_ms) => self.ask(Step::Solving, commands),
            Step::Fitted { until_ms } if has_rested(until_ms) || !self.has_current_fit() => {
                self.clear_previews(commands);
                self.ask(Step::Previewing, commands);
            }
            Step::Fitted { .. } if self.awaited.is_none() => self.use_idle_worker(now_ms, commands),
            _ => {}
        }
    }

    /// Under a fit, the preview's worker renews the answer, or else scouts ahead of the hand.
    fn use_idle_worker(&mut self, now_ms: f64, commands: &mut Vec<Command>) {
        if now_ms >= self.renewal_ms {
            return self.ask(Step::Previewing, commands);
        }
        let Some(gap) = self
            .trail
            .gap_ahead(LEAD_SOLVES * self.preview_ms + FRAME_MS)
        else {
            return;
        };
        let Some(scenario) = gap.scenario().map(Arc::new) else {
            return self.ask(Step::Previewing, commands);
        };
        let (round, is_checked) = (self.round, self.trail.needs_checked_previews());
        let purpose = Purpose::Scout { round, is_checked };
        self.awaited = Some(purpose);
        commands.push(Command::Run(Request { scenario, purpose }));
    }

    /// Adds a reply of the preview lane to the trail.
    fn learn(&mut self, request: &Request, reply: &Reply, now_ms: f64) {
        self.awaited.take_if(|awaited| *awaited == request.purpose);
        let is_scout = matches!(request.purpose, Purpose::Scout { .. });
        match reply {
            Reply::Pattern {
                report,
                amplitudes,
                milliseconds,
                ..
            } => {
                self.trail
                    .add(&request.scenario, report, complex(amplitudes));
                self.preview_ms = *milliseconds;
                if self.preview_ms >= RENEWAL_MS {
                    self.renewal_ms = f64::INFINITY;
                } else if !is_scout || self.renewal_ms.is_infinite() {
                    self.renewal_ms = now_ms + RENEWAL_MS - self.preview_ms;
                }
            }
            // The hand may never get there, but it must not pass the limit unnoticed.
            _ if is_scout => self.renewal_ms = now_ms,
            _ => self.trail.discredit(),
        }
        if self.trail.is_discredited() {
            self.fit = None;
        }
    }

    pub fn receive(
        &mut self,
        request: Request,
        reply: Reply,
        now_ms: f64,
        commands: &mut Vec<Command>,
    ) {
        let is_preview = request.lane() == Lane::Preview && reply.is_final();
        if is_preview {
            self.learn(&request, &reply, now_ms);
        }
        if let Reply::Pattern {
            report, amplitudes, ..
        } = &reply
            && report.converged
            && request.purpose == (Purpose::Solve { round: self.round })
        {
            self.trail.verify(&complex(amplitudes));
        }
        self.record(request, reply, now_ms, commands);
        let (answered, has_failed) = (self.answered_round, self.status.is_failure());
        self.fit
            .take_if(|(round, _)| *round <= answered || has_failed);
        if is_preview && answered < self.round && !self.has_current_fit() && self.refit() {
            self.status = Status::Preview;
        }
    }

    fn record(
        &mut self,
        Request { scenario, purpose }: Request,
        reply: Reply,
        now_ms: f64,
        commands: &mut Vec<Command>,
    ) {
        let (Purpose::Preview { round, .. } | Purpose::Solve { round }) = purpose else {
            return;
        };
        let is_newest = round == self.round;
        // When a drag outruns the solver, a late pattern, dimmed, is better than a frozen one.
        let is_welcome = is_newest || (self.in_gesture && round > self.answered_round);
        let (step, status) = match reply {
            Reply::Pattern {
                report,
                back_and_forward_m,
                milliseconds,
                ..
            } if is_welcome => {
                let until_ms = now_ms + REST_MS;
                let next = match (purpose, scenario.solver.method, report.converged) {
                    (Purpose::Preview { .. }, ..) => (Step::Resting { until_ms }, Status::Preview),
                    (_, Some(_), _) => (Step::Done, Status::FixedMesh),
                    (_, None, true) => (Step::Done, Status::Converged),
                    (_, None, false) => (Step::Done, Status::NotConverged),
                };
                self.answered_round = round;
                self.answer = Some(Arc::new(Answer {
                    scenario,
                    report,
                    back_and_forward_m,
                    milliseconds,
                }));
                next
            }
            Reply::Progress(share) => {
                let progress = Some(share);
                (self.step, Status::Solving { progress })
            }
            Reply::Failed(error) => (Step::Done, Status::Failed(error)),
            Reply::Crashed(reason) if is_newest && !self.has_crashed => {
                return self.recover(&reason, commands);
            }
            Reply::Crashed(reason) => (Step::Done, Status::Crashed(reason)),
            _ => return,
        };
        if is_newest {
            (self.step, self.status) = (step, status);
        }
    }

    fn recover(&mut self, reason: &str, commands: &mut Vec<Command>) {
        commands.push(Command::Complain(format!(
            "The solver stopped: {reason}. It has been restarted, and your drawing is kept."
        )));
        // The crash may be for lack of memory, and the other lane's worker holds as much.
        commands.extend([Lane::Preview, Lane::Solve].map(Command::Restart));
        (self.round, self.has_crashed) = (self.round + 1, true);
        self.begin_round(commands);
    }
}
