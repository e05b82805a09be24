//! Cuts stretches into panels and gives each its order, so that every modelled error is below a target.

use std::sync::Arc;

use nacre_scene::geometry::Walls;

use super::focus::Focus;
use super::span::Span;
use super::survey::{Stretch, Survey};
use crate::basis::{MAX_ORDER, Panel, PanelShape, length};
use crate::limits;
use crate::operators::branch_point;
use crate::quadrature::{ellipse_size, wave_degree};

/// The part of a panel that is cut off at a corner; near the optimum for Galerkin's method.
const GRADING: f64 = 0.16;
/// As a part of a wall. Shorter panels would be lost in the round-off of its other end.
const SHORTEST: f64 = 1e-15;
/// A first mesh has orders up to this plus one for each digit, which leaves two levels room to grow.
const BASE_ORDER: f64 = 4.0;
/// On an outline with no corner, high orders need the fewest unknowns, so they go this much higher.
const SMOOTH_ORDER: usize = 4;
/// At a corner, order pays only algebraically, so beyond this plus a half for each digit a cut is cheaper.
const BASE_CORNER_ORDER: f64 = 2.0;
/// A side that needs no cut at either end saves two panels, which is worth this much more order.
const WHOLE_SIDE_ORDER: usize = 7;
/// Such a side's error may stay this far above a later level's target, which spares it the cuts.
const WHOLE_SIDE_LAG: f64 = 2.5;
/// The polynomial shape may miss the curve by this share of the error target.
const MISFIT_SHARE: f64 = 0.1;
/// …and by this share of the gap to the next wall, times the square root of the target.
const GAP_SHARE: f64 = 0.1;
/// A focus this many panel radii away is seen as smooth at any order.
const FAR: f64 = 40.0;
/// From one level to the next, the error of a corner's last panel falls at least this much…
const CORNER_GAIN: f64 = 6.0;

/// …unless it is already this far below the target.
const NEGLIGIBLE: f64 = 0.03;

/// With no corner to excite them, the densest medium's waves are weak along an outline, and the
/// modelled error is at least this many times too large…
const SMOOTH_SLACK: f64 = 100.0;
/// …except on the coarsest meshes.
const LOOSEST_SMOOTH: f64 = 1e-3;

/// A panel, with what the next level needs to improve on it.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub span: Span,
    pub panel: Arc<Panel>,
    stretch: usize,
    /// The modelled error of the corners at its ends.
    corner_error: f64,
    /// Whether waves or bends chose the order. Symmetry can make every other such term vanish.
    by_waves: bool,
}

/// What a span must at least achieve, beyond the level's target.
#[derive(Clone, Copy)]
struct Demand {
    order: usize,
    /// The order that its parts keep if it is cut.
    inherited: usize,
    corner_error: f64,
}

pub(super) struct Cutter<'a> {
    walls: &'a Walls,
    survey: &'a Survey,
    target: f64,

    highest: usize,
    highest_at_corner: usize,
    pub cells: Vec<Cell>,
    /// The modelled error of what panels cannot get small enough for.
    pub unresolved: f64,
}

/// The modelled error of the worst corner, with the shortest panels that there can be.
pub(super) fn unresolvable(survey: &Survey) -> f64 {
    let shortest = SHORTEST
        * survey
            .stretches
            .iter()
            .map(|stretch| stretch.shape.radius)
            .fold(f64::INFINITY, f64::min);
    let corners = survey.foci.iter().filter(|focus| focus.vertex.is_some());
    corners
        .map(|focus| focus.error(shortest / MAX_ORDER.pow(2) as f64))
        .fold(0.0, f64::max)
}

fn order_for_waves(phase: f64, bend_degree: f64, accuracy: f64) -> usize {
    let first_omitted = wave_degree(phase, -accuracy.ln()).hypot(bend_degree + 1.0);
    first_omitted.round() as usize - 1
}

impl<'a> Cutter<'a> {
    pub fn new(walls: &'a Walls, survey: &'a Survey, target: f64) -> Self {
        let digits = -target.log10();
        Self {
            walls,
            survey,
            target,

            highest: (BASE_ORDER + digits - survey.signal.log10() / 2.0) as usize,
            highest_at_corner: (BASE_CORNER_ORDER + digits / 2.0) as usize,
            cells: Vec::new(),
            unresolved: 0.0,
        }
    }

    pub fn cut_stretches(&mut self) {
        for (index, stretch) in self.survey.stretches.iter().enumerate() {
            self.cut(
                index,
                stretch.span,
                Demand {
                    order: 0,
                    inherited: 1,
                    corner_error: self.target,
                },
            );
        }
    }

    /// Improves every cell, whatever the model says of it, so that levels differ wherever they err.
    pub fn improve(&mut self, cells: &[Cell]) {
        for cell in cells {
            let lag = if cell.span.width() == 1.0 {
                WHOLE_SIDE_LAG
            } else {
                1.0
            };
            let demand = Demand {
                order: cell.panel.order + if cell.by_waves { 2 } else { 1 },
                inherited: cell.panel.order.min(self.highest_on(&cell.span)),
                corner_error: (cell.corner_error / CORNER_GAIN)
                    .clamp(NEGLIGIBLE * self.target, lag * self.target),
            };
            self.cut(cell.stretch, cell.span, demand);
        }
    }

    fn cut(&mut self, index: usize, span: Span, demand: Demand) {
        if self.cells.len() > limits::PANELS {
            return;
        }
        let stretch = &self.survey.stretches[index];
        let (defect, misfit) = self.allowed_departure(stretch, &span);
        let shape = span.shape(self.walls, defect.min(misfit) / 4.0);
        let vertices = span.vertices(self.walls);
        let accuracy = self.basis_accuracy(&span);
        let bend = shape.bend_degree(accuracy) as f64;
        let order_of_piece = |pieces: f64| {
            order_for_waves(
                stretch.k * shape.fastest / pieces,
                bend / pieces.sqrt(),
                accuracy,
            )
        };
        let by_waves = order_of_piece(1.0);
        let (by_foci, corners) = self.order_for_foci(stretch, &shape, vertices);
        let order = by_waves.max(by_foci).max(demand.order);
        let corner_error = |focus: &Focus, order: usize| {
            focus.error(2.0 * shape.fastest / ((order + 1).pow(2) as f64))
        };
        let spared = if corners.iter().all(Option::is_some) {
            WHOLE_SIDE_ORDER
        } else {
            0
        };
        let ceiling = order.max(self.highest_at_corner + spared).min(MAX_ORDER);
        let unmet = corners.map(|corner| {
            corner.is_some_and(|focus| corner_error(focus, ceiling) > demand.corner_error)
        });
        let highest = self.highest_on(&span).max(demand.order).min(MAX_ORDER);

        let parts = if span.width() < SHORTEST {
            Vec::new()
        } else if by_waves > highest {
            let fits = |&pieces: &usize| order_of_piece(pieces as f64) <= self.highest_on(&span);
            span.divide(
                self.walls,
                (2..limits::PANELS).find(fits).unwrap_or(limits::PANELS),
            )
        } else if shape.defect > defect || shape.misfit > misfit {
            span.divide(self.walls, 2)
        } else if unmet != [false; 2] {
            let cuts = [GRADING, 1.0 - GRADING].into_iter().zip(unmet);
            span.split(cuts.filter_map(|(part, unmet)| unmet.then_some(part)))
        } else if order > highest {
            span.divide(self.walls, 2)
        } else {
            Vec::new()
        };
        if parts.is_empty() {
            let error_at = |order: usize| {
                corners
                    .iter()
                    .flatten()
                    .map(|focus| corner_error(focus, order))
                    .fold(0.0, f64::max)
            };
            let order = (order..ceiling)
                .find(|&order| error_at(order) <= demand.corner_error)
                .unwrap_or(ceiling);
            if unmet != [false; 2] {
                self.unresolved = self.unresolved.max(error_at(order));
            }
            self.cells.push(Cell {
                span,
                stretch: index,
                corner_error: error_at(order),
                by_waves: by_waves >= order.max(3) - 1 && order > 2,
                panel: Arc::new(Panel::new(shape, order)),
            });
            return;
        }
        for part in parts {
            let order = if part.width() < span.width() / 4.0 {
                1
            } else {
                demand.inherited
            };
            self.cut(
                index,
                part,
                Demand {
                    order,
                    inherited: order,
                    ..demand
                },
            );
        }
    }

    fn is_smooth(&self, span: &Span) -> bool {
        let wall = &self.walls.walls[span.wall];
        wall.curve.is_closed() && wall.ends[0] == wall.ends[1]
    }

    /// The order beyond which a span is cut instead.
    fn highest_on(&self, span: &Span) -> usize {
        let more = if self.is_smooth(span) {
            SMOOTH_ORDER
        } else {
            0
        };
        (self.highest + more).min(MAX_ORDER - 2)
    }

    /// The greatest defect and misfit of a shape.
    fn allowed_departure(&self, stretch: &Stretch, span: &Span) -> (f64, f64) {
        let radius = stretch.shape.radius * span.width() / stretch.span.width();
        let by_field = MISFIT_SHARE * self.target * radius.min(stretch.k.recip());
        (by_field, GAP_SHARE * self.target.sqrt() * stretch.gap)
    }

    /// How closely panels must follow waves and bends. Galerkin's error is the square of this, and
    /// does not shrink with a faint scatterer's signal.
    fn basis_accuracy(&self, span: &Span) -> f64 {
        let target = match self.is_smooth(span) {
            true => (self.target * SMOOTH_SLACK).min(self.target.max(LOOSEST_SMOOTH)),
            false => self.target,
        };
        (target * self.survey.signal).sqrt()
    }

    /// The order that foci near a shape ask for, and the foci at its own ends.
    fn order_for_foci(
        &self,
        stretch: &Stretch,
        shape: &PanelShape,
        vertices: [Option<usize>; 2],
    ) -> (usize, [Option<&'a Focus>; 2]) {
        let (mut order, mut corners) = (0.0, [None; 2]);
        for focus in &self.survey.foci {
            if let Some(end) = vertices
                .iter()
                .position(|vertex| vertex.is_some() && *vertex == focus.vertex)
            {
                corners[end] = Some(focus);
                continue;
            }
            let local = focus.position - shape.anchor;
            if (local - shape.coefficients[0]).norm_sqr() > (FAR * shape.radius).powi(2) {
                continue;
            }
            if focus
                .model
                .is_some_and(|region| stretch.within.contains(&region))
            {
                continue;
            }
            let projection = shape.project(local);
            let branch = branch_point(shape, &projection);
            let ellipse = ellipse_size(
                projection.s + branch.at,
                branch.depth.hypot(focus.blur / shape.fastest),
            );
            let distance = length(projection.offset).hypot(focus.blur);
            let share = shape.radius / (shape.radius + distance / 2.0);
            let excess = (share * focus.error(distance + shape.radius) / self.target).ln();
            order = f64::max(order, excess / (2.0 * ellipse.max(1.0).acosh()) - 1.0);
        }
        (order.ceil().min(2.0 * MAX_ORDER as f64) as usize, corners)
    }
}
