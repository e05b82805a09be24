//! Powers, from the flux of the Poynting vector through each boundary.

use nacre_scene::Source;
use num_complex::Complex64;

use super::flux::Fluxes;
use super::near_field::RegionField;
use crate::operators::{damper_self_term, line_amplitude};
use crate::problem::{Problem, RegionId};
use crate::system::{Discretisation, Trace};

/// A plane wave's intensity, in the unit in which the power that enters a boundary is Im ∮ū·q.
pub(crate) fn incident_intensity(problem: &Problem) -> f64 {
    (problem.background.k / problem.background.a).re
        * problem.reference_amplitude(problem.incident).powi(2)
}

/// For each region, the power that enters it less the power that goes on into its children, as a
/// width in the scenario's unit.
pub(super) fn net_inflows(
    problem: &Problem,
    traces: &[Trace],
    fluxes: Option<&Fluxes>,
) -> Vec<f64> {
    let inflow = |region: RegionId| -> f64 {
        // A conductor takes no power. Its computed flux matters only where round-off is taken out.
        match problem.regions[region].is_conductor() && fluxes.is_none() {
            true => 0.0,
            false => traces[region].inflow(),
        }
    };
    // In a scene that has its fluxes restored, u is nearly the incident wave everywhere.
    let spurious = |region: RegionId| {
        let (fluxes, direction) = fluxes.zip(problem.incident.plane_wave_direction())?;
        Some(
            (problem
                .background
                .plane_wave(direction, problem.center)
                .conj()
                * fluxes.spurious[region])
                .im,
        )
    };
    let intensity = incident_intensity(problem);
    let net = |region: RegionId| {
        let onward: f64 = problem
            .children(Some(region))
            .iter()
            .map(|&child| inflow(child) + traces[child].heat())
            .sum();
        (inflow(region) - spurious(region).unwrap_or(0.0) - onward) / intensity
    };
    problem.region_ids().map(net).collect()
}

/// What a line source gives off, relative to the bare source. It is the real part of the field at
/// the source, and is not defined inside a lossy medium or on its surface.
pub(super) fn source_power(discretisation: &Discretisation, traces: &[Trace]) -> Option<f64> {
    let problem = &discretisation.problem;
    let (position, region) = (
        problem.incident.singular_point()?,
        problem.incident.origin(),
    );
    let medium = discretisation.green(region).medium;
    let is_on_loss = match (problem.environment(), &problem.scenario.source) {
        (Some(environment), Source::Line { position: [_, y] }) => {
            environment.is_on_lossy_interface(*y)
        }
        _ => false,
    };
    if !(medium.is_lossless() && problem.has_far_field()) || is_on_loss {
        return None;
    }
    let own = match medium.is_transparent() {
        true => line_amplitude(problem, &medium) * damper_self_term(&medium),
        false => Complex64::ZERO,
    };
    let returned = RegionField::new(discretisation, traces, region, 0).radiated(position);
    Some((own + returned).re * problem.background.k.re.signum())
}
