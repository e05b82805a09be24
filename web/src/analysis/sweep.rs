//! The Sweep tab: backscatter and the widths against any one number, or the map.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::study::{Reading, sweep_chart, sweep_chart_of, sweep_table, sweep_trace};
use nacre_scene::results::Sweep;
use nacre_scene::study::{Sampler, SweepSettings};
use nacre_scene::{Parameter, Scenario};
use nacre_view::Plot;
use nacre_worker::{Reply, Task};

use super::controls::{accuracy, count, scale_switch, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::map::MapTab;
use super::pane::{Pane, Tab};
use super::parameters::{dimension_of, parameter_choices, range_around};
use super::pins::{Curves, Live, Pins, Snapshot, solve_pin};
use super::run::{Run, RunState};
use crate::solving::WorkerPool;
use crate::widgets::{Dimension, Segmented, Select, checkbox, number};

#[derive(Clone, Copy)]
pub struct SweepTab {
    pane: Pane,
    settings: Signal<SweepSettings>,
    run: Run<Sweep>,
    map: MapTab,
    shows_map: Memo<bool>,
    /// The readings that can be shown.
    readings: Memo<Vec<Reading>>,
    /// The one on show, or `None` for the chief ones together.
    reading: Memo<Option<Reading>>,
    pins: Pins,
}

fn around(parameter: Parameter, scenario: &Scenario) -> SweepSettings {
    let [from, to] = range_around(&parameter, scenario);
    SweepSettings::new(parameter, from, to)
}

fn settings_of(scenario: &Scenario) -> SweepSettings {
    let chosen = scenario.studies.sweep.clone();
    chosen.unwrap_or_else(|| around(Parameter::frequency(), scenario))
}

fn doubt(question: &Scenario, sweep: &Sweep) -> Option<Doubt> {
    let most = question.studies.sweep.as_ref()?.max_points;
    let is_spent = !sweep.resolved && sweep.points.len() + sweep.gaps.len() >= most;
    let points = sweep.points.iter();
    let doubts = points.filter_map(|p| Doubt::of_solve(p.error_estimate, p.converged));
    doubts.max().max(is_spent.then_some(Doubt::TooFewSamples))
}

fn curves(question: &Scenario, sweep: &Sweep) -> Option<Curves> {
    let settings = question.studies.sweep.as_ref()?;
    let trace = |reading| {
        (
            Some(reading),
            sweep_trace(question, settings, sweep, reading),
        )
    };
    Some(Curves {
        traces: Reading::all_in(sweep).into_iter().map(trace).collect(),
        doubt: doubt(question, sweep),
    })
}

/// Pins show the reading `compared`.
fn pins(
    pane: Pane,
    run: Run<Sweep>,
    is_shown: Signal<bool>,
    compared: Signal<Option<Reading>>,
) -> Pins {
    let solved = run.derive(|question, sweep| Some(curves(question, sweep)));
    let snapshot = move |curves| Snapshot::Solvable(pane.state.scenario.get(), curves);
    let live = Live {
        trace: Signal::derive(move || solved.get()?.trace(compared.get()).cloned()),
        scale: pane.scale.into(),
        reading: compared,
        has_both_polarizations: Signal::default(),
        is_final: Signal::derive(move || run.state.get() == RunState::Done),
        snapshots: Callback::new(move |()| Vec::from_iter(solved.get().map(snapshot))),
    };
    let solver = |mut scenario: Scenario, is_shown| {
        scenario.studies.sweep = Some(settings_of(&scenario));
        solve_pin(scenario, is_shown, start, curves)
    };
    Pins::new(Plot::Sweep, live, is_shown, Some(solver))
}

fn start(run: Run<Sweep>, question: Arc<Scenario>) {
    let Some(settings) = &question.studies.sweep else {
        return;
    };
    match settings.validate(&question) {
        Ok(()) => hand_out(run, &question, &Rc::new(Sampler::new(settings).into())),
        Err(error) => run.note(Reply::Failed(error)),
    }
}

/// Queues every value that the sampler can ask for before it needs answers.
fn hand_out(run: Run<Sweep>, question: &Arc<Scenario>, sampler: &Rc<RefCell<Sampler>>) {
    let ask = || sampler.borrow_mut().ask();
    while let Some(value) = ask() {
        let (asked, sampler) = (question.clone(), sampler.clone());
        let task = Task::SweepPoint { value };
        run.pool.run(question, task, move |reply| {
            match reply {
                Reply::SweepPoint(point) => sampler.borrow_mut().tell(value, Ok(point)),
                Reply::Failed(error) => sampler.borrow_mut().tell(value, Err(error)),
                other => return run.note(other),
            }
            hand_out(run, &asked, &sampler);
            show(run, &asked, &sampler.borrow());
        });
    }
}

fn show(run: Run<Sweep>, question: &Arc<Scenario>, sampler: &Sampler) {
    let (told, planned) = sampler.progress();
    let state = match sampler.is_done() {
        true => RunState::Done,
        false if run.is_due() => RunState::Running(Some(told as f64 / planned as f64)),
        false => return,
    };
    match sampler.sweep() {
        Ok(sweep) => run.show(question, sweep, state),
        Err(error) => run.note(Reply::Failed(error)),
    }
}

impl SweepTab {
    pub fn new(pane: Pane) -> Self {
        let settings = Signal::derive(move || settings_of(&pane.state.scenario.read()));
        let question = Signal::derive(move || {
            let mut question = Scenario::clone(&pane.solving.problem());
            question.studies.sweep = Some(settings.get());
            question
        });
        let opens_on_map = Memo::new(move |_| {
            pane.state.opened.track();
            let studies = &pane.state.scenario.read_untracked().studies;
            studies.map.is_some() && studies.sweep.is_none()
        });
        let shows_map = Memo::new(move |_| {
            pane.state
                .view
                .read()
                .shows_map
                .unwrap_or(opens_on_map.get())
        });
        let shows =
            |map| Signal::derive(move || pane.tab.get() == Tab::Sweep && shows_map.get() == map);
        let run = Run::follow(
            WorkerPool::parallel(),
            shows(false),
            ignoring_swept(question),
            start,
        );
        let readings = Memo::new(move |_| match run.solved.get() {
            Some(solved) => Reading::all_in(&solved.1),
            None => Reading::WIDTHS.into(),
        });
        let reading = Memo::new(move |_| {
            (pane.state.view.read().sweep_width).filter(|it| readings.read().contains(it))
        });
        let compared = Signal::derive(move || reading.get().or(readings.read().first().copied()));
        Self {
            pane,
            settings,
            run,
            map: MapTab::new(pane, shows(true)),
            shows_map,
            readings,
            reading,
            pins: pins(pane, run, shows(false), compared),
        }
    }

    fn edit(self, change: impl FnOnce(&mut SweepSettings)) {
        let mut settings = self.settings.get_untracked();
        change(&mut settings);
        self.pane.edit_studies(|all| all.sweep = Some(settings));
    }

    /// Moves the scene to a peak or a null, or else to the sample nearest to a value.
    fn move_to(self, value: f64, is_extremum: bool) {
        let Some(solved) = self.run.solved.get().filter(|_| !self.run.is_stale()) else {
            return;
        };
        let values = solved.1.points.iter().map(|point| point.value);
        let nearest = values.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
        let settings = self.settings.get();
        self.pane.state.edit(|scenario| {
            let _ = settings
                .parameter
                .set(scenario, nearest.filter(|_| !is_extremum).unwrap_or(value));
            // The default range follows the scene, and would slide away from under the click.
            scenario.studies.sweep = Some(settings);
        });
    }

    pub fn view(self) -> AnyView {
        let switches = move || {
            let options = vec![(false, "Curves"), (true, "Frequency × angle")];
            let on_change = move |map| self.pane.state.view.write().shows_map = Some(map);
            view! {
                <div class="switches">
                    <Segmented label="Kind of sweep" options value=self.shows_map on_change />
                    {move || (!self.pane.is_periodic.get()).then(|| scale_switch(self.pane))}
                </div>
            }
            .into_any()
        };
        let content = move || match self.shows_map.get() {
            true => untrack(|| self.map.view(switches())),
            false => untrack(|| self.curves(switches())),
        };
        content.into_any()
    }

    fn figure(self) -> Figure {
        let Self { pane, run, .. } = self;
        let chart = run.derive(move |question, sweep| {
            let settings = question.studies.sweep.as_ref()?;
            let chart = match self.reading.get() {
                Some(reading) => {
                    sweep_chart_of(&[reading], question, settings, sweep, pane.scale.get())
                }
                None => sweep_chart(question, settings, sweep, pane.scale.get()),
            };
            let now = settings.parameter.get(&pane.state.scenario.read());
            Some(Some(chart.marked_as_now(now.unwrap_or(f64::NAN), "now")))
        });
        let table = run.derive(|question, sweep| {
            Some(sweep_table(
                question,
                question.studies.sweep.as_ref()?,
                sweep,
            ))
        });
        let pins = self.pins;
        Figure::new(FigureSpec {
            name: "sweep",
            chart,
            table,
            is_stale: Signal::derive(move || run.is_stale()),
            doubt: run.doubt(doubt),
            placeholder: run.placeholder(),
            pins: Some(pins),
            marks_peaks: true,
            spans_frequencies: Signal::derive(move || {
                pins.live
                    .trace
                    .get()
                    .is_some_and(|trace| trace.variable.is_spectral())
            }),
            pick: Some(Callback::new(
                move |([value, _], is_extremum): ([f64; 2], bool)| self.move_to(value, is_extremum),
            )),
            ..FigureSpec::default()
        })
    }

    fn curves(self, switches: AnyView) -> AnyView {
        let figure = self.figure();
        let summary = self.run.derive(|_, sweep| {
            let solves = sweep.points.iter().map(|p| (p.error_estimate, p.converged));
            Some(format!(
                "{} points · {}",
                sweep.points.len(),
                accuracy(solves)
            ))
        });
        let widths = move || {
            let readings = self.readings.get();
            let (label, all) = match readings.contains(&Reading::Reflectance) {
                true => ("Efficiencies to show", "All totals"),
                false => ("Widths to show", "All widths"),
            };
            let each = readings.iter().map(|&it| (Some(it), it.name()));
            let options = [(None, all.to_owned())].into_iter().chain(each).collect();
            let on_change = move |reading| self.pane.state.view.write().sweep_width = reading;
            view! { <Select label options value=self.reading on_change /> }
        };
        let is_logarithmic = checkbox(
            "Logarithmic".into(),
            Signal::derive(move || self.settings.read().logarithmic),
            Callback::new(move |on| self.edit(|settings| settings.logarithmic = on)),
        );
        view! {
            {figure.plot()}
            {switches}
            {figure.compare(widths.into_any())}
            {self.run.progress(summary)}
            {warnings(self.run.derive(|_, sweep| Some(sweep.warnings.clone())))}
            <h2>"Number to sweep"</h2>
            <div class="switches">{self.parameter_list()}{is_logarithmic}</div>
            {self.range_fields()}
            {figure.data()}
        }
        .into_any()
    }

    fn range_fields(self) -> AnyView {
        type Setter = fn(&mut SweepSettings, f64);
        let scenario = self.pane.state.scenario;
        let dimension =
            Memo::new(move |_| dimension_of(&self.settings.get().parameter, &scenario.read()));
        let field =
            move |caption: &'static str, dimension, get: fn(&SweepSettings) -> f64, set: Setter| {
                let value = Signal::derive(move || get(&self.settings.get()));
                let change = Callback::new(move |value| self.edit(|settings| set(settings, value)));
                let label = format!("Sweep {}", caption.to_lowercase());
                number(caption, label, dimension, value, change)
            };
        let fields = move || {
            [
                field("From", dimension.get(), |s| s.from, |s, from| s.from = from),
                field("To", dimension.get(), |s| s.to, |s, to| s.to = to),
                field(
                    "Most points",
                    Dimension::Plain,
                    |s| s.max_points as f64,
                    |s, n| s.max_points = count(n),
                ),
            ]
        };
        view! { <div class="settings">{fields}</div> }.into_any()
    }

    fn parameter_list(self) -> AnyView {
        let state = self.pane.state;
        let chosen = Memo::new(move |_| self.settings.get().parameter);
        let choices = parameter_choices(self.pane, Signal::derive(move || vec![chosen.get()]));
        let options = move || {
            let option = |(parameter, label): (Parameter, String)| {
                let is_chosen = move || chosen.get() == parameter;
                view! { <option prop:selected=is_chosen>{label}</option> }
            };
            choices.get().into_iter().map(option).collect_view()
        };
        let on_change = move |event| {
            let index = event_target::<web_sys::HtmlSelectElement>(&event).selected_index();
            if let Some((parameter, _)) = choices.get_untracked().get(index as usize) {
                let fresh = around(parameter.clone(), &state.scenario.read_untracked());
                self.edit(|settings| *settings = fresh);
            }
        };
        view! { <select aria-label="Number to sweep" on:change=on_change>{options}</select> }
            .into_any()
    }
}

/// Keeps the earlier question while only the swept number differs, since the sweep is the same.
fn ignoring_swept(question: Signal<Scenario>) -> Signal<Scenario> {
    let at_start = |scenario: &Scenario| {
        let mut moved = scenario.clone();
        let settings = scenario.studies.sweep.as_ref()?;
        settings.parameter.set(&mut moved, settings.from).ok()?;
        Some(moved)
    };
    let kept = Memo::new(move |before: Option<&Scenario>| {
        let question = question.get();
        let is_same = |old: &&Scenario| {
            old.validate().is_ok()
                && at_start(old).is_some_and(|old| Some(old) == at_start(&question))
        };
        before.filter(is_same).cloned().unwrap_or(question)
    });
    kept.into()
}
