//! The settings of the searches for resonances and for guided modes.

use serde::{Deserialize, Serialize};

/// Broader resonances hardly show on a curve, and take many solves to find.
const DEFAULT_MIN_Q: f64 = 10.0;

/// A search for the complex frequencies in a band.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ResonanceSettings {
    pub from_hz: f64,
    pub to_hz: f64,
    /// Resonances with a lower Q are left out.
    #[serde(default = "default_min_q")]
    pub min_q: f64,
}

/// A search for the waves that travel along the axis at the scenario's frequency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ModeSettings {
    /// The ends of a range of effective indices. Without it, the materials decide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub indices: Option<[f64; 2]>,
}

fn default_min_q() -> f64 {
    DEFAULT_MIN_Q
}

impl ResonanceSettings {
    /// A band, with the default least Q.
    pub fn new(from_hz: f64, to_hz: f64) -> Self {
        Self {
            from_hz,
            to_hz,
            min_q: DEFAULT_MIN_Q,
        }
    }

    /// The lower and the upper end of the band.
    pub fn band_hz(&self) -> [f64; 2] {
        [self.from_hz.min(self.to_hz), self.from_hz.max(self.to_hz)]
    }
}
