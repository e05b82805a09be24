//! The Monostatic tab: backscatter as the radar walks round the scene.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_plot::{Curve, Pattern};
use nacre_scene::results::Monostatic;
use nacre_scene::study::Span;
use nacre_scene::{Scenario, Source};
use nacre_worker::{Reply, Task};

use super::controls::{accuracy, pattern_figure, pattern_switches, span_fields, warnings};
use super::run::{Phase, Run};
use super::{Panel, Tab};
use crate::solving::Crew;
use crate::widgets::Quantity;

#[derive(Clone, Copy)]
pub struct MonostaticTab {
    panel: Panel,
    aspects: Signal<Span>,
    run: Run<Monostatic>,
}

/// Turns a plane wave so that it comes from a radar at this aspect.
pub fn face(scenario: &mut Scenario, aspect_deg: f64) {
    if let Source::PlaneWave { direction_deg } = &mut scenario.source {
        *direction_deg = (aspect_deg + 180.0).rem_euclid(360.0);
    }
}

fn start(run: Run<Monostatic>, question: Arc<Scenario>) {
    let aspects = question.studies.monostatic.unwrap_or(Span::FULL_TURN);
    let task = match aspects.values() {
        Ok(aspects_deg) => Task::Monostatic { aspects_deg },
        Err(error) => return run.note(Reply::Failed(error)),
    };
    run.crew
        .run(&question.clone(), task, move |reply| match reply {
            Reply::CoarseMonostatic(result) => run.show(&question, result, Phase::Running(None)),
            Reply::Monostatic(result) => run.show(&question, result, Phase::Done),
            other => run.note(other),
        });
}

impl MonostaticTab {
    pub fn new(panel: Panel) -> Self {
        let aspects = Signal::derive(move || {
            let chosen = panel.state.scenario.read().studies.monostatic;
            chosen.unwrap_or(Span::FULL_TURN)
        });
        let question = Signal::derive(move || {
            let mut question = Scenario::clone(&panel.solving.problem());
            question.studies.monostatic = Some(aspects.get());
            face(&mut question, 0.0);
            question
        });
        let is_shown = panel.shows(Tab::Monostatic);
        Self {
            panel,
            aspects,
            run: Run::follow(Crew::single(), is_shown, question, start),
        }
    }

    pub fn view(self) -> AnyView {
        let Self { panel, run, .. } = self;
        let pattern = run.derive(move |question, result| {
            let mut curve = Curve::monostatic(question, result);
            if let Source::PlaneWave { direction_deg } = panel.state.scenario.read().source {
                curve = curve.with_radar(direction_deg + 180.0);
            }
            Some(Pattern::new([curve]))
        });
        let is_stale = Signal::derive(move || run.is_stale());
        let figure =
            pattern_figure(panel, "monostatic", pattern, is_stale).on_pick(move |[aspect, _]| {
                let tenths = (10.0 * aspect).round();
                panel.state.edit(|scenario| face(scenario, tenths / 10.0));
            });
        let summary = run.derive(|_, result| {
            let accuracy = accuracy([(result.error_estimate, result.converged)].into_iter());
            Some(format!("{} aspects · {accuracy}", result.aspects_deg.len()))
        });
        let change = move |span| panel.edit_studies(|studies| studies.monostatic = Some(span));
        view! {
            {figure.plot()}
            {pattern_switches(panel)}
            {run.progress(summary)}
            {warnings(run.derive(|_, result| Some(result.warnings.clone())))}
            <h2>"Where the radar stands"</h2>
            {span_fields("Aspects", Quantity::Angle, self.aspects, Callback::new(change))}
            {figure.data()}
        }
        .into_any()
    }
}
