//! The Sweep tab: backscatter and the widths against any one number, or a map, or guided modes.

mod resonances;

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::study::{Reading, sweep_chart, sweep_chart_of, sweep_table, sweep_trace};
use nacre_scene::default_bounds;
use nacre_scene::results::Sweep;
use nacre_scene::study::{Studies, SweepSettings};
use nacre_scene::{Parameter, Scenario};
use nacre_view::{Plot, SweepKind};
use nacre_worker::{Reply, Task};

use self::resonances::keep;
use super::controls::{accuracy, count, scale_switch, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::map::MapTab;
use super::modes::ModeSearch;
use super::pane::{Pane, Tab};
use super::parameters::{dimension_of, parameter_list};
use super::pins::{Curves, Live, Pins, Snapshot, solve_pin};
use super::quantity::point_fields;
use super::run::{Run, RunState};
use super::two_numbers::TwoNumbersTab;
use crate::solving::WorkerPool;
use crate::widgets::{Dimension, Select, checkbox, number};

#[derive(Clone, Copy)]
pub struct SweepTab {
    pane: Pane,
    settings: Signal<SweepSettings>,
    run: Run<Sweep>,
    map: MapTab,
    two_numbers: TwoNumbersTab,
    guided: ModeSearch,
    resonances: ModeSearch,
    marks_resonances: Memo<bool>,
    kind: Memo<SweepKind>,
    /// The readings that can be shown.
    readings: Memo<Vec<Reading>>,
    /// The one on show, or `None` for the chief ones together.
    reading: Memo<Option<Reading>>,
    pins: Pins,
}

fn around(parameter: Parameter, scenario: &Scenario) -> SweepSettings {
    let [from, to] = default_bounds(&parameter, scenario, &[]);
    SweepSettings::new(parameter, from, to)
}

fn settings_of(scenario: &Scenario) -> SweepSettings {
    let chosen = scenario.studies.sweep.clone();
    let of_band = (scenario.studies.resonances)
        .map(|it| SweepSettings::new(Parameter::frequency(), it.from_hz, it.to_hz));
    chosen
        .or(of_band)
        .unwrap_or_else(|| around(Parameter::frequency(), scenario))
}

fn doubt(question: &Scenario, sweep: &Sweep) -> Option<Doubt> {
    let most = question.studies.sweep.as_ref()?.max_points;
    let is_spent = !sweep.resolved && sweep.solves >= most;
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
    run.pool
        .run(&question.clone(), Task::Sweep, move |reply| match reply {
            Reply::SweepSoFar(sweep, share) => {
                run.show(&question, sweep, RunState::Running(Some(share)))
            }
            Reply::Sweep(sweep) => run.show(&question, sweep, RunState::Done),
            other => run.note(other),
        });
}

/// The kind of sweep that a scenario has settings for.
fn kind_of(studies: &Studies) -> SweepKind {
    match studies {
        Studies { sweep: Some(_), .. }
        | Studies {
            resonances: Some(_),
            ..
        } => SweepKind::Curves,
        Studies { map: Some(_), .. } => SweepKind::FrequencyByAngle,
        Studies {
            parameter_map: Some(_),
            ..
        } => SweepKind::TwoNumbers,
        Studies { modes: Some(_), .. } => SweepKind::GuidedModes,
        _ => SweepKind::Curves,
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
        let opens_on = Memo::new(move |_| {
            pane.state.opened.track();
            kind_of(&pane.state.scenario.read_untracked().studies)
        });
        let kind = Memo::new(move |_| {
            let view = pane.state.view.read();
            let of_old_link = (view.shows_map)
                .map(|it| [SweepKind::Curves, SweepKind::FrequencyByAngle][usize::from(it)]);
            view.sweep_kind.or(of_old_link).unwrap_or(opens_on.get())
        });
        let shows = |own| Signal::derive(move || pane.tab.get() == Tab::Sweep && kind.get() == own);
        let shows_curves = shows(SweepKind::Curves);
        let marks_resonances = Memo::new(move |_| {
            shows_curves.get()
                && pane.state.scenario.read().studies.resonances.is_some()
                && settings.read().parameter.is_spectral()
        });
        let run = Run::follow(
            WorkerPool::single(),
            shows_curves,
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
            map: MapTab::new(pane, shows(SweepKind::FrequencyByAngle)),
            two_numbers: TwoNumbersTab::new(pane, shows(SweepKind::TwoNumbers)),
            guided: ModeSearch::of_guided_modes(pane, shows(SweepKind::GuidedModes)),
            resonances: ModeSearch::of_resonances(pane, marks_resonances.into()),
            marks_resonances,
            kind,
            readings,
            reading,
            pins: pins(pane, run, shows_curves, compared),
        }
    }

    fn edit(self, change: impl FnOnce(&mut SweepSettings)) {
        let mut settings = self.settings.get_untracked();
        change(&mut settings);
        self.pane.state.edit(|scenario| keep(scenario, settings));
    }

    /// Moves the scene to a resonance, a peak or a null, or else to the sample nearest to a value.
    fn move_to(self, value: f64, is_extremum: bool) {
        let Some(solved) = self.run.solved.get().filter(|_| !self.run.is_stale()) else {
            return;
        };
        if let Some(mode) = self.mark_near(value) {
            return self.resonances.choose(mode);
        }
        let settings = self.settings.get();
        self.pane.solving.follower.choose(None);
        let values = solved.1.points.iter().map(|point| point.value);
        let nearest = values.min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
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
            let options = vec![
                (SweepKind::Curves, "Curves"),
                (SweepKind::FrequencyByAngle, "Frequency × angle"),
                (SweepKind::TwoNumbers, "Map of two numbers"),
                (SweepKind::GuidedModes, "Guided modes"),
            ];
            let on_change = move |kind| self.pane.state.view.write().sweep_kind = Some(kind);
            let has_scale =
                move || !self.pane.is_periodic.get() && self.kind.get() != SweepKind::GuidedModes;
            view! {
                <div class="switches">
                    <Select label="Kind of sweep" options value=self.kind on_change />
                    {move || has_scale().then(|| scale_switch(self.pane))}
                </div>
            }
            .into_any()
        };
        let content = move |kind| match kind {
            SweepKind::Curves => self.curves(switches()),
            SweepKind::FrequencyByAngle => self.map.view(switches()),
            SweepKind::TwoNumbers => self.two_numbers.view(switches()),
            SweepKind::GuidedModes => self.guided.view(switches()),
        };
        (move || {
            let kind = self.kind.get();
            untrack(|| content(kind))
        })
        .into_any()
    }

    fn intensity_fields(self) -> AnyView {
        let point = Signal::derive(move || self.settings.read().point);
        let turn = Callback::new(move |on: bool| {
            self.edit(|it| it.point = on.then_some([0.0; 2]));
            self.pane.state.view.write().sweep_width = on.then_some(Reading::Intensity);
        });
        let tick = checkbox(
            "Intensity at a point".into(),
            Signal::derive(move || point.get().is_some()),
            turn,
        );
        let change = Callback::new(move |point| self.edit(|it| it.point = Some(point)));
        (tick, point_fields(point, change)).into_any()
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
            let chart = (self.marks().iter()).fold(chart, |chart, mark| chart.marked(mark.0, ""));
            if let Some((place, label)) =
                (pane.solving.follower.mode()).and_then(|it| self.place_of(it))
            {
                return Some(Some(chart.marked(place, label)));
            }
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
            Some(format!("{} solves · {}", sweep.solves, accuracy(solves)))
        });
        let widths = move || {
            let readings = self.readings.get();
            let (label, all) = match readings.contains(&Reading::Reflectance) {
                true => ("Efficiencies to show", "All totals"),
                false if !readings.contains(&Reading::Scattering) => {
                    ("Powers to show", "All powers")
                }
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
            {self.resonance_fields()}
            <h2>"Number to sweep"</h2>
            <div class="switches">{self.parameter_list()}{is_logarithmic}</div>
            {self.range_fields()}
            {self.intensity_fields()}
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
                    "Most solves",
                    Dimension::Plain,
                    |s| s.max_points as f64,
                    |s, n| s.max_points = count(n),
                ),
            ]
        };
        view! { <div class="settings">{fields}</div> }.into_any()
    }

    fn parameter_list(self) -> AnyView {
        let chosen = Memo::new(move |_| self.settings.get().parameter);
        let choose = Callback::new(move |parameter| {
            let mut fresh = around(parameter, &self.pane.state.scenario.read_untracked());
            fresh.point = self.settings.get_untracked().point;
            self.edit(|settings| *settings = fresh);
        });
        parameter_list(self.pane, "Number to sweep", chosen, choose)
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
