//! Sources, and their fields tested on a basis.

use num_complex::Complex64;

use crate::basis::{Basis, Circle, Facet, Nodes, Point, dot};
use crate::medium::Medium;
use crate::operators::Source;
use crate::problem::Problem;
use crate::special::Green;

/// The multiple of G that a line source is in a medium. Alone in the background it is H₀⁽²⁾(kρ).
pub(crate) fn line_amplitude(problem: &Problem, medium: &Medium) -> Complex64 {
    4.0 * Complex64::I * medium.a / problem.background.a
}

/// The value at a point of the plane wave that is 1 at the origin.
pub(crate) fn plane_wave(medium: &Medium, direction: Point, point: Point) -> Complex64 {
    let along = dot(direction, point);
    match medium.k.im {
        0.0 => Complex64::cis(-medium.k.re * along),
        _ => (-Complex64::I * medium.k * along).exp(),
    }
}

/// A rule for a panel's functions against any plane wave.
pub(crate) fn wave_nodes(facet: &Facet, green: &Green) -> Nodes {
    let mut rule = Vec::new();
    Source::<false>::new(&facet.panel, green)
        .integrand
        .cover(-1.0, 1.0, &mut rule);
    facet.panel.nodes(&rule)
}

/// Tests plane waves from any direction on one basis.
pub(crate) enum PlaneWaves<'a> {
    Panels(Vec<(&'a Facet, Nodes)>),
    Circle(Point, Vec<Complex64>),
    Points(&'a [Point]),
}

impl<'a> PlaneWaves<'a> {
    pub fn new(basis: &'a Basis, green: &Green) -> Self {
        match basis {
            Basis::Panels(facets) => Self::Panels(
                facets
                    .iter()
                    .map(|facet| (facet, wave_nodes(facet, green)))
                    .collect(),
            ),
            Basis::Circle(circle) => {
                Self::Circle(circle.center, circle.waves(&green.medium).plane_wave())
            }
            Basis::Dampers(points) => Self::Points(points),
        }
    }

    /// Appends the tested values.
    pub fn test(&self, medium: &Medium, direction: Point, tested: &mut Vec<Complex64>) {
        self.test_weighted(medium, direction, |_| Complex64::ONE, tested);
    }

    /// On panels, the wave is first multiplied by a function of the outward normal.
    pub fn test_weighted(
        &self,
        medium: &Medium,
        direction: Point,
        weight: impl Fn(Point) -> Complex64,
        tested: &mut Vec<Complex64>,
    ) {
        let wave = |point: Point| plane_wave(medium, direction, point);
        match self {
            Self::Points(points) => tested.extend(points.iter().map(|&point| wave(point))),
            Self::Circle(center, modes) => {
                let phase = wave(*center);
                tested.extend(
                    modes
                        .iter()
                        .zip(Circle::harmonics(direction))
                        .map(|(mode, factor)| mode * phase * factor),
                );
            }
            Self::Panels(panels) => {
                for (facet, nodes) in panels {
                    let (first, phase) = (tested.len(), wave(facet.panel.shape.anchor));
                    tested.resize(first + facet.panel.len(), Complex64::ZERO);
                    for (position, normal, weights) in nodes.iter() {
                        let value = phase * wave(position) * weight(normal * facet.outward);
                        tested[first..]
                            .iter_mut()
                            .zip(weights)
                            .for_each(|(sum, weight)| *sum += value * weight);
                    }
                }
            }
        }
    }
}
