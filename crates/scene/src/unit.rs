//! Units of length and physical constants.

use serde::{Deserialize, Serialize};

/// In m/s, exact by the definition of the metre.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// In F/m, CODATA 2018.
pub const VACUUM_PERMITTIVITY: f64 = 8.854_187_812_8e-12;

/// The unit of every length in a scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    #[default]
    M,
    Cm,
    Mm,
    Um,
    Nm,
}

impl Unit {
    /// Every unit, from the largest down.
    pub const ALL: &[Self] = &[Self::M, Self::Cm, Self::Mm, Self::Um, Self::Nm];

    /// The unit as people write it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::M => "m",
            Self::Cm => "cm",
            Self::Mm => "mm",
            Self::Um => "µm",
            Self::Nm => "nm",
        }
    }

    /// The length of one unit in metres.
    pub fn metres(self) -> f64 {
        match self {
            Self::M => 1.0,
            Self::Cm => 1e-2,
            Self::Mm => 1e-3,
            Self::Um => 1e-6,
            Self::Nm => 1e-9,
        }
    }
}
