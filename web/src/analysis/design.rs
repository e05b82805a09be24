//! The Design tab: which numbers may vary, and what for.

use leptos::prelude::*;
use nacre_editor::number::round_to_digits;
use nacre_memo::Memo;
use nacre_plot::study::{
    before_and_after_figure, design_chart, design_table, design_trace, objective_name,
};
use nacre_plot::{
    Curve, Dataset, Pattern, Stroke, ValueUnit, WidthScale, format_number, format_quantity,
};
use nacre_scene::default_bounds;
use nacre_scene::study::{self, DesignSettings, Goal, Span, Variable};
use nacre_scene::{Parameter, SPEED_OF_LIGHT, Scenario, Source, Unit};
use nacre_view::Plot;

use super::controls::{READOUT_DIGITS, count, pattern_figure, span_fields, warnings};
use super::doubt::Doubt;
use super::figure::{Figure, FigureSpec};
use super::pane::Pane;
use super::parameters::{dimension_of, parameter_choices};
use super::pattern::curve_of;
use super::pins::{Live, Pins, Snapshot};
use super::quantity::{Chosen, quantity_fields};
use super::run::{RunState, progress};
use super::search::{Best, Search};
use crate::widgets::{Dimension, Segmented, checkbox, number};

/// The aspects and the band that are first offered: so far to either side, at so many samples.
const ASPECT_REACH_DEG: f64 = 30.0;
const ASPECT_COUNT: usize = 13;
const BAND_REACH: f64 = 0.1;
const BAND_COUNT: usize = 5;
const BEFORE_COLOR: usize = 2;

#[derive(Clone, Copy)]
pub struct DesignTab {
    pane: Pane,
    settings: Memo<DesignSettings>,
    search: Search,
    /// The pattern when the search began.
    before: RwSignal<Option<Curve>>,
    shown: Memo<Shown>,
    pattern_pins: Pins,
    history_pins: Pins,
}

/// What the Design tab plots.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Pattern,
    BeforeAndAfter,
    History,
}

fn has_aspects(quantity: study::Quantity, scenario: &Scenario) -> bool {
    quantity == study::Quantity::Backscatter && matches!(scenario.source, Source::PlaneWave { .. })
}

fn summary(
    Best {
        design, settings, ..
    }: &Best,
) -> String {
    let unit = if settings.quantity.is_width() {
        "m"
    } else {
        ""
    };
    let write = |value| format_quantity(value, unit, READOUT_DIGITS);
    let change = design.initial_m.map_or(String::new(), |before| {
        let decibels = 10.0 * (design.objective_m / before).log10();
        match settings.quantity.is_fraction() || !decibels.is_finite() {
            true => format!(", from {}", write(before)),
            false => format!(
                ", from {} ({} dB)",
                write(before),
                format_number(decibels, 3)
            ),
        }
    });
    let verdict = match design.confirmed {
        true => "confirmed at full tolerance",
        false => "not confirmed at full tolerance",
    };
    format!(
        "{}: {}{change} · {verdict}",
        objective_name(settings),
        write(design.objective_m)
    )
}

/// A search takes too long to repeat, so its pins keep their points. They restore the best design.
fn history_pins(search: Search) -> Pins {
    let snapshot = |best: &Best| {
        let trace = design_trace(&best.settings, &best.design);
        let data = Dataset {
            points: trace
                .samples
                .iter()
                .map(|sample| [sample.x, sample.value])
                .collect(),
            variable: trace.variable,
            unit: match best.settings.quantity.is_fraction() {
                true => ValueUnit::Fraction,
                false if best.settings.quantity.is_width() => ValueUnit::Length(Unit::M),
                false => ValueUnit::Power,
            },
            wavelength_m: SPEED_OF_LIGHT / best.scenario.frequency(),
        };
        Snapshot::Recorded(best.scenario.clone(), data)
    };
    let live = Live {
        trace: Signal::derive(move || {
            search
                .best
                .get()
                .map(|best| design_trace(&best.settings, &best.design))
        }),
        scale: WidthScale::DbMetre.into(),
        reading: Signal::default(),
        has_both_polarizations: Signal::default(),
        is_final: Signal::derive(move || search.run_state.get() == RunState::Done),
        snapshots: Callback::new(move |()| {
            Vec::from_iter(search.best.get().as_deref().map(snapshot))
        }),
    };
    Pins::new(Plot::History, live, Signal::default(), None)
}

impl DesignTab {
    pub fn new(pane: Pane, pattern_pins: Pins) -> Self {
        let settings = Memo::new(move |_| {
            let chosen = pane.state.scenario.read().studies.design.clone();
            let blank =
                || DesignSettings::new(Vec::new(), Goal::default(), study::Quantity::default());
            let (mut it, scenario) = (chosen.unwrap_or_else(blank), pane.state.scenario.read());
            Chosen(it.quantity, it.order, it.point) =
                Chosen(it.quantity, it.order, it.point).suiting(&scenario);
            it.aspects_deg = it
                .aspects_deg
                .filter(|_| has_aspects(it.quantity, &scenario));
            it
        });
        let search = Search::new(pane.state);
        // One pattern does not show what was gained over a band or a range of aspects.
        Effect::new(move || {
            let spans = |it: &DesignSettings| it.band_hz.or(it.aspects_deg).is_some();
            if search.run_state.get() == RunState::Done && spans(&settings.read_untracked()) {
                pane.state.view.write().shows_before_and_after = true;
            }
        });
        Self {
            pane,
            settings,
            search,
            pattern_pins,
            history_pins: history_pins(search),
            before: RwSignal::new(None),
            shown: Memo::new(move |_| match &*pane.state.view.read() {
                view if view.shows_history => Shown::History,
                view if view.shows_before_and_after => Shown::BeforeAndAfter,
                _ => Shown::Pattern,
            }),
        }
    }

    fn edit(self, change: impl FnOnce(&mut DesignSettings)) {
        let mut settings = self.settings.get_untracked();
        change(&mut settings);
        self.pane.edit_studies(|all| all.design = Some(settings));
    }

    fn start(self) {
        let solving = self.pane.solving;
        let answer = solving.answer().filter(|_| solving.status().is_solved());
        let mut before = answer.and_then(|answer| curve_of(&answer));
        if let Some(curve) = &mut before {
            curve.name = "Before".into();
            (curve.color, curve.stroke) = (BEFORE_COLOR, Stroke::Dashed);
        }
        self.before.set(before);
        self.search.start(self.settings.get());
    }

    /// Whether the drawing has been changed since the search left it.
    fn is_outdated(self) -> bool {
        let best = self.search.best.get();
        best.is_some_and(|best| best.scenario != *self.pane.state.scenario.read())
    }

    fn pattern(self) -> Figure {
        let solving = self.pane.solving;
        let pattern = Signal::derive(move || {
            let now = solving.curve().and_then(|answer| curve_of(&answer));
            let has_begun = self.search.best.read().is_some();
            let before = self.before.get().filter(|_| has_begun);
            Pattern::new(now.into_iter().chain(before))
        });
        let is_stale = Signal::derive(move || solving.is_curve_stale());
        let doubt = Signal::derive(move || Doubt::of_answer(&*solving.curve()?));
        Figure::new(FigureSpec {
            name: "pattern",
            is_stale,
            doubt,
            pins: Some(self.pattern_pins),
            ..pattern_figure(self.pane, pattern)
        })
    }

    fn history(self) -> Figure {
        let best = self.search.best;
        let chart = move || best.get().map(|b| design_chart(&b.settings, &b.design));
        let table = move || {
            let table = (best.get()).map(|b| design_table(&b.scenario, &b.settings, &b.design));
            table.unwrap_or_default()
        };
        let is_stale = Signal::derive(move || self.is_outdated());
        Figure::new(FigureSpec {
            name: "design",
            chart: Signal::derive(chart),
            table: Signal::derive(table),
            is_stale,
            doubt: Signal::derive(move || match self.search.run_state.get() {
                _ if best.get()?.design.confirmed => None,
                RunState::Done => Some(Doubt::NotConverged),
                _ => Some(Doubt::Incomplete),
            }),
            placeholder: "Tick the numbers that may vary, and press Optimise.".into(),
            pins: Some(self.history_pins),
            spans_frequencies: Signal::derive(move || self.settings.read().band_hz.is_some()),
            ..FigureSpec::default()
        })
    }

    fn before_and_after(self) -> Figure {
        let figure = move || {
            let best = self.search.best.get()?;
            let curves = best.design.before_and_after.as_ref()?;
            Some(before_and_after_figure(
                &best.scenario,
                &best.settings,
                curves,
                self.pane.scale.get(),
            ))
        };
        Figure::new(FigureSpec {
            name: "before-and-after",
            chart: Signal::derive(move || Some(figure()?.0)),
            table: Signal::derive(move || figure().map(|it| it.1).unwrap_or_default()),
            is_stale: Signal::derive(move || self.is_outdated()),
            placeholder: "These curves are drawn when a search has ended.".into(),
            spans_frequencies: Signal::derive(move || {
                self.settings
                    .with(|it| it.band_hz.is_some() || it.aspects_deg.is_none())
            }),
            ..FigureSpec::default()
        })
    }

    pub fn view(self) -> AnyView {
        let content = move || match self.shown.get() {
            Shown::Pattern => untrack(|| self.around(self.pattern())),
            Shown::BeforeAndAfter => untrack(|| self.around(self.before_and_after())),
            Shown::History => untrack(|| self.around(self.history())),
        };
        content.into_any()
    }

    fn around(self, figure: Figure) -> AnyView {
        let search = self.search;
        let of_best = move || search.best.get().filter(|_| !self.is_outdated());
        let summary = move || of_best().map(|best| summary(&best)).unwrap_or_default();
        let notes = move || of_best().map_or(Vec::new(), |best| best.design.warnings.clone());
        let cancel = Callback::new(move |()| search.end(RunState::Cancelled));
        let options = vec![
            (Shown::Pattern, "Pattern"),
            (Shown::BeforeAndAfter, "Before and after"),
            (Shown::History, "History"),
        ];
        let on_change = move |shown| {
            let mut view = self.pane.state.view.write();
            view.shows_history = shown == Shown::History;
            view.shows_before_and_after = shown == Shown::BeforeAndAfter;
        };
        view! {
            {figure.plot()}
            <div class="switches">
                <Segmented label="Plot" options value=self.shown on_change />
                <button
                    class="primary"
                    disabled=move || search.run_state.read().is_running()
                    on:click=move |_| untrack(|| self.start())
                >
                    "Optimise"
                </button>
            </div>
            {figure.compare(().into_any())}
            {progress(search.run_state.into(), Signal::derive(summary), cancel, None)}
            {warnings(Signal::derive(notes))}
            <h2>"Goal"</h2>
            {self.goal()}
            {self.averages()}
            <h2>"Numbers that may vary"</h2>
            {self.variables()}
            <h2>"Search"</h2>
            {self.effort()}
            {figure.data()}
        }
        .into_any()
    }

    fn goal(self) -> AnyView {
        let goals = vec![(Goal::Minimize, "Minimise"), (Goal::Maximize, "Maximise")];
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
            <div class="switches">
                <Segmented
                    label="Goal"
                    options=goals
                    value=Signal::derive(move || self.settings.read().goal)
                    on_change=move |goal| self.edit(|settings| settings.goal = goal)
                />
                {list}
            </div>
            {below}
        }
        .into_any()
    }

    fn averages(self) -> AnyView {
        let scenario = self.pane.state.scenario;
        let aspects = Signal::derive(move || {
            let radar = match scenario.read().source {
                Source::PlaneWave { direction_deg } => (direction_deg + 180.0).rem_euclid(360.0),
                _ => 0.0,
            };
            let (from, to) = (radar - ASPECT_REACH_DEG, radar + ASPECT_REACH_DEG);
            let count = ASPECT_COUNT;
            Span { from, to, count }
        });
        let band = Signal::derive(move || {
            let end = |share: f64| round_to_digits(share * scenario.read().frequency(), 3);
            let (from, to, count) = (end(1.0 - BAND_REACH), end(1.0 + BAND_REACH), BAND_COUNT);
            Span { from, to, count }
        });
        let is_backscatter =
            Memo::new(move |_| has_aspects(self.settings.read().quantity, &scenario.read()));
        let over_aspects = move || {
            let fields = ("Aspects", Dimension::Angle);
            let view = || {
                self.average("Over a range of aspects", fields, aspects, |s| {
                    &mut s.aspects_deg
                })
            };
            is_backscatter.get().then(view)
        };
        let fields = ("Band", Dimension::Frequency);
        let has_span = Memo::new(move |_| {
            self.settings
                .with(|it| it.band_hz.or(it.aspects_deg).is_some())
        });
        let worst_case = move || {
            let is_on = Signal::derive(move || self.settings.read().worst_case);
            let turn = Callback::new(move |on| self.edit(|settings| settings.worst_case = on));
            checkbox("The worst case counts, not the mean".into(), is_on, turn)
        };
        (
            over_aspects,
            self.average("Over a band", fields, band, |s| &mut s.band_hz),
            move || has_span.get().then(worst_case),
        )
            .into_any()
    }

    /// A tick that turns a span on, and then its fields.
    fn average(
        self,
        text: &'static str,
        (things, dimension): (&'static str, Dimension),
        offered: Signal<Span>,
        slot: fn(&mut DesignSettings) -> &mut Option<Span>,
    ) -> AnyView {
        let chosen = move || *slot(&mut self.settings.get());
        let set = move |span| self.edit(|settings| *slot(settings) = span);
        let is_on = Memo::new(move |_| chosen().is_some());
        let turn = Callback::new(move |on: bool| set(on.then(|| offered.get_untracked())));
        let fields = move || {
            is_on.get().then(|| {
                let span = Signal::derive(move || chosen().unwrap_or_else(|| offered.get()));
                span_fields(
                    things,
                    dimension,
                    span,
                    Callback::new(move |span| set(Some(span))),
                )
            })
        };
        (checkbox(text.into(), is_on.into(), turn), fields).into_any()
    }

    fn effort(self) -> AnyView {
        let candidates = number(
            "Most candidates",
            "Most candidates".into(),
            Dimension::Plain,
            Signal::derive(move || self.settings.read().max_evaluations as f64),
            Callback::new(move |n| self.edit(|settings| settings.max_evaluations = count(n))),
        );
        let seed = number(
            "Seed",
            "Seed".into(),
            Dimension::Plain,
            Signal::derive(move || self.settings.read().seed.into()),
            Callback::new(move |seed| self.edit(|settings| settings.seed = seed as u32)),
        );
        view! { <div class="settings">{candidates}{seed}</div> }.into_any()
    }

    fn variables(self) -> AnyView {
        let varied = Signal::derive(move || {
            let variables = self.settings.get().variables.into_iter();
            variables.map(|variable| variable.parameter).collect()
        });
        let choices = parameter_choices(self.pane, varied);
        // Numbers that were ticked when the scenario was opened go first. Ticking one later does
        // not move it.
        let first: Memo<Vec<_>> = Memo::new(move |_| {
            self.pane.state.opened.track();
            varied.get_untracked()
        });
        let rows = move || {
            let (mut choices, first) = (choices.get(), first.get());
            choices.sort_by_key(|(p, _)| (!first.contains(p), p.body().is_none()));
            let rows = choices.into_iter();
            rows.map(|(p, label)| self.variable(p, label))
                .collect_view()
        };
        view! { <div class="variables">{rows}</div> }.into_any()
    }

    fn variable(self, parameter: Parameter, label: String) -> AnyView {
        let scenario = self.pane.state.scenario;
        let dimension = dimension_of(&parameter, &scenario.read_untracked());
        let parameter = StoredValue::new(parameter);
        let is_this = move |variable: &Variable| variable.parameter == *parameter.read_value();
        let variable = move || self.settings.get().variables.into_iter().find(is_this);
        let is_on = Memo::new(move |_| variable().is_some());
        let turn = Callback::new(move |on| {
            let parameter = parameter.get_value();
            let mut variables = self.settings.get_untracked().variables;
            let [min, max] = default_bounds(&parameter, &scenario.read_untracked(), &variables);
            variables.retain(|other| !is_this(other));
            if on {
                variables.push(Variable {
                    parameter,
                    min,
                    max,
                });
            }
            self.edit(|settings| settings.set_variables(variables));
        });
        let tick = checkbox(label.clone().into(), is_on.into(), turn);
        let bound = move |caption: &'static str, end: fn(&mut Variable) -> &mut f64| {
            let value = Signal::derive(move || variable().map_or(0.0, |mut v| *end(&mut v)));
            let change = Callback::new(move |value| {
                self.edit(|settings| {
                    let chosen = settings.variables.iter_mut().filter(|v| is_this(v));
                    chosen.for_each(|variable| *end(variable) = value);
                });
            });
            let label = format!("{label} {}", caption.to_lowercase());
            number(caption, label, dimension, value, change)
        };
        let bounds = move || {
            is_on.get().then(|| {
                let fields = [bound("From", |v| &mut v.min), bound("To", |v| &mut v.max)];
                view! { <div class="settings">{fields}</div> }
            })
        };
        view! { <div class="variable">{tick}{bounds}</div> }.into_any()
    }
}
