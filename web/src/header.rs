//! The bar along the top.

use leptos::prelude::*;
use nacre_editor::Document;
use nacre_memo::Memo;
use nacre_scene::Scenario;

use crate::dialogs::{Dialogs, Shown};
use crate::export::{Exporter, Format, Subject};
use crate::inspector::non_blank;
use crate::stage::Stage;
use crate::state::State;
use crate::widgets::{Icon, IconButton, Menu, TextField};
use crate::{files, storage};

/// Copies a link, or text that holds one, unless it is too long to travel.
fn copy(text: String, done: &'static str, state: State, dialogs: Dialogs) {
    match Scenario::link_trouble(&text) {
        None => dialogs.copy(text, done, state),
        Some(_) => dialogs.show(Shown::LongLink(text)),
    }
}

#[component]
fn Brand() -> impl IntoView {
    view! {
        <h1>
            <svg viewBox="0 0 32 32" aria-hidden="true">
                <circle cx="16" cy="16" r="15" fill="#0b7285" />
                <circle cx="17.5" cy="17.5" r="11" fill="#5cc4d1" />
                <circle cx="19" cy="19" r="7" fill="#c9eef0" />
                <circle cx="20" cy="20" r="3.5" fill="#fff" />
            </svg>
            <span class="label">"Nacre"</span>
        </h1>
    }
}

#[component]
fn History() -> impl IntoView {
    let document = State::get().document;
    let no_past = Memo::new(move |_| !document.read().can_undo());
    let no_future = Memo::new(move |_| !document.read().can_redo());
    view! {
        <IconButton icon="undo" label="Undo" disabled=no_past on:click=move |_| document.update(Document::undo) />
        <IconButton icon="redo" label="Redo" disabled=no_future on:click=move |_| document.update(Document::redo) />
    }
}

#[component]
pub fn Header() -> impl IntoView {
    let (state, stage, dialogs) = (State::get(), Stage::get(), Dialogs::get());
    let name = Signal::derive(move || state.scenario.read().name.clone().unwrap_or_default());
    let rename = Callback::new(move |name: String| {
        state.edit(|scenario| scenario.name = non_blank(&name));
        Ok(())
    });
    let address = move |embedded| untrack(|| storage::address(state, embedded));
    let exporter = Exporter::get();
    let share = move |_| {
        copy(
            address(false),
            "Link copied. It holds the scenario and this view.",
            state,
            dialogs,
        )
    };
    let embed = move |_| {
        let code = format!(
            r#"<iframe src="{}" title="Nacre" width="900" height="520"></iframe>"#,
            address(true).replace('&', "&amp;")
        );
        copy(code, "Embed code copied.", state, dialogs);
    };
    let python = move |_| {
        let script = untrack(|| state.view.read().python(&state.scenario.read()));
        dialogs.copy(script, "Python copied.", state);
    };
    view! {
        <header class="bar">
            <Brand />
            <button class="quiet" title="New drawing" on:click=move |_| files::new(state, stage)>
                <Icon name="new" /><span class="label">"New"</span>
            </button>
            <button class="quiet" title="Examples and your drawings" on:click=move |_| dialogs.show(Shown::Gallery)>
                <Icon name="examples" /><span class="label">"Examples"</span>
            </button>
            <History />
            <div class="title"><TextField label="Scenario name" placeholder="Untitled" text=name on_enter=rename /></div>
            <button class="quiet" title="Open a scenario, an outline or optical constants" on:click=move |_| files::choose()>
                <Icon name="upload" /><span class="label">"Import"</span>
            </button>
            <Menu label="Export" icon="download">
                <button on:click=move |_| state.save_file()>"Scenario as JSON"</button>
                <button on:click=move |_| exporter.save(Subject::Scene, Format::Png)>"Scene as PNG"</button>
                <button on:click=move |_| exporter.save(Subject::Scene, Format::Svg)>"Scene as SVG"</button>
                <hr />
                <button on:click=move |_| exporter.save_data()>"Plot data as CSV"</button>
                <button on:click=move |_| exporter.save(Subject::Plot, Format::Png)>"Plot as PNG"</button>
                <button on:click=move |_| exporter.save(Subject::Plot, Format::Svg)>"Plot as SVG"</button>
                <hr />
                <button on:click=move |_| exporter.show_dialog()>"Figure at a chosen size…"</button>
                <button on:click=embed>"Copy embed code"</button>
                <button on:click=python>"Copy as Python"</button>
            </Menu>
            <IconButton icon="help" label="Help" on:click=move |_| dialogs.show(Shown::Help) />
            <button class="primary" title="Copy a link to this scenario" on:click=share>
                <Icon name="link" /><span class="label">"Share"</span>
            </button>
        </header>
    }
}

/// The bar of the compact page.
#[component]
pub fn EmbeddedHeader() -> impl IntoView {
    let state = State::get();
    let address = Memo::new(move |last: Option<&String>| match last {
        Some(last) if state.in_gesture.get() => last.clone(),
        _ => storage::address(state, false),
    });
    view! {
        <header class="bar">
            <Brand />
            <span class="title">{move || state.scenario.read().name.clone()}</span>
            <History />
            <a href=move || address.get() target="_blank" rel="noopener">"Open in Nacre"<Icon name="external" /></a>
        </header>
    }
}
