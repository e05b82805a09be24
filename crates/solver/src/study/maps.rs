//! Maps: echo width against frequency and angle, and any quantity against two numbers.

use std::ops::ControlFlow;

use nacre_scene::results::{FrequencyMap, MapColumn, MapRow, ParameterMap};
use nacre_scene::study::{MapSettings, ParameterMapSettings, SweepSettings, coarse_to_fine};
use nacre_scene::{Error, Parameter, Scenario, Warning, WarningCode};

use super::measure::{measure, no_echo, value_of};
use super::sample::{Count, note, with};
use super::sweep::fitted_points;
use crate::solver::Solver;

/// A column of more cells than this is first tried as a fitted sweep, with as many solves as cells.
const FEWEST_FITTED: usize = 32;

/// Echo width against frequency and angle. Rows arrive from coarse to fine.
///
/// # Errors
/// Invalid settings, or a frequency at which the scenario cannot be solved.
pub fn map(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &MapSettings,
    watcher: &mut dyn FnMut(&MapRow, Count) -> ControlFlow<()>,
) -> Result<FrequencyMap, Error> {
    settings.validate(scenario)?;
    let frequencies = settings.frequencies_hz.values()?;
    let mut map = FrequencyMap::new(settings.angles_deg.values()?);
    let planned = frequencies.len();
    for (index, done) in coarse_to_fine(planned).into_iter().zip(1..) {
        let row = map_row(solver, scenario, settings, frequencies[index])?;
        let flow = watcher(&row, Count { done, planned });
        map.insert(row);
        if flow.is_break() {
            break;
        }
    }
    Ok(map)
}

/// One frequency of a map.
///
/// # Errors
/// The scenario cannot be solved at this frequency, or has no echo width.
pub fn map_row(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &MapSettings,
    frequency_hz: f64,
) -> Result<MapRow, Error> {
    let scenario = with(scenario, &Parameter::frequency(), frequency_hz)?;
    let angles = settings.angles_deg.values()?;
    let mut row = MapRow::default();
    row.frequency_hz = frequency_hz;
    let warnings;
    (row.rcs_m, row.error_estimate, row.converged, warnings) = if settings.monostatic {
        let it = solver.monostatic(&scenario, &angles)?;
        (
            it.rcs_m,
            it.error_estimate,
            it.converged,
            it.warning_details,
        )
    } else {
        let it = solver.solve(&scenario)?.report_at(&angles);
        (
            it.rcs_m.ok_or_else(no_echo)?,
            it.error_estimate,
            it.converged,
            it.warning_details,
        )
    };
    row.add_warnings(warnings);
    Ok(row)
}

/// Any quantity against two numbers. Columns arrive from coarse to fine.
///
/// # Errors
/// Invalid settings, or ranges in which no cell can be solved. Other failures leave cells empty.
pub fn parameter_map(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &ParameterMapSettings,
    watcher: &mut dyn FnMut(&MapColumn, Count) -> ControlFlow<()>,
) -> Result<ParameterMap, Error> {
    settings.validate(scenario)?;
    let (xs, mut map) = (
        settings.x.span().values()?,
        ParameterMap::new(settings.y.span().values()?),
    );
    let planned = xs.len();
    for (index, done) in coarse_to_fine(planned).into_iter().zip(1..) {
        let column = map_column(solver, scenario, settings, xs[index])?;
        let flow = watcher(&column, Count { done, planned });
        map.insert(column);
        if flow.is_break() {
            return Ok(map);
        }
    }
    match map
        .columns
        .iter()
        .flat_map(|it| &it.values)
        .all(Option::is_none)
    {
        true => Err(Error::new(format!(
            "The map is empty: {}",
            map.warnings.join(" ")
        ))),
        false => Ok(map),
    }
}

/// One column of a [`parameter_map`], at a value of its first number.
///
/// # Errors
/// Invalid settings.
pub fn map_column(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &ParameterMapSettings,
    x: f64,
) -> Result<MapColumn, Error> {
    let (ys, parameter) = (settings.y.span().values()?, &settings.y.parameter);
    let (scenario, mut column) = (
        with(scenario, &settings.x.parameter, x),
        MapColumn::default(),
    );
    let mut known = vec![None; ys.len()];
    if let Ok(scenario) = &scenario
        && ys.len() > FEWEST_FITTED
        && scenario.solver.method.is_none()
    {
        let mut sweep = SweepSettings::new(parameter.clone(), settings.y.from, settings.y.to);
        (sweep.max_points, sweep.point) = (ys.len(), settings.point);
        (known, column.solves) = fitted_points(solver, scenario, &sweep, &ys);
    }
    (column.x, column.converged) = (x, true);
    let mut warnings = Vec::new();
    for (y, known) in ys.into_iter().zip(known) {
        column.solves += usize::from(known.is_none());
        let solve = || {
            Ok(measure(
                solver,
                &with(&scenario.clone()?, parameter, y)?,
                settings.point,
            )?
            .point)
        };
        let cell = known.map_or_else(solve, Ok).and_then(|point| {
            note(&mut warnings, point.warning_details.clone());
            column.converged &= point.converged;
            column.error_estimate = (column
                .error_estimate
                .into_iter()
                .chain(point.error_estimate))
            .reduce(f64::max);
            value_of(settings.quantity, settings.order, &point)
        });
        if let Err(error) = &cell {
            let warning = Warning::new(
                WarningCode::SampleNotSolved,
                format!("some cells are not solved: {error}"),
            );
            note(&mut warnings, vec![warning.about(error.bodies().to_vec())]);
        }
        column.values.push(cell.ok());
    }
    column.add_warnings(warnings);
    Ok(column)
}
