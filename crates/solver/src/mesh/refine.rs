//! A finer mesh, from the errors of the latest: higher orders where the field is smooth, and cuts where not.
//!
//! Each rule predicts how far to go for a wanted gain, so that few solves are needed. A wrong
//! prediction costs another solve, and never accuracy.

use super::boundaries::Mesh;
use super::grading;
use super::mesher::{Layout, Mesher};
use super::splitter::{
    Cell, LOWEST_ORDER, PanelSplitter, SHORTEST, inherited_order, resolved_length,
};
use crate::basis::{Circle, MAX_ORDER};
use crate::numerics::{Point, length};
use crate::problem::Singularity;

/// Coefficients are not trusted to go on falling faster than this, over two orders.
const FASTEST_DECAY: f64 = 0.02;

/// The error indicator of one panel or circle.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ElementError {
    pub error: f64,
    /// The factor by which the indicator falls over the last two orders or modes.
    pub decay: f64,
}

/// What the next mesh should achieve.
pub(crate) struct Refinement<'a> {
    /// One for each element of the latest mesh. They should fall until their sum is 1.
    pub errors: Vec<ElementError>,
    /// If set, every element gains at least this factor, so that the two solutions share no error.
    pub everywhere_gain: Option<f64>,
    /// Where field values are wanted.
    pub field_points: &'a [[f64; 2]],
    /// The factors by which the integrals and the panels' shapes should become more accurate.
    pub integral_gain: f64,
    pub shape_gain: f64,
}

impl ElementError {
    /// Adds another error of the same element. The sum falls as its larger part does.
    pub fn add(&mut self, other: &Self) {
        if other.error > self.error {
            self.decay = other.decay;
        }
        self.error += other.error;
    }

    /// The order that gives a gain. It at most doubles, since a slow fall often steepens later.
    pub(super) fn order_for(&self, gain: f64, order: usize, least_step: usize) -> usize {
        let decay = self.decay.clamp(FASTEST_DECAY, 1.0 - f64::EPSILON);
        let step = (2.0 * gain.ln() / -decay.ln()).ceil() as usize;
        order + step.min(order).max(least_step)
    }
}

/// The threshold for which the errors sum to 1 once each is cut down to it.
fn threshold(errors: impl Iterator<Item = f64>) -> f64 {
    let (mut errors, mut left): (Vec<f64>, f64) = (errors.collect(), 1.0);
    errors.sort_by(f64::total_cmp);
    for (index, error) in errors.iter().enumerate() {
        let share = left / (errors.len() - index) as f64;
        if *error > share {
            return share;
        }
        left -= error;
    }
    f64::INFINITY
}

fn refine_smooth(splitter: &mut PanelSplitter, cell: &Cell, order: usize) {
    if order <= MAX_ORDER || cell.segment.width() < SHORTEST {
        return splitter.add(cell.stretch, cell.segment, order.min(MAX_ORDER));
    }
    let half_order = inherited_order(order, 0.5).min(MAX_ORDER - 2);
    for half in splitter.halves(&cell.segment) {
        splitter.add(cell.stretch, half, half_order);
    }
}

impl Mesher {
    /// What a corner resolves once its panel is as short as its distance from the nearest point.
    /// Until then that point's field may not converge at all.
    fn length_for(&self, corner: &Singularity, points: &[[f64; 2]]) -> f64 {
        let distances = points
            .iter()
            .map(|&[x, y]| length(Point::new(x, y) - corner.position));
        let apart = distances.filter(|&it| it > self.problem.contact_distance());
        resolved_length(apart.fold(f64::INFINITY, f64::min), LOWEST_ORDER)
    }

    /// The next mesh, unless it is beyond the size limit.
    pub fn refine(&mut self, refinement: &Refinement) -> Option<Mesh> {
        let (latest, errors) = (&self.latest, &refinement.errors);
        let mut resolution = latest.resolution;
        resolution.shape /= refinement.shape_gain;
        resolution.integrals += refinement.integral_gain.ln();
        let threshold = threshold(errors.iter().map(|it| it.error));
        // Raising an order by one changes nothing on a panel where the field is even or odd.
        let (least_gain, least_step) = refinement.everywhere_gain.map_or((0.0, 1), |it| (it, 2));
        let gain = |error: &ElementError| {
            Some((error.error / threshold).max(least_gain)).filter(|&gain| gain > 1.0)
        };
        let mut splitter = self.splitter(resolution);
        for (cell, error) in latest.cells.iter().zip(errors) {
            match (gain(error), splitter.corners(&cell.segment)) {
                (None, _) => splitter.keep(cell),
                (Some(gain), [None, None]) => {
                    let order = error.order_for(gain, cell.panel.order, least_step);
                    refine_smooth(&mut splitter, cell, order);
                }
                (Some(gain), corners) => {
                    let lengths = corners
                        .iter()
                        .flatten()
                        .map(|it| self.length_for(it, refinement.field_points));
                    let for_points = lengths.fold(cell.resolved(), f64::min);
                    let excess = |corner: &Singularity, length: f64| {
                        let of_errors = gain * corner.error_ratio(cell.resolved(), length);
                        of_errors.max(corner.error_ratio(for_points, length))
                    };
                    grading::refine(&mut splitter, cell, &excess, least_step);
                }
            }
        }
        let circle = |(circle, error): (&Option<Circle>, &ElementError)| {
            let circle = circle.as_ref()?;
            let order = gain(error).map_or(circle.order, |it| error.order_for(it, circle.order, 2));
            Some(Circle::new(circle.center, circle.radius, order))
        };
        let circles = latest.circles.iter().zip(&errors[latest.cells.len()..]);
        let layout = Layout {
            resolution,
            circles: circles.map(circle).collect(),
            cells: splitter.cells,
        };
        self.adopt(layout).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_errors_leave_their_share_of_the_budget_to_large_ones() {
        assert_eq!(threshold([9.0, 0.25, 7.0].into_iter()), 0.375);
        assert_eq!(threshold([0.25, 0.5].into_iter()), f64::INFINITY);
    }
}
