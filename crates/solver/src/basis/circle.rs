//! Fourier modes on a circle, in the order 1, cos θ, sin θ, cos 2θ, …
//!
//! Seen from outside, a circle's current is measured by the outgoing wave that it makes at the
//! circle, and an incident field by its tested value over Vₙ. That cancels Jₙ(kR), whose zeros are
//! the false resonances, so a circle needs no dampers.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::f64::consts::{PI, SQRT_2, TAU};
use std::sync::Arc;

use num_complex::Complex64;

use super::{Point, length};
use crate::medium::Medium;
use crate::special::{Bessel, Hankel, Scaled};

/// Points nearer the centre than this part of the radius are moved out to it, since the
/// recurrences divide by the distance. No mode changes by more than round-off.
const OFF_CENTRE: f64 = 1e-18;
/// A circle and its child, each in two media.
const RECENT_SEQUENCES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Circle {
    pub center: Point,
    pub radius: f64,
    /// The highest mode.
    pub order: usize,
}

impl Circle {
    pub fn len(&self) -> usize {
        2 * self.order + 1
    }

    /// The mode of a basis function.
    pub fn mode(index: usize) -> usize {
        index.div_ceil(2)
    }

    /// The basis functions at a direction, times √(2πR): 1, √2·cos θ, √2·sin θ, …
    pub fn harmonics(direction: Point) -> impl Iterator<Item = f64> {
        let powers = std::iter::successors(Some(direction * SQRT_2), move |power| {
            Some(power * direction)
        });
        std::iter::once(1.0).chain(powers.flat_map(|power| [power.re, power.im]))
    }

    /// The value in a direction of the function with these coefficients.
    pub fn evaluate(&self, coefficients: &[Complex64], direction: Point) -> Complex64 {
        let terms = coefficients.iter().zip(Self::harmonics(direction));
        terms.map(|(c, value)| c * value).sum::<Complex64>() / (TAU * self.radius).sqrt()
    }

    pub fn waves(&self, medium: &Medium) -> CircleWaves {
        CircleWaves {
            circle: *self,
            medium: *medium,
            bessel: recent_bessel(medium.upright_k() * self.radius, self.order),
        }
    }
}

/// Neighbouring steps of the recursion ask for the same sequences, so the last few are kept.
fn recent_bessel(z: Complex64, order: usize) -> Arc<Bessel> {
    thread_local! {
        static RECENT: RefCell<VecDeque<Arc<Bessel>>> = RefCell::default();
    }
    RECENT.with_borrow_mut(|recent| {
        let known = recent
            .iter()
            .find(|known| known.hankel.z == z && known.steps.len() == order + 1);
        known.cloned().unwrap_or_else(|| {
            recent.truncate(RECENT_SEQUENCES - 1);
            recent.push_front(Arc::new(Bessel::new(z, order)));
            recent[0].clone()
        })
    })
}

/// A circle's modes in one medium.
#[derive(Clone, Debug)]
pub(crate) struct CircleWaves {
    pub circle: Circle,
    pub medium: Medium,
    pub bessel: Arc<Bessel>,
}

impl CircleWaves {
    /// Spreads one value per mode over the basis functions.
    pub fn spread(&self, per_mode: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        let mut values = Vec::with_capacity(self.circle.len() + 1);
        for value in per_mode.map(|value| self.medium.orient(value)) {
            values.extend_from_slice(&[value; 2][usize::from(values.is_empty())..]);
        }
        values
    }

    fn per_mode(&self, value: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
        self.spread((0..=self.circle.order).map(value))
    }

    /// The diagonal of V.
    pub fn single(&self) -> Vec<Complex64> {
        let inverse = self.medium.upright_k().inv();
        self.per_mode(|n| self.bessel.product(n) * inverse)
    }

    /// The diagonal of ½I + K.
    pub fn double(&self) -> Vec<Complex64> {
        let inverse = self.bessel.hankel.z.inv();
        self.per_mode(|n| self.bessel.product(n) * (inverse * n as f64 - self.bessel.steps[n]))
    }

    /// k·Hₙ′/Hₙ: an outgoing wave's slope over its value, and the double layer over the single
    /// layer inside.
    pub fn outgoing_slope(&self) -> Vec<Complex64> {
        let k = self.medium.upright_k();
        self.per_mode(|n| n as f64 / self.circle.radius - k * self.bessel.hankel.steps[n])
    }

    fn polar(&self, offset: Point) -> (f64, Point) {
        let distance = length(offset);
        match distance > OFF_CENTRE * self.circle.radius {
            true => (distance, offset / distance),
            false => (OFF_CENTRE * self.circle.radius, Point::ONE),
        }
    }

    fn around(&self, radial: impl Iterator<Item = Complex64>, direction: Point) -> Vec<Complex64> {
        let mut values = self.spread(radial);
        values
            .iter_mut()
            .zip(Circle::harmonics(direction))
            .for_each(|(value, factor)| *value *= factor);
        values
    }

    /// Each outgoing wave at an offset from the centre.
    pub fn outside(&self, offset: Point) -> Vec<Complex64> {
        let (distance, direction) = self.polar(offset);
        let there = Hankel::new(self.medium.upright_k() * distance, self.circle.order);
        let norm = (TAU * self.circle.radius).sqrt().recip();
        self.around(
            there.over(&self.bessel.hankel).map(|ratio| ratio * norm),
            direction,
        )
    }

    /// Each outgoing wave, and its derivative along a unit vector.
    pub fn outside_with_slope(&self, offset: Point, along: Point) -> [Vec<Complex64>; 2] {
        let ((distance, direction), k) = (self.polar(offset), self.medium.upright_k());
        let (values, relative) = (self.outside(offset), along * direction.conj());
        let steps = Hankel::new(k * distance, self.circle.order).steps;
        let slope = |index: usize| {
            let n = Circle::mode(index);
            let radial = self.medium.orient(n as f64 / distance - k * steps[n]) * values[index];
            let turned = match index {
                0 => Complex64::ZERO,
                _ if index % 2 == 1 => -values[index + 1],
                _ => values[index - 1],
            };
            radial * relative.re + turned * (n as f64 / distance * relative.im)
        };
        let slopes = (0..values.len()).map(slope).collect();
        [values, slopes]
    }

    /// The single layer of each basis function, up to a mode, at an offset inside.
    pub fn inside(&self, offset: Point, order: usize) -> Vec<Complex64> {
        let (distance, direction) = self.polar(offset);
        let factor = (TAU * self.circle.radius).sqrt() / TAU;
        let there = self.medium.upright_k() * distance;
        let products = self.bessel.hankel.times_bessel(there, order);
        self.around(products.map(|product| product * factor), direction)
    }

    /// What a plane wave toward +x, of value 1 at the centre, tests as. Toward another direction,
    /// multiply by that direction's harmonics.
    pub fn plane_wave(&self) -> Vec<Complex64> {
        let (j, hankel) = (Complex64::I, &self.bessel.hankel);
        let factor =
            Scaled::exp(j * hankel.z) * Scaled::new(j * (8.0 / (PI * self.circle.radius)).sqrt());
        let turns = [Complex64::ONE, -j, -Complex64::ONE, j].into_iter().cycle();
        self.spread(
            (hankel.scaled().into_iter().zip(turns))
                .map(|(h, turn)| (factor * h.inverse()).value() * turn),
        )
    }
}
