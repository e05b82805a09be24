//! The map of any quantity against any two numbers.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::study::{parameter_map_chart, parameter_map_table};
use nacre_scene::default_bounds;
use nacre_scene::results::ParameterMap;
use nacre_scene::study::{ParameterMapSettings, Quantity, Scan, Span, coarse_to_fine};
use nacre_scene::{Error, Parameter, Scenario};
use nacre_worker::{Reply, Task};

use super::controls::{accuracy, span_fields, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::pane::Pane;
use super::parameters::{dimension_of, parameter_list};
use super::quantity::{Chosen, quantity_fields};
use super::run::Run;
use crate::solving::WorkerPool;

/// Along x and along y. A column is fitted, so its cells cost little.
const DEFAULT_COUNTS: [usize; 2] = [41, 121];
/// Enough to keep any pool busy. Each holds a copy of the scenario, so not all columns are queued.
const QUEUED_COLUMNS: usize = 8;

#[derive(Clone, Copy)]
pub struct TwoNumbersTab {
    pane: Pane,
    settings: Memo<ParameterMapSettings>,
    run: Run<ParameterMap>,
}

/// A map in the making, and the values of x that are not yet handed out, the next one last.
type Columns = Rc<RefCell<(ParameterMap, Vec<f64>)>>;

fn scan(parameter: Parameter, scenario: &Scenario, count: usize) -> Scan {
    let [from, to] = default_bounds(&parameter, scenario, &[]);
    Scan {
        parameter,
        from,
        to,
        count,
    }
}

/// The last body's size or its first other number, against frequency.
fn default_settings(scenario: &Scenario) -> ParameterMapSettings {
    let (all, last) = (
        Parameter::all(scenario),
        scenario.bodies.len().checked_sub(1),
    );
    let own = all
        .iter()
        .filter(|it| it.body() == last && !it.is_spectral());
    let x = own.min_by_key(|it| !it.get(scenario).is_ok_and(|value| value > 0.0));
    ParameterMapSettings::new(
        scan(
            x.cloned().unwrap_or_else(Parameter::frequency),
            scenario,
            DEFAULT_COUNTS[0],
        ),
        scan(Parameter::frequency(), scenario, DEFAULT_COUNTS[1]),
        Quantity::default(),
    )
}

fn plan(question: &Scenario, settings: &ParameterMapSettings) -> Result<Columns, Error> {
    settings.validate(question)?;
    let xs = settings.x.span().values()?;
    let waiting = coarse_to_fine(xs.len())
        .into_iter()
        .rev()
        .map(|index| xs[index]);
    Ok(Rc::new(
        (
            ParameterMap::new(settings.y.span().values()?),
            waiting.collect(),
        )
            .into(),
    ))
}

fn start(run: Run<ParameterMap>, question: Arc<Scenario>) {
    match (question.studies.parameter_map.as_ref()).map(|settings| plan(&question, settings)) {
        Some(Ok(columns)) => {
            (0..QUEUED_COLUMNS).for_each(|_| hand_out(run, question.clone(), columns.clone()))
        }
        Some(Err(error)) => run.note(Reply::Failed(error)),
        None => {}
    }
}

/// Queues one column, whose answer queues another.
fn hand_out(run: Run<ParameterMap>, question: Arc<Scenario>, columns: Columns) {
    let Some(x) = columns.borrow_mut().1.pop() else {
        return;
    };
    let count = (question.studies.parameter_map.as_ref()).map_or(1, |it| it.x.count);
    run.pool
        .run(&question.clone(), Task::MapColumn { x }, move |reply| {
            let Reply::MapColumn(column) = reply else {
                return run.note(reply);
            };
            hand_out(run, question.clone(), columns.clone());
            let map = &mut columns.borrow_mut().0;
            map.insert(column);
            run.grow(&question, map, map.columns.len(), count);
        });
}

impl TwoNumbersTab {
    pub fn new(pane: Pane, is_shown: Signal<bool>) -> Self {
        let settings = Memo::new(move |before: Option<&ParameterMapSettings>| {
            // Finding default ranges is too slow for every frame of a drag.
            if let (true, Some(before)) = (pane.state.in_gesture.get(), before) {
                return before.clone();
            }
            let scenario = pane.state.scenario.read();
            let mut it = (scenario.studies.parameter_map.clone())
                .unwrap_or_else(|| default_settings(&scenario));
            Chosen(it.quantity, it.order, it.point) =
                Chosen(it.quantity, it.order, it.point).suiting(&scenario);
            it
        });
        // The two numbers are set to fixed values here, so that a click does not restart the map.
        let question = Signal::derive(move || {
            let (settings, mut question) =
                (settings.get(), Scenario::clone(&pane.solving.problem()));
            let mut fixed = question.clone();
            let is_set = [&settings.x, &settings.y].map(|it| {
                it.parameter
                    .set(&mut fixed, it.from.midpoint(it.to))
                    .is_ok()
            });
            if is_set == [true; 2] && fixed.validate().is_ok() {
                question = fixed;
            }
            question.studies.parameter_map = Some(settings);
            question
        });
        Self {
            pane,
            settings,
            run: Run::follow(WorkerPool::parallel(), is_shown, question, start),
        }
    }

    fn edit(self, change: impl FnOnce(&mut ParameterMapSettings)) {
        let mut settings = self.settings.get_untracked();
        change(&mut settings);
        self.pane
            .edit_studies(|all| all.parameter_map = Some(settings));
    }

    fn figure(self) -> Figure {
        let Self {
            pane,
            run,
            settings,
        } = self;
        let chart = run.derive(move |question, map| {
            let settings = question.studies.parameter_map.as_ref()?;
            Some(Some(parameter_map_chart(
                question,
                settings,
                map,
                pane.scale.get(),
            )))
        });
        let pick = move |(at, _)| {
            if let Some([x, y, _]) = chart
                .get()
                .filter(|_| !run.is_stale())
                .and_then(|it| it.cell_near(at))
            {
                let settings = settings.get();
                pane.state.edit(|scenario| {
                    let _ = [(&settings.x, x), (&settings.y, y)]
                        .map(|(it, value)| it.parameter.set(scenario, value));
                    scenario.studies.parameter_map = Some(settings);
                });
            }
        };
        Figure::new(FigureSpec {
            name: "parameter-map",
            chart,
            table: run.derive(|question, map| {
                Some(parameter_map_table(
                    question,
                    question.studies.parameter_map.as_ref()?,
                    map,
                ))
            }),
            is_stale: Signal::derive(move || run.is_stale()),
            doubt: run.doubt(|_, map| {
                map.columns
                    .iter()
                    .filter_map(|it| Doubt::of_solve(it.error_estimate, it.converged))
                    .max()
            }),
            placeholder: run.placeholder(),
            spans_frequencies: Signal::derive(move || {
                let settings = settings.read();
                settings.x.parameter.is_spectral() || settings.y.parameter.is_spectral()
            }),
            pick: Some(Callback::new(pick)),
            ..FigureSpec::default()
        })
    }

    fn axis(self, name: &'static str, slot: fn(&mut ParameterMapSettings) -> &mut Scan) -> AnyView {
        let (scenario, own) = (self.pane.state.scenario, move || {
            slot(&mut self.settings.get()).clone()
        });
        let parameter = Memo::new(move |_| own().parameter);
        let choose = Callback::new(move |parameter| {
            let fresh = untrack(|| scan(parameter, &scenario.read(), own().count));
            self.edit(|it| *slot(it) = fresh);
        });
        let dimension = Memo::new(move |_| dimension_of(&parameter.get(), &scenario.read()));
        let change = Callback::new(move |Span { from, to, count }| {
            self.edit(|it| {
                *slot(it) = Scan {
                    from,
                    to,
                    count,
                    ..slot(it).clone()
                }
            });
        });
        view! {
            <h2>{name}</h2>
            <div class="switches">{parameter_list(self.pane, name, parameter, choose)}</div>
            {move || span_fields(name, dimension.get(), Signal::derive(move || own().span()), change)}
        }
        .into_any()
    }

    pub fn view(self, switches: AnyView) -> AnyView {
        let figure = self.figure();
        let summary = self.run.derive(|_, map| {
            let solves: usize = map.columns.iter().map(|it| it.solves).sum();
            let accuracy = accuracy(
                map.columns
                    .iter()
                    .map(|it| (it.error_estimate, it.converged)),
            );
            Some(format!(
                "{} cells from {solves} solves · {accuracy}",
                map.columns.len() * map.ys.len()
            ))
        });
        let [list, below] = quantity_fields(
            self.pane,
            Signal::derive(move || {
                self.settings
                    .with(|it| Chosen(it.quantity, it.order, it.point))
            }),
            Callback::new(move |chosen| {
                self.edit(|it| Chosen(it.quantity, it.order, it.point) = chosen)
            }),
        );
        view! {
            {figure.plot()}
            {switches}
            {figure.compare(list)}
            {below}
            {self.run.progress(summary)}
            {warnings(self.run.derive(|_, map| Some(map.warnings.clone())))}
            {self.axis("Across", |it| &mut it.x)}
            {self.axis("Upward", |it| &mut it.y)}
            {figure.data()}
        }
        .into_any()
    }
}
