//! A memo's place in the graph, whatever the type of its value.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use reactive_graph::computed::ArcMemo;
use reactive_graph::graph::{
    AnySource, AnySubscriber, Observer, ReactiveNode, ReactiveNodeState, Source, Subscriber,
    WithObserver,
};
use reactive_graph::owner::Owner;
use reactive_graph::traits::Get;

thread_local! {
    /// The innermost memo that is being computed.
    static COMPUTING: RefCell<Option<Arc<Node>>> = const { RefCell::new(None) };
}

/// Computes and stores the value, and says whether it has changed.
pub type Computation = Box<dyn Fn() -> bool + Send + Sync>;

pub struct Node {
    itself: Weak<Node>,
    compute: Computation,
    owner: Owner,
    /// The count of the value's changes, which is all that Leptos' effects see of the node.
    changes: ArcMemo<u64>,
    links: Mutex<Links>,
}

struct Links {
    state: ReactiveNodeState,
    changes: u64,
    /// In the order in which they were read, since an early one may guard a later one.
    inputs: Vec<Input>,
    readers: Vec<Weak<Node>>,
}

#[derive(Clone)]
enum Input {
    Signal(AnySource),
    Memo(Weak<Node>),
}

impl Node {
    pub fn new(compute: Computation) -> Arc<Self> {
        Arc::new_cyclic(|itself: &Weak<Self>| {
            let counted = itself.clone();
            let count = move |_: Option<&u64>| {
                counted.upgrade().map_or(0, |node| {
                    node.update();
                    node.links().changes
                })
            };
            Self {
                itself: itself.clone(),
                compute,
                owner: Owner::new(),
                changes: ArcMemo::new(count),
                links: Mutex::new(Links {
                    state: ReactiveNodeState::Dirty,
                    changes: 0,
                    inputs: Vec::new(),
                    readers: Vec::new(),
                }),
            }
        })
    }

    fn links(&self) -> MutexGuard<'_, Links> {
        self.links.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn as_subscriber(&self) -> AnySubscriber {
        AnySubscriber(self.itself.as_ptr() as usize, self.itself.clone())
    }

    /// Makes the running memo or effect, if there is one, follow this node.
    pub fn track(&self) {
        let Some(observer) = Observer::get() else {
            return;
        };
        let computing = COMPUTING.with_borrow(Clone::clone);
        let Some(reader) = computing.filter(|it| it.as_subscriber() == observer) else {
            self.changes.get();
            return;
        };
        self.update();
        let readers = &mut self.links().readers;
        if !readers.iter().any(|it| it.ptr_eq(&reader.itself)) {
            readers.push(reader.itself.clone());
            reader.links().inputs.push(Input::Memo(self.itself.clone()));
        }
    }

    /// Computes the value again if an input has changed.
    pub fn update(&self) {
        let state = self.links().state;
        match state {
            ReactiveNodeState::Clean => return,
            ReactiveNodeState::Check if !self.has_changed_input() => {}
            _ => self.recompute(),
        }
        self.links().state = ReactiveNodeState::Clean;
    }

    fn has_changed_input(&self) -> bool {
        let inputs = self.links().inputs.clone();
        inputs.iter().any(|input| {
            match input {
                Input::Signal(signal) if signal.update_if_necessary() => return true,
                Input::Signal(_) => {}
                Input::Memo(memo) => memo.upgrade().iter().for_each(|memo| memo.update()),
            }
            self.links().state == ReactiveNodeState::Dirty
        })
    }

    fn recompute(&self) {
        let subscriber = self.as_subscriber();
        self.clear_sources(&subscriber);
        let outer = COMPUTING.replace(self.itself.upgrade());
        let has_changed = (self.owner).with_cleanup(|| subscriber.with_observer(&self.compute));
        COMPUTING.set(outer);
        if has_changed {
            self.links().changes += 1;
            self.readers().for_each(|reader| reader.mark_dirty());
        }
    }

    fn readers(&self) -> impl Iterator<Item = Arc<Self>> + use<> {
        let readers = self.links().readers.clone();
        readers.into_iter().filter_map(|reader| reader.upgrade())
    }

    /// Only the first mark is passed on, since all who follow the node have heard by the second.
    fn mark(&self, state: ReactiveNodeState) {
        let before = self.links().state;
        self.links().state = before.max(state);
        if before == ReactiveNodeState::Clean {
            self.mark_subscribers_check();
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        self.clear_sources(&self.as_subscriber());
    }
}

impl ReactiveNode for Node {
    fn mark_dirty(&self) {
        self.mark(ReactiveNodeState::Dirty);
    }

    fn mark_check(&self) {
        self.mark(ReactiveNodeState::Check);
    }

    fn mark_subscribers_check(&self) {
        self.changes.mark_dirty();
        self.readers().for_each(|reader| reader.mark_check());
    }

    /// Leptos asks this only of sources, and its source is `changes`.
    fn update_if_necessary(&self) -> bool {
        false
    }
}

impl Subscriber for Node {
    fn add_source(&self, source: AnySource) {
        let inputs = &mut self.links().inputs;
        if !(inputs.iter()).any(|it| matches!(it, Input::Signal(known) if *known == source)) {
            inputs.push(Input::Signal(source));
        }
    }

    fn clear_sources(&self, subscriber: &AnySubscriber) {
        let inputs = std::mem::take(&mut self.links().inputs);
        for input in inputs {
            match input {
                Input::Signal(signal) => signal.remove_subscriber(subscriber),
                Input::Memo(memo) => {
                    if let Some(memo) = memo.upgrade() {
                        memo.links().readers.retain(|it| !it.ptr_eq(&self.itself));
                    }
                }
            }
        }
    }
}
