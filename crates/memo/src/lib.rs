//! A memo for Leptos that may be read in any order, and hears of each change once.
//!
//! Leptos 0.8 can skip an effect that reads two memos, one derived from the other. When the effect
//! asks whether the derived memo has changed, that updates the underlying one, which later answers
//! that it has not changed either. Leptos also passes a change along every path between its memos,
//! which in the page is thousands for each move of the pointer.
//!
//! So memos follow each other by links of their own, and effects follow a count of a memo's changes.
//! No memo reads that count, so none can use up a change that an effect has yet to hear of.

mod node;

use std::panic::Location;
use std::sync::{Arc, PoisonError, RwLock};

use reactive_graph::owner::ArenaItem;
use reactive_graph::signal::guards::{Mapped, Plain, ReadGuard};
use reactive_graph::traits::{DefinedAt, Get, ReadUntracked, Track};
use reactive_graph::wrappers::read::Signal;

use self::node::Node;

/// It is empty until the first computation, and during each.
type Slot<T> = Arc<RwLock<Option<T>>>;
type Computation<T> = Box<dyn Fn(Option<&T>) -> T + Send + Sync>;

/// A value that is computed from signals, and computed again only when one of them has changed.
pub struct Memo<T: Send + Sync + 'static> {
    node: ArenaItem<Arc<Node>>,
    value: ArenaItem<Slot<T>>,
}

impl<T: Send + Sync> Memo<T> {
    /// `compute` gets the previous value. Readers hear only of a value that differs from it.
    pub fn new(compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static) -> Self
    where
        T: PartialEq,
    {
        Self::new_with_compare(compute, |old, new| old != new)
    }

    /// Like [`Self::new`], but `has_changed` compares the old and the new value.
    pub fn new_with_compare(
        compute: impl Fn(Option<&T>) -> T + Send + Sync + 'static,
        has_changed: fn(Option<&T>, Option<&T>) -> bool,
    ) -> Self {
        Self::of(Box::new(compute), has_changed)
    }

    /// Takes a box, so that it is compiled once for each type and not once for each closure.
    fn of(compute: Computation<T>, has_changed: fn(Option<&T>, Option<&T>) -> bool) -> Self {
        let slot = Slot::default();
        let value = ArenaItem::new(slot.clone());
        let node = Node::new(Box::new(move || {
            let stored = || slot.write().unwrap_or_else(PoisonError::into_inner);
            let old = stored().take();
            let new = compute(old.as_ref());
            let is_new = has_changed(old.as_ref(), Some(&new));
            *stored() = Some(new);
            is_new
        }));
        let node = ArenaItem::new(node);
        Self { node, value }
    }
}

impl<T: Send + Sync> Clone for Memo<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Send + Sync> Copy for Memo<T> {}

impl<T: Send + Sync> DefinedAt for Memo<T> {
    fn defined_at(&self) -> Option<&'static Location<'static>> {
        None
    }
}

impl<T: Send + Sync> Track for Memo<T> {
    fn track(&self) {
        self.node.try_get_value().inspect(|node| node.track());
    }
}

impl<T: Send + Sync> ReadUntracked for Memo<T> {
    type Value = ReadGuard<T, Mapped<Plain<Option<T>>, T>>;

    fn try_read_untracked(&self) -> Option<Self::Value> {
        self.node.try_get_value()?.update();
        let guard = Mapped::try_new(self.value.try_get_value()?, |slot| {
            slot.as_ref().expect("a memo does not read itself")
        });
        guard.map(ReadGuard::new)
    }
}

impl<T: Clone + Send + Sync> From<Memo<T>> for Signal<T> {
    fn from(memo: Memo<T>) -> Self {
        Signal::derive(move || memo.get())
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;

    use any_spawner::Executor;
    use reactive_graph::computed::Memo as LeptosMemo;
    use reactive_graph::effect::Effect;
    use reactive_graph::graph::untrack;
    use reactive_graph::owner::Owner;
    use reactive_graph::signal::RwSignal;
    use reactive_graph::traits::Set;

    use super::*;

    /// What an effect sees as a number goes through 1, 1, 2, 3 and −1, if it reads the number's
    /// sign before the number. `memos` derives those two.
    fn seen<Number, Sign>(memos: impl Fn(RwSignal<i32>) -> (Number, Sign)) -> Vec<i32>
    where
        Number: Get<Value = i32> + 'static,
        Sign: Get<Value = i32> + 'static,
    {
        // Another test may have started it already.
        let _ = Executor::init_futures_executor();
        let owner = Owner::new();
        owner.set();
        let source = RwSignal::new(1);
        let (number, sign) = memos(source);
        let seen = Rc::new(RefCell::new(Vec::new()));
        let log = seen.clone();
        Effect::new(move || {
            sign.get();
            log.borrow_mut().push(number.get());
        });
        for value in [1, 1, 2, 3, -1] {
            source.set(value);
            Executor::poll_local();
        }
        seen.take()
    }

    #[test]
    fn an_effect_runs_once_for_each_change_in_any_order() {
        let seen = seen(|source| {
            let number = Memo::new(move |_| source.get());
            (number, Memo::new(move |_| number.get().signum()))
        });
        assert_eq!(seen, [1, 2, 3, -1]);
    }

    /// There are 2⁶⁴ paths from the signal to the last memo.
    #[test]
    fn a_change_passes_each_memo_once() {
        let seen = seen(|source| {
            let mut pair = [(); 2].map(|()| Memo::new(move |_| source.get()));
            for _ in 0..64 {
                pair = [(); 2].map(|()| Memo::new(move |_| pair[0].get().max(pair[1].get())));
            }
            (pair[0], pair[1])
        });
        assert_eq!(seen, [1, 2, 3, -1]);
    }

    #[test]
    fn a_memo_follows_only_what_it_last_read() {
        let seen = seen(|source| {
            let is_small = Memo::new(move |_| source.get() < 2);
            let runs = Memo::new(move |runs: Option<&i32>| {
                untrack(|| source.get());
                if is_small.get() {
                    source.track();
                }
                runs.map_or(1, |runs| runs + 1)
            });
            (runs, runs)
        });
        // The second 1 and the 2 are followed, and the 3 is not.
        assert_eq!(seen, [1, 2, 3, 4]);
    }

    #[test]
    fn the_memo_of_leptos_still_loses_changes() {
        let seen = seen(|source| {
            let number = LeptosMemo::new(move |_| source.get());
            (number, LeptosMemo::new(move |_| number.get().signum()))
        });
        assert!(!seen.contains(&2), "{seen:?}");
    }
}
