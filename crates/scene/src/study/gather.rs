//! Putting the results of many solves together.

use crate::results::{FrequencyMap, MapRow};
use crate::text::brief;

/// The indices below `count`, ordered so that each beginning covers the whole range evenly.
pub fn coarse_to_fine(count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&index| (index != 0, index + 1 != count, index.reverse_bits()));
    order
}

/// Keeps the first of each set of warnings that differ only in their figures, and says over which
/// values the set arose. The values rise.
pub(super) fn merge_warnings(notes: impl IntoIterator<Item = (f64, String)>) -> Vec<String> {
    let mut kinds: Vec<(String, String, [f64; 2])> = Vec::new();
    for (value, warning) in notes {
        let kind = kind_of(&warning);
        match kinds.iter_mut().find(|seen| seen.0 == kind) {
            Some((_, _, range)) => range[1] = value,
            None => kinds.push((kind, warning, [value; 2])),
        }
    }
    let describe = |(_, warning, [first, last]): (String, String, [f64; 2])| {
        if first == last {
            format!("at {}: {warning}", brief(first))
        } else {
            format!("between {} and {}: {warning}", brief(first), brief(last))
        }
    };
    kinds.into_iter().map(describe).collect()
}

/// Keeps the first of each set of warnings that differ only in their figures.
#[doc(hidden)]
pub fn one_of_each_kind(mut warnings: Vec<String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    warnings.retain(|warning| seen.insert(kind_of(warning)));
    warnings
}

/// The words of a warning, without its figures and their units but with the bodies' numbers.
fn kind_of(warning: &str) -> String {
    let is_figure = |word: &str| {
        word.contains(|c: char| c.is_ascii_digit()) || word.ends_with("Hz") || word == "µm"
    };
    let previous = std::iter::once("").chain(warning.split(' '));
    (warning.split(' ').zip(previous))
        .filter_map(|(word, previous)| (previous == "body" || !is_figure(word)).then_some(word))
        .collect()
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
            self.warnings = merge_warnings(self.rows.iter().flat_map(|row| {
                row.warnings
                    .iter()
                    .map(|warning| (row.frequency_hz, warning.clone()))
            }));
        }
    }
}
