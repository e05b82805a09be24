//! V and K for each pairing of panels, circles and points.

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::green::Green;
use super::tails::TailPanel;
use super::{circles, panels};
use crate::basis::{Basis, Circle};
use crate::linalg::Block;
use crate::numerics::{Point, length, orders_needed};
use crate::problem::WaveMedium;

/// V₂₂ and ½I + K₂₂: the single and double layer of a boundary, tested on itself.
pub(crate) struct SelfOperators {
    pub single: Block,
    pub double: Block,
}

/// V₁₂ and K₁₂: the single and double layer of a boundary, tested on its children.
pub(crate) struct CouplingOperators {
    pub single: Block,
    pub double: DoubleLayer,
}

pub(crate) enum DoubleLayer {
    Matrix(Block),
    /// On a circle K₁₂ is V₁₂ times this diagonal, which saves half the work.
    SingleTimes(Block),
}

impl SelfOperators {
    pub fn for_each_of(&self, components: usize) -> Self {
        let [single, double] = [&self.single, &self.double].map(|it| it.for_each_of(components));
        Self { single, double }
    }
}

impl CouplingOperators {
    pub fn for_each_of(&self, components: usize) -> Self {
        Self {
            single: self.single.for_each_of(components),
            double: match &self.double {
                DoubleLayer::Matrix(it) => DoubleLayer::Matrix(it.for_each_of(components)),
                DoubleLayer::SingleTimes(it) => {
                    DoubleLayer::SingleTimes(it.for_each_of(components))
                }
            },
        }
    }

    /// The field a·V₁₂·q − K₁₂·u that a boundary's values send to its children.
    pub fn incident(&self, medium: &WaveMedium, u: &Block, q: &Block) -> Block {
        let aq = q.clone() * medium.a;
        match &self.double {
            DoubleLayer::Matrix(k12) => &self.single * &aq - &(k12 * u),
            DoubleLayer::SingleTimes(diagonal) => &self.single * &(aq - &(diagonal * u)),
        }
    }
}

/// The finite part of G at its own source point, which is −j/4.
pub(crate) fn damper_self_term(medium: &WaveMedium) -> Complex64 {
    medium.conjugate_if_backward(-Complex64::I / 4.0)
}

/// V and ½I + K of a boundary on itself.
pub(crate) fn self_operators(boundary: &Basis, green: &Green) -> SelfOperators {
    let [single, double] = match boundary {
        Basis::Panels(facets) => {
            panels::layers::<true>(facets, facets, green, 0.5).map(Block::from)
        }
        Basis::Circle(circle) => {
            let waves = circle.waves(&green.medium);
            [waves.single(), waves.double()].map(Block::diagonal)
        }
        Basis::Dampers(_) => unreachable!("dampers bound nothing"),
    };
    SelfOperators { single, double }
}

fn from_rows(rows: impl ExactSizeIterator<Item = Vec<Complex64>>, columns: usize) -> Matrix {
    Matrix::from_row_iterator(rows.len(), columns, rows.flatten())
}

/// V between two different members of one group of siblings.
pub(crate) fn between(observer: &Basis, source: &Basis, green: &Green) -> Matrix {
    match (observer, source) {
        (Basis::Panels(a), Basis::Panels(b)) => {
            let [single, _] = panels::layers::<false>(a, b, green, 0.0);
            single
        }
        (Basis::Circle(a), Basis::Circle(b)) => {
            circles::beside(&a.waves(&green.medium), &b.waves(&green.medium))
        }
        (Basis::Circle(circle), Basis::Panels(facets)) => {
            let waves = circle.waves(&green.medium);
            let [single] = circles::on_panels(facets, circle, circle.order, green, |at, _| {
                [waves.outside(at)]
            });
            single
        }
        (Basis::Dampers(points), _) => from_outside(points, source, green),
        _ => between(source, observer, green).transpose(),
    }
}

/// The field of each basis current at points outside its body, one row for each point.
pub(crate) fn from_outside(points: &[Point], source: &Basis, green: &Green) -> Matrix {
    match source {
        Basis::Panels(facets) => {
            let [single, _] = panels::at_points(points, facets, green);
            single
        }
        Basis::Circle(circle) => {
            let waves = circle.waves(&green.medium);
            from_rows(
                points
                    .iter()
                    .map(|point| waves.outside(point - circle.center)),
                circle.len(),
            )
        }
        Basis::Dampers(others) => {
            Matrix::from_fn(points.len(), others.len(), |i, j| {
                match length(points[i] - others[j]) {
                    0.0 => damper_self_term(&green.medium),
                    distance => green.at(distance).0,
                }
            })
        }
    }
}

/// The single and double layer of each function of a boundary, at one point inside it.
pub(crate) fn from_inside(point: Point, boundary: &Basis, green: &Green) -> [Block; 2] {
    let column = |values: &[Complex64]| Block::column(values.to_vec());
    match boundary {
        Basis::Panels(facets) => {
            panels::at_points(&[point], facets, green).map(|row| column(row.as_slice()))
        }
        Basis::Circle(circle) => {
            let waves = circle.waves(&green.medium);
            let single = Block::column(waves.inside(point - circle.center, circle.order));
            let double = &Block::diagonal(waves.outgoing_slope()) * &single;
            [single, double]
        }
        Basis::Dampers(_) => unreachable!("dampers bound nothing"),
    }
}

/// The highest mode of a circle that its contents, which lie within `reach` of its centre, feel.
pub(crate) fn modes_reaching(circle: &Circle, reach: f64, k: f64, log_accuracy: f64) -> usize {
    let by_decay = log_accuracy / (circle.radius / reach).ln().abs();
    let by_wave = orders_needed(k * reach, log_accuracy) as f64;
    by_wave.hypot(by_decay).min(circle.order as f64) as usize
}

/// How far outside a disc of sources their field has few enough modes to be sampled. Whatever does not
/// radiate has died by then.
pub(crate) fn proxy_clearance(radius: f64, green: &Green) -> f64 {
    /// It is this share of the radius, but no more than so many radians.
    const SHARE: f64 = 0.4;
    const RADIANS: f64 = 10.0;
    (SHARE * radius).min(RADIANS / green.scale)
}

/// V₁₂ and K₁₂: a boundary's layers, tested on the stacked members inside it.
pub(crate) fn coupling_operators(
    members: &[&Basis],
    boundary: &Basis,
    green: &Green,
) -> CouplingOperators {
    let stack = |parts: Vec<Block>| {
        Block::stack(
            parts
                .into_iter()
                .zip(members.iter().map(|m| m.len()))
                .collect(),
        )
    };
    match boundary {
        Basis::Panels(facets) => {
            let layers = members.iter().map(|member| match member {
                // A child on the wall sees the double layer's limit from inside.
                Basis::Panels(inner) => panels::layers::<true>(inner, facets, green, -0.5),
                Basis::Dampers(points) => panels::at_points(points, facets, green),
                Basis::Circle(circle) => {
                    let waves = circle.waves(&green.medium);
                    let mut layers =
                        circles::on_panels(facets, circle, circle.order, green, |at, normal| {
                            waves.outside_with_slope(at, normal)
                        });
                    for facet in facets {
                        if let Some(tail) = TailPanel::new(&facet.panel, green) {
                            tail.add_circle(facet, &waves, &mut layers);
                        }
                    }
                    layers
                }
            });
            let (single, double) = layers
                .map(|[single, double]| (Block::from(single), Block::from(double)))
                .unzip();
            CouplingOperators {
                single: stack(single),
                double: DoubleLayer::Matrix(stack(double)),
            }
        }
        Basis::Circle(circle) => {
            let waves = circle.waves(&green.medium);
            let single = |member: &&Basis| -> Block {
                let order = modes_reaching(
                    circle,
                    member.reach(circle.center),
                    green.scale,
                    green.log_accuracy,
                );
                match member {
                    Basis::Circle(child) => {
                        circles::within(&child.waves(&green.medium), &waves, order)
                    }
                    Basis::Panels(facets) => {
                        let [single] = circles::on_panels(facets, circle, order, green, |at, _| {
                            [waves.inside(at, order)]
                        });
                        single.transpose().into()
                    }
                    Basis::Dampers(points) => {
                        let rows = points
                            .iter()
                            .map(|point| waves.inside(point - circle.center, order));
                        from_rows(rows, 2 * order + 1).into()
                    }
                }
            };
            CouplingOperators {
                single: stack(members.iter().map(single).collect()),
                double: DoubleLayer::SingleTimes(Block::diagonal(waves.outgoing_slope())),
            }
        }
        Basis::Dampers(_) => unreachable!("dampers bound nothing"),
    }
}
