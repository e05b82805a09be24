//! The controls under a figure for comparing curves: its axes, its pins and the user's data.

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{Theme, format_number, format_quantity};
use nacre_view::Pin;

use super::Figure;
use super::data_dialog::data_button;
use crate::analysis::pins::{Overlay, Pins};
use crate::browser;
use crate::focus::focus_soon;
use crate::solving::{dimmed, paced};
use crate::state::State;
use crate::widgets::{IconButton, TextField};

/// How far a user's data are from the live curve, or why a pin is not drawn.
fn note(overlay: &Overlay, pins: Pins) -> Option<String> {
    let live = pins.live.trace.get()?;
    let trace = match &overlay.trace {
        Ok(trace) => Some(trace).filter(|_| overlay.pin.scenario.is_none())?,
        Err(reason) => return Some(format!("Not drawn: {reason}.")),
    };
    let Some(difference) = trace.difference_from(&live) else {
        return Some("None of its points can be compared: they lie outside the curve's range, or are not positive.".into());
    };
    let [place, largest] = difference.largest_db;
    Some(format!(
        "Data minus {} at {} points: {} dB rms, largest {} dB (at {}); {}% in the 2-norm.",
        pins.live
            .reading
            .get()
            .map_or("the live curve".into(), |width| width.name().to_lowercase()),
        difference.count,
        format_number(difference.rms_db, 2),
        format_number(largest, 2),
        format_quantity(place, &live.variable.unit, 4),
        format_number(100.0 * difference.relative, 2),
    ))
}

/// Opens the scenario that made a pin. The axes stay as they are, since the comparison goes on.
fn restore(state: State, pin: Pin) {
    let (Some(scenario), view) = (pin.scenario, state.view.get_untracked()) else {
        return;
    };
    state.open(scenario);
    state.view.set(view);
    state.tell(format!("Restored “{}”. Undo goes back.", pin.name));
}

fn pin_row(
    pins: Pins,
    id: u32,
    notes: Memo<Vec<(u32, String)>>,
    removed: RwSignal<Option<Pin>>,
) -> AnyView {
    let state = State::get();
    let pin = move || pins.all.read().iter().find(|pin| pin.id == id).cloned();
    let name = Signal::derive(move || pin().map(|pin| pin.name).unwrap_or_default());
    let rename = Callback::new(move |typed: String| {
        if typed.trim().is_empty() {
            return Err("A pin needs a name.".into());
        }
        pins.change(id, |pin| pin.name = typed.trim().into());
        Ok(())
    });
    let colour = move || {
        let theme = if state.dark.get() {
            Theme::DARK
        } else {
            Theme::LIGHT
        };
        pin()
            .map(|pin| theme.css_color(pin.color))
            .unwrap_or_default()
    };
    let remove = move |_| {
        removed.set(untrack(pin));
        state.view.write().pins.retain(|pin| pin.id != id);
        focus_soon(&[".pins .removed button"]);
    };
    let note = move || {
        notes
            .read()
            .iter()
            .find(|(other, _)| *other == id)
            .map(|(_, note)| note.clone())
    };
    view! {
        <li data-pin=id>
            <input
                type="checkbox"
                title="Show this curve"
                aria-label=move || format!("Show {}", name.get())
                style=("--accent", colour)
                prop:checked=move || pin().is_some_and(|pin| !pin.is_hidden)
                on:change=move |event| pins.change(id, |pin| pin.is_hidden = !event_target_checked(&event))
            />
            <TextField label="Pin name" text=name on_enter=rename />
            <button
                class="quiet"
                title="Open the scenario that made this curve"
                aria-label=move || format!("Restore {}", name.get())
                hidden=move || pin().is_none_or(|pin| pin.scenario.is_none())
                on:click=move |_| untrack(pin).into_iter().for_each(|pin| restore(state, pin))
            >
                "Restore"
            </button>
            <IconButton icon="close" label="Remove the pin" on:click=remove />
            <p class="note">{note}</p>
        </li>
    }
    .into_any()
}

fn pin_list(pins: Pins, is_stale: Signal<bool>) -> AnyView {
    let state = State::get();
    let ids = Memo::new(move |_| Vec::from_iter(pins.all.read().iter().map(|pin| pin.id)));
    let notes = paced(move || {
        let overlays = pins.overlays();
        Vec::from_iter(
            overlays
                .iter()
                .filter_map(|overlay| Some((overlay.pin.id, note(overlay, pins)?))),
        )
    });
    let removed = RwSignal::new(None::<Pin>);
    let put_back = move |_| {
        if let Some(pin) = removed.get_untracked() {
            let added =
                state
                    .view
                    .write()
                    .add_pin(pin.plot, Some(pin.name), pin.scenario, pin.data);
            added.map_or_else(|reason| state.complain(reason), |_| removed.set(None));
        }
    };
    let rows = move || {
        ids.get()
            .into_iter()
            .map(|id| pin_row(pins, id, notes, removed))
            .collect_view()
    };
    let undo = move || {
        let text = format!("Removed “{}”.", removed.get()?.name);
        Some(
            view! { <li class="removed"><span class="note">{text}</span><button class="quiet" on:click=put_back>"Put it back"</button></li> },
        )
    };
    let is_empty = move || ids.read().is_empty() && removed.read().is_none();
    view! { <ul class="pins" class:trailing=is_stale aria-label="Pins" hidden=is_empty>{rows}{undo}</ul> }.into_any()
}

impl Figure {
    /// Names the curves of which nothing is in view.
    fn off_scale(self) -> Option<String> {
        let chart = self.chart.get()?;
        let can_be_off =
            self.has_locks() || chart.series().iter().any(|series| series.overlay.is_some());
        let mut off = if can_be_off {
            chart.off_scale()
        } else {
            Vec::new()
        };
        // One live curve in view is enough: zooming in on it is meant to leave the others out.
        let is_live = |series: &&nacre_plot::Series| series.overlay.is_none();
        if off.iter().copied().filter(is_live).count() < chart.shown().filter(is_live).count() {
            off.retain(|series| !is_live(series));
        }
        let names: Vec<_> = off.iter().map(|series| &*series.name).collect();
        (!names.is_empty()).then(|| format!("Off the scale: {}.", names.join(", ")))
    }

    fn pin_button(self, pins: Pins) -> AnyView {
        let is_ready = move || {
            let is_passing = self.doubt.get().is_some_and(|doubt| doubt.is_passing());
            self.chart.read().is_some()
                && !self.spec.is_stale.get()
                && !is_passing
                && pins.live.is_final.get()
        };
        let pin = move |_| match pins.pin() {
            // On a touch screen a focused field would raise the keyboard over the plot.
            Ok(Some(id)) if !browser::matches("(pointer: coarse)") => {
                focus_soon(&[&format!("[data-pin='{id}'] [type=text]")])
            }
            Ok(_) => {}
            Err(reason) => self.state.complain(reason),
        };
        view! {
            <button title="Keep this curve, to compare with what comes next" disabled=move || !is_ready() on:click=pin>
                "Pin curve"
            </button>
        }
        .into_any()
    }

    /// A row of buttons that starts with `first`, and under it the axes and the pins.
    pub fn compare(self, first: AnyView) -> AnyView {
        let is_open = RwSignal::new(false);
        let pins = self.spec.pins;
        let details = move || {
            let data = || {
                match pins {
                Some(pins) => data_button(pins),
                None => view! { <p class="note">"Pins and data cannot lie over a colour map. Choose Curves for them."</p> }.into_any(),
            }
            };
            (is_open.get())
                .then(|| untrack(|| view! { <div class="axes">{self.axes_form()}{data()}</div> }))
        };
        let off_scale = paced(move || self.off_scale());
        let has_locks = Memo::new(move |_| self.has_locks());
        view! {
            <div class="switches compare">
                {first}
                <button class="quiet push-right" aria-expanded=move || is_open.get().to_string() on:click=move |_| is_open.update(|open| *open = !*open)>
                    "Axes and data"
                </button>
                {pins.map(|pins| self.pin_button(pins))}
            </div>
            <div class="switches" hidden=move || !has_locks.get() && off_scale.read().is_none()>
                <p class="note" class:caution=move || off_scale.read().is_some() role="status">
                    {move || off_scale.get().unwrap_or_else(|| "The axes are locked.".into())}
                </p>
                <button hidden=move || !has_locks.get() on:click=move |_| self.fit()>"Fit the curves"</button>
            </div>
            {details}
            {pins.map(|pins| pin_list(pins, dimmed(self.spec.is_stale)))}
        }
        .into_any()
    }
}
