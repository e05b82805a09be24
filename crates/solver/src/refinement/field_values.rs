//! The goal of field values at given points, each right to the tolerance's square root of itself.
//!
//! An adjoint for each point would cost too much on a grid. Instead the whole near field is made
//! accurate, and the values are then compared with those of a mesh that is finer everywhere.

use super::check::{Check, Subject};
use super::driver::{Assessment, Goal, refine_further};
use super::indicators::Indicators;
use super::near_field::NearFieldGoal;
use super::verdict::Verdict;
use crate::mesh::Mesher;
use crate::numerics::Point;
use crate::observe::{FieldPart, FieldSampler, Observables, PointField, norm};
use crate::system::{Cache, Discretisation, Recursion};

/// A value below this fraction of the incident field there is judged against that fraction.
const FAINTEST: f64 = 1e-3;
/// The fraction of the promised error that is allowed. An intensity has twice a field's relative error.
pub(super) const MARGIN: f64 = 0.4;
/// Round-off in a value, relative to the sum of the sizes of its terms.
const ROUND_OFF: f64 = 16.0 * f64::EPSILON;
/// If this many refinements in a row fail to halve the change, the change is round-off.
pub(super) const PATIENCE: usize = 2;

/// The field at one point, with the absolute errors of its two vectors.
#[derive(Clone, Copy)]
pub(crate) struct VerifiedField {
    pub field: PointField,
    pub errors: [f64; 2],
    /// Whether those are within the promise.
    pub is_accurate: [bool; 2],
    /// Whether the transverse part is infinite there.
    pub is_singular: bool,
}

struct Values {
    fields: Vec<VerifiedField>,
    /// How many refinements in a row have not halved the change.
    slow_steps: usize,
}

struct FieldValueGoal<'a> {
    points: &'a [[f64; 2]],
    is_singular: Vec<bool>,
    part: FieldPart,
    bare: Option<&'a Observables>,
    tolerance: f64,
}

impl FieldValueGoal<'_> {
    fn assess_observables(
        &self,
        observables: Observables,
        earlier: Option<&Assessment<Values>>,
    ) -> Assessment<Values> {
        let allowed = MARGIN * self.tolerance.sqrt();
        // The greatest relative change, and the greatest relative round-off.
        let (mut change, mut round_off) = (0.0_f64, 0.0_f64);
        let mut fields = Vec::with_capacity(self.points.len());
        for (index, field) in FieldSampler::new(&observables, self.part, self.bare)
            .whole_fields(self.points)
            .into_iter()
            .enumerate()
        {
            let is_singular = self.is_singular[index];
            let changes = earlier.map_or([f64::INFINITY; 2], |it| {
                differences(&field, &it.answer.fields[index].field)
            });
            let (noise, floor) = (ROUND_OFF * field.magnitude, FAINTEST * field.incident);
            let sizes = field.vectors.map(|vector| norm(vector).max(floor));
            // At a singular corner only a field that lies along the axis is finite.
            for part in (0..if is_singular {
                2 - observables.discretisation.problem.components()
            } else {
                2
            })
                .filter(|&part| sizes[part].is_normal())
            {
                round_off = round_off.max(noise / sizes[part]);
                change = change.max(if changes[part] > noise {
                    changes[part] / sizes[part]
                } else {
                    0.0
                });
            }
            let errors = changes.map(|change| change.max(noise));
            fields.push(VerifiedField {
                field,
                errors,
                is_accurate: [0, 1].map(|part| errors[part] <= allowed * sizes[part]),
                is_singular,
            });
        }
        let slow_steps = earlier
            .filter(|it| change > it.checks[0].observed / 2.0)
            .map_or(0, |it| it.answer.slow_steps + 1);
        let guide = guide(observables, change, allowed);
        let check = |observed: f64, is_stalled: bool| Check {
            subject: Subject::FieldValues,
            observed,
            is_stalled,
            ..Check::relative(guide.clone(), allowed)
        };
        Assessment {
            answer: Values { fields, slow_steps },
            checks: vec![
                check(change, slow_steps >= PATIENCE),
                check(round_off, true),
            ],
        }
    }
}

/// The near field's indicators, scaled to a change that was seen. They say where it comes from.
pub(super) fn guide(observables: Observables, change: f64, allowed: f64) -> Indicators {
    let mut near = NearFieldGoal { allowed }
        .assess_observables(observables)
        .checks
        .remove(0)
        .indicators;
    near.round_off = 0.0;
    let scale = if change.is_finite() { change } else { allowed } / near.total();
    near.scaled(if scale.is_finite() { scale } else { 0.0 })
}

fn differences(a: &PointField, b: &PointField) -> [f64; 2] {
    [0, 1].map(|part| norm([0, 1, 2].map(|axis| a.vectors[part][axis] - b.vectors[part][axis])))
}

impl Goal for FieldValueGoal<'_> {
    type Answer = Values;

    fn answer(&self, discretisation: &Discretisation, recursion: &Recursion) -> Option<Values> {
        Some(
            self.assess(discretisation, recursion, None, &mut Cache::default())?
                .answer,
        )
    }

    fn assess(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
        earlier: Option<&Assessment<Values>>,
        _: &mut Cache,
    ) -> Option<Assessment<Values>> {
        let observables = Observables::of_recursion(discretisation, recursion)?;
        Some(self.assess_observables(observables, earlier))
    }

    fn field_points(&self) -> &[[f64; 2]] {
        self.points
    }
}

/// Refines a solution until the field at some points is verified. `mesher` is the one that made its mesh.
pub(crate) fn refine_field_values(
    observables: &Observables,
    mesher: &Mesher,
    points: &[[f64; 2]],
    part: FieldPart,
    bare: Option<&Observables>,
) -> (Vec<VerifiedField>, Verdict) {
    let goal = FieldValueGoal {
        points,
        is_singular: points
            .iter()
            .map(|&[x, y]| {
                mesher
                    .corners()
                    .is_sharp_at(&mesher.problem, Point::new(x, y))
            })
            .collect(),
        part,
        bare,
        tolerance: mesher.problem.scenario.solver.tolerance(),
    };
    let (values, verdict) = refine_further(
        mesher,
        &goal,
        goal.assess_observables(observables.clone(), None),
    );
    (values.fields, verdict)
}
