//! What a solve found, in the forms that callers ask for.

use std::f64::consts::TAU;
use std::fmt;

use nacre_scene::results::{BoundaryCurrent, Radiation, Report};
use num_complex::Complex64;

use crate::basis::{Basis, Point, length};
use crate::incident::{line_amplitude, plane_wave};
use crate::ladder::Verdict;
use crate::level::Level;
use crate::near_field::RegionField;
use crate::outcome::{FAINTEST_RADIATION, Outcome};
use crate::parallel;
use crate::problem::Excitation;

/// Whole degrees.
const DEGREES: usize = 360;
/// A lobe is at least π/(kR) wide, and this many samples across it draw it smoothly.
const SAMPLES_PER_LOBE: f64 = 6.0;
/// Points per unknown, and the fewest on a circle, that draw a current smoothly.
const SAMPLES_PER_UNKNOWN: usize = 2;
const FEWEST_ON_CIRCLE: usize = 128;
/// Points of a field that take about as long as waking threads is worth.
const THREADED_POINTS: usize = 1_000;
/// In radians: the field of a line source is taken no nearer to it than this, so that it is finite.
const SOURCE_CORE: f64 = 1e-12;

/// Which field [`Solution::field`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldPart {
    /// The field that is really there.
    Total,
    /// The total field less that of the source alone in the background.
    Scattered,
}

/// The answer to one scenario.
#[derive(Clone)]
pub struct Solution {
    outcome: Outcome,
    verdict: Verdict,
}

impl fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Solution")
            .field(&self.report_at(&[]))
            .finish()
    }
}

impl Solution {
    pub(crate) fn new(outcome: Outcome, verdict: Verdict) -> Self {
        Self { outcome, verdict }
    }

    pub(crate) fn level(&self) -> &Level {
        &self.outcome.level
    }

    /// The far field at 0°, 1°, … 359°.
    pub fn report(&self) -> Report {
        self.report_at(&(0..DEGREES).map(|angle| angle as f64).collect::<Vec<_>>())
    }

    /// The far field at any angles, counter-clockwise from +x.
    pub fn report_at(&self, angles_deg: &[f64]) -> Report {
        let (outcome, problem) = (&self.outcome, &self.level().problem);
        let mut report = Report::default();
        report.angles_deg = angles_deg.to_vec();
        report.unknowns = outcome.unknowns;
        (report.error_estimate, report.converged) = (self.verdict.estimate, self.verdict.converged);
        report.warnings.clone_from(&self.verdict.warnings);
        let (Some(far_field), Some(mean)) = (&outcome.far_field, outcome.mean_pattern()) else {
            let warning = "The background is lossy or opaque, so waves die out before the far field: \
                           there is no echo width or cross section, only the near field.";
            report.warnings.push(warning.to_owned());
            return report;
        };
        let pattern = |scale: f64| {
            far_field
                .intensities(angles_deg)
                .iter()
                .map(|value| value * outcome.pattern_scale() * scale)
                .collect()
        };
        if let Excitation::Line { .. } = problem.excitation {
            let radiation = report.radiation.insert(Radiation::default());
            (
                radiation.pattern,
                radiation.radiated_power,
                radiation.total_power,
            ) = (pattern(1.0), mean, outcome.source_power);
            if mean < FAINTEST_RADIATION {
                report.warnings.push(format!("The source is shielded: less than {FAINTEST_RADIATION:e} of its power escapes, and the shape of so faint a pattern is not verified."));
            }
            return report;
        }
        let metres = problem.metres_per_unit;
        // Only gain gives power back; a negative value without it is within the error of zero.
        let width = |(&width, region): (&f64, &crate::problem::Region)| match region
            .medium
            .is_some_and(|medium| medium.has_gain())
        {
            true => width * metres,
            false => width.max(0.0) * metres,
        };
        let by_body: Vec<f64> = outcome
            .absorption
            .iter()
            .zip(&problem.regions)
            .map(width)
            .collect();
        let absorption = by_body.iter().fold(0.0, |sum, width| sum + width);
        report.rcs_m = Some(pattern(metres));
        report.scattering_width_m = Some(mean * metres);
        report.absorption_width_m = Some(absorption);
        report.extinction_width_m = Some(mean * metres + absorption);
        report.body_absorption_m = Some(by_body);
        report
    }

    /// How many even angles show every lobe of the pattern: a multiple of 360.
    pub fn lobe_resolving_count(&self) -> usize {
        let size = self
            .outcome
            .far_field
            .as_ref()
            .map_or(0.0, |field| field.size);
        ((2.0 * size * SAMPLES_PER_LOBE) as usize)
            .max(1)
            .next_multiple_of(DEGREES)
    }

    /// The axial field, E for TM and H for TE, at points in the scenario's unit.
    ///
    /// The time convention is e^{jωt}. A plane wave is 1 at the origin, and a line source alone in
    /// the background is H₀⁽²⁾(kρ). The tolerance bounds the far field. On and very near outlines,
    /// away from corners, expect an error of a hundredth of its square root; concentric circles
    /// keep the tolerance everywhere.
    pub fn field(&self, points: &[[f64; 2]], part: FieldPart) -> Vec<Complex64> {
        let (level, problem) = (self.level(), &self.level().problem);
        let fields: Vec<_> = (0..=problem.regions.len())
            .map(|_| std::sync::OnceLock::new())
            .collect();
        parallel::map(points.len(), points.len() >= THREADED_POINTS, |index| {
            let mut point = Point::new(points[index][0], points[index][1]);
            if !point.is_finite() {
                return Complex64::new(f64::NAN, f64::NAN);
            }
            if matches!(problem.excitation, Excitation::Line { position, .. } if position == point)
            {
                point += (SOURCE_CORE / problem.vacuum_k).max(point.l1_norm() * f64::EPSILON);
            }
            let region = problem.region_at(point);
            let is_dark = region.is_some_and(|region| {
                problem.regions[region].medium.is_none() || problem.regions[region].sides.is_empty()
            });
            let total = match is_dark {
                true => Complex64::ZERO,
                false => fields[region.map_or(0, |region| region + 1)]
                    .get_or_init(|| RegionField::new(level, &self.outcome.traces, region))
                    .total(point),
            };
            match (part, problem.excitation) {
                (FieldPart::Total, _) => total,
                (_, Excitation::Plane(direction)) => {
                    total - plane_wave(&problem.background, direction, point)
                }
                (_, Excitation::Line { position, .. }) => {
                    total
                        - line_amplitude(problem, &problem.background)
                            * level.background.at(length(point - position)).0
                }
            }
        })
    }

    /// The field and the true and equivalent currents on each boundary, from the innermost outward.
    ///
    /// Conductors that touch count as one, under the first of them. PMCHWT and GIBC have no single
    /// equivalent current, and leave it empty.
    pub fn currents(&self) -> Vec<BoundaryCurrent> {
        self.level()
            .problem
            .inside_out
            .iter()
            .map(|&region| self.current_on(region))
            .collect()
    }

    fn current_on(&self, region: usize) -> BoundaryCurrent {
        let (problem, trace) = (&self.level().problem, &self.outcome.traces[region]);
        let basis = &self.level().plan.boundary(region).basis;
        let mut equivalent = trace.currents.as_ref().map(|[current, _]| current.clone());
        if let (Basis::Circle(circle), Some(current)) = (basis, &mut equivalent) {
            let single = circle.waves(&problem.surroundings(region)).single();
            current
                .iter_mut()
                .zip(single)
                .for_each(|(current, single)| *current /= single);
        }
        let pairs = |values: Vec<Complex64>| {
            values
                .into_iter()
                .map(|value| [value.re, value.im])
                .collect()
        };
        let sampled = |coefficients: &[Complex64], factor: Complex64| {
            pairs(
                samples(basis, coefficients)
                    .into_iter()
                    .map(|(_, value)| value * factor)
                    .collect(),
            )
        };
        let to_current = (Complex64::I * problem.vacuum_k).inv();
        let mut result = BoundaryCurrent::default();
        result.body = region;
        result.points = pairs(
            samples(basis, &trace.u)
                .into_iter()
                .map(|(point, _)| point)
                .collect(),
        );
        result.field = sampled(&trace.u, Complex64::ONE);
        result.true_current = sampled(&trace.q, to_current);
        result.equivalent_current = equivalent
            .map(|current| sampled(&current, to_current))
            .unwrap_or_default();
        result
    }
}

/// Points counter-clockwise along a boundary, with a function's value at each.
fn samples(basis: &Basis, coefficients: &[Complex64]) -> Vec<(Point, Complex64)> {
    match basis {
        Basis::Circle(circle) => {
            let count = (SAMPLES_PER_UNKNOWN * circle.len()).max(FEWEST_ON_CIRCLE);
            let directions = (0..count).map(|i| Point::cis(TAU * i as f64 / count as f64));
            directions
                .map(|turn| {
                    (
                        circle.center + turn * circle.radius,
                        circle.evaluate(coefficients, turn),
                    )
                })
                .collect()
        }
        Basis::Panels(facets) => facets
            .iter()
            .flat_map(|facet| {
                let count = SAMPLES_PER_UNKNOWN * facet.panel.order + 1;
                (0..count).map(move |i| {
                    let s = facet.outward * ((2 * i + 1) as f64 / count as f64 - 1.0);
                    (
                        facet.panel.shape.at(s),
                        facet.panel.evaluate(&coefficients[facet.offset..], s),
                    )
                })
            })
            .collect(),
        Basis::Dampers(points) => points
            .iter()
            .copied()
            .zip(coefficients.iter().copied())
            .collect(),
    }
}
