//! Directions and weights that give the mean of a pattern over a ground, or the sum of a beam's waves.
//!
//! Such a pattern has kinks at the horizon and at the critical angles, and a peak for each mode that
//! leaks from the films. The peaks can be far narrower than any grid. They all come from the bare
//! stack, so that is asked where they are.

use std::f64::consts::{PI, TAU};

use super::{Environment, StackWave, Way};
use crate::numerics::{MAX_NODES, Point, gauss};

/// The nodes on a piece for each neper of accuracy, and the fewest.
const NODES_PER_NEPER: f64 = 0.8;
const FEWEST_NODES: usize = 6;
/// A piece spans at most this many radians of phase for each of its nodes.
const RADIANS_PER_NODE: f64 = 1.0;
/// The stack's logarithm is integrated to this fraction of the tolerance, since a peak is steeper
/// than its logarithm.
const LOG_SHARE: f64 = 1e-2;
/// Halving ends at this fraction of an arc, where round-off in the angle would take over.
const NARROWEST: f64 = 1e-11;
/// Round-off in the logarithm near a peak is about this over the piece's share of its arc.
const ANGLE_NOISE: f64 = 64.0 * f64::EPSILON;

/// An arc of angles between two kinks. Its parameter runs from 0 to 1, and slows at both ends so
/// that a square root there becomes smooth.
struct Arc<'a> {
    environment: &'a Environment,
    /// The way that the light leaves.
    way: Way,
    /// From the +x axis.
    angles: [f64; 2],
    nodes: usize,
    accuracy: f64,
}

/// A beam's waves are summed to this fraction of the tolerance, since the bodies may lie in its fringe.
const BEAM_SHARE: f64 = 1e-4;

impl Environment {
    /// Directions of view, with weights that sum to the share of the circle that light can leave by.
    /// `reach` is the radius of the scene.
    pub fn views(&self, reach: f64, tolerance: f64) -> Vec<(Point, f64)> {
        let of_way = |way: Way| self.rule_between(way, [0.0, PI], reach, tolerance);
        [Way::Up, Way::Down].into_iter().flat_map(of_way).collect()
    }

    /// The directions within an angle of one, with weights in radians. Those that lead away from the
    /// ground, when that one leads toward it, are left out.
    pub(in crate::problem) fn arrivals(
        &self,
        direction: Point,
        half_angle: f64,
        reach: f64,
        tolerance: f64,
    ) -> Vec<(Point, f64)> {
        let (from, middle) = (Way::of(direction).opposite(), (-direction).arg().abs());
        let angles = [
            (middle - half_angle).max(0.0),
            (middle + half_angle).min(PI),
        ];
        let rule = self
            .rule_between(from, angles, reach, BEAM_SHARE * tolerance)
            .into_iter();
        rule.map(|(view, weight)| (-view, TAU * weight)).collect()
    }

    fn rule_between(
        &self,
        way: Way,
        [from, to]: [f64; 2],
        reach: f64,
        tolerance: f64,
    ) -> Vec<(Point, f64)> {
        let (stack, mut rule) = (&self.stack, Vec::new());
        let nodes = (FEWEST_NODES + (-NODES_PER_NEPER * tolerance.ln()) as usize).min(MAX_NODES);
        let Some(medium) = stack.open_medium(way) else {
            return rule;
        };
        let other = stack.media[stack.last_layer(way.opposite())].filter(|it| !it.is_opaque());
        let critical = other.map(|it| (it.k.re / medium.k.re).acos());
        let inner = [critical, critical.map(|it| PI - it)]
            .into_iter()
            .flatten()
            .filter(|&it| from < it && it < to);
        let kinks: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
        for angles in kinks.windows(2) {
            let arc = Arc {
                environment: self,
                way,
                angles: [angles[0], angles[1]],
                nodes,
                accuracy: LOG_SHARE * tolerance,
            };
            // A pattern's phase turns twice as fast as its amplitude's.
            let radians = 2.0 * medium.k.re * reach * (angles[1] - angles[0]);
            let pieces = (radians / (RADIANS_PER_NODE * nodes as f64))
                .ceil()
                .max(1.0);
            for piece in 0..pieces as usize {
                let range = [piece, piece + 1].map(|it| it as f64 / pieces);
                arc.cover(range, arc.logarithms(range), &mut rule);
            }
        }
        rule
    }
}

impl Arc<'_> {
    fn rule(&self, [low, high]: [f64; 2]) -> impl Iterator<Item = (Point, f64)> {
        let (half, [from, to]) = ((high - low) / 2.0, self.angles);
        gauss(self.nodes).iter().map(move |&(s, weight)| {
            let t = low + half * (s + 1.0);
            let angle = from + (to - from) * t * t * (3.0 - 2.0 * t);
            let pace = (to - from) * 6.0 * t * (1.0 - t);
            (
                Point::cis(angle * self.way.sign()),
                weight * half * pace / TAU,
            )
        })
    }

    /// The integrals of the logarithm of the stack's denominator, and of the same over k_y. At the
    /// horizon one of them is smooth.
    fn logarithms(&self, range: [f64; 2]) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for (direction, weight) in self.rule(range) {
            for wave in self
                .environment
                .stacks()
                .iter()
                .filter_map(|it| StackWave::new(it, -direction))
            {
                sums[0] += weight * wave.log_arriving;
                sums[1] += weight * (wave.log_arriving - wave.ky.ln());
            }
        }
        sums
    }

    fn cover(&self, [low, high]: [f64; 2], whole: [f64; 2], rule: &mut Vec<(Point, f64)>) {
        let halves = [[low, (low + high) / 2.0], [(low + high) / 2.0, high]];
        let parts = halves.map(|half| self.logarithms(half));
        let allowed =
            self.accuracy * (high - low) * (self.angles[1] - self.angles[0]) / TAU + ANGLE_NOISE;
        let is_rough =
            |kind: usize| (parts[0][kind] + parts[1][kind] - whole[kind]).abs() > allowed;
        if is_rough(0) && is_rough(1) && high - low > NARROWEST {
            (halves.into_iter().zip(parts)).for_each(|(half, part)| self.cover(half, part, rule));
        } else {
            rule.extend(self.rule([low, high]));
        }
    }
}
