//! Which circles keep the Fourier basis, and how many modes each needs.

use super::stretch::{Stretch, TUNNELLING, wavenumber};
use crate::basis::Circle;
use crate::numerics::{Point, length, orders_needed};
use crate::problem::{Problem, RegionId};

/// A near neighbour makes a circle's modes fall slowly. Panels are cheaper once a fall of one neper
/// takes more modes than this…
const SLOWEST_DECAY: f64 = 25.0;
/// …plus this share of the modes that the waves need anyway.
const WAVE_SHARE: f64 = 0.15;
/// The same for a line source among concentric circles, where modes cost almost nothing.
const SLOWEST_DIAGONAL_DECAY: f64 = 2_000.0;
/// A mode that the incident wave excites this many nepers below the rest is left out. Its resonances
/// are narrower than the spacing of doubles.
const SEALED: f64 = 19.0;
/// A thin cylinder scatters by modes 0 and 1, and the next two show whether those were enough.
const FEWEST: usize = 3;

/// What decides the number of a circle's modes.
#[derive(Clone, Copy, Debug)]
pub(super) struct ModeCount {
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
    /// Whether a circle holds a negative medium, beside which a mode of any order may resonate.
    is_plasmonic: bool,
}

impl ModeCount {
    /// The circle with enough modes for an error of about `target` in the pattern.
    pub fn circle(&self, target: f64) -> Circle {
        // The pattern's error is the square of the near field's. Where modes cost almost nothing,
        // the near field gets all the digits too.
        let log_accuracy = -target.ln() * if self.diagonal { 1.0 } else { 0.5 };
        let reachable = |size: f64| orders_needed(size, log_accuracy.max(SEALED));
        let own = || orders_needed(self.size, log_accuracy);
        let by_waves = match self.incident.map(reachable) {
            Some(all) if self.is_plasmonic => all,
            Some(all) => own().min(all),
            None => own(),
        } as f64;
        let order = by_waves.hypot(log_accuracy / self.decay) as usize;
        Circle::new(self.center, self.radius, order.max(FEWEST))
    }
}

/// The nepers by which a circle's modes fall from one to the next, beside another circle. The images
/// of the two in each other gather at a focus, and this is the logarithm of the ratio of the radius
/// to the focus's distance from the centre.
fn decay_beside(radius: f64, other_radius: f64, distance: f64) -> f64 {
    let cosh = (distance * distance + radius * radius - other_radius * other_radius)
        / (2.0 * distance * radius);
    cosh.abs().max(1.0).acosh()
}

/// `round` marks the circles that touch nothing, and `stretches` are all other walls.
pub(super) fn mode_counts(
    problem: &Problem,
    round: &[bool],
    stretches: &[Stretch],
) -> Vec<Option<ModeCount>> {
    let circle = |&id: &RegionId| {
        let region = &problem.regions[id];
        let (center, radius) = region.circle.filter(|_| round[id])?;
        Some((
            id,
            center,
            radius,
            wavenumber(problem, region.sides[0].wall),
        ))
    };
    let circles: Vec<_> = problem.inside_out.iter().filter_map(circle).collect();
    let diagonal = stretches.is_empty() && circles.iter().all(|circle| circle.1 == circles[0].1);
    let outermost = circles.iter().map(|circle| circle.2).fold(0.0, f64::max);
    let densest = circles.iter().map(|circle| circle.3).fold(0.0, f64::max);
    let mut media = circles.iter().filter_map(|it| problem.medium(Some(it.0)));
    let is_plasmonic = media.any(|it| problem.is_negative(&it));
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
        match problem.incident.singular_point() {
            Some(position) => {
                decay = decay.min((length(position - center) / radius).ln().abs());
                if diagonal {
                    (size, slowest) = (densest * outermost, SLOWEST_DIAGONAL_DECAY);
                }
            }
            // Modes do not mix, so only those of the incident wave are present. A mode that is
            // trapped in a dense layer still takes part at its resonance.
            None if diagonal => {
                let trapped = circles
                    .iter()
                    .map(|other| other.3 * other.2.min(radius))
                    .fold(0.0, f64::max);
                (size, incident) = (trapped, Some(problem.background.k.norm() * outermost));
            }
            None => {}
        }
        all[region] = (decay * slowest >= 1.0).then_some(ModeCount {
            center,
            radius,
            size,
            decay,
            diagonal,
            incident,
            is_plasmonic,
        });
    }
    all
}
