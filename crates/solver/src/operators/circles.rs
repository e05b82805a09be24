//! Matrices between two circles, by Graf's addition theorem (DLMF 10.23.7), and between a circle and
//! panels, by quadrature.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use nacre_dense::Matrix;
use num_complex::Complex64;

use super::green::Green;
use super::moments::{SourcePanel, branch_point};
use crate::basis::{Circle, CircleWaves, Facet, Nodes, Panel};
use crate::linalg::Block;
use crate::numerics::parallel;
use crate::numerics::{Bessel, Hankel, Point, Scaled, length};
use crate::numerics::{BranchPoint, Integrand};

/// A matrix with more entries than this is worth spreading over threads.
const THREADED_ENTRIES: usize = 100_000;

/// The outgoing waves of `source`, tested on a circle beside it.
pub(super) fn beside(observer: &CircleWaves, source: &CircleWaves) -> Matrix {
    let between = observer.circle.center - source.circle.center;
    let k = source.medium.bessel_wavenumber();
    let carrier = Hankel::new(
        k * length(between),
        observer.circle.order + source.circle.order,
    );
    let (observed, radiated) = (&observer.bessel.hankel, &source.bessel.hankel);
    let factor = 2.0 * Complex64::I / (PI * (observer.circle.radius * source.circle.radius).sqrt());
    let phase =
        Scaled::exp(Complex64::I * (observed.z + radiated.z - carrier.z)) * Scaled::new(factor);
    let rows: Vec<Scaled> = observed
        .scaled()
        .into_iter()
        .map(|h| h.inverse() * phase)
        .collect();
    translate(&rows, source, &carrier.scaled(), between)
}

/// The single layers of `parent`, up to a mode, tested on a circle inside it.
pub(super) fn within(child: &CircleWaves, parent: &CircleWaves, order: usize) -> Block {
    let between = parent.circle.center - child.circle.center;
    let (outer, inner) = (&parent.bessel.hankel, &child.bessel.hankel);
    let factor = (parent.circle.radius / child.circle.radius).sqrt();
    if between == Point::ZERO {
        return Block::diagonal(parent.spread(outer.over(inner).map(|ratio| ratio * factor)));
    }
    let carrier = Bessel::new(
        parent.medium.bessel_wavenumber() * length(between),
        order + child.circle.order,
    );
    let phase = Scaled::exp(Complex64::I * (carrier.hankel.z + inner.z - outer.z))
        * Scaled::new(factor.into());
    let rows: Vec<Scaled> = outer
        .scaled()
        .into_iter()
        .take(order + 1)
        .map(|h| h * phase)
        .collect();
    translate(&rows, child, &carrier.scaled(), between)
        .transpose()
        .into()
}

/// Graf's sum in the real basis: mode n of the source gives mode m of the observer
/// `rows[m]·carrier[n ∓ m]/Hₙ`, turned by n ∓ m times the direction between the centres.
fn translate(rows: &[Scaled], source: &CircleWaves, carrier: &[Scaled], between: Point) -> Matrix {
    let direction = between / length(between);
    let turns = std::iter::successors(Some(Point::ONE), |turn| Some(turn * direction));
    let turns: Vec<Point> = turns.take(carrier.len()).collect();
    let alternate = |n: usize| if n.is_multiple_of(2) { 1.0 } else { -1.0 };
    let mut matrix = Matrix::zeros(2 * rows.len() - 1, source.circle.len());
    for (n, hankel) in source.bessel.hankel.scaled().into_iter().enumerate() {
        let column = hankel.inverse();
        for (m, &row) in rows.iter().enumerate() {
            let zeroth = |mode: usize| if mode == 0 { FRAC_1_SQRT_2 } else { 1.0 };
            let term = |order: usize, sign: f64| {
                source
                    .medium
                    .conjugate_if_backward((row * carrier[order] * column).value())
                    * (sign * zeroth(m) * zeroth(n))
            };
            let (sum, sum_turn) = (term(n + m, alternate(m)), turns[n + m]);
            let (difference, turn) = match n >= m {
                true => (term(n - m, 1.0), turns[n - m]),
                false => (term(m - n, alternate(m - n)), turns[m - n].conj()),
            };
            let (cos_m, cos_n) = ((2 * m).saturating_sub(1), (2 * n).saturating_sub(1));
            // For mode 0 the sine's place is the cosine's, so the cosines are written last.
            matrix[(2 * m, 2 * n)] = difference * turn.re - sum * sum_turn.re;
            matrix[(2 * m, cos_n)] = sum * sum_turn.im - difference * turn.im;
            matrix[(cos_m, 2 * n)] = sum * sum_turn.im + difference * turn.im;
            matrix[(cos_m, cos_n)] = difference * turn.re + sum * sum_turn.re;
        }
    }
    matrix
}

/// Nodes that follow a circle's waves, up to a mode, along a panel; none if they die on the way.
/// A tail has none either, and is added by itself.
fn nodes_facing(panel: &Panel, circle: &Circle, order: usize, green: &Green) -> Nodes {
    let shape = &panel.shape;
    let projection = shape.project(circle.center - shape.anchor);
    let (nearest, farthest) = (length(projection.offset), shape.reach(circle.center));
    let outside = nearest > circle.radius;
    let gap = if outside {
        nearest - circle.radius
    } else {
        circle.radius - farthest
    };
    let mut rule = Vec::new();
    if gap < green.reach() && shape.tail().is_none() {
        let BranchPoint { at, depth } = branch_point(shape, &projection);
        let centre = [BranchPoint {
            at: projection.s + at,
            depth,
        }];
        // A mode oscillates fastest along the panel where that is nearest the centre. Inside the
        // circle the high modes are negligible there, so the farthest point decides.
        let (scale, fading) = match outside {
            true => (nearest, nearest / circle.radius),
            false => (farthest, circle.radius / farthest),
        };
        let felt = (order as f64).min(green.log_accuracy / fading.ln().abs());
        let plain = SourcePanel::<false>::new(panel, green).integrand;
        Integrand {
            branch_points: if outside { &centre } else { &[] },
            wave: green
                .scale
                .min(green.log_accuracy / gap.abs())
                .max(green.medium.real_wavenumber())
                .hypot(felt / scale)
                * shape.fastest,
            decay: 0.0,
            ..plain
        }
        .cover(-1.0, 1.0, &mut rule);
    }
    panel.nodes(&rule)
}

/// Integrates some lists of waves against each panel function, giving one matrix for each list
/// with a row for each wave. `waves` takes an offset from the centre and the outward normal.
pub(super) fn on_panels<const LISTS: usize>(
    facets: &[Facet],
    circle: &Circle,
    order: usize,
    green: &Green,
    waves: impl Fn(Point, Point) -> [Vec<Complex64>; LISTS] + Sync,
) -> [Matrix; LISTS] {
    let rows = 2 * order + 1;
    let unknowns: usize = facets.iter().map(|facet| facet.panel.len()).sum();
    let parts = parallel::map(facets.len(), rows * unknowns >= THREADED_ENTRIES, |index| {
        let Facet { panel, outward, .. } = &facets[index];
        let mut sums = [(); LISTS].map(|()| vec![Complex64::ZERO; rows * panel.len()]);
        for (position, normal, weights) in nodes_facing(panel, circle, order, green).iter() {
            let values = waves(
                (panel.shape.anchor - circle.center) + position,
                normal * outward,
            );
            for (sums, values) in sums.iter_mut().zip(&values) {
                for (column, weight) in sums.chunks_exact_mut(rows).zip(weights) {
                    column
                        .iter_mut()
                        .zip(values)
                        .for_each(|(sum, value)| *sum += value * weight);
                }
            }
        }
        sums
    });
    std::array::from_fn(|list| {
        Matrix::from_vec(
            rows,
            unknowns,
            parts.iter().flat_map(|part| &part[list]).copied().collect(),
        )
    })
}
