//! The equations of all elements as one matrix, which is given block by block.

use std::f64::consts::TAU;
use std::ops::Range;

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::element::{Element, Face};
use crate::basis::Basis;
use crate::linalg::skeleton::{Disc, Interactions};
use crate::numerics::{Point, orders_needed};
use crate::operators::{Emitter, Green, proxy_clearance};
use crate::problem::{Problem, RegionId};
use crate::system::Discretisation;

/// A group of one point has no radius, and takes this share of the scene's size for it.
const LEAST_RADIUS: f64 = 1e-12;

pub(super) struct Equations<'a> {
    pub discretisation: &'a Discretisation,
    /// Those of the mesh in its own order, and then the dampers. A region without a circle has `None`.
    pub elements: Vec<Option<Element<'a>>>,
    /// The first row of each, and last the number of rows.
    starts: Vec<usize>,
    /// −ln of the threshold.
    log_accuracy: f64,
}

/// An element's rows or columns.
fn size(element: &Element) -> usize {
    element.traces.len()
}

impl<'a> Equations<'a> {
    pub fn new(discretisation: &'a Discretisation, threshold: f64) -> Self {
        let Discretisation { problem, mesh, .. } = discretisation;
        let mut elements = Vec::new();
        for (wall, panels) in mesh.panels.iter().enumerate() {
            let element = |panel| {
                problem.neighbours[wall].map(|_| Element::of_panel(discretisation, wall, panel))
            };
            elements.extend(panels.iter().map(element));
        }
        elements.extend(
            problem
                .region_ids()
                .map(|region| match &mesh.boundaries[region].basis {
                    Basis::Circle(circle) => {
                        Some(Element::of_circle(discretisation, region, circle))
                    }
                    _ => None,
                }),
        );
        for &region in &problem.inside_out {
            if let Basis::Dampers(points) = &mesh.boundaries[region].dampers {
                let parent = problem.regions[region].parent;
                elements.extend(
                    points
                        .iter()
                        .map(|&it| Some(Element::of_damper(discretisation, parent, it))),
                );
            }
        }
        let mut starts = vec![0];
        for element in &elements {
            starts.push(starts[starts.len() - 1] + element.as_ref().map_or(0, size));
        }
        Self {
            discretisation,
            elements,
            starts,
            log_accuracy: -threshold.ln(),
        }
    }

    pub fn size(&self) -> usize {
        self.starts[self.elements.len()]
    }

    /// An element's faces, each with its first row within the element.
    pub fn faces(&self, element: usize) -> impl Iterator<Item = (usize, &Face<'a>)> {
        let element = self.elements[element].iter();
        element.flat_map(|it| (0..).step_by(it.functions).zip(&it.faces))
    }

    fn green(&self, space: usize) -> &Green {
        self.discretisation
            .green(space.checked_sub(1).map(RegionId))
    }
}

/// Writes the rows of one face. `kernel` gives V and K between two functions.
fn write_rows(
    block: &mut Matrix,
    top: usize,
    observer: &Face,
    source: &Face,
    kernel: impl Fn(usize, usize) -> [Complex64; 2],
) {
    let functions = (0..source.scales.len()).cycle();
    for ((mut column, [single, double, _]), function) in
        block.column_iter_mut().zip(&source.terms).zip(functions)
    {
        for (row, (entry, scale)) in column.as_mut_slice()[top..]
            .iter_mut()
            .zip(&observer.scales)
            .enumerate()
        {
            let [v, k] = kernel(row, function);
            *entry = (v * single + k * double) * scale;
        }
    }
}

impl Interactions for Equations<'_> {
    fn element_count(&self) -> usize {
        self.elements.len()
    }

    fn indices(&self, element: usize) -> Range<usize> {
        self.starts[element]..self.starts[element + 1]
    }

    fn disc(&self, element: usize) -> Disc {
        let none = Disc {
            center: Point::ZERO,
            radius: 0.0,
        };
        self.elements[element].as_ref().map_or(none, |it| it.disc)
    }

    fn spaces(&self, element: usize) -> impl Iterator<Item = usize> {
        self.faces(element)
            .map(|(_, face)| Problem::slot(face.region))
    }

    fn blocks(&self, first: usize, second: usize) -> Option<[Matrix; 2]> {
        let (rows, columns, mut blocks) =
            (self.indices(first).len(), self.indices(second).len(), None);
        let zeros = || [Matrix::zeros(rows, columns), Matrix::zeros(columns, rows)];
        for (top, a) in self.faces(first) {
            let Some((left, b)) = self.faces(second).find(|it| it.1.region == a.region) else {
                continue;
            };
            // What a circle or a damper does to itself is all in its own terms.
            let kernels = match first == second && !matches!(a.emitter, Emitter::Panel(..)) {
                true => Vec::new(),
                false => a
                    .emitter
                    .observe(&b.emitter, self.discretisation.green(a.region)),
            };
            if !kernels.is_empty() {
                let ([there, back], width) = (blocks.get_or_insert_with(zeros), b.scales.len());
                write_rows(there, top, a, b, |i, j| {
                    [0, 1].map(|kind| kernels[i * width + j][kind])
                });
                write_rows(back, left, b, a, |j, i| {
                    [0, 2].map(|kind| kernels[i * width + j][kind])
                });
            }
            for (unknown, [.., own]) in a.terms.iter().enumerate().filter(|_| first == second) {
                let function = unknown % a.scales.len();
                for block in blocks.get_or_insert_with(zeros) {
                    block[(top + function, unknown)] += own * a.scales[function];
                }
            }
        }
        blocks
    }

    fn clearance(&self, disc: Disc) -> f64 {
        let radius = disc
            .radius
            .max(LEAST_RADIUS * self.discretisation.problem.extent);
        proxy_clearance(radius, &self.discretisation.background)
    }

    fn proxies(&self, space: usize, disc: Disc) -> Vec<Point> {
        let (green, clearance) = (self.green(space), self.clearance(disc));
        if clearance > green.reach() {
            return Vec::new();
        }
        let by_decay = self.log_accuracy / (clearance / disc.radius).ln_1p();
        let by_wave = orders_needed(green.scale * disc.radius, self.log_accuracy) as f64;
        let count = 2 * by_wave.hypot(by_decay) as usize + 1;
        let point = |index: usize| {
            disc.center
                + Point::from_polar(disc.radius + clearance, TAU * index as f64 / count as f64)
        };
        (0..count).map(point).collect()
    }

    fn at_proxies(&self, element: usize, space: usize, proxies: &[Point]) -> [Matrix; 2] {
        let mut seen = [(); 2].map(|()| Matrix::zeros(proxies.len(), self.indices(element).len()));
        // Each proxy is scaled as a damper is.
        let (green, size) = (self.green(space), self.green(space).medium.a.norm().sqrt());
        for (top, face) in self
            .faces(element)
            .filter(|it| Problem::slot(it.1.region) == space)
        {
            for (row, &proxy) in proxies.iter().enumerate() {
                let kernels = face.emitter.at(proxy, green);
                for (function, (scale, [v, ..])) in face.scales.iter().zip(&kernels).enumerate() {
                    seen[0][(row, top + function)] = v * (scale * size);
                }
                for (unknown, ([single, double, _], [v, k, _])) in
                    face.terms.iter().zip(kernels.iter().cycle()).enumerate()
                {
                    seen[1][(row, unknown)] = (v * single + k * double) / size;
                }
            }
        }
        seen
    }
}
