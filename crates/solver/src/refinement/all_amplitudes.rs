//! The goal of a T-matrix: the far field of a plane wave from every side.

use num_complex::Complex64;

use super::amplitudes::Amplitudes;
use super::check::Check;
use super::driver::{Assessment, Goal};
use super::indicators::Estimator;
use super::scattering::{MOST_PROBES, pattern_indicators};
use crate::numerics::{GOLDEN_ANGLE, Point};
use crate::observe::{BARE_INTENSITY, amplitude_table};
use crate::system::{Cache, Discretisation, Recursion};

/// Its answer has a row for each wave, with the amplitude toward each direction.
pub(crate) struct AllAmplitudesGoal {
    pub directions: Vec<Point>,
}

type Table = Vec<Vec<Complex64>>;

fn norm(entries: impl Iterator<Item = Complex64>) -> f64 {
    entries.map(|it| it.norm_sqr()).sum::<f64>().sqrt()
}

impl Goal for AllAmplitudesGoal {
    type Answer = Table;

    fn answer(&self, discretisation: &Discretisation, recursion: &Recursion) -> Option<Table> {
        Some(amplitude_table(discretisation, recursion, &self.directions))
            .filter(|table| table.iter().flatten().all(|it| it.is_finite()))
    }

    fn assess(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
        earlier: Option<&Assessment<Table>>,
        _: &mut Cache,
    ) -> Option<Assessment<Table>> {
        let problem = &discretisation.problem;
        let answer = self.answer(discretisation, recursion)?;
        let count = self.directions.len();
        let size = norm(answer.iter().flatten().copied());
        // These waves stand for all sources and, by reciprocity, for all directions of view.
        let probes: Vec<Point> = (0..count.min(MOST_PROBES))
            .map(|index| Point::cis(GOLDEN_ANGLE * index as f64))
            .collect();
        let traces = recursion.plane_wave_traces(discretisation, &probes);
        let waves = Amplitudes::new(discretisation, &traces);
        let reaction = Estimator::new(discretisation).reaction(&waves, &waves);
        let typical = BARE_INTENSITY.sqrt() * size / count as f64;
        let indicators = pattern_indicators(problem, reaction, typical);
        let mut check = Check::relative(indicators, problem.scenario.solver.tolerance());
        if let Some(earlier) = earlier {
            let pairs = answer.iter().flatten().zip(earlier.answer.iter().flatten());
            let change = norm(pairs.map(|(fine, coarse)| fine - coarse));
            check.compare(&earlier.checks[0], change / size);
        }
        let checks = vec![check];
        Some(Assessment { answer, checks })
    }
}
