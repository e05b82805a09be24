//! The goal of a search for modes: the reaction of each probe with the field of each.

use nacre_dense::Matrix;

use super::amplitudes::Amplitudes;
use super::check::Check;
use super::driver::{Assessment, Goal};
use super::indicators::Estimator;
use crate::operators::{PROBES, Probes};
use crate::system::{Cache, Discretisation, Recursion, Trace};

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
        if let Some(earlier) = earlier {
            let change = (&answer.matrix - &earlier.answer.matrix).norm() / size;
            check.compare(&earlier.checks[0], change);
        }
        let checks = vec![check];
        Some(Assessment { answer, checks })
    }
}
