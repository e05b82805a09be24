//! The global stage: samples the whole cube, and descends from each sample that no better one is near.

use super::descent::{Descent, Precision};
use super::trials::{GRAIN, Trials};

/// One in this many candidates goes to the first survey, up to the second number for each variable.
const SURVEY_SHARE: usize = 4;
const SURVEY_PER_VARIABLE: usize = 70;
/// Samples reach this far beyond the cube and are moved onto it, since many optima lie on a bound.
const OVERHANG: f64 = 0.1;
/// Samples for each variable that are added whenever no start is left.
const BATCH_PER_VARIABLE: usize = 6;
/// Every other one lies this near to one of so many best minima, since good valleys come in chains.
const VICINITY: f64 = 0.2;
const LEADERS: usize = 3;
/// A start is among this share of the samples, and this many of their spacings from any better trial.
const PROMISING_SHARE: f64 = 0.3;
const START_SEPARATION: f64 = 0.7;
/// The first radius of a descent, in spacings and at most.
const FIRST_RADIUS: f64 = 0.3;
const WIDEST_START: f64 = 0.2;
/// One in this many candidates is kept for polishing the best minimum.
const POLISH_SHARE: usize = 6;
/// A gain below this share of the cost changes no decision.
const MERE_DIGITS: f64 = 0.01;
/// No descent is begun with fewer candidates left than this for each variable.
const RESERVE_PER_VARIABLE: usize = 8;
/// Enough to rank a valley, to follow a long one halfway through the search, and to finish the best one.
const ROUGH: Precision = Precision {
    gain: 1e-3,
    radius: 1e-5,
    stint_gain: 2e-3,
};
const MIDDLING: Precision = Precision {
    gain: 1e-5,
    radius: 1e-6,
    stint_gain: 2e-4,
};
const FINE: Precision = Precision {
    gain: 1e-8,
    radius: GRAIN,
    stint_gain: 1e-6,
};

pub(super) struct Restarts {
    dimensions: usize,
    budget: usize,
    random: fastrand::Rng,
    /// Indices of trials: every sample, those that no descent has begun from, and where descents ended.
    samples: Vec<usize>,
    unused: Vec<usize>,
    minima: Vec<usize>,
    leader: Option<Descent>,
    /// The cost at which the best finished descent came to rest.
    pub settled_cost: f64,
}

impl Restarts {
    pub fn new(dimensions: usize, budget: usize, seed: u32) -> Self {
        Self {
            dimensions,
            budget,
            random: fastrand::Rng::with_seed(seed.into()),
            samples: Vec::new(),
            unused: Vec::new(),
            minima: Vec::new(),
            leader: None,
            settled_cost: f64::INFINITY,
        }
    }

    /// Uses up the budget, but for what would not finish another descent. `None` if it is cut short.
    pub fn run(&mut self, trials: &mut Trials, present: Option<Vec<f64>>) -> Option<()> {
        let count = (self.budget / SURVEY_SHARE).clamp(1, SURVEY_PER_VARIABLE * self.dimensions);
        let survey = self.latin_hypercube(count);
        self.sample(trials, present.into_iter().chain(survey))?;
        let reserve = RESERVE_PER_VARIABLE * self.dimensions;
        let stages = [
            (self.budget / 2, MIDDLING),
            (self.budget / POLISH_SHARE, FINE),
            (0, FINE),
        ];
        for (kept, precision) in stages {
            let is_led = |it: &Self, trials: &Trials| {
                trials.all.iter().all(|trial| trial.cost >= it.settled_cost)
            };
            while trials.all.len() + kept.max(reserve) < self.budget
                || self.leader.is_none()
                || !is_led(self, trials)
            {
                self.restart(trials)?;
            }
            if let Some(leader) = &mut self.leader {
                // A polish that is cut short leaves the search settled, unless it has gained much.
                self.settled_cost -= MERE_DIGITS * self.settled_cost.abs();
                leader.run(trials, precision, &[])?;
                self.settled_cost = trials.cost(leader.center);
                self.minima.push(leader.center);
                self.minima.dedup();
            }
        }
        Some(())
    }

    /// One descent or, if there is no start for one, one more batch of samples.
    fn restart(&mut self, trials: &mut Trials) -> Option<()> {
        let spacing = (self.samples.len() as f64).powf(-1.0 / self.dimensions as f64);
        let Some(center) = self.take_start(trials, spacing) else {
            let batch = self.batch(trials);
            return self.sample(trials, batch);
        };
        let mut descent = Descent {
            center,
            radius: (FIRST_RADIUS * spacing).min(WIDEST_START),
        };
        descent.run(trials, ROUGH, &self.minima)?;
        self.minima.push(descent.center);
        if trials.cost(descent.center) < self.settled_cost {
            (self.settled_cost, self.leader) = (trials.cost(descent.center), Some(descent));
        }
        Some(())
    }

    fn sample(
        &mut self,
        trials: &mut Trials,
        points: impl IntoIterator<Item = Vec<f64>>,
    ) -> Option<()> {
        for point in points {
            let index = trials.at(&point)?;
            self.samples.push(index);
            self.unused.push(index);
        }
        Some(())
    }

    fn take_start(&mut self, trials: &Trials, spacing: f64) -> Option<usize> {
        let mut costs = Vec::from_iter(self.samples.iter().map(|&it| trials.cost(it)));
        let rank = (PROMISING_SHARE * costs.len() as f64) as usize;
        let worst = costs
            .select_nth_unstable_by(rank, f64::total_cmp)
            .1
            .min(f64::MAX);
        let is_start = |&it: &usize| {
            trials.cost(it) <= worst && trials.all[it].prominence > START_SEPARATION * spacing
        };
        let start = (self.unused.iter().copied().filter(is_start))
            .min_by(|&a, &b| trials.cost(a).total_cmp(&trials.cost(b)))?;
        self.unused.retain(|&it| it != start);
        Some(start)
    }

    fn batch(&mut self, trials: &Trials) -> Vec<Vec<f64>> {
        self.minima
            .sort_by(|&a, &b| trials.cost(a).total_cmp(&trials.cost(b)));
        let mut points = self.latin_hypercube(BATCH_PER_VARIABLE * self.dimensions);
        let leaders = self.minima.iter().take(LEADERS).cycle();
        for (point, &leader) in points.iter_mut().step_by(2).zip(leaders) {
            for (x, center) in point.iter_mut().zip(&trials.all[leader].point) {
                *x = center + VICINITY * (2.0 * *x - 1.0);
            }
        }
        points
    }

    /// One point in each of `count` slices along every axis.
    fn latin_hypercube(&mut self, count: usize) -> Vec<Vec<f64>> {
        let mut points = vec![Vec::new(); count];
        for _ in 0..self.dimensions {
            for (slice, point) in points.iter_mut().enumerate() {
                point.push(
                    (slice as f64 + self.random.f64()) / count as f64 * (1.0 + 2.0 * OVERHANG)
                        - OVERHANG,
                );
            }
            // `Rng::shuffle` draws `usize`s, and would differ between WebAssembly and native.
            points.sort_by_cached_key(|_| self.random.u64(..));
        }
        points
    }
}
