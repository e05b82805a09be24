//! The entry points.

use std::sync::Arc;

use nacre_scene::results::{Monostatic, Step};
use nacre_scene::{Error, ErrorCode, Method, Scenario, Source, WarningCode};

use crate::features::{IS_FULL, left_out};
use crate::mesh::Mesher;
use crate::numerics::direction;
use crate::observe::{Observables, backscatter};
use crate::problem::Problem;
use crate::refinement::{
    EchoGoal, ReactionGoal, Reactions, Refiner, ScatteringGoal, Verdict, not_finite,
};
use crate::solution::Solution;
use crate::system::{Cache, Formulation, Monitor, Progress, baselines, factorise};

/// What a checked preview's estimate must be below. Its true error is then about a line's width.
const PREVIEW_TOLERANCE: f64 = 1e-2;
/// A mesh whose estimate is this far below that is finer than a drag still needs, and is forgotten.
const NEEDLESSLY_FINE: f64 = 1e-2;

/// Solves one scenario. To solve many that differ a little, keep a [`Solver`].
///
/// # Errors
/// A scenario that is invalid or beyond the size limits. Missing the tolerance is no error: the
/// report then says so.
pub fn solve(scenario: &Scenario) -> Result<Solution, Error> {
    Solver::single_use().solve(scenario)
}

/// Solves scenarios, and reuses what they have in common.
///
/// After an edit, only the bodies from the edited one outward are computed again. The operators
/// that are kept for this take at most 192 MB.
#[derive(Default)]
pub struct Solver {
    cache: Cache,
    /// Where [`Self::checked_preview`] last ended.
    followed: Option<Mesher>,
}

impl Solver {
    /// A solver that has kept nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn single_use() -> Self {
        let cache = Cache::single_use();
        Self {
            cache,
            followed: None,
        }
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
        self.solve_problem(Arc::new(Problem::new(scenario)?), watcher)
    }

    pub(crate) fn solve_problem(
        &mut self,
        problem: Arc<Problem>,
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<Solution, Error> {
        let monitor = &mut Monitor::new(watcher);
        if let Some(method) = problem.scenario.solver.method {
            return self.solve_on_chords(method, problem, monitor);
        }
        let mut mesher = Mesher::new(problem)?;
        let (observables, verdict) = self
            .refiner(&mut mesher, monitor)
            .refine_until_converged(&ScatteringGoal)?;
        if !IS_FULL
            && verdict
                .warnings
                .iter()
                .any(|it| it.code == WarningCode::SizeLimit)
        {
            return Err(left_out("A large scene"));
        }
        // Refining a scene that has no solution would only make its field larger.
        let mesher = Some(mesher).filter(|mesher| mesher.corners().unsolvable().is_none());
        Ok(Solution::new(observables, verdict, mesher, solve_afresh))
    }

    /// One coarse solve, for following a drag. It is usually right to 1%, but nothing verifies it.
    ///
    /// # Errors
    /// As for [`solve`].
    pub fn preview(&mut self, scenario: &Scenario) -> Result<Solution, Error> {
        if scenario.solver.method.is_some() {
            return self.solve(scenario);
        }
        self.preview_problem(Arc::new(Problem::new(scenario)?))
    }

    /// A preview that is refined until it is right to 1%, for a scene whose plain previews are not.
    /// Each starts from the last one's mesh, and so is mostly one solve.
    ///
    /// # Errors
    /// As for [`solve`].
    #[doc(hidden)]
    pub fn checked_preview(&mut self, scenario: &Scenario) -> Result<Solution, Error> {
        if scenario.solver.method.is_some() {
            return self.solve(scenario);
        }
        let mut scenario = scenario.clone();
        scenario.solver.tolerance = Some(PREVIEW_TOLERANCE);
        let mut mesher = Mesher::new(Arc::new(Problem::new(&scenario)?))?;
        let earlier = self.followed.take();
        let (observables, mut verdict) = self
            .refiner(&mut mesher, &mut Monitor::new(&mut |_| ()))
            .resume(&ScatteringGoal, earlier.as_ref())?;
        let is_apt = verdict.estimate > Some(NEEDLESSLY_FINE * PREVIEW_TOLERANCE);
        self.followed = (verdict.converged && is_apt).then_some(mesher);
        // The rest of the verdict is about a tolerance that the user did not ask for.
        verdict
            .warnings
            .retain(|it| it.code == WarningCode::NoSolution);
        let verdict = Verdict {
            warnings: verdict.warnings,
            ..Verdict::default()
        };
        Ok(Solution::new(observables, verdict, None, solve_afresh))
    }

    pub(crate) fn preview_problem(&mut self, problem: Arc<Problem>) -> Result<Solution, Error> {
        let mut mesher = Mesher::new(problem)?;
        let (observables, verdict) = self
            .refiner(&mut mesher, &mut Monitor::new(&mut |_| ()))
            .preview(&ScatteringGoal)?;
        Ok(Solution::new(observables, verdict, None, solve_afresh))
    }

    /// Like [`Self::solve_watched`], with the size, conditioning and time of each step on the
    /// last mesh, measured with nothing kept from earlier solves.
    ///
    /// # Errors
    /// As for [`solve`].
    pub fn diagnose(
        &mut self,
        scenario: &Scenario,
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<(Solution, Vec<Step>), Error> {
        if let Some(method) = scenario.solver.method {
            let mut monitor = Monitor::new(watcher);
            monitor.record_steps();
            let solution = Self::new().solve_on_chords(
                method,
                Arc::new(Problem::new(scenario)?),
                &mut monitor,
            )?;
            return Ok((solution, monitor.steps));
        }
        let solution = self.solve_watched(scenario, watcher)?;
        let mut monitor = Monitor::new(watcher);
        monitor.record_steps();
        factorise(
            solution.discretisation(),
            Formulation::Undivided,
            &mut Cache::default(),
            &mut monitor,
        );
        Ok((solution, monitor.steps))
    }

    /// The backscatter seen from each aspect, from one factorisation per mesh. The scenario's
    /// source is not used.
    ///
    /// # Errors
    /// As for [`solve`], and a background that is too lossy to have a far field.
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
        if scenario.period.is_some() {
            let message =
                "A scene with a `period` has no backscatter pattern; see its diffraction orders.";
            return Err(Error::new(message).with_code(ErrorCode::Unsupported));
        }
        // Any wave serves that a ground lets in.
        scenario.source = Source::PlaneWave {
            direction_deg: 270.0,
        };
        let (problem, monitor) = (
            Arc::new(Problem::new(&scenario)?),
            &mut Monitor::new(watcher),
        );
        if !problem.has_far_field() {
            let message =
                "A background this lossy has no far field, and so no backscatter; remove its loss.";
            return Err(Error::new(message).with_code(ErrorCode::NoFarField));
        }
        let goal = EchoGoal {
            directions: aspects_deg
                .iter()
                .map(|&aspect| -direction(aspect))
                .collect(),
        };
        let (echoes, verdict) = match scenario.solver.method {
            Some(_) if !IS_FULL => return Err(left_out("a fixed-mesh method")),
            Some(method) => {
                let (discretisation, system) =
                    baselines::factorise(method, problem.clone(), &mut self.cache, monitor)?;
                (
                    backscatter(&discretisation, &*system, &goal.directions),
                    Verdict::default(),
                )
            }
            None => self
                .refiner(&mut Mesher::new(problem.clone())?, monitor)
                .refine_until_converged(&goal)?,
        };
        if !echoes.iter().all(|echo| echo.is_finite()) {
            return Err(not_finite());
        }
        let scale = problem.metres_per_unit * problem.background.echo_width_scale();
        let mut result = Monostatic::default();
        result.aspects_deg = aspects_deg.to_vec();
        result.rcs_m = echoes.iter().map(|echo| echo * scale).collect();
        (result.error_estimate, result.converged) = (verdict.estimate, verdict.converged);
        result.add_warnings(verdict.warnings.into_iter().chain(problem.warnings()));
        Ok(result)
    }

    pub(crate) fn reactions(
        &mut self,
        problem: Problem,
        goal: &ReactionGoal,
    ) -> Result<(Reactions, Verdict), Error> {
        let mut mesher = Mesher::new(Arc::new(problem))?;
        mesher.unrolls = Some(false);
        self.refiner(&mut mesher, &mut Monitor::new(&mut |_| ()))
            .refine_until_converged(goal)
    }

    pub(crate) fn refiner<'a, 'm>(
        &'a mut self,
        mesher: &'a mut Mesher,
        monitor: &'a mut Monitor<'m>,
    ) -> Refiner<'a, 'm> {
        Refiner {
            mesher,
            cache: &mut self.cache,
            monitor,
        }
    }

    fn solve_on_chords(
        &mut self,
        method: Method,
        problem: Arc<Problem>,
        monitor: &mut Monitor,
    ) -> Result<Solution, Error> {
        if !IS_FULL {
            return Err(left_out("a fixed-mesh method"));
        }
        let (discretisation, system) =
            baselines::factorise(method, problem, &mut self.cache, monitor)?;
        let traces = system.traces(&discretisation, discretisation.problem.incident);
        let unknowns = system.unknowns(&discretisation);
        let observables =
            Some(Observables::new(discretisation, traces, unknowns)).filter(Observables::is_finite);
        Ok(Solution::new(
            observables.ok_or_else(not_finite)?,
            Verdict::default(),
            None,
            solve_afresh,
        ))
    }
}

fn solve_afresh(problem: Arc<Problem>, is_preview: bool) -> Option<Solution> {
    let mut solver = Solver::single_use();
    let solution = match is_preview {
        true => solver.preview_problem(problem),
        false => solver.solve_problem(problem, &mut |_| ()),
    };
    solution.ok()
}
