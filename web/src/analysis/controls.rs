//! Pieces of interface that several tabs use.

use leptos::prelude::*;
use nacre_plot::{Chart, Level, Pattern, Stroke, View, format_number};
use nacre_scene::study::Span;
use nacre_scene::{Parameter, Scenario, Source};

use super::figure::Figure;
use super::{Panel, Tab};
use crate::widgets::{NumberField, Quantity, Segmented};

pub const READOUT_DIGITS: usize = 4;
pub const NO_ECHO: &str = "Nothing is scattered or let out: the far field is zero.";

pub fn level_switch(panel: Panel) -> AnyView {
    let options = vec![
        (Level::DbMetre, "dB(m)"),
        (Level::DbWavelength, "dB(λ)"),
        (Level::Linear, "Linear"),
    ];
    let on_change = move |level| panel.level.set(level);
    view! { <Segmented label="Scale" options value=panel.level on_change /> }.into_any()
}

/// A line source's pattern is a ratio, so it has only one kind of decibel.
fn ratio_switch(panel: Panel) -> AnyView {
    let options = vec![(false, "dB"), (true, "Linear")];
    let value = Signal::derive(move || panel.level.get() == Level::Linear);
    let on_change = move |is_linear| {
        panel.level.set(if is_linear {
            Level::Linear
        } else {
            Level::default()
        })
    };
    view! { <Segmented label="Scale" options value on_change /> }.into_any()
}

/// The choice of axes and of scale for a pattern.
pub fn pattern_switches(panel: Panel) -> AnyView {
    let is_ratio = Memo::new(move |_| {
        let is_line = matches!(panel.state.scenario.read().source, Source::Line { .. });
        is_line && panel.tab.get() != Tab::Monostatic
    });
    let scale = move || match is_ratio.get() {
        true => ratio_switch(panel),
        false => level_switch(panel),
    };
    let options = vec![(View::Polar, "Polar"), (View::Cartesian, "Cartesian")];
    let on_change = move |view| panel.view.set(view);
    view! {
        <div class="switches">
            <Segmented label="Axes" options value=panel.view on_change />
            {scale}
        </div>
    }
    .into_any()
}

/// A figure of curves against angle, whose scale holds still during a gesture.
pub fn pattern_figure(
    panel: Panel,
    name: &'static str,
    pattern: Signal<Pattern>,
    is_stale: Signal<bool>,
) -> Figure {
    let pattern = Memo::new(move |before: Option<&Pattern>| {
        let mut pattern = pattern.get();
        (pattern.level, pattern.view) = (panel.level.get(), panel.view.get());
        let is_held = panel.state.in_gesture.get();
        let before = before.filter(|old| is_held && old.unit() == pattern.unit());
        let fitted = || (!pattern.is_empty()).then(|| pattern.fitted_range());
        pattern.range = before.and_then(|old| old.range).or_else(fitted);
        pattern
    });
    let chart = Signal::derive(move || {
        let pattern = pattern.read();
        (!pattern.is_empty()).then(|| pattern.chart())
    });
    let table = Signal::derive(move || pattern.read().table());
    Figure::new(name, chart, table, is_stale).readout(move |chart, [angle, _]| {
        let place = |angle| format!("{}°", format_number(angle, READOUT_DIGITS + 1));
        curves_readout(chart, angle, &place, pattern.read().unit())
    })
}

/// The value of each curve at the sample nearest to `x`.
pub fn curves_readout(
    chart: &Chart,
    x: f64,
    place: &dyn Fn(f64) -> String,
    unit: &str,
) -> Option<String> {
    let [x, _] = chart.series().first()?.nearest(x)?;
    let curves = chart.series().iter().filter(|s| s.stroke != Stroke::Dots);
    let values = curves.filter_map(|series| {
        let name = series.name.split(" (").next()?;
        let value = format_number(series.nearest(x)?[1], READOUT_DIGITS);
        Some(format!("{name}\u{a0}{value}"))
    });
    let values = values.collect::<Vec<_>>().join(", ");
    Some(format!("{}: {values}\u{a0}{unit}", place(x)))
}

/// What a field for this number accepts.
pub fn quantity_of(parameter: &Parameter, scenario: &Scenario) -> Quantity {
    match parameter.unit(scenario) {
        "Hz" => Quantity::Frequency,
        "°" => Quantity::Angle,
        "S/m" => Quantity::Conductivity,
        unit if unit == scenario.unit.symbol() => Quantity::Length,
        _ => Quantity::Plain,
    }
}

/// A typed number under a caption. `label` names it in full, for screen readers.
pub fn number(
    caption: &'static str,
    label: String,
    quantity: Quantity,
    value: Signal<f64>,
    change: Callback<f64>,
) -> AnyView {
    view! {
        <div class="setting">
            <span aria-hidden="true">{caption}</span>
            <NumberField label value quantity on_change=move |value| change.run(value) />
        </div>
    }
    .into_any()
}

/// Fields for the ends and the count of a span of `things`.
pub fn span_fields(
    things: &'static str,
    quantity: Quantity,
    span: Signal<Span>,
    change: Callback<Span>,
) -> AnyView {
    let field = |caption: &'static str, quantity, get: fn(Span) -> f64, set: fn(&mut Span, f64)| {
        let change = Callback::new(move |value| {
            let mut span = span.get_untracked();
            set(&mut span, value);
            change.run(span);
        });
        let label = format!("{things} {}", caption.to_lowercase());
        let value = Signal::derive(move || get(span.get()));
        number(caption, label, quantity, value, change)
    };
    let fields = [
        field("From", quantity, |s| s.from, |s, from| s.from = from),
        field("To", quantity, |s| s.to, |s, to| s.to = to),
        field(
            "Count",
            Quantity::Plain,
            |s| s.count as f64,
            |s, n| s.count = count(n),
        ),
    ];
    view! { <div class="settings">{fields}</div> }.into_any()
}

/// A typed number as a count that a link can hold.
pub fn count(typed: f64) -> usize {
    (typed.round() as usize).clamp(1, nacre_scene::limits::SAMPLES)
}

pub fn checkbox(text: Signal<String>, checked: Signal<bool>, change: Callback<bool>) -> AnyView {
    view! {
        <label class="tick">
            <input
                type="checkbox"
                prop:checked=checked
                on:change=move |event| change.run(event_target_checked(&event))
            />
            <span>{text}</span>
        </label>
    }
    .into_any()
}

/// A table whose first column names its rows.
pub fn table(headings: Vec<String>, rows: Vec<Vec<String>>) -> AnyView {
    let heading = |text| view! { <th scope="col">{text}</th> };
    let row = |cells: Vec<String>| {
        let mut cells = cells.into_iter();
        let name = cells.next();
        let cells = cells.map(|text| view! { <td>{text}</td> }).collect_view();
        view! { <tr><th scope="row">{name}</th>{cells}</tr> }
    };
    view! {
        <table class="figures">
            <thead><tr>{headings.into_iter().map(heading).collect_view()}</tr></thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

pub fn warnings(texts: Signal<Vec<String>>) -> AnyView {
    let item = |text| view! { <p class="note caution">{text}</p> };
    (move || texts.get().into_iter().map(item).collect_view()).into_any()
}

/// How good a set of solves is, from each one's estimate and whether it converged.
pub fn accuracy(solves: impl Iterator<Item = (Option<f64>, bool)>) -> String {
    let (mut worst, mut all_converged) = (None::<f64>, true);
    for (estimate, converged) in solves {
        worst = estimate.into_iter().chain(worst).reduce(f64::max);
        all_converged &= converged;
    }
    match worst.map(|error| format!("error ≈ {error:.0e}").replace('-', "−")) {
        Some(error) if all_converged => format!("converged · {error}"),
        Some(error) => format!("not converged · {error}"),
        None => "error not estimated".into(),
    }
}
