//! What every part of the page shares.

use leptos::prelude::*;
use nacre_editor::Document;
use nacre_memo::Memo;
use nacre_scene::Scenario;
use nacre_scene::geometry::figures;
use nacre_view::View;

use crate::browser;

/// What the Method tab shows on the drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Overlay {
    /// Bodies that their surroundings have replaced: drawn dashed, without their material.
    pub replaced: Vec<usize>,
    pub currents: Vec<CurrentTrace>,
    /// The current that is drawn at full width, in units of the incident field.
    pub full_current: f64,
    /// Whether some current is stronger than that.
    pub clips: bool,
}

/// A current along a closed outline, drawn as a band whose width follows its strength.
#[derive(Clone, Debug, PartialEq)]
pub struct CurrentTrace {
    /// Counter-clockwise, in the scenario's unit.
    pub points: Vec<[f64; 2]>,
    /// From 0 to 1 at each point.
    pub strengths: Vec<f64>,
}

/// A passing message.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    pub text: String,
    /// Problems stay until they are dismissed, or the user moves on.
    pub is_problem: bool,
    pub raised_ms: f64,
}

/// The page's signals. Only the methods below change the scenario.
#[derive(Clone, Copy)]
pub struct State {
    pub document: RwSignal<Document>,
    /// The drawing as it stands, which may be invalid.
    pub scenario: Memo<Scenario>,
    /// True from the first live edit until its commit.
    pub in_gesture: Memo<bool>,
    pub selection: Memo<Vec<usize>>,
    /// Changes when another scenario is opened, or when undo returns to one. Views then reset
    /// themselves.
    pub opened: Memo<u32>,
    /// How the scenario is shown. It travels in the link, and is no part of undo.
    pub view: RwSignal<View>,
    pub overlay: RwSignal<Option<Overlay>>,
    pub notice: RwSignal<Option<Notice>>,
    /// Whether the last edit could not be autosaved.
    pub unsaved: RwSignal<bool>,
    /// What to try with an example, and the value of `opened` while that example is open.
    pub advice: RwSignal<Option<(u32, String)>>,
    /// Whether the system asks for dark colours; canvases repaint when it changes.
    pub dark: Signal<bool>,
    /// Whether the page is in its compact form for course pages.
    pub embedded: bool,
}

/// The selection that a scenario opens with, so that the inspector has something to drag.
fn largest_body(scenario: &Scenario) -> Vec<usize> {
    let figures = figures(scenario);
    let areas = figures.iter().map(|figure| figure.filled().area());
    let largest = areas.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
    largest.map(|(body, _)| body).into_iter().collect()
}

impl State {
    /// Makes the state and offers it to every component below.
    pub fn provide(scenario: Scenario) -> Self {
        let mut document = Document::new(scenario);
        document.select(largest_body(document.scenario()));
        let document = RwSignal::new(document);
        let state = Self {
            document,
            scenario: Memo::new(move |_| document.read().scenario().clone()),
            in_gesture: Memo::new(move |_| document.read().in_gesture()),
            selection: Memo::new(move |_| document.read().selection().to_vec()),
            opened: Memo::new(move |_| document.read().origin()),
            view: RwSignal::default(),
            overlay: RwSignal::new(None),
            notice: RwSignal::new(None),
            unsaved: RwSignal::new(false),
            advice: RwSignal::new(None),
            dark: browser::media_query("(prefers-color-scheme: dark)"),
            embedded: browser::has_query_flag("embed"),
        };
        provide_context(state);
        state
    }

    pub fn get() -> Self {
        expect_context()
    }

    /// Changes the scenario as one undo step.
    pub fn edit(self, change: impl FnOnce(&mut Scenario)) {
        self.document.update(|document| document.edit(change));
    }

    /// Changes the scenario as part of a gesture, which `commit` must end.
    pub fn edit_live(self, change: impl FnOnce(&mut Scenario)) {
        self.document.update(|document| document.edit_live(change));
    }

    /// Makes the live edits so far one undo step.
    pub fn commit(self) {
        self.document.update(Document::commit);
    }

    pub fn select(self, bodies: Vec<usize>) {
        self.document.update(|document| document.select(bodies));
    }

    /// Replaces the whole scenario, as one undo step.
    pub fn open(self, scenario: Scenario) {
        let largest = largest_body(&scenario);
        self.document.update(|document| {
            document.open(scenario);
            document.select(largest);
        });
        self.view.update(View::leave_scenario);
        self.notice.set(None);
    }

    /// Takes on the view that a link carries after its scenario, if it carries one.
    pub fn open_view(self, link: &str) {
        match View::from_link(link) {
            Ok(Some(view)) => self.view.set(view),
            Ok(None) => {}
            Err(reason) => self.complain(format!(
                "The link's drawing is open, but its view and pins cannot be read: {reason}."
            )),
        }
    }

    /// The fragment that opens the scenario as it is shown now.
    pub fn link(self) -> String {
        self.scenario.read().to_link() + &self.view.read().to_link()
    }

    /// Shows a message for a few seconds.
    pub fn tell(self, text: impl Into<String>) {
        self.notice.set(Some(Notice {
            text: text.into(),
            is_problem: false,
            raised_ms: browser::now(),
        }));
    }

    /// Shows a message until it is dismissed, or the user moves on.
    pub fn complain(self, text: impl Into<String>) {
        self.notice.set(Some(Notice {
            text: text.into(),
            is_problem: true,
            raised_ms: browser::now(),
        }));
    }

    /// Offers the scenario to the user as a file.
    pub fn save_file(self) {
        let (name, json) = (self.file_stem(), self.scenario.read_untracked().to_json());
        browser::download(&format!("{name}.json"), "application/json", json.as_bytes());
    }

    /// The scenario's name, made safe for a file name.
    pub fn file_stem(self) -> String {
        let name = self
            .scenario
            .read_untracked()
            .name
            .clone()
            .unwrap_or_default();
        let words: Vec<_> = name
            .split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(8)
            .collect();
        if words.is_empty() {
            return "nacre".into();
        }
        words.join("-").to_lowercase()
    }
}
