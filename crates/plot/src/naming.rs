//! The headings and axes of studies.

use crate::reading::Reading;
use crate::{Axis, format_number};

pub(crate) fn heading(name: &str, unit: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next().map(|letter| letter.to_ascii_uppercase());
    let name: String = first.into_iter().chain(letters).collect();
    match unit {
        "" => name,
        _ => format!("{name} ({unit})"),
    }
}

pub(crate) fn axis_over(name: &str, unit: &str, [from, to]: [f64; 2], logarithmic: bool) -> Axis {
    let name = heading(name, "");
    let axis = match (logarithmic, unit) {
        (true, _) => Axis::log(name).in_bracketed_unit(unit),
        (false, "°") => Axis::degrees(name),
        (false, _) => Axis::linear(name).in_bracketed_unit(unit),
    };
    axis.range(from, to)
}

/// A reading's name, with the place of an intensity.
pub(crate) fn quantity_name(reading: Reading, point: Option<[f64; 2]>) -> String {
    match (
        reading,
        point.map(|it| it.map(|along| format_number(along, 4))),
    ) {
        (Reading::Intensity, Some([x, y])) => format!("Intensity at ({x}, {y})"),
        _ => reading.name(),
    }
}
