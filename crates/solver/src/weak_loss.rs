//! Keeps the relative accuracy of absorption that is far below the extinction.
//!
//! Absorption is a net flow of power, so it carries the discretisation's error in the much larger
//! gross flow. The same mesh with the weak losses removed has that error alone, and it is subtracted.

use std::sync::Arc;

use nacre_scene::{Error, Scenario};

use crate::cache::Cache;
use crate::level::Level;
use crate::medium::Medium;
use crate::monitor::Monitor;
use crate::outcome::Outcome;
use crate::problem::{Excitation, Problem};

/// Above this loss tangent, removing the loss changes the fields enough to change their error.
const WEAK: f64 = 1e-3;
/// Absorption is corrected when its relative error might exceed this many tolerances.
const ALLOWED_TOLERANCES: f64 = 100.0;

fn is_weak(medium: &Medium) -> bool {
    let slight = |value: num_complex::Complex64| value.im.abs() <= WEAK * value.re.abs();
    !medium.is_lossless()
        && !medium.has_gain()
        && slight(medium.constants.eps)
        && slight(medium.constants.mu)
}

pub(crate) fn correct(
    outcome: &mut Outcome,
    scenario: &Scenario,
    estimate: f64,
    cache: &mut Cache,
) -> Result<(), Error> {
    let (problem, plan) = (outcome.level.problem.clone(), outcome.level.plan.clone());
    let (Some(scattering), Excitation::Plane(_)) = (outcome.mean_pattern(), problem.excitation)
    else {
        return Ok(());
    };
    let uncertainty = estimate * (scattering + outcome.absorption.iter().sum::<f64>());
    let weak: Vec<usize> = problem
        .inside_out
        .iter()
        .copied()
        .filter(|&r| problem.regions[r].medium.as_ref().is_some_and(is_weak))
        .collect();
    let doubtful = |&region: &usize| {
        outcome.absorption[region] * ALLOWED_TOLERANCES * scenario.solver.tolerance() < uncertainty
    };
    if !plan.mixes_modes(&problem) || !weak.iter().any(doubtful) {
        return Ok(());
    }
    let mut lossless = Problem::new(scenario)?;
    for &region in &weak {
        lossless.regions[region].medium =
            problem.regions[region]
                .medium
                .map(|Medium { mut constants, .. }| {
                    (constants.eps.im, constants.mu.im) = (0.0, 0.0);
                    Medium::new(constants, scenario)
                });
    }
    let level = Level::new(Arc::new(lossless), plan, cache);
    let recursion = level.recursion(cache, &mut Monitor::new(&mut |_| ()), false);
    let errors = Outcome::new(level, &recursion).net_inflows();
    for region in weak
        .into_iter()
        .filter(|&region| errors[region].is_finite())
    {
        outcome.absorption[region] -= errors[region];
    }
    Ok(())
}
