//! The single numbers that a design judges by and a map shows.

use serde::{Deserialize, Serialize};

use crate::results::SweepPoint;

/// A width in metres, a fraction of the incident power, or a ratio to what the source gives alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Quantity {
    #[default]
    Backscatter,
    Scattering,
    Absorption,
    Reflectance,
    Transmittance,
    Absorptance,
    Extinction,
    /// |E|² at a point.
    Intensity,
    /// What a line source sends to the far field.
    RadiatedPower,
    /// What a line source gives off, which is its Purcell factor.
    TotalPower,
}

impl Quantity {
    /// Whether it is a fraction of the incident power, which needs a period.
    pub fn is_fraction(self) -> bool {
        matches!(
            self,
            Self::Reflectance | Self::Transmittance | Self::Absorptance
        )
    }

    /// Whether it is in metres.
    pub fn is_width(self) -> bool {
        matches!(
            self,
            Self::Backscatter | Self::Scattering | Self::Absorption | Self::Extinction
        )
    }

    /// Whether it is shared among diffraction orders.
    pub fn has_orders(self) -> bool {
        matches!(self, Self::Reflectance | Self::Transmittance)
    }

    /// Its name in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Backscatter => "backscatter",
            Self::Scattering => "scattering",
            Self::Absorption => "absorption",
            Self::Reflectance => "reflectance",
            Self::Transmittance => "transmittance",
            Self::Absorptance => "absorptance",
            Self::Extinction => "extinction",
            Self::Intensity => "intensity",
            Self::RadiatedPower => "radiated power",
            Self::TotalPower => "total power",
        }
    }

    /// Its value in a sample, in one diffraction order or in all. `None` if the sample lacks it.
    pub fn of(self, point: &SweepPoint, order: Option<i32>) -> Option<f64> {
        let diffraction = point.diffraction.as_ref();
        match self {
            Self::Backscatter => Some(point.backscatter_m),
            Self::Scattering => Some(point.scattering_width_m),
            Self::Absorption => Some(point.absorption_width_m),
            Self::Extinction => Some(point.extinction_width_m),
            Self::Reflectance => Some(diffraction?.reflected_in(order)),
            Self::Transmittance => Some(diffraction?.transmitted_in(order)),
            Self::Absorptance => Some(diffraction?.absorptance),
            Self::Intensity => point.intensity,
            Self::RadiatedPower => point.radiated_power,
            Self::TotalPower => point.total_power,
        }
    }
}
