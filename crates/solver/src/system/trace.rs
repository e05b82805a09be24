//! What every method of solving gives: the field on each boundary.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::crossing::{Crossing, Heat};
use super::discretisation::Discretisation;
use crate::basis::Basis;
use crate::features::IS_FULL;
use crate::linalg::Block;
use crate::mesh::Boundary;
use crate::numerics::Point;
use crate::problem::IncidentField;

/// Coefficients on one region's boundary. With several sources, each list holds those of the first
/// source, then those of the second, and so on. Within a source, one component follows the other.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// As the medium around the region has them. A domain has u and Q.
    pub u: Vec<Complex64>,
    pub q: Vec<Complex64>,
    /// The equivalent current J and the dampers' currents, if the method has them.
    pub currents: Option<[Vec<Complex64>; 2]>,
    /// λ, the density whose single layer in the region's own medium gives the field inside. It is
    /// the weight with which an error in P·q = R·u enters a result. Empty unless it was asked for.
    pub adjoint_density: Vec<Complex64>,
    /// On panels, the same weight for the medium around the region, if the method has no J.
    pub outer_density: Vec<Complex64>,
    /// If u and q change across the boundary.
    pub inside: Option<Box<Inside>>,
}

/// The inner side of a boundary that has a surface, or that a wave with an elevation crosses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inside {
    pub u: Vec<Complex64>,
    pub q: Vec<Complex64>,
    /// For the first source, the power that gets past the surfaces, and what they absorb.
    pub inflow: f64,
    pub heat: Heat,
}

/// The traces of one source, once for each component. Empty if there is only one.
pub(crate) fn split_components(traces: &[Trace], components: usize) -> Vec<Vec<Trace>> {
    let of_component = |component: usize| {
        let part = |values: &Vec<Complex64>| {
            values[values.len() / components * component..][..values.len() / components].to_vec()
        };
        let of_trace = |trace: &Trace| Trace {
            u: part(&trace.u),
            q: part(&trace.q),
            currents: trace.currents.as_ref().map(|it| it.each_ref().map(part)),
            adjoint_density: Vec::new(),
            outer_density: Vec::new(),
            inside: trace.inside().map(|it| {
                Box::new(Inside {
                    u: part(&it.u),
                    q: part(&it.q),
                    ..Inside::default()
                })
            }),
        };
        traces.iter().map(of_trace).collect()
    };
    (0..components)
        .filter(|_| components > 1)
        .map(of_component)
        .collect()
}

impl Trace {
    pub fn inside(&self) -> Option<&Inside> {
        self.inside.as_deref().filter(|_| IS_FULL)
    }

    /// u and q as the region's own medium has them.
    pub fn inner(&self) -> [&[Complex64]; 2] {
        self.inside()
            .map_or([&self.u, &self.q], |it| [&it.u, &it.q])
    }

    /// Im ∮ū·Q just inside the boundary's surfaces, for the first source.
    pub fn inflow(&self) -> f64 {
        let plain = || {
            self.u
                .iter()
                .zip(&self.q)
                .map(|(u, q)| (u.conj() * q).im)
                .sum()
        };
        self.inside().map_or_else(plain, |it| it.inflow)
    }

    /// What those surfaces absorb, in the same unit.
    pub fn heat(&self) -> f64 {
        self.inside()
            .map_or(0.0, |it| it.heat.of_function.iter().sum())
    }

    /// Fills in the inner side, from u and Q just inside the surfaces.
    pub(super) fn arrive(
        &mut self,
        arrival: &Crossing,
        mut traces: [Matrix; 2],
        heat: Heat,
        components: usize,
    ) {
        let (rows, columns) = traces[0].shape();
        let first = traces[0].iter().zip(&traces[1]).take(rows);
        let inflow = first.map(|(u, q)| (u.conj() * q).im).sum();
        arrival.inward(&mut traces, components);
        let [u, q] =
            traces.map(|it| Block::from(it).by_component(rows / components, columns, components));
        self.inside = Some(Box::new(Inside { u, q, inflow, heat }));
    }

    /// The single-layer density s and the double-layer density d for which −a·S·s + D·d is the
    /// region's field outside. An empty d is zero.
    pub fn radiating(&self) -> (&[Complex64], &[Complex64]) {
        match &self.currents {
            Some([current, _]) => (current, &[]),
            None => (&self.q, &self.u),
        }
    }

    /// The position and current of each of a boundary's dampers.
    pub fn damper_currents(&self, boundary: &Boundary) -> impl Iterator<Item = (Point, Complex64)> {
        let (points, currents): (&[Point], &[Complex64]) = match (&boundary.dampers, &self.currents)
        {
            (Basis::Dampers(points), Some([_, currents])) => (points, currents),
            _ => (&[], &[]),
        };
        points.iter().copied().zip(currents.iter().copied())
    }
}

/// A factorised method, which gives each region's trace for any incident field.
pub(crate) trait System: Send + Sync {
    fn traces(&self, discretisation: &Discretisation, incident: IncidentField) -> Vec<Trace>;

    /// The size of the final system.
    fn unknowns(&self, Discretisation { problem, mesh, .. }: &Discretisation) -> usize {
        mesh.unknowns(problem.children(None))
    }

    /// The size of the far-field amplitude that a plane wave along each direction sends back, if the method has
    /// a quicker way to it than through the traces.
    fn echoes(&self, _: &Discretisation, _directions: &[Point]) -> Option<Vec<f64>> {
        None
    }
}
