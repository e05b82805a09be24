//! How u and q change across a boundary, where a wave has an elevation or the wall a surface.
//!
//! Without either they are continuous. With an elevation, what is continuous in place of q is the
//! tangential field Q: q of one component, plus the twist times the slope of the other.

use std::collections::BTreeMap;
use std::sync::Arc;

use nacre_dense::{Matrix, product};
use num_complex::Complex64;

use super::recursion::BoundaryRelation;
use super::store::OperatorStore;
use crate::basis::fingerprint::{Key, bits};
use crate::basis::{Basis, Entry, Slope};
use crate::linalg::Block;
use crate::mesh::Mesh;
use crate::operators::{ripple_admittance, stable_slope, unresolved_admittance};
use crate::problem::{Jump, Problem, RegionId, Surface, WaveMedium};

/// A wave that dies by this many nepers over a region's width is static, and cannot resonate.
const STATIC: f64 = 1e-7;
/// The loss of an unresolved function, relative to the greater twist beside it. On boxes and sectors,
/// values from 1 to 10 need about as few unknowns.
const DAMPING: f64 = 3.0;

/// One change of u or q, on the way in.
enum Step {
    /// The second component of q is multiplied by this.
    Scale(Complex64),
    /// q₀ gains this times the slope of u₁, and q₁ loses this times the slope of u₀.
    Twist(Complex64, Arc<Slope>),
    /// Each component of q loses this times its u.
    Loss(Block),
    /// For each row, its jump and the body whose surface makes it.
    Jumps(Vec<(Jump, usize)>),
}

/// Steps in the order in which they are met on the way in.
#[derive(Default)]
pub(super) struct Crossing {
    /// Functions times components.
    rows: usize,
    steps: Vec<Step>,
}

/// What the surfaces of a boundary absorb, as Im ∮ū·Q counts power.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heat {
    /// On each function.
    pub of_function: Vec<f64>,
    pub of_body: BTreeMap<usize, f64>,
}

/// The stages of the way into a region.
pub(super) struct Passage {
    /// From the medium around it to u and Q just inside its surfaces. A domain's starts from u and Q.
    pub entry: Crossing,
    /// From there to its own medium.
    pub arrival: Crossing,
}

impl Passage {
    /// `None` if nothing changes.
    pub fn new(
        store: &mut OperatorStore,
        problem: &Problem,
        mesh: &Mesh,
        region: RegionId,
    ) -> Option<Self> {
        let (components, basis) = (problem.components(), &mesh.boundaries[region].basis);
        let jumps = jumps(problem, mesh, region);
        if components == 1 && jumps.is_empty() {
            return None;
        }
        let rows = components * basis.len();
        let (mut entry, mut arrival) = (Vec::new(), Vec::new());
        if components > 1 {
            let (slope, damping) = slope(store, problem, mesh, region);
            if !problem.is_domain(region) {
                let outside = problem.surroundings(region);
                entry.extend([
                    Step::Scale(outside.cross_weight()),
                    Step::Twist(outside.twist, slope.clone()),
                ]);
            }
            let media = [
                problem.medium(Some(region)),
                Some(problem.surroundings(region)),
            ];
            let twist = media
                .iter()
                .flatten()
                .map(|it| it.twist.norm())
                .fold(0.0, f64::max);
            entry.extend(damping.map(|it| Step::Loss(it * (Complex64::I * DAMPING * twist))));
            if let Some(inside) = problem.medium(Some(region)) {
                arrival.extend([
                    Step::Twist(-inside.twist, slope),
                    Step::Scale(inside.cross_weight().inv()),
                ]);
            }
        }
        entry.extend(jumps);
        let [entry, arrival] = [entry, arrival].map(|steps| Crossing { rows, steps });
        Some(Self { entry, arrival })
    }

    /// Names the surfaces of a region's boundary in the cache.
    pub fn key(problem: &Problem, mesh: &Mesh, region: RegionId) -> Option<Key> {
        let name = |surface: &Surface| {
            let jumps = [0, 1].map(|component| surface.jump(problem, component));
            jumps.map(|it| [bits(it.series), bits(it.shunt)])
        };
        let of_part =
            |(_, surfaces): &(usize, Vec<Surface>)| surfaces.iter().map(name).collect::<Vec<_>>();
        (problem.has_surfaces() || problem.components() > 1).then(|| {
            let surfaces: Vec<_> = parts(problem, mesh, region).iter().map(of_part).collect();
            Key::of((surfaces, is_damped(problem, region)))
        })
    }
}

fn is_damped(problem: &Problem, region: RegionId) -> bool {
    problem.components() > 1 && (problem.is_beyond_critical() || problem.has_gap_beside(region))
}

/// The derivative along a boundary and, where it is needed, the admittance that damps what it lacks.
fn slope(
    store: &mut OperatorStore,
    problem: &Problem,
    mesh: &Mesh,
    region: RegionId,
) -> (Arc<Slope>, Option<Block>) {
    let boundary = &mesh.boundaries[region];
    let facets = match &boundary.basis {
        Basis::Panels(facets) => facets,
        Basis::Circle(circle) => return (Arc::new(Slope::of_circle(circle)), None),
        Basis::Dampers(_) => return Default::default(),
    };
    let medium = WaveMedium {
        k: -Complex64::I * STATIC / problem.regions[region].diameter,
        ..problem.background
    };
    let is_damped = is_damped(problem, region);
    let key = Key::of((
        "slope",
        is_damped,
        boundary.shape,
        store.log_accuracy.to_bits(),
    ));
    let both = store.cached(key, |store| {
        let green = store.green(&medium);
        let slope = store
            .monitor
            .fill(|| stable_slope(facets, &mesh.joints(problem, region), &green));
        let damping = is_damped
            .then(|| unresolved_admittance(facets, &slope, &green))
            .flatten()
            .map(Block::from)
            .or_else(|| ripple_admittance(facets).map(Block::diagonal));
        let bytes = boundary.basis.len() * facets.len() * size_of::<Complex64>()
            + damping.as_ref().map_or(0, Block::bytes);
        ((Arc::new(slope), damping), bytes)
    });
    (*both).clone()
}

/// For each facet, or for the circle, its number of functions and its surfaces.
fn parts(problem: &Problem, mesh: &Mesh, region: RegionId) -> Vec<(usize, Vec<Surface>)> {
    let surfaces = |wall: usize| problem.surfaces_into(region, wall);
    match &mesh.boundaries[region].basis {
        Basis::Panels(facets) => {
            let walls = mesh.facet_walls(problem, region);
            (facets.iter().zip(walls))
                .map(|(facet, wall)| (facet.panel.len(), surfaces(wall)))
                .collect()
        }
        circle => vec![(
            circle.len(),
            surfaces(problem.regions[region].sides[0].wall),
        )],
    }
}

fn jumps(problem: &Problem, mesh: &Mesh, region: RegionId) -> Vec<Step> {
    if !problem.has_surfaces() {
        return Vec::new();
    }
    let (parts, components) = (parts(problem, mesh, region), problem.components());
    let step = |index: usize| {
        let rows = |(functions, surfaces): &(usize, Vec<Surface>)| {
            let of_component = |c: usize| {
                surfaces
                    .get(index)
                    .map_or_else(Default::default, |it| (it.jump(problem, c), it.body))
            };
            (0..components)
                .map(of_component)
                .collect::<Vec<_>>()
                .repeat(*functions)
        };
        Step::Jumps(parts.iter().flat_map(rows).collect())
    };
    (0..parts.iter().map(|it| it.1.len()).max().unwrap_or(0))
        .map(step)
        .collect()
}

/// The entries of a matrix for one component, as a twist uses them: each acts on the other component.
fn twisted(twist: Complex64, entries: impl Iterator<Item = Entry>) -> impl Iterator<Item = Entry> {
    entries.flat_map(move |(i, j, value)| {
        [
            (2 * i, 2 * j + 1, twist * value),
            (2 * i + 1, 2 * j, -twist * value),
        ]
    })
}

/// Takes from a matrix the product of another and a sparse one.
fn subtract_product(from: &mut Matrix, left: &Matrix, right: impl Iterator<Item = Entry>) {
    let rows = from.nrows();
    for (row, column, value) in right {
        let terms = &left.as_slice()[row * rows..][..rows];
        let sums = from.as_mut_slice()[column * rows..].iter_mut().zip(terms);
        sums.for_each(|(sum, term)| *sum -= term * value);
    }
}

/// Adds to q what a twist makes of u.
fn add_twist(twist: Complex64, slope: &Slope, u: &[Complex64], q: &mut [Complex64]) {
    twisted(twist, slope.entries()).for_each(|(row, column, value)| q[row] += value * u[column]);
    if let Some((correction, entries)) = &slope.correction {
        let mut jumps = Matrix::zeros(correction.ncols(), 2);
        twisted(twist, entries.iter().copied())
            .for_each(|(row, column, value)| jumps[(row / 2, row % 2)] += value * u[column]);
        let terms = product(correction, &jumps).transpose();
        q.iter_mut()
            .zip(&terms)
            .for_each(|(sum, term)| *sum += term);
    }
}

/// The diagonal that multiplies the second component by a factor.
pub(super) fn cross_scaling(medium: &WaveMedium, rows: usize) -> Block {
    scaling(medium.cross_weight(), rows)
}

fn scaling(factor: Complex64, rows: usize) -> Block {
    Block::diagonal([Complex64::ONE, factor].repeat(rows / 2))
}

impl Crossing {
    /// Turns P·q = R·u behind these steps into the same before them.
    pub fn relation(
        &self,
        BoundaryRelation {
            mut left,
            mut right,
        }: BoundaryRelation,
    ) -> BoundaryRelation {
        for step in self.steps.iter().rev() {
            match step {
                Step::Scale(factor) => left = &left * &scaling(*factor, self.rows),
                Step::Twist(twist, slope) => {
                    let (p, mut r) = (
                        left.dense(self.rows, self.rows),
                        right.dense(self.rows, self.rows).into_owned(),
                    );
                    subtract_product(&mut r, &p, twisted(*twist, slope.entries()));
                    if let Some((correction, jumps)) = &slope.correction {
                        let spread = left.times_each(&correction.clone().into(), 2);
                        let spread = spread.dense(self.rows, 2 * correction.ncols());
                        subtract_product(&mut r, &spread, twisted(*twist, jumps.iter().copied()));
                    }
                    right = r.into();
                }
                Step::Loss(loss) => right = right + &left.times_each(loss, 2),
                Step::Jumps(jumps) => {
                    let diagonal = |part: fn(&Jump) -> Complex64| {
                        Block::diagonal(jumps.iter().map(|it| Complex64::I * part(&it.0)).collect())
                    };
                    let (of_series, of_shunt) = (
                        &right * &diagonal(|it| it.series),
                        &left * &diagonal(|it| it.shunt),
                    );
                    (left, right) = (left - &of_series, right + &of_shunt);
                }
            }
        }
        BoundaryRelation { left, right }
    }

    /// Carries u and q in. The heat is that of their first column.
    pub fn inward(&self, traces: &mut [Matrix; 2], components: usize) -> Heat {
        let mut heat = Heat::default();
        for step in &self.steps {
            if let (Step::Jumps(jumps), 1..) = (step, traces[0].ncols()) {
                heat.of_function.resize(self.rows / components, 0.0);
                for (row, (jump, body)) in jumps.iter().enumerate() {
                    let [u, q] = [0, 1].map(|part| traces[part][(row, 0)].norm_sqr());
                    let power = jump.series.re * q + jump.shunt.re * u;
                    heat.of_function[row / components] += power;
                    *heat.of_body.entry(*body).or_default() += power;
                }
            }
            step.apply(traces, 1);
        }
        heat
    }

    /// The inverse of [`Self::inward`].
    pub fn outward(&self, traces: &mut [Matrix; 2]) {
        self.steps
            .iter()
            .rev()
            .for_each(|step| step.apply(traces, -1));
    }
}

impl Step {
    /// A `power` of −1 undoes it.
    fn apply(&self, [u, q]: &mut [Matrix; 2], power: i32) {
        let (rows, sign) = (u.nrows().max(1), f64::from(power));
        for (u, q) in u
            .as_mut_slice()
            .chunks_exact_mut(rows)
            .zip(q.as_mut_slice().chunks_exact_mut(rows))
        {
            match self {
                Self::Scale(factor) => {
                    let factor = factor.powi(power);
                    q.iter_mut().skip(1).step_by(2).for_each(|it| *it *= factor);
                }
                Self::Twist(twist, slope) => add_twist(twist * sign, slope, u, q),
                Self::Loss(loss) => {
                    let terms = (loss
                        * &Block::from(Matrix::from_column_slice(2, rows / 2, u).transpose()))
                        .transposed();
                    q.iter_mut()
                        .zip(terms.values(2, rows / 2))
                        .for_each(|(q, term)| *q -= term * sign);
                }
                Self::Jumps(jumps) => {
                    for ((u, q), (jump, _)) in u.iter_mut().zip(q).zip(jumps) {
                        (*u, *q) = (
                            *u + Complex64::I * sign * jump.series * *q,
                            *q - Complex64::I * sign * jump.shunt * *u,
                        );
                    }
                }
            }
        }
    }
}
