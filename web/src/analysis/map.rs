//! The map of echo width against frequency and angle.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::study::{map_chart, map_table};
use nacre_scene::default_bounds;
use nacre_scene::results::FrequencyMap;
use nacre_scene::study::{MapSettings, Span, coarse_to_fine};
use nacre_scene::{Error, Parameter, Scenario};
use nacre_worker::{Reply, Task};

use super::controls::{accuracy, span_fields, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::monostatic::face;
use super::pane::Pane;
use super::run::Run;
use crate::solving::WorkerPool;
use crate::widgets::{Dimension, checkbox};

/// A column for every few pixels of the panel.
const DEFAULT_FREQUENCIES: usize = 81;
/// Enough to keep any pool busy. Each holds a copy of the scenario, so not all rows are queued.
const QUEUED_ROWS: usize = 8;

#[derive(Clone, Copy)]
pub struct MapTab {
    pane: Pane,
    settings: Signal<MapSettings>,
    run: Run<FrequencyMap>,
}

/// A map in the making.
struct Rows {
    map: FrequencyMap,
    count: usize,
    waiting: std::vec::IntoIter<f64>,
}

fn plan(question: &Scenario, settings: &MapSettings) -> Result<Rows, Error> {
    settings.validate(question)?;
    let frequencies = settings.frequencies_hz.values()?;
    let order = coarse_to_fine(frequencies.len()).into_iter();
    Ok(Rows {
        map: FrequencyMap::new(settings.angles_deg.values()?),
        count: frequencies.len(),
        waiting: Vec::from_iter(order.map(|index| frequencies[index])).into_iter(),
    })
}

fn start(run: Run<FrequencyMap>, question: Arc<Scenario>) {
    let Some(settings) = &question.studies.map else {
        return;
    };
    match plan(&question, settings).map(|rows| Rc::new(RefCell::new(rows))) {
        Ok(rows) => (0..QUEUED_ROWS).for_each(|_| hand_out(run, question.clone(), rows.clone())),
        Err(error) => run.note(Reply::Failed(error)),
    }
}

/// Queues one row, whose answer queues another.
fn hand_out(run: Run<FrequencyMap>, question: Arc<Scenario>, rows: Rc<RefCell<Rows>>) {
    let Some(frequency_hz) = rows.borrow_mut().waiting.next() else {
        return;
    };
    let task = Task::MapRow { frequency_hz };
    run.pool.run(&question.clone(), task, move |reply| {
        let Reply::MapRow(row) = reply else {
            return run.note(reply);
        };
        hand_out(run, question.clone(), rows.clone());
        let Rows { map, count, .. } = &mut *rows.borrow_mut();
        map.insert(row);
        run.grow(&question, map, map.rows.len(), *count);
    });
}

impl MapTab {
    pub fn new(pane: Pane, is_shown: Signal<bool>) -> Self {
        let settings = Signal::derive(move || {
            let scenario = pane.state.scenario.read();
            scenario.studies.map.clone().unwrap_or_else(|| {
                let [from, to] = default_bounds(&Parameter::frequency(), &scenario, &[]);
                let count = DEFAULT_FREQUENCIES;
                MapSettings::new(Span { from, to, count })
            })
        });
        // The numbers that the map varies are set to fixed values here, so that a click on the map
        // does not make it start again.
        let question = Signal::derive(move || {
            let settings = settings.get();
            let mut question = Scenario::clone(&pane.solving.problem());
            let _ = Parameter::frequency().set(&mut question, settings.frequencies_hz.from);
            if settings.monostatic {
                face(&mut question, 0.0);
            }
            question.studies.map = Some(settings);
            question
        });
        Self {
            pane,
            settings,
            run: Run::follow(WorkerPool::parallel(), is_shown, question, start),
        }
    }

    fn edit(self, change: impl FnOnce(&mut MapSettings)) {
        let mut settings = self.settings.get_untracked();
        change(&mut settings);
        self.pane.edit_studies(|all| all.map = Some(settings));
    }

    fn move_to(self, frequency_hz: f64, angle_deg: f64) {
        let settings = self.settings.get();
        self.pane.state.edit(|scenario| {
            let _ = Parameter::frequency().set(scenario, frequency_hz);
            if settings.monostatic {
                face(scenario, angle_deg);
            }
            scenario.studies.map = Some(settings);
        });
    }

    fn figure(self) -> Figure {
        let Self { pane, run, .. } = self;
        let map = run.derive(move |question, map| {
            let settings = question.studies.map.as_ref()?;
            Some(Some(map_chart(settings, map, pane.scale.get())))
        });
        let frequency = Memo::new(move |_| pane.state.scenario.read().frequency());
        let chart = Signal::derive(move || Some(map.get()?.marked_as_now(frequency.get(), "now")));
        let table =
            run.derive(|question, map| Some(map_table(question.studies.map.as_ref()?, map)));
        let pick = move |(at, _)| {
            if let Some([frequency, angle, _]) = map.get().and_then(|map| map.cell_near(at)) {
                self.move_to(frequency, angle);
            }
        };
        Figure::new(FigureSpec {
            name: "map",
            chart,
            table,
            is_stale: Signal::derive(move || run.is_stale()),
            doubt: run.doubt(|_, map| {
                let rows = map.rows.iter();
                rows.filter_map(|row| Doubt::of_solve(row.error_estimate, row.converged))
                    .max()
            }),
            placeholder: run.placeholder(),
            spans_frequencies: true.into(),
            pick: Some(Callback::new(pick)),
            ..FigureSpec::default()
        })
    }

    pub fn view(self, switches: AnyView) -> AnyView {
        let figure = self.figure();
        let summary = self.run.derive(|_, map| {
            let solves = map.rows.iter().map(|r| (r.error_estimate, r.converged));
            Some(format!(
                "{} frequencies · {}",
                map.rows.len(),
                accuracy(solves)
            ))
        });
        let frequencies = span_fields(
            "Frequencies",
            Dimension::Frequency,
            Signal::derive(move || self.settings.get().frequencies_hz),
            Callback::new(move |span| self.edit(|settings| settings.frequencies_hz = span)),
        );
        let angles = span_fields(
            "Angles",
            Dimension::Angle,
            Signal::derive(move || self.settings.get().angles_deg),
            Callback::new(move |span| self.edit(|settings| settings.angles_deg = span)),
        );
        let is_monostatic = checkbox(
            "Monostatic: the radar stands at each angle".into(),
            Signal::derive(move || self.settings.get().monostatic),
            Callback::new(move |on| self.edit(|settings| settings.monostatic = on)),
        );
        view! {
            {figure.plot()}
            {switches}
            {figure.compare(().into_any())}
            {self.run.progress(summary)}
            {warnings(self.run.derive(|_, map| Some(map.warnings.clone())))}
            <h2>"Frequencies"</h2>
            {frequencies}
            <h2>"Angles"</h2>
            {angles}
            {is_monostatic}
            {figure.data()}
        }
        .into_any()
    }
}
