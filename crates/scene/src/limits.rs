//! The largest inputs that are read. The solver has its own limits on the work that they cause.

use crate::Error;

/// Bytes in a scenario file, or in a link after decompression. Holds [`TOTAL_POINTS`] in full.
pub const SCENARIO_BYTES: usize = 8 << 20;
/// Bytes in an imported file. CAD programs write megabytes of tables around a small drawing.
pub const IMPORT_BYTES: usize = 32 << 20;
/// Characters in a link that every browser opens. Firefox's limit on a whole address is 1 MiB.
pub const ADDRESS_CHARACTERS: usize = 1_000_000;
/// Characters beyond which a link is unlikely to get through mail or chat in one piece.
pub const MESSAGE_CHARACTERS: usize = 32_000;
/// Bodies in a scenario: ten times a finely graded lens.
pub const BODIES: usize = 2_000;
/// Named numbers in a scenario, each of which has a slider.
pub const NAMED_NUMBERS: usize = 200;
/// Films on a ground: twice those of a laser's mirror.
pub const FILMS: usize = 200;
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

/// JSON objects and lists in a scenario: twenty-five objects for each body, and a list for every
/// point and for the rows of four full tables. Parsed, each takes up to 700 bytes.
const CONTAINERS: [(u8, &str, usize); 2] = [
    (b'{', "objects", 25 * BODIES),
    (b'[', "lists", TOTAL_POINTS + 4 * TABLE_ROWS),
];

/// Refuses JSON that is short, but would take a hundred times its size to parse.
pub(crate) fn check_containers(json: &str) -> Result<(), Error> {
    for (opening, name, limit) in CONTAINERS {
        if json.bytes().filter(|&byte| byte == opening).count() > limit {
            return Err(Error::new(format!(
                "the scenario has more than the limit of {limit} JSON {name}; reduce the number of \
                 bodies, points or table rows"
            )));
        }
    }
    Ok(())
}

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
/// Rounding errors allow no finer tolerance, and a coarser one saves no time.
pub const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-10..=1e-1;
