//! A body at its critical elevation, where κ = 0 and the equations divide by that.
//!
//! The answer is smooth in the body's ε. So ε is moved by some amount and by twice that, and the two
//! answers are extrapolated back.

use std::sync::Arc;

use num_complex::Complex64;

use super::cache::Cache;
use super::discretisation::Discretisation;
use super::trace::Trace;
use crate::problem::{Interior, Problem};

/// The same mesh with each moved ε moved twice as far. `None` if none was moved.
pub(super) fn twice_shifted(
    Discretisation { problem, mesh, .. }: &Discretisation,
    cache: &mut Cache,
) -> Option<Discretisation> {
    let shifted: Vec<_> = problem
        .inside_out
        .iter()
        .filter(|&&it| problem.is_shifted(it))
        .collect();
    let mut twin = (!shifted.is_empty()).then(|| Problem::clone(problem))?;
    for &region in shifted {
        if let Interior::Medium(medium) = &mut twin.regions[region].interior {
            *medium = medium.shifted(medium.shift, &problem.scenario);
        }
    }
    Some(Discretisation::new(Arc::new(twin), mesh.clone(), cache))
}

pub(super) fn extrapolated(once: f64, twice: f64) -> f64 {
    2.0 * once - twice
}

/// What lies in a moved medium stays as it is, so that it suits that medium's Green's function.
pub(super) fn extrapolate(problem: &Problem, traces: &mut [Trace], twice: &[Trace]) {
    let move_back = |once: &mut [Complex64], twice: &[Complex64]| {
        (once.iter_mut().zip(twice)).for_each(|(once, twice)| *once = 2.0 * *once - twice);
    };
    for &region in &problem.inside_out {
        let (trace, twice) = (&mut traces[region], &twice[region]);
        if !problem.regions[region]
            .parent
            .is_some_and(|it| problem.is_shifted(it))
        {
            move_back(&mut trace.u, &twice.u);
            move_back(&mut trace.q, &twice.q);
            for (once, twice) in trace
                .currents
                .iter_mut()
                .flatten()
                .zip(twice.currents.iter().flatten())
            {
                move_back(once, twice);
            }
        }
        let Some((inside, twice)) = trace.inside.as_mut().zip(twice.inside()) else {
            continue;
        };
        if !problem.is_shifted(region) {
            move_back(&mut inside.u, &twice.u);
            move_back(&mut inside.q, &twice.q);
        }
        inside.inflow = extrapolated(inside.inflow, twice.inflow);
        let heats = (inside.heat.of_function.iter_mut()).chain(inside.heat.of_body.values_mut());
        let others = twice
            .heat
            .of_function
            .iter()
            .chain(twice.heat.of_body.values());
        heats
            .zip(others)
            .for_each(|(once, &twice)| *once = extrapolated(*once, twice));
    }
}
