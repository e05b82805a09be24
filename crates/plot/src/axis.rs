//! Axes: their ranges and ticks.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::format_number;
use crate::number::prefixed;

/// Steps in which people count angles.
const DEGREE_STEPS: [f64; 7] = [5.0, 10.0, 15.0, 30.0, 45.0, 90.0, 180.0];
/// Data that vary less than this, relatively, are drawn as a constant and not as magnified noise.
const FLAT: f64 = 1e-9;
/// Enough to tell apart the ticks of the narrowest range that is not flat.
const TICK_DIGITS: usize = 12;
/// Ranges are rounded outward to the step of this many ticks.
const ROUNDING_TICKS: usize = 7;
/// The shortest log axis that always holds two of the ticks 1, 2 and 5.
const LEAST_DECADES: f64 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Linear,
    Log,
    Degrees,
}

/// A labelled direction of a chart. Its range follows the data unless one is given.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(crate) label: String,
    spacing: Spacing,
    range: Option<[f64; 2]>,
    /// The unit of the data. Ticks are labelled in it, with the SI prefix that suits the range.
    pub(crate) unit: String,
    has_brackets: bool,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self::new(label.into(), Spacing::Linear)
    }

    /// Values that are not positive leave a gap in their curve.
    pub fn log(label: impl Into<String>) -> Self {
        Self::new(label.into(), Spacing::Log)
    }

    /// Linear, with ticks at round angles.
    pub fn degrees(label: impl Into<String>) -> Self {
        Self::new(label.into(), Spacing::Degrees)
    }

    fn new(label: String, spacing: Spacing) -> Self {
        Self {
            label,
            spacing,
            range: None,
            unit: String::new(),
            has_brackets: false,
        }
    }

    /// Names the unit after a comma, as in "Width, nm".
    pub(crate) fn in_unit(mut self, unit: &str) -> Self {
        self.unit = unit.into();
        self
    }

    /// Names the unit in brackets, as in "Frequency (GHz)".
    pub(crate) fn in_bracketed_unit(mut self, unit: &str) -> Self {
        self.has_brackets = true;
        self.in_unit(unit)
    }

    pub(crate) fn is_logarithmic(&self) -> bool {
        self.spacing == Spacing::Log
    }

    pub(crate) fn is_in_degrees(&self) -> bool {
        self.spacing == Spacing::Degrees
    }

    fn tick_unit(&self, ends: [f64; 2]) -> (f64, String) {
        let [low, high] = ends.map(|end| self.spacing.unwarp(end).abs());
        prefixed(low.max(high), &self.unit)
    }

    /// The label with the unit of the ticks.
    pub(crate) fn caption(&self, fitted: &FittedAxis) -> String {
        match self.tick_unit([fitted.low, fitted.high]).1 {
            unit if unit.is_empty() => self.label.clone(),
            unit if self.has_brackets => format!("{} ({unit})", self.label),
            unit => format!("{}, {unit}", self.label),
        }
    }

    /// Fixes the range. Values below it are drawn at its lower end, and a curve is cut where it
    /// rises above it.
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.range = Some([low, high]);
        self
    }

    /// The fixed range, or else that of the values, rounded outward if `round` is set.
    pub(crate) fn fit(&self, values: impl Iterator<Item = f64>, round: bool) -> FittedAxis {
        let spacing = self.spacing;
        let [mut low, mut high] = match self.range {
            Some(range) => extent(range.into_iter().map(|value| spacing.warp(value))),
            None => extent(values.map(|value| spacing.warp(value))),
        }
        .unwrap_or([0.0, 1.0]);
        if high - low <= FLAT * high.abs().max(low.abs()) {
            let margin = if low == 0.0 { 1.0 } else { 0.1 * low.abs() };
            (low, high) = (low - margin, high + margin);
        }
        if round && self.range.is_none() {
            let step = match (spacing, &key_points(low, high, ROUNDING_TICKS)[..]) {
                (Spacing::Log, _) => 1.0,
                (_, [first, second, ..]) => second - first,
                _ => high - low,
            };
            low = (low / step + FLAT).floor() * step;
            high = ((high / step - FLAT).ceil() * step).max(low + step);
        }
        FittedAxis {
            spacing,
            low,
            high,
            unit: self.tick_unit([low, high]).0,
        }
    }
}

impl Spacing {
    fn warp(self, value: f64) -> f64 {
        match self {
            Self::Log => value.log10(),
            _ => value,
        }
    }

    fn unwarp(self, value: f64) -> f64 {
        match self {
            Self::Log => 10f64.powf(value),
            _ => value,
        }
    }
}

/// The least and the greatest of the finite values.
pub(crate) fn extent(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    values
        .filter(|value| value.is_finite())
        .map(|value| [value, value])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

fn key_points(low: f64, high: f64, most: usize) -> Vec<f64> {
    // plotters compares with an absolute epsilon, which fails for nanometres squared.
    let unit = 10f64.powf((high - low).log10().floor());
    if !unit.is_normal() {
        return Vec::new();
    }
    let points =
        RangedCoordf64::from(low / unit - FLAT..high / unit + FLAT).key_points(most.max(2));
    let snap = |point: f64| if point.abs() < FLAT { 0.0 } else { point };
    points.into_iter().map(|point| snap(point) * unit).collect()
}

/// An axis whose range is settled. On a log axis the ends are exponents.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FittedAxis {
    spacing: Spacing,
    low: f64,
    high: f64,
    /// The unit in which ticks are labelled, in the unit of the data.
    unit: f64,
}

impl FittedAxis {
    /// Where a value lies: 0 at the low end, 1 at the high end, and beyond them off the axis.
    /// `None` if it cannot be drawn.
    pub fn position(&self, value: f64) -> Option<f64> {
        let position = (self.spacing.warp(value) - self.low) / (self.high - self.low);
        let exact = if self.contains(value) {
            position.clamp(0.0, 1.0)
        } else {
            position
        };
        position.is_finite().then_some(exact)
    }

    /// The position, moved onto the axis if it is off it.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        Some(self.position(value)?.clamp(0.0, 1.0))
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.value(0.0), self.value(1.0)]
    }

    pub fn contains(&self, value: f64) -> bool {
        let slack = FLAT * (self.high - self.low);
        (self.low - slack..=self.high + slack).contains(&self.spacing.warp(value))
    }

    pub fn value(&self, fraction: f64) -> f64 {
        let warped = self.low + fraction * (self.high - self.low);
        self.spacing.unwarp(warped)
    }

    /// At most about `most` ticks, as fractions with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let sign = if self.spacing == Spacing::Degrees {
            "°"
        } else {
            ""
        };
        let label = |value| format!("{}{sign}", format_number(value / self.unit, TICK_DIGITS));
        let values = |most| {
            Vec::from_iter(
                self.tick_values(most)
                    .into_iter()
                    .filter(|&value| self.contains(value)),
            )
        };
        // One tick gives no scale, so a short axis may get more than it asked for.
        let mut tries = (0..4).map(|extra| values(most.max(3) + extra));
        (tries
            .find(|values| values.len() >= 2)
            .unwrap_or_else(|| values(most.max(3))))
        .into_iter()
        .filter_map(|value| Some((self.fraction(value)?, label(value))))
        .collect()
    }

    fn tick_values(&self, most: usize) -> Vec<f64> {
        let length = self.high - self.low;
        let multiples = |step: f64| {
            let first = (self.low / step).floor();
            (0..=(length / step) as usize + 1).map(move |index| (first + index as f64) * step)
        };
        let decade = |exponent: f64| 10f64.powf(exponent);
        match self.spacing {
            Spacing::Degrees if length >= 3.0 * DEGREE_STEPS[0] => {
                let fits = |step: &f64| length / step <= most as f64;
                match DEGREE_STEPS.into_iter().find(fits) {
                    Some(step) => multiples(step).collect(),
                    None => key_points(self.low, self.high, most),
                }
            }
            Spacing::Log if length >= LEAST_DECADES && 3.0 * length <= most as f64 => {
                multiples(1.0)
                    .flat_map(|exponent| [1.0, 2.0, 5.0].map(|digit| digit * decade(exponent)))
                    .collect()
            }
            Spacing::Log if length >= 1.0 => {
                let step = (length / most as f64).ceil();
                multiples(step).map(decade).collect()
            }
            _ => key_points(self.value(0.0), self.value(1.0), most),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64], most: usize) -> Vec<String> {
        let ticks = axis.fit(values.iter().copied(), true).ticks(most);
        ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_at_every_magnitude() {
        assert_eq!(labels(Axis::linear(""), &[-0.9, 0.9], 3), ["−1", "0", "1"]);
        assert_eq!(
            labels(Axis::linear(""), &[1e-20, 3e-20], 3),
            ["1e−20", "2e−20", "3e−20"]
        );
        assert_eq!(
            labels(Axis::log(""), &[2e-5, 0.0, 0.005], 4),
            ["1e−5", "1e−4", "0.001", "0.01"]
        );
        assert_eq!(
            labels(Axis::degrees("").range(0.0, 360.0), &[], 5),
            ["0°", "90°", "180°", "270°", "360°"]
        );
    }

    #[test]
    fn a_short_axis_has_at_least_two_ticks() {
        let ticks = labels(Axis::linear("").range(-40.0, 20.0), &[], 3);
        assert_eq!(ticks, ["−40", "−20", "0", "20"]);
    }

    #[test]
    fn a_range_keeps_the_ticks_at_its_ends() {
        let ticks = labels(Axis::linear("").range(0.9, 1.2), &[], 5);
        assert_eq!(ticks, ["0.9", "1", "1.1", "1.2"]);
    }

    #[test]
    fn a_log_axis_of_nearly_a_decade_gets_log_ticks() {
        let ticks = labels(Axis::log("").range(0.0125, 0.12), &[], 10);
        assert_eq!(ticks, ["0.02", "0.05", "0.1"]);
    }

    #[test]
    fn a_narrow_resonance_gets_distinct_labels() {
        let mut labels = labels(Axis::linear(""), &[299.999_91, 299.999_97], 6);
        let count = labels.len();
        labels.dedup();
        assert!(count >= 3 && labels.len() == count, "{labels:?}");
    }

    #[test]
    fn constant_and_missing_data_still_give_a_range() {
        for values in [&[][..], &[f64::NAN], &[0.0], &[7.0, 7.0]] {
            assert!(labels(Axis::linear(""), values, 6).len() >= 2);
            assert!(labels(Axis::log(""), values, 6).len() >= 2);
        }
    }
}
