//! The goal of an ordinary solve: the pattern, the widths, and a line source's power.

use num_complex::Complex64;

use super::amplitudes::Amplitudes;
use super::check::Check;
use super::driver::{Assessment, Goal};
use super::indicators::{Estimator, Indicators};
use super::{absorption, efficiencies, near_field};
use crate::numerics::{GOLDEN_ANGLE, Point};
use crate::observe::{BARE_INTENSITY, FAINTEST_RADIATION, FarField, Observables};
use crate::problem::{BEAM_NOISE, Problem, RegionId};
use crate::system::{Cache, Discretisation, Recursion};

/// The plane waves that stand for all directions of view: this many, and more for a large scene.
const FEWEST_PROBES: usize = 8;
pub(super) const MOST_PROBES: usize = 32;
/// The pattern must also meet the tolerance on this many even angles. They can miss the forward
/// peak, which dominates the norm of a large body's pattern.
const COARSE_GRID: usize = 120;
/// Floor of the error estimate: round-off per radian of electrical size and per layer.
const ROUND_OFF: f64 = 4.0 * f64::EPSILON;

pub(crate) struct ScatteringGoal;

impl Goal for ScatteringGoal {
    type Answer = Observables;

    fn answer(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
    ) -> Option<Observables> {
        Observables::of_recursion(discretisation, recursion)
    }

    fn assess(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
        earlier: Option<&Assessment<Observables>>,
        cache: &mut Cache,
    ) -> Option<Assessment<Observables>> {
        let (problem, mut answer) = (
            &discretisation.problem,
            self.answer(discretisation, recursion)?,
        );
        if let Some(orders) = &answer.orders {
            let checks = vec![efficiencies::check(&answer, orders, recursion, earlier)];
            return Some(Assessment { answer, checks });
        }
        let (estimator, primal) = (
            Estimator::new(discretisation),
            Amplitudes::new(discretisation, &answer.traces),
        );
        let tolerance = problem.scenario.solver.tolerance();
        let Some(far_field) = &answer.far_field else {
            let check = Check::relative(
                near_field::indicators(discretisation, &estimator, &primal),
                tolerance,
            );
            return Some(Assessment {
                answer,
                checks: vec![check],
            });
        };
        let amplitude = typical_amplitude(problem, far_field);
        let probes = probes(discretisation, recursion, far_field);
        let mut indicators = pattern_indicators(
            problem,
            estimator.reaction(&primal, probes.as_ref().unwrap_or(&primal)),
            amplitude * problem.reference_amplitude(problem.incident),
        );
        if let Some(probes) = probes
            .as_ref()
            .filter(|_| problem.beam().is_some() && !problem.inside_out.is_empty())
        {
            // A beam's fringe is a small sum of waves that are not small.
            let ratios = probes
                .sizes()
                .into_iter()
                .zip(primal.sizes())
                .map(|(whole, own)| whole / own);
            indicators.round_off +=
                BEAM_NOISE * ratios.fold(f64::INFINITY, f64::min).min(BEAM_NOISE.recip());
        }
        if let Some(power) = answer.source_power {
            // The source is its own adjoint, and is 4j times a unit source.
            let scale =
                problem.background.a.norm() / 4.0 / power.abs().max(FAINTEST_RADIATION.sqrt());
            indicators = indicators.plus(&estimator.reaction(&primal, &primal).scaled(scale));
        }
        let mut pattern = Check::relative(indicators, tolerance);
        if let Some((earlier, coarse)) =
            earlier.and_then(|it| Some((it, it.answer.far_field.as_ref()?)))
        {
            pattern.compare(
                &earlier.checks[0],
                2.0 * far_field.distance(coarse) / amplitude,
            );
        }
        let solve = absorption::Solve {
            recursion,
            estimator: &estimator,
            primal: &primal,
            is_last: pattern.is_met(),
        };
        let absorption = absorption::check(&mut answer, &solve, cache);
        // The optical theorem holds the errors of the pattern and of the absorption together.
        let explained =
            pattern.indicators.total() + absorption.as_ref().map_or(0.0, Check::estimate);
        if answer.imbalance() > explained {
            pattern.observed = pattern.observed.max(answer.imbalance());
        }
        let checks = std::iter::once(pattern).chain(absorption).collect();
        Some(Assessment { answer, checks })
    }
}

/// Turns the error of a reaction with a plane wave into the relative error of a pattern.
pub(super) fn pattern_indicators(
    problem: &Problem,
    reaction: Indicators,
    amplitude: f64,
) -> Indicators {
    // The pattern is the amplitude squared, which doubles its relative error.
    // The errors of two polarisations add in quadrature, and the reaction has their mean.
    let both = (problem.components() as f64).sqrt();
    let mut indicators = reaction.scaled(2.0 * both * problem.background.a.norm() / amplitude);
    let radians = |&region: &RegionId| {
        problem.regions[region].diameter * problem.surroundings(region).real_wavenumber()
    };
    let largest = problem.inside_out.iter().map(radians).fold(1.0, f64::max);
    indicators.round_off += ROUND_OFF * (largest + problem.inside_out.len() as f64);
    indicators
}

/// The root mean square of the far-field amplitude, which its errors are relative to.
fn typical_amplitude(problem: &Problem, far_field: &FarField) -> f64 {
    let mut mean = far_field.mean_intensity();
    if far_field.size > COARSE_GRID as f64 / 4.0 {
        let angles: Vec<f64> = (0..COARSE_GRID)
            .map(|i| 360.0 * i as f64 / COARSE_GRID as f64)
            .collect();
        mean = mean.min(far_field.intensities(&angles).iter().sum::<f64>() / COARSE_GRID as f64);
    }
    match problem.incident.direction() {
        Some(_) => mean.sqrt(),
        None => mean.max(FAINTEST_RADIATION * BARE_INTENSITY).sqrt(),
    }
}

/// By reciprocity, the adjoint of the far field in one direction is a plane wave from there. `None`
/// if every plane wave has the incident one's amplitudes, as among concentric circles.
fn probes(
    discretisation: &Discretisation,
    recursion: &Recursion,
    far_field: &FarField,
) -> Option<Amplitudes> {
    let Discretisation { problem, mesh, .. } = discretisation;
    let incident = problem.incident.plane_wave_direction();
    let is_concentric = mesh.is_concentric(problem);
    if is_concentric
        && incident.is_some()
        && problem.background.is_transparent()
        && problem.components() == 1
    {
        return None;
    }
    let count = if is_concentric {
        1
    } else {
        (FEWEST_PROBES + far_field.size as usize / 2).min(MOST_PROBES)
    };
    if let Some(pattern) = far_field.over_ground() {
        let mut waves = pattern.representatives(count);
        waves
            .iter_mut()
            .for_each(|(direction, _)| *direction = -*direction);
        return Some(Amplitudes::new(
            discretisation,
            &recursion.ground_wave_traces(discretisation, &waves),
        ));
    }
    // The first is the adjoint of the forward wave, and no symmetry of a scene relates the others.
    let turned = |index: usize| {
        -problem.incident.direction().unwrap_or(Point::ONE)
            * Complex64::cis(GOLDEN_ANGLE * index as f64)
    };
    let directions: Vec<Point> = (0..count).map(turned).collect();
    Some(Amplitudes::new(
        discretisation,
        &recursion.plane_wave_traces(discretisation, &directions),
    ))
}
