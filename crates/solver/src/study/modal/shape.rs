//! The field of one mode, from a few solves around its pole.

use std::fmt;

use nacre_dense::Matrix;
use nacre_fit::{Realisation, Response};
use nacre_scene::{Constitutive, Error};
use num_complex::Complex64;

use super::samples::{Family, Sample};
use super::search::{Found, Stretch, blur};
use crate::observe::{FieldPart, FieldSampler, Observables};
use crate::solver::Solver;

/// Half of them make up the mode, and the others tell how.
const SOLVES: usize = 8;
/// A mode's imaginary part changes less in a drag than its real part, and so counts this much more
/// in telling it from its neighbours.
const WIDTH_WEIGHT: f64 = 3.0;
/// A factor of e between two widths counts as this much, which tells sharp modes apart.
const WIDTH_RATIO_WEIGHT: f64 = 2e-3;
/// Traces are scaled so far up that a ground's or a period's own wave, which a sampler adds, is rounded away.
const GAIN: f64 = 1e30;

/// The field of a resonance or of a guided mode, which is good enough for a picture.
#[derive(Clone)]
pub struct ModeField {
    parts: Vec<Observables>,
}

impl fmt::Debug for ModeField {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ModeField").finish_non_exhaustive()
    }
}

impl ModeField {
    /// The axial field, E for TM and H for TE, at points in the scenario's unit. Its size and its
    /// phase are arbitrary, but are the same in every call.
    pub fn at(&self, points: &[[f64; 2]]) -> Vec<Complex64> {
        let mut sums = vec![Complex64::ZERO; points.len()];
        for part in &self.parts {
            let values = FieldSampler::new(part, FieldPart::Total, None).axial_fields(points);
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += value / GAIN;
            }
        }
        sums
    }

    /// The x, y and z components of E, with a size and a phase that are as arbitrary.
    pub fn electric_at(&self, points: &[[f64; 2]]) -> Vec<[Complex64; 3]> {
        let mut sums = vec![[Complex64::ZERO; 3]; points.len()];
        for part in &self.parts {
            let problem = &part.discretisation.problem;
            let Constitutive { eps, mu } = problem.background.constants;
            // A sampler scales by the elevation's cosine, which along a guide is not the scenario's.
            let cosine = problem.background.k / (problem.vacuum_k * (eps * mu).sqrt());
            let divisors = [cosine, cosine, problem.elevation_cosine().into()];
            let fields = FieldSampler::new(part, FieldPart::Total, None).whole_fields(points);
            for (sum, field) in sums.iter_mut().zip(fields) {
                let [electric, _] = field.electric_and_magnetic(problem);
                (0..3).for_each(|axis| sum[axis] += electric[axis] / divisors[axis] / GAIN);
            }
        }
        sums
    }
}

/// The pole that is most like `near`, and its field. `None` if the stretch has no pole.
pub(super) fn mode_near(
    solver: &mut Solver,
    family: &dyn Family,
    stretch: Stretch,
    near: Complex64,
) -> Result<Option<(Found, ModeField)>, Error> {
    let [low, high] = stretch.reach.map(|end| stretch.unfolding.angle(end));
    let (mut responses, mut solves) = (Vec::new(), Vec::new());
    for index in 0..SOLVES {
        let node = low + (high - low) * (index as f64 + 0.5) / SOLVES as f64;
        let Sample {
            reactions, error, ..
        } = family.sample(solver, stretch.unfolding.place(node))?;
        responses.push(Response {
            node,
            matrix: reactions.matrix.clone(),
            error,
        });
        solves.push(reactions);
    }
    let fit = Realisation::of(&responses, |index| index % 2 == 0);
    let candidates = fit.iter().flat_map(|fit| &fit.poles).filter_map(|pole| {
        let (blur, is_significant) = blur(pole, &responses);
        let [place, slope] = stretch.unfolding.continued(pole.place);
        let miss = (place.re - near.re).hypot(WIDTH_WEIGHT * (place.im - near.im));
        let error = blur * slope.norm();
        let [own, wanted] = [place, near].map(|it| it.im.abs().max(error));
        let unlikeness = miss + WIDTH_RATIO_WEIGHT * (own / wanted).ln().abs();
        (is_significant && miss <= stretch.range[1] - stretch.range[0]).then_some((
            unlikeness,
            pole,
            Found { place, error },
        ))
    });
    let Some((_, pole, found)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Ok(None);
    };
    // Its strongest reaction with a probe is made 1, so that it changes little during a drag.
    let reaction = |(index, weights): &(usize, Vec<Complex64>)| {
        &responses[*index].matrix * Matrix::from_column_slice(weights.len(), 1, weights)
    };
    let signature = pole.mode.iter().map(reaction).reduce(|a, b| a + b);
    let scale = signature.map_or(Complex64::ONE, |it| it[it.icamax_full()]);
    let part = |(index, weights): &(usize, Vec<Complex64>)| {
        let weights: Vec<_> = weights.iter().map(|it| it * GAIN / scale).collect();
        let solve = &solves[*index];
        let traces = solve.traces.iter().map(|it| it.combined(&weights));
        Observables::new(solve.discretisation.clone(), traces.collect(), 0)
    };
    let parts = pole.mode.iter().map(part).collect();
    Ok(Some((found, ModeField { parts })))
}
