//! Operators kept by content between solves, within a memory bound.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use crate::fingerprint::{Key, bits};
use crate::medium::Medium;
use crate::special::{Green, GreenTable};

/// Holds every level of scenes that can follow a drag. A page runs several workers, so they get less.
const BYTES: usize = if cfg!(target_arch = "wasm32") {
    48 << 20
} else {
    192 << 20
};
/// The map's and the allocator's share of each entry.
const OVERHEAD: usize = 512;

struct Entry {
    value: Arc<dyn Any + Send + Sync>,
    bytes: usize,
    last_used: u64,
}

#[derive(Default)]
pub(crate) struct Cache {
    entries: HashMap<Key, Entry>,
    bytes: usize,
    clock: u64,
    /// Whether no other solve will follow, so that a level's operators are of no use after it.
    is_single_use: bool,
}

impl Cache {
    pub fn single_use() -> Self {
        Self {
            is_single_use: true,
            ..Self::default()
        }
    }

    /// Before a finer level, which is then spared the cost of fresh memory.
    pub fn leave_level(&mut self) {
        if self.is_single_use {
            self.entries
                .retain(|_, entry| entry.value.is::<GreenTable>());
            self.bytes = self.entries.values().map(|entry| entry.bytes).sum();
        }
    }

    pub fn get<T: Any + Send + Sync>(&mut self, key: Key) -> Option<Arc<T>> {
        let entry = self.entries.get_mut(&key)?;
        self.clock += 1;
        entry.last_used = self.clock;
        entry.value.clone().downcast().ok()
    }

    pub fn insert<T: Any + Send + Sync>(&mut self, key: Key, value: T, bytes: usize) -> Arc<T> {
        let (value, bytes) = (Arc::new(value), bytes + OVERHEAD);
        if bytes <= BYTES / 2 {
            self.clock += 1;
            let entry = Entry {
                value: value.clone(),
                bytes,
                last_used: self.clock,
            };
            self.bytes += bytes;
            self.bytes -= self.entries.insert(key, entry).map_or(0, |old| old.bytes);
        }
        if self.bytes > BYTES {
            self.evict();
        }
        value
    }

    /// Frees a quarter at once, so that sorting is rare.
    fn evict(&mut self) {
        let mut by_age: Vec<(u64, Key)> = self
            .entries
            .iter()
            .map(|(&key, entry)| (entry.last_used, key))
            .collect();
        by_age.sort_unstable_by_key(|entry| entry.0);
        for (_, key) in by_age {
            if self.bytes <= BYTES / 4 * 3 {
                break;
            }
            self.bytes -= self.entries.remove(&key).map_or(0, |entry| entry.bytes);
        }
    }

    pub fn green(&mut self, medium: Medium, nepers: f64) -> Green {
        let key = Key::of(("table", bits(medium.k / medium.k.norm())));
        let table = self.get(key).unwrap_or_else(|| {
            self.insert(key, GreenTable::new(&medium), GreenTable::TYPICAL_BYTES)
        });
        Green::new(medium, nepers, table)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_in_use_outlives_what_is_not() {
        let mut cache = Cache::default();
        for entry in 0..1_000_u32 {
            cache.insert(Key::of(entry), entry, BYTES / 50);
            assert_eq!(cache.get::<u32>(Key::of(0_u32)).as_deref(), Some(&0));
            assert!(cache.bytes <= BYTES);
        }
        assert!(cache.get::<u32>(Key::of(1_u32)).is_none());
    }
}
