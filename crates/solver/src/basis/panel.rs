//! Legendre polynomials on one stretch of a boundary.
//!
//! Function n is √(n + ½)·Pₙ(s)/√speed, which is orthonormal along the arc. The normal points to
//! the right of the direction of travel.

use std::sync::OnceLock;

use num_complex::Complex64;

use super::shape::PanelShape;
use crate::numerics::{MAX_NODES, Point, dot, gauss, legendre, legendre_slopes, length};

/// Higher orders gain little over shorter panels, and outgrow the log rules.
pub(crate) const MAX_ORDER: usize = 16;

#[derive(Debug)]
pub(crate) struct Panel {
    pub shape: PanelShape,
    pub order: usize,
    gauss_nodes: [OnceLock<Box<Nodes>>; MAX_NODES + 1],
}

/// A quadrature rule laid on a panel.
#[derive(Debug)]
pub(crate) struct Nodes {
    /// Relative to the panel's anchor.
    pub positions: Vec<Point>,
    pub normals: Vec<Point>,
    /// For each node in turn, its weight times each basis function.
    pub weights: Vec<f64>,
}

impl Panel {
    pub fn new(shape: PanelShape, order: usize) -> Self {
        Self {
            shape,
            order,
            gauss_nodes: [const { OnceLock::new() }; _],
        }
    }

    pub fn moved(&self, shift: Point) -> Self {
        let mut shape = self.shape.clone();
        shape.anchor += shift;
        Self::new(shape, self.order)
    }

    pub fn len(&self) -> usize {
        self.order + 1
    }

    /// The factor that normalises Pₙ.
    pub fn norm(n: usize) -> f64 {
        (n as f64 + 0.5).sqrt()
    }

    pub fn gauss_nodes(&self, count: usize) -> &Nodes {
        self.gauss_nodes[count].get_or_init(|| Box::new(self.nodes(gauss(count))))
    }

    pub fn nodes(&self, rule: &[(f64, f64)]) -> Nodes {
        let mut nodes = Nodes {
            positions: Vec::with_capacity(rule.len()),
            normals: Vec::with_capacity(rule.len()),
            weights: Vec::with_capacity(rule.len() * self.len()),
        };
        let norms: [f64; MAX_ORDER + 1] = std::array::from_fn(Self::norm);
        for &(s, weight) in rule {
            let (position, velocity, _) = self.shape.jet(s);
            let speed = length(velocity);
            nodes.positions.push(position);
            nodes.normals.push(-Point::I * velocity / speed);
            let weight = weight * speed.sqrt();
            let values = norms[..self.len()].iter().zip(legendre(s));
            nodes
                .weights
                .extend(values.map(|(norm, value)| weight * norm * value));
        }
        nodes
    }

    /// The value at `s` of the function with these coefficients.
    pub fn evaluate(&self, coefficients: &[Complex64], s: f64) -> Complex64 {
        let terms = coefficients[..self.len()]
            .iter()
            .zip(legendre(s))
            .enumerate();
        let sum: Complex64 = terms
            .map(|(n, (c, value))| c * (Self::norm(n) * value))
            .sum();
        sum / length(self.shape.jet(s).1).sqrt()
    }

    /// The derivative of that function with respect to arc length.
    pub fn evaluate_slope(&self, coefficients: &[Complex64], s: f64) -> Complex64 {
        let (_, velocity, acceleration) = self.shape.jet(s);
        let speed = length(velocity);
        let terms = coefficients[..self.len()].iter().zip(legendre_slopes(s));
        let of_series: Complex64 = (terms.enumerate())
            .map(|(n, (c, slope))| c * (Self::norm(n) * slope))
            .sum();
        let of_weight = dot(velocity, acceleration) / (2.0 * speed * speed);
        (of_series / speed.sqrt() - self.evaluate(coefficients, s) * of_weight) / speed
    }
}

impl Nodes {
    /// Each node's position, normal and weighted basis functions.
    pub fn iter(&self) -> impl Iterator<Item = (Point, Point, &[f64])> {
        let width = (self.weights.len() / self.positions.len().max(1)).max(1);
        let geometry = self.positions.iter().zip(&self.normals);
        geometry
            .zip(self.weights.chunks_exact(width))
            .map(|((&p, &n), weights)| (p, n, weights))
    }
}
