//! How often figures change during a gesture.

use leptos::prelude::*;

use crate::browser::now;
use crate::state::State;

/// No faster than they can be read, which spares their layout. It is shorter than the rest after
/// which a held gesture is solved in full.
const EVERY_MS: f64 = 150.0;

/// Follows `source`, but in a gesture skips the changes that come too soon after the last.
pub fn paced<T>(source: impl Fn() -> T + Send + Sync + 'static) -> Memo<T>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let (in_gesture, changed_ms) = (State::get().in_gesture, StoredValue::new(0.0));
    Memo::new(move |before: Option<&T>| {
        let (is_held, latest) = (in_gesture.get(), source());
        match before {
            Some(before) if is_held && now() - changed_ms.get_value() < EVERY_MS => before.clone(),
            Some(before) if *before == latest => latest,
            _ => {
                changed_ms.set_value(now());
                latest
            }
        }
    })
}
