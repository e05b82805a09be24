//! The solves that a search for modes is made of.

use nacre_scene::{Error, ErrorCode, Scenario, Source, Warning, limits};

use crate::problem::Problem;
use crate::refinement::{ReactionGoal, Reactions};
use crate::solver::Solver;
use crate::system::Probes;

/// Samples are solved to this share of the tolerance, since a broad pole is known less well than they.
const SAMPLE_SHARE: f64 = 0.01;
/// They are never solved more roughly than this, which would hide a mode that couples weakly.
const ROUGHEST: f64 = 1e-6;
/// A sample's error is taken as at least this share of its tolerance. Fitting more digits than that
/// would take solves and gain nothing.
const LEAST_ERROR: f64 = 0.01;
/// The tolerance of the samples that a mode's picture is made of.
pub(super) const PICTURE_TOLERANCE: f64 = 1e-5;

pub(super) fn sample_tolerance(scenario: &Scenario) -> f64 {
    (SAMPLE_SHARE * scenario.solver.tolerance()).clamp(*limits::TOLERANCES.start(), ROUGHEST)
}

/// The scenario without what no mode depends on, at the tolerance of the samples.
pub(super) fn unlit(scenario: &Scenario, tolerance: f64) -> Result<Scenario, Error> {
    if scenario.solver.method.is_some() {
        let message = "Modes are found only with a tolerance; remove the solver's `method`.";
        return Err(Error::new(message).with_code(ErrorCode::Unsupported));
    }
    if scenario.bodies.is_empty() {
        return Err(Error::new(
            "Modes belong to bodies, and the scene has none.",
        ));
    }
    let mut unlit = scenario.clone();
    (unlit.solver.tolerance, unlit.studies) = (Some(tolerance), Default::default());
    // A period's wave sets the phase from cell to cell. Elsewhere any wave serves that a ground lets in.
    if scenario.period.is_none() {
        unlit.source = Source::PlaneWave {
            direction_deg: 270.0,
        };
        unlit
            .formulas
            .retain(|field, _| !field.to_string().starts_with("source"));
    }
    Ok(unlit)
}

/// About how many modes the bodies hold below their wavenumber k. By Weyl's law it is k²/4π for
/// each unit of area.
pub(super) fn modes_below(problem: &Problem) -> f64 {
    let of_region = |&id: &_| {
        let inner = problem
            .children(Some(id))
            .iter()
            .map(|&it| problem.regions[it].area);
        let area = problem.regions[id].area - inner.sum::<f64>();
        let medium = problem.regions[id].body().and(problem.medium(Some(id)));
        area.max(0.0) * medium.map_or(0.0, |it| it.real_wavenumber().powi(2))
    };
    problem.inside_out.iter().map(of_region).sum::<f64>() / (4.0 * std::f64::consts::PI)
}

/// One solve for all the probes.
pub(super) struct Sample {
    pub reactions: Reactions,
    /// A bound on the norm of their error.
    pub error: f64,
    pub warnings: Vec<Warning>,
}

/// A scene along one stretch of a search's variable.
pub(super) trait Family {
    fn problem(&self, place: f64) -> Result<Problem, Error>;

    fn probes(&self) -> &Probes;

    fn sample(&self, solver: &mut Solver, place: f64) -> Result<Sample, Error> {
        let problem = self.problem(place)?;
        let least = LEAST_ERROR * problem.scenario.solver.tolerance();
        let (reactions, verdict) = solver.reactions(problem, &ReactionGoal(self.probes()))?;
        let error = verdict.estimate.unwrap_or(1.0).max(least) * reactions.matrix.norm();
        Ok(Sample {
            reactions,
            error: error.max(f64::MIN_POSITIVE.sqrt()),
            warnings: verdict.warnings,
        })
    }
}
