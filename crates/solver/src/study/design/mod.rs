//! The search for the best design: a survey of the bounds, and descents on fitted models from its best points.

mod before_and_after;
mod descent;
mod model;
mod objective;
mod restarts;
mod simplex;
mod trials;

use std::ops::ControlFlow;

use nacre_scene::results::Design;
use nacre_scene::study::DesignSettings;
use nacre_scene::{Error, Scenario, Warning, WarningCode};

use self::objective::{Objective, sign};
use self::restarts::Restarts;
use self::trials::Trials;
use crate::solver::Solver;

/// Candidates are compared at this tolerance, or at the scenario's if that is coarser.
const SEARCH_TOLERANCE: f64 = 1e-4;
/// A candidate whose error estimate is this many tolerances could win by its error alone.
const UNTRUSTED: f64 = 100.0;
/// An optimum known less well than this gets a warning.
const DOUBTFUL: f64 = 0.1;
/// A variable within this share of its range of a bound is said to be at it.
const AT_BOUND: f64 = 1e-3;

/// Finds the values within the bounds that make the quantity smallest or largest, and solves the
/// winner again at the scenario's tolerance. The same seed gives the same search.
///
/// `watcher` sees the best design after every candidate; its `values` are empty until one has been
/// solved. A search that it ends is not confirmed.
///
/// # Errors
/// Invalid settings, or bounds within which no candidate could be solved.
pub fn design(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &DesignSettings,
    watcher: &mut dyn FnMut(&Design) -> ControlFlow<()>,
) -> Result<Design, Error> {
    settings.validate(scenario)?;
    let mut rough = scenario.clone();
    if rough.solver.method.is_none() {
        rough.solver.tolerance = Some(scenario.solver.tolerance().max(SEARCH_TOLERANCE));
    }
    let mut best = Design::default();
    let initial = Objective::of(solver, scenario, settings);
    best.initial_m = initial.ok().map(|objective| objective.value(settings));
    let mut search = Search {
        solver,
        scenario: rough,
        settings,
        watcher,
        best,
        failure: None,
        is_cancelled: false,
    };
    let present = search.present_point();
    let mut restarts = Restarts::new(
        settings.variables.len(),
        settings.max_evaluations,
        settings.seed,
    );
    restarts.run(&mut Trials::new(&mut |point| search.judge(point)), present);
    let is_settled = restarts.settled_cost <= sign(settings.goal) * search.best.objective_m;
    search.finish(scenario, is_settled)
}

struct Search<'a> {
    solver: &'a mut Solver,
    /// At the tolerance of the candidates.
    scenario: Scenario,
    settings: &'a DesignSettings,
    watcher: &'a mut dyn FnMut(&Design) -> ControlFlow<()>,
    best: Design,
    failure: Option<Error>,
    is_cancelled: bool,
}

impl Search<'_> {
    /// Where the scenario stands in the unit cube, if that is within the bounds.
    fn present_point(&self) -> Option<Vec<f64>> {
        let variables = self.settings.variables.iter();
        variables
            .map(|variable| {
                let value = variable.parameter.get(&self.scenario).ok()?;
                Some((value - variable.min) / (variable.max - variable.min))
                    .filter(|x| (0.0..=1.0).contains(x))
            })
            .collect()
    }

    /// The parts of a point's cost. `None` once the budget is spent or the search is cancelled.
    fn judge(&mut self, point: &[f64]) -> Option<Vec<f64>> {
        if self.is_cancelled || self.best.evaluations >= self.settings.max_evaluations {
            return None;
        }
        let values: Vec<f64> = (self.settings.variables.iter().zip(point))
            .map(|(v, x)| (v.min * (1.0 - x) + v.max * x).clamp(v.min, v.max))
            .collect();
        self.best.evaluations += 1;
        let parts = match self.objective(&values) {
            Ok(objective) => self.consider(values, objective),
            Err(error) => {
                self.failure.get_or_insert(error);
                Vec::new()
            }
        };
        self.is_cancelled = (self.watcher)(&self.best).is_break();
        Some(parts)
    }

    fn objective(&mut self, values: &[f64]) -> Result<Objective, Error> {
        let candidate = self.settings.apply(&self.scenario, values)?;
        let objective = Objective::of(self.solver, &candidate, self.settings)?;
        if objective.estimate > (UNTRUSTED * candidate.solver.tolerance()).min(DOUBTFUL) {
            let messages = Vec::from_iter(objective.warnings.into_iter().map(|it| it.message));
            return Err(Error::new(messages.join(" ")));
        }
        Ok(objective)
    }

    /// Keeps a candidate if it is the best so far, and returns the parts of its cost.
    fn consider(&mut self, values: Vec<f64>, objective: Objective) -> Vec<f64> {
        let (value, sign) = (objective.value(self.settings), sign(self.settings.goal));
        if self.best.values.is_empty() || sign * value < sign * self.best.objective_m {
            (self.best.values, self.best.objective_m) = (values, value);
            self.best.history.push((self.best.evaluations, value));
        }
        // The worst of several values has creases, but each of them is smooth.
        let parts = if self.settings.worst_case {
            objective.values
        } else {
            vec![value]
        };
        parts.into_iter().map(|it| sign * it).collect()
    }

    fn finish(self, scenario: &Scenario, is_settled: bool) -> Result<Design, Error> {
        let (mut best, settings) = (self.best, self.settings);
        if let Some(error) = self.failure.filter(|_| best.values.is_empty()) {
            let message = format!("No candidate within the bounds could be solved: {error}");
            return Err(Error::about(error.bodies(), message).with_code(error.code()));
        }
        if self.is_cancelled {
            return Ok(best);
        }
        let rough_winner = settings.apply(&self.scenario, &best.values)?;
        best.before_and_after =
            before_and_after::compare(self.solver, [&self.scenario, &rough_winner], settings).ok();
        let objective = Objective::of(
            self.solver,
            &settings.apply(scenario, &best.values)?,
            settings,
        )?;
        (best.objective_m, best.confirmed) = (objective.value(settings), objective.converged);
        best.add_warnings(objective.warnings);
        if best.objective_m != 0.0 && objective.uncertainty > DOUBTFUL * best.objective_m.abs() {
            let warning = "The optimum is a null as deep as the solver's error, so its place is \
                           known but its depth is not.";
            best.add_warnings([Warning::new(WarningCode::DeepNull, warning)]);
        }
        if !is_settled {
            let warning = format!(
                "The search had not settled after {} candidates; allow more, or narrow the bounds.",
                best.evaluations
            );
            best.add_warnings([Warning::new(WarningCode::SearchNotSettled, warning)]);
        }
        for (variable, value) in settings.variables.iter().zip(best.values.clone()) {
            let is_at =
                |bound: f64| (value - bound).abs() <= AT_BOUND * (variable.max - variable.min);
            if let Some((end, _)) = [("lower", variable.min), ("upper", variable.max)]
                .into_iter()
                .find(|it| is_at(it.1))
            {
                let label = variable.parameter.label(scenario);
                let warning =
                    format!("The best {label} is at its {end} bound; wider bounds may do better.");
                best.add_warnings([
                    Warning::new(WarningCode::AtBound, warning).about(variable.parameter.body())
                ]);
            }
        }
        Ok(best)
    }
}
