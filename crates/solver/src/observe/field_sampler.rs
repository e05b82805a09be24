//! The field at any points of a scene.

use std::sync::OnceLock;

use nacre_scene::Polarization;
use num_complex::Complex64;

use super::near_field::{RegionField, Sum};
use super::observables::Observables;
use super::open_field::{Jet, bare_field, field_of_orders};
use crate::numerics::{Point, parallel};
use crate::problem::{Problem, RegionId, Way};

/// More points than this are worth spreading over threads.
const THREADED_POINTS: usize = 1_000;
/// A point on a line source is moved this many radians away from it, so that its field is finite.
const SOURCE_CORE: f64 = 1e-12;
const NOT_A_NUMBER: Complex64 = Complex64::new(f64::NAN, f64::NAN);

/// Which field [`Solution::field`](crate::Solution::field) gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldPart {
    /// The field that is really there.
    Total,
    /// The total field less that of the source alone in the background, or over the bare ground.
    Scattered,
}

/// The whole field at a point, scaled so that both parts of a plane wave have the same size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PointField {
    /// E_z for TM, and H_z for TE.
    pub axial: Complex64,
    /// The x and y components of H for TM, and of E for TE.
    pub transverse: [Complex64; 2],
    /// The size of the incident field there.
    pub incident: f64,
    /// The sum of the sizes of the terms of `axial`.
    pub magnitude: f64,
}

/// Where the field at a point comes from.
#[derive(Clone, Copy)]
enum Place {
    /// The field at a point of a region, times Bloch's phase.
    Region(Option<RegionId>, Point, Complex64),
    /// Above or below a period's cell.
    Beyond(Way),
    /// Outside a ground's window, or at no finite point.
    Unknown,
}

pub(crate) struct FieldSampler<'a> {
    observables: &'a Observables,
    part: FieldPart,
    /// The same line source over the bare ground.
    bare: Option<Box<Self>>,
    /// For the background and each region, made when a point first falls in it.
    fields: Vec<OnceLock<RegionField<'a>>>,
}

impl<'a> FieldSampler<'a> {
    /// The scattered field of a line source over a ground needs the solve with no bodies, `bare`.
    pub fn new(
        observables: &'a Observables,
        part: FieldPart,
        bare: Option<&'a Observables>,
    ) -> Self {
        let slots = 0..=observables.discretisation.problem.regions.len();
        Self {
            observables,
            part,
            bare: bare.map(|bare| Box::new(Self::new(bare, FieldPart::Total, None))),
            fields: slots.map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn axial_fields(&self, points: &[[f64; 2]]) -> Vec<Complex64> {
        parallel::map(points.len(), points.len() >= THREADED_POINTS, |index| {
            let point = self.off_source(points[index]);
            self.axial(point, self.locate(point)).value
        })
    }

    pub fn whole_fields(&self, points: &[[f64; 2]]) -> Vec<PointField> {
        let discretisation = &self.observables.discretisation;
        let (problem, green) = (&discretisation.problem, &discretisation.background);
        parallel::map(points.len(), points.len() >= THREADED_POINTS, |index| {
            let point = self.off_source(points[index]);
            let place = self.locate(point);
            let Sum { value, magnitude } = self.axial(point, place);
            PointField {
                axial: value,
                transverse: self.transverse(point, place),
                incident: if point.is_finite() {
                    problem.incident.value(problem, green, point).norm()
                } else {
                    0.0
                },
                magnitude,
            }
        })
    }

    fn problem(&self) -> &'a Problem {
        &self.observables.discretisation.problem
    }

    fn off_source(&self, [x, y]: [f64; 2]) -> Point {
        let (problem, point) = (self.problem(), Point::new(x, y));
        match problem.incident.singular_point() == Some(point) {
            true => point + (SOURCE_CORE / problem.vacuum_k).max(point.l1_norm() * f64::EPSILON),
            false => point,
        }
    }

    fn locate(&self, point: Point) -> Place {
        let problem = self.problem();
        match problem.environment() {
            _ if !point.is_finite() => Place::Unknown,
            None => Place::Region(problem.region_at(point), point, Complex64::ONE),
            Some(it) if !it.covers(point.re) => Place::Unknown,
            Some(it) if problem.is_periodic() && point.im > it.frame.y1 => Place::Beyond(Way::Up),
            Some(it) if problem.is_periodic() && point.im < it.frame.y0 => Place::Beyond(Way::Down),
            Some(it) => {
                let (point, periods) = it.wrap(point);
                Place::Region(
                    problem.region_at(it.clamp(point)),
                    point,
                    it.bloch_phase(periods),
                )
            }
        }
    }

    /// `None` in a conductor, and where no wave can reach.
    fn field_in(&self, region: Option<RegionId>) -> Option<&RegionField<'a>> {
        let Observables {
            discretisation,
            traces,
            ..
        } = self.observables;
        let is_lit = |region: RegionId| {
            let region = &self.problem().regions[region];
            !region.is_conductor() && !region.sides.is_empty()
        };
        let make = || RegionField::new(discretisation, traces, region);
        region
            .is_none_or(is_lit)
            .then(|| self.fields[Problem::slot(region)].get_or_init(make))
    }

    fn axial(&self, point: Point, place: Place) -> Sum {
        let of_jet = |jet: Option<Jet>| jet.map_or(Complex64::ZERO, |it| it.parts[0]);
        let mut sum = Sum::default();
        match place {
            Place::Unknown => sum.value = NOT_A_NUMBER,
            Place::Beyond(way) => sum.add(of_jet(field_of_orders(self.observables, way, point))),
            Place::Region(region, point, phase) => {
                sum = self
                    .field_in(region)
                    .map_or(sum, |field| field.total(point));
                sum.value *= phase;
            }
        }
        let (problem, green) = (self.problem(), &self.observables.discretisation.background);
        sum.value -= match (self.part, &self.bare, problem.environment()) {
            (FieldPart::Total, ..) => Complex64::ZERO,
            _ if sum.value.is_nan() => Complex64::ZERO,
            (_, Some(bare), _) => bare.axial(point, bare.locate(point)).value,
            (_, _, Some(environment)) => of_jet(bare_field(environment, point)),
            _ => problem.incident.value(problem, green, point),
        };
        sum
    }

    /// By Maxwell's equations it is ±ẑ × ∇u/(j·a), over the same for the incident wave.
    fn transverse(&self, point: Point, place: Place) -> [Complex64; 2] {
        let discretisation = &self.observables.discretisation;
        let (problem, background) = (self.problem(), self.problem().background);
        let sign = match problem.polarization {
            Polarization::TM => 1.0,
            Polarization::TE => -1.0,
        };
        let turned = |[x, y]: [Complex64; 2], a: Complex64| {
            [-y, x].map(|slope| slope * sign * background.a / (Complex64::I * background.k * a))
        };
        let of_jet = |jet: Option<Jet>| {
            jet.map_or_else(
                Default::default,
                |Jet {
                     parts: [_, x, y],
                     a,
                 }| turned([x, y], a),
            )
        };
        let total = match place {
            Place::Unknown => return [NOT_A_NUMBER; 2],
            Place::Beyond(way) => of_jet(field_of_orders(self.observables, way, point)),
            Place::Region(region, point, phase) => {
                let gradient = self.field_in(region).map(|field| field.gradient(point));
                let a = discretisation.green(region).medium.a;
                turned(gradient.unwrap_or_default(), a).map(|it| it * phase)
            }
        };
        let [x, y] = match (self.part, &self.bare, problem.environment()) {
            (FieldPart::Total, ..) => return total,
            (_, Some(bare), _) => bare.transverse(point, bare.locate(point)),
            (_, _, Some(environment)) => of_jet(bare_field(environment, point)),
            _ => turned(
                problem
                    .incident
                    .gradient(problem, &discretisation.background, point),
                background.a,
            ),
        };
        [total[0] - x, total[1] - y]
    }
}
