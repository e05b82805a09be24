//! Solves, reads the error indicators, refines where they are high, and solves again.

use std::sync::Arc;

use nacre_scene::{Error, ErrorCode};

use super::check::Check;
use super::verdict::{Obstacle, Verdict};
use crate::features::IS_FULL;
use crate::mesh::{ElementError, Mesh, Mesher, Refinement};
use crate::system::{Cache, Discretisation, Formulation, Monitor, Recursion, factorise};

/// The first mesh aims at this fraction of the tolerance, since indicators overstate the error by
/// about as much. One solve is then often enough.
const FIRST_TARGET: f64 = 0.06;
/// It aims no higher than this. A coarser mesh can shift a sharp resonance so far that it is not
/// excited at all, and then no indicator shows it.
const LOOSEST_TARGET: f64 = 1e-4;
/// What a preview aims at. Its errors are then about a line's width on a plot.
const PREVIEW_TARGET: f64 = 1e-2;
/// A refinement aims at this fraction of the allowed error, so that one step is usually enough.
const BUDGET_SHARE: f64 = 0.55;
/// The integrals and the panels' shapes are left alone while each has at most this fraction of the
/// budget, so that cached operators stay valid. Otherwise they aim at a tenth of it.
const MINOR_SHARE: f64 = 0.4;
/// A solve with a relative error above this is too rough to predict far from.
const ROUGH: f64 = 0.1;
/// The most that a refinement tries to gain from a rough solve.
const GAIN_FROM_ROUGH: f64 = 1e3;
/// Against an error that no mesh removes, refinement ends when the rest is this fraction of it.
const NEGLIGIBLE_BESIDE_FLOOR: f64 = 0.25;
/// What every element gains when an answer is verified against a mesh that is finer everywhere.
const EVERYWHERE_GAIN: f64 = 8.0;
/// Refinement ends after this many solves. No scene of the hunt that converges takes half as many.
const MOST_SOLVES: usize = 24;
/// It also ends when the solves together have done this many times the arithmetic allowed to one.
const MOST_WORK: f64 = 3.0;

/// An answer, with the checks on it. The first check is the most serious one.
pub(crate) struct Assessment<Answer> {
    pub(super) answer: Answer,
    pub(super) checks: Vec<Check>,
}

/// Something that is to be computed to a tolerance.
pub(crate) trait Goal {
    type Answer;

    /// The answer of a solve that nothing will verify, or `None` if it is not finite.
    fn answer(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
    ) -> Option<Self::Answer>;

    /// The same with its checks. `earlier` is the assessment of the mesh before.
    fn assess(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
        earlier: Option<&Assessment<Self::Answer>>,
        cache: &mut Cache,
    ) -> Option<Assessment<Self::Answer>>;

    /// The points at which field values are wanted.
    fn field_points(&self) -> &[[f64; 2]] {
        &[]
    }
}

pub(crate) struct Refiner<'a, 'm> {
    pub mesher: &'a mut Mesher,
    pub cache: &'a mut Cache,
    pub monitor: &'a mut Monitor<'m>,
}

pub(crate) fn not_finite() -> Error {
    Error::new(
        "The field is not finite: the scene sits on a lossless resonance, or its numbers are too \
         extreme. Add a little loss, or bring sizes and materials nearer to the wavelength and to 1.",
    )
    .with_code(ErrorCode::NotFinite)
}

/// Goes on from a finished solve toward another goal. `mesher` made the mesh that `latest` assesses.
pub(super) fn refine_further<G: Goal>(
    mesher: &Mesher,
    goal: &G,
    latest: Assessment<G::Answer>,
) -> (G::Answer, Verdict) {
    let mut unwatched = |_| ();
    let mut refiner = Refiner {
        mesher: &mut mesher.clone(),
        cache: &mut Cache::single_use(),
        monitor: &mut Monitor::new(&mut unwatched),
    };
    refiner.refine_from(goal, latest)
}

/// What one check asks of the next mesh.
enum Demand {
    /// The elements' errors should sum to this.
    Budget(f64),
    Nothing,
    Impossible(Obstacle),
}

impl Refiner<'_, '_> {
    fn solve(&mut self, mesh: Mesh) -> (Discretisation, Recursion) {
        self.cache.begin_mesh(&mesh);
        let discretisation =
            Discretisation::new(self.mesher.problem.clone(), Arc::new(mesh), self.cache);
        let recursion = factorise(
            &discretisation,
            Formulation::Undivided,
            self.cache,
            self.monitor,
        );
        (discretisation, recursion)
    }

    /// One coarse solve, unverified.
    pub fn preview<G: Goal>(&mut self, goal: &G) -> Result<(G::Answer, Verdict), Error> {
        let mesh = self.mesher.preview_mesh(PREVIEW_TARGET)?;
        let (discretisation, recursion) = self.solve(mesh);
        let unsolvable = self.mesher.corners().unsolvable();
        let verdict = unsolvable.map(|region| Verdict::no_solution(&self.mesher.problem, region));
        Ok((
            goal.answer(&discretisation, &recursion)
                .ok_or_else(not_finite)?,
            verdict.unwrap_or_default(),
        ))
    }

    pub fn refine_until_converged<G: Goal>(
        &mut self,
        goal: &G,
    ) -> Result<(G::Answer, Verdict), Error> {
        self.resume(goal, None)
    }

    /// The same, starting where the mesher of a similar scene ended if that fits this one.
    pub fn resume<G: Goal>(
        &mut self,
        goal: &G,
        earlier: Option<&Mesher>,
    ) -> Result<(G::Answer, Verdict), Error> {
        if self.mesher.corners().unsolvable().is_some() {
            let (answer, mut verdict) = self.preview(goal)?;
            verdict.estimate = Some(1.0);
            return Ok((answer, verdict));
        }
        let target =
            (FIRST_TARGET * self.mesher.problem.scenario.solver.tolerance()).min(LOOSEST_TARGET);
        let resumed = earlier.and_then(|earlier| self.mesher.resume(earlier, target));
        let mesh = resumed.map_or_else(|| self.mesher.first_mesh(target), Ok)?;
        let (discretisation, recursion) = self.solve(mesh);
        let first = goal
            .assess(&discretisation, &recursion, None, self.cache)
            .ok_or_else(not_finite)?;
        drop(recursion);
        Ok(self.refine_from(goal, first))
    }

    /// Goes on from an assessment of the mesher's latest mesh.
    fn refine_from<G: Goal>(
        &mut self,
        goal: &G,
        mut latest: Assessment<G::Answer>,
    ) -> (G::Answer, Verdict) {
        let (mut work, mut obstacle) = (0.0, Obstacle::Unknown);
        for _ in 1..MOST_SOLVES {
            let open: Vec<(&Check, f64)> = (latest.checks.iter())
                .filter_map(|check| match self.demand(check) {
                    Demand::Budget(budget) => Some((check, budget)),
                    _ => None,
                })
                .collect();
            if open.is_empty() {
                break;
            }
            let mesh = (work < MOST_WORK).then(|| self.next_mesh(&open, goal.field_points()));
            let Some(mesh) = mesh.flatten().filter(|it| IS_FULL || !it.is_unrolled) else {
                obstacle = Obstacle::SizeLimit;
                break;
            };
            work += mesh.cost(&self.mesher.problem).share_of_operations();
            let before = self.mesher.clone();
            let (discretisation, recursion) = self.solve(mesh);
            match goal.assess(&discretisation, &recursion, Some(&latest), self.cache) {
                Some(finer) => latest = finer,
                None => {
                    (*self.mesher, obstacle) = (before, Obstacle::RoundOff);
                    break;
                }
            }
        }
        for check in &mut latest.checks {
            check.observed = check.observed.max(check.unverified);
        }
        let obstacle_to = |check: &Check| match self.demand(check) {
            Demand::Impossible(own) => own,
            _ => obstacle.clone(),
        };
        let obstacles: Vec<Obstacle> = latest.checks.iter().map(obstacle_to).collect();
        (
            latest.answer,
            Verdict::new(&self.mesher.problem, &latest.checks, &obstacles),
        )
    }

    fn demand(&self, check: &Check) -> Demand {
        if check.is_met() {
            return Demand::Nothing;
        }
        let (indicators, total) = (&check.indicators, check.indicators.total());
        let (at_corners, regions) = self
            .mesher
            .irreducible(indicators.elements.iter().map(|it| it.error));
        let round_off = indicators.round_off
            + if self.mesher.has_best_integrals() {
                indicators.integrals
            } else {
                0.0
            };
        let floor = at_corners + round_off;
        let is_at_floor = total - floor <= NEGLIGIBLE_BESIDE_FLOOR * floor && total > check.allowed;
        // The tip of such a corner magnifies the round-off too, which is then not the cause.
        if is_at_floor && at_corners > round_off.min(check.allowed) {
            return Demand::Impossible(Obstacle::Corner(regions.to_vec()));
        }
        if is_at_floor && self.mesher.is_unrolled && round_off > 2.0 * indicators.round_off {
            return Demand::Impossible(Obstacle::Compression);
        }
        if is_at_floor || check.is_stalled || !total.is_finite() {
            return Demand::Impossible(Obstacle::RoundOff);
        }
        let budget = (BUDGET_SHARE * (check.allowed - floor))
            .max(BUDGET_SHARE * NEGLIGIBLE_BESIDE_FLOOR * floor)
            + at_corners;
        match total > ROUGH * check.size {
            true => Demand::Budget(budget.max(total / GAIN_FROM_ROUGH)),
            false => Demand::Budget(budget),
        }
    }

    /// A mesh for some checks, each with its budget. `None` if it is beyond the size limit.
    fn next_mesh(&mut self, open: &[(&Check, f64)], field_points: &[[f64; 2]]) -> Option<Mesh> {
        let mut refinement = Refinement {
            errors: vec![ElementError::default(); open[0].0.indicators.elements.len()],
            everywhere_gain: None,
            field_points,
            integral_gain: 1.0,
            shape_gain: 1.0,
        };
        for &(check, budget) in open {
            let relative = check.indicators.clone().scaled(budget.recip());
            for (largest, error) in refinement.errors.iter_mut().zip(relative.elements) {
                *largest = if error.error > largest.error {
                    error
                } else {
                    *largest
                };
            }
            let minor_gain = |error: f64| {
                if error > MINOR_SHARE {
                    10.0 * error / MINOR_SHARE
                } else {
                    1.0
                }
            };
            refinement.integral_gain = refinement.integral_gain.max(minor_gain(relative.integrals));
            refinement.shape_gain = refinement.shape_gain.max(minor_gain(relative.shapes));
            if check.needs_verifying() {
                refinement.everywhere_gain = Some(EVERYWHERE_GAIN);
                refinement.integral_gain = refinement.integral_gain.max(EVERYWHERE_GAIN);
                refinement.shape_gain = refinement.shape_gain.max(EVERYWHERE_GAIN);
            }
        }
        self.mesher.refine(&refinement)
    }
}
