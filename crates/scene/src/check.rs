//! The elementary checks of a number or a count.

use crate::limits::{LARGEST_NUMBER, SMALLEST_SIZE};
use crate::text::brief;

/// The least share of an outline on which the two ends of a coat or a sheet can be told apart.
const SHORTEST_STRETCH: f64 = 1e-6;

/// A problem, without the name of the body that has it.
pub(crate) type Check = Result<(), String>;

pub(crate) fn require(holds: bool, problem: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(problem()) }
}

pub(crate) fn at_most(what: &str, count: usize, limit: usize) -> Check {
    require(count <= limit, || {
        format!("there are {count} {what}, above the limit of {limit}; use fewer")
    })
}

pub(crate) fn finite(field: &str, values: &[f64]) -> Check {
    let is_wrong = |value: &&f64| value.is_nan() || value.abs() > LARGEST_NUMBER;
    values.iter().find(is_wrong).map_or(Ok(()), |&value| {
        Err(format!(
            "`{field}` must be a finite number of size at most {LARGEST_NUMBER:e}, not {}",
            brief(value)
        ))
    })
}

pub(crate) fn positive(field: &str, value: f64) -> Check {
    finite(field, &[value])?;
    require(value > 0.0, || {
        format!("`{field}` must be positive, not {}", brief(value))
    })?;
    require(value >= SMALLEST_SIZE, || {
        format!("`{field}` must be at least {SMALLEST_SIZE:e}, not {value:e}")
    })
}

/// For the field `along`.
pub(crate) fn stretch([from, to]: [f64; 2]) -> Check {
    finite("along", &[from, to])?;
    require(
        to - from >= 1.0 || (to - from).rem_euclid(1.0) >= SHORTEST_STRETCH,
        || "the two ends in `along` are at the same place; move one".into(),
    )
}
