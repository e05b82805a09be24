//! The unknowns and the equations of one panel, circle or damper.
//!
//! The unknowns stand for u and q between the wall's surfaces. Each medium beside the wall has Green's
//! identity as its equations. All are scaled by their energies, so that one threshold suits them all.

use std::sync::Arc;

use nacre_scene::Polarization;
use num_complex::Complex64;

use crate::basis::{Circle, Panel};
use crate::linalg::skeleton::Disc;
use crate::numerics::Point;
use crate::operators::{Emitter, damper_self_term};
use crate::problem::{Problem, RegionId};
use crate::system::Discretisation;

/// u and q.
pub(super) type Pair = [Complex64; 2];

const ONLY_U: Pair = [Complex64::ONE, Complex64::ZERO];
const ONLY_Q: Pair = [Complex64::ZERO, Complex64::ONE];

/// One side of an element, in one medium.
pub(super) struct Face<'a> {
    pub region: Option<RegionId>,
    /// Left (0) or right (1) of the wall. A circle's inside is its left.
    pub side: usize,
    pub emitter: Emitter<'a>,
    /// For each function, what its equation is multiplied by.
    pub scales: Vec<f64>,
    /// For each unknown: the single and the double layer that it radiates, and its term in the
    /// equation of its own function.
    pub terms: Vec<[Complex64; 3]>,
}

pub(super) struct Element<'a> {
    pub faces: Vec<Face<'a>>,
    pub functions: usize,
    /// For each unknown, its u and its q toward the right. Unknown i is on function i modulo `functions`.
    pub traces: Vec<Pair>,
    pub disc: Disc,
}

/// The way from between a wall's surfaces into one side, as a map of u and q. Its result has the q that
/// points back out.
#[derive(Clone, Copy)]
pub(super) struct Inward([Pair; 2]);

impl Inward {
    /// It stops outside the surfaces of `until`, or else in the innermost medium.
    pub fn new(problem: &Problem, wall: usize, side: usize, until: Option<RegionId>) -> Self {
        let mut images = [ONLY_U, ONLY_Q.map(|it| it * [1.0, -1.0][side])];
        let innermost = problem.neighbours[wall].unwrap_or_default()[side]
            .filter(|_| !problem.surfaces_on(wall).is_empty());
        let has_wall = |&it: &RegionId| problem.regions[it].sides.iter().any(|it| it.wall == wall);
        let owners: Vec<_> = std::iter::successors(innermost, |&it| problem.regions[it].parent)
            .take_while(has_wall)
            .collect();
        for &owner in owners.iter().rev().take_while(|&&it| Some(it) != until) {
            for jump in problem
                .surfaces_into(owner, wall)
                .iter()
                .map(|it| it.jump(problem, 0))
            {
                images = images.map(|[u, q]| {
                    [
                        u + Complex64::I * jump.series * q,
                        q - Complex64::I * jump.shunt * u,
                    ]
                });
            }
        }
        Self(images)
    }

    pub fn of(self, [u, q]: Pair) -> Pair {
        [0, 1].map(|part| self.0[0][part] * u + self.0[1][part] * q)
    }

    /// A multiple of the pair that arrives as a given one.
    fn origin_of(self, [u, q]: Pair) -> Pair {
        let Self([of_u, of_q]) = self;
        [of_q[1] * u - of_q[0] * q, of_u[0] * q - of_u[1] * u]
    }
}

/// The ratio of u to q in a medium, for a field that varies along the wall with some wavenumber.
pub(super) fn impedance(
    discretisation: &Discretisation,
    region: Option<RegionId>,
    wavenumber: f64,
) -> f64 {
    let green = discretisation.green(region);
    green.medium.a.norm() / wavenumber.hypot(green.scale)
}

impl<'a> Element<'a> {
    pub fn of_panel(
        discretisation: &'a Discretisation,
        wall: usize,
        panel: &'a Arc<Panel>,
    ) -> Self {
        let sides = discretisation.problem.neighbours[wall].unwrap_or_default();
        let emitters = sides.map(|region| {
            (discretisation.problem.medium(region))
                .map(|_| Emitter::of_panel(panel, discretisation.green(region)))
        });
        let disc = Disc {
            center: panel.shape.at(0.0),
            radius: panel.shape.radius,
        };
        Self::of_wall(discretisation, wall, emitters, None, (panel.len(), disc))
    }

    /// A circle with nothing in it has its inside solved for at once, which halves its unknowns.
    pub fn of_circle(
        discretisation: &'a Discretisation,
        region: RegionId,
        circle: &Circle,
    ) -> Self {
        let problem = &discretisation.problem;
        let inside = problem
            .medium(Some(region))
            .map(|medium| circle.waves(&medium));
        let is_empty =
            problem.children(Some(region)).is_empty() && problem.incident.origin() != Some(region);
        let allowed = inside.as_ref().filter(|_| is_empty).map(|waves| {
            let modes = waves.single().into_iter().zip(waves.double());
            modes
                .map(|(single, double)| [waves.medium.a * single, double])
                .collect()
        });
        let emitters = [
            inside.filter(|_| !is_empty).map(Emitter::Rim),
            Some(Emitter::Hole(circle.waves(&problem.surroundings(region)))),
        ];
        let disc = Disc {
            center: circle.center,
            radius: circle.radius,
        };
        Self::of_wall(
            discretisation,
            problem.regions[region].sides[0].wall,
            emitters,
            allowed,
            (circle.len(), disc),
        )
    }

    /// A side without an emitter allows one ratio of u to q on each function: `allowed`, or a conductor's.
    fn of_wall(
        discretisation: &'a Discretisation,
        wall: usize,
        emitters: [Option<Emitter<'a>>; 2],
        allowed: Option<Vec<Pair>>,
        (functions, disc): (usize, Disc),
    ) -> Self {
        let problem = &discretisation.problem;
        let regions = problem.neighbours[wall].unwrap_or_default();
        let inward = [0, 1].map(|side| Inward::new(problem, wall, side, None));
        let closed = emitters.iter().position(Option::is_none);
        let open = emitters
            .into_iter()
            .enumerate()
            .filter_map(|(side, it)| Some((side, it?)));
        let face = |(side, emitter)| Face {
            region: regions[side],
            side,
            emitter,
            scales: Vec::new(),
            terms: Vec::new(),
        };
        let mut element = Self {
            faces: open.map(face).collect(),
            functions,
            traces: Vec::new(),
            disc,
        };
        let of_conductor = if problem.polarization == Polarization::TM {
            ONLY_Q
        } else {
            ONLY_U
        };
        for index in 0..functions * element.faces.len() {
            let function = index % functions;
            let energy = |a: Pair, b: Pair| -> Complex64 {
                let of_face = |face: &Face| {
                    let z = impedance(discretisation, face.region, element.wavenumber(function));
                    let ([u, q], [other_u, other_q]) =
                        (inward[face.side].of(a), inward[face.side].of(b));
                    u.conj() * other_u / z + q.conj() * other_q * z
                };
                element.faces.iter().map(of_face).sum()
            };
            let pair = match closed {
                Some(side) => {
                    inward[side].origin_of(allowed.as_ref().map_or(of_conductor, |it| it[function]))
                }
                None if index < functions => ONLY_Q,
                None => {
                    let first = element.traces[function];
                    let share = energy(first, ONLY_U);
                    [0, 1].map(|part| ONLY_U[part] - share * first[part])
                }
            };
            let size = energy(pair, pair).re.sqrt();
            element.traces.push(pair.map(|it| it / size));
        }
        let wavenumbers: Vec<f64> = (0..functions).map(|it| element.wavenumber(it)).collect();
        for face in &mut element.faces {
            let traces = element.traces.iter().map(|&it| inward[face.side].of(it));
            face.fill(discretisation, &wavenumbers, traces.collect());
        }
        element
    }

    /// Inside a child, the field of the medium around it must vanish. A damper radiates what does not.
    pub fn of_damper(
        discretisation: &Discretisation,
        region: Option<RegionId>,
        point: Point,
    ) -> Self {
        let medium = &discretisation.green(region).medium;
        let size = medium.a.norm().sqrt();
        let face = Face {
            region,
            side: 0,
            emitter: Emitter::Point(point),
            scales: vec![size.recip()],
            terms: vec![[
                size.into(),
                Complex64::ZERO,
                2.0 * size * damper_self_term(medium),
            ]],
        };
        Self {
            faces: vec![face],
            functions: 1,
            traces: vec![Pair::default()],
            disc: Disc {
                center: point,
                radius: 0.0,
            },
        }
    }

    /// About how fast a function varies along the wall.
    pub fn wavenumber(&self, function: usize) -> f64 {
        let is_panel = matches!(
            self.faces.first(),
            Some(Face {
                emitter: Emitter::Panel(..),
                ..
            })
        );
        (1 + if is_panel {
            function
        } else {
            Circle::mode(function)
        }) as f64
            / self.disc.radius
    }
}

impl Face<'_> {
    /// `traces` has the u and the outward q of each unknown.
    fn fill(&mut self, discretisation: &Discretisation, wavenumbers: &[f64], traces: Vec<Pair>) {
        let a = discretisation.green(self.region).medium.a;
        let is_hole = matches!(self.emitter, Emitter::Hole(_));
        // A field that is tested on a hole is divided by V, and so is a flux.
        let scale =
            |&wavenumber: &f64| match impedance(discretisation, self.region, wavenumber).sqrt() {
                root if is_hole => root / a.norm(),
                root => root.recip(),
            };
        self.scales = wavenumbers.iter().map(scale).collect();
        self.terms = match &self.emitter {
            Emitter::Hole(waves) | Emitter::Rim(waves) => {
                let modes =
                    (waves.single().into_iter().zip(waves.double())).zip(waves.outgoing_slope());
                let terms = |([u, q], ((single, double), slope)): (
                    Pair,
                    ((Complex64, Complex64), Complex64),
                )| match is_hole {
                    true => [
                        a * single * q + double * u,
                        Complex64::ZERO,
                        a * q + slope * u,
                    ],
                    false => [
                        a * q - slope * u,
                        Complex64::ZERO,
                        a * single * q - double * u,
                    ],
                };
                traces.into_iter().zip(modes.cycle()).map(terms).collect()
            }
            _ => (traces.into_iter())
                .map(|[u, q]| [a * q, u * [-1.0, 1.0][self.side], -u / 2.0])
                .collect(),
        };
    }
}
