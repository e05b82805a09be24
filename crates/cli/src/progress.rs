//! Progress bars on standard error, and Ctrl-C.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use nacre_solver::Progress;

/// The shell's status for a program ended by Ctrl-C.
pub const CANCELLED: u8 = 130;
/// Work quicker than this shows no bar, which would only flicker.
const PATIENCE: Duration = Duration::from_millis(200);

static IS_CANCELLED: AtomicBool = AtomicBool::new(false);

pub fn is_cancelled() -> bool {
    IS_CANCELLED.load(Ordering::Relaxed)
}

pub fn cancel() {
    IS_CANCELLED.store(true, Ordering::Relaxed);
}

/// Shown only on a terminal, and cleared when dropped.
pub struct Bar {
    bar: ProgressBar,
    /// When the work began, until the bar is shown.
    hidden_since: Option<Instant>,
}

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}");
        let bar = ProgressBar::hidden().with_style(style.expect("the template is valid"));
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            hidden_since: Some(Instant::now()),
        }
    }

    /// A bar for work that can stop early and keep what it has. A second Ctrl-C ends the program.
    pub fn cancellable() -> Self {
        // Without a handler, Ctrl-C still ends the program.
        let _ = ctrlc::set_handler(|| {
            if IS_CANCELLED.swap(true, Ordering::Relaxed) {
                std::process::exit(CANCELLED.into());
            }
        });
        Self::new()
    }

    pub fn show(&mut self, done: usize, planned: usize, message: impl Into<String>) {
        let is_due = |start: &mut Instant| start.elapsed() > PATIENCE;
        if self.hidden_since.take_if(is_due).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.set_length(planned as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(message.into());
    }

    /// A watcher that shows the steps of one solve.
    pub fn for_levels(mut self) -> impl FnMut(Progress) {
        move |progress| {
            let message = format!("level {}", progress.level + 1);
            self.show(progress.steps_done, progress.steps, message);
        }
    }

    /// Takes the bar away while something is printed.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

/// Whether a study should go on.
pub fn flow() -> ControlFlow<()> {
    match is_cancelled() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    }
}
