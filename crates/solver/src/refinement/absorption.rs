//! Makes the absorption right in itself, also where it is far below the extinction.
//!
//! Absorption is a net flux, so it carries the error of the much larger gross flux. The same mesh is
//! therefore solved again with the weak losses scaled, and the two net fluxes are subtracted. A scale
//! of 0 leaves exactly the error. A large one also lifts the absorption above the round-off, and is
//! right as long as the absorption stays proportional to the loss.

use std::sync::Arc;

use nacre_scene::Constitutive;
use num_complex::Complex64;

use super::amplitudes::Amplitudes;
use super::check::{Check, Subject};
use super::indicators::{Estimator, Indicators};
use crate::linalg::Block;
use crate::observe::{Observables, incident_intensity};
use crate::problem::{Interior, Problem, RegionId, WaveMedium};
use crate::system::{
    Cache, Discretisation, Formulation, Monitor, Recursion, System, Trace, factorise,
};

/// A loss tangent up to this is weak. Removing a stronger loss changes the fields, and so their error.
const WEAK: f64 = 0.1;
/// The fraction of the promised error that is allowed, since the absorption itself is only estimated.
const MARGIN: f64 = 0.9;
/// A loss is scaled up to this fraction of the relative error that is allowed, since the fields change
/// by about the loss tangent.
const LINEAR_SHARE: f64 = 0.1;
/// Scaling it up by less than this gains too little against the round-off.
const LEAST_SCALE: f64 = 4.0;

/// What is left of the errors in the weak regions' flux, after the subtraction.
struct Remainder {
    /// The factors on the discretisation's error and on the round-off.
    of_mesh: f64,
    of_round_off: f64,
    /// How far the absorption may be from proportional to the loss, relative to itself.
    nonlinearity: f64,
}

impl Remainder {
    const WHOLE: Self = Self {
        of_mesh: 1.0,
        of_round_off: 1.0,
        nonlinearity: 0.0,
    };

    /// `change` is the relative change in the fields that the scaling causes.
    fn after_scaling(scale: f64, tangent: f64, change: f64) -> Self {
        let step = (scale - 1.0).abs();
        Self {
            of_mesh: tangent + change / step,
            of_round_off: step.recip(),
            nonlinearity: if scale > 0.0 { 2.0 * change } else { 0.0 },
        }
    }
}

/// What the check needs from the solve that gave the answer.
pub(super) struct Solve<'a> {
    pub recursion: &'a Recursion,
    pub estimator: &'a Estimator<'a>,
    pub primal: &'a Amplitudes,
    /// False if the pattern needs another mesh anyway, so that a second solve would be wasted.
    pub is_last: bool,
}

/// Errors are relative to the extinction. `None` if no absorption is reported.
pub(super) fn check(answer: &mut Observables, solve: &Solve, cache: &mut Cache) -> Option<Check> {
    let problem = answer.discretisation.problem.clone();
    let is_lossy = |region: RegionId| problem.regions[region].is_lossy();
    problem.incident.direction()?;
    if !problem.inside_out.iter().any(|&region| is_lossy(region))
        && problem.surfaces().all(|it| it.impedance.re == 0.0)
    {
        return None;
    }
    let is_weak = |region: RegionId| is_lossy(region) && loss_tangent(&problem, region) <= WEAK;
    let inside = Amplitudes::inside(&answer.discretisation, &answer.traces);
    let sides = [&inside, solve.primal];
    let of_weak = solve.estimator.flux(sides, is_weak);
    let of_others = solve
        .estimator
        .flux(sides, |region| is_lossy(region) && !is_weak(region))
        .plus(&solve.estimator.heat(&answer.traces));

    let make_check = |answer: &Observables, left: &Remainder| -> Option<Check> {
        let absorption: f64 = answer.absorptions().map(f64::abs).sum();
        let extinction = answer.mean_pattern()? + absorption;
        let mut of_flux = of_weak.clone().scaled(left.of_mesh);
        of_flux.round_off = of_weak.round_off * left.of_round_off;
        // Two solves are not compressed alike, so that error does not cancel.
        if answer.discretisation.mesh.is_unrolled {
            of_flux.integrals = of_weak.integrals * left.of_round_off;
        }
        let mut of_flux = of_flux
            .plus(&of_others)
            .scaled(incident_intensity(&problem).abs().recip());
        of_flux.round_off += left.nonlinearity * absorption;
        let (tolerance, size) = (problem.scenario.solver.tolerance(), absorption / extinction);
        Some(Check {
            subject: Subject::Absorption,
            indicators: of_flux
                .plus(&through_the_field(answer, solve))
                .scaled(extinction.recip()),
            observed: 0.0,
            is_stalled: false,
            unverified: 0.0,
            allowed: tolerance.min(MARGIN * tolerance.sqrt() * size),
            size,
        })
    };
    let weak: Vec<RegionId> = problem
        .inside_out
        .iter()
        .copied()
        .filter(|&region| is_weak(region))
        .collect();
    let (plain, mesh) = (
        make_check(answer, &Remainder::WHOLE)?,
        &answer.discretisation.mesh,
    );
    if plain.is_met() || weak.is_empty() || mesh.is_concentric(&problem) {
        return Some(plain);
    }
    let tangent = weak
        .iter()
        .map(|&region| loss_tangent(&problem, region))
        .fold(0.0, f64::max);
    let is_drowned = plain.indicators.round_off > plain.allowed / 2.0;
    let scale = LINEAR_SHARE * plain.allowed / plain.size / tangent;
    let scale = if is_drowned && scale >= LEAST_SCALE && scale.is_finite() {
        scale
    } else {
        0.0
    };
    let hoped = make_check(answer, &Remainder::after_scaling(scale, tangent, 0.0))?;
    let is_in_reach =
        hoped.indicators.of_elements() <= hoped.allowed.max(hoped.indicators.round_off);
    if !(solve.is_last && (is_in_reach || scale > 0.0)) {
        // This only guides the next mesh, and says what is known if there is none.
        return Some(Check {
            unverified: plain.estimate(),
            ..hoped
        });
    }
    let scaled = solve_with_scaled_loss(&answer.discretisation, &weak, scale, cache);
    let left = Remainder::after_scaling(
        scale,
        tangent,
        field_change(&answer.traces, &scaled.traces, &weak),
    );
    if left.of_mesh >= 1.0 || left.nonlinearity >= 1.0 {
        return Some(plain);
    }
    for &region in &weak {
        answer.net_inflows[region] =
            (scaled.net_inflows[region] - answer.net_inflows[region]) / (scale - 1.0);
    }
    make_check(answer, &left)
}

fn loss_tangent(problem: &Problem, region: RegionId) -> f64 {
    problem
        .medium(Some(region))
        .map_or(0.0, |medium| medium.loss_tangent())
}

/// The error, as a width, that comes from the field that reaches the lossy regions. A region's
/// absorption A goes as |u|², so its adjoint source is a sheet 2·A·ū/‖u‖² on its boundary.
fn through_the_field(answer: &Observables, solve: &Solve) -> Indicators {
    let sheet = |(region, absorption): (RegionId, f64)| {
        let (problem, [u, q]) = (
            &answer.discretisation.problem,
            answer.traces[region].inner(),
        );
        // Behind an impedance one of the two vanishes, and the other carries the heat.
        let is_opaque = problem.regions[region].is_conductor();
        // A wall that lies against another conductor has no heat, and its traces mean nothing.
        let heats = answer.traces[region]
            .inside()
            .map(|it| &it.heat.of_function);
        let is_cold =
            |index: usize| heats.is_some_and(|it| !it.is_empty() && it[index % it.len()] == 0.0);
        let value = |(index, (u, q)): (usize, (&Complex64, &Complex64))| match is_opaque {
            true if is_cold(index) => Complex64::ZERO,
            true => u + q,
            false => *u,
        };
        let values: Vec<Complex64> = u.iter().zip(q).enumerate().map(value).collect();
        let components = problem.components();
        let cross = (problem.medium(Some(region))).map_or(1.0, |it| it.cross_weight().norm());
        let parts = values.chunks((values.len() / components).max(1));
        let squares = parts.map(|part| part.iter().map(Complex64::norm_sqr).sum::<f64>());
        let norm_square: f64 = squares.zip([1.0, cross]).map(|(a, b)| a * b).sum();
        let strength = 2.0 * absorption / norm_square;
        let values: Vec<Complex64> = values.iter().map(|value| value.conj() * strength).collect();
        strength.is_normal().then(|| {
            (
                region,
                Block::from_components(&values, values.len() / components, 1, components),
            )
        })
    };
    let discretisation = &answer.discretisation;
    let sheets = discretisation
        .problem
        .region_ids()
        .zip(answer.absorptions())
        .filter_map(sheet);
    let traces = solve
        .recursion
        .sheet_traces(discretisation, sheets.collect());
    solve
        .estimator
        .reaction(solve.primal, &Amplitudes::new(discretisation, &traces))
}

fn solve_with_scaled_loss(
    discretisation: &Discretisation,
    regions: &[RegionId],
    scale: f64,
    cache: &mut Cache,
) -> Observables {
    let mut problem = Problem::clone(&discretisation.problem);
    for &region in regions {
        if let Interior::Medium(medium) = &mut problem.regions[region].interior {
            let [eps, mu] = [medium.constants.eps, medium.constants.mu]
                .map(|value| Complex64::new(value.re, scale * value.im));
            *medium = WaveMedium {
                shift: medium.shift,
                ..WaveMedium::new(Constitutive { eps, mu }, &problem.scenario)
            };
        }
    }
    let scaled = Discretisation::new(Arc::new(problem), discretisation.mesh.clone(), cache);
    let recursion = factorise(
        &scaled,
        Formulation::Undivided,
        cache,
        &mut Monitor::new(&mut |_| ()),
    );
    let (traces, unknowns) = (
        recursion.traces(&scaled, scaled.problem.incident),
        recursion.unknowns(&scaled),
    );
    Observables::new(scaled, traces, unknowns)
}

/// The largest relative change of u or q on some regions' boundaries. It is 1 if one is not finite.
fn field_change(traces: &[Trace], others: &[Trace], regions: &[RegionId]) -> f64 {
    let change = |values: &[Complex64], others: &[Complex64]| {
        let difference: f64 = values
            .iter()
            .zip(others)
            .map(|(a, b)| (a - b).norm_sqr())
            .sum();
        (difference / values.iter().map(Complex64::norm_sqr).sum::<f64>())
            .sqrt()
            .min(1.0)
    };
    let of_region = |&region: &RegionId| {
        let (trace, other) = (&traces[region], &others[region]);
        change(&trace.u, &other.u).max(change(&trace.q, &other.q))
    };
    regions.iter().map(of_region).fold(0.0, f64::max)
}
