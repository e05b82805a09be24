//! Restores the net flux through each boundary of a scene that is far smaller than the wavelength.
//!
//! In such a scene u is nearly constant, and the flux ∮q is of order (ka)². Its round-off is not
//! that small, and would swamp the monopole and the absorption. Green's identity with a plane wave
//! must give zero around each region. What it gives instead is the round-off, which is taken out.
//! The error that remains is smaller by a factor of ka.

use std::f64::consts::TAU;

use nacre_scene::Polarization;
use num_complex::Complex64;

use crate::basis::Basis;
use crate::numerics::Point;
use crate::operators::{Green, PlaneWaves};
use crate::problem::{Problem, RegionId};
use crate::system::{Discretisation, Trace};

/// A scene is tiny below this many radians across. In a larger one the flux's round-off is harmless.
const TINY: f64 = 0.05;
/// The samples on a circle beyond its own modes. A plane wave has no more modes across a tiny circle.
const SPARE_SAMPLES: usize = 24;

/// The radians across the scene in its densest medium, if that is few enough for fluxes to be restored.
pub(crate) fn tiny_size(problem: &Problem) -> Option<f64> {
    let media = || {
        problem
            .inside_out
            .iter()
            .map(|&region| problem.medium(Some(region)))
    };
    let densest = media()
        .flatten()
        .fold(problem.background.k.norm(), |k, medium| {
            k.max(medium.k.norm())
        });
    // A line source, or a conductor in TM, makes a flux that is large beside its round-off.
    let is_faint = problem.environment().is_none()
        && problem.components() == 1
        && !problem.has_surfaces()
        && problem.incident.plane_wave_direction().is_some()
        && (problem.polarization == Polarization::TE || media().all(|medium| medium.is_some()));
    Some(densest * problem.extent).filter(|&size| size < TINY && is_faint)
}

pub(super) struct Fluxes {
    /// For each region, the flux that round-off made in it.
    pub spurious: Vec<Complex64>,
    /// The far-field amplitude toward −x, without that flux.
    pub backward: Complex64,
}

impl Fluxes {
    /// `None` where there is nothing to restore.
    pub fn measure(discretisation: &Discretisation, traces: &[Trace]) -> Option<Self> {
        let problem = &discretisation.problem;
        tiny_size(problem)
            .filter(|_| discretisation.mesh.is_adaptive && discretisation.mesh.has_panels())?;
        let reaction = |region: RegionId, green: &Green| {
            reaction(discretisation, region, &traces[region], green)
        };
        let of_children = |parent: Option<RegionId>| -> Complex64 {
            problem
                .children(parent)
                .iter()
                .map(|&child| reaction(child, discretisation.green(parent)))
                .sum()
        };
        let mut spurious = vec![Complex64::ZERO; problem.regions.len()];
        for &region in &problem.inside_out {
            spurious[region] = match problem.medium(Some(region)) {
                Some(_) => {
                    reaction(region, discretisation.green(Some(region))) - of_children(Some(region))
                }
                None => self::reaction(
                    discretisation,
                    region,
                    &Trace {
                        u: Vec::new(),
                        ..traces[region].clone()
                    },
                    &discretisation.background,
                ),
            };
        }
        let backward =
            -problem.background.a * (of_children(None) - spurious.iter().sum::<Complex64>());
        backward.is_finite().then_some(Self { spurious, backward })
    }
}

/// ∮(w·q − u·∂w/∂n / a), for the wave w toward +x that is 1 at the scene's centre. It vanishes
/// around a region of that wave's medium.
fn reaction(
    discretisation: &Discretisation,
    region: RegionId,
    trace: &Trace,
    green: &Green,
) -> Complex64 {
    let (medium, basis) = (&green.medium, &discretisation.mesh.boundaries[region].basis);
    let slope = |normal: Point| -Complex64::I * medium.k * normal.re / medium.a;
    let sum: Complex64 = if let Basis::Circle(circle) = basis {
        let count = circle.len() + SPARE_SAMPLES;
        let term = |normal: Point| {
            let [u, q] = [&trace.u, &trace.q].map(|values| circle.evaluate(values, normal));
            medium.plane_wave(Point::ONE, circle.center + normal * circle.radius)
                * (q - u * slope(normal))
        };
        let normals = (0..count).map(|i| Point::cis(TAU * i as f64 / count as f64));
        normals.map(term).sum::<Complex64>() * (TAU * circle.radius / count as f64)
    } else {
        let (tester, mut values, mut slopes) =
            (PlaneWaves::new(basis, green), Vec::new(), Vec::new());
        tester.test(medium, Point::ONE, &mut values);
        tester.test_weighted(medium, Point::ONE, slope, &mut slopes);
        let dot = |a: &[Complex64], b: &[Complex64]| {
            a.iter().zip(b).map(|(a, b)| a * b).sum::<Complex64>()
        };
        dot(&values, &trace.q) - dot(&slopes, &trace.u)
    };
    sum / medium.plane_wave(Point::ONE, discretisation.problem.center)
}
