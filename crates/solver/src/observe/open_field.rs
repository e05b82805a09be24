//! The field that is known without any boundary: a bare ground's, and that above and below a period's cell.

use num_complex::Complex64;

use super::observables::Observables;
use crate::numerics::Point;
use crate::problem::{Environment, Way};

/// u with its derivatives along x and y, and the a of the medium that it is in.
#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub parts: [Complex64; 3],
    pub a: Complex64,
}

/// The layers' own wave. `None` in a conductor, and for a line source.
pub(super) fn bare_field(environment: &Environment, point: Point) -> Option<Jet> {
    let layer = environment.stack.layer_at(point.im);
    let a = environment.stack.media[layer]?.a;
    let parts = environment.wave.as_ref()?.jet(layer, a, point);
    Some(Jet { parts, a })
}

/// The total field at a point beyond one of a cell's openings. `None` in a conductor.
pub(super) fn field_of_orders(observables: &Observables, way: Way, point: Point) -> Option<Jet> {
    let environment = observables.discretisation.problem.environment()?;
    let (mut jet, layer) = (
        bare_field(environment, point)?,
        environment.stack.layer_at(point.im),
    );
    let openings = observables.discretisation.openings().iter();
    let amplitudes = &observables.orders.as_ref()?.amplitudes;
    for ((_, opening), amplitudes) in openings.zip(amplitudes).filter(|it| it.0.1.way == way) {
        for (order, amplitude) in opening.orders.iter().zip(amplitudes) {
            let factor = amplitude * Complex64::cis(-order.kx * point.re);
            let [u, q] = order.profile.at(layer, point.im).map(|it| it * factor);
            jet.parts[0] += u;
            jet.parts[1] -= Complex64::I * order.kx * u;
            jet.parts[2] += jet.a * q;
        }
    }
    Some(jet)
}
