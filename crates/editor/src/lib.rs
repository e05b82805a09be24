//! Nacre's drawing tools, handles, snapping and undo, independent of any browser.
//!
//! [`Editor`] turns pointer events into edits of a [`Document`]; [`commands`] holds the edits that
//! need no pointer.

mod beam;
mod coats;
pub mod commands;
mod document;
mod drag;
mod editor;
mod fit;
pub mod formula;
mod handle;
mod jacket;
mod nesting;
pub mod number;
mod points;
mod snap;
mod streamlines;
mod stretch;
pub mod surroundings;
mod tool;
pub mod transform;
mod viewport;

pub use beam::Beam;
pub use document::Document;
pub use editor::{Editor, Pointer, Target};
pub use handle::Handle;
pub use nesting::{Nesting, stop_at_neighbours};
pub use streamlines::streamlines;
pub use stretch::{ends as coat_ends, first_sheet};
pub use tool::Tool;
pub use viewport::Viewport;
