//! A Gaussian beam, as a sum of plane waves.

use std::f64::consts::FRAC_PI_2;
use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

use super::environment::{Environment, GroundField};
use crate::numerics::{MAX_NODES, Point, dot, gauss, length};

/// Waves are left out where their weight is below e^(−this²), which is round-off.
const GAUSSIAN_REACH: f64 = 6.0;
/// A Gauss rule of the highest order integrates this many radians of phase to round-off.
const RADIANS_PER_RULE: f64 = 64.0;
/// The rules serve 2, 4, 8, … radians from the focus. The last is a hundred times the largest scene.
const RULES: usize = 20;
/// The error in a beam's field, relative to its amplitude at the focus.
pub(crate) const BEAM_NOISE: f64 = 16.0 * f64::EPSILON;

#[derive(Debug)]
pub(crate) struct Beam {
    direction: Point,
    waist: f64,
    focus: Point,
    /// Of the medium that it comes through.
    k: f64,
    tolerance: f64,
    environment: Option<Arc<Environment>>,
    /// The greatest distance of a boundary from the focus.
    scene_reach: f64,
    spectra: [OnceLock<Spectrum>; RULES],
}

/// Waves that add up to the beam within some distance of its focus.
#[derive(Debug)]
pub(crate) struct Spectrum {
    /// The direction of each, and its value at the origin.
    pub waves: Vec<(Point, Complex64)>,
    /// The same with all that a ground makes of them.
    pub over_ground: Option<GroundField>,
}

impl Beam {
    pub(super) fn new(
        (direction, waist, focus): (Point, f64, Point),
        (k, tolerance): (f64, f64),
        environment: Option<Arc<Environment>>,
        scene_reach: f64,
    ) -> Self {
        Self {
            direction,
            waist,
            focus,
            k,
            tolerance,
            environment,
            scene_reach,
            spectra: Default::default(),
        }
    }

    /// The waves that serve every boundary.
    pub fn on_scene(&self) -> &Spectrum {
        self.within(self.scene_reach)
    }

    /// The waves that serve a point. Too far away to be summed, their values are not a number.
    pub fn at(&self, point: Point) -> &Spectrum {
        self.within(length(point - self.focus).max(self.scene_reach))
    }

    fn within(&self, reach: f64) -> &Spectrum {
        let index = ((self.k * reach).log2().floor() as usize).min(RULES - 1);
        self.spectra[index].get_or_init(|| {
            let reach = (index as f64 + 1.0).exp2() / self.k;
            let waves = match (index == RULES - 1, &self.environment) {
                (true, _) => vec![(self.direction, f64::NAN)],
                (_, Some(it)) => it.arrivals(
                    self.direction,
                    self.half_angle(),
                    reach + self.waist,
                    self.tolerance,
                ),
                (_, None) => self.even_rule(reach),
            };
            let whole: f64 = self
                .even_rule(0.0)
                .iter()
                .map(|&(along, weight)| weight * self.profile(along))
                .sum();
            let amplitude = |(along, weight): (Point, f64)| {
                (
                    along,
                    Complex64::from_polar(
                        weight * self.profile(along) / whole,
                        self.k * dot(along, self.focus),
                    ),
                )
            };
            let waves: Vec<_> = waves.into_iter().map(amplitude).collect();
            Spectrum {
                over_ground: self.environment.as_ref().map(|it| it.sum_of_waves(&waves)),
                waves,
            }
        })
    }

    fn profile(&self, along: Point) -> f64 {
        let turn = along * self.direction.conj();
        turn.re * (-(self.k * self.waist * turn.im / 2.0).powi(2)).exp()
    }

    fn half_angle(&self) -> f64 {
        match 2.0 * GAUSSIAN_REACH / (self.k * self.waist) {
            sine @ ..1.0 => sine.asin(),
            _ => FRAC_PI_2,
        }
    }

    /// Directions with their weights in radians. The Gaussian varies as fast as a phase does at three
    /// waists from the focus.
    fn even_rule(&self, reach: f64) -> Vec<(Point, f64)> {
        let half = self.half_angle();
        let radians = 2.0 * half * self.k * reach.hypot(3.0 * self.waist);
        let pieces = (radians / RADIANS_PER_RULE).ceil().max(1.0);
        let piece = |index: usize| {
            gauss(MAX_NODES).iter().map(move |&(s, weight)| {
                let angle = half * ((2.0 * index as f64 + 1.0 + s) / pieces - 1.0);
                (self.direction * Point::cis(angle), weight * half / pieces)
            })
        };
        (0..pieces as usize).flat_map(piece).collect()
    }
}
