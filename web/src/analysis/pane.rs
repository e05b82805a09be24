//! The tabs of the results pane, and what they share.

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::{Projection, WidthScale};
use nacre_scene::study::Studies;
pub use nacre_view::Tab;

use crate::choice::Choice;
use crate::solving::Solving;
use crate::state::State;

pub const TABS: [(Tab, &str); 6] = [
    (Tab::Pattern, "Pattern"),
    (Tab::Monostatic, "Monostatic"),
    (Tab::Sweep, "Sweep"),
    (Tab::Design, "Design"),
    (Tab::Method, "Method"),
    (Tab::Line, "Line"),
];

/// Whether a scenario has settings for the study on a tab.
pub fn is_set_up(tab: Tab, studies: &Studies) -> bool {
    match tab {
        Tab::Monostatic => studies.monostatic.is_some(),
        Tab::Sweep => {
            studies.sweep.is_some()
                || studies.map.is_some()
                || studies.parameter_map.is_some()
                || studies.resonances.is_some()
                || studies.modes.is_some()
        }
        Tab::Design => studies.design.is_some(),
        Tab::Line => studies.line.is_some(),
        Tab::Pattern | Tab::Method => false,
    }
}

/// What the tabs share.
#[derive(Clone, Copy)]
pub struct Pane {
    pub state: State,
    pub solving: Solving,
    pub tab: Choice<Tab>,
    pub scale: Choice<WidthScale>,
    pub projection: Choice<Projection>,
    /// With a period, the results are fractions of the power, which have one scale.
    pub is_periodic: Memo<bool>,
}

impl Pane {
    pub fn shows(self, tab: Tab) -> Signal<bool> {
        Signal::derive(move || self.tab.get() == tab)
    }

    /// Changes a study's settings as one undo step. They travel in the link.
    pub fn edit_studies(self, change: impl FnOnce(&mut Studies)) {
        self.state.edit(|scenario| change(&mut scenario.studies));
    }
}
