//! A change of variable that takes away a square-root branch point at each end of a range.

use num_complex::Complex64;

/// An end without a branch point is given one so many lengths of the range away.
const FAR: f64 = 10.0;

/// x = low + (high − low)·sin² θ, so that √(x − low) and √(high − x) are both analytic in θ.
#[derive(Clone, Copy, Debug)]
pub struct Unfolding {
    low: f64,
    high: f64,
}

impl Unfolding {
    /// For a range, and the branch points that lie on or just beyond its ends.
    pub fn new([from, to]: [f64; 2], [low, high]: [Option<f64>; 2]) -> Self {
        Self {
            low: low.unwrap_or(from - FAR * (to - from)),
            high: high.unwrap_or(to + FAR * (to - from)),
        }
    }

    /// θ at a real x.
    pub fn angle(self, x: f64) -> f64 {
        let [above, below] = [x - self.low, self.high - x].map(|gap| gap.max(0.0).sqrt());
        above.atan2(below)
    }

    /// x at a real θ.
    pub fn place(self, angle: f64) -> f64 {
        self.low + (self.high - self.low) * angle.sin().powi(2)
    }

    /// x at a complex θ, and its derivative.
    pub fn continued(self, angle: Complex64) -> [Complex64; 2] {
        let length = self.high - self.low;
        [
            self.low + length * angle.sin().powi(2),
            length * (2.0 * angle).sin(),
        ]
    }
}
