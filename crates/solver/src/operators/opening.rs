//! The top or bottom of a period's cell, where the field is a sum of diffraction orders.
//!
//! Of q ± jκu, one stands for what leaves and the other for what comes back. The layers beyond
//! reflect each order by a factor of at most 1, also at Wood's anomalies and at their own modes.

use std::f64::consts::TAU;

use nacre_dense::{Matrix, product};
use num_complex::Complex64;

use super::green::Green;
use super::stack_wave::facet_nodes;
use crate::basis::Facet;
use crate::numerics::Point;
use crate::problem::{Environment, Profile, Slant, StackWave, Way};

/// Orders that are kept beyond those that the margin alone calls for.
const SPARE_ORDERS: f64 = 2.0;

/// One diffraction order beyond the opening.
pub(crate) struct Order {
    pub number: i32,
    pub kx: f64,
    pub slant: Slant,
    /// Scaled so that q − jκu is 1 on the opening.
    pub profile: Profile,
}

pub(crate) struct Opening {
    pub way: Way,
    /// Its functions, as a range of its domain's.
    pub functions: std::ops::Range<usize>,
    pub orders: Vec<Order>,
    /// jκ.
    pub admittance: Complex64,
    /// A row for each order, which gives its amplitude in a function of the panels.
    pub analysis: Matrix,
    /// A column for each order: e^{−j·kx·x} tested on the panels.
    synthesis: Matrix,
    /// q − jκu and q + jκu of the bare layers' own wave, at x = 0.
    bare: [Complex64; 2],
}

impl Opening {
    /// `facets` run along the whole opening, in a layer with this Green's function.
    pub fn new(
        environment: &Environment,
        wave: &StackWave,
        way: Way,
        facets: &[Facet],
        green: &Green,
    ) -> Self {
        let (stack, period, y) = (
            &environment.stack,
            environment.frame.width(),
            environment.edge(way),
        );
        let spacing = TAU / period;
        let admittance = Complex64::I * green.scale.hypot(spacing) / green.medium.a.norm();
        let media = stack.media.iter().flatten();
        let densest = media.map(|it| it.real_wavenumber()).fold(0.0, f64::max);
        // An order that is left out is met twice on its way: by the field, and by its adjoint.
        let fastest =
            densest.hypot(green.log_accuracy / 2.0 / environment.margin) + SPARE_ORDERS * spacing;
        let order = |number: i32| {
            let shift = f64::from(number) * spacing;
            let slant = Slant {
                ky_squared: wave.slant.ky_squared - shift * (2.0 * wave.kx + shift),
                ..wave.slant
            };
            let mut profile = stack.outgoing(slant, stack.layer_beyond(y, way), y, way);
            profile.scale((profile.entry[1] - admittance * profile.entry[0]).inv());
            Order {
                number,
                kx: wave.kx + shift,
                slant,
                profile,
            }
        };
        let [first, last] = [-fastest, fastest].map(|kx| ((kx - wave.kx) / spacing) as i32);
        let orders: Vec<Order> = (first..=last).map(order).collect();
        let start = facets[0].offset;
        let count: usize = facets.iter().map(|facet| facet.panel.len()).sum();
        let mut synthesis = Matrix::zeros(count, orders.len());
        for mut node in facets.iter().flat_map(|it| facet_nodes(it, green, fastest)) {
            node.offset -= start;
            let x = node.position.re;
            let (mut value, turn) = (
                Complex64::cis(-orders[0].kx * x),
                Complex64::cis(-spacing * x),
            );
            for column in synthesis.as_mut_slice().chunks_exact_mut(count) {
                node.test(value, Complex64::ZERO, column);
                value *= turn;
            }
        }
        let [u, q] = wave.at(stack.layer_beyond(y, way.opposite()), Point::new(0.0, y));
        Self {
            way,
            functions: start..start + count,
            orders,
            admittance,
            analysis: synthesis.adjoint().unscale(period),
            synthesis,
            bare: [-1.0, 1.0].map(|sign| q * way.sign() + admittance * u * sign),
        }
    }

    fn reflection(&self, order: &Order) -> Complex64 {
        order.profile.entry[1] + self.admittance * order.profile.entry[0]
    }

    /// The matrix that gives q + jκu from q − jκu.
    pub fn reflector(&self) -> Matrix {
        let mut reflected = self.synthesis.clone();
        for (mut column, order) in reflected.column_iter_mut().zip(&self.orders) {
            column *= self.reflection(order);
        }
        product(&reflected, &self.analysis)
    }

    /// What the incident wave adds to q + jκu.
    pub fn feed(&self) -> Vec<Complex64> {
        let zeroth = -self.orders[0].number as usize;
        let amplitude = self.bare[1] - self.reflection(&self.orders[zeroth]) * self.bare[0];
        (self
            .synthesis
            .column(zeroth)
            .iter()
            .map(|it| it * amplitude))
        .collect()
    }

    /// What each order's profile is multiplied by in the field that the bodies add, given the
    /// traces of the opening's domain.
    pub fn amplitudes(&self, u: &[Complex64], q: &[Complex64]) -> Vec<Complex64> {
        let leaving = self
            .functions
            .clone()
            .map(|it| q[it] - self.admittance * u[it]);
        let leaving = Matrix::from_iterator(self.functions.len(), 1, leaving);
        let mut amplitudes = product(&self.analysis, &leaving).as_slice().to_vec();
        amplitudes[-self.orders[0].number as usize] -= self.bare[0];
        amplitudes
    }
}
