//! Putting the results of many solves together.

use super::SweepSettings;
use crate::results::{FrequencyMap, MapColumn, MapRow, ParameterMap};
use crate::text::brief;
use crate::{Error, ErrorCode, Warning, WarningCode};

/// The indices below `count`, ordered so that each beginning covers the whole range evenly.
pub fn coarse_to_fine(count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&index| (index != 0, index + 1 != count, index.reverse_bits()));
    order
}

/// The warnings of a study's samples, with one kept of each kind.
#[derive(Default)]
pub struct WarningRanges {
    /// The first of each kind, the reason for a refusal, and the first and last value with it.
    kinds: Vec<(Warning, Option<ErrorCode>, [f64; 2])>,
}

impl WarningRanges {
    /// Samples must come by rising value.
    pub fn add_sample(&mut self, value: f64, messages: &[String], details: &[Warning]) {
        for warning in details {
            self.add(value, warning.clone(), None);
        }
        // A caller that fills in its own samples may give messages alone.
        for message in messages.iter().skip(details.len()) {
            let warning = Warning::new(WarningCode::NotConverged, message);
            self.add(value, warning, None);
        }
    }

    pub fn add_refusal(&mut self, value: f64, error: &Error) {
        let warning = Warning::new(WarningCode::SampleNotSolved, format!("not solved: {error}"));
        let bodies = error.bodies().iter().copied();
        self.add(value, warning.about(bodies), Some(error.code()));
    }

    fn add(&mut self, value: f64, warning: Warning, refusal: Option<ErrorCode>) {
        let mut kinds = self.kinds.iter_mut();
        match kinds.find(|(first, reason, _)| first.is_like(&warning) && *reason == refusal) {
            Some((_, _, range)) => range[1] = value,
            None => self.kinds.push((warning, refusal, [value; 2])),
        }
    }

    /// Each message starts with the values at which its kind arose.
    pub fn into_warnings(self) -> impl Iterator<Item = Warning> {
        self.kinds
            .into_iter()
            .map(|(mut warning, _, [first, last])| {
                let place = match first == last {
                    true => format!("at {}", brief(first)),
                    false => format!("between {} and {}", brief(first), brief(last)),
                };
                warning.message = format!("{place}: {}", warning.message);
                warning
            })
    }
}

impl FrequencyMap {
    /// A map with no rows yet.
    pub fn new(angles_deg: Vec<f64>) -> Self {
        Self {
            angles_deg,
            ..Self::default()
        }
    }

    /// Puts a row in its place, and brings the warnings up to date.
    pub fn insert(&mut self, row: MapRow) {
        let has_warnings = !row.warnings.is_empty();
        let place = self
            .rows
            .partition_point(|other| other.frequency_hz < row.frequency_hz);
        self.rows.insert(place, row);
        if has_warnings {
            let mut ranges = WarningRanges::default();
            for row in &self.rows {
                ranges.add_sample(row.frequency_hz, &row.warnings, &row.warning_details);
            }
            (self.warnings, self.warning_details) = Default::default();
            self.add_warnings(ranges.into_warnings());
        }
    }
}

impl ParameterMap {
    /// A map with no columns yet.
    pub fn new(ys: Vec<f64>) -> Self {
        Self {
            ys,
            ..Self::default()
        }
    }

    /// Puts a column in its place, and brings the warnings up to date.
    pub fn insert(&mut self, column: MapColumn) {
        let place = self.columns.partition_point(|other| other.x < column.x);
        self.columns.insert(place, column);
        let mut ranges = WarningRanges::default();
        for column in &self.columns {
            ranges.add_sample(column.x, &column.warnings, &column.warning_details);
        }
        (self.warnings, self.warning_details) = Default::default();
        self.add_warnings(ranges.into_warnings());
    }
}

impl SweepSettings {
    /// The warning of a sweep that has used all of its solves.
    #[doc(hidden)]
    pub fn unresolved(&self) -> Warning {
        let message = format!(
            "the curves are not fully resolved by {} solves; narrow the range or allow more",
            self.max_points
        );
        Warning::new(WarningCode::SweepNotResolved, message)
    }
}
