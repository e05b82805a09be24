//! Runs the searches of several stretches, and gathers what they find.

use std::ops::ControlFlow;

use nacre_scene::{Error, Warning, WarningCode};
use num_complex::Complex64;

use super::samples::Family;
use super::search::{Found, Search, merged};
use crate::solver::Solver;
use crate::study::sample::{Count, note};

/// A search ends after this many solves.
const MOST_SOLVES: usize = 1_000;
/// It does not begin if it expects more modes than this.
pub(super) const MOST_MODES: f64 = 1_000.0;

#[derive(Default)]
pub(super) struct Findings {
    /// For each stretch that has been begun.
    pub poles: Vec<Vec<Found>>,
    /// Each with the index of its stretch.
    pub doubts: Vec<(usize, Complex64)>,
    pub solves: usize,
    is_finished: bool,
    /// Why the search ended early, unless it was asked to.
    failure: Option<String>,
    /// Of the samples, one of each kind.
    warnings: Vec<Warning>,
}

impl Findings {
    /// A sample that cannot be solved is an error only until something has been found.
    pub fn gather(
        solver: &mut Solver,
        stretches: Vec<(&dyn Family, Search)>,
        watcher: &mut dyn FnMut(&Self, Count) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let (mut all, count) = (Self::default(), stretches.len());
        for (index, (family, mut search)) in stretches.into_iter().enumerate() {
            all.poles.push(Vec::new());
            while let Some(place) = search.ask() {
                all.poles[index] = merged(search.found().collect());
                let sample = match family.sample(solver, place) {
                    Err(error) if all.poles.iter().all(Vec::is_empty) => return Err(error),
                    Err(error) => return Ok(all.failed(error.to_string())),
                    Ok(sample) => sample,
                };
                search.tell(sample.reactions.matrix, sample.error);
                note(&mut all.warnings, sample.warnings);
                all.solves += 1;
                let done = all.solves;
                let planned = (done + search.remaining()) * count / (index + 1);
                if watcher(&all, Count { done, planned }).is_break() {
                    return Ok(all);
                }
                if done == MOST_SOLVES {
                    return Ok(all.failed(format!("It had taken {done} solves. Narrow the range.")));
                }
            }
            all.poles[index] = merged(search.found().collect());
            all.doubts
                .extend(search.doubts.iter().map(|&it| (index, it)));
        }
        all.is_finished = true;
        Ok(all)
    }

    fn failed(self, cause: String) -> Self {
        let failure = Some(cause);
        Self { failure, ..self }
    }

    pub fn is_complete(&self) -> bool {
        self.is_finished && self.doubts.is_empty()
    }

    /// A sample that missed its own, finer tolerance matters only if the result shows it.
    pub fn warnings(&self, is_inaccurate: bool) -> impl Iterator<Item = Warning> {
        let stop = self.failure.iter().map(|cause| {
            let message = format!("The search ended before it had covered its range. {cause}");
            Warning::new(WarningCode::ModesInDoubt, message)
        });
        let shows = is_inaccurate || !self.doubts.is_empty();
        let matters = move |it: &&Warning| shows || it.code == WarningCode::NoSolution;
        stop.chain(self.warnings.iter().filter(matters).cloned())
    }
}
