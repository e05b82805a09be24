//! Chooses what the near field shows.

use leptos::prelude::*;
use nacre_editor::Tool;
use nacre_memo::Memo;
use nacre_scene::{FieldQuantity, Polarization};
use nacre_view::FieldMode;

use crate::browser;
use crate::stage::Stage;
use crate::widgets::{Dimension, Icon, IconButton, Menu, Segmented, Select, checked_number_field};

#[component]
pub fn FieldControls() -> impl IntoView {
    let stage = Stage::get();
    let field = stage.field;
    let mut quantities = vec![
        (FieldQuantity::Axial, "Near field"),
        (FieldQuantity::Intensity, "Intensity |E|²"),
        (FieldQuantity::Absorption, "Absorption"),
        (FieldQuantity::PowerFlow, "Power flow"),
    ];
    quantities.extend(FieldQuantity::COMPONENTS.map(|it| (it, it.symbol(Polarization::TM))));
    let choose_quantity = move |quantity: FieldQuantity| {
        field.quantity.set(quantity);
        field.top.set(None);
        if !quantity.is_complex() || field.mode.get_untracked().is_none() {
            field.mode.set(Some(FieldMode::Magnitude));
        }
    };
    // A power has no wave and no phase, so asking for one goes back to the field.
    let choose_mode = move |mode: Option<FieldMode>| {
        if mode.is_some_and(|it| it != FieldMode::Magnitude)
            && !field.quantity.get_untracked().is_complex()
        {
            choose_quantity(FieldQuantity::Axial);
        }
        field.mode.set(mode);
    };
    let draw_line = move |_| {
        stage.choose(Tool::Line);
        browser::focus(".drawing");
    };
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
            <Select label="Field quantity" options=quantities value=field.quantity on_change=choose_quantity />
            <Segmented label="Field view" options=modes value=field.mode on_change=choose_mode />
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
            {(!stage.state.embedded).then(|| view! { <IconButton icon="line" label="Plot the field along a line" on:click=draw_line /> })}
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
