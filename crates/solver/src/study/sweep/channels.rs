//! What a sweep fits of each solve, and how a point of the curves is put together again.
//!
//! A complex amplitude has half the poles of its square, and so needs half the solves. Powers are
//! fitted only where there is no amplitude to hand.

use std::f64::consts::TAU;

use nacre_fit::Reading;
use nacre_scene::Source;
use nacre_scene::results::{Diffraction, DiffractionOrder, SweepPoint};
use num_complex::Complex64;

use crate::linalg::Block;
use crate::numerics::{Point, dot, orders_needed};
use crate::observe::{FAINTEST_RADIATION, Observables};
use crate::problem::Problem;
use crate::system::{PROBES, Probes};

/// A fit may miss a solve by this share of the tolerance.
const MISFIT_SHARE: f64 = 0.1;
/// The share of itself by which it may miss the field on the outlines. A resonance with a Q of 10⁶
/// is far below the tolerance in the far field between two solves, but about ten times this there.
const OUTLINE_MISFIT: f64 = 2e-4;
/// An absorption keeps within this share of the tolerance of what the optical theorem gives.
const BALANCE_SHARE: f64 = 0.1;
/// An absorption below this share of the extinction is round-off.
const FAINTEST_ABSORPTION: f64 = 1e-10;
/// A field value is promised no better than relative to this intensity.
const FAINTEST_INTENSITY: f64 = 1e-6;
/// Stands in for a size of 0, and still has a square.
const TINY: f64 = 1e-140;
/// The far field is sampled for all harmonics that a wave excites within this many nepers of the
/// rest, since any of them may resonate, and for a few more.
const HARMONIC_NEPERS: f64 = 19.0;
const SPARE_HARMONICS: usize = 3;

/// The far field and the field on the outlines, other powers, the absorption, and E at the point.
/// Each channel has poles of its own.
pub(super) type Channels<T> = [T; 4];

pub(super) struct Solved {
    pub point: SweepPoint,
    pub electric: Option<[Complex64; 3]>,
    pub observables: Observables,
}

/// What the solves of one window have in common.
pub(super) struct Layout {
    tolerance: f64,
    /// A solve, whose lists and absent values every point shares.
    template: SweepPoint,
    /// Phases are taken here.
    center: Point,
    /// Even angles from the forward direction, or 0 where the far field is fitted as powers.
    angles: usize,
    components: usize,
    absorbs: bool,
    /// Whether the forward amplitude gives the extinction.
    is_balanced: bool,
    probes: Probes,
}

fn orders(it: &Diffraction) -> impl Iterator<Item = &DiffractionOrder> {
    it.reflected.iter().chain(&it.transmitted)
}

/// Solves can be fitted together if this is the same for both.
pub(super) fn kind_of(point: &SweepPoint) -> impl PartialEq + use<> {
    let lists = point
        .diffraction
        .iter()
        .flat_map(|it| [&it.reflected, &it.transmitted]);
    let numbers = Vec::from_iter(lists.map(|list| Vec::from_iter(list.iter().map(|it| it.order))));
    (
        numbers,
        point.radiated_power.is_some(),
        point.total_power.is_some(),
    )
}

fn norm(values: &[Complex64]) -> f64 {
    values.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

fn gross(point: &SweepPoint) -> f64 {
    point.scattering_width_m + point.absorption_width_m.abs()
}

impl Layout {
    pub fn of(solves: &[&Solved], tolerance: f64) -> Self {
        let problems = || {
            solves
                .iter()
                .map(|it| &*it.observables.discretisation.problem)
        };
        let middle = solves[solves.len() / 2];
        let problem = &middle.observables.discretisation.problem;
        let sizes = solves
            .iter()
            .map(|it| Some(it.observables.far_field.as_ref()?.size));
        let size = sizes
            .collect::<Option<Vec<f64>>>()
            .filter(|_| problem.environment().is_none());
        let harmonics =
            |sizes: Vec<f64>| orders_needed(sizes.into_iter().fold(0.0, f64::max), HARMONIC_NEPERS);
        let absorbs = solves.iter().any(|it| {
            it.point.absorption_width_m != 0.0
                || it
                    .point
                    .diffraction
                    .as_ref()
                    .is_some_and(|it| it.absorptance != 0.0)
        });
        let is_plain = |it: &Problem| {
            it.background.is_transparent() && it.incident.plane_wave_direction().is_some()
        };
        Self {
            tolerance,
            template: middle.point.clone(),
            center: problem.center,
            is_balanced: absorbs && size.is_some() && problems().all(is_plain),
            angles: size.map_or(0, |sizes| 2 * (harmonics(sizes) + SPARE_HARMONICS)),
            components: problems().map(Problem::components).max().unwrap_or(1),
            absorbs,
            probes: Probes::suiting(problems()),
        }
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Takes away the turning of the source's phase at the centre.
    fn unwinding(&self, problem: &Problem) -> Complex64 {
        let origin = match problem.scenario.source {
            Source::GaussianBeam { focus: [x, y], .. } => Point::new(x, y),
            _ => Point::ZERO,
        };
        let way = problem.incident.direction().unwrap_or_default();
        Complex64::cis(problem.lit_medium(problem.incident).k.re * dot(way, self.center - origin))
    }

    pub fn readings(&self, node: f64, solved: &Solved) -> Channels<Reading> {
        let Solved {
            point, observables, ..
        } = solved;
        let problem = &observables.discretisation.problem;
        let (turn, share) = (self.unwinding(problem), MISFIT_SHARE * self.tolerance);
        let mut readings: Channels<Reading> = std::array::from_fn(|_| Reading {
            node,
            values: Vec::new(),
            allowed: Vec::new(),
        });
        let mut add = |channel: usize, values: Vec<Complex64>, allowed: f64| {
            let reading = &mut readings[channel];
            reading.values.extend(values);
            reading
                .allowed
                .resize(reading.values.len(), allowed.max(TINY));
        };
        let outline = self.on_outlines(observables, turn);
        add(0, outline.clone(), OUTLINE_MISFIT * norm(&outline));
        if self.angles > 0 {
            let (waves, forward) = self.far_field(observables, turn);
            add(0, waves.clone(), share * norm(&waves) / 2.0);
            if self.is_balanced {
                add(0, vec![forward], share * forward.norm());
            }
        } else if let Some(diffraction) = &point.diffraction {
            let cosine = |it: &DiffractionOrder| it.direction_deg.to_radians().cos();
            add(
                1,
                orders(diffraction)
                    .flat_map(|it| [it.efficiency, cosine(it)])
                    .map(Into::into)
                    .collect(),
                share,
            );
        } else {
            let mean = point.radiated_power.unwrap_or(point.scattering_width_m);
            add(
                1,
                vec![point.backscatter_m.into(), mean.into()],
                share * mean.max(point.backscatter_m),
            );
        }
        if let Some(power) = point.total_power {
            add(2, vec![power.into()], share * power.abs());
        } else if self.absorbs && point.diffraction.is_none() {
            add(
                2,
                vec![point.absorption_width_m.into()],
                MISFIT_SHARE * self.allowed_absorption(point),
            );
        }
        if let Some(electric) = solved.electric {
            let size = norm(&electric).max(FAINTEST_INTENSITY.sqrt());
            add(
                3,
                electric.map(|it| it * turn).into(),
                MISFIT_SHARE.powi(2) * self.tolerance.sqrt() * size,
            );
        }
        readings
    }

    /// The reaction of the field with each probe.
    fn on_outlines(&self, observables: &Observables, turn: Complex64) -> Vec<Complex64> {
        let (problem, mesh) = (
            &observables.discretisation.problem,
            &observables.discretisation.mesh,
        );
        let mut sums = vec![Complex64::ZERO; PROBES];
        for jumps in self.probes.jumps(problem, mesh) {
            let (trace, rows, count) = (
                &observables.traces[jumps.region],
                jumps.u.nrows(),
                problem.components(),
            );
            let [u, q] =
                [&trace.u, &trace.q].map(|it| Block::from_components(it, rows / count, 1, count));
            let reactions = jumps.q.tr_mul(&*u.dense(rows, 1)) - jumps.u.tr_mul(&*q.dense(rows, 1));
            (sums.iter_mut().zip(&reactions)).for_each(|(sum, term)| *sum += term * turn);
        }
        sums
    }

    /// Amplitudes whose squares are the pattern, and one whose imaginary part is the extinction.
    fn far_field(&self, observables: &Observables, turn: Complex64) -> (Vec<Complex64>, Complex64) {
        let problem = &observables.discretisation.problem;
        let (way, k) = (problem.incident.direction(), problem.background.k.re);
        let unit = way.map_or(1.0, |_| problem.metres_per_unit);
        let own = observables.far_field.as_ref();
        let amplitude = |index: usize| {
            let toward = way.unwrap_or(Point::ONE)
                * Point::cis(TAU * (index % self.angles) as f64 / self.angles as f64);
            let part = [own, own.and_then(|it| it.cross())][index / self.angles];
            let shift = Complex64::cis(k * dot(toward, problem.center - self.center));
            part.map_or(Complex64::ZERO, |it| it.amplitude(toward) * shift * turn)
        };
        let scale = (observables.pattern_scale() * unit).sqrt();
        let waves = (0..self.components * self.angles).map(|index| amplitude(index) * scale);
        (waves.collect(), -amplitude(0) * unit / k)
    }

    fn allowed_absorption(&self, point: &SweepPoint) -> f64 {
        let of_itself = self.tolerance.sqrt() * point.absorption_width_m.abs();
        of_itself
            .max(FAINTEST_ABSORPTION * gross(point))
            .min(self.tolerance * gross(point))
    }

    /// The point that some fitted values stand for. `cosine` is that of the elevation there.
    pub fn point(
        &self,
        [waves, powers, absorbed, electric]: &Channels<Vec<Complex64>>,
        cosine: f64,
    ) -> SweepPoint {
        let mut point = SweepPoint::default();
        let power = |index: usize| powers[index].re.max(0.0);
        if let Some(template) = &self.template.diffraction {
            point.diffraction = Some(self.diffraction(template, powers));
        } else {
            let far = &waves[PROBES..][..self.components * self.angles];
            let [back, mean] = match self.angles {
                0 => [power(0), power(1)],
                count => {
                    let back = far
                        .iter()
                        .skip(count / 2)
                        .step_by(count)
                        .map(Complex64::norm_sqr);
                    [back.sum(), norm(far).powi(2) / count as f64 * cosine]
                }
            };
            let mut absorption = absorbed.first().map_or(0.0, |it| it.re);
            if self.template.radiated_power.is_some() {
                point.radiated_power = Some(mean);
                point.total_power = self.template.total_power.and(Some(absorption));
            } else {
                if let Some(forward) = waves
                    .last()
                    .filter(|_| self.is_balanced)
                    .map(|it| it * cosine)
                {
                    let (balance, slack) = (
                        forward.im - mean,
                        BALANCE_SHARE * self.tolerance * forward.norm(),
                    );
                    absorption = absorption.max(balance - slack).min(balance + slack);
                }
                (point.backscatter_m, point.scattering_width_m) = (back, mean);
                (point.absorption_width_m, point.extinction_width_m) =
                    (absorption, mean + absorption);
            }
        }
        point.intensity = self.template.intensity.map(|_| norm(electric).powi(2));
        point
    }

    fn diffraction(&self, template: &Diffraction, powers: &[Complex64]) -> Diffraction {
        let mut result = template.clone();
        let all = result.reflected.iter_mut().chain(&mut result.transmitted);
        for (order, [efficiency, cosine]) in all.zip(powers.as_chunks().0) {
            let angle = cosine.re.clamp(-1.0, 1.0).acos().to_degrees();
            order.direction_deg = if order.direction_deg > 180.0 {
                360.0 - angle
            } else {
                angle
            };
            order.efficiency = efficiency.re.max(0.0);
        }
        let total =
            |orders: &[DiffractionOrder]| orders.iter().fold(0.0, |sum, it| sum + it.efficiency);
        (result.reflectance, result.transmittance) =
            (total(&result.reflected), total(&result.transmitted));
        result.absorptance = if self.absorbs {
            1.0 - result.reflectance - result.transmittance
        } else {
            0.0
        };
        result
    }

    /// The numbers of a point, each with the error that the tolerance allows it.
    pub fn numbers(&self, point: &SweepPoint) -> Vec<[f64; 2]> {
        let tolerance = self.tolerance;
        let mut numbers = vec![
            [
                point.backscatter_m,
                tolerance * point.backscatter_m.max(point.scattering_width_m),
            ],
            [
                point.scattering_width_m,
                tolerance * point.scattering_width_m,
            ],
            [point.absorption_width_m, self.allowed_absorption(point)],
        ];
        let powers = point.radiated_power.into_iter().chain(point.total_power);
        numbers.extend(powers.map(|it| [it, tolerance * it.abs().max(FAINTEST_RADIATION)]));
        numbers.extend(
            point
                .intensity
                .map(|it| [it, tolerance.sqrt() * it.max(FAINTEST_INTENSITY) / 2.0]),
        );
        numbers.extend(
            point
                .diffraction
                .iter()
                .flat_map(orders)
                .map(|it| [it.efficiency, tolerance]),
        );
        numbers
    }

    /// How far two points are apart, as a multiple of what the tolerance allows.
    pub fn distance(&self, point: &SweepPoint, other: &SweepPoint) -> f64 {
        let pairs = self.numbers(point).into_iter().zip(self.numbers(other));
        let squares = pairs.map(|([a, allowed], [b, _])| ((a - b) / allowed.max(TINY)).powi(2));
        Some(squares.sum::<f64>().sqrt())
            .filter(|it| !it.is_nan())
            .unwrap_or(f64::INFINITY)
    }
}

/// How far a prediction is from a solve's field on the outlines, as a multiple of what a fit may miss.
pub(super) fn outline_misfit(reading: &Reading, predicted: &[Complex64]) -> f64 {
    reading.misfit(&predicted[..PROBES])
}
