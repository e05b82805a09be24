//! The scenario's named numbers, each with a slider.

use leptos::prelude::*;
use nacre_editor::commands::remove_number;
use nacre_editor::number::{Dimension, nice_step};
use nacre_memo::Memo;
use nacre_scene::{Parameter, Scenario};

use super::number::Number;
use crate::state::State;
use crate::widgets::{IconButton, SliderScale};

/// From zero to about twice the value, or to both sides of zero if the value is not positive.
fn scale(_: &Scenario, value: f64) -> SliderScale {
    let reach = nice_step(if value == 0.0 { 1.0 } else { 1.5 * value.abs() });
    SliderScale::Linear(if value > 0.0 { 0.0 } else { -reach }, reach)
}

#[component]
pub fn NamedNumbers() -> impl IntoView {
    let state = State::get();
    let names = Memo::new(move |_| Vec::from_iter(state.scenario.read().numbers.keys().cloned()));
    let row = move |name: String| {
        let number = Number::of_field(
            (&name, &name),
            Dimension::Plain,
            scale,
            Parameter::named(&name),
        );
        let label = format!("Remove {name}");
        view! {
            <div class="named">
                {number.view()}
                <IconButton icon="close" label on:click=move |_| remove_number(&mut state.document.write(), &name) />
            </div>
        }
    };
    view! {
        <h2>"Numbers"</h2>
        <For each=move || names.get() key=String::clone children=row />
    }
}
