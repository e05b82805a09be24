//! The Pattern tab: echo width against the angle of observation.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{Curve, Pattern};
use nacre_scene::results::Report;
use nacre_scene::{Polarization, Scenario};
use nacre_view::Plot;
use nacre_worker::{Reply, Task};

use super::controls::{pattern_figure, pattern_switches, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::forces::ForceTable;
use super::pane::{Pane, Tab};
use super::pins::{Curves, Live, Pins, Snapshot, solve_pin};
use super::run::{NO_ECHO, Run, RunState};
use super::widths;
use crate::chart_canvas;
use crate::choice::{Choice, choice};
use crate::solving::{Answer, Driver, Status, dimmed, paced};

#[derive(Clone, Copy)]
pub struct PatternTab {
    answers: Answers,
    forces: ForceTable,
    /// The Design and Method tabs show them too.
    pub pins: Pins,
}

/// The answers for the scenario's own polarization and, on request, for the other.
#[derive(Clone, Copy)]
struct Answers {
    pane: Pane,
    shows_both: Choice<bool>,
    other: Driver,
}

fn curves(scenario: &Scenario, report: &Report) -> Option<Curves> {
    let doubt = Doubt::of_solve(report.error_estimate, report.converged);
    Some(Curves::of_one(Curve::of(scenario, report)?.trace(), doubt))
}

fn start(run: Run<Report>, question: Arc<Scenario>) {
    run.pool
        .run(&question.clone(), Task::Solve, move |reply| match reply {
            Reply::Pattern { report, .. } => run.show(&question, report, RunState::Done),
            other => run.note(other),
        });
}

pub fn curve_of(answer: &Answer) -> Option<Curve> {
    Curve::of(&answer.scenario, &answer.report)
}

impl Answers {
    fn new(pane: Pane) -> Self {
        let shows_both = choice!(pane.state, both_polarizations);
        let flipped = Memo::new(move |_| {
            (shows_both.get() && pane.tab.get() == Tab::Pattern).then(|| {
                let mut scenario = Scenario::clone(&pane.solving.problem());
                scenario.polarization = match scenario.polarization {
                    Polarization::TM => Polarization::TE,
                    Polarization::TE => Polarization::TM,
                };
                Arc::new(scenario)
            })
        });
        Self {
            pane,
            shows_both,
            other: pane.solving.accompany(pane.state, flipped),
        }
    }

    /// The other polarization's answer, if it has one to show beside the scenario's own.
    fn other_answer(self) -> Option<Arc<Answer>> {
        let (own, other) = (self.pane.solving.answer()?, self.other.answer()?);
        let differs = other.scenario.polarization != own.scenario.polarization;
        (differs && !self.other.status().is_failure()).then_some(other)
    }

    fn all(self) -> Vec<Arc<Answer>> {
        let own = self.pane.solving.answer();
        own.into_iter().chain(self.other_answer()).collect()
    }

    /// The patterns to draw, which in a drag are ahead of the answers.
    fn drawn(self) -> Vec<Arc<Answer>> {
        let (own, other) = (self.pane.solving.curve(), self.other.curve());
        let other = other.filter(|_| self.other_answer().is_some());
        own.into_iter().chain(other).collect()
    }

    fn is_stale(self) -> bool {
        self.pane.solving.is_curve_stale()
            || (self.other.is_curve_stale() && self.other_answer().is_some())
    }

    fn is_behind(self) -> bool {
        self.pane.solving.is_behind() || (self.other.is_behind() && self.other_answer().is_some())
    }

    fn doubt(self) -> Option<Doubt> {
        let answers = self.drawn();
        answers.iter().filter_map(|a| Doubt::of_answer(a)).max()
    }

    /// The status line speaks only of the scenario's own polarization.
    fn other_warnings(self) -> Vec<String> {
        if self.pane.solving.status().is_failure() {
            return Vec::new();
        }
        let problem = match self.other.status() {
            Status::NotConverged => "did not converge".into(),
            Status::Failed(error) => format!("could not be solved: {error}"),
            Status::Crashed(reason) => format!("stopped the solver: {reason}"),
            _ => return Vec::new(),
        };
        vec![format!("The other polarization {problem}.")]
    }

    fn is_other_busy(self) -> bool {
        let status = self.other.status();
        self.other.problem().is_some() && !status.is_solved() && !status.is_failure()
    }

    fn snapshots(self) -> Vec<Snapshot> {
        let snapshot = |answer: Arc<Answer>| {
            let mut scenario = self.pane.state.scenario.get();
            scenario.polarization = answer.scenario.polarization;
            Some(Snapshot::Solvable(
                scenario,
                curves(&answer.scenario, &answer.report)?,
            ))
        };
        self.all().into_iter().filter_map(snapshot).collect()
    }
}

impl PatternTab {
    pub fn new(pane: Pane) -> Self {
        let (answers, solving) = (Answers::new(pane), pane.solving);
        let live = Live {
            trace: Signal::derive(move || Some(curve_of(&*solving.answer()?)?.trace())),
            scale: pane.scale.into(),
            reading: Signal::default(),
            has_both_polarizations: Signal::derive(move || answers.other_answer().is_some()),
            is_final: Signal::derive(move || {
                solving.status().is_solved() && !answers.is_other_busy()
            }),
            snapshots: Callback::new(move |()| answers.snapshots()),
        };
        let is_shown =
            Signal::derive(move || !matches!(pane.tab.get(), Tab::Monostatic | Tab::Sweep));
        let solver = |scenario, is_shown| solve_pin(scenario, is_shown, start, curves);
        Self {
            answers,
            forces: ForceTable::new(pane),
            pins: Pins::new(Plot::Pattern, live, is_shown, Some(solver)),
        }
    }

    pub fn view(self) -> AnyView {
        let answers = self.answers;
        let (pane, solving) = (answers.pane, answers.pane.solving);
        let pattern = Signal::derive(move || {
            let drawn = answers.drawn();
            // Beside the other polarization, the parts of both would crowd the plot.
            let parts = drawn.iter().filter(|_| drawn.len() == 1);
            let parts = parts.flat_map(|it| Curve::parts(&it.scenario, &it.report));
            Pattern::new(
                drawn
                    .iter()
                    .filter_map(|answer| curve_of(answer))
                    .chain(parts),
            )
        });
        let is_stale = Signal::derive(move || answers.is_stale());
        let placeholder = Signal::derive(move || match solving.answer() {
            Some(answer) if answer.report.diffraction.is_some() => {
                "No order carries any power away.".to_owned()
            }
            Some(answer) if curve_of(&answer).is_some() => NO_ECHO.to_owned(),
            Some(_) => "There is no far field in a background this lossy.".to_owned(),
            None if solving.status().is_failure() => "There is no result to show.".to_owned(),
            None => "Solving…".to_owned(),
        });
        let figure = Figure::new(FigureSpec {
            name: "pattern",
            is_stale,
            doubt: Signal::derive(move || answers.doubt()),
            placeholder,
            pins: Some(self.pins),
            on_paint: Some(chart_canvas::mark_curve),
            ..pattern_figure(pane, pattern)
        });
        let both = view! {
            <button
                aria-pressed=move || answers.shows_both.get().to_string()
                aria-busy=move || answers.is_other_busy().to_string()
                on:click=move |_| answers.shows_both.set(!answers.shows_both.get_untracked())
            >
                "TM and TE"
            </button>
        };
        let tabled = paced(move || answers.all());
        view! {
            {figure.plot()}
            {pattern_switches(pane)}
            {figure.compare(both.into_any())}
            {warnings(Signal::derive(move || answers.other_warnings()))}
            <div class="widths" class:stale=dimmed(Signal::derive(move || answers.is_behind()))>
                {move || widths::view(&tabled.read(), pane.scale.get())}
            </div>
            {self.forces.view()}
            {figure.data()}
        }
        .into_any()
    }
}
