//! V and K between single panels, circles and points, for a solver that never forms a whole boundary's.

use std::sync::Arc;

use nacre_dense::{Matrix, product};
use num_complex::Complex64;

use super::circles;
use super::green::Green;
use super::incident::{PlaneWaves, wave_nodes};
use super::matrices::modes_reaching;
use super::moments::{Kernels, NO_MOMENTS, SourcePanel};
use super::panel_pair::PairIntegrator;
use crate::basis::{Basis, CircleWaves, Facet, Panel};
use crate::numerics::{Point, length};

/// Some functions that radiate into one medium, and that test the field there. Derivatives are along
/// a panel's own normal, and the other kinds have none.
pub(crate) enum Emitter<'a> {
    Panel(Box<SourcePanel<'a, true>>, Facet),
    /// A circle, seen from outside.
    Hole(CircleWaves),
    /// A circle, seen from inside.
    Rim(CircleWaves),
    Point(Point),
}

fn plain(value: Complex64) -> Kernels {
    [value, Complex64::ZERO, Complex64::ZERO]
}

impl<'a> Emitter<'a> {
    pub fn of_panel(panel: &'a Arc<Panel>, green: &'a Green) -> Self {
        let facet = Facet {
            panel: panel.clone(),
            outward: 1.0,
            offset: 0,
        };
        Self::Panel(Box::new(SourcePanel::new(panel, green)), facet)
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Panel(source, _) => source.panel.len(),
            Self::Hole(waves) | Self::Rim(waves) => waves.circle.len(),
            Self::Point(_) => 1,
        }
    }

    /// The kernels with a row for each of its functions, and a column for each of the source's.
    /// It is empty if no wave gets from one to the other.
    pub fn observe(&self, source: &Self, green: &Green) -> Vec<Kernels> {
        let by_rows = |single: Matrix| single.transpose().iter().copied().map(plain).collect();
        let reaching = |rim: &CircleWaves, reach: f64| {
            modes_reaching(&rim.circle, reach, green.scale, green.log_accuracy)
        };
        match (self, source) {
            (Self::Panel(a, _), Self::Panel(b, _)) => {
                PairIntegrator::new().integrate(a, b).to_vec()
            }
            (Self::Point(point), _) => source.at(*point, green),
            (Self::Hole(a), Self::Hole(b)) => by_rows(circles::beside(a, b)),
            (Self::Hole(hole), Self::Rim(rim)) => {
                let order = reaching(
                    rim,
                    length(hole.circle.center - rim.circle.center) + hole.circle.radius,
                );
                by_rows(
                    circles::within(hole, rim, order)
                        .dense(self.len(), source.len())
                        .into_owned(),
                )
            }
            (Self::Hole(waves) | Self::Rim(waves), Self::Panel(_, facet)) => {
                let (circle, is_rim) = (&waves.circle, matches!(self, Self::Rim(_)));
                let order = if is_rim {
                    reaching(waves, facet.panel.shape.reach(circle.center))
                } else {
                    circle.order
                };
                let [single, double] = circles::on_panels(
                    std::slice::from_ref(facet),
                    circle,
                    order,
                    green,
                    |at, normal| match is_rim {
                        true => [waves.inside(at, order), waves.inside_slope(at, normal)],
                        false => waves.outside_with_slope(at, normal),
                    },
                );
                let (single, double) = (single.transpose(), double.transpose());
                let mut kernels: Vec<Kernels> = single
                    .iter()
                    .zip(&double)
                    .map(|(&v, &k)| [v, k, Complex64::ZERO])
                    .collect();
                kernels.resize(self.len() * source.len(), Kernels::default());
                kernels
            }
            (Self::Rim(_), Self::Rim(_)) => unreachable!("a medium has one outer boundary"),
            _ => {
                let (turned, rows) = (source.observe(self, green), self.len());
                let column = |row: usize| turned.iter().skip(row).step_by(rows);
                (0..rows)
                    .flat_map(column)
                    .map(|&[value, source, observer]| [value, observer, source])
                    .collect()
            }
        }
    }

    /// The kernels of its functions at a point of its medium.
    pub fn at(&self, point: Point, green: &Green) -> Vec<Kernels> {
        let values = match self {
            Self::Panel(source, _) => {
                let (shape, mut moments) = (&source.panel.shape, NO_MOMENTS);
                if length(point - shape.at(0.0)) - shape.radius < green.reach() {
                    source.at(
                        point - shape.anchor,
                        Point::ZERO,
                        &mut Vec::new(),
                        &mut moments,
                    );
                }
                return moments[..self.len()].to_vec();
            }
            Self::Hole(waves) => waves.outside(point - waves.circle.center),
            Self::Rim(waves) => waves.inside(point - waves.circle.center, waves.circle.order),
            Self::Point(other) => vec![green.at(length(point - other)).0],
        };
        values.into_iter().map(plain).collect()
    }

    /// Plane waves and their derivatives, tested, with a column for each direction.
    pub fn plane_waves(&self, directions: &[Point], green: &Green) -> [Matrix; 2] {
        let (count, medium) = (self.len(), &green.medium);
        let basis = match self {
            Self::Panel(_, facet) => return waves_on_panel(facet, directions, green),
            Self::Hole(waves) => Basis::Circle(waves.circle.clone()),
            Self::Point(point) => Basis::Dampers(vec![*point]),
            Self::Rim(_) => unreachable!("plane waves start in the background"),
        };
        let (tester, mut values) = (PlaneWaves::new(&basis, green), Vec::new());
        directions
            .iter()
            .for_each(|&it| tester.test(medium, it, &mut values));
        [
            Matrix::from_vec(count, directions.len(), values),
            Matrix::zeros(count, directions.len()),
        ]
    }
}

fn waves_on_panel(facet: &Facet, directions: &[Point], green: &Green) -> [Matrix; 2] {
    let (nodes, count, medium) = (wave_nodes(facet, green), facet.panel.len(), &green.medium);
    let places = nodes.positions.len();
    // The functions themselves, and then times each part of the normal.
    let weights = Matrix::from_fn(3 * count, places, |row, node| {
        let normal = nodes.normals[node];
        (nodes.weights[node * count + row % count] * [1.0, normal.re, normal.im][row / count])
            .into()
    });
    let wave = |node: usize, column: usize| {
        medium.plane_wave(
            directions[column],
            facet.panel.shape.anchor + nodes.positions[node],
        )
    };
    let sums = product(&weights, &Matrix::from_fn(places, directions.len(), wave));
    let slope = |row: usize, column: usize| {
        let along = directions[column];
        -Complex64::I
            * medium.k
            * (sums[(count + row, column)] * along.re + sums[(2 * count + row, column)] * along.im)
    };
    [
        sums.rows(0, count).into(),
        Matrix::from_fn(count, directions.len(), slope),
    ]
}
