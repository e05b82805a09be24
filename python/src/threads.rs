//! Runs work away from the interpreter's thread, which stays free to notice Ctrl-C.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::Duration;

use nacre_scene::Error;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::convert::{InternalError, refusal};

/// Ctrl-C then feels immediate.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);
/// What the command line's main thread has, and the deepest nesting needs.
const STACK_BYTES: usize = 8 << 20;

/// Idle pools, each with the process that made it. Rayon's global pool would hang in a forked child,
/// which inherits no threads. Only a thread that holds the GIL locks this, so no fork finds it locked.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

/// Tells work that nobody waits for it any more.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// For the watcher of a study.
    pub fn flow(&self) -> ControlFlow<()> {
        match self.0.load(Ordering::Relaxed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    /// For the watcher of a solve, which can be left only by unwinding. That prints nothing.
    pub fn leave_if_set(&self) {
        if self.flow().is_break() {
            resume_unwind(Box::new(()));
        }
    }
}

fn idle_pool() -> PyResult<ThreadPool> {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some((process, pool)) = idle.pop() {
        if process == std::process::id() {
            return Ok(pool);
        }
        // Dropping it would take locks that the parent's threads may have held.
        std::mem::forget(pool);
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    pool.map_err(|error| InternalError::new_err(format!("cannot start a thread: {error}")))
}

fn fault(panic: Box<dyn Any + Send>) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
    InternalError::new_err(format!(
        "Nacre has a fault; please report it with the scenario: {}",
        text.unwrap_or("a panic")
    ))
}

/// Does brief work on this thread.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome.map_err(fault)?.map_err(refusal)
}

/// Does work without the GIL. After Ctrl-C it returns at once, and the work ends by itself.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Interrupt) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (pool, interrupt) = (idle_pool()?, Interrupt::default());
    let ((sender, mut receiver), seen) = (mpsc::channel(), interrupt.clone());
    pool.spawn(move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(&seen))))));
    loop {
        let receiver = &mut receiver;
        if let Ok(outcome) = py.detach(move || receiver.recv_timeout(SIGNAL_INTERVAL)) {
            let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
            idle.push((std::process::id(), pool));
            return outcome.map_err(fault)?.map_err(refusal);
        }
        py.check_signals()
            .inspect_err(|_| interrupt.0.store(true, Ordering::Relaxed))?;
    }
}
