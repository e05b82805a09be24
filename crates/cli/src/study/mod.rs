//! The commands that solve a scenario many times. Flags override the scenario's own `studies`.

mod design;
mod map;
mod modal;
mod monostatic;
mod sweep;

use std::ops::ControlFlow;

use clap::Args;
pub use design::Design;
pub use map::Map;
pub use modal::{Modes, Resonances};
pub use monostatic::Monostatic;
use nacre_scene::study::Quantity;
use nacre_scene::{Error, Warning, WarningCode};
use serde::Serialize;
pub use sweep::Sweep;

use crate::export::Export;
use crate::input::lowercase_word;
use crate::progress::{self, Bar};
use crate::summary::{self, Rows};
use crate::terminal;

/// The output of a study whose results arrive one by one.
#[derive(Args)]
struct Stream {
    #[command(flatten)]
    export: Export,
    /// Print each result as a line of JSON when it is found, and the whole result last
    #[arg(long, requires = "json")]
    stream: bool,
}

impl Stream {
    /// Passes a result on. A reader that has gone, such as `head`, cancels the study.
    fn found(&self, bar: &Bar, result: &impl Serialize) -> ControlFlow<()> {
        if self.stream && !bar.aside(|| terminal::offer(result)) {
            progress::cancel();
        }
        progress::flow()
    }

    fn finish(&self, result: &impl Serialize, summary: Rows) -> Result<(), Error> {
        match self.stream {
            true => terminal::json_line(result),
            false => self.export.print(result, &[summary]),
        }
    }
}

/// The warning for a study that was cancelled, if it was.
fn cancellation() -> Option<Warning> {
    let message = "The study was cancelled, and its result is incomplete.";
    progress::is_cancelled().then(|| Warning::new(WarningCode::Cancelled, message))
}

/// How values of a quantity are written.
fn writer(quantity: Quantity) -> fn(f64) -> String {
    if quantity.is_width() {
        summary::width
    } else {
        summary::number
    }
}

fn quantity(text: &str) -> Result<Quantity, String> {
    lowercase_word(&text.replace('-', "_"))
}

fn unset(study: &str, flag: &str) -> Error {
    Error::new(format!(
        "the scenario has no `studies.{study}`; give {flag}"
    ))
}
