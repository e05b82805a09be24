//! The scenario being edited, its selection and its history.

use std::collections::VecDeque;

use nacre_scene::{Parameter, Scenario};

use crate::formula::drop_overruled;

/// More than anyone steps back through, and few enough that memory stays flat.
const HISTORY_LENGTH: usize = 200;

#[derive(Clone, Debug)]
struct Snapshot {
    scenario: Scenario,
    selection: Vec<usize>,
    origin: u32,
}

/// A scenario with undo. Any number of live edits followed by a commit make one step.
#[derive(Clone, Debug)]
pub struct Document {
    now: Snapshot,
    before_gesture: Option<Snapshot>,
    past: VecDeque<Snapshot>,
    future: Vec<Snapshot>,
    opened: u32,
    overruled: Option<String>,
}

impl Document {
    pub fn new(scenario: Scenario) -> Self {
        Self {
            now: Snapshot {
                scenario,
                selection: Vec::new(),
                origin: 0,
            },
            before_gesture: None,
            past: VecDeque::new(),
            future: Vec::new(),
            opened: 0,
            overruled: None,
        }
    }

    pub fn scenario(&self) -> &Scenario {
        &self.now.scenario
    }

    /// Indices of the selected bodies, in the order in which they were chosen.
    pub fn selection(&self) -> &[usize] {
        &self.now.selection
    }

    /// Selects those of `bodies` that exist.
    pub fn select(&mut self, bodies: Vec<usize>) {
        self.now.selection = bodies;
        self.drop_missing_selection();
    }

    /// Adds a body to the selection, or takes it out.
    pub fn toggle(&mut self, body: usize) {
        let mut selection = self.now.selection.clone();
        match selection.iter().position(|&chosen| chosen == body) {
            Some(place) => drop(selection.remove(place)),
            None => selection.push(body),
        }
        self.select(selection);
    }

    /// Whether live edits are waiting for a commit.
    pub fn in_gesture(&self) -> bool {
        self.before_gesture.is_some()
    }

    /// Changes the scenario as part of a gesture. A field that gets another value loses its formula.
    pub fn edit_live(&mut self, change: impl FnOnce(&mut Scenario)) {
        let before = self.before_gesture.get_or_insert_with(|| self.now.clone());
        change(&mut self.now.scenario);
        let mut dropped = drop_overruled(&mut self.now.scenario).into_iter();
        let was_there =
            |(field, text): &(Parameter, String)| field.formula(&before.scenario) == Some(text);
        self.overruled = dropped.find(was_there).map(|(_, text)| text);
        self.drop_missing_selection();
    }

    /// A formula that the last edit replaced by a number.
    pub fn overruled_formula(&self) -> Option<&str> {
        self.overruled.as_deref()
    }

    /// Ends the gesture. One that changed nothing leaves no undo step.
    pub fn commit(&mut self) {
        let Some(before) = self.before_gesture.take() else {
            return;
        };
        if before.scenario != self.now.scenario {
            if self.past.len() == HISTORY_LENGTH {
                self.past.pop_front();
            }
            self.past.push_back(before);
            self.future.clear();
        }
    }

    /// Abandons the gesture.
    pub fn cancel(&mut self) {
        if let Some(before) = self.before_gesture.take() {
            (self.now, self.overruled) = (before, None);
        }
    }

    /// Changes the scenario as one undo step.
    pub fn edit(&mut self, change: impl FnOnce(&mut Scenario)) {
        self.commit();
        self.edit_live(change);
        self.commit();
    }

    /// Replaces the whole scenario, as one undo step.
    pub fn open(&mut self, scenario: Scenario) {
        self.edit(|current| *current = scenario);
        self.opened += 1;
        self.now.origin = self.opened;
        self.now.selection.clear();
    }

    /// Which of the opened scenarios the present one descends from. Undo and redo can change it.
    pub fn origin(&self) -> u32 {
        self.now.origin
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.commit();
        self.overruled = None;
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(&mut self.now, earlier));
        }
    }

    pub fn redo(&mut self) {
        self.commit();
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.now, later));
        }
    }

    fn drop_missing_selection(&mut self) {
        let count = self.now.scenario.bodies.len();
        self.now.selection.retain(|&body| body < count);
    }
}
