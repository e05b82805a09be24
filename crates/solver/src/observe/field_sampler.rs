//! The field at any points of a scene.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use num_complex::Complex64;

use super::field_source::Sum;
use super::near_field::RegionField;
use super::observables::Observables;
use super::open_field::{bare_field, field_of_orders};
use super::point_field::{NOT_A_NUMBER, PointField, norm, vectors};
use crate::numerics::{Point, parallel};
use crate::problem::{Jet, Problem, RegionId, WaveMedium, Way};

/// More points than this are worth spreading over threads.
const THREADED_POINTS: usize = 1_000;
/// A point on a line source is moved this many radians away from it, so that its field is finite.
const SOURCE_CORE: f64 = 1e-12;

/// Which field [`Solution::field`](crate::Solution::field) gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldPart {
    /// The field that is really there.
    Total,
    /// The total field less that of the source alone in the background, or over the bare ground.
    Scattered,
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
    /// Whether it has been asked for so many points that clusters of sources pay.
    is_busy: AtomicBool,
    /// The same line source over the bare ground.
    bare: Option<Box<Self>>,
    /// For the background and each region, and for each component, made when a point first falls in it.
    fields: Vec<[OnceLock<RegionField<'a>>; 2]>,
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
            is_busy: AtomicBool::new(false),
            bare: bare.map(|bare| Box::new(Self::new(bare, FieldPart::Total, None))),
            fields: slots.map(|_| Default::default()).collect(),
        }
    }

    pub fn axial_fields(&self, points: &[[f64; 2]]) -> Vec<Complex64> {
        parallel::map(points.len(), self.note_count(points), |index| {
            let point = self.off_source(points[index]);
            self.axial(point, self.locate(point)) * self.problem().elevation_cosine()
        })
    }

    pub fn whole_fields(&self, points: &[[f64; 2]]) -> Vec<PointField> {
        parallel::map(points.len(), self.note_count(points), |index| {
            self.whole(self.off_source(points[index]))
        })
    }

    /// Whether the points are many.
    fn note_count(&self, points: &[[f64; 2]]) -> bool {
        self.is_busy.store(points.len() >= THREADED_POINTS, Relaxed);
        points.len() >= THREADED_POINTS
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
    fn field_in(&self, region: Option<RegionId>, component: usize) -> Option<&RegionField<'a>> {
        let is_lit = |region: RegionId| {
            let region = &self.problem().regions[region];
            !region.is_conductor() && !region.sides.is_empty()
        };
        let observables = self.observables;
        let make = || {
            let field = RegionField::new(
                &observables.discretisation,
                observables.component(component),
                region,
                component,
            );
            if self.is_busy.load(Relaxed) {
                field.clustered()
            } else {
                field
            }
        };
        (region.is_none_or(is_lit) && component < self.problem().components())
            .then(|| self.fields[Problem::slot(region)][component].get_or_init(make))
    }

    fn axial(&self, point: Point, place: Place) -> Complex64 {
        let first =
            |field: Option<(WaveMedium, [Jet; 2])>| field.map_or(Complex64::ZERO, |it| it.1[0][0]);
        let total = match place {
            Place::Unknown => return NOT_A_NUMBER,
            Place::Beyond(way) => first(field_of_orders(self.observables, way, point)),
            Place::Region(region, point, phase) => (self.field_in(region, 0))
                .map_or(Complex64::ZERO, |it| it.total(point).value * phase),
        };
        let (problem, green) = (self.problem(), &self.observables.discretisation.background);
        total
            - match (self.part, &self.bare, problem.environment()) {
                (FieldPart::Total, ..) => Complex64::ZERO,
                (_, Some(bare), _) => bare.axial(point, bare.locate(point)),
                (_, _, Some(_)) => first(bare_field(problem, point)),
                _ => problem.incident.value(problem, green, point),
            }
    }

    fn whole(&self, point: Point) -> PointField {
        let (problem, discretisation, mut field) = (
            self.problem(),
            &self.observables.discretisation,
            PointField::default(),
        );
        let total = match self.locate(point) {
            Place::Unknown => {
                return PointField {
                    vectors: [[NOT_A_NUMBER; 3]; 2],
                    ..field
                };
            }
            Place::Beyond(way) => field_of_orders(self.observables, way, point),
            Place::Region(region, point, phase) => {
                let jets = [0, 1].map(|component| {
                    self.field_in(region, component)
                        .map_or_else(Jet::default, |it| {
                            let (Sum { value, magnitude }, [x, y]) =
                                (it.total(point), it.gradient(point));
                            field.magnitude += magnitude;
                            [value, x, y].map(|part| part * phase)
                        })
                });
                problem.medium(region).map(|medium| (medium, jets))
            }
        };
        let of = |part: Option<(WaveMedium, [Jet; 2])>| {
            part.map_or_else(Default::default, |(medium, jets)| {
                vectors(problem, &medium, jets)
            })
        };
        (field.vectors, field.constants) = (of(total), total.map(|it| it.0.constants));
        let (value, [x, y]) = (
            problem
                .incident
                .value(problem, &discretisation.background, point),
            problem
                .incident
                .gradient(problem, &discretisation.background, point),
        );
        let alone = of(Some((problem.background, [[value, x, y], Jet::default()])));
        field.incident = norm(alone[0]);
        let without_bodies = match (self.part, &self.bare, problem.environment()) {
            (FieldPart::Total, ..) => return field,
            (_, Some(bare), _) => bare.whole(point).vectors,
            (_, _, Some(_)) => of(bare_field(problem, point)),
            _ => alone,
        };
        let parts = field.vectors.as_flattened_mut().iter_mut();
        parts
            .zip(without_bodies.as_flattened())
            .for_each(|(part, other)| *part -= other);
        field
    }
}
