//! Chooses what the near field shows.

use leptos::prelude::*;

use super::Stage;
use super::field::Look;
use crate::widgets::{Icon, Segmented};

#[component]
pub fn FieldControls() -> impl IntoView {
    let field = Stage::get().field;
    let looks = vec![
        (Some(Look::Wave), "Wave"),
        (Some(Look::Magnitude), "Magnitude"),
        (Some(Look::Phase), "Phase"),
        (None, "Off"),
    ];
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
            <Segmented label="Field view" options=looks value=field.look on_change=move |look| field.look.set(look) />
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
                disabled=move || field.look.get() != Some(Look::Wave)
                on:click=move |_| field.playing.update(|playing| *playing = !*playing)
            >
                {move || view! { <Icon name=if field.playing.get() { "pause" } else { "play" } /> }}
            </button>
            <span class="note" hidden=move || !field.unresolved.get() || field.look.get().is_none()>
                "Zoom in to see the field"
            </span>
        </div>
    }
}
