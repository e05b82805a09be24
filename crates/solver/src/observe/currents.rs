//! The field and the currents along a boundary, sampled for drawing.

use std::f64::consts::TAU;

use nacre_scene::results::BoundaryCurrent;
use num_complex::Complex64;

use super::observables::Observables;
use crate::basis::{Basis, Facet};
use crate::numerics::Point;
use crate::problem::RegionId;

/// This many points for each unknown draw a current smoothly.
const SAMPLES_PER_UNKNOWN: usize = 2;
/// A circle with few modes still needs this many points to look round.
const FEWEST_ON_CIRCLE: usize = 128;

pub(crate) fn boundary_current(observables: &Observables, region: RegionId) -> BoundaryCurrent {
    let (problem, trace) = (
        &observables.discretisation.problem,
        &observables.component(0)[region],
    );
    let basis = &observables.discretisation.mesh.boundaries[region].basis;
    let mut equivalent = trace.currents.as_ref().map(|[current, _]| current.clone());
    if let (Basis::Circle(circle), Some(current)) = (basis, &mut equivalent) {
        // A circle's unknown is its outgoing wave, which is V times its current.
        let single = circle.waves(&problem.surroundings(region)).single();
        current
            .iter_mut()
            .zip(single)
            .for_each(|(current, single)| *current /= single);
    }
    let pair = |value: Complex64| [value.re, value.im];
    let sampled = |coefficients: &[Complex64], factor: Complex64| -> Vec<[f64; 2]> {
        samples(basis, coefficients)
            .into_iter()
            .map(|(_, value)| pair(value * factor * problem.elevation_cosine()))
            .collect()
    };
    let to_current = (Complex64::I * problem.vacuum_k).inv();
    let mut result = BoundaryCurrent::default();
    result.body = problem.regions[region].body().unwrap_or_default();
    result.points = samples(basis, &trace.u)
        .into_iter()
        .map(|(point, _)| pair(point))
        .collect();
    result.field = sampled(&trace.u, Complex64::ONE);
    result.true_current = sampled(&trace.q, to_current);
    result.equivalent_current = equivalent
        .map(|current| sampled(&current, to_current))
        .unwrap_or_default();
    result
}

/// Points counter-clockwise along a boundary, with a function's value at each.
fn samples(basis: &Basis, coefficients: &[Complex64]) -> Vec<(Point, Complex64)> {
    match basis {
        Basis::Circle(circle) => {
            let count = (SAMPLES_PER_UNKNOWN * circle.len()).max(FEWEST_ON_CIRCLE);
            let directions = (0..count).map(|i| Point::cis(TAU * i as f64 / count as f64));
            directions
                .map(|turn| {
                    (
                        circle.center + turn * circle.radius,
                        circle.evaluate(coefficients, turn),
                    )
                })
                .collect()
        }
        Basis::Panels(facets) => facets
            .iter()
            .flat_map(|facet| facet_samples(facet, coefficients))
            .collect(),
        Basis::Dampers(points) => points
            .iter()
            .copied()
            .zip(coefficients.iter().copied())
            .collect(),
    }
}

fn facet_samples(
    facet: &Facet,
    coefficients: &[Complex64],
) -> impl Iterator<Item = (Point, Complex64)> {
    let count = SAMPLES_PER_UNKNOWN * facet.panel.order + 1;
    (0..count).map(move |i| {
        let s = facet.outward * ((2 * i + 1) as f64 / count as f64 - 1.0);
        (
            facet.panel.shape.at(s),
            facet.panel.evaluate(&coefficients[facet.offset..], s),
        )
    })
}
