//! Lays panels on segments, and cuts those that one panel cannot serve.

use std::sync::Arc;

use nacre_scene::geometry::Walls;

use super::segment::Segment;
use super::survey::{Feature, Survey};
use crate::basis::{Panel, PanelShape};
use crate::numerics::{length, point, wave_degree};
use crate::problem::{PANELS, Singularity};

/// The fraction of a panel that is cut off at a corner. It is near the optimum for hp refinement,
/// (√2 − 1)² ≈ 0.17.
pub(super) const GRADING: f64 = 0.16;
/// The shortest panel, as a fraction of its wall. A shorter one would be lost in round-off.
pub(super) const SHORTEST: f64 = 1e-15;
/// The least order whose last two coefficients say something about the error.
pub(super) const LOWEST_ORDER: usize = 3;
/// A segment whose waves need a higher order is divided, which leaves room to raise the order.
const HIGHEST_FIRST_ORDER: usize = 15;
/// A panel may be this many times longer than its distance to the far side of a small feature. On a
/// longer one, the feature's effect would hardly show in the coefficients.
const VISIBILITY: f64 = 16.0;
/// A panel's shape may miss its curve by this fraction of the gap beside it, times the square root
/// of the shape's accuracy.
const GAP_SHARE: f64 = 0.3;

/// A panel, with where it lies on its wall.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub segment: Segment,
    /// An index into the survey's stretches.
    pub stretch: usize,
    pub panel: Arc<Panel>,
}

impl Cell {
    pub fn length(&self) -> f64 {
        2.0 * self.panel.shape.fastest
    }

    pub fn resolved(&self) -> f64 {
        resolved_length(self.length(), self.panel.order)
    }
}

/// What every panel of a mesh must achieve, whatever the solution.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Resolution {
    /// The relative accuracy to which a panel follows waves and its own bend.
    pub waves: f64,
    /// The same for a panel's shape against the true curve.
    pub shape: f64,
    /// −ln of the relative accuracy of the integrals.
    pub integrals: f64,
    pub lowest_order: usize,
}

pub(super) struct PanelSplitter<'a> {
    walls: &'a Walls,
    survey: &'a Survey,
    resolution: Resolution,
    pub cells: Vec<Cell>,
}

impl<'a> PanelSplitter<'a> {
    pub fn new(walls: &'a Walls, survey: &'a Survey, resolution: Resolution) -> Self {
        Self {
            walls,
            survey,
            resolution,
            cells: Vec::new(),
        }
    }

    /// The singularity at each end of a segment, where it has one.
    pub fn corners(&self, segment: &Segment) -> [Option<&'a Singularity>; 2] {
        let vertices = segment.vertices(self.walls);
        vertices.map(|vertex| self.survey.corners.singularities[vertex?].as_ref())
    }

    pub fn halves(&self, segment: &Segment) -> Vec<Segment> {
        segment.divide(self.walls, 2)
    }

    /// Adds a cell of an earlier mesh, as it is if its shape is still accurate enough.
    pub fn keep(&mut self, cell: &Cell) {
        match self.follows_curve(cell.stretch, &cell.segment, &cell.panel.shape) {
            true => self.cells.push(cell.clone()),
            false => self.add(cell.stretch, cell.segment, cell.panel.order),
        }
    }

    /// Covers a segment with panels: one of at least `order` if that can serve, and otherwise more.
    pub fn add(&mut self, stretch: usize, segment: Segment, order: usize) {
        if self.cells.len() > PANELS {
            return;
        }
        let (defect, misfit) = self.allowed_departure(stretch, &segment);
        // The fit's own measure of its error is up to four times the accuracy that it is given.
        let shape = segment.shape(self.walls, defect.min(misfit) / 4.0);
        let shape = shape.on_tail(self.survey.stretches[stretch].shape.tail());
        let wave_order = |pieces: usize| self.wave_order(stretch, &shape, pieces as f64);
        let parts = if segment.width() < SHORTEST {
            Vec::new()
        } else if wave_order(1) > HIGHEST_FIRST_ORDER.max(order) {
            let pieces = (2..PANELS).find(|&pieces| wave_order(pieces) <= HIGHEST_FIRST_ORDER);
            segment.divide(self.walls, pieces.unwrap_or(PANELS))
        } else if !self.follows_curve(stretch, &segment, &shape) {
            self.halves(&segment)
        } else {
            self.cuts_toward_features(&segment, &shape)
        };
        if parts.is_empty() {
            let order = order.max(wave_order(1).min(HIGHEST_FIRST_ORDER));
            self.cells.push(Cell {
                segment,
                stretch,
                panel: Arc::new(Panel::new(shape, order.max(self.resolution.lowest_order))),
            });
        }
        for part in parts {
            self.add(
                stretch,
                part,
                inherited_order(order, part.width() / segment.width()),
            );
        }
    }

    /// The order at which each of some equal pieces of a shape follows the waves and the bend.
    fn wave_order(&self, stretch: usize, shape: &PanelShape, pieces: f64) -> usize {
        let (k, accuracy) = (self.survey.stretches[stretch].k, self.resolution.waves);
        let of_waves = wave_degree(k * shape.fastest / pieces, -accuracy.ln());
        let of_bend = shape.bend_degree(accuracy) as f64 / pieces.sqrt() + 1.0;
        // Each is the first degree that may be left out.
        of_waves.hypot(of_bend).round() as usize - 1
    }

    /// The greatest defect and misfit that a segment's shape may have.
    fn allowed_departure(&self, stretch: usize, segment: &Segment) -> (f64, f64) {
        let (stretch, accuracy) = (&self.survey.stretches[stretch], self.resolution.shape);
        let radius = stretch.shape.radius * segment.width() / stretch.segment.width();
        let defect = accuracy * radius.min(stretch.k.recip());
        (defect, GAP_SHARE * accuracy.sqrt() * stretch.gap)
    }

    fn follows_curve(&self, stretch: usize, segment: &Segment, shape: &PanelShape) -> bool {
        let (defect, misfit) = self.allowed_departure(stretch, segment);
        shape.defect <= defect && shape.misfit <= misfit
    }

    /// The parts of a segment that is too long to notice a feature near it; none if it is not.
    fn cuts_toward_features(&self, segment: &Segment, shape: &PanelShape) -> Vec<Segment> {
        let reach = 2.0 * shape.fastest / VISIBILITY;
        let is_small = |feature: &&Feature| feature.radius < reach;
        let wall_ends = self.walls.walls[segment.wall]
            .ends
            .map(|vertex| point(self.walls.vertices[vertex]));
        let mut near_end = [false; 2];
        for feature in self.survey.features.iter().take_while(is_small) {
            // The indicators grade a panel toward its own corners.
            if feature.radius == 0.0 && wall_ends.contains(&feature.center) {
                continue;
            }
            let local = feature.center - shape.anchor;
            if length(local - shape.coefficients[0]) > shape.radius + reach {
                continue;
            }
            let projection = shape.project(local);
            if length(projection.offset) + feature.radius >= reach {
                continue;
            }
            if projection.s.abs() < 1.0 - 2.0 * GRADING {
                return self.halves(segment);
            }
            near_end[usize::from(projection.s > 0.0)] = true;
        }
        match near_end {
            [false, false] => Vec::new(),
            _ => segment.graded(near_end.map(usize::from), GRADING),
        }
    }
}

/// The shortest length that a panel of some length and order resolves at its ends.
pub(super) fn resolved_length(length: f64, order: usize) -> f64 {
    length / ((order + 1).pow(2) as f64)
}

/// The order at which a fraction of a panel resolves what the whole panel did. Polynomials resolve
/// most finely near their ends, where the resolved length goes as 1/order².
pub(super) fn inherited_order(order: usize, fraction: f64) -> usize {
    (order as f64 * fraction.sqrt()).round() as usize
}
