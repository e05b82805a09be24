//! The answer on one mesh for the problem's own source: traces, far field and powers.

use super::far_field::FarField;
use super::flux::Fluxes;
use super::orders::Orders;
use super::power;
use crate::system::{Discretisation, Recursion, System, Trace, split_components};

/// |F|² of a line source alone, whose amplitude is 4j.
pub(crate) const BARE_INTENSITY: f64 = 16.0;
/// A line source's pattern is judged against at least this fraction of the bare source's. A shielded
/// source has no far field that an error could be relative to.
pub(crate) const FAINTEST_RADIATION: f64 = 1e-9;

#[derive(Clone)]
pub(crate) struct Observables {
    pub discretisation: Discretisation,
    pub traces: Vec<Trace>,
    /// With an elevation, the same for each component.
    components: Vec<Vec<Trace>>,
    /// The size of the final system.
    pub unknowns: usize,
    /// `None` in a background that is too lossy, and with a period.
    pub far_field: Option<FarField>,
    /// With a period.
    pub orders: Option<Orders>,
    /// The power that stays in each region, as a width in the scenario's unit. In a region without
    /// loss it is only the discretisation's error.
    pub net_inflows: Vec<f64>,
    /// What a line source gives off, relative to the bare source.
    pub source_power: Option<f64>,
}

impl Observables {
    pub fn new(discretisation: Discretisation, traces: Vec<Trace>, unknowns: usize) -> Self {
        let (problem, fluxes) = (
            &discretisation.problem,
            Fluxes::measure(&discretisation, &traces),
        );
        let far_field =
            || FarField::new(&discretisation, &traces, problem.incident, fluxes.as_ref());
        Self {
            far_field: problem.has_far_field().then(far_field),
            orders: Orders::new(&discretisation, &traces),
            net_inflows: power::net_inflows(problem, &traces, fluxes.as_ref()),
            source_power: power::source_power(&discretisation, &traces),
            components: split_components(&traces, problem.components()),
            unknowns,
            traces,
            discretisation,
        }
    }

    /// With traces that error indicators can be made from. `None` if they are not finite.
    pub fn of_recursion(discretisation: &Discretisation, recursion: &Recursion) -> Option<Self> {
        let traces = recursion.incident_traces(discretisation, discretisation.problem.incident);
        Some(Self::new(
            discretisation.clone(),
            traces,
            recursion.unknowns(discretisation),
        ))
        .filter(Self::is_finite)
    }

    pub fn component(&self, component: usize) -> &[Trace] {
        self.components.get(component).unwrap_or(&self.traces)
    }

    /// What each region absorbs in its volume, as a width in the scenario's unit.
    pub fn volume_absorptions(&self) -> impl Iterator<Item = f64> {
        let regions = self
            .discretisation
            .problem
            .regions
            .iter()
            .zip(&self.net_inflows);
        regions.map(|(region, &inflow)| if region.is_lossy() { inflow } else { 0.0 })
    }

    /// The same with what the surfaces on its boundary absorb.
    pub fn absorptions(&self) -> impl Iterator<Item = f64> {
        let intensity = power::incident_intensity(&self.discretisation.problem);
        let heats = self
            .traces
            .iter()
            .map(move |it| it.inside().map_or(0.0, |_| it.heat() / intensity));
        self.volume_absorptions()
            .zip(heats)
            .map(|(volume, heat)| volume + heat)
    }

    /// What each body absorbs, with its sheet.
    pub fn body_absorptions(&self) -> Vec<f64> {
        let problem = &self.discretisation.problem;
        let (mut by_body, intensity) = (
            vec![0.0; problem.scenario.bodies.len()],
            power::incident_intensity(problem),
        );
        for (width, region) in self.volume_absorptions().zip(&problem.regions) {
            // Only gain gives power back. Without it, a negative width is within the error of zero.
            let has_gain = region
                .interior
                .medium()
                .is_some_and(|medium| medium.has_gain());
            if let Some(body) = region.body() {
                by_body[body] += if has_gain { width } else { width.max(0.0) };
            }
        }
        for (&body, heat) in self
            .traces
            .iter()
            .filter_map(Trace::inside)
            .flat_map(|it| &it.heat.of_body)
        {
            by_body[body] += heat / intensity;
        }
        by_body
    }

    /// What |F|² is multiplied by to give the echo width, or a line source's relative pattern.
    pub fn pattern_scale(&self) -> f64 {
        let problem = &self.discretisation.problem;
        match problem.incident.direction() {
            Some(_) => problem.background.echo_width_scale(),
            None => BARE_INTENSITY.recip(),
        }
    }

    /// The scattering width, or a line source's radiated power.
    pub fn mean_pattern(&self) -> Option<f64> {
        Some(self.far_field.as_ref()?.mean_intensity() * self.pattern_scale())
    }

    pub fn is_finite(&self) -> bool {
        let mut values = self
            .traces
            .iter()
            .flat_map(|trace| trace.u.iter().chain(&trace.q));
        values.all(|value| value.is_finite()) && self.mean_pattern().is_none_or(f64::is_finite)
    }

    /// How far the optical theorem is from holding, relative to the forward wave. It is 0 where the
    /// theorem does not apply.
    pub fn imbalance(&self) -> f64 {
        let (problem, background) = (
            &self.discretisation.problem,
            self.discretisation.problem.background,
        );
        let direction = problem
            .incident
            .plane_wave_direction()
            .filter(|_| background.is_transparent() && problem.environment().is_none());
        let (Some(far_field), Some(scattering), Some(direction)) =
            (&self.far_field, self.mean_pattern(), direction)
        else {
            return 0.0;
        };
        let forward = far_field.amplitude(direction)
            / background.plane_wave(direction, problem.center)
            / background.k.re;
        let absorption: f64 = self.absorptions().sum();
        match (scattering + absorption + forward.im).abs() {
            0.0 => 0.0,
            miss => miss / forward.norm().max(scattering + absorption.abs()),
        }
    }
}
