//! The numbers that a sweep finds at each sample.

use nacre_scene::results::{Diffraction, DiffractionOrder, Sweep, SweepPoint};
use serde::{Deserialize, Serialize};

use crate::Measure;

/// A width or, with a period, a fraction of the incident power.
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
}

impl Reading {
    pub const WIDTHS: [Self; 4] = [
        Self::Backscatter,
        Self::Scattering,
        Self::Absorption,
        Self::Extinction,
    ];
    pub const TOTALS: [Self; 3] = [Self::Reflectance, Self::Transmittance, Self::Absorptance];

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
        match results.peek() {
            Some(_) => Self::of_orders(results),
            None => Self::WIDTHS.into(),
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
            total => format!("{total:?}"),
        }
    }

    pub fn measure(self) -> Measure {
        match Self::WIDTHS.contains(&self) {
            true => Measure::Width,
            false => Measure::Fraction,
        }
    }

    /// Its place among the curves that are drawn together.
    pub(crate) fn color(self) -> usize {
        let mut lists = [&Self::WIDTHS[..], &Self::TOTALS].into_iter();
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
            (_, Some(result)) => self.fraction(result),
            (Self::Backscatter, _) => point.backscatter_m,
            (Self::Scattering, _) => point.scattering_width_m,
            (Self::Absorption, _) => point.absorption_width_m,
            (Self::Extinction, _) => point.extinction_width_m,
            _ => f64::NAN,
        }
    }
}
