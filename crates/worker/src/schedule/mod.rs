//! Which solves the page asks for, and when, as a state machine.
//!
//! [`SolveScheduler::handle`] takes an [`Event`] and the time, and returns [`Command`]s. It has no
//! clock, timers or workers of its own, so it is tested without a browser.
//!
//! Each new drawing gets a preview at once and a full solve when the hand rests. In a drag the
//! curve comes from a fit to the previews so far, wherever that can be trusted. The near field follows
//! the curve: coarse after each, and sharp after the final answer.

mod field;
mod numbers;
mod pattern;
mod request;
mod status;
mod trail;

use std::sync::Arc;

use nacre_scene::Scenario;

pub use self::field::FieldGrid;
use self::field::FieldWork;
use self::pattern::PatternWork;
pub use self::request::{Command, Lane, Request, is_same};
pub use self::status::{Answer, Status};
use crate::{FieldView, Reply};

/// What the page wants solved.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// `None` while there is nothing to solve.
    pub problem: Option<Arc<Scenario>>,
    pub in_gesture: bool,
    /// Where the near field is wanted, and at what final resolution.
    pub field_view: Option<FieldView>,
    /// Changes when another scenario is opened.
    pub opened: u32,
}

/// Something that the scheduler must hear of.
#[derive(Debug)]
pub enum Event {
    Changed(Inputs),
    Replied(Request, Box<Reply>),
    /// The time given by [`SolveScheduler::wake_at_ms`] has come.
    Woken,
    /// The user asks for another try after a crash or a stop.
    Retry,
    /// The user will not wait for the solve.
    Stop,
}

/// Keeps a pattern and a near field up to date with a changing scenario.
#[derive(Debug)]
pub struct SolveScheduler {
    inputs: Inputs,
    pattern: PatternWork,
    field: FieldWork,
}

impl SolveScheduler {
    /// A scheduler for a processor with this many cores.
    pub fn new(cores: usize) -> Self {
        Self {
            inputs: Inputs::default(),
            pattern: PatternWork::default(),
            field: FieldWork::new(cores),
        }
    }

    /// Records the event, and returns what must be done now, in order.
    pub fn handle(&mut self, event: Event, now_ms: f64) -> Vec<Command> {
        let mut commands = Vec::new();
        let Self {
            inputs,
            pattern,
            field,
        } = self;
        match event {
            Event::Changed(new) => {
                pattern.follow(new.problem.clone(), new.in_gesture, now_ms, &mut commands);
                if new.opened != inputs.opened && pattern.is_stale() {
                    field.clear(&mut commands);
                }
                *inputs = new;
            }
            Event::Replied(request, reply) => match request.lane() {
                Lane::Preview | Lane::Solve => {
                    pattern.receive(request, *reply, now_ms, &mut commands);
                }
                Lane::CoarseField | Lane::SharpField => {
                    field.receive(request, *reply, now_ms, &mut commands);
                }
            },
            Event::Retry => pattern.retry(&mut commands),
            Event::Stop => pattern.stop(&mut commands),
            Event::Woken => {}
        }
        pattern.advance(now_ms, &mut commands);
        // The field follows the curve and not the drawing, so that the pattern always goes first.
        let status = pattern.status();
        let answer = pattern.curve().filter(|_| !status.is_failure());
        let wanted = answer.map(|a| a.scenario.clone()).zip(inputs.field_view);
        field.advance_coarse(wanted.clone(), inputs.in_gesture, now_ms, &mut commands);
        field.advance_sharp(wanted.filter(|_| status.is_solved()), now_ms, &mut commands);
        commands
    }

    /// When [`Event::Woken`] is next due, if anything is waiting for time to pass.
    pub fn wake_at_ms(&self) -> Option<f64> {
        let times = self.pattern.wake_at_ms().into_iter();
        times.chain(self.field.wake_at_ms()).reduce(f64::min)
    }

    /// The scenario that [`Self::status`] is about.
    pub fn problem(&self) -> Option<&Arc<Scenario>> {
        self.pattern.problem()
    }

    pub fn status(&self) -> Status {
        self.pattern.status()
    }

    /// The latest pattern, which may be that of an earlier scenario.
    pub fn answer(&self) -> Option<&Arc<Answer>> {
        self.pattern.answer()
    }

    /// The latest pattern to draw: the answer, or a fit that is nearer to the drawing.
    pub fn curve(&self) -> Option<&Arc<Answer>> {
        self.pattern.curve()
    }

    /// Whether the curve is the drawing's, and the answer is renewed as fast as it can be read.
    pub fn keeps_up(&self) -> bool {
        self.pattern.keeps_up()
    }

    /// The latest near field, which may be that of an earlier scenario.
    pub fn field(&self) -> Option<&Arc<FieldGrid>> {
        self.field.grid()
    }
}
