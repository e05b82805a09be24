//! E and H at a point, from the solver's components, and what follows from them.

use nacre_scene::results::FieldValue;
use nacre_scene::{Constitutive, Polarization};
use num_complex::Complex64;

use crate::problem::{Jet, Problem, WaveMedium};

pub(super) const NOT_A_NUMBER: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// The whole field at a point, scaled so that E and H of the incident wave both have the size 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PointField {
    /// Their x, y and z components: E and then H for TM, and the other way round for TE.
    pub vectors: [[Complex64; 3]; 2],
    /// Of the medium there; `None` in a conductor.
    pub constants: Option<Constitutive>,
    /// The size of the incident field there.
    pub incident: f64,
    /// The sum of the sizes of the terms of the axial field.
    pub magnitude: f64,
}

/// By Maxwell's equations, the fields across the axis follow from the gradients of those along it.
pub(super) fn vectors(
    problem: &Problem,
    medium: &WaveMedium,
    [first, second]: [Jet; 2],
) -> [[Complex64; 3]; 2] {
    let lit = problem.lit_medium(problem.incident);
    let (scale, cosine) = (lit.a / (Complex64::I * lit.k), problem.elevation_cosine());
    let across = |[_, x, y]: Jet, a: Complex64, [_, other_x, other_y]: Jet| {
        [
            medium.twist * other_x - y / a,
            medium.twist * other_y + x / a,
        ]
        .map(|it| it * scale)
    };
    let ([x, y], [dual_x, dual_y]) = (
        across(second, -medium.cross_a, first),
        across(first, medium.a, second),
    );
    let sign = match problem.polarization {
        Polarization::TM => 1.0,
        Polarization::TE => -1.0,
    };
    [
        [x, y, first[0] * cosine],
        [dual_x, dual_y, second[0] * cosine].map(|it| it * sign),
    ]
}

pub(crate) fn norm(vector: [Complex64; 3]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

impl PointField {
    /// The index of E in `vectors`.
    pub fn electric_index(problem: &Problem) -> usize {
        usize::from(problem.polarization == Polarization::TE)
    }

    pub fn electric_and_magnetic(&self, problem: &Problem) -> [[Complex64; 3]; 2] {
        let electric = Self::electric_index(problem);
        [self.vectors[electric], self.vectors[1 - electric]]
    }

    pub fn value(&self, problem: &Problem) -> FieldValue {
        let (pair, [e, h]) = (
            |value: Complex64| [value.re, value.im],
            self.electric_and_magnetic(problem),
        );
        let lit = problem.lit_medium(problem.incident);
        // H of the incident wave over its E, times the impedance of vacuum.
        let admittance = lit.k / problem.elevation_cosine() / (problem.vacuum_k * lit.constants.mu);
        let mut value = FieldValue::default();
        (value.axial, value.electric, value.magnetic) =
            (pair(self.vectors[0][2]), e.map(pair), h.map(pair));
        value.intensity = norm(e).powi(2);
        // An opaque background carries no power that these could be relative to.
        let per_intensity = |power: f64| {
            if admittance.re == 0.0 {
                f64::NAN
            } else {
                power / admittance.re
            }
        };
        let h = h.map(|it| it * admittance);
        value.power_flow = [(1, 2), (2, 0), (0, 1)]
            .map(|(i, j)| per_intensity((e[i] * h[j].conj() - e[j] * h[i].conj()).re));
        if let Some(Constitutive { eps, mu }) = self.constants {
            let terms = [(eps.im, e), (mu.im, h)]
                .into_iter()
                .filter(|it| it.0 != 0.0);
            let loss = terms.fold(0.0, |sum, (gain, field)| sum - gain * norm(field).powi(2));
            value.absorbed_per_m = per_intensity(problem.vacuum_k * loss / problem.metres_per_unit);
        }
        value
    }
}
