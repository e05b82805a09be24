//! One level's answer for one source: traces, far field and powers.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::far_field::{FarField, Radiators};
use crate::flux::Fluxes;
use crate::incident::{line_amplitude, plane_wave};
use crate::level::Level;
use crate::near_field::RegionField;
use crate::problem::Excitation;
use crate::traces::{System, Trace};

/// |F|² of a line source alone: its amplitude is 4j.
const BARE_INTENSITY: f64 = 16.0;
/// A line source's pattern is judged against at least this part of the bare source's, since a
/// shielded one has no far field to be accurate relative to.
pub(crate) const FAINTEST_RADIATION: f64 = 1e-9;
/// Coarse and fine grids of angles, in steps per turn, on which the tolerance must also hold: a
/// user who samples them may miss the forward peak, which dominates the norm of a large body.
const USUAL_GRIDS: [usize; 2] = [120, 360];

#[derive(Clone)]
pub(crate) struct Outcome {
    pub level: Level,
    pub traces: Vec<Trace>,
    /// The size of the final system.
    pub unknowns: usize,
    /// `None` in a lossy background.
    pub far_field: Option<FarField>,
    /// The power that each region absorbs, as a width in the scenario's unit.
    pub absorption: Vec<f64>,
    /// What a line source gives off, relative to the bare source.
    pub source_power: Option<f64>,
    /// In a tiny scene, the flux that round-off made in each region.
    spurious: Vec<Complex64>,
}

/// The relative 2-norm distance from `coarse` to `fine`, whose norm counts as at least `floor` a value.
pub(crate) fn distance(
    coarse: impl Iterator<Item = f64>,
    fine: impl Iterator<Item = f64>,
    floor: f64,
) -> f64 {
    let (mut difference, mut norm) = (0.0_f64, 0.0_f64);
    for (coarse, fine) in coarse.zip(fine) {
        (difference, norm) = (difference.hypot(coarse - fine), norm.hypot(fine.max(floor)));
    }
    if difference == 0.0 {
        0.0
    } else {
        difference / norm
    }
}

fn inner(u: &[Complex64], q: &[Complex64]) -> Complex64 {
    u.iter().zip(q).map(|(u, q)| u.conj() * q).sum()
}

impl Outcome {
    pub fn new(level: Level, system: &dyn System) -> Self {
        let problem = &level.problem;
        let traces = system.traces(&level, problem.excitation);
        let (outside, source_power) = match problem.excitation {
            Excitation::Plane(_) => (None, None),
            Excitation::Line { position, region } => {
                let medium = level.green(region).medium;
                let own = if medium.is_transparent() {
                    (line_amplitude(problem, &medium) * medium.orient(-Complex64::I / 4.0)).re
                } else {
                    0.0
                };
                let returned = RegionField::new(&level, &traces, region)
                    .radiated(position)
                    .unwrap_or_else(|value| value);
                let known = medium.is_lossless() && problem.background.is_transparent();
                (
                    region.is_none().then_some(position),
                    known.then(|| (own + returned.re) * problem.background.k.re.signum()),
                )
            }
        };
        let fluxes = Fluxes::measure(&level, &traces);
        let mut far_field = problem
            .background
            .is_transparent()
            .then(|| FarField::new(Radiators::new(&level, &traces, outside)));
        if let (Some(far_field), Some(fluxes)) = (&mut far_field, &fluxes) {
            far_field.pin(-Complex64::ONE, fluxes.backward);
        }
        let mut outcome = Self {
            spurious: fluxes.map(|fluxes| fluxes.spurious).unwrap_or_default(),
            absorption: Vec::new(),
            unknowns: system.unknowns(&level),
            level,
            traces,
            far_field,
            source_power,
        };
        outcome.absorption = outcome.net_inflows();
        for (absorbed, region) in outcome
            .absorption
            .iter_mut()
            .zip(&outcome.level.problem.regions)
        {
            if region.medium.is_none_or(|medium| medium.is_lossless()) {
                *absorbed = 0.0;
            }
        }
        outcome
    }

    /// For each region, the power that enters it less the power that goes on into its children.
    pub fn net_inflows(&self) -> Vec<f64> {
        let problem = &self.level.problem;
        let intensity = (problem.background.k / problem.background.a).re;
        let inflow = |region: usize| match problem.regions[region].medium {
            None if self.spurious.is_empty() => 0.0,
            _ => inner(&self.traces[region].u, &self.traces[region].q).im / intensity,
        };
        // The field is then nearly the incident wave's everywhere.
        let field = match problem.excitation {
            Excitation::Plane(direction) => {
                plane_wave(&problem.background, direction, problem.center)
            }
            Excitation::Line { .. } => Complex64::ZERO,
        };
        let spurious = |region: usize| {
            self.spurious
                .get(region)
                .map_or(0.0, |flux| (field.conj() * flux).im / intensity)
        };
        let net = |region: usize| {
            inflow(region)
                - spurious(region)
                - problem
                    .children(Some(region))
                    .iter()
                    .map(|&child| inflow(child))
                    .sum::<f64>()
        };
        (0..problem.regions.len()).map(net).collect()
    }

    /// What |F|² is multiplied by to give the echo width, or a line source's relative pattern.
    pub fn pattern_scale(&self) -> f64 {
        match self.level.problem.excitation {
            Excitation::Plane(_) => (4.0 * self.level.problem.background.k.norm()).recip(),
            Excitation::Line { .. } => BARE_INTENSITY.recip(),
        }
    }

    /// The scattering width, or a line source's radiated power.
    pub fn mean_pattern(&self) -> Option<f64> {
        Some(self.far_field.as_ref()?.mean_intensity() * self.pattern_scale())
    }

    pub fn is_finite(&self) -> bool {
        let values = self
            .traces
            .iter()
            .flat_map(|trace| trace.u.iter().chain(&trace.q));
        values.into_iter().all(|value| value.is_finite())
            && self.mean_pattern().is_none_or(f64::is_finite)
    }

    /// How far the optical theorem is from holding, relative to the forward wave. Unlike a
    /// difference between levels, this also shows an error that all levels share.
    pub fn imbalance(&self) -> f64 {
        let problem = &self.level.problem;
        let (Some(far_field), Some(scattering), Excitation::Plane(direction)) =
            (&self.far_field, self.mean_pattern(), problem.excitation)
        else {
            return 0.0;
        };
        let forward = far_field.amplitude(direction)
            / plane_wave(&problem.background, direction, problem.center)
            / problem.background.k.re;
        let absorption: f64 = self.absorption.iter().sum();
        let miss = (scattering + absorption + forward.im).abs();
        if miss == 0.0 {
            0.0
        } else {
            miss / forward.norm().max(scattering + absorption.abs())
        }
    }

    /// The relative difference from a coarser level, in everything that the tolerance bounds.
    pub fn difference(&self, coarse: &Self) -> f64 {
        let (Some(fine_field), Some(coarse_field)) = (&self.far_field, &coarse.far_field) else {
            return self.ring_difference(coarse);
        };
        let is_line = matches!(self.level.problem.excitation, Excitation::Line { .. });
        let floor = if is_line {
            FAINTEST_RADIATION * BARE_INTENSITY
        } else {
            0.0
        };
        let [few, many] = USUAL_GRIDS;
        let needed = (4.0 * fine_field.size) as usize;
        let count = if needed <= few {
            few
        } else {
            needed.next_multiple_of(many)
        };
        let angles: Vec<f64> = (0..count)
            .map(|i| 360.0 * i as f64 / count as f64)
            .collect();
        let [coarse_values, fine_values] =
            [coarse_field, fine_field].map(|field| field.intensities(&angles));
        let on_grid = |grid: usize| {
            let [coarse, fine] = [&coarse_values, &fine_values]
                .map(|values| values.iter().copied().step_by((count / grid).max(1)));
            distance(coarse, fine, floor)
        };
        let powers = match (self.source_power, coarse.source_power) {
            (Some(fine), Some(coarse)) => distance(
                [coarse].into_iter(),
                [fine].into_iter(),
                FAINTEST_RADIATION.sqrt(),
            ),
            _ if is_line => 0.0,
            _ => {
                let widths = |outcome: &Self| {
                    (
                        outcome.mean_pattern().unwrap_or(0.0),
                        outcome.absorption.iter().sum::<f64>(),
                    )
                };
                let (fine, coarse) = (widths(self), widths(coarse));
                // With gain the two can cancel, and nothing is accurate relative to zero.
                let change = (fine.0 - coarse.0).abs() + (fine.1 - coarse.1).abs();
                if change == 0.0 {
                    0.0
                } else {
                    change / (fine.0 + fine.1.abs())
                }
            }
        };
        [few, many, count]
            .map(on_grid)
            .into_iter()
            .fold(powers, f64::max)
    }

    /// Without a far field, the scattered field on a ring around the scene stands in for it.
    fn ring_difference(&self, coarse: &Self) -> f64 {
        let (problem, plan) = (&self.level.problem, &self.level.plan);
        let reach = plan
            .members(problem.children(None))
            .iter()
            .map(|basis| basis.reach(problem.center))
            .fold(0.0, f64::max);
        let radius = reach + reach.min(problem.background.k.norm().recip());
        let fields =
            [coarse, self].map(|outcome| RegionField::new(&outcome.level, &outcome.traces, None));
        let (mut change, mut size) = (0.0_f64, 0.0_f64);
        for step in 0..USUAL_GRIDS[0] {
            let point = problem.center
                + Complex64::from_polar(radius, TAU * step as f64 / USUAL_GRIDS[0] as f64);
            let [coarse, fine] = fields
                .each_ref()
                .map(|field| field.radiated(point).unwrap_or_default());
            (change, size) = (
                change.hypot((coarse - fine).norm()),
                size.hypot(fine.norm()),
            );
        }
        if change == 0.0 { 0.0 } else { change / size }
    }
}
