//! How much larger than the answer the terms are that cancel to give it.
//!
//! An equivalent current is a difference of two admittances. For a tiny or nearly invisible body
//! they almost agree, and across a thin plate or gap both are huge, so integrals need more digits.

use super::focus::contrast;
use super::survey::{Stretch, media};
use crate::basis::length;
use crate::problem::{Excitation, Problem};
use nacre_scene::Polarization;

/// A gap may be this many times narrower than its walls are long before it costs digits.
const HARMLESS_NARROWNESS: f64 = 300.0;
/// The same for the ratio of the background's a to a body's.
const HARMLESS_RATIO: f64 = 300.0;

/// A rough size, at most 1, of the scattered wave relative to that of a large conductor.
pub(super) fn signal(problem: &Problem) -> f64 {
    if matches!(problem.excitation, Excitation::Line { .. }) {
        return 1.0;
    }
    let background = problem.background;
    let of_region = |&region: &usize| {
        let (outside, inside) = (problem.surroundings(region), problem.medium(Some(region)));
        let dipole = (background.k.norm() * problem.sizes[region]).powi(2);
        let Some(inside) = inside else {
            return if problem.polarization == Polarization::TM {
                1.0
            } else {
                dipole
            };
        };
        let monopole =
            (inside.k * inside.k / inside.a - outside.k * outside.k / outside.a) * background.a;
        let mismatch = (inside.a - outside.a).norm() / (inside.a.norm() + outside.a.norm());
        length(monopole) * problem.layout.outline(region).area() + dipole * mismatch
    };
    problem
        .inside_out
        .iter()
        .map(of_region)
        .fold(f64::EPSILON, f64::max)
        .min(1.0)
}

/// The factor, at least 1, by which thin parts and near-zero media magnify an integral's error.
pub(super) fn magnification(problem: &Problem, stretches: &[Stretch]) -> f64 {
    let of_stretch = |stretch: &Stretch| {
        let media = media(problem, stretch.span.wall);
        let smallest_a = media
            .iter()
            .flatten()
            .map(|medium| medium.a.norm())
            .fold(f64::INFINITY, f64::min);
        let by_ratio = problem.background.a.norm() / smallest_a / HARMLESS_RATIO;
        // Between two metals, the equivalent model has a slit as wide as the skin depth.
        let skin = media
            .iter()
            .flatten()
            .map(|medium| medium.k.norm())
            .fold(f64::INFINITY, f64::min)
            .recip();
        let by_gap = match problem.polarization {
            Polarization::TM if contrast(media) == 1.0 => 0.0,
            _ => {
                stretch.shape.radius * (contrast(media) / stretch.gap).max(skin.recip())
                    / HARMLESS_NARROWNESS
            }
        };
        by_ratio.max(by_gap)
    };
    stretches.iter().map(of_stretch).fold(1.0, f64::max)
}
