//! The local stage: steps to the least point of a fitted model, within a radius that it has earned.

use nalgebra::DVector;

use super::model::Model;
use super::trials::{Trials, distance};

/// A step that gains less than the first share of what was promised shrinks the radius, and one that
/// gains more than the second may double it.
const GAINS: [f64; 2] = [0.1, 0.6];
/// It shrinks gently, since the failed step itself improves the next model.
const SHRINKING: f64 = 0.7;
const WIDEST: f64 = 0.25;
/// The trials within so many radii must reach this share of a radius in every direction, before a
/// failure is blamed on the radius.
const NEIGHBOURHOOD: f64 = 10.0;
const REACH: f64 = 0.05;
/// The radius shrinks by this when the model promises nothing, and the descent ends when that has
/// happened so often in a row.
const IDLE_SHRINKING: f64 = 4.0;
const IDLE_STEPS: usize = 2;

/// The candidates of one stint, for each variable and one more.
const STINT: usize = 2;
/// A descent is given up if so many stints like its last would not catch up with a known minimum.
const CATCHING_UP: f64 = 3.0;

/// When a descent has come to rest.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// A gain below this share of the cost is not worth a candidate.
    pub gain: f64,
    pub radius: f64,
    /// Nor is a gain below this share worth a whole stint of candidates, as in a long curved valley.
    pub stint_gain: f64,
}

pub(super) struct Descent {
    /// The index of its best trial.
    pub center: usize,
    pub radius: f64,
}

impl Descent {
    /// Goes on until it rests, or comes upon one of some better `known` minima. `None` if the search
    /// ends first.
    pub fn run(
        &mut self,
        trials: &mut Trials,
        precision: Precision,
        known: &[usize],
    ) -> Option<()> {
        let (mut idle, mut is_doubted) = (0, true);
        let mut stint = (trials.all.len(), trials.cost(self.center));
        let lead = known
            .iter()
            .map(|&it| trials.cost(it))
            .fold(f64::INFINITY, f64::min);
        while self.radius > precision.radius && idle < IDLE_STEPS {
            let center = &trials.all[self.center];
            if trials.all.len() >= stint.0 + STINT * (center.point.len() + 1) {
                let gain = stint.1 - center.cost;
                let is_creeping = gain > 0.0 && gain < precision.stint_gain * center.cost.abs();
                if is_creeping || CATCHING_UP * gain < center.cost - lead {
                    break;
                }
                stint = (trials.all.len(), center.cost);
            }
            let is_upon = |&it: &usize| {
                trials.cost(it) < center.cost
                    && distance(&trials.all[it].point, &center.point) < self.radius / 2.0
            };
            if known.iter().any(is_upon) {
                break;
            }
            let is_spanned = self.unexplored(trials).is_none();
            if is_doubted && !is_spanned {
                self.explore(trials)?;
                continue;
            }
            let Some(model) = Model::fit(center, &trials.around(self.center), self.radius) else {
                break;
            };
            let (point, here) = (model.best(), model.level(center.cost));
            let (promised, step) = (here - model.at(&point), distance(&point, &center.point));
            if promised <= precision.gain * here.abs() || promised.is_nan() {
                if is_spanned {
                    (idle, self.radius) = (idle + 1, self.radius / IDLE_SHRINKING);
                }
                is_doubted = true;
                continue;
            }
            let goals = GAINS
                .map(|share| model.cost_at_level(here - share * promised.min(model.most_gain())));
            let tried = trials.at(&point)?;
            let cost = trials.cost(tried);
            is_doubted = cost >= goals[0];
            self.radius = match is_doubted {
                true if is_spanned => step.clamp(self.radius / 2.0, self.radius) * SHRINKING,
                true => self.radius,
                false if cost < goals[1] => {
                    (2.0 * step).clamp(self.radius / 2.0, WIDEST.max(self.radius))
                }
                false => step.max(self.radius / 2.0),
            };
            if cost < trials.cost(self.center) {
                (self.center, idle) = (tried, 0);
            }
        }
        Some(())
    }

    /// A unit vector along which the nearby trials say too little.
    fn unexplored(&self, trials: &Trials) -> Option<DVector<f64>> {
        let center = DVector::from_column_slice(&trials.all[self.center].point);
        let mut basis: Vec<DVector<f64>> = Vec::new();
        let beyond = |basis: &[DVector<f64>], vector: DVector<f64>| {
            basis
                .iter()
                .fold(vector, |rest, it| &rest - it * it.dot(&rest))
        };
        for trial in trials.around(self.center) {
            let offset = (DVector::from_column_slice(&trial.point) - &center) / self.radius;
            if offset.amax() > NEIGHBOURHOOD {
                break;
            }
            let rest = beyond(&basis, offset);
            basis.extend((rest.norm() > REACH).then(|| rest.normalize()));
        }
        let axes = (0..center.len())
            .map(|axis| DVector::from_fn(center.len(), |row, _| f64::from(row == axis)));
        let rests = axes
            .map(|axis| beyond(&basis, axis))
            .filter(|_| basis.len() < center.len());
        Some(
            rests
                .max_by(|a, b| a.norm().total_cmp(&b.norm()))?
                .normalize(),
        )
    }

    /// Tries one point in an unexplored direction, or shrinks the radius if neither way has a new one.
    fn explore(&mut self, trials: &mut Trials) -> Option<()> {
        let (way, center) = (
            self.unexplored(trials)?,
            trials.all[self.center].point.clone(),
        );
        let moved = |sign: f64| {
            Vec::from_iter(
                center
                    .iter()
                    .zip(&way)
                    .map(|(c, w)| (c + sign * self.radius * w).clamp(0.0, 1.0)),
            )
        };
        let progress = |point: &Vec<f64>| {
            (0..center.len())
                .map(|it| (point[it] - center[it]) * way[it])
                .sum::<f64>()
                .abs()
        };
        let mut points = [moved(1.0), moved(-1.0)];
        points.sort_by(|a, b| progress(b).total_cmp(&progress(a)));
        for point in points {
            let count = trials.all.len();
            let tried = trials.at(&point)?;
            if tried == count && trials.cost(tried).is_finite() {
                self.center = if trials.cost(tried) < trials.cost(self.center) {
                    tried
                } else {
                    self.center
                };
                return Some(());
            }
        }
        self.radius /= 2.0;
        Some(())
    }
}
