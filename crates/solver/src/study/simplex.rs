//! argmin's Nelder–Mead, for a cost that may end the search.

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::neldermead::NelderMead;
use argmin_math::{ArgminAdd, ArgminMul, ArgminSub};

/// A descent ends when its corners' costs agree to this spread.
const SETTLED: f64 = 1e-7;

/// argmin's own support for `Vec` needs the system's randomness, which WebAssembly lacks.
#[derive(Clone)]
struct Point(Vec<f64>);

impl ArgminAdd<Self, Self> for Point {
    fn add(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + b).collect())
    }
}

impl ArgminSub<Self, Self> for Point {
    fn sub(&self, other: &Self) -> Self {
        self.add(&other.mul(&-1.0))
    }
}

impl ArgminMul<f64, Self> for Point {
    fn mul(&self, factor: &f64) -> Self {
        Self(self.0.iter().map(|a| a * factor).collect())
    }
}

struct Cost<'a>(&'a dyn Fn(&[f64]) -> Option<f64>);

impl CostFunction for Cost<'_> {
    type Param = Point;
    type Output = f64;

    fn cost(&self, point: &Point) -> Result<f64, Error> {
        self.0(&point.0).ok_or_else(|| Error::msg("the search is over"))
    }
}

/// Descends from `start` with a first simplex of this `edge`, turned toward the unit cube's centre.
///
/// `cost` keeps the best point itself, and must give the same answer whenever it is asked again.
/// Returns false if it ended the descent by giving `None`.
pub(super) fn descend(
    cost: &dyn Fn(&[f64]) -> Option<f64>,
    start: &[f64],
    edge: f64,
    most_steps: usize,
) -> bool {
    let mut simplex = vec![Point(start.to_vec()); start.len() + 1];
    for (axis, x) in start.iter().enumerate() {
        simplex[axis].0[axis] += edge.copysign(0.5 - x);
    }
    let run = |simplex| {
        let method = NelderMead::new(simplex).with_sd_tolerance(SETTLED)?;
        Executor::new(Cost(cost), method)
            .configure(|state| state.max_iters(most_steps as u64))
            .run()
    };
    // argmin panics if a cost of its first simplex fails, so these are tried beforehand.
    simplex.iter().all(|corner| cost(&corner.0).is_some()) && run(simplex).is_ok()
}
