//! Smooth sheets of current on the bodies' outlines, which every mode couples to.
//!
//! A probe makes u and q jump across every outline, by a plane wave with no particular direction or
//! wavelength. It is a source, and by reciprocity a measure of any field. It does not depend on the
//! mesh, and changes smoothly with the scene, so what it measures can be fitted.

use std::f64::consts::TAU;

use nacre_dense::Matrix;
use num_complex::Complex64;

use crate::basis::{Basis, Circle, Facet};
use crate::mesh::Mesh;
use crate::numerics::{Bessel, GOLDEN_ANGLE, MAX_NODES, Point, Scaled, dot, length, point};
use crate::problem::{Problem, RegionId};

/// More tell closer clusters of modes apart, and need fewer solves, but the fit costs their cube.
pub(crate) const PROBES: usize = 8;
/// The probes' wavenumbers, as shares of a body's. A whispering-gallery mode needs the highest.
const WAVENUMBERS: [f64; 2] = [0.45, 1.1];
/// A small body's probes still turn by this many radians across it, and so reach its higher plasmons.
const LEAST_RADIANS: f64 = 10.0;
/// Gauss nodes beyond those that a panel's polynomials and the wave need.
const SPARE_NODES: usize = 10;

#[derive(Clone, Debug)]
pub(crate) struct Probes {
    /// For each body, a wavenumber that is kept while the scene changes.
    wavenumbers: Vec<f64>,
}

/// How far each probe makes a region's u and Q jump inward, with a column for each. The rows of
/// two components alternate.
pub(crate) struct Jumps {
    pub region: RegionId,
    pub u: Matrix,
    pub q: Matrix,
}

/// One body's plane waves.
struct Waves {
    center: Point,
    /// Each one's wavevector and amplitude, for u and then for q.
    waves: [[(Point, Complex64); PROBES]; 2],
}

impl Probes {
    /// For scenes like these, which have the same bodies.
    pub fn suiting<'a>(problems: impl IntoIterator<Item = &'a Problem>) -> Self {
        let mut wavenumbers = Vec::new();
        for problem in problems {
            wavenumbers.resize(problem.scenario.bodies.len(), 0.0);
            for region in &problem.regions {
                let Some(body) = region.body() else { continue };
                let beside = |side: &nacre_scene::geometry::Side| problem.media_beside(side.wall);
                let media = region.sides.iter().flat_map(beside).flatten();
                let k = media.map(|it| it.real_wavenumber()).fold(0.0, f64::max);
                let size = problem.layout.outline(body).bounds().size().max_side();
                wavenumbers[body] = k.max(LEAST_RADIANS / size).max(wavenumbers[body]);
            }
        }
        Self { wavenumbers }
    }

    fn waves(&self, problem: &Problem, body: usize, component: usize) -> Waves {
        let outline = problem.layout.outline(body);
        let marks = (outline.edges().iter()).flat_map(|edge| [edge.at(0.0), edge.at(0.5)]);
        let center = marks.map(point).sum::<Point>() / (2 * outline.edges().len()) as f64;
        // A body that was covered in the scenes that set the wavenumbers has none.
        let k = Some(self.wavenumbers[body]).filter(|&k| k > 0.0);
        let k = k.unwrap_or(problem.vacuum_k);
        let wave = |part: usize, probe: usize| {
            let count = (probe + PROBES * (part + 2 * (component + 2 * body))) as f64;
            let [low, high] = WAVENUMBERS;
            let share = low + (high - low) * probe as f64 / (PROBES - 1) as f64;
            // Either jump then gives about the same energy, on a body of any size.
            let size = ([k.recip(), k][part] / outline.perimeter()).sqrt();
            (
                Complex64::from_polar(share * k, GOLDEN_ANGLE * count),
                Complex64::from_polar(size, count * count),
            )
        };
        Waves {
            center,
            waves: [0, 1].map(|part| std::array::from_fn(|probe| wave(part, probe))),
        }
    }

    /// For each region that has equations and carries a sheet.
    pub fn jumps(&self, problem: &Problem, mesh: &Mesh) -> Vec<Jumps> {
        let is_bare_conductor =
            |it: RegionId| problem.is_domain(it) && problem.regions[it].is_conductor();
        let of_component = |region: RegionId, component: usize| {
            let basis = &mesh.boundaries[region].basis;
            let mut parts = [(); 2].map(|()| Matrix::zeros(basis.len(), PROBES));
            let own = problem.regions[region].body();
            let own = own.map(|body| self.waves(problem, body, component));
            match (basis, &own) {
                (Basis::Circle(circle), Some(waves)) => waves.add_on_circle(circle, &mut parts),
                (Basis::Panels(facets), _) => {
                    for (facet, wall) in facets.iter().zip(mesh.facet_walls(problem, region)) {
                        if let Some(waves) = &own {
                            waves.add_on_facet(facet, |_| 1.0, &mut parts);
                        }
                        // A conductor among the domains has no equations, so its neighbours carry
                        // its sheet.
                        let conductor = problem.owners(wall).find(|&it| is_bare_conductor(it));
                        if let Some(body) = conductor.and_then(|it| problem.regions[it].body()) {
                            let waves = self.waves(problem, body, component);
                            waves.add_on_facet(facet, taper(problem, wall), &mut parts);
                        }
                    }
                }
                _ => {}
            }
            parts
        };
        let of_region = |&region: &RegionId| {
            let count = problem.components();
            let each = Vec::from_iter((0..count).map(|it| of_component(region, it)));
            let [u, q] = [0, 1].map(|part| {
                let entry = |row: usize, probe| each[row % count][part][(row / count, probe)];
                Matrix::from_fn(count * each[0][part].nrows(), PROBES, entry)
            });
            Jumps { region, u, q }
        };
        let regions = problem.inside_out.iter();
        (regions.filter(|&&it| !is_bare_conductor(it)).map(of_region))
            .filter(|it| it.q.iter().any(|entry| *entry != Complex64::ZERO))
            .collect()
    }
}

/// A factor that vanishes at a wall's ends, where a jump in u that ended would have infinite energy.
fn taper(problem: &Problem, wall: usize) -> impl Fn(Point) -> f64 {
    let wall = &problem.walls.walls[wall];
    let ends = wall
        .ends
        .map(|vertex| point(problem.walls.vertices[vertex]));
    let product = move |at: Point| ((at - ends[0]) * (at - ends[1])).norm_sqr();
    let middle = product(point(wall.curve.at(wall.range[0].midpoint(wall.range[1]))));
    move |at| product(at) / middle
}

impl Waves {
    fn add_on_facet(&self, facet: &Facet, weight: impl Fn(Point) -> f64, parts: &mut [Matrix; 2]) {
        let (panel, shortest) = (&facet.panel, length(self.waves[0][PROBES - 1].0));
        let count = panel.order / 2 + (shortest * panel.shape.fastest) as usize + SPARE_NODES;
        for (position, _, functions) in panel.gauss_nodes(count.min(MAX_NODES)).iter() {
            let at = panel.shape.anchor + position;
            for (matrix, waves) in parts.iter_mut().zip(&self.waves) {
                for (probe, &(wavevector, amplitude)) in waves.iter().enumerate() {
                    let phase = Complex64::cis(-dot(wavevector, at - self.center));
                    let value = amplitude * phase * weight(at);
                    for (row, function) in (facet.offset..).zip(functions) {
                        matrix[(row, probe)] += value * function;
                    }
                }
            }
        }
    }

    /// By the Jacobi–Anger expansion.
    fn add_on_circle(&self, circle: &Circle, parts: &mut [Matrix; 2]) {
        for (matrix, waves) in parts.iter_mut().zip(&self.waves) {
            for (probe, &(wavevector, amplitude)) in waves.iter().enumerate() {
                let z = Complex64::from(length(wavevector) * circle.radius);
                let bessel = Bessel::new(z, circle.order).scaled();
                let phase = Complex64::cis(-dot(wavevector, circle.center - self.center));
                let factor = amplitude * phase * (TAU * circle.radius).sqrt();
                let harmonics = Circle::harmonics(wavevector / length(wavevector));
                for (row, harmonic) in (0..circle.len()).zip(harmonics) {
                    let mode = Circle::mode(row);
                    let radial = (bessel[mode] * Scaled::exp(Complex64::I * z)).value();
                    let turn = (-Complex64::I).powi((mode % 4) as i32);
                    matrix[(row, probe)] += factor * radial * turn * harmonic;
                }
            }
        }
    }
}
