//! Shortcuts.

use kurbo::Vec2;
use leptos::prelude::*;
use nacre_editor::{Document, Tool, commands};
use web_sys::{Element, KeyboardEvent};

use crate::browser;
use crate::dialogs::{Dialogs, Shown};
use crate::files;
use crate::focus::{Focus, PANELS, Place, focus_new_body, focus_soon};
use crate::stage::{Stage, TOOLS, ZOOM_STEP};
use crate::state::State;

/// How far an arrow key moves the view.
const PAN_PIXELS: f64 = 40.0;

pub fn listen(state: State, stage: Stage, dialogs: Dialogs) {
    let focus = Focus::get();
    browser::listen(&document(), "keydown", move |event: KeyboardEvent| {
        let target: Element = event_target(&event);
        let within = |selector| matches!(target.closest(selector), Ok(Some(_)));
        if event.default_prevented() || browser::is_dialog_open() {
            return;
        }
        if event.key() == "F6" && !state.embedded {
            event.prevent_default();
            return focus.cycle(event.shift_key());
        }
        if within("input[type=text], textarea") {
            return;
        }
        let key = event.key().to_lowercase();
        let handled = if event.ctrl_key() || event.meta_key() {
            with_command_key(&key, event.shift_key(), state, stage)
        } else if event.alt_key() || within("select, .popup") {
            false
        } else if let Some(step) = browser::arrow(&event).filter(|_| within(".drawing, .layers")) {
            move_by(step, event.shift_key(), state, stage);
            true
        } else if key == "enter" && within(".drawing") {
            let count = || state.scenario.read_untracked().bodies.len();
            let before = count();
            stage.act(|editor, document| editor.confirm(document));
            if count() > before {
                focus_new_body();
            }
            true
        } else {
            !state.embedded && plain(&key, state, stage, dialogs, focus)
        };
        if handled {
            event.prevent_default();
        }
    });
}

fn with_command_key(key: &str, shift: bool, state: State, stage: Stage) -> bool {
    match (key, shift) {
        ("z", false) => state.document.update(Document::undo),
        ("z", true) | ("y", false) => state.document.update(Document::redo),
        ("a", false) => state.select((0..state.scenario.read_untracked().bodies.len()).collect()),
        ("d", false) => stage.duplicate(),
        ("s", false) => state.save_file(),
        ("o", false) if !state.embedded => files::choose(),
        _ => return false,
    }
    true
}

fn move_by(step: Vec2, far: bool, state: State, stage: Stage) {
    if state.selection.read_untracked().is_empty() {
        stage
            .editor
            .write()
            .view
            .pan(PAN_PIXELS * Vec2::new(-step.x, step.y));
    } else {
        let view = stage.editor.read_untracked().view;
        let length = if far {
            view.grid_step()
        } else {
            view.fine_step()
        };
        commands::nudge(&mut state.document.write(), length * step);
    }
}

fn plain(key: &str, state: State, stage: Stage, dialogs: Dialogs, focus: Focus) -> bool {
    if let Some(entry) = TOOLS
        .iter()
        .find(|entry| entry.key.eq_ignore_ascii_case(key))
    {
        stage.choose(entry.tool);
        browser::focus(".drawing");
        return true;
    }
    match key {
        "escape" => stage.act(|editor, document| editor.escape(document)),
        "delete" | "backspace" => {
            if !stage.editor.write().retract_vertex() {
                stage.delete();
            }
        }
        "]" => stage.run(commands::bring_forward),
        "[" => stage.run(commands::send_back),
        "x" => stage.run(commands::cut_out),
        "b" if !state.scenario.read_untracked().bodies.is_empty() => stage.choose(Tool::Brush),
        "+" | "=" => stage.zoom(ZOOM_STEP),
        "-" => stage.zoom(1.0 / ZOOM_STEP),
        "f" => stage.fit(),
        "n" => files::new(state, stage),
        "k" if !state.scenario.read_untracked().bodies.is_empty() => {
            stage.coat_form.set(true);
            focus_soon(&[".popup .command input"]);
        }
        "h" => stage.toggle_hidden(),
        "m" => focus.jump(Place::Material),
        "1" | "2" | "3" | "4" | "5" => focus.jump(PANELS[usize::from(key.as_bytes()[0] - b'1')].0),
        "?" => dialogs.show(Shown::Help),
        _ => return false,
    }
    true
}
