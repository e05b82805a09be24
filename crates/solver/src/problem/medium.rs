//! A material at the scenario's frequency and polarisation. Signs are as in `docs/method.md`.

use std::f64::consts::TAU;

use nacre_scene::{Constitutive, Polarization, Scenario};
use num_complex::Complex64;

use crate::features::IS_FULL;
use crate::numerics::{Point, dot};

/// A medium is opaque if |Im k| is above this fraction of |Re k|. Its waves then die within about
/// a wavelength, so a boundary need not resolve their oscillation.
const OPAQUE_ATTENUATION: f64 = 0.6;

/// At a medium's critical elevation its κ is 0, and the equations divide by that. So ε is moved until
/// |κ|² is this fraction of the tolerance times the background's κ².
const CRITICAL_SHARE: f64 = 0.02;
/// It is moved to no less than this, where the change and the round-off that it prevents are alike.
const LEAST_CRITICAL: f64 = 1e-8;

/// A body's ε is moved further, since one with children loses twice the digits, and its result is then
/// extrapolated back. Its |κ|² gets this fraction of the tolerance's square root, and at least the second.
const BODY_CRITICAL_SHARE: f64 = 0.012;
const LEAST_BODY_CRITICAL: f64 = 1e-5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WaveMedium {
    /// The wavenumber across the axis, with Im k ≤ 0. Its real part is negative where the refractive
    /// index is. With an elevation it is called κ.
    pub k: Complex64,
    /// μ for TM and ε for TE. With an elevation it goes as κ²/ε for TM, and as κ²/μ for TE.
    pub a: Complex64,
    /// What `a` would be for the second component.
    pub cross_a: Complex64,
    /// How much the slope of one component along a wall adds to the other's flux. It is 0 exactly
    /// when there is no elevation.
    pub twist: Complex64,
    /// How far k² was moved off 0.
    pub shift: f64,
    pub constants: Constitutive,
}

impl WaveMedium {
    pub fn new(constants: Constitutive, scenario: &Scenario) -> Self {
        let vacuum_k = TAU / scenario.vacuum_wavelength();
        let a = constant(constants, scenario.polarization);
        let background = (IS_FULL && scenario.is_oblique())
            .then(|| scenario.background.at(scenario.frequency()));
        match background.flatten() {
            Some(background) => {
                let (sine, cosine) = scenario.elevation_deg.unwrap_or(0.0).to_radians().sin_cos();
                Self::oblique(
                    constants,
                    background,
                    vacuum_k,
                    scenario,
                    [sine, cosine * cosine],
                )
            }
            None => Self {
                k: index(constants.eps * constants.mu, constants) * vacuum_k,
                a,
                cross_a: a,
                twist: Complex64::ZERO,
                shift: 0.0,
                constants,
            },
        }
    }

    /// `sine` and `cosine_square` are the elevation's.
    pub(super) fn oblique(
        mut constants: Constitutive,
        background: Constitutive,
        vacuum_k: f64,
        scenario: &Scenario,
        [sine, cosine_square]: [f64; 2],
    ) -> Self {
        let outer = background.eps * background.mu * cosine_square;
        let mut square = (constants.eps * constants.mu - background.eps * background.mu) + outer;
        let least = outer.re * (CRITICAL_SHARE * scenario.solver.tolerance()).max(LEAST_CRITICAL);
        let shift = if square.norm() < least {
            least - square.re
        } else {
            0.0
        };
        constants.eps += (shift / constants.mu).re;
        square += shift;
        let [own, other] = match scenario.polarization {
            Polarization::TM => [constants.mu / background.mu, constants.eps / background.eps],
            Polarization::TE => [constants.eps / background.eps, constants.mu / background.mu],
        };
        let scale = constant(background, scenario.polarization) * square / outer;
        Self {
            k: index(square, constants) * vacuum_k,
            a: scale / other,
            cross_a: scale / own,
            twist: sine / scale,
            shift: shift * vacuum_k * vacuum_k,
            constants,
        }
    }

    /// The medium of a body, moved clear of its critical elevation.
    pub(super) fn off_critical(self, background: &Self, scenario: &Scenario) -> Self {
        let share =
            (BODY_CRITICAL_SHARE * scenario.solver.tolerance().sqrt()).max(LEAST_BODY_CRITICAL);
        let (least, square) = (share * (background.k * background.k).re, self.k * self.k);
        match square.norm() < least {
            true => self.shifted(least - square.re, scenario),
            false => self,
        }
    }

    /// With some more added to k², by way of ε.
    pub fn shifted(&self, more: f64, scenario: &Scenario) -> Self {
        let (mut constants, vacuum_k) = (self.constants, TAU / scenario.vacuum_wavelength());
        constants.eps += (more / (vacuum_k * vacuum_k) / constants.mu).re;
        Self {
            shift: self.shift + more,
            ..Self::new(constants, scenario)
        }
    }

    /// μ for TM and ε for TE, whatever the elevation.
    pub fn constant(&self, polarization: Polarization) -> Complex64 {
        constant(self.constants, polarization)
    }

    pub fn a_of(&self, component: usize) -> Complex64 {
        [self.a, self.cross_a][component]
    }

    /// The second component's q is also ∂u/∂n over `a`. This turns it into a flux.
    pub fn cross_weight(&self) -> Complex64 {
        self.a / self.cross_a
    }

    /// Q of each component, from their gradients and the outward normal.
    pub fn fluxes(&self, gradients: [[Complex64; 2]; 2], normal: Point) -> [Complex64; 2] {
        let across = gradients.map(|[x, y]| x * normal.re + y * normal.im);
        let along = gradients.map(|[x, y]| y * normal.re - x * normal.im);
        [
            across[0] / self.a + self.twist * along[1],
            across[1] / self.cross_a - self.twist * along[0],
        ]
    }

    pub fn is_lossless(&self) -> bool {
        self.constants.eps.im == 0.0 && self.constants.mu.im == 0.0
    }

    pub fn has_gain(&self) -> bool {
        self.constants.eps.im > 0.0 || self.constants.mu.im > 0.0
    }

    /// The greater of the loss tangents of ε and μ.
    pub fn loss_tangent(&self) -> f64 {
        let tangent = |value: Complex64| (value.im / value.re).abs();
        tangent(self.constants.eps).max(tangent(self.constants.mu))
    }

    /// Whether waves travel without decay.
    pub fn is_transparent(&self) -> bool {
        self.is_lossless() && self.k.im == 0.0
    }

    /// Whether they also travel forward, so that an outgoing wave is H₀⁽²⁾ of a positive argument.
    pub fn carries_plain_waves(&self) -> bool {
        self.is_transparent() && self.k.re > 0.0
    }

    /// Whether waves die within about a wavelength, as in a metal.
    pub fn is_opaque(&self) -> bool {
        self.attenuation() > OPAQUE_ATTENUATION * self.k.re.abs()
    }

    /// |Im k|, in nepers per unit of length.
    pub fn attenuation(&self) -> f64 {
        self.k.im.abs()
    }

    /// The wavenumber of the oscillation that a boundary must resolve: |Re k|, or 0 if opaque.
    pub fn real_wavenumber(&self) -> f64 {
        match self.is_opaque() {
            true => 0.0,
            false => self.k.re.abs(),
        }
    }

    /// What a far field's |F|² is multiplied by to give the echo width in this background.
    pub fn echo_width_scale(&self) -> f64 {
        (4.0 * self.k.norm()).recip()
    }

    /// k mirrored into the fourth quadrant, where the Bessel functions are evaluated.
    pub fn bessel_wavenumber(&self) -> Complex64 {
        Complex64::new(self.k.re.abs(), self.k.im)
    }

    /// Turns a value computed with [`Self::bessel_wavenumber`] into this medium's. G(−k̄) is the
    /// conjugate of G(k), and so is everything that is made from it with a real basis.
    pub fn conjugate_if_backward(&self, value: Complex64) -> Complex64 {
        if self.k.re < 0.0 { value.conj() } else { value }
    }

    /// The value at a point of the plane wave that is 1 at the origin.
    pub fn plane_wave(&self, direction: Point, point: Point) -> Complex64 {
        let along = dot(direction, point);
        match self.k.im {
            0.0 => Complex64::cis(-self.k.re * along),
            _ => (-Complex64::I * self.k * along).exp(),
        }
    }
}

fn constant(constants: Constitutive, polarization: Polarization) -> Complex64 {
    match polarization {
        Polarization::TM => constants.mu,
        Polarization::TE => constants.eps,
    }
}

/// The root of a squared index for which a wave does not grow.
fn index(square: Complex64, constants: Constitutive) -> Complex64 {
    let root = square.sqrt();
    // Without loss, the limit of small loss decides the sign.
    let backward = root.im > 0.0 || (root.im == 0.0 && constants.eps.re < 0.0);
    if backward { -root } else { root }
}
