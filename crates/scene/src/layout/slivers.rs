//! Merging the slivers that crossing outlines leave, where they are far below the tolerance.

use std::f64::consts::TAU;

use crate::arrangement::{Arrangement, Wall, arrange};
use crate::outline::Outline;
use crate::{Material, Scenario};

/// A sliver is merged below this share of the tolerance, times the scene's finest length. The
/// answer then moves by less than the tolerance even in a resonance with a Q of several hundred.
const MERGED_SHARE: f64 = 1e-3;
/// Beyond this ratio of ε or μ to the vacuum's, a film or a gap can matter however thin it is.
const MILD_CONTRAST: f64 = 100.0;

/// The refractive index of a material whose slivers matter only by their size.
fn mild_index(material: &Material, frequency_hz: f64) -> Option<f64> {
    let constants = material.at(frequency_hz)?;
    let is_mild =
        |it: num_complex::Complex64| it.re > MILD_CONTRAST.recip() && it.norm() < MILD_CONTRAST;
    (is_mild(constants.eps) && is_mild(constants.mu))
        .then(|| (constants.eps * constants.mu).norm().sqrt())
}

fn mean_thickness(outline: &Outline) -> f64 {
    2.0 * outline.area() / outline.perimeter()
}

/// The faces without their slivers. `None` if they have none, or if merging would make or break
/// a contact, a gap or a film of metal.
pub(super) fn merged(
    scenario: &Scenario,
    ranked: &[(&Outline, i64)],
    exact: &Arrangement,
) -> Option<Arrangement> {
    let frequency = scenario.frequency();
    let indices = (scenario.bodies.iter()).map(|body| mild_index(&body.material, frequency));
    let indices: Vec<Option<f64>> = indices.collect();
    let densest = (indices.iter().flatten().copied())
        .fold(mild_index(&scenario.background, frequency)?, f64::max);
    let share = MERGED_SHARE * scenario.solver.tolerance();
    let mut distance = share * scenario.vacuum_wavelength() / (TAU * densest);
    // Every sliver has a short wall, or is a lens between two long ones.
    let span =
        |wall: &Wall| (wall.curve.at(wall.range[0])).distance(wall.curve.at(wall.parameter(0.5)));
    let shortest = exact
        .walls
        .walls
        .iter()
        .map(span)
        .fold(f64::INFINITY, f64::min);
    let lenses = exact
        .faces
        .iter()
        .filter(|face| face.outline.edges().len() <= 2);
    let finest = (lenses.map(|face| mean_thickness(&face.outline))).fold(shortest, f64::min);
    if finest >= distance {
        return None;
    }
    for (outline, _) in ranked {
        distance = distance.min(share * mean_thickness(outline));
    }
    let shapes_metal = |&body: &usize| {
        let (outline, rank) = ranked[body];
        let cuts = |metal: usize| {
            rank >= ranked[metal].1 && outline.bounds().overlaps(ranked[metal].0.bounds())
        };
        (0..ranked.len()).any(|other| indices[other].is_none() && cuts(other))
    };
    let guarded: Vec<_> = (0..ranked.len())
        .filter(shapes_metal)
        .map(|it| ranked[it])
        .collect();
    let counts = |merge: f64| {
        let Arrangement { walls, faces, .. } = arrange(&guarded, merge).ok()?;
        Some([walls.vertices.len(), walls.walls.len(), faces.len()])
    };
    if finest >= distance || !guarded.is_empty() && counts(0.0)? != counts(distance)? {
        return None;
    }
    arrange(ranked, distance)
        .ok()
        .filter(|it| it.identical.is_none())
}
