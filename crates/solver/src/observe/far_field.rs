//! The far field: an amplitude F(φ) such that the field far away is F times that of G.

use std::f64::consts::{SQRT_2, TAU};
use std::sync::Arc;

use num_complex::Complex64;

use super::flux::Fluxes;
use super::ground_pattern::{GroundPattern, GroundRadiators};
use super::radiators::{Radiators, synthesise};
use crate::features::IS_FULL;
use crate::numerics::{Point, direction, length, orders_needed, parallel};
use crate::problem::IncidentField;
use crate::system::{Discretisation, Trace, split_components};

/// Harmonics are kept until they have fallen by this many nepers, which is to round-off.
const BAND_LOG_ACCURACY: f64 = 37.0;
/// That fall is counted from the dipole, since a thin cylinder may have no monopole.
const LEADING_HARMONICS: usize = 2;
/// A sum of more terms than this is worth spreading over threads.
const THREADED_TERMS: usize = 1_000_000;

#[derive(Clone)]
pub(crate) struct FarField {
    /// F as a Fourier series, in the order of a circle's basis, with its phase taken at the scene's
    /// centre. Empty over a ground.
    harmonics: Vec<Complex64>,
    over_ground: Option<Arc<GroundPattern>>,
    /// With an elevation, the same for the other polarisation.
    cross: Option<Box<Self>>,
    /// k times the radius of the scene, which sets the width of the lobes.
    pub size: f64,
}

impl FarField {
    /// It is relative to the problem's reference amplitude for this incident field.
    pub(super) fn new(
        discretisation: &Discretisation,
        traces: &[Trace],
        incident: IncidentField,
        fluxes: Option<&Fluxes>,
    ) -> Self {
        let parts = split_components(traces, discretisation.problem.components());
        let parts: Vec<&[Trace]> = if parts.is_empty() {
            vec![traces]
        } else {
            parts.iter().map(Vec::as_slice).collect()
        };
        let of_component = |component: usize| match discretisation.problem.environment() {
            Some(environment) => {
                let radiators =
                    GroundRadiators::new(discretisation, environment, &parts, incident, component);
                let pattern = GroundPattern::new(&discretisation.problem, radiators);
                Self {
                    harmonics: Vec::new(),
                    size: pattern.size,
                    over_ground: Some(Arc::new(pattern)),
                    cross: None,
                }
            }
            None => Self::in_free_space(discretisation, parts[component], incident, fluxes),
        };
        Self {
            cross: (parts.len() > 1).then(|| Box::new(of_component(1))),
            ..of_component(0)
        }
    }

    fn in_free_space(
        discretisation: &Discretisation,
        traces: &[Trace],
        incident: IncidentField,
        fluxes: Option<&Fluxes>,
    ) -> Self {
        let radiators = Radiators::new(discretisation, traces, incident);
        let size = radiators.k.norm() * radiators.reach;
        let mut harmonics = harmonics(radiators, size);
        if let Some(fluxes) = fluxes {
            // Round-off in the flux spoils only the monopole, and one exact amplitude restores it.
            let error = synthesise(&harmonics, -Point::ONE) - fluxes.backward;
            harmonics[0] -= error;
        }
        let reference = discretisation.problem.reference_amplitude(incident);
        harmonics
            .iter_mut()
            .for_each(|harmonic| *harmonic /= reference);
        Self {
            harmonics,
            over_ground: None,
            cross: None,
            size,
        }
    }

    pub fn over_ground(&self) -> Option<&GroundPattern> {
        self.over_ground.as_deref().filter(|_| IS_FULL)
    }

    pub fn cross(&self) -> Option<&Self> {
        self.cross.as_deref().filter(|_| IS_FULL)
    }

    /// |F|² at each angle, in both polarisations together.
    pub fn intensities(&self, angles_deg: &[f64]) -> Vec<f64> {
        let terms = self
            .over_ground()
            .map_or(self.harmonics.len(), |it| it.radiators.terms());
        let heavy = angles_deg.len() * terms > THREADED_TERMS;
        parallel::map(angles_deg.len(), heavy, |i| {
            let parts = std::iter::once(self).chain(self.cross());
            parts
                .map(|it| it.amplitude(direction(angles_deg[i])).norm_sqr())
                .sum()
        })
    }

    /// In the incident wave's own polarisation.
    pub fn amplitude(&self, direction: Point) -> Complex64 {
        match self.over_ground() {
            Some(pattern) => pattern.radiators.amplitude(direction),
            None => synthesise(&self.harmonics, direction),
        }
    }

    /// The mean of |F|² over all angles.
    pub fn mean_intensity(&self) -> f64 {
        let own = match self.over_ground() {
            Some(pattern) => pattern.mean_intensity(),
            None => self.harmonics.iter().map(Complex64::norm_sqr).sum(),
        };
        own + self.cross().map_or(0.0, Self::mean_intensity)
    }

    /// The root mean square of the difference from another far field.
    pub fn distance(&self, other: &Self) -> f64 {
        let cross = self.cross().zip(other.cross());
        self.own_distance(other)
            .hypot(cross.map_or(0.0, |(own, other)| own.distance(other)))
    }

    fn own_distance(&self, other: &Self) -> f64 {
        if let Some((pattern, other)) = self.over_ground().zip(other.over_ground()) {
            return pattern.distance(other);
        }
        let term =
            |field: &Self, index: usize| field.harmonics.get(index).copied().unwrap_or_default();
        let indices = 0..self.harmonics.len().max(other.harmonics.len());
        let squares = indices.map(|index| (term(self, index) - term(other, index)).norm_sqr());
        squares.sum::<f64>().sqrt()
    }
}

/// Samples F at evenly spaced angles and takes its discrete Fourier transform.
fn harmonics(mut radiators: Radiators, size: f64) -> Vec<Complex64> {
    if let ([(center, _)], []) = (&radiators.circles[..], &radiators.points[..])
        && length(*center) <= f64::EPSILON * radiators.reach
    {
        return radiators.circles.remove(0).1;
    }
    let modes = orders_needed(size, BAND_LOG_ACCURACY) + LEADING_HARMONICS + 1;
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
    let higher = pairs[1..].iter().flatten().map(|sum| sum * SQRT_2);
    std::iter::once(pairs[0][0]).chain(higher).collect()
}
