//! The force and the torque on each body, under the pattern.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{format_number, format_quantity};
use nacre_scene::Scenario;
use nacre_scene::results::Forces;
use nacre_worker::{Reply, Task};

use super::controls::warnings;
use super::pane::{Pane, Tab};
use super::run::{Run, RunState};
use super::widths::body_name;
use crate::choice::{Choice, choice};
use crate::solving::WorkerPool;
use crate::widgets::table;

/// A force is verified to the tolerance's square root, which by default is two digits and a guess.
const DIGITS: usize = 3;
/// What symmetry forbids comes out as round-off, below this share of the whole force.
const NOISE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct ForceTable {
    is_open: Choice<bool>,
    run: Run<Forces>,
}

fn start(run: Run<Forces>, question: Arc<Scenario>) {
    run.pool
        .run(&question.clone(), Task::Forces, move |reply| match reply {
            Reply::Forces(forces) => run.show(&question, forces, RunState::Done),
            other => run.note(other),
        });
}

fn rows(scenario: &Scenario, forces: &Forces) -> Vec<Vec<String>> {
    let (axes, mut rows) = (2 + usize::from(scenario.is_oblique()), Vec::new());
    for (body, force) in forces.bodies.iter().enumerate() {
        let Some(force) = force else { continue };
        let metres = scenario.unit.metres();
        let noise = NOISE * force.force_m.into_iter().fold(0.0, f64::hypot);
        let above = |value: f64, noise: f64| if value.abs() > noise { value } else { 0.0 };
        let parts = force.force_m[..axes]
            .iter()
            .map(|&it| format_quantity(above(it, noise), "m", DIGITS));
        let torque = above(
            force.torque_m2,
            noise * scenario.vacuum_wavelength() * metres,
        );
        let torque = format_number(torque / metres.powi(2), DIGITS);
        let torque = format!("{torque} {}²", scenario.unit.symbol());
        rows.push(
            [body_name(scenario, body)]
                .into_iter()
                .chain(parts)
                .chain([torque])
                .collect(),
        );
    }
    rows
}

impl ForceTable {
    pub fn new(pane: Pane) -> Self {
        let is_open = choice!(pane.state, shows_forces);
        let is_shown = Signal::derive(move || is_open.get() && pane.tab.get() == Tab::Pattern);
        let question = Signal::derive(move || Scenario::clone(&pane.solving.problem()));
        Self {
            is_open,
            run: Run::follow(WorkerPool::single(), is_shown, question, start),
        }
    }

    pub fn view(self) -> AnyView {
        let Self { is_open, run } = self;
        let figures = move || {
            let (scenario, forces) = &*run.solved.get()?;
            let axes = ["Along x", "Along y", "Along z"]
                .into_iter()
                .take(2 + usize::from(scenario.is_oblique()));
            let headings = ["Body"].into_iter().chain(axes).chain(["Torque"]);
            Some(table(
                headings.map(str::to_owned).collect(),
                rows(scenario, forces),
            ))
        };
        let content = move || {
            let summary = "Per length along the axis, over the incident wave's pressure. A body counts with all inside it.";
            view! {
                <div class="widths" class:stale=move || run.is_stale()>{figures}</div>
                {warnings(run.derive(|_, forces| Some(forces.warnings.clone())))}
                {run.progress(Signal::derive(move || summary.to_owned()))}
            }
        };
        let on_toggle = move |event: web_sys::Event| {
            is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
        };
        let has_content = Memo::new(move |_| is_open.get());
        view! {
            <details class="forces" open=move || has_content.get() on:toggle=on_toggle>
                <summary>"Forces"</summary>
                {move || has_content.get().then(content)}
            </details>
        }
        .into_any()
    }
}
