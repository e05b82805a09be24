//! Running and plotting each study, by its name in a scenario's `studies`.

use nacre_plot::study::{design_chart, map_chart, sweep_chart};
use nacre_plot::{Chart, Curve, Pattern, WidthScale};
use nacre_scene::study::Span;
use nacre_scene::{Error, Scenario};
use nacre_solver::{Solver, study};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::convert::value;
use crate::scenario::{self, settings};
use crate::threads::{Interrupt, guarded};

fn unknown(name: &str) -> Error {
    Error::new(format!("there is no study named `{name}`"))
}

/// A monostatic pattern is taken at `aspects_deg`, if they are given.
pub fn run(
    name: &str,
    solver: &mut Solver,
    scenario: &Scenario,
    aspects_deg: Option<Vec<f64>>,
    interrupt: &Interrupt,
) -> Result<Value, Error> {
    let studies = &scenario.studies;
    Ok(match name {
        "monostatic" => {
            let aspects = match aspects_deg {
                None => studies.monostatic.unwrap_or(Span::FULL_TURN).values()?,
                Some(given) => given,
            };
            value(
                &solver
                    .monostatic_watched(scenario, &aspects, &mut |_| interrupt.leave_if_set())?,
            )
        }
        "sweep" => {
            let settings = settings(&studies.sweep, name)?;
            value(&study::sweep(solver, scenario, settings, &mut |_, _| {
                interrupt.flow()
            })?)
        }
        "map" => {
            let settings = settings(&studies.map, name)?;
            value(&study::map(solver, scenario, settings, &mut |_, _| {
                interrupt.flow()
            })?)
        }
        "design" => {
            let settings = settings(&studies.design, name)?;
            value(&study::design(solver, scenario, settings, &mut |_| {
                interrupt.flow()
            })?)
        }
        _ => return Err(unknown(name)),
    })
}

fn read<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    serde_json::from_str(json)
        .map_err(|error| Error::new(format!("the result cannot be plotted: {error}")))
}

pub fn width_scale(name: &str) -> Result<WidthScale, Error> {
    serde_json::from_value(name.into()).map_err(|error| Error::new(format!("`scale`: {error}")))
}

pub fn pattern_chart(curve: Curve, scale: WidthScale) -> Chart {
    let mut pattern = Pattern::new([curve]);
    pattern.level = scale;
    pattern.chart()
}

fn chart(name: &str, scenario: &Scenario, json: &str, scale: WidthScale) -> Result<Chart, Error> {
    let studies = &scenario.studies;
    Ok(match name {
        "monostatic" => pattern_chart(Curve::monostatic(scenario, &read(json)?), scale),
        "sweep" => sweep_chart(
            scenario,
            settings(&studies.sweep, name)?,
            &read(json)?,
            scale,
        ),
        "map" => map_chart(settings(&studies.map, name)?, &read(json)?, scale),
        "design" => design_chart(settings(&studies.design, name)?, &read(json)?),
        _ => return Err(unknown(name)),
    })
}

pub fn titled_svg(chart: Chart, scenario: &Scenario) -> String {
    match &scenario.name {
        Some(name) => chart.titled(name).to_svg(),
        None => chart.to_svg(),
    }
}

#[pyfunction]
pub fn study_svg(
    name: &str,
    scenario: &scenario::Scenario,
    json: &str,
    scale: &str,
) -> PyResult<String> {
    guarded(|| {
        Ok(titled_svg(
            chart(name, &scenario.0, json, width_scale(scale)?)?,
            &scenario.0,
        ))
    })
}
