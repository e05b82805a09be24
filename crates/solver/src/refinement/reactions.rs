//! The goal of a search for modes: the reaction of each probe with the field of each.

use nacre_dense::Matrix;

use super::amplitudes::Amplitudes;
use super::check::Check;
use super::driver::{Assessment, Goal};
use super::indicators::Estimator;
use crate::system::{Cache, Discretisation, Recursion, Trace};
use crate::system::{PROBES, Probes};

/// The change between two meshes is about the coarser one's error, and the finer one is kept.
const COMPARISON_SLACK: f64 = 10.0;
/// Comparing ends when a change is no less than this share of the one before.
const STALLED: f64 = 0.5;

/// Along a bound mode, κ² changes sign across a wall. The highest functions of a panel then ring,
/// which hardly changes a smooth reaction but spoils the indicators, so meshes are compared instead.
fn has_false_tails(Discretisation { problem, mesh, .. }: &Discretisation) -> bool {
    problem.components() > 1 && problem.background.is_opaque() && mesh.has_panels()
}

pub(crate) struct ReactionGoal<'a>(pub &'a Probes);

pub(crate) struct Reactions {
    pub matrix: Matrix,
    pub discretisation: Discretisation,
    /// With a column for each probe.
    pub traces: Vec<Trace>,
}

impl Goal for ReactionGoal<'_> {
    type Answer = Reactions;

    fn answer(&self, discretisation: &Discretisation, recursion: &Recursion) -> Option<Reactions> {
        let jumps = self.0.jumps(&discretisation.problem, &discretisation.mesh);
        let (traces, matrix) = recursion.jump_traces(discretisation, &jumps);
        matrix.norm().is_finite().then(|| Reactions {
            matrix,
            discretisation: discretisation.clone(),
            traces,
        })
    }

    fn assess(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
        earlier: Option<&Assessment<Reactions>>,
        _: &mut Cache,
    ) -> Option<Assessment<Reactions>> {
        let answer = self.answer(discretisation, recursion)?;
        // A probe is its own adjoint, and the indicators are those of a typical entry.
        let fields = Amplitudes::new(discretisation, &answer.traces);
        let indicators = Estimator::new(discretisation).reaction(&fields, &fields);
        let size = answer.matrix.norm().max(f64::MIN_POSITIVE);
        let mut check = Check::relative(
            indicators.scaled((PROBES as f64).sqrt() / size),
            discretisation.problem.scenario.solver.tolerance(),
        );
        let change = earlier.map(|it| (&answer.matrix - &it.answer.matrix).norm() / size);
        if has_false_tails(discretisation) {
            (check.indicators, check.observed) =
                (check.indicators.scaled(0.0), change.unwrap_or(1.0));
            check.allowed *= COMPARISON_SLACK;
            check.is_stalled =
                earlier.is_some_and(|it| check.observed > STALLED * it.checks[0].observed);
        } else if let Some((earlier, change)) = earlier.zip(change) {
            check.compare(&earlier.checks[0], change);
        }
        let checks = vec![check];
        Some(Assessment { answer, checks })
    }
}
