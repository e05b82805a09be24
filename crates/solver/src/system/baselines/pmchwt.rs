//! PMCHWT: both currents on every interface, in one system.
//!
//! q has a pulse on each chord. u has a rooftop at each node, since the hypersingular operator is
//! infinite on pulses; that is the same number of unknowns. Each region adds the block
//! [[a·V, −K], [K′, D/a]] on its boundary, where ⟨D·u, v⟩ = ⟨V·u′, v′⟩ − k²⟨V·n·u, n·v⟩.

use nacre_dense::Matrix;
use nacre_scene::Polarization;
use nacre_scene::results::MatrixRole;
use num_complex::Complex64;

use crate::basis::Basis;
use crate::linalg::{Block, Factors};
use crate::mesh::Mesh;
use crate::numerics::dot;
use crate::operators::for_each_pair;
use crate::problem::Cost;
use crate::problem::{IncidentField, RegionId};
use crate::system::discretisation::Discretisation;
use crate::system::monitor::Monitor;
use crate::system::trace::{System, Trace};

/// One rooftop on one chord.
#[derive(Clone, Copy)]
struct Slope {
    unknown: usize,
    /// Its coefficients on the chord's two Legendre functions.
    legendre: [f64; 2],
    /// The coefficient of its derivative on the first of them.
    derivative: f64,
}

/// A chord's unknowns. A conductor has none for the quantity that vanishes on it.
#[derive(Clone)]
struct Chord {
    pulse: Option<usize>,
    slopes: Vec<Slope>,
}

pub(super) struct Pmchwt {
    /// For each wall.
    chords: Vec<Vec<Chord>>,
    size: usize,
    system: Factors,
}

pub(super) fn cost(mesh: &Mesh) -> Cost {
    let unknowns = 2 * mesh.panels.iter().map(Vec::len).sum::<usize>();
    let size = unknowns as f64;
    Cost {
        entries: 2.0 * size * size,
        multiplications: size.powi(3) / 3.0,
        unknowns,
        ..Cost::default()
    }
}

fn number_chords(discretisation: &Discretisation) -> (Vec<Vec<Chord>>, usize) {
    let (problem, panels) = (&discretisation.problem, &discretisation.mesh.panels);
    let is_metal = |wall: usize| {
        problem.neighbours[wall]
            .is_some_and(|sides| sides.iter().any(|&side| problem.medium(side).is_none()))
    };
    let is_tm = problem.polarization == Polarization::TM;
    let mut count = 0;
    let mut next = |present: bool| {
        present.then(|| {
            count += 1;
            count - 1
        })
    };
    let mut free = vec![false; problem.walls.vertices.len()];
    for grounded in [false, true] {
        for (index, wall) in problem
            .walls
            .walls
            .iter()
            .enumerate()
            .filter(|(index, _)| !panels[*index].is_empty())
        {
            if grounded == (is_tm && is_metal(index)) {
                wall.ends
                    .iter()
                    .for_each(|&vertex| free[vertex] = !grounded);
            }
        }
    }
    let at_vertex: Vec<Option<usize>> = free.into_iter().map(&mut next).collect();
    // On an even mesh this gives rooftops the pulses' norm.
    let lengths = panels
        .iter()
        .flatten()
        .map(|panel| 2.0 * panel.shape.fastest);
    let height = (lengths.clone().count() as f64 / lengths.sum::<f64>()).sqrt();
    let mut chords = Vec::new();
    for (index, (wall, panels)) in problem.walls.walls.iter().zip(panels).enumerate() {
        let mut start = at_vertex[wall.ends[0]];
        let chord = |(i, panel): (usize, &std::sync::Arc<crate::basis::Panel>)| {
            let end = if i + 1 == panels.len() {
                at_vertex[wall.ends[1]]
            } else {
                next(!(is_tm && is_metal(index)))
            };
            let length = 2.0 * panel.shape.fastest;
            let slope = |(unknown, rise): (Option<usize>, f64)| {
                Some(Slope {
                    unknown: unknown?,
                    legendre: [length.sqrt(), rise * (length / 3.0).sqrt()]
                        .map(|value| value * height / 2.0),
                    derivative: rise * height / length.sqrt(),
                })
            };
            let slopes = [(std::mem::replace(&mut start, end), -1.0), (end, 1.0)]
                .into_iter()
                .filter_map(slope)
                .collect();
            Chord {
                pulse: next(is_tm || !is_metal(index)),
                slopes,
            }
        };
        chords.push(panels.iter().enumerate().map(chord).collect());
    }
    (chords, count)
}

/// The chords around one medium, with normals out of it.
fn boundary_of<'a>(
    discretisation: &Discretisation,
    chords: &'a [Vec<Chord>],
    region: Option<RegionId>,
) -> (Basis, Vec<&'a Chord>) {
    let (mut panels, mut unknowns) = (Vec::new(), Vec::new());
    for (wall, sides) in discretisation.problem.neighbours.iter().enumerate() {
        if let Some(side) = sides.and_then(|sides| sides.iter().position(|&side| side == region)) {
            panels.extend(
                discretisation.mesh.panels[wall]
                    .iter()
                    .map(|panel| (panel.clone(), if side == 0 { 1.0 } else { -1.0 })),
            );
            unknowns.extend(&chords[wall]);
        }
    }
    (Basis::of_panels(panels), unknowns)
}

fn media(discretisation: &Discretisation) -> Vec<Option<RegionId>> {
    let regions = discretisation
        .problem
        .inside_out
        .iter()
        .copied()
        .map(Some)
        .chain([None]);
    regions
        .filter(|&region| discretisation.problem.medium(region).is_some())
        .collect()
}

impl Pmchwt {
    pub fn new(discretisation: &Discretisation, monitor: &mut Monitor) -> Self {
        let (chords, size) = number_chords(discretisation);
        let mut matrix = Matrix::zeros(size, size);
        monitor.begin_mesh(media(discretisation).len() + 1);
        for region in media(discretisation) {
            monitor.fill(|| add_region(discretisation, &chords, region, &mut matrix));
            monitor.advance();
        }
        let system = monitor.factorise(MatrixRole::Final, matrix.into());
        monitor.end_step(None, size);
        Self {
            chords,
            size,
            system,
        }
    }
}

/// q is measured in units of the vacuum wavenumber, which makes every block dimensionless.
fn add_region(
    discretisation: &Discretisation,
    chords: &[Vec<Chord>],
    region: Option<RegionId>,
    matrix: &mut Matrix,
) {
    let (Basis::Panels(facets), chords) = boundary_of(discretisation, chords, region) else {
        return;
    };
    let (green, unit) = (
        discretisation.green(region),
        discretisation.problem.vacuum_k,
    );
    let (a, k) = (green.medium.a * unit, green.medium.k);
    for_each_pair::<true>(&facets, &facets, green, |i, j, block| {
        let sign = facets[i].outward * facets[j].outward;
        let [along, other] = [i, j].map(|index| {
            facets[index].panel.shape.coefficients[1] / facets[index].panel.shape.fastest
        });
        // The matrix is symmetric but for the sign of K′.
        let mut add = |row: usize, column: usize, value: Complex64, mirrored: f64| {
            matrix[(row, column)] += value * sign;
            if i != j {
                matrix[(column, row)] += value * (sign * mirrored);
            }
        };
        if let (Some(row), Some(column)) = (chords[i].pulse, chords[j].pulse) {
            add(row, column, a * block[0][0], 1.0);
        }
        for (source, row) in chords[j]
            .slopes
            .iter()
            .filter_map(|source| Some((source, chords[i].pulse?)))
        {
            add(
                row,
                source.unknown,
                -(block[0][1] * source.legendre[0] + block[1][1] * source.legendre[1]),
                -1.0,
            );
        }
        for test in &chords[i].slopes {
            let tested = |column: usize, kind: usize| {
                block[column][kind] * test.legendre[0] + block[2 + column][kind] * test.legendre[1]
            };
            if let Some(column) = chords[j].pulse {
                add(test.unknown, column, tested(0, 2), -1.0);
            }
            for source in &chords[j].slopes {
                let overlap = tested(0, 0) * source.legendre[0] + tested(1, 0) * source.legendre[1];
                let hypersingular = block[0][0] * (test.derivative * source.derivative)
                    - k * k * dot(along, other) * overlap;
                add(test.unknown, source.unknown, hypersingular / a, 1.0);
            }
        }
    });
}

impl System for Pmchwt {
    fn unknowns(&self, _: &Discretisation) -> usize {
        self.size
    }

    fn traces(&self, discretisation: &Discretisation, incident: IncidentField) -> Vec<Trace> {
        let unit = discretisation.problem.vacuum_k;
        let lit = incident.origin();
        let (basis, chords) = boundary_of(discretisation, &self.chords, lit);
        let tested =
            incident.tested_with_slope(&discretisation.problem, discretisation.green(lit), &basis);
        let [field, slope] = tested.map(|column| column.values(basis.len(), 1));
        let mut right = vec![Complex64::ZERO; self.size];
        if let Basis::Panels(facets) = &basis {
            for (facet, chord) in facets.iter().zip(chords) {
                chord
                    .pulse
                    .into_iter()
                    .for_each(|row| right[row] -= field[facet.offset] * facet.outward);
                for test in &chord.slopes {
                    let tested = slope[facet.offset] * test.legendre[0]
                        + slope[facet.offset + 1] * test.legendre[1];
                    right[test.unknown] -= tested / (discretisation.green(lit).medium.a * unit);
                }
            }
        }
        let solution = self
            .system
            .solve(&Block::column(right))
            .values(self.size, 1);
        let trace = |region: &crate::problem::Region| {
            let mut trace = Trace::default();
            for side in &region.sides {
                let mut chords: Vec<&Chord> = self.chords[side.wall].iter().collect();
                if side.reversed {
                    chords.reverse();
                }
                for chord in chords {
                    let u = |n: usize| {
                        chord
                            .slopes
                            .iter()
                            .map(|slope| solution[slope.unknown] * slope.legendre[n])
                            .sum::<Complex64>()
                    };
                    let q = chord
                        .pulse
                        .map_or(Complex64::ZERO, |pulse| solution[pulse] * unit);
                    trace.u.extend([u(0), u(1)]);
                    trace
                        .q
                        .extend([if side.reversed { -q } else { q }, Complex64::ZERO]);
                }
            }
            trace
        };
        discretisation.problem.regions.iter().map(trace).collect()
    }
}
