//! The numbers that a sweep finds at each sample.

use nacre_scene::results::{Diffraction, DiffractionOrder, Sweep, SweepPoint};
use nacre_scene::study::Quantity;
use serde::{Deserialize, Serialize};

use crate::{Measure, WidthScale};

/// A width, a fraction of the incident power, a line source's power or the intensity at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reading {
    Backscatter,
    Scattering,
    Absorption,
    Extinction,
    Reflectance,
    Transmittance,
    Absorptance,
    /// The efficiency of one reflected order.
    Reflected(i32),
    Transmitted(i32),
    RadiatedPower,
    TotalPower,
    Intensity,
}

impl Reading {
    pub const WIDTHS: [Self; 4] = [
        Self::Backscatter,
        Self::Scattering,
        Self::Absorption,
        Self::Extinction,
    ];
    pub const TOTALS: [Self; 3] = [Self::Reflectance, Self::Transmittance, Self::Absorptance];

    const OTHERS: [Self; 3] = [Self::RadiatedPower, Self::TotalPower, Self::Intensity];

    /// The totals, and then each order that carries power in any of some results.
    pub fn of_orders<'a>(results: impl IntoIterator<Item = &'a Diffraction>) -> Vec<Self> {
        let mut all = std::collections::BTreeSet::from(Self::TOTALS);
        for result in results {
            let number = |it: &DiffractionOrder| it.order;
            all.extend(result.reflected.iter().map(number).map(Self::Reflected));
            all.extend(result.transmitted.iter().map(number).map(Self::Transmitted));
        }
        all.into_iter().collect()
    }

    /// Everything that a sweep has found.
    pub fn all_in(sweep: &Sweep) -> Vec<Self> {
        let mut results = sweep
            .points
            .iter()
            .filter_map(|it| it.diffraction.as_ref())
            .peekable();
        let is_found = |reading: &Self| sweep.points.iter().any(|it| !reading.of(it).is_nan());
        let others = Vec::from_iter(Self::OTHERS.into_iter().filter(is_found));
        let has_widths =
            others.is_empty() || sweep.points.iter().any(|it| it.extinction_width_m != 0.0);
        let mut all = match results.peek() {
            Some(_) => Self::of_orders(results),
            None if has_widths => Self::WIDTHS.into(),
            None => Vec::new(),
        };
        all.extend(others);
        all
    }

    /// A quantity, in one diffraction order or in all.
    pub fn of_quantity(quantity: Quantity, order: Option<i32>) -> Self {
        match quantity {
            Quantity::Scattering => Self::Scattering,
            Quantity::Absorption => Self::Absorption,
            Quantity::Extinction => Self::Extinction,
            Quantity::Reflectance => order.map_or(Self::Reflectance, Self::Reflected),
            Quantity::Transmittance => order.map_or(Self::Transmittance, Self::Transmitted),
            Quantity::Absorptance => Self::Absorptance,
            Quantity::RadiatedPower => Self::RadiatedPower,
            Quantity::TotalPower => Self::TotalPower,
            Quantity::Intensity => Self::Intensity,
            _ => Self::Backscatter,
        }
    }

    pub fn name(self) -> String {
        let of_order = |side: &str, order: i32| match order {
            0 => format!("{side} order 0"),
            _ => format!("{side} order {order:+}"),
        };
        match self {
            Self::Reflected(order) => of_order("Reflected", order),
            Self::Transmitted(order) => of_order("Transmitted", order),
            Self::RadiatedPower => "Radiated power".into(),
            Self::TotalPower => "Total power".into(),
            total => format!("{total:?}"),
        }
    }

    pub fn measure(self) -> Measure {
        match Self::WIDTHS.contains(&self) {
            true => Measure::Width,
            false if Self::OTHERS.contains(&self) => Measure::Power,
            false => Measure::Fraction,
        }
    }

    /// The scale that it is drawn on when `chosen` is asked for, and the unit of that scale.
    pub fn scale(self, chosen: WidthScale) -> (WidthScale, &'static str) {
        match (self.measure(), chosen) {
            (Measure::Width, _) => (chosen, chosen.unit()),
            (Measure::Fraction, _) | (_, WidthScale::Linear) => (WidthScale::Linear, ""),
            _ => (WidthScale::DbMetre, "dB"),
        }
    }

    pub(crate) fn is_order(self) -> bool {
        matches!(self, Self::Reflected(_) | Self::Transmitted(_))
    }

    /// Its place among the curves that are drawn together.
    pub(crate) fn color(self) -> usize {
        let mut lists = [&Self::WIDTHS[..], &Self::TOTALS, &Self::OTHERS].into_iter();
        lists
            .find_map(|list| list.iter().position(|&it| it == self))
            .unwrap_or(0)
    }

    /// NaN for a width.
    pub fn fraction(self, result: &Diffraction) -> f64 {
        match self {
            Self::Reflectance => result.reflectance,
            Self::Transmittance => result.transmittance,
            Self::Absorptance => result.absorptance,
            Self::Reflected(order) => result.reflected_in(Some(order)),
            Self::Transmitted(order) => result.transmitted_in(Some(order)),
            _ => f64::NAN,
        }
    }

    /// NaN if the sample has no such number.
    pub fn of(self, point: &SweepPoint) -> f64 {
        match (self, &point.diffraction) {
            (Self::Intensity, _) => point.intensity.unwrap_or(f64::NAN),
            (Self::RadiatedPower, _) => point.radiated_power.unwrap_or(f64::NAN),
            (Self::TotalPower, _) => point.total_power.unwrap_or(f64::NAN),
            (_, Some(result)) => self.fraction(result),
            (Self::Backscatter, _) => point.backscatter_m,
            (Self::Scattering, _) => point.scattering_width_m,
            (Self::Absorption, _) => point.absorption_width_m,
            (Self::Extinction, _) => point.extinction_width_m,
            _ => f64::NAN,
        }
    }
}
