//! Pieces of interface that several tabs use.

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{Pattern, Projection, WidthScale};
use nacre_scene::Source;
use nacre_scene::study::Span;

use super::figure::FigureSpec;
use super::pane::{Pane, Tab};
use crate::widgets::{Dimension, Segmented, number};

pub const READOUT_DIGITS: usize = 4;

pub fn scale_switch(pane: Pane) -> AnyView {
    let options = vec![
        (WidthScale::DbMetre, "dB(m)"),
        (WidthScale::DbWavelength, "dB(λ)"),
        (WidthScale::Linear, "Linear"),
    ];
    let on_change = move |scale| pane.scale.set(scale);
    view! { <Segmented label="Scale" options value=pane.scale on_change /> }.into_any()
}

/// A line source's pattern is a ratio, so it has only one kind of decibel.
fn ratio_switch(pane: Pane) -> AnyView {
    let options = vec![(false, "dB"), (true, "Linear")];
    let value = Signal::derive(move || pane.scale.get() == WidthScale::Linear);
    let on_change = move |is_linear| {
        pane.scale.set(if is_linear {
            WidthScale::Linear
        } else {
            WidthScale::default()
        })
    };
    view! { <Segmented label="Scale" options value on_change /> }.into_any()
}

/// The choice of axes and of scale for a pattern.
pub fn pattern_switches(pane: Pane) -> AnyView {
    let is_ratio = Memo::new(move |_| {
        let is_line = matches!(pane.state.scenario.read().source, Source::Line { .. });
        is_line && pane.tab.get() != Tab::Monostatic
    });
    let scale = move || match is_ratio.get() {
        _ if pane.is_periodic.get() => ().into_any(),
        true => ratio_switch(pane),
        false => scale_switch(pane),
    };
    let options = vec![
        (Projection::Polar, "Polar"),
        (Projection::Cartesian, "Cartesian"),
    ];
    let on_change = move |view| pane.projection.set(view);
    view! {
        <div class="switches">
            <Segmented label="Axes" options value=pane.projection on_change />
            {scale}
        </div>
    }
    .into_any()
}

/// A figure of curves against angle, whose scale holds still during a gesture.
pub fn pattern_figure(pane: Pane, pattern: Signal<Pattern>) -> FigureSpec {
    let pattern = Memo::new(move |_| {
        let mut pattern = pattern.get();
        (pattern.level, pattern.view) = (pane.scale.get(), pane.projection.get());
        pattern
    });
    FigureSpec {
        chart: Signal::derive(move || {
            let pattern = pattern.read();
            (!pattern.is_empty()).then(|| pattern.chart())
        }),
        table: Signal::derive(move || pattern.read().table()),
        holds_scale: true,
        ..FigureSpec::default()
    }
}

/// Fields for the ends and the count of a span of `things`.
pub fn span_fields(
    things: &'static str,
    dimension: Dimension,
    span: Signal<Span>,
    change: Callback<Span>,
) -> AnyView {
    let field =
        |caption: &'static str, dimension, get: fn(Span) -> f64, set: fn(&mut Span, f64)| {
            let change = Callback::new(move |value| {
                let mut span = span.get_untracked();
                set(&mut span, value);
                change.run(span);
            });
            let label = format!("{things} {}", caption.to_lowercase());
            let value = Signal::derive(move || get(span.get()));
            number(caption, label, dimension, value, change)
        };
    let fields = [
        field("From", dimension, |s| s.from, |s, from| s.from = from),
        field("To", dimension, |s| s.to, |s, to| s.to = to),
        field(
            "Count",
            Dimension::Plain,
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
