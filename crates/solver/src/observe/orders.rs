//! The plane waves that leave a periodic scene or a bare ground, and their power.

use nacre_scene::results::{Diffraction, DiffractionOrder};
use num_complex::Complex64;

use crate::numerics::Point;
use crate::operators::Opening;
use crate::problem::{Environment, Slant, Stack, StackWave, Way};
use crate::system::{Discretisation, Trace};

/// One wave that reaches infinity.
#[derive(Clone, Copy)]
pub(crate) struct Departure {
    pub way: Way,
    number: i32,
    /// Its k_x and k_y.
    wavevector: Point,
    /// Its square is the efficiency.
    pub amplitude: Complex64,
    /// Its index among an opening's orders, and how the amplitude changes with that order's.
    pub source: Option<(usize, Complex64)>,
}

/// Where the power of the scenario's plane wave goes.
#[derive(Clone)]
pub(crate) struct Orders {
    pub departures: Vec<Departure>,
    /// For each of the discretisation's openings, what each order's profile is multiplied by.
    pub amplitudes: Vec<Vec<Complex64>>,
}

/// A height in the half-space that one way ends in, and outside the frame.
fn beyond(environment: &Environment, way: Way) -> f64 {
    let heights = environment.stack.heights.iter().copied();
    let outer = |a: f64, b: f64| if (b - a) * way.sign() > 0.0 { b } else { a };
    heights.fold(environment.edge(way), outer)
}

/// The wave of one order, without what the bodies add, and what turns a field into its amplitude.
fn departure(
    environment: &Environment,
    (stack, wave): (&Stack, &StackWave),
    way: Way,
    (number, kx, slant): (i32, f64, Slant),
) -> Option<(Departure, f64)> {
    let medium = stack.open_medium(way)?;
    let ky = Some(slant.normal(&medium).re).filter(|&ky| ky > 0.0)?;
    let scale = (ky / medium.a.re / wave.flux()).sqrt();
    let bare = wave.leaving(stack, way, beyond(environment, way));
    let departure = Departure {
        way,
        number,
        wavevector: Point::new(kx, ky * way.sign()),
        amplitude: if number == 0 {
            bare * scale
        } else {
            Complex64::ZERO
        },
        source: None,
    };
    Some((departure, scale))
}

impl Orders {
    /// Of the layers alone.
    pub fn bare(environment: &Environment, wave: &StackWave) -> Self {
        let mut departures: Vec<Departure> = Vec::new();
        for (stack, wave, share) in environment.shares(wave.direction()) {
            let of_way = |way: Way| {
                Some(departure(environment, (stack, &wave), way, (0, wave.kx, wave.slant))?.0)
            };
            for mut part in [Way::Up, Way::Down].into_iter().filter_map(of_way) {
                part.amplitude *= share.sqrt();
                // With an elevation two polarisations leave together, and their powers add.
                match departures.iter_mut().find(|it| it.way == part.way) {
                    Some(known) => {
                        known.amplitude = known.amplitude.norm().hypot(part.amplitude.norm()).into()
                    }
                    None => departures.push(part),
                }
            }
        }
        Self {
            departures,
            amplitudes: Vec::new(),
        }
    }

    /// `None` without a period.
    pub fn new(discretisation: &Discretisation, traces: &[Trace]) -> Option<Self> {
        let environment = discretisation.problem.environment()?;
        let wave = environment.period().and(environment.wave.as_ref())?;
        let mut all = Self::bare(environment, wave);
        for (domain, opening) in discretisation.openings() {
            let amplitudes = opening.amplitudes(&traces[*domain].u, &traces[*domain].q);
            all.departures.retain(|it| it.way != opening.way);
            all.departures
                .extend(through(environment, wave, opening, &amplitudes));
            all.amplitudes.push(amplitudes);
        }
        Some(all)
    }

    pub fn efficiency(&self) -> f64 {
        self.departures
            .iter()
            .map(|it| it.amplitude.norm_sqr())
            .sum()
    }

    /// The 2-norm of the change in the efficiencies from the same problem's on another mesh.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self.departures.iter().zip(&other.departures);
        pairs.fold(0.0, |sum, (a, b)| {
            sum.hypot(a.amplitude.norm_sqr() - b.amplitude.norm_sqr())
        })
    }

    /// `absorptance` turns what no order carries into what is absorbed.
    pub fn diffraction(&self, incident: Way, absorptance: impl Fn(f64) -> f64) -> Diffraction {
        let mut result = Diffraction::default();
        for departure in &self.departures {
            let mut order = DiffractionOrder::default();
            (order.order, order.efficiency) = (departure.number, departure.amplitude.norm_sqr());
            order.direction_deg = departure.wavevector.arg().to_degrees().rem_euclid(360.0);
            let (total, orders) = match departure.way == incident {
                true => (&mut result.transmittance, &mut result.transmitted),
                false => (&mut result.reflectance, &mut result.reflected),
            };
            *total += order.efficiency;
            orders.push(order);
        }
        result.absorptance = absorptance(1.0 - self.efficiency());
        result
    }
}

fn through(
    environment: &Environment,
    wave: &StackWave,
    opening: &Opening,
    amplitudes: &[Complex64],
) -> Vec<Departure> {
    let (way, mut departures) = (opening.way, Vec::new());
    for (index, (order, amplitude)) in opening.orders.iter().zip(amplitudes).enumerate() {
        if let Some((mut it, scale)) = departure(
            environment,
            (&environment.stack, wave),
            way,
            (order.number, order.kx, order.slant),
        ) {
            let [far, _] =
                (order.profile).at(environment.stack.last_layer(way), beyond(environment, way));
            it.amplitude += amplitude * far * scale;
            it.source = Some((index, far * scale));
            departures.push(it);
        }
    }
    departures
}
