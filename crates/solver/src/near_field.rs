//! The field at a point, from the traces around the region that holds it.

use num_complex::Complex64;

use crate::basis::{Basis, CircleWaves, Facet, Point, dot, length};
use crate::incident::{line_amplitude, plane_wave};
use crate::level::Level;
use crate::operators::{NO_MOMENTS, Source};
use crate::problem::Excitation;
use crate::special::Green;
use crate::traces::Trace;

/// In parts of a body's size. Walls that touch were merged from up to this far apart, so the side
/// that a nearer point lies on is not known.
const ON_WALL: f64 = 4e-9;
/// In panel radii beyond the panel: from here on one rule serves, with its densities summed once.
const FAR: f64 = 1.0;

/// The layers that radiate from one panel.
struct PanelSheet<'a> {
    facet: &'a Facet,
    source: Source<'a, true>,
    single: Vec<Complex64>,
    double: Vec<Complex64>,
    u: &'a [Complex64],
    /// A point nearer than this takes the panel's own value.
    slack: f64,
    /// Position, normal, and both weighted densities.
    far: Option<Vec<(Point, Point, Complex64, Complex64)>>,
}

/// Everything that radiates into one region.
pub(crate) struct RegionField<'a> {
    level: &'a Level,
    region: Option<usize>,
    green: &'a Green,
    panels: Vec<PanelSheet<'a>>,
    points: Vec<(Point, Complex64)>,
    /// The amplitudes of each circle's waves, and whether the region is inside it.
    circles: Vec<(CircleWaves, Vec<Complex64>, bool)>,
}

impl<'a> RegionField<'a> {
    /// For a penetrable region that takes part, or the background.
    pub fn new(level: &'a Level, traces: &'a [Trace], region: Option<usize>) -> Self {
        let green = level.green(region);
        let mut field = Self {
            level,
            region,
            green,
            panels: Vec::new(),
            points: Vec::new(),
            circles: Vec::new(),
        };
        if let Some(own) = region {
            field.add(own, &traces[own], (&traces[own].q, &traces[own].u), 1.0);
        }
        for &child in level.problem.children(region) {
            let trace = &traces[child];
            field.add(child, trace, trace.radiating(), -1.0);
            if let (Basis::Dampers(points), Some([_, currents])) =
                (&level.plan.boundary(child).dampers, &trace.currents)
            {
                field.points.extend(
                    points
                        .iter()
                        .zip(currents)
                        .map(|(&point, current)| (point, -green.medium.a * current)),
                );
            }
        }
        field
    }

    /// Adds `sign·(a·S·single − D·double)` on a region's boundary.
    fn add(
        &mut self,
        region: usize,
        trace: &'a Trace,
        (single, double): (&[Complex64], &[Complex64]),
        sign: f64,
    ) {
        let a = self.green.medium.a * sign;
        let facets = match &self.level.plan.boundary(region).basis {
            Basis::Panels(facets) => facets,
            Basis::Dampers(_) => return,
            Basis::Circle(circle) => {
                let waves = circle.waves(&self.green.medium);
                let mut amplitudes: Vec<Complex64> = single.iter().map(|value| a * value).collect();
                for ((amplitude, u), slope) in amplitudes
                    .iter_mut()
                    .zip(double)
                    .zip(waves.outgoing_slope())
                {
                    *amplitude -= slope * u;
                }
                return self.circles.push((waves, amplitudes, sign > 0.0));
            }
        };
        for facet in facets {
            let own = |values: &[Complex64], factor: Complex64| -> Vec<Complex64> {
                values
                    .iter()
                    .skip(facet.offset)
                    .take(facet.panel.len())
                    .map(|value| value * factor)
                    .collect()
            };
            let (single, double) = (own(single, a), own(double, (-sign * facet.outward).into()));
            let (shape, source) = (&facet.panel.shape, Source::new(&facet.panel, self.green));
            let sum = |values: &[Complex64], weights: &[f64]| {
                values.iter().zip(weights).map(|(v, w)| v * w).sum()
            };
            let far = source.far_nodes(FAR * shape.radius).map(|nodes| {
                nodes
                    .iter()
                    .map(|(at, normal, weights)| {
                        (at, normal, sum(&single, weights), sum(&double, weights))
                    })
                    .collect()
            });
            let slack = 2.0 * shape.misfit + ON_WALL * self.level.problem.sizes[region];
            self.panels.push(PanelSheet {
                facet,
                source,
                single,
                double,
                u: &trace.u[facet.offset..],
                slack,
                far,
            });
        }
    }

    /// The total field.
    pub fn total(&self, point: Point) -> Complex64 {
        let problem = &self.level.problem;
        let direct = match problem.excitation {
            Excitation::Plane(direction) if self.region.is_none() => {
                plane_wave(&self.green.medium, direction, point)
            }
            Excitation::Line { position, region } if region == self.region => {
                line_amplitude(problem, &self.green.medium)
                    * self.green.at(length(point - position)).0
            }
            _ => Complex64::ZERO,
        };
        self.radiated(point)
            .map_or_else(|on_wall| on_wall, |radiated| radiated + direct)
    }

    /// The field of the boundaries alone; or, for a point on one, the total field as the error.
    pub fn radiated(&self, point: Point) -> Result<Complex64, Complex64> {
        let mut sum: Complex64 = self
            .points
            .iter()
            .map(|&(at, strength)| strength * self.green.at(length(point - at)).0)
            .sum();
        for (waves, amplitudes, inside) in &self.circles {
            let offset = point - waves.circle.center;
            if (length(offset) - waves.circle.radius).abs() < 2.0 * self.green.reach() {
                let values = if *inside {
                    waves.inside(offset, waves.circle.order)
                } else {
                    waves.outside(offset)
                };
                sum += values
                    .iter()
                    .zip(amplitudes)
                    .map(|(value, amplitude)| value * amplitude)
                    .sum::<Complex64>();
            }
        }
        for sheet in &self.panels {
            sum += sheet.at(point, self.green)?;
        }
        Ok(sum)
    }
}

impl PanelSheet<'_> {
    fn at(&self, point: Point, green: &Green) -> Result<Complex64, Complex64> {
        let panel = &self.facet.panel;
        let local = point - panel.shape.anchor;
        let clearance = length(local - panel.shape.coefficients[0]) - panel.shape.radius;
        if clearance > green.reach().max(self.slack) {
            return Ok(Complex64::ZERO);
        }
        if let Some(nodes) = self
            .far
            .as_ref()
            .filter(|_| clearance > FAR * panel.shape.radius)
        {
            let term = |&(at, normal, single, double): &(Point, Point, Complex64, Complex64)| {
                let distance = length(at - local);
                let (value, slope) = green.at(distance);
                value * single + slope * double * (dot(at - local, normal) / distance)
            };
            return Ok(nodes.iter().map(term).sum());
        }
        let projection = panel.shape.project(local);
        if length(projection.offset) <= self.slack {
            return Err(panel.evaluate(self.u, projection.s));
        }
        let mut moments = NO_MOMENTS;
        self.source
            .at(local, Point::ZERO, &mut Vec::new(), &mut moments);
        let layer = |kind: usize, density: &[Complex64]| -> Complex64 {
            density.iter().zip(&moments).map(|(d, m)| d * m[kind]).sum()
        };
        Ok(layer(0, &self.single) + layer(1, &self.double))
    }
}
