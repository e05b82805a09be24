//! The solver for large scenes. The recursion is unrolled into one system, with Green's identity in
//! every medium, and that system is compressed as it is factorised.

mod element;
mod equations;
mod loads;
#[cfg(test)]
mod tests;
mod traces;

use std::f64::consts::TAU;

use nacre_dense::Matrix;
use num_complex::Complex64;

use self::equations::Equations;
use self::loads::Loads;
use super::crossing::Passage;
use super::discretisation::Discretisation;
use super::store::OperatorStore;
use super::trace::Trace;
use crate::linalg::Block;
use crate::linalg::skeleton::SkeletonFactors;
use crate::mesh::Mesh;
use crate::numerics::{Point, orders_needed, parallel};
use crate::problem::{IncidentField, RegionId};

/// Skeletons are found from squares, which round-off spoils below the square of this.
const FINEST_THRESHOLD: f64 = 3e-8;
/// Plane waves that are solved for at once: enough for fast products, few enough to stay small.
const WAVES_AT_ONCE: usize = 96;

/// Interactions below this, relative to an element's own, are dropped.
pub(crate) fn compression_threshold(mesh: &Mesh) -> f64 {
    (-mesh.log_accuracy).exp().max(FINEST_THRESHOLD)
}

pub(super) struct Unrolled {
    factors: SkeletonFactors,
    /// For each region.
    passages: Vec<Option<Passage>>,
}

fn equations(discretisation: &Discretisation) -> Equations<'_> {
    Equations::new(discretisation, compression_threshold(&discretisation.mesh))
}

impl Unrolled {
    pub fn new(discretisation: &Discretisation, store: &mut OperatorStore) -> Self {
        let Discretisation { problem, mesh, .. } = discretisation;
        let watcher = &mut |done: usize, levels: usize| store.monitor.reach(done, levels);
        let factors = SkeletonFactors::new(
            &equations(discretisation),
            compression_threshold(mesh),
            watcher,
        );
        let passages = problem
            .region_ids()
            .map(|it| Passage::new(store, problem, mesh, it));
        Self {
            factors,
            passages: passages.collect(),
        }
    }

    pub fn traces(
        &self,
        discretisation: &Discretisation,
        incident: IncidentField,
        with_adjoint: bool,
    ) -> Vec<Trace> {
        let equations = equations(discretisation);
        self.solve(
            &equations,
            &Loads::of_incident(&equations, incident),
            with_adjoint,
        )
    }

    /// Each wave has the amplitude 1 at the scene's centre.
    pub fn plane_wave_traces(
        &self,
        discretisation: &Discretisation,
        directions: &[Point],
    ) -> Vec<Trace> {
        let equations = equations(discretisation);
        self.solve(
            &equations,
            &Loads::of_plane_waves(&equations, directions),
            true,
        )
    }

    fn solve(&self, equations: &Equations, loads: &Loads, with_adjoint: bool) -> Vec<Trace> {
        let mut traces = traces::of_unknowns(
            equations,
            &self.factors.solve(&loads.on_rows),
            &self.passages,
        );
        if with_adjoint {
            traces::add_densities(
                equations,
                &self.factors.solve_transposed(&loads.on_columns),
                &mut traces,
            );
        }
        traces
    }

    /// The adjoint of ∮ s·u over some regions' boundaries. Only its densities are exact. Its u and q have
    /// the sizes that go with them, which is all that an error indicator needs.
    pub fn sheet_adjoint(
        &self,
        discretisation: &Discretisation,
        sheets: &[(RegionId, Block)],
    ) -> Vec<Trace> {
        let equations = equations(discretisation);
        traces::of_adjoint(
            &equations,
            &self
                .factors
                .solve_transposed(&loads::of_sheets(&equations, sheets)),
        )
    }

    /// As [`super::System::echoes`]. An echo has no more harmonics in its aspect than twice the scene's
    /// radius in radians, so many aspects follow exactly from fewer.
    pub fn echoes(&self, discretisation: &Discretisation, directions: &[Point]) -> Vec<f64> {
        let Discretisation { problem, mesh, .. } = discretisation;
        let members = mesh.members(problem.children(None)).into_iter();
        let radius = members
            .map(|it| it.reach(problem.center))
            .fold(0.0, f64::max);
        let count = 2 * orders_needed(
            2.0 * discretisation.background.scale * radius,
            2.0 * mesh.log_accuracy,
        ) + 5;
        let equations = equations(discretisation);
        let solve = |directions: &[Point]| {
            let batches: Vec<&[Point]> = directions.chunks(WAVES_AT_ONCE).collect();
            let of_batch = |index: usize| self.echo_amplitudes(&equations, batches[index]);
            parallel::map(batches.len(), true, of_batch).concat()
        };
        let amplitudes = if count < directions.len() {
            let even = |index: usize| Point::cis(TAU * index as f64 / count as f64);
            let samples = solve(&Vec::from_iter((0..count).map(even)));
            interpolated(&samples, directions)
        } else {
            solve(directions)
        };
        let reference = |&it: &Point| problem.reference_amplitude(IncidentField::PlaneWave(it));
        (amplitudes.iter().zip(directions))
            .map(|(echo, it)| echo.norm() * reference(it).powi(2))
            .collect()
    }

    fn echo_amplitudes(&self, equations: &Equations, directions: &[Point]) -> Vec<Complex64> {
        let loads = Loads::of_plane_waves(equations, directions);
        let (unknowns, a): (Matrix, _) = (
            self.factors.solve(&loads.on_rows),
            equations.discretisation.problem.background.a,
        );
        let columns = loads.on_columns.column_iter().zip(unknowns.column_iter());
        columns
            .map(|(weights, values)| a * weights.dot(&values))
            .collect()
    }
}

/// The trigonometric polynomial through an odd number of even samples, by the barycentric formula
/// (Henrici, Numer. Math. 33, 225, 1979).
fn interpolated(samples: &[Complex64], directions: &[Point]) -> Vec<Complex64> {
    let half_turn = |index: usize| {
        Point::cis(-TAU / 2.0 * index as f64 / samples.len() as f64) * [1.0, -1.0][index % 2]
    };
    let half_turns: Vec<Point> = (0..samples.len()).map(half_turn).collect();
    parallel::map(directions.len(), true, |index| {
        let (half, mut sum, mut total) = (directions[index].sqrt(), Complex64::ZERO, 0.0);
        for (sample, turn) in samples.iter().zip(&half_turns) {
            let weight = (half * turn).im.recip();
            if !weight.is_finite() {
                return *sample;
            }
            (sum, total) = (sum + sample * weight, total + weight);
        }
        sum / total
    })
}
