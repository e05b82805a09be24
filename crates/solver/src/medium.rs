//! A material at the scenario's frequency and polarisation. Signs are as in `docs/method.md`.

use std::f64::consts::TAU;

use nacre_scene::{Constitutive, Polarization, Scenario};
use num_complex::Complex64;

/// A wave that loses more than this part of a neper per radian dies within about a wavelength, so
/// boundaries need not resolve its oscillation, only its decay at corners.
const OPAQUE: f64 = 0.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Medium {
    /// The wavenumber, with Im k ≤ 0. Its real part is negative where the index is.
    pub k: Complex64,
    /// μ for TM and ε for TE.
    pub a: Complex64,
    pub constants: Constitutive,
}

impl Medium {
    pub fn new(constants: Constitutive, scenario: &Scenario) -> Self {
        let root = (constants.eps * constants.mu).sqrt();
        // Without loss, the limit of small loss decides the sign.
        let backward = root.im > 0.0 || (root.im == 0.0 && constants.eps.re < 0.0);
        Self {
            k: if backward { -root } else { root } * (TAU / scenario.vacuum_wavelength()),
            a: match scenario.polarization {
                Polarization::TM => constants.mu,
                Polarization::TE => constants.eps,
            },
            constants,
        }
    }

    pub fn is_lossless(&self) -> bool {
        self.constants.eps.im == 0.0 && self.constants.mu.im == 0.0
    }

    pub fn has_gain(&self) -> bool {
        self.constants.eps.im > 0.0 || self.constants.mu.im > 0.0
    }

    /// Whether waves reach infinity, so that there is a far field.
    pub fn is_transparent(&self) -> bool {
        self.is_lossless() && self.k.im == 0.0
    }

    /// The wavenumber that a boundary of this medium has to resolve.
    pub fn travelling(&self) -> f64 {
        match -self.k.im > OPAQUE * self.k.re.abs() {
            true => 0.0,
            false => self.k.norm(),
        }
    }

    /// The wavenumber mirrored into the fourth quadrant, where the Bessel functions are evaluated.
    pub fn upright_k(&self) -> Complex64 {
        Complex64::new(self.k.re.abs(), self.k.im)
    }

    /// Turns a value computed for [`Self::upright_k`] into this medium's: G(−k̄) is the conjugate
    /// of G(k), and so is everything made from it with a real basis.
    pub fn orient(&self, value: Complex64) -> Complex64 {
        if self.k.re < 0.0 { value.conj() } else { value }
    }
}
