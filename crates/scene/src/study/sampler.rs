//! Chooses where a sweep samples if its curves cannot be fitted, as a fixed mesh's cannot. It solves
//! nothing itself, so any number of workers can serve it.

use std::collections::VecDeque;

use super::SweepSettings;
use super::gather::WarningRanges;
use crate::Error;
use crate::results::{Sweep, SweepPoint};

/// Intervals of the first grid. Fewer would let the tails of sharp resonances slip through.
const FIRST_INTERVALS: usize = 64;
/// The first grid is uneven by this part of an interval, or a fast ripple could pass for a slow one.
const JITTER: f64 = 0.15;
/// Samples that are compared with one polynomial. The high degree removes a smooth background,
/// so that the faint tail of a resonance between two samples stands out.
const SEARCH_WINDOW: usize = 7;
/// The misfit, relative to the curve's height nearby, that betrays a hidden feature. It finds
/// any strong resonance wider than 1e-4 of the range; a narrower one may slip through.
const SEARCH_MISFIT: f64 = 3e-5;
/// The misfit of three samples to a line, relative to the whole curve's height, that a plot shows.
const VISIBLE_MISFIT: f64 = 4e-3;
/// The relative noise of a solve that gives no estimate: a fixed mesh gains segments in jumps.
const UNESTIMATED_NOISE: f64 = 1e-3;
/// Rounding noise, below which no estimate is believed.
const LEAST_NOISE: f64 = 1e-11;
/// No interval is split below this part of the range, so that a jump cannot use up the budget.
const NARROWEST: f64 = 1e-9;
/// The edge of a stretch that cannot be solved is found to this part of the range: one pixel.
const GAP_PRECISION: f64 = 1e-3;

/// Asks for values with [`ask`](Self::ask) and is told their results with [`tell`](Self::tell).
///
/// It works in rounds, so the samples do not depend on the order in which answers arrive.
#[derive(Clone, Debug)]
pub struct Sampler {
    settings: SweepSettings,
    /// Positions, from 0 to 1 along the range, that are not yet handed out.
    queue: VecDeque<f64>,
    waiting: Vec<f64>,
    /// By rising position.
    samples: Vec<Sample>,
    is_cut_short: bool,
}

#[derive(Clone, Debug)]
struct Sample {
    position: f64,
    outcome: Result<SweepPoint, Error>,
}

impl Sampler {
    /// Starts a sweep whose settings have been [validated](SweepSettings::validate).
    pub fn new(settings: &SweepSettings) -> Self {
        let intervals = FIRST_INTERVALS
            .min(settings.max_points.saturating_sub(1))
            .max(1);
        let position = |index: usize| {
            let shift = JITTER * ((index as f64).powi(2) * std::f64::consts::SQRT_2).sin();
            let is_inner = index < intervals;
            (index as f64 + if is_inner { shift } else { 0.0 }) / intervals as f64
        };
        Self {
            settings: settings.clone(),
            queue: super::coarse_to_fine(intervals + 1)
                .into_iter()
                .map(position)
                .collect(),
            waiting: Vec::new(),
            samples: Vec::new(),
            is_cut_short: false,
        }
    }

    /// The next value to solve at. `None` when done, or until outstanding values are told.
    pub fn ask(&mut self) -> Option<f64> {
        let position = self.queue.pop_front()?;
        self.waiting.push(position);
        Some(self.value_at(position))
    }

    /// Records the result at a value that was asked for. Other values are ignored.
    pub fn tell(&mut self, value: f64, outcome: Result<SweepPoint, Error>) {
        let Some(index) = self
            .waiting
            .iter()
            .position(|&at| self.value_at(at) == value)
        else {
            return;
        };
        let position = self.waiting.swap_remove(index);
        let place = self
            .samples
            .partition_point(|sample| sample.position < position);
        self.samples.insert(place, Sample { position, outcome });
        if self.is_done() {
            self.plan_round();
        }
    }

    /// Whether nothing is left to ask for or to wait for.
    pub fn is_done(&self) -> bool {
        self.queue.is_empty() && self.waiting.is_empty()
    }

    /// Samples told, and samples planned so far. The second grows with each round.
    pub fn progress(&self) -> (usize, usize) {
        let told = self.samples.len();
        (told, told + self.waiting.len() + self.queue.len())
    }

    /// The points solved so far, by rising value.
    pub fn points(&self) -> impl Iterator<Item = &SweepPoint> {
        self.samples.iter().flat_map(|sample| &sample.outcome)
    }

    /// The sweep as far as it has come. An error once it is done and no value could be solved.
    pub fn sweep(&self) -> Result<Sweep, Error> {
        let mut sweep = Sweep::default();
        let mut ranges = WarningRanges::default();
        for sample in &self.samples {
            let value = self.value_at(sample.position);
            match &sample.outcome {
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
        if self.is_done() && sweep.points.is_empty() {
            self.samples[0].outcome.clone()?;
        }
        sweep.add_warnings(ranges.into_warnings());
        sweep.solves = self.samples.len();
        sweep.resolved = self.is_done() && !self.is_cut_short;
        if self.is_cut_short {
            sweep.add_warnings([self.settings.unresolved()]);
        }
        Ok(sweep)
    }

    fn value_at(&self, position: f64) -> f64 {
        self.settings.value_at(position)
    }

    /// Queues the midpoint of each interval that needs one, the most urgent first.
    fn plan_round(&mut self) {
        let urgencies = self.urgencies();
        let mut wanted: Vec<(f64, f64)> = (self.samples.windows(2).zip(urgencies))
            .filter_map(|(ends, urgency)| {
                let (left, right) = (ends[0].position, ends[1].position);
                let middle = left.midpoint(right);
                let is_distinct = self.value_at(left) < self.value_at(middle)
                    && self.value_at(middle) < self.value_at(right);
                (urgency > 1.0 && right - left > NARROWEST && is_distinct)
                    .then_some((urgency, middle))
            })
            .collect();
        wanted.sort_by(|a, b| b.0.total_cmp(&a.0));
        let budget = self.settings.max_points.saturating_sub(self.samples.len());
        self.is_cut_short = wanted.len() > budget;
        self.queue = wanted.iter().take(budget).map(|wish| wish.1).collect();
    }

    /// For each interval, its worst misfit as a multiple of what is allowed.
    fn urgencies(&self) -> Vec<f64> {
        let width = |at: usize| self.samples[at + 1].position - self.samples[at].position;
        let is_solved = |at: usize| self.samples[at].outcome.is_ok();
        let mut urgencies: Vec<f64> = (0..self.samples.len() - 1)
            .map(|at| {
                if is_solved(at) == is_solved(at + 1) {
                    0.0
                } else {
                    width(at) / GAP_PRECISION
                }
            })
            .collect();
        let heights = heights(self.points());
        for size in [3, SEARCH_WINDOW] {
            for (start, window) in self.samples.windows(size).enumerate() {
                let Some(urgency) = window_urgency(window, heights) else {
                    continue;
                };
                // A misfit is chiefly about the window's middle, unless no window lies further out.
                let (middle, end) = (start + size / 2, start + size - 1);
                let has_left = start > 0 && is_solved(start - 1);
                let has_right = end + 1 < self.samples.len() && is_solved(end + 1);
                let own = if has_left { middle - 1 } else { start }..if has_right {
                    middle + 1
                } else {
                    end
                };
                // Splitting an interval beside a much wider one would not improve the fit.
                let widest = (start..end).map(width).fold(0.0, f64::max);
                let is_wide = |at: &usize| width(*at) > widest / 3.0;
                let blamed = if own.clone().any(|at| is_wide(&at)) {
                    own
                } else {
                    start..end
                };
                for at in blamed.filter(is_wide) {
                    urgencies[at] = urgencies[at].max(urgency);
                }
            }
        }
        urgencies
    }
}

fn curves(point: &SweepPoint) -> [f64; 4] {
    if let Some(it) = &point.diffraction {
        // Power can pass between the orders while the totals stay level. Weighting each order
        // differently makes that show in one curve.
        let orders = it.reflected.iter().chain(&it.transmitted);
        let mixed = orders.map(|it| it.efficiency * f64::from(it.order).sin().mul_add(0.5, 0.5));
        return [
            it.reflectance,
            it.transmittance,
            it.absorptance,
            mixed.sum(),
        ];
    }
    [
        point.backscatter_m,
        point.scattering_width_m,
        point.absorption_width_m,
        point.extinction_width_m,
    ]
}

fn heights<'a>(points: impl Iterator<Item = &'a SweepPoint>) -> [f64; 4] {
    points.map(curves).fold([0.0; 4], |most, values| {
        std::array::from_fn(|curve| values[curve].abs().max(most[curve]))
    })
}

/// How far the samples are from the nearest polynomial with one coefficient fewer than there are
/// samples, as a multiple of what is allowed. `None` if one of them was not solved.
fn window_urgency(window: &[Sample], overall: [f64; 4]) -> Option<f64> {
    let points: Vec<&SweepPoint> = window
        .iter()
        .map(|sample| sample.outcome.as_ref().ok())
        .collect::<Option<_>>()?;
    // The divided difference, scaled so that it is the least possible largest deviation.
    let weight = |sample: &Sample| {
        let gaps = window.iter().map(|other| sample.position - other.position);
        gaps.filter(|&gap| gap != 0.0).product::<f64>().recip()
    };
    let weights: Vec<f64> = window.iter().map(weight).collect();
    let total: f64 = weights.iter().map(|weight| weight.abs()).sum();

    let nearby = heights(points.iter().copied());
    let estimates = points
        .iter()
        .map(|point| point.error_estimate.unwrap_or(UNESTIMATED_NOISE));
    // The solver bounds its errors relative to the largest of the widths.
    let noise = estimates.fold(LEAST_NOISE, f64::max) * nearby.into_iter().fold(0.0, f64::max);
    let urgency = |curve: usize| {
        let terms = points
            .iter()
            .zip(&weights)
            .map(|(point, weight)| weight * curves(point)[curve]);
        let allowed = match window.len() {
            SEARCH_WINDOW => SEARCH_MISFIT * nearby[curve],
            _ => VISIBLE_MISFIT * overall[curve],
        };
        terms.sum::<f64>().abs() / total / (allowed + noise)
    };
    Some((0..nearby.len()).map(urgency).fold(0.0, f64::max))
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::Parameter;

    fn run(curve: impl Fn(f64) -> Option<f64>, backwards: bool) -> Result<Sweep, Error> {
        let mut sampler = Sampler::new(&SweepSettings::new(Parameter::frequency(), 1.0, 2.0));
        while !sampler.is_done() {
            let mut round: Vec<f64> = std::iter::from_fn(|| sampler.ask()).collect();
            if backwards {
                round.reverse();
            }
            for value in round {
                let point = curve(value).map(|backscatter_m| SweepPoint {
                    value,
                    backscatter_m,
                    error_estimate: Some(1e-6),
                    ..SweepPoint::default()
                });
                sampler.tell(value, point.ok_or_else(|| Error::new("outlines cross")));
            }
        }
        sampler.sweep()
    }

    /// A resonance that interferes with a wavy background.
    fn fano(x: f64, centre: f64, quality: f64) -> f64 {
        let pole = Complex64::new(1.0, 2.0 * quality * (x / centre - 1.0)).inv();
        (Complex64::from_polar(1.0 + 0.3 * (9.0 * x).sin(), 5.0 * x) + 3.0 * pole).norm_sqr()
    }

    #[test]
    fn sharp_resonances_are_found_wherever_they_lie() {
        for quality in [1e3, 3e3, 1e4] {
            for step in 0..20 {
                let centre = 1.003 + 0.0517 * f64::from(step);
                let near = (-400..400).map(|i| centre * (1.0 + f64::from(i) / (100.0 * quality)));
                let peak = near.map(|x| fano(x, centre, quality)).fold(0.0, f64::max);
                let sweep = run(|x| Some(fano(x, centre, quality)), false).unwrap();
                let found = heights(sweep.points.iter())[0];
                assert!(
                    found > 0.99 * peak,
                    "Q {quality} at {centre}: {found} of {peak}"
                );
                assert!(
                    sweep.resolved && sweep.points.len() < 300,
                    "{}",
                    sweep.points.len()
                );
            }
        }
    }

    #[test]
    fn a_gentle_curve_needs_only_the_first_grid() {
        let sweep = run(|x| Some(2.0 + x.sin()), false).unwrap();
        assert_eq!(sweep.points.len(), FIRST_INTERVALS + 1);
    }

    #[test]
    fn the_order_of_answers_changes_nothing() {
        let curve = |x| Some(fano(x, 1.37, 3e3));
        assert_eq!(run(curve, false), run(curve, true));
    }

    #[test]
    fn a_stretch_that_cannot_be_solved_is_a_gap_with_one_warning() {
        let sweep = run(|x| (x < 1.7).then_some(x), false).unwrap();
        assert!(sweep.points.last().unwrap().value > 1.699);
        assert!(sweep.gaps[0] >= 1.7 && sweep.warnings.len() == 1);
        assert_eq!(run(|_| None, false), Err(Error::new("outlines cross")));
    }

    #[test]
    fn running_out_of_points_is_said() {
        let sweep = run(|x| Some(2.0 + (2e3 * x).sin()), false).unwrap();
        assert!(!sweep.resolved && sweep.warnings[0].contains("not fully resolved"));
    }
}
