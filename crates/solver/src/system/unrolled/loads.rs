//! The right-hand sides of the unrolled system and of its transpose.

use nacre_dense::{Matrix, product};
use num_complex::Complex64;

use super::element::Inward;
use super::equations::Equations;
use super::traces::parts;
use crate::linalg::Block;
use crate::linalg::skeleton::Interactions;
use crate::numerics::Point;
use crate::operators::{Emitter, line_amplitude};
use crate::problem::{IncidentField, RegionId};

/// Each has a column for each source.
pub(super) struct Loads {
    pub on_rows: Matrix,
    /// What each unknown adds to the reaction with the source, over the medium's `a`.
    pub on_columns: Matrix,
}

impl Loads {
    /// `test` gives the field and its derivative, tested on an emitter of the region that it starts in.
    fn new(
        equations: &Equations,
        origin: Option<RegionId>,
        columns: usize,
        test: impl Fn(&Emitter) -> [Matrix; 2],
    ) -> Self {
        let [mut on_rows, mut on_columns] =
            [(); 2].map(|()| Matrix::zeros(equations.size(), columns));
        let over_a = equations.discretisation.green(origin).medium.a.inv();
        for element in 0..equations.element_count() {
            let first = equations.indices(element).start;
            for (top, face) in equations.faces(element).filter(|it| it.1.region == origin) {
                let ([values, slopes], count) = (test(&face.emitter), face.scales.len());
                for column in 0..columns {
                    for (function, scale) in face.scales.iter().enumerate() {
                        on_rows[(first + top + function, column)] =
                            values[(function, column)] * -scale;
                    }
                    for ((unknown, [single, double, _]), function) in
                        face.terms.iter().enumerate().zip((0..count).cycle())
                    {
                        on_columns[(first + unknown, column)] = (single
                            * values[(function, column)]
                            + double * slopes[(function, column)])
                            * over_a;
                    }
                }
            }
        }
        Self {
            on_rows,
            on_columns,
        }
    }

    /// Each is 1 at the scene's centre.
    pub fn of_plane_waves(equations: &Equations, directions: &[Point]) -> Self {
        let (problem, green) = (
            &equations.discretisation.problem,
            &equations.discretisation.background,
        );
        let mut loads = Self::new(equations, None, directions.len(), |it| {
            it.plane_waves(directions, green)
        });
        for (column, &direction) in directions.iter().enumerate() {
            let factor = green.medium.plane_wave(direction, problem.center).inv();
            for matrix in [&mut loads.on_rows, &mut loads.on_columns] {
                matrix
                    .column_mut(column)
                    .iter_mut()
                    .for_each(|it| *it *= factor);
            }
        }
        loads
    }

    pub fn of_incident(equations: &Equations, incident: IncidentField) -> Self {
        let (problem, green) = (
            &equations.discretisation.problem,
            equations.discretisation.green(incident.origin()),
        );
        let (directions, factors): (Vec<Point>, Vec<Complex64>) = match (incident, problem.beam()) {
            (IncidentField::LineSource { position, region }, _) => {
                let amplitude = line_amplitude(problem, &green.medium);
                return Self::new(equations, region, 1, |emitter| {
                    let kernels = emitter.at(position, green);
                    [0, 1].map(|kind| {
                        Matrix::from_fn(kernels.len(), 1, |row, _| kernels[row][kind] * amplitude)
                    })
                });
            }
            (IncidentField::Beam(_), Some(beam)) => beam.on_scene().waves.iter().copied().unzip(),
            (IncidentField::PlaneWave(direction) | IncidentField::Beam(direction), _) => {
                (vec![direction], vec![Complex64::ONE])
            }
        };
        let factors = Matrix::from_vec(factors.len(), 1, factors);
        Self::new(equations, None, 1, |it| {
            it.plane_waves(&directions, green)
                .map(|it| product(&it, &factors))
        })
    }
}

/// What each unknown adds to ∮ s·u just inside some regions. On a conductor, q counts too.
pub(super) fn of_sheets(equations: &Equations, sheets: &[(RegionId, Block)]) -> Matrix {
    let (problem, mut weights) = (
        &equations.discretisation.problem,
        Matrix::zeros(equations.size(), 1),
    );
    for (region, sheet) in sheets {
        let sheet = sheet.values(
            equations.discretisation.mesh.boundaries[*region]
                .basis
                .len(),
            1,
        );
        for part in parts(equations, *region) {
            let inward = Inward::new(problem, part.wall, part.side, None);
            for (unknown, &pair) in part.element.traces.iter().enumerate() {
                let [u, q] = inward.of(pair);
                let value = if problem.regions[*region].is_conductor() {
                    u + q
                } else {
                    u
                };
                weights[(part.first + unknown, 0)] +=
                    value * sheet[part.offset + unknown % part.element.functions];
            }
        }
    }
    weights
}
