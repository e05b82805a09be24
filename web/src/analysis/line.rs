//! The Line tab: the near field along a line that the user has drawn.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::field;
use nacre_scene::results::FieldValues;
use nacre_scene::{FieldQuantity, Scenario};
use nacre_worker::{Reply, Task};

use super::controls::warnings;
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::pane::{Pane, Tab};
use super::run::{Run, RunState};
use crate::choice::{Choice, choice};
use crate::solving::WorkerPool;
use crate::widgets::{Dimension, number};

#[derive(Clone, Copy)]
pub struct LineTab {
    pane: Pane,
    quantity: Choice<FieldQuantity>,
    run: Run<FieldValues>,
}

fn points(question: &Scenario) -> Vec<[f64; 2]> {
    let line = question.studies.line;
    line.map_or_else(Vec::new, |ends| field::line_points(question, ends, None))
}

fn start(run: Run<FieldValues>, question: Arc<Scenario>) {
    let task = Task::Points {
        points: points(&question),
    };
    run.pool
        .run(&question.clone(), task, move |reply| match reply {
            Reply::Points(values) => run.show(&question, values, RunState::Done),
            other => run.note(other),
        });
}

fn doubt(question: &Scenario, found: &FieldValues) -> Option<Doubt> {
    let reason = question
        .solver
        .method
        .map_or(Doubt::NotConverged, |_| Doubt::FixedMesh);
    (!found.converged).then_some(reason)
}

impl LineTab {
    pub fn new(pane: Pane) -> Self {
        let line = Memo::new(move |_| pane.state.scenario.read().studies.line);
        let question = Signal::derive(move || {
            let mut question = Scenario::clone(&pane.solving.problem());
            question.studies.line = line.get();
            question
        });
        // The tab opens when a line is drawn or moved, and closes when there is none.
        Effect::new(move || {
            if line.get().is_none() && pane.tab.get() == Tab::Line {
                pane.tab.set(Tab::Pattern);
            }
        });
        let open = move |_: &_, _: Option<&_>, _: Option<()>| {
            if pane.state.in_gesture.get_untracked() {
                pane.tab.set(Tab::Line);
            }
        };
        Effect::watch(move || line.get(), open, false);
        Self {
            pane,
            quantity: choice!(pane.state, field_quantity),
            run: Run::follow(WorkerPool::single(), pane.shows(Tab::Line), question, start),
        }
    }

    fn end_fields(self) -> AnyView {
        let pane = self.pane;
        let field = |(index, caption): (usize, &'static str)| {
            let line = move || pane.state.scenario.read().studies.line.unwrap_or_default();
            let change = move |value| {
                pane.edit_studies(|it| {
                    it.line.get_or_insert_default().as_flattened_mut()[index] = value
                })
            };
            let value = Signal::derive(move || line().as_flattened()[index]);
            number(
                caption,
                format!("Line {}", caption.to_lowercase()),
                Dimension::Length,
                value,
                Callback::new(change),
            )
        };
        let fields = ["From x", "From y", "To x", "To y"].into_iter().enumerate();
        view! { <div class="settings">{fields.map(field).collect_view()}</div> }.into_any()
    }

    pub fn view(self) -> AnyView {
        let Self {
            pane,
            quantity,
            run,
        } = self;
        let figure = Figure::new(FigureSpec {
            name: "line",
            chart: run.derive(move |question, found| {
                Some(Some(field::line_chart(
                    question,
                    &points(question),
                    &found.values,
                    quantity.get(),
                )))
            }),
            table: run.derive(|question, found| {
                Some(field::table(question, &points(question), &found.values))
            }),
            is_stale: Signal::derive(move || run.is_stale()),
            doubt: run.doubt(doubt),
            placeholder: run.placeholder(),
            ..FigureSpec::default()
        });
        let summary = run.derive(|_, found| {
            let count = found.values.len();
            Some(format!(
                "The total field at {count} points. Choose what is plotted under the drawing."
            ))
        });
        view! {
            {figure.plot()}
            {run.progress(summary)}
            {warnings(run.derive(|_, found| Some(found.warnings.clone())))}
            {self.end_fields()}
            <div class="buttons"><button on:click=move |_| pane.edit_studies(|it| it.line = None)>"Remove the line"</button></div>
            {figure.data()}
        }
        .into_any()
    }
}
