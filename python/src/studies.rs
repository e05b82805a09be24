//! Running and plotting each study, by its name in a scenario's `studies`.

use nacre_plot::modal::{modes_figure, resonances_figure};
use nacre_plot::study::{design_chart, map_chart, parameter_map_chart, sweep_chart};
use nacre_plot::{Chart, Curve, Pattern, WidthScale};
use nacre_scene::study::Span;
use nacre_scene::{Error, Scenario};
use nacre_solver::{Solver, study};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::convert::{Object, array, numbers, value};
use crate::scenario::{self, settings};
use crate::threads::{self, Interrupt, guarded};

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
        "parameter_map" => {
            let settings = settings(&studies.parameter_map, name)?;
            let watcher = &mut |_: &_, _| interrupt.flow();
            value(&study::parameter_map(solver, scenario, settings, watcher)?)
        }
        "resonances" => {
            let settings = settings(&studies.resonances, name)?;
            let watcher = &mut |_: &_, _| interrupt.flow();
            value(&study::resonances(solver, scenario, settings, watcher)?)
        }
        "modes" => {
            let settings = studies.modes.unwrap_or_default();
            let watcher = &mut |_: &_, _| interrupt.flow();
            value(&study::guided_modes(solver, scenario, &settings, watcher)?)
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
        .map_err(|error| Error::new(format!("the result is damaged: {error}")))
}

/// At each point, the axial field of a resonance or the three components of a guided mode's E.
fn mode_values(
    name: &str,
    scenario: &Scenario,
    mode_json: &str,
    points: &[[f64; 2]],
) -> Result<Vec<f64>, Error> {
    let solver = &mut Solver::new();
    let values = match name {
        "resonances" => {
            let xs = || points.iter().map(|point| point[0]);
            let view = [xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max)];
            let found = study::resonant_mode(solver, scenario, &read(mode_json)?, Some(view))?;
            found.map(|(_, field)| field.at(points))
        }
        "modes" => {
            let found = study::guided_mode(solver, scenario, &read(mode_json)?)?;
            found.map(|(_, field)| field.electric_at(points).into_flattened())
        }
        _ => return Err(unknown(name)),
    };
    let values = values.ok_or_else(|| Error::new("the field of this mode could not be found"))?;
    Ok(values.iter().flat_map(|it| [it.re, it.im]).collect())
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
        "parameter_map" => {
            let settings = settings(&studies.parameter_map, name)?;
            parameter_map_chart(scenario, settings, &read(json)?, scale)
        }
        "resonances" => resonances_figure(settings(&studies.resonances, name)?, &read(json)?).0,
        "modes" => modes_figure(&read(json)?).0,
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

/// Real and imaginary parts in turn, for a mode that the study of this name found.
#[pyfunction]
pub fn mode_field<'py>(
    name: String,
    scenario: &scenario::Scenario,
    mode_json: String,
    points: &Bound<'py, PyAny>,
) -> Object<'py> {
    let (py, coordinates, scenario) = (points.py(), numbers(points)?, scenario.0.clone());
    let parts = threads::run(py, move |_| {
        mode_values(&name, &scenario, &mode_json, coordinates.as_chunks().0)
    })?;
    array(py, &parts)
}
