//! Nacre's drawing tools, handles, snapping and undo, independent of any browser.

mod document;

pub use document::Document;
