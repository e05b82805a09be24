//! From the unrolled system's solutions to each region's traces.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::element::{Element, Inward, impedance};
use super::equations::Equations;
use crate::linalg::skeleton::Interactions;
use crate::problem::RegionId;
use crate::system::crossing::Passage;
use crate::system::{Discretisation, Trace};

/// An element, as a part of one region's boundary.
pub(super) struct Part<'a> {
    pub element: &'a Element<'a>,
    /// Its first unknown in the system, and its first function on the boundary.
    pub first: usize,
    pub offset: usize,
    pub wall: usize,
    /// The side of the wall that the region is on.
    pub side: usize,
}

pub(super) fn parts<'a>(equations: &'a Equations, region: RegionId) -> Vec<Part<'a>> {
    let Discretisation { problem, mesh, .. } = equations.discretisation;
    // A circle's wall has no panels, and one element.
    let sides = problem.regions[region].sides.iter();
    let sides =
        sides.flat_map(|side| std::iter::repeat_n(side, mesh.panels[side.wall].len().max(1)));
    let (mut parts, mut offset) = (Vec::new(), 0);
    for (&index, side) in mesh.boundaries[region].elements.iter().zip(sides) {
        if let Some(element) = &equations.elements[index] {
            let first = equations.indices(index).start;
            parts.push(Part {
                element,
                first,
                offset,
                wall: side.wall,
                side: side.reversed.into(),
            });
            offset += element.functions;
        }
    }
    parts
}

impl Part<'_> {
    /// Adds each unknown, times its weight, to its function's row.
    fn add(&self, sums: &mut Matrix, unknowns: &Matrix, weights: impl Iterator<Item = Complex64>) {
        for (unknown, weight) in weights.enumerate() {
            let mut row = sums.row_mut(self.offset + unknown % self.element.functions);
            row += unknowns.row(self.first + unknown) * weight;
        }
    }
}

fn values(matrix: &Matrix) -> Vec<Complex64> {
    matrix.as_slice().to_vec()
}

pub(super) fn of_unknowns(
    equations: &Equations,
    unknowns: &Matrix,
    passages: &[Option<Passage>],
) -> Vec<Trace> {
    let Discretisation { problem, mesh, .. } = equations.discretisation;
    let mut traces = vec![Trace::default(); problem.regions.len()];
    for &region in &problem.inside_out {
        let (boundary, trace) = (&mesh.boundaries[region], &mut traces[region]);
        let zeros = || Matrix::zeros(boundary.basis.len(), unknowns.ncols());
        let mut both = [zeros(), zeros()];
        for part in parts(equations, region) {
            let inward = Inward::new(problem, part.wall, part.side, Some(region));
            for (kind, sums) in both.iter_mut().enumerate() {
                part.add(
                    sums,
                    unknowns,
                    part.element.traces.iter().map(|&it| inward.of(it)[kind]),
                );
            }
            if let Some(hole) = part
                .element
                .faces
                .last()
                .filter(|_| !boundary.is_on_panels())
            {
                let (mut current, a) = (zeros(), problem.surroundings(region).a);
                part.add(
                    &mut current,
                    unknowns,
                    hole.terms.iter().map(|it| -it[0] / a),
                );
                trace.currents = Some([values(&current), Vec::new()]);
            }
        }
        [trace.u, trace.q] = both.each_ref().map(values);
        if let Some(passage) = &passages[region] {
            let heat = passage.entry.inward(&mut both, 1);
            trace.arrive(&passage.arrival, both, heat, 1);
        }
    }
    traces
}

/// The weights of a region's equations in some results: those inside its boundary, and those outside.
fn densities(equations: &Equations, weights: &Matrix, region: RegionId) -> [Matrix; 2] {
    let rows = equations.discretisation.mesh.boundaries[region].basis.len();
    let mut densities = [(); 2].map(|()| Matrix::zeros(rows, weights.ncols()));
    for part in parts(equations, region) {
        for (top, face) in (part.first..)
            .step_by(part.element.functions)
            .zip(&part.element.faces)
        {
            for (function, &scale) in face.scales.iter().enumerate() {
                let density = &mut densities[usize::from(face.side != part.side)];
                density.set_row(
                    part.offset + function,
                    &(weights.row(top + function) * Complex64::from(scale)),
                );
            }
        }
    }
    densities
}

pub(super) fn add_densities(equations: &Equations, weights: &Matrix, traces: &mut [Trace]) {
    let Discretisation { problem, mesh, .. } = equations.discretisation;
    for &region in problem
        .inside_out
        .iter()
        .filter(|&&it| mesh.boundaries[it].is_on_panels())
    {
        let trace = &mut traces[region];
        [trace.adjoint_density, trace.outer_density] =
            densities(equations, weights, region).each_ref().map(values);
    }
}

/// For one result. A density λ makes a u of about Z·λ, and a hole's is already a u over `a`.
pub(super) fn of_adjoint(equations: &Equations, weights: &Matrix) -> Vec<Trace> {
    let Discretisation { problem, mesh, .. } = equations.discretisation;
    let mut traces = vec![Trace::default(); problem.regions.len()];
    for &region in &problem.inside_out {
        let ([_, outer], trace) = (densities(equations, weights, region), &mut traces[region]);
        for Part {
            element, offset, ..
        } in parts(equations, region)
        {
            for function in 0..element.functions {
                let z = impedance(
                    equations.discretisation,
                    problem.regions[region].parent,
                    element.wavenumber(function),
                );
                let u = outer[offset + function]
                    * if mesh.boundaries[region].is_on_panels() {
                        z
                    } else {
                        problem.surroundings(region).a.norm()
                    };
                trace.u.push(u);
                trace.q.push(u / z);
            }
        }
    }
    add_densities(equations, weights, &mut traces);
    traces
}
