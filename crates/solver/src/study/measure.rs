//! The numbers that a study takes from one solve.

use nacre_scene::results::SweepPoint;
use nacre_scene::study::Quantity;
use nacre_scene::{Error, ErrorCode, Parameter, Scenario};
use num_complex::Complex64;

use super::sample::with;
use crate::observe::FieldPart;
use crate::solution::Solution;
use crate::solver::Solver;

pub(super) struct Measurement {
    /// Without its value.
    pub point: SweepPoint,
    /// At the study's point, if it has one.
    pub electric: Option<[Complex64; 3]>,
    pub solution: Solution,
}

pub(super) fn no_echo() -> Error {
    Error::new("Echo widths need a plane wave or a beam, and a background with little or no loss.")
        .with_code(ErrorCode::NoFarField)
}

/// One sample of a sweep, for callers that spread a [`Sampler`](nacre_scene::study::Sampler) over
/// workers of their own.
///
/// # Errors
/// The scenario cannot be solved at this value, or has no far field.
pub fn sweep_point(
    solver: &mut Solver,
    scenario: &Scenario,
    parameter: &Parameter,
    value: f64,
) -> Result<SweepPoint, Error> {
    let mut point = measure(solver, &with(scenario, parameter, value)?, None)?.point;
    point.value = value;
    Ok(point)
}

/// With a `place` for the intensity, the scenario needs no far field.
pub(super) fn measure(
    solver: &mut Solver,
    scenario: &Scenario,
    place: Option<[f64; 2]>,
) -> Result<Measurement, Error> {
    let solution = solver.solve(scenario)?;
    let report = solution.report_at(&[scenario.source.direction_deg().unwrap_or(0.0) + 180.0]);
    if place.is_none()
        && report.rcs_m.is_none()
        && report.diffraction.is_none()
        && report.radiation.is_none()
    {
        return Err(no_echo());
    }
    let mut point = SweepPoint::default();
    point.backscatter_m = report.rcs_m.map_or(0.0, |it| it[0]);
    point.scattering_width_m = report.scattering_width_m.unwrap_or(0.0);
    point.absorption_width_m = report.absorption_width_m.unwrap_or(0.0);
    point.extinction_width_m = report.extinction_width_m.unwrap_or(0.0);
    point.diffraction = report.diffraction;
    point.radiated_power = report.radiation.as_ref().map(|it| it.radiated_power);
    point.total_power = report.radiation.and_then(|it| it.total_power);
    (point.error_estimate, point.converged) = (report.error_estimate, report.converged);
    point.add_warnings(report.warning_details);
    let mut electric = None;
    if let Some(place @ [x, y]) = place {
        let field = solution.field_values(&[place], FieldPart::Total);
        let value = field.values[0];
        if !value.intensity.is_finite()
            || solution.problem().incident.singular_point() == Some(Complex64::new(x, y))
        {
            let cause = field
                .warnings
                .last()
                .map_or("The line source lies there.", String::as_str);
            return Err(Error::new(format!(
                "There is no intensity at ({x}, {y}). {cause}"
            )));
        }
        point.intensity = Some(value.intensity);
        electric = Some(value.electric.map(|[re, im]| Complex64::new(re, im)));
        point.converged &= field.converged;
        point.add_warnings(field.warning_details);
    }
    Ok(Measurement {
        point,
        electric,
        solution,
    })
}

/// A quantity that the scenario offers, which a sample may still lack.
pub(super) fn value_of(
    quantity: Quantity,
    order: Option<i32>,
    point: &SweepPoint,
) -> Result<f64, Error> {
    quantity.of(point, order).ok_or_else(|| {
        Error::new("A line source in or on a lossy material has no total power; move it, or use its radiated power.")
    })
}
