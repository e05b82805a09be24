//! The far field: an amplitude F(φ) such that the field is F times that of G.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::basis::{Basis, Circle, Point, dot, length};
use crate::incident::{line_amplitude, wave_nodes};
use crate::level::Level;
use crate::parallel;
use crate::special::orders_needed;
use crate::traces::Trace;

/// Harmonics are kept until they have fallen to round-off…
const BAND_NEPERS: f64 = 37.0;
/// …relative to the dipole, which is all that a thin cylinder may have.
const LEADING_HARMONICS: usize = 2;
/// Terms that take about as long as waking threads is worth.
const THREADED_TERMS: usize = 1_000_000;

/// What radiates in the background, with positions relative to the scene's centre.
pub(crate) struct Radiators {
    k: f64,
    /// Position, strength, and the strength and direction of a dipole.
    points: Vec<(Point, Complex64, Complex64, Point)>,
    /// Centre, and the amplitude of each harmonic.
    circles: Vec<(Point, Vec<Complex64>)>,
    reach: f64,
}

impl Radiators {
    /// `source` is a line source in the background.
    pub fn new(level: &Level, traces: &[Trace], source: Option<Point>) -> Self {
        let (problem, green) = (&level.problem, &level.background);
        let (a, center) = (green.medium.a, problem.center);
        let mut all = Self {
            k: green.medium.k.re,
            points: Vec::new(),
            circles: Vec::new(),
            reach: 0.0,
        };
        let monopole = |position: Point, strength: Complex64| {
            (position - center, strength, Complex64::ZERO, Point::ZERO)
        };
        all.points.extend(
            source.map(|position| monopole(position, line_amplitude(problem, &green.medium))),
        );
        for &region in problem.children(None) {
            let (boundary, trace) = (level.plan.boundary(region), &traces[region]);
            let (single, double) = trace.radiating();
            if let (Basis::Dampers(points), Some([_, currents])) =
                (&boundary.dampers, &trace.currents)
            {
                all.points.extend(
                    points
                        .iter()
                        .zip(currents)
                        .map(|(&point, current)| monopole(point, -a * current)),
                );
            }
            all.reach = all.reach.max(boundary.basis.reach(center));
            match &boundary.basis {
                Basis::Circle(circle) => {
                    // The wave that tests the current travels against the direction of view.
                    let sign = |index: usize| {
                        if Circle::mode(index).is_multiple_of(2) {
                            -a
                        } else {
                            a
                        }
                    };
                    let modes = circle
                        .waves(&green.medium)
                        .plane_wave()
                        .into_iter()
                        .zip(single)
                        .enumerate();
                    all.circles.push((
                        circle.center - center,
                        modes
                            .map(|(i, (mode, current))| sign(i) * mode * current)
                            .collect(),
                    ));
                }
                Basis::Panels(facets) => {
                    for facet in facets {
                        for (position, normal, weights) in wave_nodes(facet, green).iter() {
                            let sum = |values: &[Complex64]| -> Complex64 {
                                values
                                    .iter()
                                    .skip(facet.offset)
                                    .zip(weights)
                                    .map(|(value, weight)| value * weight)
                                    .sum()
                            };
                            let position = (facet.panel.shape.anchor - center) + position;
                            all.points.push((
                                position,
                                -a * sum(single),
                                sum(double),
                                normal * facet.outward,
                            ));
                        }
                    }
                }
                Basis::Dampers(_) => {}
            }
        }
        all.reach = all
            .points
            .iter()
            .map(|point| length(point.0))
            .fold(all.reach, f64::max);
        all
    }

    /// Toward a direction, and away from it, where every phase is the conjugate.
    pub fn amplitudes(&self, direction: Point) -> [Complex64; 2] {
        let mut sums = [Complex64::ZERO; 2];
        let mut add = |position: Point, toward: Complex64, away: Complex64| {
            let phase = Complex64::cis(self.k * dot(direction, position));
            sums = [sums[0] + phase * toward, sums[1] + phase.conj() * away];
        };
        for &(position, monopole, dipole, normal) in &self.points {
            let dipole = dipole * Complex64::new(0.0, self.k * dot(direction, normal));
            add(position, monopole + dipole, monopole - dipole);
        }
        for (center, harmonics) in &self.circles {
            let [toward, away] = [direction, -direction].map(|turn| synthesise(harmonics, turn));
            add(*center, toward, away);
        }
        sums
    }
}

fn synthesise(harmonics: &[Complex64], direction: Point) -> Complex64 {
    let (mut sum, mut turn) = (harmonics[0], direction * std::f64::consts::SQRT_2);
    for pair in harmonics[1..].chunks_exact(2) {
        sum += pair[0] * turn.re + pair[1] * turn.im;
        turn *= direction;
    }
    sum
}

/// F as a Fourier series, in the order of a circle's basis.
#[derive(Clone, Debug)]
pub(crate) struct FarField {
    harmonics: Vec<Complex64>,
    /// k times the radius of the scene, which sets the width of the lobes.
    pub size: f64,
}

impl FarField {
    pub fn new(mut radiators: Radiators) -> Self {
        let size = radiators.k.abs() * radiators.reach;
        if let ([(center, _)], []) = (&radiators.circles[..], &radiators.points[..])
            && length(*center) <= f64::EPSILON * radiators.reach
        {
            return Self {
                harmonics: radiators.circles.remove(0).1,
                size,
            };
        }
        let modes = orders_needed(size, BAND_NEPERS) + LEADING_HARMONICS + 1;
        let count = 2 * modes;
        let turns: Vec<Point> = (0..count)
            .map(|i| Point::cis(TAU * i as f64 / count as f64))
            .collect();
        let heavy = count * (count + radiators.points.len()) > THREADED_TERMS;
        let samples = parallel::map(modes, heavy, |i| radiators.amplitudes(turns[i]));
        let pairs = parallel::map(modes, heavy, |mode| {
            let (mut sums, mut index) = ([Complex64::ZERO; 2], 0);
            for [toward, away] in &samples {
                let sample = match mode % 2 {
                    0 => toward + away,
                    _ => toward - away,
                };
                sums = [
                    sums[0] + sample * turns[index].re,
                    sums[1] + sample * turns[index].im,
                ];
                index += mode;
                index -= if index >= count { count } else { 0 };
            }
            sums.map(|sum| sum / count as f64)
        });
        let higher = pairs[1..]
            .iter()
            .flatten()
            .map(|sum| sum * std::f64::consts::SQRT_2);
        Self {
            harmonics: std::iter::once(pairs[0][0]).chain(higher).collect(),
            size,
        }
    }

    /// |F|² at each angle.
    pub fn intensities(&self, angles_deg: &[f64]) -> Vec<f64> {
        let heavy = angles_deg.len() * self.harmonics.len() > THREADED_TERMS;
        let intensity = |i: usize| {
            synthesise(&self.harmonics, crate::problem::direction(angles_deg[i])).norm_sqr()
        };
        parallel::map(angles_deg.len(), heavy, intensity)
    }

    /// F in a direction, with its phase relative to the scene's centre.
    pub fn amplitude(&self, direction: Point) -> Complex64 {
        synthesise(&self.harmonics, direction)
    }

    /// Changes the monopole so that F has a given value in one direction.
    pub fn pin(&mut self, direction: Point, amplitude: Complex64) {
        let change = amplitude - self.amplitude(direction);
        self.harmonics[0] += change;
    }

    /// The mean of |F|² over all angles.
    pub fn mean_intensity(&self) -> f64 {
        self.harmonics.iter().map(Complex64::norm_sqr).sum()
    }
}
