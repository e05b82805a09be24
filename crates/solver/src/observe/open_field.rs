//! The field that is known without any boundary: a bare ground's, and that above and below a period's cell.

use num_complex::Complex64;

use super::observables::Observables;
use crate::numerics::Point;
use crate::problem::{Jet, Problem, WaveMedium, Way};

/// Both components of the layers' own wave, with the medium there. `None` in a conductor, and for a
/// line source.
pub(super) fn bare_field(problem: &Problem, point: Point) -> Option<(WaveMedium, [Jet; 2])> {
    let stack = &problem.environment()?.stack;
    let layer = stack.layer_at(point.im);
    Some((
        stack.media[layer]?,
        problem.bare_field(Some(point))?.jets(layer, point),
    ))
}

/// The total field at a point beyond one of a cell's openings. `None` in a conductor.
pub(super) fn field_of_orders(
    observables: &Observables,
    way: Way,
    point: Point,
) -> Option<(WaveMedium, [Jet; 2])> {
    let problem = &observables.discretisation.problem;
    let ((medium, [mut jet, cross]), layer) = (
        bare_field(problem, point)?,
        problem.environment()?.stack.layer_at(point.im),
    );
    let openings = observables.discretisation.openings().iter();
    let amplitudes = &observables.orders.as_ref()?.amplitudes;
    for ((_, opening), amplitudes) in openings.zip(amplitudes).filter(|it| it.0.1.way == way) {
        for (order, amplitude) in opening.orders.iter().zip(amplitudes) {
            let factor = amplitude * Complex64::cis(-order.kx * point.re);
            let [u, q] = order.profile.at(layer, point.im).map(|it| it * factor);
            jet[0] += u;
            jet[1] -= Complex64::I * order.kx * u;
            jet[2] += medium.a * q;
        }
    }
    Some((medium, [jet, cross]))
}
