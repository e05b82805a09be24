//! The complex amplitude S, for which the field far away is S·H₀⁽²⁾(kρ) about the origin.

use num_complex::Complex64;

use super::far_field::FarField;
use super::flux::Fluxes;
use crate::numerics::{Point, parallel};
use crate::problem::{IncidentField, Problem};
use crate::system::{Discretisation, System};

/// H₀⁽²⁾ over the Green's function, of which F is the amplitude.
const HANKEL_OVER_GREEN: Complex64 = Complex64::new(0.0, 4.0);

/// S toward one direction. The background must be transparent.
pub(crate) fn amplitude(problem: &Problem, far_field: &FarField, direction: Point) -> Complex64 {
    // Only in free space is the phase of F taken at the scene's centre.
    let to_origin = match far_field.over_ground() {
        Some(_) => Complex64::ONE,
        None => problem.background.plane_wave(-direction, problem.center),
    };
    far_field.amplitude(direction) * to_origin / HANKEL_OVER_GREEN
}

/// For a plane wave along each direction, S toward each direction.
pub(crate) fn amplitude_table(
    discretisation: &Discretisation,
    system: &dyn System,
    directions: &[Point],
) -> Vec<Vec<Complex64>> {
    parallel::map(directions.len(), true, |index| {
        let incident = IncidentField::PlaneWave(directions[index]);
        let traces = system.traces(discretisation, incident);
        let fluxes = Fluxes::measure(discretisation, &traces);
        let far_field = FarField::new(discretisation, &traces, incident, fluxes.as_ref());
        let toward = |&direction: &Point| amplitude(&discretisation.problem, &far_field, direction);
        directions.iter().map(toward).collect()
    })
}
