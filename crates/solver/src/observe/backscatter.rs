//! The echo of a plane wave toward the place that it came from.

use super::far_field::FarField;
use super::flux::{Fluxes, tiny_size};
use super::radiators::Radiators;
use crate::numerics::Point;
use crate::problem::IncidentField;
use crate::system::{Discretisation, System};

/// |F|² for a wave that travels along each direction.
pub(crate) fn backscatter(
    discretisation: &Discretisation,
    system: &dyn System,
    directions: &[Point],
) -> Vec<f64> {
    let problem = &discretisation.problem;
    let reference =
        |&direction: &Point| problem.reference_amplitude(IncidentField::PlaneWave(direction));
    // A tiny scene needs its traces, to have the round-off taken out of its flux.
    let is_tiny = discretisation.mesh.has_panels() && tiny_size(problem).is_some();
    if !is_tiny && let Some(echoes) = system.echoes(discretisation, directions) {
        // These are tested with the incident wave again, and so hold its amplitude twice.
        let amplitudes = echoes
            .iter()
            .zip(directions)
            .map(|(echo, it)| echo / reference(it).powi(2));
        return amplitudes.map(|amplitude| amplitude * amplitude).collect();
    }
    let echo = |direction: &Point| {
        let incident = IncidentField::PlaneWave(*direction);
        let traces = system.traces(discretisation, incident);
        match Fluxes::measure(discretisation, &traces) {
            Some(fluxes) => FarField::new(discretisation, &traces, incident, Some(&fluxes))
                .amplitude(-direction),
            None => {
                Radiators::new(discretisation, &traces, incident).amplitudes(-direction)[0]
                    / reference(direction)
            }
        }
    };
    directions
        .iter()
        .map(|direction| echo(direction).norm_sqr())
        .collect()
}
