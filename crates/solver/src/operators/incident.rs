//! Incident fields, evaluated at points and tested on a basis.

use num_complex::Complex64;

use super::green::Green;
use super::matrices::{from_inside, from_outside};
use super::moments::SourcePanel;
use crate::basis::{Basis, Circle, Facet, Nodes};
use crate::linalg::Block;
use crate::numerics::{Point, dot, length};
use crate::problem::{IncidentField, Problem, WaveMedium};

/// A line source in a medium is this multiple of G. Alone in the background it is H₀⁽²⁾(kρ).
pub(crate) fn line_amplitude(problem: &Problem, medium: &WaveMedium) -> Complex64 {
    4.0 * Complex64::I * medium.a / problem.background.a
}

/// The waves that make up the problem's beam at a point or, for `None`, on every boundary.
fn beam_waves(problem: &Problem, point: Option<Point>) -> impl Iterator<Item = (Point, Complex64)> {
    let spectrum = problem
        .beam()
        .map(|beam| point.map_or_else(|| beam.on_scene(), |it| beam.at(it)));
    spectrum.into_iter().flat_map(|it| it.waves.iter().copied())
}

/// Every method gives the field as it would be if the medium of `green` filled all space.
impl IncidentField {
    pub fn value(&self, problem: &Problem, green: &Green, point: Point) -> Complex64 {
        match *self {
            Self::PlaneWave(direction) => green.medium.plane_wave(direction, point),
            Self::Beam(_) => beam_waves(problem, Some(point))
                .map(|(direction, factor)| factor * green.medium.plane_wave(direction, point))
                .sum(),
            Self::LineSource { position, .. } => {
                line_amplitude(problem, &green.medium) * green.at(length(point - position)).0
            }
        }
    }

    /// The derivatives along x and y.
    pub fn gradient(&self, problem: &Problem, green: &Green, point: Point) -> [Complex64; 2] {
        let (slope, along) = match *self {
            Self::PlaneWave(direction) => {
                let value = green.medium.plane_wave(direction, point);
                (-Complex64::I * green.medium.k * value, direction)
            }
            Self::Beam(_) => {
                return beam_waves(problem, Some(point)).fold(
                    Default::default(),
                    |[x, y], (direction, factor)| {
                        let slope = -Complex64::I
                            * green.medium.k
                            * factor
                            * green.medium.plane_wave(direction, point);
                        [x + slope * direction.re, y + slope * direction.im]
                    },
                );
            }
            Self::LineSource { position, .. } => {
                let distance = length(point - position);
                let slope = line_amplitude(problem, &green.medium) * green.at(distance).1;
                (slope, (point - position) / distance)
            }
        };
        [slope * along.re, slope * along.im]
    }

    /// The field tested on a basis whose body does not hold the source.
    pub fn tested_outside(
        &self,
        problem: &Problem,
        green: &Green,
        basis: &Basis,
    ) -> Vec<Complex64> {
        match *self {
            Self::PlaneWave(direction) => {
                let mut tested = Vec::with_capacity(basis.len());
                PlaneWaves::new(basis, green).test(&green.medium, direction, &mut tested);
                tested
            }
            Self::Beam(_) => {
                let (tester, mut one, mut sums) = (
                    PlaneWaves::new(basis, green),
                    Vec::new(),
                    vec![Complex64::ZERO; basis.len()],
                );
                if let PlaneWaves::Panels(panels) = &tester {
                    for (facet, nodes) in panels {
                        for (position, _, weights) in nodes.iter() {
                            let value =
                                self.value(problem, green, facet.panel.shape.anchor + position);
                            (sums[facet.offset..].iter_mut().zip(weights))
                                .for_each(|(sum, weight)| *sum += value * weight);
                        }
                    }
                    return sums;
                }
                for (direction, factor) in beam_waves(problem, None) {
                    tester.test(&green.medium, direction, &mut one);
                    (sums.iter_mut().zip(one.drain(..)))
                        .for_each(|(sum, value)| *sum += factor * value);
                }
                sums
            }
            Self::LineSource { position, .. } => {
                let amplitude = line_amplitude(problem, &green.medium);
                let row = from_outside(&[position], basis, green);
                row.iter().map(|value| value * amplitude).collect()
            }
        }
    }

    /// The field and its outward derivative, tested on panels or on a circle around the source.
    pub fn tested_with_slope(&self, problem: &Problem, green: &Green, basis: &Basis) -> [Block; 2] {
        match *self {
            Self::PlaneWave(direction) => {
                let (waves, mut tested) = (PlaneWaves::new(basis, green), [Vec::new(), Vec::new()]);
                let slope = |normal| -Complex64::I * green.medium.k * dot(direction, normal);
                waves.test(&green.medium, direction, &mut tested[0]);
                waves.test_weighted(&green.medium, direction, slope, &mut tested[1]);
                tested.map(Block::column)
            }
            Self::Beam(_) => unreachable!("a beam starts in no region, and no baseline takes one"),
            Self::LineSource { position, .. } => {
                let amplitude = line_amplitude(problem, &green.medium);
                from_inside(position, basis, green).map(|layer| layer * amplitude)
            }
        }
    }
}

/// A rule for a panel's functions against any plane wave.
pub(crate) fn wave_nodes(facet: &Facet, green: &Green) -> Nodes {
    let mut rule = Vec::new();
    SourcePanel::<false>::new(&facet.panel, green)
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
    pub fn test(&self, medium: &WaveMedium, direction: Point, tested: &mut Vec<Complex64>) {
        self.test_weighted(medium, direction, |_| Complex64::ONE, tested);
    }

    /// On panels, the wave is first multiplied by a function of the outward normal.
    pub fn test_weighted(
        &self,
        medium: &WaveMedium,
        direction: Point,
        weight: impl Fn(Point) -> Complex64,
        tested: &mut Vec<Complex64>,
    ) {
        let wave = |point: Point| medium.plane_wave(direction, point);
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
