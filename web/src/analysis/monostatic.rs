//! The Monostatic tab: backscatter as the radar walks round the scene.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_editor::surroundings::body_bounds;
use nacre_plot::{Curve, Pattern};
use nacre_scene::results::Monostatic;
use nacre_scene::study::Span;
use nacre_scene::{Scenario, Source};
use nacre_view::Plot;
use nacre_worker::{Reply, Task};

use super::controls::{accuracy, pattern_figure, pattern_switches, span_fields, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::pane::{Pane, Tab};
use super::pins::{Curves, Live, Pins, Snapshot, solve_pin};
use super::run::{Run, RunState};
use crate::solving::WorkerPool;
use crate::widgets::Dimension;

/// Samples across the narrowest lobe: by default, and the fewest that show it at all.
const SAMPLES_PER_LOBE: f64 = 5.0;
const LEAST_SAMPLES_PER_LOBE: f64 = 2.0;
/// The default is at most this many aspects to a degree.
const MOST_PER_DEGREE: f64 = 50.0;

#[derive(Clone, Copy)]
pub struct MonostaticTab {
    pane: Pane,
    aspects: Signal<Span>,
    run: Run<Monostatic>,
    pins: Pins,
}

/// Turns a plane wave so that it comes from a radar at this aspect.
pub fn face(scenario: &mut Scenario, aspect_deg: f64) {
    if let Source::PlaneWave { direction_deg } = &mut scenario.source {
        *direction_deg = (aspect_deg + 180.0).rem_euclid(360.0);
    }
}

/// The narrowest lobe that a scene of width D can have. It is λ/2D, because the wave crosses the
/// scene twice.
fn lobe_deg(scenario: &Scenario) -> f64 {
    let size = body_bounds(scenario).unwrap_or_default().size();
    let medium = scenario.background.at(scenario.frequency());
    let index = medium.map_or(1.0, |medium| (medium.eps * medium.mu).norm().sqrt());
    (scenario.vacuum_wavelength() / (2.0 * index * size.max_side())).to_degrees()
}

/// A full turn, in steps that show every lobe and include each whole degree.
fn default_aspects(scenario: &Scenario) -> Span {
    let per_degree = (SAMPLES_PER_LOBE / lobe_deg(scenario)).ceil();
    let per_degree = if per_degree > 1.0 {
        per_degree.min(MOST_PER_DEGREE)
    } else {
        1.0
    };
    Span {
        from: 0.0,
        to: 360.0 - 1.0 / per_degree,
        count: 360 * per_degree as usize,
    }
}

fn doubt(question: &Scenario, result: &Monostatic) -> Option<Doubt> {
    let Span { from, to, count } = question.studies.monostatic?;
    let step = (to - from).abs() / count.saturating_sub(1).max(1) as f64;
    let is_sparse = count > 1 && step * LEAST_SAMPLES_PER_LOBE > lobe_deg(question);
    let of_solve = Doubt::of_solve(result.error_estimate, result.converged);
    of_solve.max(is_sparse.then_some(Doubt::TooFewSamples))
}

fn aspects_of(scenario: &Scenario) -> Span {
    (scenario.studies.monostatic).unwrap_or_else(|| default_aspects(scenario))
}

/// The scenario with its aspects written in. Its wave is turned to a fixed direction, so that
/// turning the wave does not make the study start again.
fn question_of(mut scenario: Scenario, aspects: Span) -> Scenario {
    scenario.studies.monostatic = Some(aspects);
    face(&mut scenario, 0.0);
    scenario
}

fn curves(question: &Scenario, result: &Monostatic) -> Option<Curves> {
    let trace = Curve::monostatic(question, result).trace();
    Some(Curves::of_one(trace, doubt(question, result)))
}

fn start(run: Run<Monostatic>, question: Arc<Scenario>) {
    let aspects = question.studies.monostatic.unwrap_or(Span::FULL_TURN);
    let task = match aspects.values() {
        Ok(aspects_deg) => Task::Monostatic { aspects_deg },
        Err(error) => return run.note(Reply::Failed(error)),
    };
    run.pool
        .run(&question.clone(), task, move |reply| match reply {
            Reply::CoarseMonostatic(result) => run.show(&question, result, RunState::Running(None)),
            Reply::Monostatic(result) => run.show(&question, result, RunState::Done),
            other => run.note(other),
        });
}

impl MonostaticTab {
    pub fn new(pane: Pane) -> Self {
        let aspects = Signal::derive(move || aspects_of(&pane.state.scenario.read()));
        let question = Signal::derive(move || {
            question_of(Scenario::clone(&pane.solving.problem()), aspects.get())
        });
        let is_shown = pane.shows(Tab::Monostatic);
        let run = Run::follow(WorkerPool::single(), is_shown, question, start);
        let solved = run.derive(|question, result| Some(curves(question, result)));
        let snapshot = move |curves| Snapshot::Solvable(pane.state.scenario.get(), curves);
        let live = Live {
            trace: Signal::derive(move || solved.get()?.trace(None).cloned()),
            scale: pane.scale.into(),
            reading: Signal::default(),
            has_both_polarizations: Signal::default(),
            is_final: Signal::derive(move || run.state.get() == RunState::Done),
            snapshots: Callback::new(move |()| Vec::from_iter(solved.get().map(snapshot))),
        };
        let solver = |scenario, is_shown| {
            let aspects = aspects_of(&scenario);
            solve_pin(question_of(scenario, aspects), is_shown, start, curves)
        };
        let pins = Pins::new(Plot::Monostatic, live, is_shown, Some(solver));
        Self {
            pane,
            aspects,
            run,
            pins,
        }
    }

    pub fn view(self) -> AnyView {
        let Self { pane, run, .. } = self;
        let pattern = run.derive(move |question, result| {
            let mut curve = Curve::monostatic(question, result);
            if let Source::PlaneWave { direction_deg } = pane.state.scenario.read().source {
                curve = curve.with_radar(direction_deg + 180.0);
            }
            Some(Pattern::new([curve]))
        });
        let turn = move |([aspect, _], is_extremum): ([f64; 2], bool)| {
            let aspect = if is_extremum {
                aspect
            } else {
                (10.0 * aspect).round() / 10.0
            };
            pane.state.edit(|scenario| face(scenario, aspect));
        };
        let figure = Figure::new(FigureSpec {
            name: "monostatic",
            is_stale: Signal::derive(move || run.is_stale()),
            doubt: run.doubt(doubt),
            placeholder: run.placeholder(),
            pins: Some(self.pins),
            marks_peaks: true,
            pick: Some(Callback::new(turn)),
            ..pattern_figure(pane, pattern)
        });
        let summary = run.derive(|_, result| {
            let accuracy = accuracy([(result.error_estimate, result.converged)].into_iter());
            Some(format!("{} aspects · {accuracy}", result.aspects_deg.len()))
        });
        let change = move |span| pane.edit_studies(|studies| studies.monostatic = Some(span));
        view! {
            {figure.plot()}
            {pattern_switches(pane)}
            {figure.compare(().into_any())}
            {run.progress(summary)}
            {warnings(run.derive(|_, result| Some(result.warnings.clone())))}
            <h2>"Where the radar stands"</h2>
            {span_fields("Aspects", Dimension::Angle, self.aspects, Callback::new(change))}
            {figure.data()}
        }
        .into_any()
    }
}
