//! The goal of each body's force and torque, from Maxwell's stress on a contour round it.

use nacre_scene::results::BodyForce;
use num_complex::Complex64;

use super::check::{Check, Subject};
use super::driver::{Assessment, Goal, refine_further};
use super::field_values::{MARGIN, PATIENCE, guide};
use super::verdict::Verdict;
use crate::mesh::Mesher;
use crate::numerics::{Point, length};
use crate::observe::{Contour, FieldPart, FieldSampler, Observables, norm};
use crate::system::{Cache, Discretisation, Recursion};

/// A force below this fraction of the greatest on any body is judged against that fraction.
const FAINTEST: f64 = 1e-3;
/// Round-off in a force, relative to the sum of the sizes of its terms.
const ROUND_OFF: f64 = 64.0 * f64::EPSILON;

/// In the scenario's unit.
#[derive(Clone, Copy, Default)]
struct Push {
    force: [f64; 3],
    torque: f64,
    /// The sum of the sizes of the force's terms.
    gross: f64,
    error: Option<f64>,
}

struct Pushes {
    bodies: Vec<Push>,
    /// How many refinements in a row have not halved the change.
    slow_steps: usize,
}

struct ForceGoal<'a>(&'a [Contour]);

fn push(observables: &Observables, contour: &Contour) -> Push {
    let problem = &observables.discretisation.problem;
    let points: Vec<[f64; 2]> = contour.nodes.iter().map(|(it, _)| [it.re, it.im]).collect();
    let fields = FieldSampler::new(observables, FieldPart::Total, None).whole_fields(&points);
    let (host, lit) = (
        contour.host.constants,
        problem.lit_medium(problem.incident).constants,
    );
    let weights = [host.eps.re / lit.eps.re, host.mu.re / lit.mu.re];
    let mut sum = Push::default();
    for (&(position, normal), field) in contour.nodes.iter().zip(fields) {
        for (vector, weight) in field
            .electric_and_magnetic(problem)
            .into_iter()
            .zip(weights)
        {
            let (outward, pressure): (Complex64, f64) = (
                vector[0] * normal.re + vector[1] * normal.im,
                norm(vector).powi(2) / 2.0,
            );
            let normals = [normal.re, normal.im, 0.0];
            let stress = [0, 1, 2].map(|axis| {
                weight * ((vector[axis] * outward.conj()).re - pressure * normals[axis])
            });
            (sum.force.iter_mut().zip(stress)).for_each(|(sum, term)| *sum += term);
            let arm = position - contour.centroid;
            sum.torque += arm.re * stress[1] - arm.im * stress[0];
            sum.gross += weight.abs() * pressure * length(normal);
        }
    }
    sum
}

impl Push {
    /// The force, and the torque over the contour's radius.
    fn parts(&self, contour: &Contour) -> [f64; 4] {
        let arms = contour
            .nodes
            .iter()
            .map(|(it, _): &(Point, Point)| length(it - contour.centroid));
        let [x, y, z] = self.force;
        [x, y, z, self.torque / arms.fold(0.0, f64::max)]
    }
}

fn size(parts: impl IntoIterator<Item = f64>) -> f64 {
    parts.into_iter().fold(0.0, f64::hypot)
}

impl ForceGoal<'_> {
    fn assess_observables(
        &self,
        observables: Observables,
        earlier: Option<&Assessment<Pushes>>,
    ) -> Assessment<Pushes> {
        let allowed = MARGIN
            * observables
                .discretisation
                .problem
                .scenario
                .solver
                .tolerance()
                .sqrt();
        let mut bodies: Vec<Push> = self.0.iter().map(|it| push(&observables, it)).collect();
        let sizes: Vec<f64> = bodies
            .iter()
            .zip(self.0)
            .map(|(push, contour)| size(push.parts(contour)))
            .collect();
        let floor = FAINTEST * sizes.iter().copied().fold(0.0, f64::max);
        let (mut change, mut round_off) = (0.0_f64, 0.0_f64);
        for (index, (push, contour)) in bodies.iter_mut().zip(self.0).enumerate() {
            let moved = earlier.map_or(f64::INFINITY, |it| {
                let before = it.answer.bodies[index].parts(contour);
                size(
                    push.parts(contour)
                        .into_iter()
                        .zip(before)
                        .map(|(now, before)| now - before),
                )
            });
            let (noise, scale) = (ROUND_OFF * push.gross, sizes[index].max(floor));
            push.error = Some(moved.max(noise));
            if scale > 0.0 {
                round_off = round_off.max(noise / scale);
                change = change.max(if moved > noise { moved / scale } else { 0.0 });
            }
        }
        let is_slow = |it: &&Assessment<Pushes>| change > it.checks[0].observed / 2.0;
        let slow_steps = earlier
            .filter(is_slow)
            .map_or(0, |it| it.answer.slow_steps + 1);
        let guide = guide(observables, change, allowed);
        let check = |observed: f64, is_stalled: bool| Check {
            subject: Subject::Forces,
            observed,
            is_stalled,
            ..Check::relative(guide.clone(), allowed)
        };
        Assessment {
            answer: Pushes { bodies, slow_steps },
            checks: vec![
                check(change, slow_steps >= PATIENCE),
                check(round_off, true),
            ],
        }
    }
}

impl Goal for ForceGoal<'_> {
    type Answer = Pushes;

    fn answer(&self, discretisation: &Discretisation, recursion: &Recursion) -> Option<Pushes> {
        Some(
            self.assess(discretisation, recursion, None, &mut Cache::default())?
                .answer,
        )
    }

    fn assess(
        &self,
        discretisation: &Discretisation,
        recursion: &Recursion,
        earlier: Option<&Assessment<Pushes>>,
        _: &mut Cache,
    ) -> Option<Assessment<Pushes>> {
        Some(self.assess_observables(
            Observables::of_recursion(discretisation, recursion)?,
            earlier,
        ))
    }
}

/// The force within each contour. With the mesher that made the mesh, it is refined until they are verified.
pub(crate) fn refine_forces(
    observables: &Observables,
    mesher: Option<&Mesher>,
    contours: &[Contour],
) -> (Vec<BodyForce>, Verdict) {
    let goal = ForceGoal(contours);
    let (pushes, verdict) = match mesher {
        Some(mesher) => {
            let (answer, verdict) = refine_further(
                mesher,
                &goal,
                goal.assess_observables(observables.clone(), None),
            );
            (answer.bodies, verdict)
        }
        None => (
            contours.iter().map(|it| push(observables, it)).collect(),
            Verdict::default(),
        ),
    };
    let metres = observables.discretisation.problem.metres_per_unit;
    let in_metres = |(push, contour): (Push, &Contour)| {
        let mut force = BodyForce::default();
        (force.force_m, force.torque_m2) = (
            push.force.map(|it| it * metres),
            push.torque * metres * metres,
        );
        force.centroid = [contour.centroid.re, contour.centroid.im];
        force.error_m = push.error.filter(|it| it.is_finite()).map(|it| it * metres);
        force
    };
    (
        pushes.into_iter().zip(contours).map(in_metres).collect(),
        verdict,
    )
}
