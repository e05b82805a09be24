//! One rule for every integral: Gauss on pieces that shrink toward the singularities.
//!
//! Lengths are in a panel's parameter, in which the whole panel measures 2.

use super::log_rules::LOG_RULES;
use super::{MAX_NODES, gauss};

/// A piece is split if a singularity lies inside the ellipse with foci at its ends and this many
/// half-lengths as its semi-major axis. Gauss gains a factor of four per node there.
const NEAREST_ELLIPSE: f64 = 1.25;
/// The part of a piece, beside a singularity, that is split off. Near 1/6 the fewest nodes cover
/// a decade.
const GRADING: f64 = 0.17;
/// Densities and kernels both decay with the degree, so the product of their last terms need not
/// be exact: the smaller of their degrees counts by this share. At half of it, levels stop converging.
const OVERLAP: f64 = 0.6;
/// The share grows to 1 at this accuracy, where answers rest on cancellation and every term counts.
const FULL_OVERLAP_NEPERS: f64 = 33.0;
/// In nepers. The logarithm's factor J₀ grows across a lossy piece and would cancel digits.
const LOG_RULE_DECAY: f64 = 4.0;
/// A log rule is exact to half of Gauss's degree, but still good somewhat beyond.
const LOG_RULE_SHARE: f64 = 0.75;
/// Ends the grading where offsets have no digits left.
const SHORTEST: f64 = 1e-17;

/// A branch point of the integrand, off the real axis by `depth`. At depth 0 it is logarithmic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Singularity {
    pub at: f64,
    pub depth: f64,
}

/// What makes an integrand hard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Integrand<'a> {
    pub singularities: &'a [Singularity],
    /// The degree of its polynomial factor.
    pub degree: f64,
    /// The degree that the panel's bend adds.
    pub bend: f64,
    /// Its phase per unit length, which matters until it has decayed.
    pub wave: f64,
    /// Its nepers per unit length, away from the singularities.
    pub decay: f64,
    /// −ln of the relative accuracy.
    pub nepers: f64,
}

/// The semi-major axis of the ellipse through (x, y) with foci at ±1.
pub(crate) fn ellipse_size(x: f64, y: f64) -> f64 {
    (((x - 1.0).powi(2) + y * y).sqrt() + ((x + 1.0).powi(2) + y * y).sqrt()) / 2.0
}

/// The degree at which the Legendre series of e^{j·phase·s} has fallen by `nepers`.
pub(crate) fn wave_degree(phase: f64, nepers: f64) -> f64 {
    let (mut degree, mut term) = (0.0, nepers.exp());
    while term > 1.0 && degree < 4.0 * MAX_NODES as f64 {
        degree += 1.0;
        term *= phase / (2.0 * degree);
    }
    degree
}

impl Integrand<'_> {
    fn overlap(&self) -> f64 {
        (self.nepers / FULL_OVERLAP_NEPERS).clamp(OVERLAP, 1.0)
    }

    /// The degrees of the polynomial factor and of the rest, on a piece.
    fn degrees(&self, half: f64, ellipse: f64, distance: f64) -> (f64, f64) {
        let remaining = self.nepers - self.decay * distance;
        let by_wave = wave_degree(self.wave * half, remaining);
        let by_singularity = self.nepers / (ellipse + (ellipse * ellipse - 1.0).sqrt()).ln();
        // Polynomials wiggle most at the panel's ends, on a scale that goes as a square.
        let share = (1.5 * half.sqrt()).min(1.0);
        let degree = self
            .degree
            .min(self.degree * share + self.nepers / -half.min(0.5).ln() / 2.0);
        let rest = by_wave.powi(2) + by_singularity.powi(2) + (self.bend * share).powi(2);
        (degree, rest.sqrt())
    }

    /// How many Gauss nodes a piece needs, given the ellipse and distance of its nearest
    /// singularity; `None` if it must be split.
    pub fn gauss_count(&self, half: f64, ellipse: f64, distance: f64) -> Option<usize> {
        if ellipse < NEAREST_ELLIPSE {
            return None;
        }
        let (polynomial, rest) = self.degrees(half, ellipse, distance);
        let degree = polynomial.max(rest) + self.overlap() * polynomial.min(rest);
        Some((degree / 2.0) as usize + 1).filter(|&count| count <= MAX_NODES)
    }

    /// Appends nodes and weights for an interval.
    pub fn cover(&self, low: f64, high: f64, rule: &mut Vec<(f64, f64)>) {
        let (middle, half) = ((low + high) / 2.0, (high - low) / 2.0);
        if half <= SHORTEST.max(f64::EPSILON * middle.abs()) || half.is_nan() {
            return;
        }
        let (mut nearest, mut ellipse, mut distance) = (None, f64::INFINITY, f64::INFINITY);
        let mut log_ends = [false; 2];
        for singularity in self.singularities {
            let Singularity { at, depth } = *singularity;
            if depth == 0.0 && (at == low || at == high) {
                log_ends[usize::from(at == high)] = true;
                continue;
            }
            let size = ellipse_size((at - middle) / half, depth / half);
            if size < ellipse {
                (nearest, ellipse) = (Some(singularity), size);
            }
            distance = distance.min(((at - middle).abs() - half).max(depth));
        }
        let toward_low = low + 2.0 * GRADING * half;
        let toward_high = high - 2.0 * GRADING * half;
        let split = match (log_ends, nearest) {
            ([true, true], _) => middle,
            (_, Some(&Singularity { at, depth })) if ellipse < NEAREST_ELLIPSE => {
                let margin = depth.min(GRADING * half);
                match at {
                    _ if at > low + margin && at < high - margin => at,
                    // One piece of about the singularity's own distance ends the grading.
                    _ if at < middle => toward_low.max(middle.min(low + 2.0 * depth.max(low - at))),
                    _ => toward_high.min(middle.max(high - 2.0 * depth.max(at - high))),
                }
            }
            ([false, false], _) => {
                let distance = if nearest.is_some() { distance } else { 0.0 };
                if let Some(count) = self.gauss_count(half, ellipse, distance) {
                    rule.extend(
                        gauss(count)
                            .iter()
                            .map(|(s, w)| (middle + half * s, half * w)),
                    );
                    return;
                }
                middle
            }
            ([from_low, _], _) => {
                if let Some(nodes) = self.log_rule(half, ellipse) {
                    let (end, length) = if from_low {
                        (low, 2.0 * half)
                    } else {
                        (high, -2.0 * half)
                    };
                    rule.extend(
                        nodes
                            .iter()
                            .map(|(x, w)| (end + length * x, 2.0 * half * w)),
                    );
                    return;
                }
                if from_low { toward_low } else { toward_high }
            }
        };
        self.cover(low, split, rule);
        self.cover(split, high, rule);
    }

    fn log_rule(&self, half: f64, ellipse: f64) -> Option<&'static [(f64, f64)]> {
        if 2.0 * half * self.decay > LOG_RULE_DECAY {
            return None;
        }
        let (polynomial, rest) = self.degrees(half, ellipse, 0.0);
        let count =
            polynomial.max(LOG_RULE_SHARE * rest) + self.overlap() * polynomial.min(rest) + 1.0;
        LOG_RULES
            .iter()
            .copied()
            .find(|rule| rule.len() as f64 >= count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn log_rules_are_exact_for_their_moments() {
        for rule in LOG_RULES {
            for power in 0..rule.len() as i32 {
                let sum = |f: fn(f64) -> f64| {
                    rule.iter()
                        .map(|&(x, w)| w * x.powi(power) * f(x))
                        .sum::<f64>()
                };
                let next = f64::from(power + 1);
                assert!((sum(|_| 1.0) - 1.0 / next).abs() < 1e-15);
                assert!((sum(f64::ln) + 1.0 / (next * next)).abs() < 1e-15);
            }
        }
    }

    #[test]
    fn a_near_pole_is_integrated_to_the_accuracy_asked_for() {
        for nepers in [8.0, 16.0, 28.0] {
            for depth in (0..12).map(|decade| 0.1_f64.powi(decade)) {
                let singularities = [Singularity { at: 0.0, depth }];
                let integrand = Integrand {
                    singularities: &singularities,
                    degree: 0.0,
                    bend: 0.0,
                    wave: 0.0,
                    decay: 0.0,
                    nepers,
                };
                let mut rule = Vec::new();
                integrand.cover(-0.7, 1.3, &mut rule);
                let sum: f64 = rule
                    .iter()
                    .map(|(s, w)| w * depth / (s * s + depth * depth))
                    .sum();
                let error = sum / ((0.7 / depth).atan() + (1.3 / depth).atan()) - 1.0;
                assert!(
                    error.abs() < 3.0 * (-nepers).exp(),
                    "{nepers} {depth} {error}"
                );
            }
        }
    }
}
