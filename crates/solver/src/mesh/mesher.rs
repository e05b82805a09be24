//! What lasts from one mesh of a problem to the next. `first_mesh` and `next_mesh` make them.

use std::sync::Arc;

use nacre_scene::Error;

use super::boundaries::Mesh;
use super::cost::{Cost, PANELS};
use super::element_error::ElementError;
use super::grading;
use super::singularity::Singularity;
use super::splitter::{Cell, PanelSplitter, Resolution};
use super::survey::Survey;
use crate::basis::Circle;
use crate::numerics::{Point, length, point};
use crate::problem::{Problem, RegionId};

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
}

/// A mesh, in the form in which it is refined.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) resolution: Resolution,
    pub(super) log_accuracy: f64,
    /// In the order of the mesh's elements.
    pub(super) cells: Vec<Cell>,
    pub(super) circles: Vec<Option<Circle>>,
    pub(super) is_unrolled: bool,
}

impl Mesher {
    pub fn new(problem: Arc<Problem>) -> Result<Self, Error> {
        let refuse = |cost: Cost| cost.refusal(&problem, SIMPLER_SCENE);
        Ok(Self {
            survey: Arc::new(Survey::of(&problem).map_err(refuse)?),
            problem,
            latest: Layout::default(),
            unrolls: None,
        })
    }

    /// A region with a corner at which the field has infinite energy.
    pub fn unsolvable(&self) -> Option<RegionId> {
        let mut corners = self.survey.singularities.iter().flatten();
        corners
            .find(|corner| !corner.has_solution)?
            .regions
            .first()
            .copied()
    }

    /// Whether a point lies on a corner at which the field's gradient is infinite.
    pub fn is_singular_at(&self, position: Point) -> bool {
        let corners = self
            .problem
            .walls
            .vertices
            .iter()
            .zip(&self.survey.singularities);
        let contact = self.problem.contact_distance();
        let position = (self.problem.environment()).map_or(position, |it| it.wrap(position).0);
        (corners.filter(|(_, corner)| {
            corner
                .as_ref()
                .is_some_and(Singularity::has_infinite_gradient)
        }))
        .any(|(&vertex, _)| length(point(vertex) - position) <= contact)
    }

    /// The part of the errors that no mesh can remove, and the regions at the corner with most of it.
    pub fn irreducible(&self, errors: &[ElementError]) -> (f64, &[RegionId]) {
        let splitter = self.splitter(self.latest.resolution);
        let cells = self.latest.cells.iter().zip(errors);
        let parts: Vec<_> = cells
            .filter_map(|(cell, error)| grading::irreducible(&splitter, cell, error))
            .collect();
        let worst = parts.iter().max_by(|a, b| a.0.total_cmp(&b.0));
        (
            parts.iter().map(|part| part.0).sum(),
            worst.map_or(&[], |part| &part.1.regions),
        )
    }

    /// Whether the latest mesh is for the solver of large scenes.
    pub fn is_unrolled(&self) -> bool {
        self.latest.is_unrolled
    }

    /// Whether the integrals are as accurate as round-off lets them be.
    pub fn has_best_integrals(&self) -> bool {
        let Layout {
            log_accuracy,
            is_unrolled,
            ..
        } = self.latest;
        log_accuracy >= BEST_LOG_ACCURACY
            || (is_unrolled && log_accuracy > BEST_UNROLLED_LOG_ACCURACY)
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
        let mut mesh = Mesh::new(&self.problem, panels, layout.log_accuracy, |region| {
            (
                layout.circles[region].clone(),
                self.survey.dampers[region].clone(),
            )
        });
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
        layout.is_unrolled = mesh.is_unrolled;
        self.latest = layout;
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

/// Whole numbers let scenes that differ a little share their cached operators.
pub(super) fn rounded_accuracy(log_accuracy: f64) -> f64 {
    log_accuracy.ceil().min(BEST_LOG_ACCURACY)
}
