//! The ground, its films and the period.

use leptos::prelude::*;
use nacre_editor::number::Dimension;
use nacre_editor::surroundings::{add_film, remove_film, set_ground, set_period};
use nacre_memo::Memo;
use nacre_scene::Scenario;

use super::length::position_scale;
use super::material::MaterialEditor;
use super::number::{Number, around, field};
use super::slot::MaterialOwner;
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::checkbox;

fn surface() -> Number {
    let read = |scenario: &Scenario| Some(scenario.ground.as_ref()?.y);
    let write = |scenario: &mut Scenario, value| {
        if let Some(ground) = &mut scenario.ground {
            ground.y = value;
        }
    };
    Number::new(
        ("Surface y", "Height of the surface"),
        Dimension::Length,
        position_scale,
        read,
        write,
    )
    .at(field("ground.y"))
}

fn thickness(film: usize) -> Number {
    let read =
        move |scenario: &Scenario| Some(scenario.ground.as_ref()?.films.get(film)?.thickness);
    let write = move |scenario: &mut Scenario, value| {
        if let Some(film) = scenario
            .ground
            .as_mut()
            .and_then(|it| it.films.get_mut(film))
        {
            film.thickness = value;
        }
    };
    let label = format!("Film {} thickness", film + 1);
    Number::new(
        ("Thickness", &label),
        Dimension::Length,
        around,
        read,
        write,
    )
    .at(field(&format!("ground.films[{film}].thickness")))
}

fn period() -> Number {
    let write = |scenario: &mut Scenario, value| scenario.period = Some(value);
    Number::new(
        ("Period", "Period"),
        Dimension::Length,
        around,
        |scenario| scenario.period,
        write,
    )
    .at(field("period"))
}

/// A stack may have many films, so a film's form is built when it is first opened.
fn film_view(state: State, film: usize, is_open: bool) -> AnyView {
    let was_opened = RwSignal::new(is_open);
    let has_form = Memo::new(move |_| was_opened.get());
    let form = move || {
        view! {
            {thickness(film).view()}
            <MaterialEditor owner=MaterialOwner::Film(film) />
            <div class="buttons"><button on:click=move |_| state.edit(|it| remove_film(it, film))>"Remove this film"</button></div>
        }
    };
    view! {
        <details class="more film" open=is_open on:toggle=move |_: web_sys::Event| was_opened.set(true)>
            <summary>{format!("Film {}", film + 1)}</summary>
            {move || has_form.get().then(form)}
        </details>
    }
    .into_any()
}

fn ground_view(state: State) -> AnyView {
    let count =
        Memo::new(move |_| (state.scenario.read().ground.as_ref()).map_or(0, |it| it.films.len()));
    let films = move || {
        let count = count.get();
        (0..count)
            .map(|film| film_view(state, film, film + 1 == count))
            .collect_view()
    };
    view! {
        {surface().view()}
        <MaterialEditor owner=MaterialOwner::Ground />
        {films}
        <div class="buttons"><button on:click=move |_| state.edit(add_film)>"Add a film"</button></div>
    }
    .into_any()
}

#[component]
pub fn Surroundings() -> impl IntoView {
    let (state, stage) = (State::get(), Stage::get());
    let has_ground = Memo::new(move |_| state.scenario.read().ground.is_some());
    let has_period = Memo::new(move |_| state.scenario.read().period.is_some());
    // It opens for a scenario that has either, and does not close under the user's hand.
    let is_open = Memo::new(move |_| {
        state.opened.track();
        has_ground.get_untracked() || has_period.get_untracked()
    });
    let switch = move |set: fn(&mut Scenario, bool)| {
        Callback::new(move |is_on: bool| {
            state.edit(|scenario| set(scenario, is_on));
            stage.fit();
        })
    };
    view! {
        <details class="surroundings" open=move || is_open.get()>
            <summary>"Ground and period"</summary>
            {checkbox("Repeat along x".into(), has_period.into(), switch(set_period))}
            {move || has_period.get().then(|| period().view())}
            {checkbox("Ground".into(), has_ground.into(), switch(set_ground))}
            {move || has_ground.get().then(|| ground_view(state))}
        </details>
    }
}
