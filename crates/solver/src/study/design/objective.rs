//! The quantity that a design judges by.

use nacre_scene::results::SweepPoint;
use nacre_scene::study::{DesignSettings, Goal, Quantity};
use nacre_scene::{Error, Parameter, Scenario, Warning};

use crate::solver::Solver;
use crate::study::measure::{measure, value_of};
use crate::study::sample::{note, with};

/// A design's quantity for one scenario.
pub(super) struct Objective {
    /// At each frequency in turn, those at each aspect.
    pub values: Vec<f64>,
    /// What the solver's error could add to or take from one of them.
    pub uncertainty: f64,
    /// The worst error estimate of the solves, or 0 for a fixed mesh.
    pub estimate: f64,
    pub converged: bool,
    pub warnings: Vec<Warning>,
}

/// What makes a value a cost, for which lower is better.
pub(super) fn sign(goal: Goal) -> f64 {
    match goal {
        Goal::Minimize => 1.0,
        Goal::Maximize => -1.0,
    }
}

/// The mean of some values, or the worst.
fn summary(settings: &DesignSettings, values: impl Iterator<Item = f64> + Clone) -> f64 {
    let sign = sign(settings.goal);
    match settings.worst_case {
        true => sign * values.map(|it| sign * it).fold(f64::MIN, f64::max),
        false => values.clone().sum::<f64>() / values.count() as f64,
    }
}

/// What the error of a value is relative to.
fn error_scale(quantity: Quantity, value: f64, point: &SweepPoint, tolerance: f64) -> f64 {
    match quantity {
        // The error is in the amplitude, relative to the amplitude's mean over all angles.
        Quantity::Backscatter => (value * point.scattering_width_m).sqrt(),
        // An efficiency's error is that of its amplitude, times twice the amplitude.
        Quantity::Reflectance | Quantity::Transmittance => value.sqrt(),
        Quantity::Absorptance => 1.0,
        // A converged absorption is also right to the tolerance's square root of itself.
        Quantity::Absorption if point.converged && point.warnings.is_empty() => {
            (value.abs() / tolerance.sqrt()).min(point.extinction_width_m.abs())
        }
        Quantity::Absorption => point.extinction_width_m.abs(),
        _ => value.abs(),
    }
}

impl Objective {
    /// Over the design's band, or at the scenario's frequency.
    pub fn of(
        solver: &mut Solver,
        scenario: &Scenario,
        settings: &DesignSettings,
    ) -> Result<Self, Error> {
        let mut all = Self {
            values: Vec::new(),
            uncertainty: 0.0,
            estimate: 0.0,
            converged: true,
            warnings: Vec::new(),
        };
        let Some(band) = settings.band_hz else {
            return all.add(solver, scenario, settings).map(|()| all);
        };
        for frequency in band.values()? {
            all.add(
                solver,
                &with(scenario, &Parameter::frequency(), frequency)?,
                settings,
            )?;
        }
        Ok(all)
    }

    pub fn value(&self, settings: &DesignSettings) -> f64 {
        summary(settings, self.values.iter().copied())
    }

    fn add(
        &mut self,
        solver: &mut Solver,
        scenario: &Scenario,
        settings: &DesignSettings,
    ) -> Result<(), Error> {
        let (estimate, scale, converged, warnings) = match (settings.quantity, settings.aspects_deg)
        {
            (Quantity::Backscatter, Some(aspects)) => {
                let it = solver.monostatic(scenario, &aspects.values()?)?;
                self.values.extend(&it.rcs_m);
                let mean = it.rcs_m.iter().sum::<f64>() / aspects.count as f64;
                (it.error_estimate, mean, it.converged, it.warning_details)
            }
            (quantity, _) => {
                let it = measure(solver, scenario, settings.point)?.point;
                let value = value_of(quantity, settings.order, &it)?;
                self.values.push(value);
                let scale = error_scale(quantity, value, &it, scenario.solver.tolerance());
                (it.error_estimate, scale, it.converged, it.warning_details)
            }
        };
        let estimate = estimate.unwrap_or(0.0);
        (self.estimate, self.uncertainty) = (
            self.estimate.max(estimate),
            self.uncertainty.max(estimate * scale),
        );
        self.converged &= converged;
        note(&mut self.warnings, warnings);
        Ok(())
    }
}
