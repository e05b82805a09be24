//! Curves against one number, drawn from rational fits to a few solves.

mod channels;
mod curve;
mod sweeper;
mod window;

use std::ops::ControlFlow;

use nacre_scene::results::{Sweep, SweepPoint};
use nacre_scene::study::{Sampler, SweepSettings};
use nacre_scene::{Error, Scenario};

use self::sweeper::Findings;
use super::measure::measure;
use super::sample::{Count, with};
use crate::solver::Solver;

/// It is given a way to the sweep so far, and the newest solve unless that failed.
type Watcher<'a> = &'a mut dyn FnMut(
    &dyn Fn() -> Result<Sweep, Error>,
    Option<&SweepPoint>,
    Count,
) -> ControlFlow<()>;

/// The widths, a period's efficiencies or a line source's power against one number, and the
/// intensity at a point if the settings have one.
///
/// It solves where a rational fit to the solves so far is least sure, until the whole curve meets the
/// tolerance. `watcher` sees each solve.
///
/// # Errors
/// Invalid settings, or a range in which no value can be solved. Other failures become gaps.
pub fn sweep(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &SweepSettings,
    watcher: &mut dyn FnMut(&SweepPoint, Count) -> ControlFlow<()>,
) -> Result<Sweep, Error> {
    sweep_in_progress(solver, scenario, settings, &mut |_, point, count| {
        point.map_or(ControlFlow::Continue(()), |point| watcher(point, count))
    })
}

/// Like [`sweep`], for a caller that draws the curves as they grow.
#[doc(hidden)]
pub fn sweep_in_progress(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &SweepSettings,
    watcher: Watcher,
) -> Result<Sweep, Error> {
    settings.validate(scenario)?;
    if scenario.solver.method.is_none() {
        let watcher = &mut |found: &Findings, point: Option<&SweepPoint>, count| {
            watcher(&|| found.sweep(), point, count)
        };
        return Findings::gather(solver, scenario, settings, watcher).sweep();
    }
    // A fixed mesh gains its segments in jumps, which no smooth fit follows.
    let mut sampler = Sampler::new(settings);
    while let Some(value) = sampler.ask() {
        let changed = with(scenario, &settings.parameter, value);
        let mut outcome = changed.and_then(|it| Ok(measure(solver, &it, settings.point)?.point));
        outcome.iter_mut().for_each(|point| point.value = value);
        sampler.tell(value, outcome.clone());
        let (done, planned) = sampler.progress();
        if watcher(
            &|| sampler.sweep(),
            outcome.as_ref().ok(),
            Count { done, planned },
        )
        .is_break()
        {
            break;
        }
    }
    sampler.sweep()
}

/// The points at some values of a linear sweep, where a fit gives them, and the solves that it took.
pub(super) fn fitted_points(
    solver: &mut Solver,
    scenario: &Scenario,
    settings: &SweepSettings,
    values: &[f64],
) -> (Vec<Option<SweepPoint>>, usize) {
    let found = Findings::gather(solver, scenario, settings, &mut |_, _, _| {
        ControlFlow::Continue(())
    });
    let [low, high] = [0.0, 1.0].map(|position| settings.value_at(position));
    let points = values
        .iter()
        .map(|value| found.at((value - low) / (high - low)));
    (points.collect(), found.solves())
}
