//! Keeps the scenario in the address bar and the user's own work in the browser's storage.

mod backup;
mod drafts;
mod persistence;

use std::time::Duration;

use leptos::prelude::*;
use nacre_scene::{Scenario, limits};
use wasm_bindgen::JsValue;

use self::drafts::Autosave;
use crate::browser::{self, sentence};
use crate::examples;
use crate::state::State;

pub use backup::{export, restore};
pub use drafts::{Draft, drafts};
pub use persistence::is_granted as is_persistent;

/// Browsers ignore or refuse a page that rewrites its address several times a second.
const ADDRESS_INTERVAL: Duration = Duration::from_millis(350);

fn fragment() -> Option<String> {
    window()
        .location()
        .hash()
        .ok()
        .filter(|fragment| !fragment.is_empty())
}

fn linked() -> Result<Option<Scenario>, String> {
    let read = |fragment: String| Scenario::from_link(&fragment);
    (fragment().map(read).transpose()).map_err(|error| {
        format!(
            "This link cannot be opened. {}",
            sentence(&error.to_string())
        )
    })
}

/// The address of the scenario and its view, in the full page or the compact one.
pub fn address(state: State, embedded: bool) -> String {
    let page = window().location().href().unwrap_or_default();
    let page = page.split(['?', '#']).next().unwrap_or_default();
    format!(
        "{page}{}{}",
        if embedded { "?embed" } else { "" },
        state.link()
    )
}

/// Starts with the link's scenario, else the user's latest drawing, else the first example.
pub fn start() -> State {
    let linked = linked();
    let latest = || drafts().into_iter().next().map(|draft| draft.scenario);
    let first = (linked.clone().ok().flatten())
        .or_else(|| latest().filter(|_| !browser::has_query_flag("embed")))
        .unwrap_or_else(examples::opening);
    let state = State::provide(first);
    match linked {
        Ok(_) => state.open_view(&fragment().unwrap_or_default()),
        Err(problem) => state.complain(problem),
    }
    let is_damaged = state.notice.read_untracked().is_some();
    follow_in_address(state, is_damaged);
    if !state.embedded {
        autosave(state);
    }
    browser::listen(
        &window(),
        "hashchange",
        move |_: web_sys::Event| match self::linked() {
            Ok(Some(scenario)) => {
                state.open(scenario);
                state.open_view(&fragment().unwrap_or_default());
            }
            Ok(None) => {}
            Err(problem) => state.complain(problem),
        },
    );
    state
}

/// Writes as much of a link as the address bar can hold, and says what that leaves out. If even the
/// scenario is too long, the old link is removed, since it would reopen older work.
fn write_address(link: &str, scenario: &Scenario) -> Option<&'static str> {
    let fits = |link: &str| link.len() <= limits::ADDRESS_CHARACTERS;
    let (address, loss) = if fits(link) {
        (link.to_owned(), None)
    } else if fits(&scenario.to_link()) {
        let loss = "The pins are too large for the address bar, so a reload will lose them.";
        (scenario.to_link(), Some(loss))
    } else {
        let page = window().location().href().unwrap_or_default();
        let loss = "This drawing is too large for the address bar. It is autosaved if there is room, and Export saves it as a file.";
        (
            page.split('#').next().unwrap_or_default().to_owned(),
            Some(loss),
        )
    };
    if let Ok(history) = window().history() {
        let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&address));
    }
    loss
}

/// A damaged link stays in the address bar until the first edit, so that it can be mended there.
fn follow_in_address(state: State, keep_first: bool) {
    let resting = RwSignal::new(true);
    let written = StoredValue::new(keep_first.then(|| untrack(|| state.link())));
    let mut last_loss = None;
    Effect::new(move || {
        if state.in_gesture.get() || !resting.get() {
            return;
        }
        let (scenario, link) = (state.scenario.read(), state.link());
        if written.read_value().as_ref() == Some(&link) {
            return;
        }
        let loss = write_address(&link, &scenario);
        let is_news = std::mem::replace(&mut last_loss, loss) != loss;
        if let Some(loss) = loss.filter(|_| is_news) {
            state.complain(loss);
        }
        let name = scenario.name.as_ref();
        document().set_title(&name.map_or("Nacre".into(), |name| format!("{name} · Nacre")));
        written.set_value(Some(link));
        *resting.write_untracked() = false;
        set_timeout(move || resting.set(true), ADDRESS_INTERVAL);
    });
}

fn autosave(state: State) {
    let mut autosave = Autosave::default();
    let mut last_opened = None;

    Effect::new(move || {
        if state.in_gesture.get() {
            return;
        }
        let opened = Some(state.opened.get());
        let scenario = state.scenario.read();
        if std::mem::replace(&mut last_opened, opened) != opened && !autosave.opened(&scenario) {
            return;
        }
        let has_failed = autosave.changed(&scenario).is_err();
        if has_failed == state.unsaved.get_untracked() {
            return;
        }
        state.unsaved.set(has_failed);
        if has_failed {
            let rescue = match scenario.to_link().len() <= limits::ADDRESS_CHARACTERS {
                true => "The address bar still holds your drawing, and Export saves it as a file.",
                false => "Export saves your drawing as a file.",
            };
            state.complain(format!(
                "Autosave is off: this browser's storage is blocked or full. {rescue}"
            ));
        }
    });
}
