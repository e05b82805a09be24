//! Finds an operator in the cache, or has it made and keeps it.

use std::any::Any;
use std::hash::Hash;
use std::sync::Arc;

use super::cache::Cache;
use super::monitor::Monitor;
use crate::basis::fingerprint::{Key, bits};
use crate::mesh::Boundary;
use crate::operators::{self, Green, SelfOperators};
use crate::problem::WaveMedium;

/// The cache and the monitor, as one solve at one accuracy uses them.
pub(super) struct OperatorStore<'a, 'm> {
    pub cache: &'a mut Cache,
    pub monitor: &'a mut Monitor<'m>,
    pub log_accuracy: f64,
    /// Of the field. Operators are kept for one, and relations for all.
    pub components: usize,
}

impl OperatorStore<'_, '_> {
    /// Names an operator of some kind by its medium, its accuracy and whatever else it depends on.
    pub fn key(&self, kind: &str, medium: &WaveMedium, parts: impl Hash) -> Key {
        let accuracy = self.log_accuracy.to_bits();
        Key::of((
            kind,
            [medium.k, medium.a, medium.twist].map(bits),
            accuracy,
            parts,
        ))
    }

    /// `make` also returns the value's size in bytes.
    pub fn cached<T: Any + Send + Sync>(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> (T, usize),
    ) -> Arc<T> {
        self.cache.get(key).unwrap_or_else(|| {
            let (value, bytes) = make(self);
            self.cache.insert(key, value, bytes)
        })
    }

    /// Like [`Self::cached`], but made afresh while steps are being timed, so that the report shows
    /// the true cost of each of several congruent bodies.
    pub fn cached_step<T: Any + Send + Sync>(
        &mut self,
        key: Key,
        make: impl FnOnce(&mut Self) -> (T, usize),
    ) -> Arc<T> {
        match self.monitor.is_recording() {
            true => Arc::new(make(self).0),
            false => self.cached(key, make),
        }
    }

    pub fn green(&mut self, medium: &WaveMedium) -> Green {
        self.cache.green(*medium, self.log_accuracy)
    }

    pub fn self_operators(
        &mut self,
        boundary: &Boundary,
        medium: &WaveMedium,
    ) -> Arc<SelfOperators> {
        self.cached(self.key("self", medium, boundary.shape), |store| {
            let green = store.green(medium);
            let own = (store.monitor).fill(|| operators::self_operators(&boundary.basis, &green));
            let bytes = own.single.bytes() + own.double.bytes();
            (own, bytes)
        })
    }
}
