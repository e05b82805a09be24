//! The panel of layers, the selected body and the wave.

mod arrange;
mod coat;
mod layers;
mod length;
mod material;
mod models;
mod names;
mod number;
mod order;
mod permittivity_pad;
mod shape;
mod sheet;
mod slot;
mod surroundings;
mod wave;

use leptos::context::Provider;
use leptos::prelude::*;
use nacre_editor::commands;
use nacre_memo::Memo;
use nacre_scene::Scenario;

use self::arrange::{Arrange, PasteButton};
use self::layers::Layers;
use self::material::MaterialEditor;
use self::models::Model;
use self::names::NamedNumbers;
use self::number::Number;
use self::order::{OrderButtons, order_matters};
use self::shape::{TurnBy, position_rows, size_rows};
use self::sheet::SheetRows;
use self::slot::{MaterialOwner, Slot};
use self::surroundings::Surroundings;
use self::wave::{Settings, Wave};
use crate::browser;
use crate::focus::{Focus, Place};
use crate::solving::paced_while;
use crate::stage::{FieldControls, Stage};
use crate::state::State;
use crate::widgets::{Icon, IconButton, Segmented, TextField};

pub use material::facts;

/// A small phone, or one on its side, starts with the panel folded.
const LOW: &str = "(max-height: 480px), (max-width: 639px) and (max-height: 700px)";

/// On a phone the panel shows one part at a time.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Layers,
    Body,
    Wave,
    Field,
}

#[component]
pub fn Inspector(narrow: Signal<bool>) -> impl IntoView {
    let (live, stage) = (State::get(), Stage::get());
    // During a drag on the canvas, the whole panel gets a copy of the scenario that changes less
    // often.
    let can_wait = move |shown: &Scenario, latest: &Scenario| {
        stage.is_held.get() && shown.bodies.len() == latest.bodies.len()
    };
    let scenario = paced_while(move || live.scenario.get(), can_wait);
    view! { <Provider value={State { scenario, ..live }}><Panels narrow /></Provider> }
}

#[component]
fn Panels(narrow: Signal<bool>) -> impl IntoView {
    let state = State::get();
    let part = RwSignal::new(Part::Body);
    let folded = RwSignal::new(browser::matches(LOW));
    let choose = move |chosen: Option<Part>| {
        part.set(chosen.unwrap_or(Part::Body));
        folded.set(false);
    };
    let wanted = Focus::get().wanted;
    Effect::new(move || match wanted.get() {
        Some(Place::Layers) => choose(Some(Part::Layers)),
        Some(Place::Body | Place::Material) => choose(Some(Part::Body)),
        Some(Place::Wave) => choose(Some(Part::Wave)),
        _ => {}
    });
    let has_selection = Memo::new(move |_| !state.selection.read().is_empty());
    let has_names = Memo::new(move |_| !state.scenario.read().numbers.is_empty());
    let hides = move |own: Part| move || narrow.get() && part.get() != own;
    let parts = vec![
        (Some(Part::Layers), "Layers"),
        (Some(Part::Body), "Body"),
        (Some(Part::Wave), "Wave"),
        (Some(Part::Field), "Field"),
    ];
    let shown = Signal::derive(move || Some(part.get()).filter(|_| !folded.get()));
    let selected = move || {
        if has_selection.get() {
            view! { <Selected /> }.into_any()
        } else {
            view! { <p class="note">"Select a body to change its size and material."</p><PasteButton /> }
                .into_any()
        }
    };
    view! {
        <aside class="inspector" class:folded=folded aria-label="Scenario">
            <div class="parts" hidden=move || !narrow.get()>
                <Segmented label="Panel" options=parts value=shown on_change=choose />
                <button
                    class="quiet square"
                    aria-label="Show the panel"
                    aria-expanded=move || (!folded.get()).to_string()
                    on:click=move |_| folded.set(!folded.get())
                >
                    <Icon name="down" />
                </button>
            </div>
            <div class="panels" hidden=move || narrow.get() && folded.get()>
                <section aria-label="Layers" tabindex="-1" hidden=hides(Part::Layers)><Layers /></section>
                <section aria-label="Selected body" hidden=hides(Part::Body)>{selected}</section>
                <section aria-label="Numbers" hidden=move || !has_names.get() || hides(Part::Body)()><NamedNumbers /></section>
                <section aria-label="Wave" hidden=hides(Part::Wave)><Wave /></section>
                <div hidden=hides(Part::Wave)>
                    <Surroundings />
                    <details>
                        <summary>"Background"</summary>
                        <MaterialEditor owner=MaterialOwner::Background />
                    </details>
                    <details>
                        <summary>"Units and accuracy"</summary>
                        <Settings />
                    </details>
                </div>
                {move || narrow.get().then(|| view! { <section hidden=hides(Part::Field)><FieldControls /></section> })}
            </div>
        </aside>
    }
}

#[component]
fn Selected() -> impl IntoView {
    let (state, stage) = (State::get(), Stage::get());
    let only = Memo::new(move |_| match state.selection.read()[..] {
        [body] => Some(body),
        _ => None,
    });
    // The forms are built only when they are first wanted.
    let was_opened = RwSignal::new(false);
    let has_forms = Memo::new(move |_| was_opened.get());
    let is_ordered = order_matters();
    let heading = move || match only.get() {
        Some(body) => {
            let text = Signal::derive(move || commands::display_name(&state.scenario.read(), body));
            let on_enter = Callback::new(move |name: String| {
                commands::rename(&mut state.document.write(), body, non_blank(&name))
            });
            view! { <TextField label="Body name" text on_enter /> }.into_any()
        }
        None => view! { <h2>{move || format!("{} bodies", state.selection.read().len())}</h2> }
            .into_any(),
    };
    view! {
        <div class="heading">
            {heading}
            <IconButton icon="delete" label="Delete" on:click=move |_| stage.delete() />
        </div>
        {move || only.get().map_or_else(|| view! { <TurnBy /> }.into_any(), |body| size_rows(body).into_any())}
        {move || is_ordered.get().then(|| view! { <OrderButtons /> })}
        <div class="material"><MaterialEditor owner=MaterialOwner::Selection /></div>
        {move || only.get().map(|body| view! { <SheetRows body /> })}
        <details on:toggle=move |_: web_sys::Event| was_opened.set(true)>
            <summary>"Position and copies"</summary>
            {move || only.get().map(position_rows)}
            {move || (has_forms.get() && !is_ordered.get()).then(|| view! { <OrderButtons /> })}
            {move || has_forms.get().then(|| view! { <Arrange /> })}
        </details>
    }
}

/// The two numbers that the compact page offers: the frequency, and the selected body's chief one.
#[component]
pub fn Essentials() -> impl IntoView {
    let state = State::get();
    let slot = Slot {
        owner: MaterialOwner::Selection,
        state,
    };
    let model = Memo::new(move |_| slot.material(&state.scenario.read()).map(Model::of));
    let chief = move || {
        slot.numbers(model.get()?)
            .into_iter()
            .next()
            .map(Number::view)
    };
    view! { <div class="essentials">{wave::frequency().view()}{chief}</div> }
}

/// A typed name, or `None` if it is blank.
pub fn non_blank(name: &str) -> Option<String> {
    Some(name.trim().to_owned()).filter(|name| !name.is_empty())
}
