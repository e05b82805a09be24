//! The page's side of the solver.
//!
//! [`nacre_worker::schedule`] decides what is solved and when. This module runs its workers, and
//! offers the answers as signals.

mod dimming;
mod driver;
mod follower;
mod pacing;
mod pool;
mod worker;

use std::sync::Arc;

pub use dimming::dimmed;
pub use driver::Driver;
pub use follower::Follower;
use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_scene::results::Report;
use nacre_scene::{Error, Scenario};
pub use nacre_worker::FieldView;
pub use nacre_worker::schedule::{Answer, FieldGrid, Status};
pub use pacing::{paced, paced_while};
pub use pool::WorkerPool;
pub use worker::solver_file;

use crate::state::State;

/// The answers for the drawing. Its getters are reactive.
#[derive(Clone, Copy)]
pub struct Solving {
    driver: Driver,
    /// Those of other problems that are shown beside the drawing's.
    companions: StoredValue<Vec<Driver>>,
    pub follower: Follower,
    in_gesture: Memo<bool>,
    view: RwSignal<Option<FieldView>>,
}

/// Starts solving the drawing, and offers [`Solving`] to every component below.
pub fn provide(state: State) -> Solving {
    let problem = Memo::new(move |_| Some(Arc::new(physics_of(&state.scenario.read()))));
    let view = RwSignal::new(None);
    let follower = Follower::start(state, problem, view.into());
    let of_wave = Memo::new(move |_| view.get().filter(|_| follower.mode().is_none()));
    let solving = Solving {
        driver: Driver::start(state, problem, of_wave.into()),
        companions: StoredValue::default(),
        follower,
        in_gesture: state.in_gesture,
        view,
    };
    provide_context(solving);
    solving
}

/// The scenario without the parts that have no bearing on its solution.
fn physics_of(scenario: &Scenario) -> Scenario {
    let mut physics = scenario.clone();
    physics.name = None;
    physics.hidden.clear();
    physics.studies = Default::default();
    physics
}

impl Solving {
    pub fn get() -> Self {
        expect_context()
    }

    /// The drawing as the solver sees it.
    pub fn problem(self) -> Arc<Scenario> {
        let problem = self.driver.problem();
        problem.expect("there is always a drawing")
    }

    pub fn status(self) -> Status {
        self.driver.status()
    }

    /// The latest pattern, which may be that of an earlier drawing.
    pub fn answer(self) -> Option<Arc<Answer>> {
        self.driver.answer()
    }

    /// Whether the latest pattern is that of an earlier drawing.
    pub fn is_stale(self) -> bool {
        self.driver.is_stale()
    }

    /// The pattern to draw. In a drag it may be a fit, of whose report only the pattern counts.
    pub fn curve(self) -> Option<Arc<Answer>> {
        self.driver.curve()
    }

    /// Whether the pattern to draw is that of an earlier drawing.
    pub fn is_curve_stale(self) -> bool {
        self.driver.is_curve_stale()
    }

    /// Whether the answer is stale, and for more than the moment by which it trails a fit.
    pub fn is_behind(self) -> bool {
        self.driver.is_behind()
    }

    /// Solves the drawing again, after a crash or a stop.
    pub fn retry(self) {
        self.driver.retry();
        self.unsolved_companions().for_each(Driver::retry);
    }

    /// Ends the solve, until the next edit or [`Self::retry`].
    pub fn stop(self) {
        self.driver.stop();
        self.unsolved_companions().for_each(Driver::stop);
    }

    /// Starts solving another problem, which stops and is tried again with the drawing's.
    pub fn accompany(self, state: State, problem: Memo<Option<Arc<Scenario>>>) -> Driver {
        let driver = Driver::start(state, problem, Signal::default());
        self.companions.write_value().push(driver);
        driver
    }

    fn unsolved_companions(self) -> impl Iterator<Item = Driver> {
        let is_unsolved = |it: &Driver| it.problem().is_some() && !it.status().is_solved();
        let companions = self.companions.get_value().into_iter();
        companions.filter(move |it| untrack(|| is_unsolved(it)))
    }

    /// Says where the near field is wanted, and at what final resolution.
    pub fn set_field_view(self, view: Option<FieldView>) {
        if self.view.get_untracked() != view {
            self.view.set(view);
        }
    }

    /// The latest near field, or that of the chosen mode: coarse at first, then sharp.
    pub fn field(self) -> Option<Arc<FieldGrid>> {
        match self.follower.mode() {
            Some(_) => self.follower.grid(),
            None => self.driver.field(),
        }
    }

    /// Whether the near field is that of an earlier drawing. In a gesture it always trails the
    /// pattern a little, and counts as stale only when the pattern does.
    pub fn is_field_stale(self) -> bool {
        let trails = |grid: Arc<FieldGrid>| grid.scenario != self.problem();
        self.is_behind() || (!self.in_gesture.get() && self.field().is_some_and(trails))
    }

    /// The final result, at each whole degree, for the drawing as it is at this call.
    pub fn converged(self) -> impl Future<Output = Result<Report, Error>> {
        let problem = untrack(|| self.problem());
        async move { self.driver.result(problem).await.map(whole_degrees) }
    }
}

fn whole_degrees(mut report: Report) -> Report {
    let stride = (report.angles_deg.len() / 360).max(1);
    let radiation = report.radiation.as_mut().map(|power| &mut power.pattern);
    let lists = [
        Some(&mut report.angles_deg),
        report.rcs_m.as_mut(),
        report.rcs_cross_m.as_mut(),
        radiation,
    ];
    for list in lists.into_iter().flatten() {
        *list = list.iter().copied().step_by(stride).collect();
    }
    report
}
