//! Restores the net flux through each boundary of a scene far smaller than the wavelength.
//!
//! There u is nearly constant, and ∮q is of order (ka)² while its round-off is not small at all.
//! That would swamp the monopole and the absorption. Green's identity with a wave that is nearly 1
//! measures the round-off, to a precision of ka times its own, so that it can be taken out.

use std::f64::consts::TAU;

use nacre_scene::Polarization;
use num_complex::Complex64;

use crate::basis::{Basis, Point};
use crate::incident::{PlaneWaves, plane_wave};
use crate::level::Level;
use crate::problem::{Excitation, Problem};
use crate::special::Green;
use crate::traces::Trace;

/// In radians across the scene. Above this, round-off is far below the finest tolerance's needs.
const TINY: f64 = 0.05;
/// Samples on a circle beyond its own modes: a wave this slow has no more that matter.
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
    // A conductor in TM, like a line source, makes a flux that needs no help.
    let is_faint = matches!(problem.excitation, Excitation::Plane(_))
        && (problem.polarization == Polarization::TE || media().all(|medium| medium.is_some()));
    Some(densest * problem.extent).filter(|&size| size < TINY && is_faint)
}

pub(crate) struct Fluxes {
    /// For each region, the flux that round-off made in it.
    pub spurious: Vec<Complex64>,
    /// The far-field amplitude toward −x, without that flux.
    pub backward: Complex64,
}

impl Fluxes {
    /// `None` where there is nothing to restore.
    pub fn measure(level: &Level, traces: &[Trace]) -> Option<Self> {
        let problem = &level.problem;
        tiny_size(problem).filter(|_| level.plan.is_adaptive && level.plan.has_panels())?;
        let reaction =
            |region: usize, green: &Green| reaction(level, region, &traces[region], green);
        let of_children = |parent: Option<usize>| -> Complex64 {
            problem
                .children(parent)
                .iter()
                .map(|&child| reaction(child, level.green(parent)))
                .sum()
        };
        let mut spurious = vec![Complex64::ZERO; problem.regions.len()];
        for &region in &problem.inside_out {
            spurious[region] = match problem.medium(Some(region)) {
                Some(_) => reaction(region, level.green(Some(region))) - of_children(Some(region)),
                None => self::reaction(
                    level,
                    region,
                    &Trace {
                        u: Vec::new(),
                        ..traces[region].clone()
                    },
                    &level.background,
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
fn reaction(level: &Level, region: usize, trace: &Trace, green: &Green) -> Complex64 {
    let (medium, basis) = (&green.medium, &level.plan.boundary(region).basis);
    let slope = |normal: Point| -Complex64::I * medium.k * normal.re / medium.a;
    let sum: Complex64 = if let Basis::Circle(circle) = basis {
        let count = circle.len() + SPARE_SAMPLES;
        let term = |normal: Point| {
            let [u, q] = [&trace.u, &trace.q].map(|values| circle.evaluate(values, normal));
            plane_wave(medium, Point::ONE, circle.center + normal * circle.radius)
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
    sum / plane_wave(medium, Point::ONE, level.problem.center)
}
