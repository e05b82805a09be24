//! Cuts a sweep into windows in which its curves are smooth, and solves until each has a fit.
//!
//! Positions run from 0 to 1 along the range.

use std::ops::{ControlFlow, Range};

use nacre_fit::Unfolding;
use nacre_scene::results::{Sweep, SweepPoint};
use nacre_scene::study::{SweepSettings, WarningRanges};
use nacre_scene::{Error, Scenario, WarningCode, limits};

use super::channels::{Solved, kind_of};
use super::curve::trace;
use super::window::Window;
use crate::solver::Solver;
use crate::study::breaks::{changes, open_orders, table_rows};
use crate::study::measure::measure;
use crate::study::sample::{Count, with};

/// Solves are made to this share of the tolerance, which leaves the rest to the fit…
const SOLVE_SHARE: f64 = 0.2;
/// …and never more roughly than this, which would hide the tail of a sharp resonance.
const ROUGHEST: f64 = 2e-5;
/// The first solves of a sweep that has no breaks. They crowd toward the ends, as a fit's errors do.
const FIRST_POSITIONS: [f64; 7] = [0.0, 1.0, 0.48, 0.24, 0.73, 0.07, 0.92];
/// A window that has no fit with so many solves is cut in two. Longer fits lose digits.
const MOST_SOLVES: usize = 56;
/// One that is narrower than this holds a jump, and is not fitted.
const NARROWEST: f64 = 1e-9;
/// Where some solves fail, others are tried at least this close together…
const SURVEY_GAP: f64 = 1.0 / 32.0;
/// …and the edge of the failures is found to within this: one pixel.
const EDGE_PRECISION: f64 = 1e-3;
/// Solves keep this far from a Wood anomaly, at which an order is neither open nor closed.
const ANOMALY_CLEARANCE: f64 = 1e-9;
/// What is expected of a window that is not yet finished, for the sake of a progress bar.
const EXPECTED_SOLVES: usize = 4;

struct Sample {
    position: f64,
    outcome: Result<SweepPoint, Error>,
    /// Dropped when no window needs it any more.
    solved: Option<Solved>,
}

#[derive(Clone, Copy)]
struct Part {
    ends: [f64; 2],
    unfolding: Unfolding,
}

/// What a sweep has found so far.
pub(super) struct Findings<'a> {
    scenario: &'a Scenario,
    settings: &'a SweepSettings,
    /// By rising position.
    samples: Vec<Sample>,
    fits: Vec<([f64; 2], Window)>,
    is_resolved: bool,
    is_spent: bool,
}

/// It sees the findings after each solve, with that solve unless it failed.
pub(super) type Watcher<'a> =
    &'a mut dyn FnMut(&Findings, Option<&SweepPoint>, Count) -> ControlFlow<()>;

struct Sweeper<'a, 'w> {
    solver: &'w mut Solver,
    /// At the tolerance of the solves.
    finer: Scenario,
    found: Findings<'a>,
    /// The last is fitted next.
    parts: Vec<Part>,
    watcher: Watcher<'w>,
}

/// The range, cut at each row of a table and at each Wood anomaly.
fn parts(scenario: &Scenario, settings: &SweepSettings) -> Vec<Part> {
    let at = |position: f64| with(scenario, &settings.parameter, settings.value_at(position)).ok();
    let rows = |position: f64| Some(table_rows(&at(position)?));
    let kinks = if rows(0.0) == rows(1.0) {
        Vec::new()
    } else {
        changes([0.0, 1.0], rows)
    };
    let anomalies = (scenario.period).map_or(Vec::new(), |_| {
        changes([0.0, 1.0], |it| open_orders(&at(it)?))
    });
    let mut stops = [&kinks[..], &anomalies, &[0.0, 1.0]].concat();
    stops.sort_by(f64::total_cmp);
    let part = |pair: &[f64]| {
        let clearance = |stop: f64| ANOMALY_CLEARANCE * f64::from(anomalies.contains(&stop));
        let ends = [pair[0] + clearance(pair[0]), pair[1] - clearance(pair[1])];
        let below = anomalies.iter().rfind(|&&it| it <= pair[0]);
        let above = anomalies.iter().find(|&&it| it >= pair[1]);
        (ends[1] - ends[0] > NARROWEST).then(|| Part {
            ends,
            unfolding: Unfolding::new(ends, [below.copied(), above.copied()]),
        })
    };
    stops.windows(2).rev().filter_map(part).collect()
}

impl<'a> Findings<'a> {
    /// The scenario must have a tolerance, and the settings be valid.
    pub fn gather(
        solver: &mut Solver,
        scenario: &'a Scenario,
        settings: &'a SweepSettings,
        watcher: Watcher,
    ) -> Self {
        let mut finer = scenario.clone();
        let tolerance = SOLVE_SHARE * scenario.solver.tolerance();
        finer.solver.tolerance = Some(tolerance.clamp(*limits::TOLERANCES.start(), ROUGHEST));
        let found = Self {
            scenario,
            settings,
            samples: Vec::new(),
            fits: Vec::new(),
            is_resolved: false,
            is_spent: false,
        };
        let mut sweeper = Sweeper {
            solver,
            finer,
            found,
            parts: parts(scenario, settings),
            watcher: &mut |a, b, c| watcher(a, b, c),
        };
        sweeper.found.is_resolved = sweeper.run().is_continue();
        sweeper.found
    }

    pub fn solves(&self) -> usize {
        self.samples.len()
    }

    fn within(&self, [low, high]: [f64; 2]) -> Range<usize> {
        self.samples.partition_point(|it| it.position < low)
            ..self.samples.partition_point(|it| it.position <= high)
    }

    fn slant(&self) -> impl Fn(f64) -> f64 + use<'a> {
        let (scenario, settings) = (self.scenario, self.settings);
        let is_swept = settings.parameter.to_string() == "elevation_deg";
        let follows = settings.parameter.name().is_some()
            && scenario
                .formulas
                .keys()
                .any(|it| it.to_string() == "elevation_deg");
        move |position| {
            let value = settings.value_at(position);
            let changed = follows
                .then(|| with(scenario, &settings.parameter, value).ok())
                .flatten();
            let elevation = changed
                .as_ref()
                .unwrap_or(scenario)
                .elevation_deg
                .unwrap_or(0.0);
            (if is_swept { value } else { elevation })
                .to_radians()
                .cos()
        }
    }

    /// Gives a fitted point the verdict of the solves on either side.
    fn judged(
        &self,
        window: &Window,
        (position, mut point, doubt): (f64, SweepPoint, f64),
    ) -> SweepPoint {
        let next = self.samples.partition_point(|it| it.position < position);
        let beside = self.samples[next.saturating_sub(1)..]
            .iter()
            .take(2)
            .flat_map(|it| &it.outcome);
        let of_solves = beside
            .clone()
            .filter_map(|it| it.error_estimate)
            .fold(0.0, f64::max);
        let estimate = of_solves.max(doubt * window.layout.tolerance());
        point.converged =
            beside.clone().all(|it| it.converged) && estimate <= self.scenario.solver.tolerance();
        (point.value, point.error_estimate, point.fitted) =
            (self.settings.value_at(position), Some(estimate), true);
        point
    }

    /// The point at a position, if a trusted fit covers it and meets the tolerance there.
    pub fn at(&self, position: f64) -> Option<SweepPoint> {
        let (ends, window) = self
            .fits
            .iter()
            .find(|([low, high], _)| (*low..=*high).contains(&position))?;
        let (point, doubt) = window.at(position, &self.slant());
        let mut point =
            Some(self.judged(window, (position, point, doubt))).filter(|it| it.converged)?;
        let solves = self.samples[self.within(*ends)]
            .iter()
            .flat_map(|it| &it.outcome);
        point.add_warnings(solves.flat_map(|it| it.warning_details.clone()));
        Some(point)
    }

    /// An error if the search has ended and no value could be solved.
    pub fn sweep(&self) -> Result<Sweep, Error> {
        let (mut sweep, mut ranges) = (Sweep::default(), WarningRanges::default());
        for Sample {
            position, outcome, ..
        } in &self.samples
        {
            let value = self.settings.value_at(*position);
            match outcome {
                Ok(point) => {
                    sweep.points.push(point.clone());
                    ranges.add_sample(value, &point.warnings, &point.warning_details);
                }
                Err(error) => {
                    sweep.gaps.push(value);
                    ranges.add_refusal(value, error);
                }
            }
        }
        if (self.is_resolved || self.is_spent) && sweep.points.is_empty() {
            self.samples[0].outcome.clone()?;
        }
        for (ends, window) in &self.fits {
            let solves = Vec::from_iter(
                self.samples[self.within(*ends)]
                    .iter()
                    .map(|it| it.position),
            );
            let points = trace(window, &solves, &self.slant()).into_iter();
            sweep
                .points
                .extend(points.map(|it| self.judged(window, it)));
        }
        sweep.points.sort_by(|a, b| a.value.total_cmp(&b.value));
        sweep.points.dedup_by_key(|it| it.value);
        (sweep.solves, sweep.resolved) = (self.solves(), self.is_resolved);
        sweep.add_warnings(
            ranges
                .into_warnings()
                .chain(self.is_spent.then(|| self.settings.unresolved())),
        );
        Ok(sweep)
    }
}

impl Sweeper<'_, '_> {
    fn run(&mut self) -> ControlFlow<()> {
        let first = match &self.parts[..] {
            [
                Part {
                    ends: [0.0, 1.0], ..
                },
            ] => FIRST_POSITIONS.to_vec(),
            parts => parts.iter().rev().flat_map(|it| it.ends).collect(),
        };
        for position in first {
            self.solve(position)?;
        }
        while let Some(part) = self.parts.pop() {
            if part.ends[1] - part.ends[0] > NARROWEST {
                self.fit(part)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Gives the index of the sample at a position, unless the sweep must end.
    fn solve(&mut self, position: f64) -> ControlFlow<(), usize> {
        let (known, settings) = (self.found.within([position; 2]), self.found.settings);
        if !known.is_empty() {
            return ControlFlow::Continue(known.start);
        }
        if self.found.solves() >= settings.max_points {
            self.found.is_spent = true;
            return ControlFlow::Break(());
        }
        let solved = self.solved(settings.value_at(position));
        let outcome = solved
            .as_ref()
            .map(|it| it.point.clone())
            .map_err(Error::clone);
        self.found.samples.insert(
            known.start,
            Sample {
                position,
                outcome,
                solved: solved.ok(),
            },
        );
        let done = self.found.solves();
        let planned = (done + EXPECTED_SOLVES * (self.parts.len() + 1)).min(settings.max_points);
        let point = self.found.samples[known.start].outcome.as_ref().ok();
        (self.watcher)(&self.found, point, Count { done, planned })?;
        ControlFlow::Continue(known.start)
    }

    fn solved(&mut self, value: f64) -> Result<Solved, Error> {
        let Findings {
            scenario, settings, ..
        } = self.found;
        let mut at = |scenario| {
            measure(
                self.solver,
                &with(scenario, &settings.parameter, value)?,
                settings.point,
            )
        };
        // Only the scenario's own tolerance was promised, and a warning must speak of that one.
        let is_hindered = |code| {
            matches!(
                code,
                WarningCode::RoundOff
                    | WarningCode::SizeLimit
                    | WarningCode::SingularCorner
                    | WarningCode::NotConverged
            )
        };
        let mut measured = at(&self.finer)?;
        if measured
            .point
            .warning_details
            .iter()
            .any(|it| is_hindered(it.code))
        {
            measured = at(scenario)?;
        }
        measured.point.value = value;
        Ok(Solved {
            point: measured.point,
            electric: measured.electric,
            observables: measured.solution.observables().clone(),
        })
    }

    fn are_alike(&self, a: usize, b: usize) -> bool {
        let [a, b] =
            [a, b].map(|index| self.found.samples[index].outcome.as_ref().ok().map(kind_of));
        a == b
    }

    fn fit(&mut self, part: Part) -> ControlFlow<()> {
        let within = self.found.within(part.ends);
        let solves = self.found.samples[within.clone()]
            .iter()
            .map(|it| Some((it.position, it.solved.as_ref()?)));
        let solves: Option<Vec<_>> = solves.collect();
        let Some(solves) =
            solves.filter(|_| within.clone().all(|it| self.are_alike(within.start, it)))
        else {
            return self.part_at_edges(part);
        };
        // No fit can be better than the solves that miss the tolerance.
        let missed = solves
            .iter()
            .filter(|it| !it.1.point.converged)
            .filter_map(|it| it.1.point.error_estimate);
        let tolerance = missed.fold(self.found.scenario.solver.tolerance(), f64::max);
        let (mut window, slant) = (
            Window::new(&solves, part.unfolding, tolerance),
            self.found.slant(),
        );
        while let Some(position) = window.next(&slant) {
            let count = self.found.solves();
            if window.len() < MOST_SOLVES {
                let index = self.solve(position)?;
                let sample = &self.found.samples[index];
                let is_worse =
                    |it: &SweepPoint| !it.converged && it.error_estimate > Some(tolerance);
                match &sample.solved {
                    _ if count == self.found.solves() => {}
                    Some(solved)
                        if self.are_alike(within.start, index) && !is_worse(&solved.point) =>
                    {
                        window.add(position, solved);
                        continue;
                    }
                    _ => {
                        self.parts.push(part);
                        return ControlFlow::Continue(());
                    }
                }
            }
            self.halve(part);
            return ControlFlow::Continue(());
        }
        let within = self.found.within(part.ends);
        for sample in &mut self.found.samples[within.start + 1..within.end - 1] {
            sample.solved = None;
        }
        self.found.fits.push((part.ends, window));
        ControlFlow::Continue(())
    }

    /// Solves crowd where the trouble is, so cutting at the middle one closes in on it.
    fn halve(&mut self, part: Part) {
        let within = self.found.within(part.ends);
        if within.len() > 2 {
            let ([low, high], middle) = (
                part.ends,
                self.found.samples[within.start + within.len() / 2].position,
            );
            self.parts
                .extend([[middle, high], [low, middle]].map(|ends| Part { ends, ..part }));
        }
    }

    /// Finds where failures begin and end, or orders open, and queues the stretches between.
    fn part_at_edges(&mut self, part: Part) -> ControlFlow<()> {
        let mut index = self.found.within(part.ends).start;
        while index + 1 < self.found.within(part.ends).end {
            let [low, high] = [index, index + 1].map(|it| self.found.samples[it].position);
            let is_failure = self.found.samples[index].outcome.is_err();
            let widest = match self.are_alike(index, index + 1) {
                true if is_failure => SURVEY_GAP,
                true => 1.0,
                false => EDGE_PRECISION,
            };
            match high - low > widest {
                true => _ = self.solve(low.midpoint(high))?,
                false => index += 1,
            }
        }
        let indices = Vec::from_iter(self.found.within(part.ends));
        let runs = indices.chunk_by(|&a, &b| self.are_alike(a, b)).rev();
        let runs = runs.map(|run| [run[0], run[run.len() - 1]].map(|it| &self.found.samples[it]));
        let solved = runs.filter(|[first, _]| first.outcome.is_ok());
        let parts = Vec::from_iter(solved.map(|ends| Part {
            ends: ends.map(|it| it.position),
            ..part
        }));
        self.parts.extend(parts);
        ControlFlow::Continue(())
    }
}
