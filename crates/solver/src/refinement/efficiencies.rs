//! The check on a periodic scene's diffraction efficiencies.

use nacre_dense::Matrix;

use super::amplitudes::Amplitudes;
use super::check::Check;
use super::driver::Assessment;
use super::indicators::Estimator;
use crate::observe::{Observables, Orders};
use crate::problem::RegionId;
use crate::system::{Discretisation, Recursion};

/// An order that comes out weaker than this amplitude is weighed as if it had it, since it may be
/// weak only by the error.
const WEAKEST: f64 = 0.1;
/// Round-off in an efficiency, which is the square of a difference of fields of size 1.
const ROUND_OFF: f64 = 64.0 * f64::EPSILON;

pub(super) fn check(
    answer: &Observables,
    orders: &Orders,
    recursion: &Recursion,
    earlier: Option<&Assessment<Observables>>,
) -> Check {
    let discretisation = &answer.discretisation;
    let (problem, count) = (&discretisation.problem, orders.departures.len());
    let adjoint = recursion.adjoint_traces(discretisation, &weights(discretisation, orders), count);
    let [primal, adjoint] =
        [&answer.traces, &adjoint].map(|it| Amplitudes::new(discretisation, it));
    // The amplitudes are means over the orders, and the errors of the orders add up.
    let reaction = Estimator::new(discretisation).reaction(&primal, &adjoint);
    let mut indicators = reaction.scaled((count as f64).sqrt());
    indicators.round_off += ROUND_OFF;
    let mut check = Check::relative(indicators, problem.scenario.solver.tolerance());
    if let Some((earlier, coarse)) = earlier.and_then(|it| Some((it, it.answer.orders.as_ref()?))) {
        check.compare(&earlier.checks[0], orders.distance(coarse));
    }
    let missing = 1.0 - orders.efficiency();
    let imbalance = (missing - problem.absorbed_fraction(missing)).abs();
    if imbalance > check.indicators.total() {
        check.observed = check.observed.max(imbalance);
    }
    check
}

/// How each efficiency changes with u and q on the openings, with a column for each.
fn weights(discretisation: &Discretisation, orders: &Orders) -> Vec<(RegionId, [Matrix; 2])> {
    let mut weights = Vec::new();
    for (domain, opening) in discretisation.openings() {
        let rows = discretisation.mesh.boundaries[*domain].basis.len();
        let mut on_q = Matrix::zeros(rows, orders.departures.len());
        for (column, departure) in orders.departures.iter().enumerate() {
            if let Some((order, slope)) = departure.source.filter(|_| departure.way == opening.way)
            {
                let factor = slope * 2.0 * departure.amplitude.norm().max(WEAKEST);
                for (row, weight) in opening.functions.clone().zip(&opening.analysis.row(order)) {
                    on_q[(row, column)] = weight * factor;
                }
            }
        }
        weights.push((*domain, [&on_q * -opening.admittance, on_q]));
    }
    weights
}
