//! argmin's Nelder–Mead, which finds the least point of a fitted model.

use argmin::core::{CostFunction, Error, Executor};
use argmin::solver::neldermead::NelderMead;
use argmin_math::{ArgminAdd, ArgminMul, ArgminSub};

/// A descent ends when its corners' costs agree to this spread.
const SETTLED: f64 = 1e-11;
/// Or else after this many steps for each axis.
const STEPS_PER_AXIS: u64 = 100;
/// Of the first simplex.
const EDGE: f64 = 0.2;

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

struct Cost<'a>(&'a dyn Fn(&[f64]) -> f64);

fn inside(point: &[f64]) -> Vec<f64> {
    point.iter().map(|x| x.clamp(0.0, 1.0)).collect()
}

impl CostFunction for Cost<'_> {
    type Param = Point;
    type Output = f64;

    /// Outside the cube, it is the cost at the nearest face plus the distance to that face.
    fn cost(&self, point: &Point) -> Result<f64, Error> {
        let nearest = inside(&point.0);
        let beyond: f64 = point
            .0
            .iter()
            .zip(&nearest)
            .map(|(a, b)| (a - b).abs())
            .sum();
        Ok(self.0(&nearest) + beyond)
    }
}

/// A least point in the unit cube of a cheap cost whose values are about 1.
pub(super) fn least(cost: &dyn Fn(&[f64]) -> f64, start: &[f64]) -> Vec<f64> {
    let mut simplex = vec![Point(start.to_vec()); start.len() + 1];
    for (axis, x) in start.iter().enumerate() {
        simplex[axis].0[axis] += EDGE.copysign(0.5 - x);
    }
    let run = || {
        let method = NelderMead::new(simplex).with_sd_tolerance(SETTLED)?;
        Executor::new(Cost(cost), method)
            .configure(|state| state.max_iters(STEPS_PER_AXIS * start.len() as u64))
            .run()
    };
    let best = run().ok().and_then(|result| result.state.best_param);
    best.map_or_else(|| start.to_vec(), |point| inside(&point.0))
}
