//! Flat layers, and the fields in them that vary along x as one plane wave does.

use nacre_scene::Polarization;
use num_complex::Complex64;

use crate::problem::WaveMedium;

/// Across fewer radians than this, a layer's two waves are too alike to be told apart without
/// losing digits. Across more, cosines and sines could overflow.
const THIN: f64 = 1.0;

/// The background, the films and the half-space below them. Without a ground it is one layer.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    /// From the top down, with `None` for a perfect conductor.
    pub media: Vec<Option<WaveMedium>>,
    /// The height of the interface under each layer but the last.
    pub heights: Vec<f64>,
    pub polarization: Polarization,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Way {
    Up,
    Down,
}

/// How fast a field varies along x. It is kept as k² and k_y² in one medium, since k² − k_x² would
/// lose the digits of a grazing wave.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slant {
    pub k_squared: f64,
    pub ky_squared: Complex64,
}

/// The field in one layer, against the distance s from where a profile enters it.
#[derive(Clone, Copy, Debug)]
struct Slab {
    start: f64,
    ky: Complex64,
    a: Complex64,
    /// 0 for a half-space.
    depth: f64,
    /// If so, `amplitudes` are u and q at the start. If not, they are those of the wave that goes
    /// on, at the start, and of the wave that comes back, at the end.
    is_thin: bool,
    amplitudes: [Complex64; 2],
}

/// The field beyond some height, if nothing comes back from the far side.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    way: Way,
    first: usize,
    /// Up to the half-space, or to a conductor.
    slabs: Vec<Slab>,
    /// u and q at that height, with the normal pointing onward.
    pub entry: [Complex64; 2],
    /// The logarithm of what the field was divided by to keep it within range.
    pub log_scale: Complex64,
    /// The sum of k_y times the thickness over the layers.
    pub radians: Complex64,
}

impl Way {
    /// The y component of its unit vector.
    pub fn sign(self) -> f64 {
        match self {
            Self::Up => 1.0,
            Self::Down => -1.0,
        }
    }
}

impl Slant {
    /// Of a field that goes as e^{−j·kx·x}.
    pub fn along(kx: Complex64) -> Self {
        Self {
            k_squared: 0.0,
            ky_squared: -kx * kx,
        }
    }

    /// k_y in a medium, for the wave that dies as it goes.
    pub fn normal(&self, medium: &WaveMedium) -> Complex64 {
        let ky = ((medium.k * medium.k - self.k_squared) + self.ky_squared).sqrt();
        if ky.im > 0.0 { -ky } else { ky }
    }
}

impl Stack {
    /// A point on an interface belongs to the layer above it.
    pub fn layer_at(&self, y: f64) -> usize {
        self.heights.partition_point(|&height| height > y)
    }

    /// The layer that lies just beyond a height.
    pub fn layer_beyond(&self, y: f64, way: Way) -> usize {
        match way {
            Way::Up => self.layer_at(y),
            Way::Down => self.heights.partition_point(|&height| height >= y),
        }
    }

    /// The layer that one way ends in.
    pub fn last_layer(&self, way: Way) -> usize {
        match way {
            Way::Up => 0,
            Way::Down => self.heights.len(),
        }
    }

    /// Its medium, if waves reach infinity in it.
    pub fn open_medium(&self, way: Way) -> Option<WaveMedium> {
        self.media[self.last_layer(way)].filter(WaveMedium::is_transparent)
    }

    /// What the layers absorb, given the fraction of a wave's power that does not leave them.
    pub fn absorbed_fraction(&self, missing: f64) -> f64 {
        match self.media.iter().flatten().all(WaveMedium::is_lossless) {
            true => 0.0,
            false => missing.max(0.0),
        }
    }

    /// The height at which one way leaves a layer; `None` for the last.
    fn exit(&self, layer: usize, way: Way) -> Option<f64> {
        let index = match way {
            Way::Up => layer.checked_sub(1)?,
            Way::Down => layer,
        };
        self.heights.get(index).copied()
    }

    /// The profile from a height in a layer. It is built from the far side back, the direction in
    /// which the field grows, so that an opaque layer costs no digits.
    pub fn outgoing(&self, slant: Slant, first: usize, mut start: f64, way: Way) -> Profile {
        let mut state = match self.polarization {
            Polarization::TM => [Complex64::ZERO, Complex64::ONE],
            Polarization::TE => [Complex64::ONE, Complex64::ZERO],
        };
        let (mut slabs, mut layer) = (Vec::new(), first);
        while let Some(medium) = &self.media[layer] {
            let (ky, exit) = (slant.normal(medium), self.exit(layer, way));
            let depth = exit.map_or(0.0, |exit| (exit - start).abs());
            slabs.push(Slab {
                start,
                ky,
                a: medium.a,
                depth,
                is_thin: exit.is_some() && ky.l1_norm() * depth < THIN,
                amplitudes: [Complex64::ZERO; 2],
            });
            let Some(exit) = exit else {
                state = [Complex64::ONE, -Complex64::I * ky / medium.a];
                break;
            };
            (start, layer) = (exit, if way == Way::Up { layer - 1 } else { layer + 1 });
        }
        let (mut log_scale, mut shrinkings) = (Complex64::ZERO, Vec::with_capacity(slabs.len()));
        for slab in slabs.iter_mut().rev() {
            let log_shrink = slab.carry_back(&mut state);
            shrinkings.push(log_shrink.exp());
            log_scale -= log_shrink;
        }
        let mut factor = Complex64::ONE;
        for (slab, shrink) in slabs.iter_mut().zip(shrinkings.into_iter().rev()) {
            slab.amplitudes = slab.amplitudes.map(|it| it * factor);
            factor *= shrink;
        }
        Profile {
            way,
            first,
            entry: state,
            log_scale,
            radians: slabs.iter().map(|slab| slab.ky * slab.depth).sum(),
            slabs,
        }
    }
}

impl Slab {
    /// Sets the amplitudes from u and q at the end, and turns those into u and q at the start.
    /// Returns the logarithm of what the field beyond the end must be multiplied by.
    fn carry_back(&mut self, state: &mut [Complex64; 2]) -> Complex64 {
        let (j, [u, q]) = (Complex64::I, *state);
        if self.is_thin {
            self.amplitudes = *state;
            *state = self.at(-self.depth);
            let size = state[0].l1_norm() + (state[1] * self.a).l1_norm() * self.depth;
            let size = if size > 0.0 { size } else { 1.0 };
            *state = state.map(|it| it / size);
            self.amplitudes = *state;
            return (-size.ln()).into();
        }
        if self.depth == 0.0 {
            self.amplitudes = [u, Complex64::ZERO];
            return Complex64::ZERO;
        }
        let (across, log_fall) = (j * q * self.a / self.ky, -j * self.ky * self.depth);
        let size = u.l1_norm() + across.l1_norm();
        self.amplitudes = [u + across, (u - across) * log_fall.exp()].map(|it| it / (2.0 * size));
        *state = self.at(0.0);
        log_fall - size.ln()
    }

    /// u and q at a distance from the start.
    fn at(&self, s: f64) -> [Complex64; 2] {
        let (j, [first, second], phase) = (Complex64::I, self.amplitudes, self.ky * s);
        if self.is_thin {
            let (sin, cos) = match phase.im == 0.0 {
                true => (phase.re.sin().into(), phase.re.cos().into()),
                false => (phase.sin(), phase.cos()),
            };
            let length = if phase == Complex64::ZERO {
                s.into()
            } else {
                sin / self.ky
            };
            return [
                first * cos + second * self.a * length,
                second * cos - first * self.ky * sin / self.a,
            ];
        }
        let onward = first * (-j * phase).exp();
        let back = match second == Complex64::ZERO {
            true => second,
            false => second * (-j * self.ky * (self.depth - s)).exp(),
        };
        [onward + back, -j * self.ky / self.a * (onward - back)]
    }
}

impl Profile {
    /// u and (1/a)·∂u/∂y at a height, as the formula of one layer gives them.
    pub fn at(&self, layer: usize, y: f64) -> [Complex64; 2] {
        let Some(slab) = self.slabs.get(layer.abs_diff(self.first)) else {
            return [Complex64::ZERO; 2];
        };
        let [u, q] = slab.at((y - slab.start) * self.way.sign());
        [u, q * self.way.sign()]
    }

    /// The derivatives along y of what [`Self::at`] gives.
    pub fn slopes(&self, layer: usize, [u, q]: [Complex64; 2]) -> [Complex64; 2] {
        let slab = self.slabs.get(layer.abs_diff(self.first));
        slab.map_or_else(Default::default, |it| [it.a * q, -it.ky * it.ky * u / it.a])
    }

    pub fn scale(&mut self, factor: Complex64) {
        let amplitudes = self.slabs.iter_mut().flat_map(|slab| &mut slab.amplitudes);
        (amplitudes.chain(&mut self.entry)).for_each(|amplitude| *amplitude *= factor);
    }

    /// Twice the amplitude of the wave that arrives in the first layer, times k_y/a there. It
    /// vanishes for a mode of the stack.
    pub fn arriving(&self) -> Complex64 {
        let admittance = (self.slabs.first()).map_or(Complex64::ZERO, |slab| slab.ky / slab.a);
        admittance * self.entry[0] + Complex64::I * self.entry[1]
    }
}
