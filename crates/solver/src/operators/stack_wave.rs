//! A ground's own wave, tested on the bases in one of its layers.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::green::Green;
use super::incident::wave_nodes;
use crate::basis::{Basis, Circle, Facet};
use crate::numerics::{Point, orders_needed};

/// A wave that needs more than this many times a circle's own modes has died before it gets there.
const SPARE_MODES: usize = 16;

/// A node at which a wave is sampled, and how its value and slope there enter each function.
pub(crate) struct TestNode {
    pub position: Point,
    /// Outward.
    pub normal: Point,
    /// The index of the first function that it enters.
    pub offset: usize,
    pub of_value: Vec<Complex64>,
    /// Empty unless the basis is a circle's.
    pub of_slope: Vec<Complex64>,
}

/// Nodes that test on a facet any wave of the medium whose k_x is at most `kx`.
pub(crate) fn facet_nodes(facet: &Facet, green: &Green, kx: f64) -> Vec<TestNode> {
    // An opaque medium's own fall is followed only as far as the panel's functions follow it.
    let felt = green.log_accuracy * facet.panel.len() as f64 / facet.panel.shape.fastest;
    let mut faster = green.clone().without_cutoff();
    faster.scale = green
        .scale
        .min(felt)
        .max(kx)
        .max(green.medium.real_wavenumber());
    let node = |(position, normal, weights): (Point, Point, &[f64])| TestNode {
        position: facet.panel.shape.anchor + position,
        normal: normal * facet.outward,
        offset: facet.offset,
        of_value: weights.iter().map(|&weight| weight.into()).collect(),
        of_slope: Vec::new(),
    };
    wave_nodes(facet, &faster).iter().map(node).collect()
}

/// The same for a whole member of the layer.
pub(crate) fn member_nodes(basis: &Basis, green: &Green, kx: f64) -> Vec<TestNode> {
    match basis {
        Basis::Panels(facets) => (facets.iter())
            .flat_map(|facet| facet_nodes(facet, green, kx))
            .collect(),
        Basis::Circle(circle) => circle_nodes(circle, green, kx),
        Basis::Dampers(points) => {
            let node = |(offset, &position): (usize, &Point)| TestNode {
                position,
                normal: Point::ZERO,
                offset,
                of_value: vec![Complex64::ONE],
                of_slope: Vec::new(),
            };
            points.iter().enumerate().map(node).collect()
        }
    }
}

/// A circle takes a field divided by its V. By the Wronskian that is ∂u/∂r − (k·Hₙ′/Hₙ)·u, in which
/// nothing is divided by Jₙ.
fn circle_nodes(circle: &Circle, green: &Green, kx: f64) -> Vec<TestNode> {
    let modes = orders_needed(green.scale.max(kx) * circle.radius, green.log_accuracy);
    let count = circle.order + modes.clamp(circle.order, SPARE_MODES * circle.order) + 2;
    let slopes = circle.waves(&green.medium).outgoing_slope();
    let weight = (TAU * circle.radius).sqrt() / count as f64;
    let node = |index: usize| {
        let normal = Point::cis(TAU * index as f64 / count as f64);
        let functions = Circle::harmonics(normal).take(circle.len());
        let of_slope: Vec<Complex64> = functions.map(|it| (it * weight).into()).collect();
        TestNode {
            position: circle.center + normal * circle.radius,
            normal,
            offset: 0,
            of_value: of_slope
                .iter()
                .zip(&slopes)
                .map(|(it, slope)| -it * slope)
                .collect(),
            of_slope,
        }
    };
    (0..count).map(node).collect()
}

impl TestNode {
    /// The outward derivative, from a field's value and its derivatives along x and y.
    pub fn slope(&self, [_, along_x, along_y]: [Complex64; 3]) -> Complex64 {
        along_x * self.normal.re + along_y * self.normal.im
    }

    /// Adds this node's share of a field with some value and outward derivative.
    pub fn test(&self, value: Complex64, slope: Complex64, tested: &mut [Complex64]) {
        for (weights, sample) in [(&self.of_value, value), (&self.of_slope, slope)] {
            let sums = tested[self.offset..].iter_mut().zip(weights);
            sums.for_each(|(sum, weight)| *sum += weight * sample);
        }
    }

    /// What a field's value and outward derivative here are multiplied by in its product with a
    /// density.
    pub fn weigh(&self, density: &[Complex64]) -> [Complex64; 2] {
        [&self.of_value, &self.of_slope].map(|weights| {
            let terms = density[self.offset..].iter().zip(weights);
            terms.map(|(value, weight)| value * weight).sum()
        })
    }
}
