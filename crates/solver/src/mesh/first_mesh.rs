//! The mesh to start from, before any solution can say where it is unresolved.

use nacre_scene::Error;

use super::boundaries::Mesh;
use super::grading;
use super::mesher::{Layout, Mesher, SIMPLER_SCENE};
use super::splitter::{LOWEST_ORDER, Resolution};
use crate::basis::Circle;
use crate::features::{IS_FULL, left_out};
use crate::problem::Singularity;

/// The coarsest target at which a mesh still means anything.
const COARSEST_TARGET: f64 = 0.05;
/// A first mesh that is beyond the size limit is tried again with a target this much coarser.
const COARSENING: f64 = 16.0;
/// Integrals and shapes are never less accurate than this, which costs little.
const COARSEST_INTEGRALS: f64 = 1e-4;
/// Each corner aims at this share of the target, since their errors add up.
const CORNER_SHARE: f64 = 0.2;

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

    /// The latest mesh of a scene that differs a little, laid over this one. `None` if their walls
    /// do not correspond.
    pub fn resume(&mut self, earlier: &Self, target: f64) -> Option<Mesh> {
        let mut layout = self.first_layout(target, LOWEST_ORDER);
        let [own, others] = [&*self, earlier].map(|mesher| -> Vec<_> {
            let segments = mesher.survey.stretches.iter().map(|it| it.segment);
            (segments.map(|it| (it, mesher.problem.original_wall(it.wall)))).collect()
        });
        if own != others {
            return None;
        }
        let mut splitter = self.splitter(layout.resolution);
        for cell in &earlier.latest.cells {
            splitter.add(cell.stretch, cell.segment, cell.panel.order);
        }
        layout.cells = splitter.cells;
        for (own, other) in layout.circles.iter_mut().zip(&earlier.latest.circles) {
            if let Some((own, other)) = own.as_mut().zip(other.as_ref()) {
                *own = Circle::new(own.center, own.radius, own.order.max(other.order));
            }
        }
        within_build(self.adopt(layout).ok()?).ok()
    }

    fn first_layout(&self, target: f64, lowest_order: usize) -> Layout {
        let (problem, survey) = (&self.problem, &self.survey);
        let accuracy = target.min(COARSEST_INTEGRALS);
        let resolution = Resolution {
            // Galerkin's error is the square of the basis's.
            waves: target.sqrt(),
            shape: accuracy,
            integrals: problem.background_attenuation() - accuracy.ln(),
            lowest_order,
        };
        let mut splitter = self.splitter(resolution);
        for (index, stretch) in survey.stretches.iter().enumerate() {
            if problem.original_wall(stretch.segment.wall) == stretch.segment.wall {
                splitter.add(index, stretch.segment, 0);
            }
        }
        // The rest of a large scene outshines each of its corners.
        let brightness = (1.0 + problem.background.k.norm() * problem.extent).sqrt();
        let of_pattern = (CORNER_SHARE * target * brightness).recip();
        // The absorption is promised only half the digits, and in a preview none.
        let of_loss = f64::from(lowest_order >= LOWEST_ORDER) / target.sqrt();
        for cell in std::mem::take(&mut splitter.cells) {
            let scale = survey.stretches[cell.stretch].k.recip();
            let excess = |corner: &Singularity, length: f64| {
                let [pattern, loss] = corner.expected_errors(length, scale);
                (of_pattern * pattern).max(of_loss * loss)
            };
            grading::refine(&mut splitter, &cell, &excess, 0);
        }
        let circles = survey.circles.iter();
        Layout {
            resolution,
            cells: splitter.cells,
            circles: circles
                .map(|it| Some(it.as_ref()?.circle(target)))
                .collect(),
        }
    }
}
