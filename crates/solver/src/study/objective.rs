//! The quantity that a design judges by.

use nacre_scene::study::{DesignSettings, Quantity};
use nacre_scene::{Error, Parameter, Scenario, Warning};

use super::{widths, with};
use crate::Solver;

/// A design's quantity for one scenario.
#[derive(Default)]
pub(super) struct Objective {
    pub width_m: f64,
    /// What the solver's error could add to or take from `width_m`.
    pub uncertainty_m: f64,
    /// The worst error estimate of the solves, or 0 for a fixed mesh.
    pub estimate: f64,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

impl Objective {
    /// The mean over the design's band, or the value at the scenario's frequency.
    pub fn of(
        solver: &mut Solver,
        scenario: &Scenario,
        settings: &DesignSettings,
    ) -> Result<Self, Error> {
        let Some(band) = settings.band_hz else {
            return Self::at_one_frequency(solver, scenario, settings);
        };
        let mut mean = Self {
            converged: true,
            ..Self::default()
        };
        for frequency in band.values()? {
            let tuned = with(scenario, &Parameter::frequency(), frequency)?;
            let one = Self::at_one_frequency(solver, &tuned, settings)?;
            mean.width_m += one.width_m / band.count as f64;
            mean.uncertainty_m += one.uncertainty_m / band.count as f64;
            mean.estimate = mean.estimate.max(one.estimate);
            mean.converged &= one.converged;
            for warning in one.warnings {
                if !mean.warnings.iter().any(|known| known.is_like(&warning)) {
                    mean.warnings.push(warning);
                }
            }
        }

        Ok(mean)
    }

    fn at_one_frequency(
        solver: &mut Solver,
        scenario: &Scenario,
        settings: &DesignSettings,
    ) -> Result<Self, Error> {
        if let (Quantity::Backscatter, Some(aspects)) = (settings.quantity, settings.aspects_deg) {
            let result = solver.monostatic(scenario, &aspects.values()?)?;
            let width_m = result.rcs_m.iter().sum::<f64>() / aspects.count as f64;
            let estimate = result.error_estimate.unwrap_or(0.0);
            return Ok(Self {
                width_m,
                uncertainty_m: estimate * width_m,
                estimate,
                converged: result.converged,
                warnings: result.warning_details,
            });
        }
        let point = widths(solver, scenario)?;
        let estimate = point.error_estimate.unwrap_or(0.0);
        let diffraction = point.diffraction.unwrap_or_default();
        // An efficiency's error is that of its amplitude, times twice the amplitude.
        let efficiency = |value: f64| (value, value.sqrt());
        let (width_m, scale_m) = match settings.quantity {
            Quantity::Reflectance => efficiency(diffraction.reflected_in(settings.order)),
            Quantity::Transmittance => efficiency(diffraction.transmitted_in(settings.order)),
            Quantity::Absorptance => (diffraction.absorptance, 1.0),
            Quantity::Scattering => (point.scattering_width_m, point.scattering_width_m),
            Quantity::Absorption => {
                // A converged absorption is also right to the tolerance's square root of itself.
                let of_itself = point.absorption_width_m.abs() / scenario.solver.tolerance().sqrt();
                let scale_m = if point.converged && point.warnings.is_empty() {
                    of_itself
                } else {
                    f64::INFINITY
                };
                (
                    point.absorption_width_m,
                    scale_m.min(point.extinction_width_m.abs()),
                )
            }
            // The error is in the amplitude, relative to the amplitude's mean over all angles.
            _ => (
                point.backscatter_m,
                (point.backscatter_m * point.scattering_width_m).sqrt(),
            ),
        };
        Ok(Self {
            width_m,
            uncertainty_m: estimate * scale_m,
            estimate,
            converged: point.converged,
            warnings: point.warning_details,
        })
    }
}
