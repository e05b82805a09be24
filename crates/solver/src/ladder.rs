//! Solves on ever finer levels until two agree, and says how far to trust the last.

use std::sync::Arc;

use nacre_scene::{Error, Scenario};

use crate::cache::Cache;
use crate::level::Level;
use crate::mesh::{Mesher, Plan};
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::traces::System;

/// The first level aims at this part of the tolerance, so that the first two usually agree.
const FIRST_TARGET: f64 = 0.3;
/// Even a loose tolerance starts here: coarser levels can agree by chance.
const LOOSEST_TARGET: f64 = 1e-3;
/// What a preview aims at. Its errors are then about a line's width on a plot.
const PREVIEW_TARGET: f64 = 3e-3;
/// Levels that aim below this differ only by round-off.
const FINEST_TARGET: f64 = 1e-17;
/// Levels that gain less than this on the last are not converging as designed, and the error left
/// is then taken from the rate that was seen.
const SLOW: f64 = 0.5;
/// The rate assumed when differences do not shrink at all.
const STALLED: f64 = 0.8;
/// Gives up after this many slow levels in a row, once the mesh is well past the tolerance.
const PATIENCE: usize = 3;
/// Levels share their round-off, so no estimate is below this for each radian and each layer.
const ROUND_OFF: f64 = 4.0 * f64::EPSILON;

/// How far an answer can be trusted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Verdict {
    pub estimate: Option<f64>,
    pub converged: bool,
    pub warnings: Vec<String>,
}

/// What is compared from level to level.
pub(crate) trait Answer: Sized {
    fn is_finite(&self) -> bool;
    fn difference(&self, coarse: &Self) -> f64;
}

pub(crate) struct Ladder<'a, 'm> {
    pub scenario: &'a Scenario,
    pub problem: &'a Arc<Problem>,
    pub cache: &'a mut Cache,
    pub monitor: &'a mut Monitor<'m>,
}

pub(crate) fn not_finite() -> Error {
    Error::new(
        "The field is not finite: the scene sits on a lossless resonance, or its numbers are too \
         extreme. Add a little loss, or bring sizes and materials nearer to the wavelength and to 1.",
    )
}

impl Ladder<'_, '_> {
    fn solve<T: Answer>(
        &mut self,
        plan: Plan,
        measure: &impl Fn(Level, &dyn System) -> T,
    ) -> Result<T, Error> {
        let level = Level::new(self.problem.clone(), Arc::new(plan), self.cache);
        let recursion = level.recursion(self.cache, self.monitor, false);
        Some(measure(level, &recursion))
            .filter(T::is_finite)
            .ok_or_else(not_finite)
    }

    fn no_solution(&self, region: usize) -> String {
        format!(
            "This scene has no solution: at a corner of {}, a lossless negative ε or μ makes the field's \
             energy infinite, so the curve means nothing. Add loss to the material, or round the corner.",
            self.scenario.body_label(region)
        )
    }

    /// One coarse level, unverified.
    pub fn preview<T: Answer>(
        &mut self,
        measure: impl Fn(Level, &dyn System) -> T,
    ) -> Result<(T, Verdict), Error> {
        let mut mesher = Mesher::new(self.problem)?;
        let plan = mesher.start(PREVIEW_TARGET, false)?.remove(0);
        let warnings = mesher
            .unsolvable()
            .map(|region| self.no_solution(region))
            .into_iter()
            .collect();
        Ok((
            self.solve(plan, &measure)?,
            Verdict {
                warnings,
                ..Verdict::default()
            },
        ))
    }

    pub fn climb<T: Answer>(
        &mut self,
        measure: impl Fn(Level, &dyn System) -> T,
    ) -> Result<(T, Verdict), Error> {
        let (problem, tolerance) = (self.problem, self.scenario.solver.tolerance());
        let mut mesher = Mesher::new(problem)?;
        if mesher.unsolvable().is_some() {
            let (answer, verdict) = self.preview(measure)?;
            return Ok((
                answer,
                Verdict {
                    estimate: Some(1.0),
                    ..verdict
                },
            ));
        }
        let radians =
            |&region: &usize| problem.sizes[region] * problem.surroundings(region).travelling();
        let round_off = ROUND_OFF
            * (problem.inside_out.iter().map(radians).fold(1.0, f64::max)
                + problem.inside_out.len() as f64);
        let mut plans = mesher
            .start((FIRST_TARGET * tolerance).min(LOOSEST_TARGET), true)?
            .into_iter();
        let mut answer = self.solve(plans.next().expect("a start has two levels"), &measure)?;
        let (mut estimate, mut last_difference, mut slow_levels) =
            (f64::INFINITY, f64::INFINITY, 0);
        let mut cause = "the next finer mesh is beyond the size limit. Simplify the scene or loosen the tolerance";
        while let Some(plan) = plans.next().or_else(|| mesher.refine()) {
            let unresolved = plan.unresolved;
            // Levels can share the error of their integrals, and then it is not in their difference.
            let integrals = if plan.mixes_modes(problem) {
                mesher.integration_error()
            } else {
                0.0
            };
            self.cache.leave_level();
            let finer = self.solve(plan, &measure)?;
            let difference = finer.difference(&answer);
            let rate = (difference / last_difference).min(STALLED);
            slow_levels = if rate > SLOW { slow_levels + 1 } else { 0 };
            estimate = (difference * (rate / (1.0 - rate)).max(1.0))
                .max(unresolved)
                .max(round_off)
                .max(integrals)
                .max(mesher.noise());
            (answer, last_difference) = (finer, difference);
            if estimate <= tolerance {
                return Ok((
                    answer,
                    Verdict {
                        estimate: Some(estimate),
                        converged: true,
                        warnings: Vec::new(),
                    },
                ));
            }
            if unresolved >= estimate {
                cause = "the field at a corner is too singular to resolve. Part or join metals that meet in a point, add loss to a negative material, or round the corner";
                break;
            }
            if mesher.noise() >= estimate {
                cause = "the scene scatters so little that round-off shows. Loosen the tolerance, or raise the frequency";
                break;
            }
            if slow_levels >= PATIENCE || mesher.target() < FINEST_TARGET {
                cause = "finer meshes no longer improve the answer. Loosen the tolerance, or widen any gap that closes to a point";
                break;
            }
        }
        let estimate = if estimate.is_finite() { estimate } else { 1.0 };
        let warning = format!(
            "The tolerance of {tolerance:e} was not reached, and the error is about {estimate:.0e}: {cause}."
        );
        Ok((
            answer,
            Verdict {
                estimate: Some(estimate),
                converged: false,
                warnings: vec![warning],
            },
        ))
    }
}
