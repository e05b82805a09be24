//! A plane wave with all that the bare layers make of it.

use num_complex::Complex64;

use super::stack::{Profile, Slant, Stack, Way};
use crate::numerics::Point;
use crate::problem::WaveMedium;

/// A direction within this many radians of the x axis is on it. The sine of 180° is not quite 0.
const LEVEL: f64 = 4.0 * f64::EPSILON;
/// A wave along the x axis is taken as the limit from above, at this angle in radians.
const GRAZING: f64 = 1e-30;

/// The wave that arrives is 1 at the origin.
#[derive(Clone, Debug)]
pub(crate) struct StackWave {
    /// Where the wave that arrives travels.
    pub way: Way,
    /// The half-space that it comes through.
    pub medium: WaveMedium,
    pub kx: f64,
    /// Its size along y.
    pub ky: f64,
    pub slant: Slant,
    /// ln |[`Profile::arriving`]|, without its scale. It is smooth in the angle, except where the
    /// field in the stack changes fast.
    pub log_arriving: f64,
    profile: Profile,
}

impl Way {
    /// That of a wave which travels along a unit vector.
    pub fn of(direction: Point) -> Self {
        match direction.im > LEVEL {
            true => Self::Up,
            false => Self::Down,
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Up => Self::Down,
            Self::Down => Self::Up,
        }
    }
}

impl StackWave {
    /// `None` if it would have to come out of a half-space that is not transparent.
    pub fn new(stack: &Stack, direction: Point) -> Option<Self> {
        let way = Way::of(direction);
        let medium = stack.open_medium(way.opposite())?;
        let sine = Some(direction.im.abs()).filter(|&sine| sine > LEVEL);
        let (k, ky) = (medium.k.re, medium.k.re * sine.unwrap_or(GRAZING));
        let slant = Slant {
            k_squared: k * k,
            ky_squared: (ky * ky).into(),
        };
        let surface = match way {
            Way::Up => stack.heights.last(),
            Way::Down => stack.heights.first(),
        };
        let surface = surface.copied().unwrap_or(0.0);
        let mut profile = stack.outgoing(slant, stack.last_layer(way.opposite()), surface, way);
        let arriving = profile.arriving();
        let at_surface = Complex64::cis(-ky * way.sign() * surface);
        profile.scale(at_surface * (2.0 * ky / medium.a) / arriving);
        Some(Self {
            way,
            medium,
            kx: k * direction.re,
            ky,
            slant,
            log_arriving: arriving.norm().ln() + profile.log_scale.re,
            profile,
        })
    }

    /// The unit vector along which it arrives.
    pub fn direction(&self) -> Point {
        Point::new(self.kx, self.ky * self.way.sign()) / self.medium.k.re
    }

    pub fn is_grazing(&self) -> bool {
        self.ky <= LEVEL * self.medium.k.re
    }

    /// Whether its reflection cancels it everywhere, as it does for most waves that graze a ground.
    pub fn vanishes(&self) -> bool {
        self.is_grazing() && self.profile.entry[0].norm() < LEVEL
    }

    pub fn scale(&mut self, factor: f64) {
        self.profile.scale(factor.into());
    }

    /// u and (1/a)·∂u/∂y at a point, by the formula of one layer.
    pub fn at(&self, layer: usize, point: Point) -> [Complex64; 2] {
        let phase = Complex64::cis(-self.kx * point.re);
        self.profile.at(layer, point.im).map(|it| it * phase)
    }

    /// The derivatives along y of u and q in a layer, from their values.
    pub fn slopes(&self, layer: usize, values: [Complex64; 2]) -> [Complex64; 2] {
        self.profile.slopes(layer, values)
    }

    /// The wave that leaves through one half-space, at x = 0 and a height there.
    pub fn leaving(&self, stack: &Stack, way: Way, y: f64) -> Complex64 {
        let [total, _] = self.profile.at(stack.last_layer(way), y);
        match way == self.way {
            true => total,
            false => total - Complex64::cis(-self.ky * self.way.sign() * y),
        }
    }

    /// The power that it carries across a unit of length along x.
    pub fn flux(&self) -> f64 {
        self.ky / self.medium.a.re
    }
}
