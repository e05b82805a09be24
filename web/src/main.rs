//! Nacre's page: gestures edit a scenario, and everything else follows from it.

mod analysis;
mod browser;
mod examples;
mod solving;
mod state;
mod widgets;

use leptos::prelude::*;

use crate::analysis::Analysis;
use crate::state::State;

fn main() {
    mount_to_body(|| {
        let first = include_str!("../../tests/references/paper/paper-cable-tm.json");
        let first: serde_json::Value = serde_json::from_str(first).expect("valid JSON");
        let state =
            State::provide(serde_json::from_value(first["scenario"].clone()).expect("a scenario"));
        solving::provide(state);
        view! { <main class="app"><section class="analysis-pane"><Analysis /></section></main> }
    });
}
