//! What can be shown of the field at a point.

use serde::{Deserialize, Serialize};

use crate::Polarization;
use crate::results::FieldValue;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FieldQuantity {
    /// E along the axis for TM, and H for TE.
    #[default]
    Axial,
    Intensity,
    Absorption,
    /// Its part across the axis.
    PowerFlow,
    Ex,
    Ey,
    Ez,
    Hx,
    Hy,
    Hz,
}

impl FieldQuantity {
    pub const COMPONENTS: [Self; 6] = [Self::Ex, Self::Ey, Self::Ez, Self::Hx, Self::Hy, Self::Hz];

    /// Whether it is a wave, with a phase.
    pub fn is_complex(self) -> bool {
        !matches!(self, Self::Intensity | Self::Absorption | Self::PowerFlow)
    }

    /// Real and imaginary parts, or the flow along x and y.
    pub fn of(self, value: &FieldValue) -> [f64; 2] {
        let [[ex, ey, ez], [hx, hy, hz]] = [value.electric, value.magnetic];
        match self {
            Self::Axial => value.axial,
            Self::Intensity => [value.intensity, 0.0],
            Self::Absorption => [value.absorbed_per_m, 0.0],
            Self::PowerFlow => [value.power_flow[0], value.power_flow[1]],
            Self::Ex => ex,
            Self::Ey => ey,
            Self::Ez => ez,
            Self::Hx => hx,
            Self::Hy => hy,
            Self::Hz => hz,
        }
    }

    /// The one number that a curve or a colour shows.
    pub fn size(self, value: &FieldValue) -> f64 {
        match (self, self.of(value)) {
            (Self::Absorption, [density, _]) => density,
            (_, [first, second]) => first.hypot(second),
        }
    }

    pub fn symbol(self, polarization: Polarization) -> &'static str {
        match (self, polarization) {
            (Self::Intensity, _) => "|E|²",
            (Self::Absorption, _) => "absorbed per m",
            (Self::PowerFlow, _) => "power flow",
            (Self::Ex, _) => "Ex",
            (Self::Ey, _) => "Ey",
            (Self::Ez, _) | (Self::Axial, Polarization::TM) => "Ez",
            (Self::Hx, _) => "Hx",
            (Self::Hy, _) => "Hy",
            (Self::Hz, _) | (Self::Axial, Polarization::TE) => "Hz",
        }
    }

    /// The name of [`Self::size`].
    pub fn size_symbol(self, polarization: Polarization) -> String {
        match self.is_complex() {
            true => format!("|{}|", self.symbol(polarization)),
            false => self.symbol(polarization).to_owned(),
        }
    }
}
