//! The scenario that a command works on: a file, standard input or a link, and flags that change it.

use std::fs::File;
use std::io::{Read, stdin};
use std::path::{Path, PathBuf};

use clap::Args;
use nacre_scene::{Error, Method, Parameter, Polarization, Scenario, SolverSettings, limits};
use serde::de::DeserializeOwned;

use crate::range::number;

#[derive(Args)]
pub struct Input {
    /// A scenario file, `-` for standard input, or a shared link in quotes
    input: PathBuf,
    /// Change a number, or give it a formula, as in `coat.thickness=2`, `gap=0.5` or `rod.radius=2*gap`
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Drop the background's loss, keeping its permittivity at the scenario's frequency
    #[arg(long)]
    lossless_background: bool,
    /// TM (E along the axis) or TE (H along the axis)
    #[arg(long, value_parser = |text: &str| word::<Polarization>(&text.to_uppercase()))]
    polarization: Option<Polarization>,
    /// Solve by the default method to this relative error, from 1e-10 to 1e-1
    #[arg(long, value_parser = number, conflicts_with_all = ["method", "segment_length"])]
    tolerance: Option<f64>,
    /// Solve on a fixed mesh: pulse, pmchwt or gibc
    #[arg(long, value_parser = lowercase_word::<Method>)]
    method: Option<Method>,
    /// The fixed mesh's segment length, in the scenario's unit
    #[arg(long, value_name = "LENGTH", value_parser = number)]
    segment_length: Option<f64>,
}

impl Input {
    pub fn scenario(&self) -> Result<Scenario, Error> {
        let mut scenario = read_scenario(&self.input)?;
        assign(&mut scenario, &self.set)?;
        if self.lossless_background {
            let lossless = scenario.background.without_loss(scenario.frequency());
            scenario.background = lossless.ok_or_else(|| {
                Error::new("without its loss, no wave would travel in this background")
            })?;
        }
        scenario.polarization = self.polarization.unwrap_or(scenario.polarization);
        let solver = &mut scenario.solver;
        if self.tolerance.is_some() {
            *solver = SolverSettings::default();
            solver.tolerance = self.tolerance;
        }
        if self.method.is_some() {
            (solver.method, solver.tolerance) = (self.method, None);
        }
        solver.segment_length = self.segment_length.or(solver.segment_length);
        scenario.validate()?;
        Ok(scenario)
    }
}

/// Reads a file, `-` or a link.
pub fn read_scenario(input: &Path) -> Result<Scenario, Error> {
    let argument = input.to_string_lossy();
    if Scenario::is_link(&argument) && !input.exists() {
        return Scenario::from_link(&argument);
    }
    let bytes = read_at_most(input, limits::SCENARIO_BYTES)?;
    match str::from_utf8(&bytes) {
        Ok(text) if Scenario::is_link(text) => Scenario::from_link(text),
        _ => Scenario::from_bytes(&bytes),
    }
}

/// Gives each name its number or its formula.
pub fn assign(scenario: &mut Scenario, assignments: &[(String, String)]) -> Result<(), Error> {
    assignments.iter().try_for_each(|(name, value)| {
        let parameter = Parameter::find(scenario, name)?;
        match value.parse() {
            Ok(number) => parameter.set(scenario, number),
            Err(_) => parameter.set_formula(scenario, value),
        }
    })
}

/// Reads a file or `-`, but stops one byte past `limit`, which is enough to have it refused.
pub fn read_at_most(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let read = || {
        let source: Box<dyn Read> = match path.to_str() {
            Some("-") => Box::new(stdin()),
            _ => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
        std::io::Result::Ok(bytes)
    };
    read().map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))
}

/// One of the words that a scenario file uses for a `T`.
fn word<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    serde_json::from_value(text.into())
        .map_err(|error| error.to_string().replace("variant", "value"))
}

pub fn lowercase_word<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    word(&text.to_lowercase().replace(['µ', 'μ'], "u"))
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.rsplit_once('=').ok_or("write NAME=VALUE")?;
    Ok((name.trim().to_owned(), value.trim().replace('−', "-")))
}
