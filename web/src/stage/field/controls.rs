//! Chooses what the near field shows.

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_view::FieldMode;

use crate::stage::Stage;
use crate::widgets::{Dimension, Icon, Menu, Segmented, checked_number_field};

#[component]
pub fn FieldControls() -> impl IntoView {
    let field = Stage::get().field;
    let modes = vec![
        (Some(FieldMode::Wave), "Wave"),
        (Some(FieldMode::Magnitude), "Magnitude"),
        (Some(FieldMode::Phase), "Phase"),
        (None, "Off"),
    ];
    let advice = Memo::new(move |_| field.advice());
    let play_label = move || {
        if field.playing.get() {
            "Pause the wave"
        } else {
            "Play the wave"
        }
    };
    view! {
        <div class="field-controls" role="group" aria-label="Near field">
            <span class="caption">"Near field"</span>
            <Segmented label="Field view" options=modes value=field.mode on_change=move |mode| field.mode.set(mode) />
            <Segmented
                label="Field part"
                options=vec![(false, "Total"), (true, "Scattered")]
                value=field.scattered
                on_change=move |scattered| field.scattered.set(scattered)
            />
            <button
                class="quiet square"
                aria-label=play_label
                title=play_label
                disabled=move || field.mode.get() != Some(FieldMode::Wave)
                on:click=move |_| field.playing.update(|playing| *playing = !*playing)
            >
                {move || view! { <Icon name=if field.playing.get() { "pause" } else { "play" } /> }}
            </button>
            <span class="note" hidden=move || advice.get().is_none()>{move || advice.get()}</span>
        </div>
    }
}

/// An unseen button over the painted colour bar, which opens a field for the bar's range.
#[component]
pub fn ColourBarMenu() -> impl IntoView {
    let field = Stage::get().field;
    let bar = move || {
        field
            .colour_bar
            .get()
            .filter(|bar| bar.mode != FieldMode::Phase)
    };
    let top = Signal::derive(move || bar().map_or(1.0, |bar| bar.top));
    let accept = Callback::new(move |top: f64| {
        (top > 0.0)
            .then(|| field.top.set(Some(top)))
            .ok_or_else(|| "The amplitude must be positive.".into())
    });
    let clipping = move || match bar().is_some_and(|bar| bar.clips) {
        true => "Some of the field is stronger, and has the colour of the bar's pointed end.",
        false => "All of the field in view is within the bar.",
    };
    view! {
        <div class="colour-bar" hidden=move || bar().is_none()>
            <Menu label="Range of the colour bar">
                <div class="command">
                    <span>"Up to"</span>
                    {checked_number_field("Top of the colour bar".into(), top, Dimension::Plain, accept, None)}
                    <p class="note">{clipping}</p>
                    <button class="closes" disabled=move || field.top.get().is_none() on:click=move |_| field.top.set(None)>
                        "Follow the field"
                    </button>
                </div>
            </Menu>
        </div>
    }
}
