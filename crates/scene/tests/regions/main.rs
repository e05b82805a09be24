//! Which body fills each point, where bodies overlap and coat each other.

mod coats;
mod overlaps;
mod random;
