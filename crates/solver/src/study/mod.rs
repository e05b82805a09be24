//! Studies that solve a scenario many times: sweeps, maps and designs.
//!
//! Each calls a watcher as results arrive. When the watcher returns [`ControlFlow::Break`], the
//! study ends and returns what it has. For backscatter against aspect, see [`Solver::monostatic`].
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use nacre_solver::study::{Parameter, SweepSettings, sweep};
//! use nacre_solver::{Scenario, Solver};
//!
//! let rod = Scenario::from_json(
//!     r#"{"wavelength": 1, "bodies": [{"shape": {"type": "circle", "radius": 0.2}, "material": {"eps": 4}}]}"#,
//! )?;
//! let settings = SweepSettings::new(Parameter::frequency(), 1e8, 3e8);
//! let result = sweep(&mut Solver::new(), &rod, &settings, &mut |_, _| ControlFlow::Continue(()))?;
//! assert!(result.resolved);
//! # Ok::<(), nacre_solver::Error>(())
//! ```

mod breaks;
mod design;
mod modal;
mod objective;
mod sample;
mod simplex;

use std::ops::ControlFlow;

pub use design::design;
pub use modal::{ModeField, guided_mode, guided_modes, resonances, resonant_mode};
pub use nacre_scene::Parameter;
use nacre_scene::results::{FrequencyMap, MapRow, Report, Sweep, SweepPoint};
pub use nacre_scene::study::{
    DesignSettings, Goal, MapSettings, ModeSettings, Quantity, ResonanceSettings, Span,
    SweepSettings, Variable,
};
use nacre_scene::study::{Sampler, coarse_to_fine};
use nacre_scene::{Error, ErrorCode, Scenario, Source};

pub use self::sample::Count;
use self::sample::with;
use crate::solver::Solver;

/// Backscatter and the three widths, or a period's efficiencies, against one number, sampled more densely where they bend.
///
/// # Errors
/// Invalid settings, or a range in which no value can be solved. Other failures become gaps.
pub fn sweep(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &SweepSettings,
    watcher: &mut dyn FnMut(&SweepPoint, Count) -> ControlFlow<()>,
) -> Result<Sweep, Error> {
    settings.validate(scenario)?;
    let mut sampler = Sampler::new(settings);
    while let Some(value) = sampler.ask() {
        let outcome = sweep_point(solver, scenario, &settings.parameter, value);
        sampler.tell(value, outcome.clone());
        let (done, planned) = sampler.progress();
        if outcome.is_ok_and(|point| watcher(&point, Count { done, planned }).is_break()) {
            break;
        }
    }
    sampler.sweep()
}

/// One sample of a sweep, for callers that spread a [`Sampler`] over workers of their own.
///
/// # Errors
/// The scenario cannot be solved at this value, or has no echo width.
pub fn sweep_point(
    solver: &mut Solver,
    scenario: &Scenario,
    parameter: &Parameter,
    value: f64,
) -> Result<SweepPoint, Error> {
    let mut point = widths(solver, &with(scenario, parameter, value)?)?;
    point.value = value;
    Ok(point)
}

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
        let (rcs_m, it) = echoes(solver, &scenario, &angles)?;
        (rcs_m, it.error_estimate, it.converged, it.warning_details)
    };
    row.add_warnings(warnings);
    Ok(row)
}

fn no_echo() -> Error {
    Error::new("Echo widths need a plane wave, and a background with little or no loss.")
        .with_code(ErrorCode::NoFarField)
}

/// The echo widths at these angles, and the rest of their report.
fn echoes(
    solver: &mut Solver,
    scenario: &Scenario,
    angles_deg: &[f64],
) -> Result<(Vec<f64>, Report), Error> {
    let mut report = solver.solve(scenario)?.report_at(angles_deg);
    Ok((report.rcs_m.take().ok_or_else(no_echo)?, report))
}

/// Everything in a sweep's sample but its value.
fn widths(solver: &mut Solver, scenario: &Scenario) -> Result<SweepPoint, Error> {
    let Source::PlaneWave { direction_deg } = scenario.source else {
        return Err(no_echo());
    };
    let mut report = solver.solve(scenario)?.report_at(&[direction_deg + 180.0]);
    let mut point = SweepPoint::default();
    point.diffraction = report.diffraction.take();
    if point.diffraction.is_none() {
        point.backscatter_m = report.rcs_m.ok_or_else(no_echo)?[0];
        point.scattering_width_m = report.scattering_width_m.ok_or_else(no_echo)?;
        point.absorption_width_m = report.absorption_width_m.ok_or_else(no_echo)?;
        point.extinction_width_m = report.extinction_width_m.ok_or_else(no_echo)?;
    }
    (point.error_estimate, point.converged) = (report.error_estimate, report.converged);
    point.add_warnings(report.warning_details);
    Ok(point)
}
