//! A design's quantity before and after it, against frequency or aspect.

use nacre_scene::results::BeforeAndAfter;
use nacre_scene::study::{DesignSettings, Quantity, Span};
use nacre_scene::{Error, Parameter, Scenario};

use super::objective::Objective;
use crate::solver::Solver;
use crate::study::sample::with;

/// Curves reach this share of a band or of a range of aspects beyond each end…
const MARGIN: f64 = 0.25;
/// …or, without one, this share of the frequency and this many degrees to each side.
const FREQUENCY_REACH: f64 = 0.2;
const ASPECT_REACH_DEG: f64 = 30.0;
/// The fewest and the most frequencies to each side of the middle. Between these, the curves cost a
/// quarter of what a search at one frequency does.
const HALF_COUNTS: [usize; 2] = [3, 30];
const CANDIDATES_PER_FREQUENCY: usize = 16;
/// Aspects cost little, since they share one factorisation.
const ASPECTS: usize = 181;

fn widened(span: Span, reach: f64, count: usize) -> Span {
    let (low, high) = (span.from.min(span.to), span.from.max(span.to));
    let margin = if low < high {
        MARGIN * (high - low)
    } else {
        reach
    };
    Span {
        from: low - margin,
        to: high + margin,
        count,
    }
}

/// The frequency is that of the scenario after the design.
pub(super) fn compare(
    solver: &mut Solver,
    scenarios: [&Scenario; 2],
    settings: &DesignSettings,
) -> Result<BeforeAndAfter, Error> {
    let (mut curves, mut each) = (BeforeAndAfter::default(), settings.clone());
    let aspects = (settings.aspects_deg).filter(|_| settings.quantity == Quantity::Backscatter);
    if let (Some(aspects), None) = (aspects, settings.band_hz) {
        let span = widened(aspects, ASPECT_REACH_DEG, ASPECTS);
        (curves.is_against_aspect, curves.at, each.aspects_deg) =
            (true, span.values()?, Some(span));
        [curves.before, curves.after] =
            scenarios.map(|it| match Objective::of(solver, it, &each) {
                Ok(objective) => objective.values.into_iter().map(Some).collect(),
                Err(_) => vec![None; ASPECTS],
            });
        return Ok(curves);
    }
    let own = scenarios[1].frequency();
    let band = each.band_hz.take().unwrap_or(Span {
        from: own,
        to: own,
        count: 1,
    });
    let half = (settings.max_evaluations * band.count / CANDIDATES_PER_FREQUENCY)
        .clamp(HALF_COUNTS[0], HALF_COUNTS[1]);
    let mut span = widened(band, FREQUENCY_REACH * band.from, 2 * half + 1);
    span.from = span.from.max(band.from.min(band.to) / 2.0);
    curves.at = span.values()?;
    [curves.before, curves.after] = scenarios.map(|scenario| {
        let at = |&frequency: &f64| {
            let tuned = with(scenario, &Parameter::frequency(), frequency).ok()?;
            Some(Objective::of(solver, &tuned, &each).ok()?.value(&each))
        };
        curves.at.iter().map(at).collect()
    });
    Ok(curves)
}
