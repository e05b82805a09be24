//! The T-matrix, as the double Fourier series of the far-field amplitude.

use std::f64::consts::TAU;
use std::sync::Arc;

use nacre_scene::results::TMatrix;
use nacre_scene::{Error, ErrorCode, Scenario, Source};
use num_complex::Complex64;

use crate::mesh::Mesher;
use crate::numerics::{Point, length, orders_needed, parallel};
use crate::problem::Problem;
use crate::refinement::AllAmplitudesGoal;
use crate::solver::Solver;
use crate::system::{Monitor, Progress};

/// Orders are sampled until their waves have fallen by this many nepers, which is to round-off.
const BAND_LOG_ACCURACY: f64 = 37.0;
/// That fall is counted from the dipole, since a thin cylinder may have no monopole.
const LEADING_ORDERS: usize = 2;
/// The transform's work grows as the cube of the order, and takes seconds here.
const HIGHEST_ORDER: usize = 500;
/// The share of the tolerance that the orders which are left out by default may take.
const TRUNCATION_SHARE: f64 = 0.1;
/// Entries below this fraction of the largest are round-off. They are set to 0, since translating a
/// high order multiplies it by a huge Hankel function.
const ROUND_OFF: f64 = 16.0 * f64::EPSILON;

type Rows = Vec<Vec<Complex64>>;

impl Solver {
    /// The T-matrix of all bodies together, about the origin, for the orders from `-order` to `order`.
    /// By default there are as many as the tolerance needs. The scenario's source is not used.
    ///
    /// # Errors
    /// As for [`crate::solve`], and a ground, a period, an elevation, a lossy background or a
    /// fixed-mesh method.
    pub fn t_matrix(
        &mut self,
        scenario: &Scenario,
        order: Option<usize>,
        watcher: &mut dyn FnMut(Progress),
    ) -> Result<TMatrix, Error> {
        let problem = Arc::new(problem_of(scenario)?);
        let sampled = orders_in(&problem)?;
        if let Some(order) = order.filter(|&order| order > HIGHEST_ORDER) {
            return Err(too_large(&format!("order {order} was asked for")));
        }
        let count = 2 * sampled + 1;
        let turn = |index: usize| Point::cis(TAU * index as f64 / count as f64);
        let goal = AllAmplitudesGoal {
            directions: (0..count).map(turn).collect(),
        };
        let (table, verdict) = self
            .refiner(
                &mut Mesher::new(problem.clone())?,
                &mut Monitor::new(watcher),
            )
            .refine_until_converged(&goal)?;
        let turns = &goal.directions;
        let whole = transform(&transform(&table, turns, -1), turns, 1);

        let allowed = TRUNCATION_SHARE * scenario.solver.tolerance();
        let order = order.unwrap_or_else(|| least_order(&whole, allowed));
        let mut result = TMatrix::default();
        result.orders = (-(order as i32)..=order as i32).collect();
        result.matrix = entries(&whole, &result.orders);
        (result.error_estimate, result.converged) = (verdict.estimate, verdict.converged);
        result.add_warnings(verdict.warnings.into_iter().chain(problem.warnings()));
        Ok(result)
    }
}

fn problem_of(scenario: &Scenario) -> Result<Problem, Error> {
    let refuse = |what: &str| {
        Err(Error::new(format!(
            "No T-matrix is given for a scene with {what}; remove it."
        ))
        .with_code(ErrorCode::Unsupported))
    };
    let obstacles = [
        (scenario.ground.is_some(), "a `ground`"),
        (scenario.period.is_some(), "a `period`"),
        (scenario.is_oblique(), "an `elevation_deg`"),
        (scenario.solver.method.is_some(), "a fixed-mesh `method`"),
    ];
    if let Some((_, what)) = obstacles.iter().find(|it| it.0) {
        return refuse(what);
    }
    let mut scenario = scenario.clone();
    scenario.source = Source::default();
    let problem = Problem::new(&scenario)?;
    match problem.background.carries_plain_waves() {
        true => Ok(problem),
        false => refuse("a lossy or negative `background`"),
    }
}

fn too_large(cause: &str) -> Error {
    let message = format!("A T-matrix ends at order {HIGHEST_ORDER}, and {cause}.");
    Error::new(message).with_code(ErrorCode::SizeLimit)
}

/// The highest order that reaches the bodies.
fn orders_in(problem: &Problem) -> Result<usize, Error> {
    let reach = problem.arrangement.faces.iter().map(|face| {
        let bounds = face.bounds;
        match face.outline.as_circle() {
            Some(_) => bounds.center().to_vec2().length() + bounds.width() / 2.0,
            None => length(Point::new(
                (-bounds.x0).max(bounds.x1),
                (-bounds.y0).max(bounds.y1),
            )),
        }
    });
    let size = problem.background.k.re * reach.fold(0.0, f64::max);
    let order = match size {
        0.0 => 0,
        _ if size > HIGHEST_ORDER as f64 => usize::MAX,
        _ => orders_needed(size, BAND_LOG_ACCURACY) + LEADING_ORDERS,
    };
    match order <= HIGHEST_ORDER {
        true => Ok(order),
        false => Err(too_large(&format!(
            "these bodies reach {:.0} wavelengths from the origin; move them nearer to it",
            size / TAU
        ))),
    }
}

/// The mean over each row of its entry at the angle φ times (j·e^{jφ})^(sign·m). The result has a row
/// for each order m, rising from the lowest.
fn transform(rows: &Rows, turns: &[Point], sign: i32) -> Rows {
    let count = turns.len();
    parallel::map(count, true, |index| {
        let power = sign * (index as i32 - count as i32 / 2);
        let factor = Complex64::I.powi(power) / count as f64;
        let step = power.rem_euclid(count as i32) as usize;
        let weights: Vec<_> = (0..count).map(|at| turns[at * step % count]).collect();
        let mean = |row: &Vec<Complex64>| {
            factor
                * row
                    .iter()
                    .zip(&weights)
                    .map(|(a, b)| a * b)
                    .sum::<Complex64>()
        };
        rows.iter().map(mean).collect()
    })
}

/// The least order beyond which the entries are at most this fraction of the whole norm.
fn least_order(columns: &Rows, fraction: f64) -> usize {
    let middle = columns.len() / 2;
    let mut squares = vec![0.0; middle + 1];
    for (n, column) in columns.iter().enumerate() {
        for (m, entry) in column.iter().enumerate() {
            squares[m.abs_diff(middle).max(n.abs_diff(middle))] += entry.norm_sqr();
        }
    }
    let allowed = fraction.powi(2) * squares.iter().sum::<f64>();
    let is_enough = |order: &usize| squares[order + 1..].iter().sum::<f64>() <= allowed;
    (0..middle).find(is_enough).unwrap_or(middle)
}

/// The rows of these orders.
fn entries(columns: &Rows, orders: &[i32]) -> Vec<Vec<[f64; 2]>> {
    let sizes = columns.iter().flatten().map(|it| it.norm());
    let floor = ROUND_OFF * sizes.fold(0.0, f64::max);
    let place = |order: i32| usize::try_from(order + columns.len() as i32 / 2).ok();
    let entry = |m: i32, n: i32| {
        let found = columns.get(place(n)?)?.get(place(m)?)?;
        (found.norm() > floor).then_some([found.re, found.im])
    };
    let row = |&m: &i32| (orders.iter().map(|&n| entry(m, n).unwrap_or_default())).collect();
    orders.iter().map(row).collect()
}
