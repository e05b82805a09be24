//! The field over a bare ground, of a wave with an elevation or of a beam, as a sum of the stack's waves.

use nacre_scene::Polarization;
use num_complex::Complex64;

use super::Environment;
use super::stack::Stack;
use super::wave::StackWave;
use crate::numerics::Point;
use crate::problem::WaveMedium;

/// A component's u, and its derivatives along x and y.
pub(crate) type Jet = [Complex64; 3];

/// The stack as a wave with an elevation meets it. Such a wave falls into two that do not mix: one
/// with its E parallel to the layers, and one with its H.
#[derive(Clone, Debug)]
pub(crate) struct Tilt {
    /// First for the one of E and H that the scenario's wave has along the axis.
    stacks: [Stack; 2],
    /// The wavenumber along the axis.
    gamma: f64,
    /// The background's whole wavenumber.
    k: f64,
}

/// One wave, with the shares of its u and of its q in each component.
#[derive(Clone, Debug)]
struct Term {
    wave: StackWave,
    of_u: [Complex64; 2],
    of_q: [Complex64; 2],
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GroundField {
    terms: Vec<Term>,
}

impl Tilt {
    pub(super) fn new(stack: &Stack, background: &WaveMedium, elevation: f64) -> Self {
        let of = |polarization: Polarization| {
            let relative = |it: WaveMedium| WaveMedium {
                a: it.constant(polarization) / background.constant(polarization),
                ..it
            };
            Stack {
                media: stack.media.iter().map(|it| it.map(relative)).collect(),
                heights: stack.heights.clone(),
                polarization,
            }
        };
        let mut stacks = [Polarization::TM, Polarization::TE].map(of);
        stacks.rotate_left(usize::from(stack.polarization == Polarization::TE));
        let k = background.k.re / elevation.cos();
        Self {
            stacks,
            gamma: k * elevation.sin(),
            k,
        }
    }

    /// The two waves of which one component arrives with amplitude 1, and the other not at all.
    fn terms(&self, direction: Point, component: usize) -> Option<[Term; 2]> {
        let [first, second] = [
            StackWave::new(&self.stacks[0], direction)?,
            StackWave::new(&self.stacks[1], direction)?,
        ];
        // The unit vector in the layers' plane that is normal to the waves.
        let [x, z] = [-self.gamma, first.kx].map(|it| it / first.kx.hypot(self.gamma));
        let [lean, other_lean] =
            [&first, &second].map(|it| x * it.way.sign() * it.ky / (self.k * it.medium.a.re));
        let amplitudes =
            [[z, lean], [-other_lean, z]][component].map(|it| it / (z * z + lean * other_lean));
        let (zero, turn) = (Complex64::ZERO, Complex64::I * x / self.k);
        Some([
            Term {
                wave: first,
                of_u: [(z * amplitudes[0]).into(), zero],
                of_q: [zero, -turn * amplitudes[0]],
            },
            Term {
                wave: second,
                of_u: [zero, (z * amplitudes[1]).into()],
                of_q: [turn * amplitudes[1], zero],
            },
        ])
    }
}

impl Term {
    fn plain(wave: StackWave, factor: Complex64) -> Self {
        Self {
            wave,
            of_u: [factor, Complex64::ZERO],
            of_q: Default::default(),
        }
    }
}

impl GroundField {
    pub fn scaled(mut self, factor: f64) -> Self {
        self.terms
            .iter_mut()
            .for_each(|term| term.wave.scale(factor));
        self
    }

    /// Both components at a point, by the formula of one layer.
    pub fn jets(&self, layer: usize, point: Point) -> [Jet; 2] {
        let mut sums = [Jet::default(); 2];
        for Term { wave, of_u, of_q } in &self.terms {
            let [u, q] = wave.at(layer, point);
            let [slope_of_u, slope_of_q] = wave.slopes(layer, [u, q]);
            let used = sums.iter_mut().zip(of_u.iter().zip(of_q));
            for (sum, (of_u, of_q)) in used.filter(|(_, it)| (*it.0, *it.1) != Default::default()) {
                let value = of_u * u + of_q * q;
                sum[0] += value;
                sum[1] += Complex64::new(value.im, -value.re) * wave.kx;
                sum[2] += of_u * slope_of_u + of_q * slope_of_q;
            }
        }
        sums
    }
}

impl Environment {
    /// The stacks whose waves and modes the fields are made of.
    pub fn stacks(&self) -> &[Stack] {
        (self.tilt.as_ref()).map_or(std::slice::from_ref(&self.stack), |tilt| &tilt.stacks)
    }

    /// The field of a wave that arrives with one component 1 at the origin. `None` if it would have to
    /// come out of a half-space that is not transparent.
    pub fn plane_wave(&self, direction: Point, component: usize) -> Option<GroundField> {
        let terms = match &self.tilt {
            Some(tilt) => tilt.terms(direction, component)?.into(),
            None => vec![Term::plain(
                StackWave::new(&self.stack, direction)?,
                Complex64::ONE,
            )],
        };
        Some(GroundField { terms })
    }

    /// The same, scaled so that a far field which is tested with it gives the power as it does in the
    /// background.
    pub fn testing_wave(&self, direction: Point, component: usize) -> Option<GroundField> {
        let wave = self.plane_wave(direction, component)?;
        let medium = self.stack.open_medium(wave.terms[0].wave.way.opposite())?;
        Some(wave.scaled((medium.a_of(component) / self.stack.media[0]?.a).re.sqrt()))
    }

    /// For a wave from the background, each of [`Self::stacks`] with its wave and its share of the power.
    pub fn shares(&self, direction: Point) -> Vec<(&Stack, StackWave, f64)> {
        let terms = self.plane_wave(direction, 0).unwrap_or_default().terms;
        let amplitudes = match &self.tilt {
            Some(tilt) => terms.first().map_or([0.0; 2], |it| {
                [it.wave.kx, tilt.gamma * it.wave.ky / tilt.k]
            }),
            None => [1.0, 0.0],
        };
        let parts = self.stacks().iter().zip(terms).zip(amplitudes);
        let whole = amplitudes[0].hypot(amplitudes[1]);
        parts
            .map(|((stack, term), amplitude)| (stack, term.wave, (amplitude / whole).powi(2)))
            .collect()
    }

    /// The field of waves with these directions and values at the origin.
    pub fn sum_of_waves(&self, waves: &[(Point, Complex64)]) -> GroundField {
        let term = |&(direction, factor): &(Point, Complex64)| {
            Some(Term::plain(StackWave::new(&self.stack, direction)?, factor))
        };
        GroundField {
            terms: waves.iter().filter_map(term).collect(),
        }
    }
}
