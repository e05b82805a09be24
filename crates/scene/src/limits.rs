//! The largest inputs that are read. The solver has its own limits on the work that they cause.

use crate::Error;

/// Bytes in a scenario file, or in a link after decompression. Holds [`TOTAL_POINTS`] in full.
pub const SCENARIO_BYTES: usize = 8 << 20;
/// Bytes in an imported file. CAD programs write megabytes of tables around a small drawing.
pub const IMPORT_BYTES: usize = 32 << 20;
/// Bodies in a scenario: ten times a finely graded lens.
pub const BODIES: usize = 2_000;
/// Points in one outline: ten times a densely digitised airfoil.
pub const OUTLINE_POINTS: usize = 20_000;
/// Points in all outlines together.
pub const TOTAL_POINTS: usize = 100_000;
/// Rows in one table of optical constants.
pub const TABLE_ROWS: usize = 100_000;
/// Angles, or frequencies, along one axis of a study or a pattern.
pub const SAMPLES: usize = 100_000;
/// Cells in a map of frequency by angle, or of the field.
pub const MAP_CELLS: usize = 4_000_000;

/// No number is larger, so that products of a few numbers cannot overflow.
pub(crate) const LARGEST_NUMBER: f64 = 1e30;
/// No size or frequency is smaller, so that products of a few of them cannot vanish.
pub(crate) const SMALLEST_SIZE: f64 = 1e-30;

/// Refuses `bytes` of `what` when they are over `limit`.
pub(crate) fn check_size(what: &str, bytes: usize, limit: usize) -> Result<(), Error> {
    if bytes <= limit {
        Ok(())
    } else {
        Err(too_large(what, limit))
    }
}

pub(crate) fn too_large(what: &str, limit: usize) -> Error {
    Error::new(format!(
        "{what} is larger than the limit of {} MiB; reduce the number of points or table rows",
        limit >> 20
    ))
}
