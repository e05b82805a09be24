//! A chart on the page, with its axes, pins, readout and data.

mod axes;
mod data;
mod data_dialog;
mod peaks;
mod pin_list;
mod surface;

use std::sync::Arc;

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{AxisRole, Chart, Table};

use super::doubt::Doubt;
use super::pins::Pins;
use crate::export::{Exporter, Printable, frequency_text, polarization_text};
use crate::state::State;

/// What a tab says about its figure.
#[derive(Clone, Copy, Default)]
pub struct FigureSpec {
    /// One word, for the file's name and for the view's keys.
    pub name: &'static str,
    /// The live curves. Pins and the user's limits are added to them.
    pub chart: Signal<Option<Chart>>,
    pub table: Signal<Table>,
    pub is_stale: Signal<bool>,
    /// Is written on the plot, and in the title and the name of its files.
    pub doubt: Signal<Option<Doubt>>,
    /// Is shown while there is no chart.
    pub placeholder: Signal<String>,
    pub pins: Option<Pins>,
    /// Whether the y axis holds still during a gesture.
    pub holds_scale: bool,
    /// Whether peaks and nulls are always marked, and not only under the pointer.
    pub marks_peaks: bool,
    /// Whether the plot is over a range of frequencies, so that its files name none.
    pub spans_frequencies: Signal<bool>,
    /// Moves the scene to a point of the chart. The flag is true for a peak or a null.
    pub pick: Option<Callback<([f64; 2], bool)>>,
    /// Is called each time that a new chart has been painted.
    pub on_paint: Option<fn()>,
}

#[derive(Clone, Copy)]
pub struct Figure {
    state: State,
    spec: FigureSpec,
    /// With its pins and limits.
    chart: Memo<Option<Arc<Chart>>>,
    table: Signal<Table>,
    doubt: Memo<Option<Doubt>>,
    /// Whether the wave has nothing to meet.
    is_blank: Memo<bool>,
    /// In the chart's coordinates.
    cursor: RwSignal<Option<[f64; 2]>>,
}

fn with_pins(chart: Chart, pins: Pins) -> Chart {
    let scale = pins.live.scale.get();
    let overlays = pins.overlays();
    chart.overlaid(
        overlays
            .iter()
            .filter_map(|overlay| overlay.series(scale))
            .collect(),
        scale,
    )
}

/// The chart with the y range of the one before it, if both measure the same.
fn with_scale_of(chart: Chart, before: &Chart) -> Chart {
    let y_axis = |chart: &Chart| {
        chart
            .axes()
            .into_iter()
            .find(|axis| axis.role == AxisRole::Y)
    };
    match y_axis(&chart).zip(y_axis(before)) {
        Some((new, old)) if new.unit == old.unit => chart.limited(AxisRole::Y, old.range),
        _ => chart,
    }
}

impl Figure {
    pub fn new(spec: FigureSpec) -> Self {
        let state = State::get();
        let is_blank = Memo::new(move |_| {
            let scenario = state.scenario.read();
            nacre_editor::surroundings::is_blank(&scenario)
                && scenario.source.direction_deg().is_some()
        });
        let chart = move |before: Option<&Option<Arc<Chart>>>| {
            let mut chart = spec.chart.get().filter(|_| !is_blank.get())?;
            if let Some(pins) = spec.pins {
                chart = with_pins(chart, pins);
            }
            if let (true, Some(Some(before))) = (spec.holds_scale && state.in_gesture.get(), before)
            {
                chart = with_scale_of(chart, before);
            }
            Some(Arc::new(axes::with_limits(
                chart,
                spec.name,
                &state.view.read(),
            )))
        };
        let table = Signal::derive(move || {
            let overlays = spec.pins.map_or_else(Vec::new, Pins::overlays);
            let shown = overlays.iter().filter(|overlay| !overlay.pin.is_hidden);
            shown.fold(spec.table.get(), |table, overlay| match &overlay.trace {
                Ok(trace) => trace.add_to(table, &overlay.label),
                Err(_) => table,
            })
        });
        let figure = Self {
            state,
            spec,
            chart: Memo::new_with_compare(chart, |_, _| true),
            table,
            doubt: Memo::new(move |_| spec.doubt.get()),
            is_blank,
            cursor: RwSignal::new(None),
        };
        let printable = Callback::new(move |()| figure.printable());
        Exporter::get().plot.set_value(Some(printable));
        figure
    }

    fn printable(self) -> Option<Printable> {
        let chart = self.chart.get().filter(|_| !self.spec.is_stale.get())?;
        let scenario = self.state.scenario.read();
        let has_both = self
            .spec
            .pins
            .is_some_and(|pins| pins.live.has_both_polarizations.get());
        let mut conditions = match has_both {
            true => "TM and TE".to_owned(),
            false => polarization_text(scenario.polarization).to_owned(),
        };
        if !self.spec.spans_frequencies.get() {
            conditions += &format!(" · {}", frequency_text(&scenario));
        }
        if let Some(angle) = scenario.elevation_deg.filter(|_| scenario.is_oblique()) {
            conditions += &format!(" · elevation {angle}°");
        }
        Some(Printable {
            name: self.spec.name,
            chart: self.with_callout(Chart::clone(&chart)).for_print(),
            table: self.table,
            doubt: self.doubt.get().map(Doubt::words),
            conditions,
        })
    }
}
