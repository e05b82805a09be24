//! Which circles keep the Fourier basis, and how many modes each needs.

use super::survey::{Stretch, wavenumber};
use crate::basis::{Circle, Point, length, point};
use crate::problem::{Excitation, Problem};
use crate::special::orders_needed;

/// Panels are cheaper once a neighbour makes the modes decay by less than one neper over this many…
const SLOWEST_DECAY: f64 = 25.0;
/// …plus this share of the modes that the waves need anyway.
const WAVE_SHARE: f64 = 0.15;
/// The same for a line source among concentric circles, where modes cost almost nothing.
const SLOWEST_DIAGONAL_DECAY: f64 = 2_000.0;
/// A neighbour's wave reaches a circle across a gap of up to this many radians.
const TUNNELLING: f64 = 3.0;
/// The first modes that a neighbour excites are already this many nepers below the main ones.
const NEIGHBOUR_WEAKNESS: f64 = 1.5;
/// In nepers. A mode that the incident wave reaches this weakly has resonances narrower than the
/// spacing of doubles.
const SEALED: f64 = 19.0;
/// A thin cylinder scatters by modes 0 and 1, and mode 2 shows whether those were enough.
const FEWEST: usize = 2;

/// What decides the number of a circle's modes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Needs {
    center: Point,
    radius: f64,
    /// kR, for the highest wavenumber on the circle.
    size: f64,
    /// The nepers by which the field's modes fall from one to the next, beyond the waves.
    decay: f64,
    /// Whether every matrix of the scene is diagonal.
    diagonal: bool,
    /// If so, the background's kR on the outermost circle, which bounds a plane wave's modes.
    incident: Option<f64>,
}

impl Needs {
    /// The circle with enough modes for an error of e^−nepers in the pattern.
    pub fn circle(&self, nepers: f64) -> Circle {
        // The pattern's error is the square of the near field's, which gets all the digits too
        // where they are cheap.
        let nepers = if self.diagonal { nepers } else { nepers / 2.0 };
        let by_neighbours = (nepers - NEIGHBOUR_WEAKNESS / 2.0) / self.decay;
        let reachable = self
            .incident
            .map_or(usize::MAX, |size| orders_needed(size, nepers.max(SEALED)));
        let order = (orders_needed(self.size, nepers).min(reachable) as f64).hypot(by_neighbours);
        Circle {
            center: self.center,
            radius: self.radius,
            order: (order as usize).max(FEWEST),
        }
    }
}

/// The decay that the images of two circles in each other cause on the first: the bipolar
/// coordinate of that circle.
fn decay_beside(radius: f64, other_radius: f64, distance: f64) -> f64 {
    let cosh = (distance * distance + radius * radius - other_radius * other_radius)
        / (2.0 * distance * radius);
    cosh.abs().max(1.0).acosh()
}

/// `round` marks the circles that touch nothing, and `stretches` are all other walls.
pub(super) fn needs(
    problem: &Problem,
    round: &[bool],
    stretches: &[Stretch],
) -> Vec<Option<Needs>> {
    let circle = |&region: &usize| {
        let (center, radius) = problem
            .layout
            .outline(region)
            .as_circle()
            .filter(|_| round[region])?;
        Some((
            region,
            point(center),
            radius,
            wavenumber(problem, problem.regions[region].sides[0].wall),
        ))
    };
    let circles: Vec<_> = problem.inside_out.iter().filter_map(circle).collect();
    let diagonal = stretches.is_empty() && circles.iter().all(|circle| circle.1 == circles[0].1);
    let outermost = circles.iter().map(|circle| circle.2).fold(0.0, f64::max);
    let densest = circles.iter().map(|circle| circle.3).fold(0.0, f64::max);
    let mut all = vec![None; round.len()];
    for &(region, center, radius, own_k) in &circles {
        let (mut k, mut decay) = (own_k, f64::INFINITY);
        for other in circles
            .iter()
            .filter(|other| other.0 != region && !diagonal)
        {
            let distance = length(other.1 - center);
            let gap = (distance - radius - other.2).max((radius - other.2).abs() - distance);
            k = k.max(other.3.min(TUNNELLING / gap));
            decay = decay.min(decay_beside(radius, other.2, distance));
        }
        for Stretch {
            shape, k: other_k, ..
        } in stretches
        {
            let nearest = length(shape.project(center - shape.anchor).offset);
            let distance = if nearest > radius {
                nearest
            } else {
                shape.reach(center).min(radius)
            };
            k = k.max(other_k.min(TUNNELLING / (distance - radius).abs()));
            decay = decay.min((distance / radius).ln().abs());
        }
        let (mut size, mut incident) = (k * radius, None);
        let mut slowest = SLOWEST_DECAY + WAVE_SHARE * size;
        match problem.excitation {
            Excitation::Line { position, .. } => {
                decay = decay.min((length(position - center) / radius).ln().abs());
                if diagonal {
                    (size, slowest) = (densest * outermost, SLOWEST_DIAGONAL_DECAY);
                }
            }
            // Modes do not mix, so only those of the incident wave are present. A mode that is
            // trapped in a dense layer still takes part at its resonance.
            Excitation::Plane(_) if diagonal => {
                let trapped = circles
                    .iter()
                    .map(|other| other.3 * other.2.min(radius))
                    .fold(0.0, f64::max);
                (size, incident) = (trapped, Some(problem.background.k.norm() * outermost));
            }
            Excitation::Plane(_) => {}
        }
        all[region] = (decay * slowest >= 1.0).then_some(Needs {
            center,
            radius,
            size,
            decay,
            diagonal,
            incident,
        });
    }
    all
}
