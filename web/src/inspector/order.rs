//! Choosing which body fills an overlap.

use leptos::prelude::*;
use nacre_editor::{Document, commands};
use nacre_memo::Memo;

use crate::stage::Stage;
use crate::state::State;

type Command = fn(&mut Document) -> Result<(), String>;

/// Each command with its name and its tooltip.
const COMMANDS: [(&str, &str, Command); 3] = [
    (
        "Bring forward",
        "Fill the overlaps (])",
        commands::bring_forward,
    ),
    (
        "Send back",
        "Let other bodies fill the overlaps ([)",
        commands::send_back,
    ),
    (
        "Cut out",
        "Make a hole of this shape (X)",
        commands::cut_out,
    ),
];

/// Whether the selection crosses another body, or has been put before or behind one.
pub fn order_matters() -> Memo<bool> {
    let (state, stage) = (State::get(), Stage::get());
    Memo::new(move |last: Option<&bool>| {
        if let (true, Some(&last)) = (state.in_gesture.get(), last) {
            return last;
        }
        let (scenario, nesting) = (state.scenario.read(), stage.nesting.read());
        let overlaps = |&body: &usize| {
            body < nesting.outlines().len()
                && (nesting.is_covered(body) || nesting.crossed_by(body).is_some())
                || scenario.bodies.get(body).is_some_and(|it| it.priority != 0)
        };
        state.selection.read().iter().any(overlaps)
    })
}

#[component]
pub fn OrderButtons() -> impl IntoView {
    let stage = Stage::get();
    let button = move |(name, title, command): (&'static str, &'static str, Command)| {
        view! { <button title=title on:click=move |_| stage.run(command)>{name}</button> }
    };
    view! { <div class="buttons order">{COMMANDS.map(button)}</div> }
}
