//! The entry points.

use std::sync::Arc;

use nacre_scene::results::{Monostatic, Step};
use nacre_scene::{Error, Scenario, Source};

use crate::cache::Cache;
use crate::ladder::{Answer, Ladder, Verdict, not_finite};
use crate::level::Level;
use crate::monitor::{Monitor, Progress};
use crate::outcome::{Outcome, distance};
use crate::problem::{Problem, direction};
use crate::solution::Solution;
use crate::traces::System;
use crate::{baselines, weak_loss};

/// Solves one scenario. To solve many that differ a little, keep a [`Solver`].
///
/// # Errors
/// A scenario that is invalid or beyond the size limits. Missing the tolerance is no error: the
/// report then says so.
pub fn solve(scenario: &Scenario) -> Result<Solution, Error> {
    let cache = Cache::single_use();
    Solver { cache }.solve(scenario)
}

/// Solves scenarios, and reuses what they have in common.
///
/// After an edit, only the bodies from the edited one outward are computed again. The operators
/// that are kept for this take at most 192 MB.
#[derive(Default)]
pub struct Solver {
    cache: Cache,
}

/// Echo widths in metres.
struct Echoes(Vec<f64>);

impl Answer for Echoes {
    fn is_finite(&self) -> bool {
        self.0.iter().all(|echo| echo.is_finite())
    }

    fn difference(&self, coarse: &Self) -> f64 {
        distance(coarse.0.iter().copied(), self.0.iter().copied(), 0.0)
    }
}

impl Answer for Outcome {
    fn is_finite(&self) -> bool {
        self.is_finite()
    }

    fn difference(&self, coarse: &Self) -> f64 {
        self.difference(coarse).max(self.imbalance())
    }
}

impl Solver {
    /// A solver that has kept nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Solves to the scenario's tolerance, or by its fixed-mesh method.
    ///
    /// # Errors
    /// As for [`solve`].
    pub fn solve(&mut self, scenario: &Scenario) -> Result<Solution, Error> {
        self.solve_watched(scenario, &mut |_| ())
    }

    /// Like [`Self::solve`], calling `watcher` after each step.
    ///
    /// # Errors
    /// As for [`solve`].
    pub fn solve_watched(
        &mut self,
        scenario: &Scenario,
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<Solution, Error> {
        let (mut outcome, verdict) =
            self.answer(scenario, &mut Monitor::new(watcher), true, Outcome::new)?;
        if let Some(estimate) = verdict.estimate {
            weak_loss::correct(&mut outcome, scenario, estimate, &mut self.cache)?;
        }
        Ok(Solution::new(outcome, verdict))
    }

    /// One coarse level, for following a drag. It is usually right to 1%, but nothing verifies it.
    ///
    /// # Errors
    /// As for [`solve`].
    pub fn preview(&mut self, scenario: &Scenario) -> Result<Solution, Error> {
        let (outcome, verdict) = self.answer(
            scenario,
            &mut Monitor::new(&mut |_| ()),
            false,
            Outcome::new,
        )?;
        Ok(Solution::new(outcome, verdict))
    }

    /// Like [`Self::solve_watched`], with the size, conditioning and time of each step of the
    /// last level, measured with nothing kept from earlier solves.
    ///
    /// # Errors
    /// As for [`solve`].
    pub fn diagnose(
        &mut self,
        scenario: &Scenario,
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<(Solution, Vec<Step>), Error> {
        if scenario.solver.method.is_some() {
            let mut monitor = Monitor::new(watcher);
            monitor.record_steps();
            let (outcome, verdict) =
                Self::new().answer(scenario, &mut monitor, true, Outcome::new)?;
            return Ok((Solution::new(outcome, verdict), monitor.steps));
        }
        let solution = self.solve_watched(scenario, watcher)?;
        let (mut monitor, mut cache) = (Monitor::new(watcher), Cache::default());
        monitor.record_steps();
        solution.level().recursion(&mut cache, &mut monitor, false);
        Ok((solution, monitor.steps))
    }

    /// The backscatter seen from each aspect, from one factorisation per level. The scenario's
    /// source is not used.
    ///
    /// # Errors
    /// As for [`solve`], and a lossy background, which has no far field.
    pub fn monostatic(
        &mut self,
        scenario: &Scenario,
        aspects_deg: &[f64],
    ) -> Result<Monostatic, Error> {
        self.monostatic_watched(scenario, aspects_deg, &mut |_| ())
    }

    /// Like [`Self::monostatic`], calling `watcher` after each step.
    ///
    /// # Errors
    /// As for [`Self::monostatic`].
    pub fn monostatic_watched(
        &mut self,
        scenario: &Scenario,
        aspects_deg: &[f64],
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<Monostatic, Error> {
        if !aspects_deg.iter().all(|aspect| aspect.is_finite()) {
            return Err(Error::new("Every aspect angle must be a finite number."));
        }
        let mut scenario = scenario.clone();
        scenario.source = Source::default();
        if !Problem::new(&scenario)?.background.is_transparent() {
            return Err(Error::new(
                "A lossy background has no far field, and so no backscatter; remove its loss.",
            ));
        }
        let aspects: Vec<_> = aspects_deg
            .iter()
            .map(|&aspect| direction(aspect))
            .collect();
        let echoes = |level: Level, system: &dyn System| {
            let scale = level.problem.metres_per_unit / (4.0 * level.problem.background.k.norm());
            Echoes(
                system
                    .backscatter(&level, &aspects)
                    .iter()
                    .map(|echo| echo.norm_sqr() * scale)
                    .collect(),
            )
        };
        let (Echoes(rcs_m), verdict) =
            self.answer(&scenario, &mut Monitor::new(watcher), true, echoes)?;
        let mut result = Monostatic::default();
        (result.aspects_deg, result.rcs_m) = (aspects_deg.to_vec(), rcs_m);
        (result.error_estimate, result.converged, result.warnings) =
            (verdict.estimate, verdict.converged, verdict.warnings);
        Ok(result)
    }

    fn answer<T: Answer>(
        &mut self,
        scenario: &Scenario,
        monitor: &mut Monitor,
        verified: bool,
        measure: impl Fn(Level, &dyn System) -> T,
    ) -> Result<(T, Verdict), Error> {
        let (problem, cache) = (Arc::new(Problem::new(scenario)?), &mut self.cache);
        let (answer, mut verdict) = if let Some(method) = scenario.solver.method {
            let (level, system) = baselines::factorise(method, scenario, problem, cache, monitor)?;
            (
                Some(measure(level, &*system))
                    .filter(T::is_finite)
                    .ok_or_else(not_finite)?,
                Verdict::default(),
            )
        } else {
            let mut ladder = Ladder {
                scenario,
                problem: &problem,
                cache,
                monitor,
            };
            if verified {
                ladder.climb(measure)?
            } else {
                ladder.preview(measure)?
            }
        };
        verdict.warnings.extend(scenario.warnings());
        Ok((answer, verdict))
    }
}
