//! The tools above the drawing.

use leptos::prelude::*;
use nacre_editor::number::round_to_digits;
use nacre_editor::transform::extent;
use nacre_editor::{Document, Tool, commands};
use nacre_memo::Memo;

use super::Stage;
use super::command_form::CommandForm;
use crate::browser;
use crate::focus::focus_soon;
use crate::widgets::{Dimension, Icon, IconButton, Menu, NumberField, checkbox};

/// What one press of a zoom button or key magnifies by.
pub const ZOOM_STEP: f64 = 1.4;
/// A first gap between sectors, relative to the width of what is split.
const GAP_SHARE: f64 = 0.04;

pub struct ToolEntry {
    pub tool: Tool,
    pub name: &'static str,
    pub key: &'static str,
    pub hint: &'static str,
    icon: &'static str,
}

const fn entry(
    tool: Tool,
    name: &'static str,
    icon: &'static str,
    key: &'static str,
    hint: &'static str,
) -> ToolEntry {
    ToolEntry {
        tool,
        name,
        key,
        hint,
        icon,
    }
}

#[rustfmt::skip]
pub const TOOLS: [ToolEntry; 7] = [
    entry(Tool::Select, "Select", "select", "V", ""),
    entry(Tool::Circle, "Circle", "circle", "C", "Drag from the centre outward"),
    entry(Tool::Sector, "Sector", "sector", "S", "Drag from the apex outward"),
    entry(Tool::Rectangle, "Rectangle", "rectangle", "R", "Drag from corner to corner"),
    entry(Tool::Ellipse, "Ellipse", "ellipse", "E", "Drag from the centre outward"),
    entry(Tool::Polygon, "Polygon", "polygon", "P", "Click each corner, then the first again"),
    entry(Tool::Freehand, "Freehand", "freehand", "D", "Draw a loop"),
];

#[component]
pub fn Toolbar() -> impl IntoView {
    let stage = Stage::get();
    let state = stage.state;
    let tool = Memo::new(move |_| stage.editor.read().tool());
    let is_empty = Memo::new(move |_| state.scenario.read().bodies.is_empty());
    let unsplittable = Memo::new(move |_| commands::splittable(&state.document.read()).is_none());
    let button = |entry: &'static ToolEntry| {
        view! {
            <button
                class="quiet square"
                aria-label=entry.name
                aria-keyshortcuts=entry.key
                title=format!("{} ({})", entry.name, entry.key)
                aria-pressed=move || (tool.get() == entry.tool).to_string()
                on:click=move |_| {
                    stage.choose(entry.tool);
                    browser::focus(".drawing");
                }
            >
                <Icon name=entry.icon />
            </button>
        }
    };
    let (coating, splitting) = (stage.coat_form, RwSignal::new(false));
    view! {
        <div class="toolbar" role="group" aria-label="Drawing tools">
            {TOOLS.iter().map(button).collect_view()}
            <span class="divider" />
            <Menu label="Add coat" icon="coat" open=coating disabled=is_empty>
                <CoatForm open=coating />
            </Menu>
            <button class="quiet" title="Add core" disabled=move || is_empty.get() on:click=move |_| stage.make(commands::add_core)>
                <Icon name="core" />
                <span class="label">"Add core"</span>
            </button>
            <Menu label="Split" icon="split" open=splitting disabled=unsplittable>
                <SplitForm open=splitting />
            </Menu>
        </div>
    }
}

/// Focuses the first field of a menu's form, unless that would raise a touch screen's keyboard.
fn focus_first_field() {
    if !browser::matches("(pointer: coarse)") {
        focus_soon(&[".popup .command input"]);
    }
}

#[component]
fn CoatForm(open: RwSignal<bool>) -> impl IntoView {
    focus_first_field();
    let document = Stage::get().state.document.read_untracked();
    let thickness = RwSignal::new(commands::suggested_thickness(&document));
    let action = if document.selection().is_empty() {
        "Coat everything"
    } else {
        "Coat the selection"
    };
    let suits_jacket = commands::suits_jacket(&document);
    let is_jacket = RwSignal::new(suits_jacket);
    let command = move |document: &mut Document| match is_jacket.get_untracked() {
        true => commands::add_jacket(document, thickness.get_untracked()),
        false => commands::add_coat(document, thickness.get_untracked()),
    };
    let stage = Stage::get();
    let paint = move |_| {
        stage.choose(Tool::Brush);
        stage.editor.write().brush_thickness =
            Some(thickness.get_untracked()).filter(|&it| it > 0.0);
        open.set(false);
        browser::focus(".drawing");
    };
    let jacket = move || {
        checkbox(
            "As a round jacket".into(),
            is_jacket.into(),
            Callback::new(move |on| is_jacket.set(on)),
        )
    };
    view! {
        <CommandForm action open command=Box::new(command)>
            <span>"Thickness"</span>
            <NumberField label="Thickness" value=thickness dimension=Dimension::Length on_change=move |value| thickness.set(value) />
            {suits_jacket.then(jacket)}
            <button type="button" title="Paint a partial coat (B)" on:click=paint>"Paint a part"</button>
        </CommandForm>
    }
}

#[component]
fn SplitForm(open: RwSignal<bool>) -> impl IntoView {
    focus_first_field();
    let document = Stage::get().state.document.read_untracked();
    let width = commands::splittable(&document)
        .map_or(0.0, |body| extent(&document.scenario().bodies[body].shape));
    let count = RwSignal::new(3.0);
    let gap = RwSignal::new(round_to_digits(GAP_SHARE * width, 1));
    let command = move |document: &mut Document| {
        commands::split(
            document,
            count.get_untracked() as usize,
            gap.get_untracked(),
        )
    };
    view! {
        <CommandForm action="Split into sectors" open command=Box::new(command)>
            <span>"Sectors"</span>
            <NumberField label="Sectors" value=count on_change=move |value: f64| count.set(value.round()) />
            <span>"Gap"</span>
            <NumberField label="Gap" value=gap dimension=Dimension::Length on_change=move |value| gap.set(value) />
        </CommandForm>
    }
}

#[component]
pub fn ZoomButtons() -> impl IntoView {
    let stage = Stage::get();
    view! {
        <div class="zoom" role="group" aria-label="View">
            <IconButton icon="plus" label="Zoom in" on:click=move |_| stage.zoom(ZOOM_STEP) />
            <IconButton icon="minus" label="Zoom out" on:click=move |_| stage.zoom(1.0 / ZOOM_STEP) />
            <IconButton icon="fit" label="Fit the drawing" on:click=move |_| stage.fit() />
        </div>
    }
}
