//! G and its slope at a complex distance, where no table along one ray can serve.

use std::f64::consts::{FRAC_1_PI, PI};

use num_complex::Complex64;

use super::green::Green;
use crate::numerics::scaled_hankels;

/// Euler's constant.
const GAMMA: f64 = 0.577_215_664_901_532_9;
/// The power series cancels e^|z| of its digits, which is 3e-13 at this |z|.
const LARGEST_FOR_SERIES: f64 = 8.0;
/// The expansions are made this many nepers more accurate than the integrals.
const SPARE_NEPERS: f64 = 2.0;

/// G and (dG/dρ)/ρ as functions of ρ², which must not lie in the upper half-plane.
pub(super) struct ComplexGreen {
    k: Complex64,
    log_accuracy: f64,
    accuracy: f64,
}

/// The square root with a positive real part, faster than by way of an angle.
pub(super) fn root(square: Complex64) -> Complex64 {
    let larger = ((square.norm_sqr().sqrt() + square.re.abs()) / 2.0).sqrt();
    let smaller = square.im.abs() / (2.0 * larger);
    match square.re >= 0.0 {
        true => Complex64::new(larger, smaller.copysign(square.im)),
        false => Complex64::new(smaller, larger.copysign(square.im)),
    }
}

impl ComplexGreen {
    pub fn new(green: &Green) -> Self {
        let log_accuracy = green.log_accuracy + SPARE_NEPERS;
        Self {
            k: green.medium.k,
            log_accuracy,
            accuracy: (-log_accuracy).exp(),
        }
    }

    /// Whether G is negligible there.
    pub fn has_died(&self, square: Complex64) -> bool {
        -(self.k * root(square)).im > self.log_accuracy
    }

    pub fn at(&self, square: Complex64) -> (Complex64, Complex64) {
        let distance = root(square);
        let z = self.k * distance;
        if -z.im > self.log_accuracy {
            return Default::default();
        }
        // Where G has fallen, fewer of its digits count. The asymptotic series gives 2|z| nepers.
        let size = z.norm_sqr().sqrt();
        let [h0, h1] = if 2.0 * size - z.im >= self.log_accuracy {
            self.asymptotic(z, size)
        } else if size <= LARGEST_FOR_SERIES {
            self.series(z)
        } else {
            scaled_hankels(z).map(|it| it * (-Complex64::I * z).exp())
        };
        let quarter = Complex64::I / 4.0;
        (-quarter * h0, quarter * self.k * h1 / distance)
    }

    /// H₀⁽²⁾ and H₁⁽²⁾ by DLMF 10.8.2 and its derivative.
    fn series(&self, z: Complex64) -> [Complex64; 2] {
        let step = -z * z / 4.0;
        let (mut term, mut harmonic, mut n) = (Complex64::ONE, 0.0, 0.0);
        // J₀ and the rest of Y₀, and z/2 times the slope of each.
        let (mut j0, mut rest) = (Complex64::ONE, Complex64::ZERO);
        let (mut j0_slope, mut rest_slope) = (Complex64::ZERO, Complex64::ZERO);
        while term.l1_norm() > self.accuracy {
            n += 1.0;
            let inverse = 1.0 / n;
            (term, harmonic) = (term * step * (inverse * inverse), harmonic + inverse);
            (j0, rest) = (j0 + term, rest - term * harmonic);
            (j0_slope, rest_slope) = (j0_slope + term * n, rest_slope - term * (harmonic * n));
        }
        let log = Complex64::new((z.norm_sqr() / 4.0).ln() / 2.0 + GAMMA, z.arg());
        let factor = Complex64::new(0.0, -2.0 * FRAC_1_PI);
        let slope = j0_slope + factor * (log * j0_slope + j0 / 2.0 + rest_slope);
        [j0 + factor * (log * j0 + rest), -2.0 * slope / z]
    }

    /// The same by DLMF 10.17.6, up to its smallest term.
    fn asymptotic(&self, z: Complex64, size: f64) -> [Complex64; 2] {
        let (inverse, wave) = (z.inv(), (-Complex64::I * z).exp());
        let (step, weight) = (-Complex64::I * inverse / 8.0, wave.l1_norm());
        let (mut terms, mut sums, mut n) = ([Complex64::ONE; 2], [Complex64::ONE; 2], 0.0);
        while n < 2.0 * size && terms[1].l1_norm() * weight > self.accuracy {
            n += 1.0;
            let (odd, ratio) = ((2.0 * n - 1.0) * (2.0 * n - 1.0), step / n);
            terms = [terms[0] * ratio * -odd, terms[1] * ratio * (4.0 - odd)];
            sums = [sums[0] + terms[0], sums[1] + terms[1]];
        }
        let lead = root(inverse) * wave * Complex64::new(1.0, 1.0) / PI.sqrt();
        [lead * sums[0], lead * sums[1] * Complex64::I]
    }
}
