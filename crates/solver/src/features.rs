//! What a build without the feature `full` leaves out.

use nacre_scene::{Error, ErrorCode};

/// The compiler drops whatever runs only when this is true.
pub(crate) const IS_FULL: bool = cfg!(feature = "full");

/// The refusal of something that this build leaves out.
pub(crate) fn left_out(what: &str) -> Error {
    let message = format!("{what} needs nacre-solver's feature `full`");
    Error::new(message).with_code(ErrorCode::Unsupported)
}
