//! One promise about an answer, and how near a solve comes to keeping it.

use super::indicators::Indicators;

/// An unexplained change within this many times the expected round-off is round-off too, which finer
/// meshes would only add to.
const ROUND_OFF_SCATTER: f64 = 30.0;

/// What a check is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    /// What the tolerance itself bounds: a pattern, or the near field where there is no pattern.
    Tolerance,
    Absorption,
    FieldValues,
    Forces,
}

/// Its errors are all in one unit.
#[derive(Clone, Debug)]
pub(super) struct Check {
    pub subject: Subject,
    pub indicators: Indicators,
    /// An error that was seen some other way, such as a change from one solve to the next.
    pub observed: f64,
    /// Whether refinement has stopped reducing the observed error.
    pub is_stalled: bool,
    /// If the indicators count on a correction that was left for the last mesh, the error without it.
    pub unverified: f64,
    pub allowed: f64,
    /// The size of the result itself.
    pub size: f64,
}

impl Check {
    /// For indicators that are relative to the result.
    pub fn relative(indicators: Indicators, allowed: f64) -> Self {
        Self {
            subject: Subject::Tolerance,
            indicators,
            observed: 0.0,
            is_stalled: false,
            unverified: 0.0,
            allowed,
            size: 1.0,
        }
    }

    pub fn estimate(&self) -> f64 {
        match self.indicators.total() {
            total if total.is_nan() => f64::INFINITY,
            total => total.max(self.observed),
        }
    }

    pub fn is_met(&self) -> bool {
        self.estimate() <= self.allowed
    }

    /// Whether the next mesh must be finer everywhere, since the indicators alone cannot be trusted.
    pub fn needs_verifying(&self) -> bool {
        self.observed > self.allowed
            && (matches!(self.subject, Subject::FieldValues | Subject::Forces)
                || self.indicators.total() <= self.allowed)
    }

    /// Takes note of how much the result changed since an earlier solve. A change that the two sets
    /// of indicators do not explain shows that they have missed something.
    pub fn compare(&mut self, earlier: &Self, change: f64) {
        if change > earlier.indicators.total() + self.indicators.total() {
            self.observed = self.observed.max(change);
            self.is_stalled |= self.indicators.total() <= self.allowed
                && change <= ROUND_OFF_SCATTER * self.indicators.round_off;
        }
    }
}

/// A value without the digits that lie below its error.
pub(crate) fn round_to_known_digits(value: f64, error: f64) -> f64 {
    let digits = value.abs().log10().floor() - error.log10().ceil();
    match digits {
        _ if !value.is_finite() || error == 0.0 => value,
        _ if error >= value.abs() => 0.0,
        // Printing and parsing rounds in decimal, which arithmetic on doubles cannot do.
        _ => format!(
            "{value:.*e}",
            digits.clamp(0.0, f64::DIGITS.into()) as usize
        )
        .parse()
        .unwrap_or(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_below_the_error_are_dropped() {
        assert_eq!(round_to_known_digits(1.234_567e-9, 4e-13), 1.235e-9);
        assert_eq!(round_to_known_digits(-87.3, 20.0), -90.0);
        assert_eq!(round_to_known_digits(3e-17, 1e-16), 0.0);
        assert_eq!(round_to_known_digits(0.1234, 0.0), 0.1234);
    }
}
