//! How the page shows a scenario: the tab, the scales, the near field and the pins.
//!
//! None of it changes a result, so it is no part of the scenario or of undo. A link carries it
//! after the scenario.

mod link;
mod pin;
mod python;

use nacre_plot::study::Reading;
use nacre_plot::{Projection, WidthScale};
use nacre_scene::{FieldQuantity, Unit};
use serde::{Deserialize, Serialize};

pub use pin::{MOST_DATA_POINTS, Pin, Plot};

/// A tab of the results pane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tab {
    #[default]
    Pattern,
    Monostatic,
    Sweep,
    Design,
    Method,
    /// The field along a line. It is listed only while the scenario has one.
    Line,
}

/// What the Sweep tab shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SweepKind {
    Curves,
    FrequencyByAngle,
    TwoNumbers,
    GuidedModes,
}

/// How the complex near field is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FieldMode {
    Wave,
    Magnitude,
    Phase,
}

/// The peak or null that has a label. The label follows it as the curve changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picked {
    /// The names of the figure and of its curve.
    pub figure: String,
    pub curve: String,
    pub is_peak: bool,
    pub x: f64,
}

/// Every choice of how to look at a scenario. Fields that a link lacks keep their defaults, and
/// unknown ones are ignored, so that links outlive changes to this type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    pub tab: Tab,
    pub scale: WidthScale,
    pub projection: Projection,
    pub both_polarizations: bool,
    /// `None` leaves that to the scenario's studies.
    pub sweep_kind: Option<SweepKind>,
    /// What links said in place of `sweep_kind` when there were only the first two.
    pub shows_map: Option<bool>,
    /// The one reading that Sweep shows, or `None` for all.
    pub sweep_width: Option<Reading>,
    pub shows_history: bool,
    /// Whether Design shows those curves in place of the pattern, unless it shows the history.
    pub shows_before_and_after: bool,
    /// `None` hides the near field.
    pub field_mode: Option<FieldMode>,
    pub field_is_scattered: bool,
    pub field_quantity: FieldQuantity,
    pub shows_forces: bool,
    /// The amplitude at the top of the colour bar, if the user has set it.
    pub field_top: Option<f64>,
    /// The ranges of locked axes. A key names the figure, the axis and its unit.
    pub limits: Vec<(String, [f64; 2])>,
    pub picked: Option<Picked>,
    /// The unit in which a length was last typed, by the label of its field.
    pub typed_units: Vec<(String, Unit)>,
    pub pins: Vec<Pin>,
}

impl Default for View {
    fn default() -> Self {
        Self {
            tab: Tab::default(),
            scale: WidthScale::default(),
            projection: Projection::default(),
            both_polarizations: false,
            sweep_kind: None,
            shows_map: None,
            sweep_width: None,
            shows_history: false,
            shows_before_and_after: false,
            field_mode: Some(FieldMode::Wave),
            field_is_scattered: false,
            field_quantity: FieldQuantity::Axial,
            shows_forces: false,
            field_top: None,
            limits: Vec::new(),
            picked: None,
            typed_units: Vec::new(),
            pins: Vec::new(),
        }
    }
}

fn find<T: Copy>(entries: &[(String, T)], key: &str) -> Option<T> {
    let entry = entries.iter().find(|(other, _)| other == key);
    entry.map(|(_, value)| *value)
}

fn replace<T>(entries: &mut Vec<(String, T)>, key: &str, value: Option<T>) {
    entries.retain(|(other, _)| other != key);
    entries.extend(value.map(|value| (key.to_owned(), value)));
}

/// Whether an axis can have this range.
pub fn is_range([low, high]: [f64; 2]) -> bool {
    low < high && (high - low).is_finite()
}

impl View {
    /// Forgets the choices that suit only one scenario, such as the ranges of axes. Pins stay, since
    /// they are there to be compared with other scenarios.
    pub fn leave_scenario(&mut self) {
        (self.shows_map, self.field_top, self.picked) = (None, None, None);
        self.sweep_kind = None;
        self.limits.clear();
        self.typed_units.clear();
    }

    pub fn limit(&self, axis: &str) -> Option<[f64; 2]> {
        find(&self.limits, axis).filter(|&range| is_range(range))
    }

    pub fn set_limit(&mut self, axis: &str, range: Option<[f64; 2]>) {
        if range.is_none_or(is_range) {
            replace(&mut self.limits, axis, range);
        }
    }

    pub fn typed_unit(&self, field: &str) -> Option<Unit> {
        find(&self.typed_units, field)
    }

    pub fn set_typed_unit(&mut self, field: &str, unit: Option<Unit>) {
        replace(&mut self.typed_units, field, unit);
    }
}
