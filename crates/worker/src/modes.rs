//! Resonances and guided modes, which the page lists and draws in one way.

use nacre_scene::FieldQuantity;
use nacre_scene::results::{GuidedMode, GuidedModes, Resonance, Resonances};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Mode {
    Resonant(Resonance),
    Guided(GuidedMode),
}

/// What a search has found.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ModeList {
    Resonant(Resonances),
    Guided(GuidedModes),
}

impl Mode {
    /// What is drawn of it when a quantity is asked for. A guided mode may have no axial field.
    pub fn drawn(self, asked: FieldQuantity) -> FieldQuantity {
        use FieldQuantity::{Axial, Ex, Ey, Ez, Intensity};
        match (asked, self) {
            (Intensity | Ex | Ey | Ez, _) => asked,
            (_, Self::Resonant(_)) => Axial,
            (_, Self::Guided(_)) => Intensity,
        }
    }
}

impl ModeList {
    pub fn modes(&self) -> Vec<Mode> {
        match self {
            Self::Resonant(it) => it.resonances.iter().copied().map(Mode::Resonant).collect(),
            Self::Guided(it) => it.modes.iter().copied().map(Mode::Guided).collect(),
        }
    }

    /// Its solves, whether it is complete, and its warnings.
    pub fn verdict(&self) -> (usize, bool, &[String]) {
        match self {
            Self::Resonant(it) => (it.solves, it.complete, &it.warnings),
            Self::Guided(it) => (it.solves, it.complete, &it.warnings),
        }
    }
}
