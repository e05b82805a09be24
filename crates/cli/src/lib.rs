//! The `nacre` program, as a function that the Python package calls too. Not a stable interface.

mod catalogue;
mod export;
mod field;
mod field_plot;
mod import;
mod input;
mod link;
mod paper;
mod progress;
mod range;
mod solve;
mod study;
mod summary;
mod terminal;

use std::ffi::OsString;

use clap::Parser;
use nacre_scene::Error;

#[doc(hidden)]
pub use crate::import::resize;
use crate::input::Input;
#[doc(hidden)]
pub use crate::input::{assign, read_at_most, read_scenario};

const BAD_INPUT: u8 = 2;

/// Radar cross sections of nested cylinders of any cross-section.
#[derive(Parser)]
#[command(name = "nacre", version)]
enum Command {
    /// Solve a scenario, and print a summary or the result as JSON
    Solve(solve::Solve),
    /// The near field along a line or on a grid
    Field(field_plot::FieldPlot),
    /// Print the URL fragment that opens a scenario in the page
    Link(Input),
    /// Print a scenario, or the one in a link, as JSON
    Show(Input),
    /// Backscatter against aspect angle
    Monostatic(study::Monostatic),
    /// The widths, efficiencies or a source's power against frequency or any other number
    Sweep(study::Sweep),
    /// Echo width against frequency and angle, or any quantity against two numbers
    Map(study::Map),
    /// Find the numbers that make a quantity smallest or largest
    Design(study::Design),
    /// Every complex frequency in a band, with its Q
    Resonances(study::Resonances),
    /// The effective indices and losses of the cross-section as a fibre or a cable
    Modes(study::Modes),
    /// Print the shape or material that a file describes, as JSON
    Import(import::Import),
    /// List the built-in materials, or print one as JSON
    Materials { name: Option<String> },
    /// Print the JSON Schema of scenarios
    Schema,
    /// Compute the paper's plots and tables again, beside its printed numbers
    Paper(paper::Paper),
}

fn run(command: Command) -> Result<(), Error> {
    match command {
        Command::Solve(solve) => solve.run(),
        Command::Field(plot) => plot.run(),
        Command::Link(input) => link::run(&input),
        Command::Show(input) => terminal::data(&input.scenario()?.to_json()),
        Command::Monostatic(study) => study.run(),
        Command::Sweep(study) => study.run(),
        Command::Map(study) => study.run(),
        Command::Design(study) => study.run(),
        Command::Resonances(study) => study.run(),
        Command::Modes(study) => study.run(),
        Command::Import(import) => import.run(),
        Command::Materials { name } => catalogue::materials(name.as_deref()),
        Command::Schema => catalogue::schema(),
        Command::Paper(paper) => paper.run(),
    }
}

/// Runs a command line, whose first word is the program's name, and returns the exit status.
#[doc(hidden)]
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match run(Command::parse_from(arguments)) {
        Ok(()) if progress::is_cancelled() => progress::CANCELLED,
        Ok(()) => 0,
        Err(error) => {
            terminal::remark("error", &error.to_string());
            BAD_INPUT
        }
    }
}
