//! The mesh to start from, before any solution can say where it is unresolved.

use nacre_scene::Error;

use super::boundaries::Mesh;
use super::element_error::ElementError;
use super::grading::{self, resolved_length};
use super::mesher::{Layout, Mesher, SIMPLER_SCENE, rounded_accuracy};
use super::refine;
use super::singularity::Singularity;
use super::splitter::{LOWEST_ORDER, PanelSplitter, Resolution};
use crate::features::{IS_FULL, left_out};

/// The coarsest target at which a mesh still means anything.
const COARSEST_TARGET: f64 = 0.05;
/// A first mesh that is beyond the size limit is tried again with a target this much coarser.
const COARSENING: f64 = 16.0;
/// Integrals and shapes start this much more accurate than the target, since their errors add up.
const FIRST_MARGIN: f64 = 2.0;
/// They are never less accurate than this, which costs little.
const COARSEST_INTEGRALS: f64 = 1e-4;
/// A first mesh's ohmic loss aims at this multiple of the target's square root.
const OHMIC_TARGET: f64 = 1.55;
/// A gap may be this many times narrower than its walls are long before it needs finer integrals.
const HARMLESS_NARROWNESS: f64 = 300.0;

fn within_build(mesh: Mesh) -> Result<Mesh, Error> {
    match mesh.is_unrolled && !IS_FULL {
        true => Err(left_out("A large scene")),
        false => Ok(mesh),
    }
}

impl Mesher {
    /// A mesh that follows the waves to an error of about `target`, or as nearly as the size limit
    /// allows. A coarser one could miss a resonance altogether, and nothing would show it.
    pub fn first_mesh(&mut self, mut target: f64) -> Result<Mesh, Error> {
        let mut lowest_order = LOWEST_ORDER;
        loop {
            match self.adopt(self.first_layout(target, lowest_order)) {
                Ok(mesh) => return within_build(mesh),
                Err(_) if target < COARSEST_TARGET => {
                    target = (target * COARSENING).min(COARSEST_TARGET)
                }
                Err(_) if lowest_order > 1 => lowest_order -= 1,
                Err(cost) => return Err(cost.refusal(&self.problem, SIMPLER_SCENE)),
            }
        }
    }

    /// The same with no room for error indicators, for a solve that nothing will verify.
    pub fn preview_mesh(&mut self, target: f64) -> Result<Mesh, Error> {
        self.adopt(self.first_layout(target, 1))
            .map_or_else(|_| self.first_mesh(target), within_build)
    }

    fn first_layout(&self, target: f64, lowest_order: usize) -> Layout {
        let (problem, survey) = (&self.problem, &self.survey);
        let accuracy = (target / FIRST_MARGIN).min(COARSEST_INTEGRALS);
        let resolution = Resolution {
            // Galerkin's error is the square of the basis's, and does not shrink with a faint signal.
            waves: (target * survey.signal).sqrt(),
            shape: accuracy,
            lowest_order,
        };
        let mut splitter = PanelSplitter::new(&problem.walls, survey, resolution);
        for (index, stretch) in survey.stretches.iter().enumerate() {
            if problem.original_wall(stretch.segment.wall) == stretch.segment.wall {
                splitter.add(index, stretch.segment, 0);
            }
        }
        // A preview promises nothing about the absorption.
        if lowest_order >= LOWEST_ORDER {
            self.grade_corners(&mut splitter, true, OHMIC_TARGET * target.sqrt());
        }
        self.grade_corners(&mut splitter, false, target);
        let narrowness = survey.stretches.iter().map(|it| it.shape.radius / it.gap);
        let magnification =
            (narrowness.fold(0.0, f64::max) / HARMLESS_NARROWNESS).max(1.0) / survey.signal;
        let log_accuracy = (magnification / accuracy).ln() + problem.background_attenuation();
        Layout {
            resolution,
            log_accuracy: rounded_accuracy(log_accuracy),
            cells: splitter.cells,
            is_unrolled: false,
            circles: (survey
                .circles
                .iter()
                .map(|count| Some(count.as_ref()?.circle(target))))
            .collect(),
        }
    }

    /// Grades each corner until its expected error is at a target, for the pattern or the ohmic loss.
    fn grade_corners(&self, splitter: &mut PanelSplitter, is_ohmic: bool, target: f64) {
        let expected = if is_ohmic {
            Singularity::expected_ohmic_error
        } else {
            Singularity::expected_error
        };
        for cell in std::mem::take(&mut splitter.cells) {
            let resolved = resolved_length(2.0 * cell.panel.shape.fastest, cell.panel.order);
            let scale = self.survey.stretches[cell.stretch].k.recip();
            let corners = splitter.corners(&cell.segment).into_iter().flatten();
            let error = corners
                .map(|corner| expected(corner, resolved, scale))
                .fold(0.0, f64::max);
            let guess = ElementError {
                error,
                ohmic: if is_ohmic { error } else { 0.0 },
                decay: 1.0,
            };
            match error > target {
                true => refine::refine(splitter, &cell, &guess, error / target, 1),
                false => grading::raise_beside_corners(splitter, &cell, |corner, length| {
                    expected(corner, length, scale) / target
                }),
            }
        }
    }
}
