//! A finer mesh, from the errors of the latest one.

use super::boundaries::Mesh;
use super::element_error::ElementError;
use super::grading::resolved_length;
use super::mesher::{Layout, Mesher, rounded_accuracy};
use super::splitter::{Cell, LOWEST_ORDER, PanelSplitter, Resolution};
use super::{marking, refine};
use crate::basis::Circle;
use crate::basis::fingerprint::{Key, bits};
use crate::numerics::{Point, length};

/// A corner cell is expected to become this many panels when it is refined.
const PIECES_AT_CORNER: f64 = 2.0;
/// Lengths that agree to this many steps per unit of their logarithm count as equal.
const CONGRUENCE_STEPS: f64 = 1e7;

/// What the next mesh should achieve.
pub(crate) struct Refinement<'a> {
    /// One for each element of the latest mesh.
    pub errors: &'a [ElementError],
    /// What those errors should sum to.
    pub budget: f64,
    /// If set, every element gains at least this factor, so that the two solutions share no error.
    pub everywhere_gain: Option<f64>,
    /// Where field values are wanted.
    pub field_points: &'a [Point],
    /// The factors by which the integrals and the panels' shapes should become more accurate.
    pub integral_gain: f64,
    pub shape_gain: f64,
}

impl Mesher {
    /// The gain that makes a corner's panel as short as its distance from the nearest field point.
    fn gain_for_points(&self, splitter: &PanelSplitter, cell: &Cell, points: &[Point]) -> f64 {
        let resolved = resolved_length(2.0 * cell.panel.shape.fastest, cell.panel.order);
        let ends = splitter.corners(&cell.segment).into_iter().zip([-1.0, 1.0]);
        let contact = self.problem.contact_distance();
        let gains = ends.filter_map(|(corner, end)| {
            let (corner, vertex) = (corner?, cell.panel.shape.at(end));
            let distances = points.iter().map(|point| length(point - vertex));
            let nearest = distances
                .filter(|&distance| distance > contact)
                .fold(f64::INFINITY, f64::min);
            Some(corner.error_ratio(
                resolved_length(nearest, LOWEST_ORDER).min(resolved),
                resolved,
            ))
        });
        gains.fold(0.0, f64::max)
    }

    /// The next mesh, unless it is beyond the size limit.
    pub fn refine(&mut self, refinement: &Refinement) -> Option<Mesh> {
        let Layout {
            cells,
            circles,
            resolution,
            log_accuracy,
            ..
        } = &self.latest;
        let mut splitter = self.splitter(Resolution {
            shape: resolution.shape / refinement.shape_gain,
            ..*resolution
        });
        let mut errors = refinement.errors.to_vec();
        let pieces =
            |index: usize| match cells.get(index).map(|cell| splitter.corners(&cell.segment)) {
                Some([None, None]) | None => 1.0,
                Some(_) => PIECES_AT_CORNER,
            };
        let pieces: Vec<f64> = (0..errors.len()).map(pieces).collect();
        let sizes: Vec<f64> = errors.iter().map(|it| it.error).collect();
        let threshold = marking::threshold(&sizes, &pieces, refinement.budget);
        marking::share_among_congruent(&mut errors, &self.congruence_classes());
        // Raising an order by one changes nothing on a panel where the field is even or odd.
        let (least_gain, least_step) = refinement
            .everywhere_gain
            .map_or((0.0, 1), |gain| (gain, 2));
        let gain = |error: &ElementError| {
            Some((error.error / threshold).max(least_gain)).filter(|&gain| gain > 1.0)
        };
        for (cell, error) in cells.iter().zip(&errors) {
            match gain(error) {
                Some(gain) => {
                    let gain =
                        gain.max(self.gain_for_points(&splitter, cell, refinement.field_points));
                    refine::refine(&mut splitter, cell, error, gain, least_step);
                }
                None => splitter.keep(cell),
            }
        }
        let circle = |(circle, error): (&Option<Circle>, &ElementError)| {
            let circle = circle.as_ref()?;
            let finer = |gain| {
                Circle::new(
                    circle.center,
                    circle.radius,
                    error.circle_order(circle.order, gain),
                )
            };
            Some(gain(error).map_or_else(|| circle.clone(), finer))
        };
        let layout = Layout {
            is_unrolled: false,
            resolution: Resolution {
                shape: resolution.shape / refinement.shape_gain,
                ..*resolution
            },
            log_accuracy: rounded_accuracy(log_accuracy + refinement.integral_gain.ln()),
            circles: circles
                .iter()
                .zip(&errors[cells.len()..])
                .map(circle)
                .collect(),
            cells: splitter.cells,
        };
        self.adopt(layout).ok()
    }

    /// For each element, a key that it shares with its mirror images and those on congruent bodies.
    fn congruence_classes(&self) -> Vec<Key> {
        let (problem, splitter) = (&self.problem, self.splitter(self.latest.resolution));
        let rounded = |length: f64| (length.ln() * CONGRUENCE_STEPS).round() as i64;
        let of_cell = |cell: &Cell| {
            let (shape, wall) = (&cell.panel.shape, cell.segment.wall);
            let mut media = problem
                .media_beside(wall)
                .map(|medium| medium.map(|it| bits(it.k)));
            media.sort_unstable();
            let corners = splitter.corners(&cell.segment).iter().flatten().count();
            let lengths = [shape.radius, shape.slowest, shape.fastest].map(rounded);
            Key::of((lengths, media, corners, cell.panel.order))
        };
        let of_circle = |circle: &Option<Circle>| {
            Key::of(circle.as_ref().map(|it| (rounded(it.radius), it.order)))
        };
        let circles = self.latest.circles.iter().map(of_circle);
        self.latest
            .cells
            .iter()
            .map(of_cell)
            .chain(circles)
            .collect()
    }
}
