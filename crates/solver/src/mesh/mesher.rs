//! What lasts from one mesh of a problem to the next. `first_mesh` and `refine` make them.

use std::sync::Arc;

use nacre_scene::Error;

use super::boundaries::Mesh;
use super::grading;
use super::splitter::{Cell, GRADING, PanelSplitter, Resolution, SHORTEST};
use super::survey::Survey;
use crate::basis::Circle;
use crate::problem::{Corners, Cost, PANELS, Problem, RegionId};

pub(super) const SIMPLER_SCENE: &str =
    "reduce the size, the frequency, or the number of bodies and corners";
/// Beyond this −ln of their accuracy, integrals only gather round-off.
const BEST_LOG_ACCURACY: f64 = 35.0;

/// Compression cannot keep up with integrals that are more accurate than this.
const BEST_UNROLLED_LOG_ACCURACY: f64 = 19.0;
/// Below this many multiplications, a few tenths of a second, the recursion is always used. It keeps
/// what an edit leaves alone.
const SMALL_WORK: f64 = 1e9;

#[derive(Clone)]
pub(crate) struct Mesher {
    pub problem: Arc<Problem>,
    pub(super) survey: Arc<Survey>,
    pub(super) latest: Layout,
    /// Whether its meshes are for the unrolled solver. `None` leaves that to their size.
    pub unrolls: Option<bool>,
    /// Whether the latest one is.
    pub is_unrolled: bool,
}

/// A mesh, in the form in which it is refined.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) resolution: Resolution,
    /// In the order of the mesh's elements.
    pub(super) cells: Vec<Cell>,
    pub(super) circles: Vec<Option<Circle>>,
}

impl Mesher {
    pub fn new(problem: Arc<Problem>) -> Result<Self, Error> {
        let refuse = |cost: Cost| cost.refusal(&problem, SIMPLER_SCENE);
        Ok(Self {
            survey: Arc::new(Survey::of(&problem).map_err(refuse)?),
            problem,
            latest: Layout::default(),
            unrolls: None,
            is_unrolled: false,
        })
    }

    pub fn corners(&self) -> &Corners {
        &self.survey.corners
    }

    /// The part of the errors that would be left with the shortest panels that there can be, and the
    /// regions at the corner with most of it.
    pub fn irreducible(&self, errors: impl Iterator<Item = f64>) -> (f64, &[RegionId]) {
        let splitter = self.splitter(self.latest.resolution);
        let larger = |a: (f64, _), b: (f64, _)| if b.0 > a.0 { b } else { a };
        let left = |(cell, error): (&Cell, f64)| {
            let finest = cell.resolved() * (SHORTEST / GRADING / cell.segment.width()).min(1.0);
            let corners = splitter.corners(&cell.segment).into_iter().flatten();
            let parts = corners.map(|it| {
                (
                    error * it.error_ratio(cell.resolved(), finest),
                    &it.regions[..],
                )
            });
            parts.reduce(larger)
        };
        let parts: Vec<_> = self
            .latest
            .cells
            .iter()
            .zip(errors)
            .filter_map(left)
            .collect();
        let sum = parts.iter().map(|part| part.0).sum();
        (sum, parts.into_iter().fold((0.0, &[][..]), larger).1)
    }

    /// Whether the integrals are as accurate as round-off lets them be.
    pub fn has_best_integrals(&self) -> bool {
        let log_accuracy = self.latest.resolution.integrals;
        log_accuracy >= BEST_LOG_ACCURACY
            || (self.is_unrolled && log_accuracy > BEST_UNROLLED_LOG_ACCURACY)
    }

    pub(super) fn splitter(&self, resolution: Resolution) -> PanelSplitter<'_> {
        PanelSplitter::new(&self.problem.walls, &self.survey, resolution)
    }

    /// Makes a layout the latest. The error is its cost, if that is too high.
    pub(super) fn adopt(&mut self, mut layout: Layout) -> Result<Mesh, Cost> {
        if layout.cells.len() > PANELS {
            return Err(Cost::of_too_many(
                layout.cells.iter().map(|cell| cell.panel.len()).sum(),
            ));
        }
        layout.cells.sort_by_key(|cell| cell.segment.wall);
        let mut panels = vec![Vec::new(); self.problem.walls.walls.len()];
        for cell in &layout.cells {
            panels[cell.segment.wall].push(cell.panel.clone());
        }
        // Whole numbers let scenes that differ a little share their cached operators.
        let log_accuracy = layout.resolution.integrals.ceil().min(BEST_LOG_ACCURACY);
        layout.resolution.integrals = log_accuracy;
        let (circles, dampers) = (&layout.circles, &self.survey.dampers);
        let extras = |region: RegionId| (circles[region].clone(), dampers[region].clone());
        let mut mesh = Mesh::new(&self.problem, panels, log_accuracy, extras);
        mesh.is_adaptive = true;
        let splitter = self.splitter(layout.resolution);
        mesh.corners = layout
            .cells
            .iter()
            .map(|cell| grading::nearest_corner(&splitter, cell))
            .collect();
        let cost = self.choose_solver(&mut mesh);
        if !cost.is_affordable() {
            return Err(cost);
        }
        (self.latest, self.is_unrolled) = (layout, mesh.is_unrolled);
        Ok(mesh)
    }

    /// Sets the mesh's solver, and gives its cost.
    fn choose_solver(&self, mesh: &mut Mesh) -> Cost {
        let (problem, dense) = (&self.problem, mesh.cost(&self.problem));
        let suits_dense =
            self.unrolls.is_none() && dense.is_affordable() && problem.sheet_junctions().is_empty();
        let stays_dense = suits_dense
            && (dense.multiplications < SMALL_WORK
                || mesh.log_accuracy > BEST_UNROLLED_LOG_ACCURACY);
        if stays_dense || self.unrolls == Some(false) || !problem.can_unroll() {
            return dense;
        }
        mesh.is_unrolled = true;
        let unrolled = mesh.cost(problem);
        mesh.is_unrolled = !suits_dense || unrolled.multiplications < dense.multiplications;
        if mesh.is_unrolled { unrolled } else { dense }
    }
}
