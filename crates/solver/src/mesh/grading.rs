//! Refinement at and beside a corner, where the field is singular.

use super::boundaries::NearestCorner;
use super::segment::Segment;
use super::splitter::{
    Cell, GRADING, LOWEST_ORDER, PanelSplitter, SHORTEST, inherited_order, resolved_length,
};
use crate::basis::MAX_ORDER;
use crate::problem::Singularity;

/// A cut at a corner adds about this many unknowns, so raising the order by no more is as cheap.
const ORDERS_PER_CUT: usize = 6;
/// The panel at a corner's tip has at most this order. Beyond it another cut gains more.
const HIGHEST_TIP_ORDER: usize = 7;
/// The fractions of a panel that a cut at a corner may leave there. Steep cuts are the cheapest way
/// to a modest gain against a strong singularity.
const GRADINGS: [f64; 3] = [GRADING, 0.06, 0.02];
/// A corner's graded pieces aim this much lower than its tip, since their errors add up.
const GRADED_MARGIN: f64 = 4.0;

/// 1/ρ², where ρ is the Bernstein ellipse through a point that lies `gap` panel lengths beyond an end.
fn bernstein_fall(gap: f64) -> f64 {
    (gap.sqrt() + (1.0 + gap).sqrt()).powi(-4)
}

pub(super) fn nearest_corner(splitter: &PanelSplitter, cell: &Cell) -> Option<NearestCorner> {
    let (Segment { wall, marks }, width) = (cell.segment, cell.segment.width());
    let gaps = [marks[0].from_start / width, marks[1].to_end / width];
    let (corners, resolved) = (splitter.corners(&Segment::whole(wall)), cell.resolved());
    let ends = (0..2).filter_map(|end| Some((gaps[end], corners[end]?)));
    let rank = |(gap, corner): &(f64, &Singularity)| (*gap, corner.exponent(resolved));
    let (gap, corner) = ends
        .clone()
        .reduce(|a, b| if rank(&b) < rank(&a) { b } else { a })?;
    // A shorter ripple has more energy in a gap. On the last panel it lies where the gap has closed.
    let ripples = if gap > 0.0 { cell.panel.len() } else { 1 };
    Some(NearestCorner {
        exponent: corner.exponent(resolved),
        fall: bernstein_fall(gap),
        is_paired: ends.filter(|end| end.0 <= 2.0 * gap).count() == 2,
        energy_share: corner.energy_share(wall, ripples as f64 * (1.0 + gap) * cell.length()),
    })
}

/// Refines a cell that ends in a corner: by its order if a little is enough, and otherwise by the cuts
/// that need the fewest unknowns. `excess` gives a corner's error over the wanted one, if nothing
/// below some length were resolved there.
pub(super) fn refine(
    splitter: &mut PanelSplitter,
    cell: &Cell,
    excess: &dyn Fn(&Singularity, f64) -> f64,
    least_step: usize,
) {
    let (corners, order) = (splitter.corners(&cell.segment), cell.panel.order);
    let excess = |corner: &Singularity, part: f64, order: usize| {
        excess(corner, resolved_length(part * cell.length(), order))
    };
    let highest = (order + ORDERS_PER_CUT * corners.iter().flatten().count()).min(MAX_ORDER);
    let suffices = |&order: &usize| {
        corners
            .iter()
            .flatten()
            .all(|it| excess(it, 1.0, order) <= 1.0)
    };
    if let Some(order) = (order + least_step..=highest).find(suffices) {
        return splitter.add(cell.stretch, cell.segment, order);
    }
    let ways = GRADINGS.map(|ratio| graded(cell, corners, ratio, &excess));
    let cost = |pieces: &Vec<(Segment, usize)>| {
        let orders = pieces.iter().map(|piece| piece.1);
        let unknowns: usize = orders.clone().map(|order| order + 1).sum();
        (orders.filter(|&order| order > MAX_ORDER).count(), unknowns)
    };
    match ways.into_iter().flatten().min_by_key(cost) {
        Some(pieces) => (pieces.into_iter())
            .for_each(|(piece, order)| splitter.add(cell.stretch, piece, order.min(MAX_ORDER))),
        None => splitter.keep(cell),
    }
}

/// The segments and orders that leave no excess, if each cut leaves `ratio` of the last piece.
/// `None` if the cell is too short to cut.
fn graded(
    cell: &Cell,
    corners: [Option<&Singularity>; 2],
    ratio: f64,
    excess: &dyn Fn(&Singularity, f64, usize) -> f64,
) -> Option<Vec<(Segment, usize)>> {
    let width = cell.segment.width();
    let deepest = Some(((SHORTEST / width).ln() / ratio.ln()) as usize).filter(|&it| it > 0)?;
    let excess = |corner, depth: usize, order| excess(corner, ratio.powi(depth as i32), order);
    let depth_at = |corner| {
        let order = |depth: usize| {
            if depth == 0 {
                cell.panel.order
            } else {
                HIGHEST_TIP_ORDER
            }
        };
        (0..deepest).find(|&depth| excess(corner, depth, order(depth)) <= 1.0)
    };
    let depths = corners.map(|corner| corner.map_or(0, |it| depth_at(it).unwrap_or(deepest)));
    let order_at = |end: usize, depth: usize| {
        let (margin, fall, highest) = match depth == depths[end] {
            true => (1.0, 1.0, HIGHEST_TIP_ORDER),
            false => (
                GRADED_MARGIN,
                bernstein_fall(ratio / (1.0 - ratio)),
                MAX_ORDER + 1,
            ),
        };
        let corner = corners[end]?;
        let is_enough =
            |&order: &usize| margin * excess(corner, depth, order) * fall.powi(order as i32) <= 1.0;
        Some((LOWEST_ORDER..highest).find(is_enough).unwrap_or(highest))
    };
    let with_order = |(index, piece): (usize, Segment)| {
        // The middle piece has depth 0, and serves both corners.
        let ends = (0..2).filter(|&end| [index <= depths[0], index >= depths[0]][end]);
        let needs = ends.filter_map(|end| order_at(end, index.abs_diff(depths[0])));
        let inherited = inherited_order(cell.panel.order, piece.width() / width);
        // Where the waves and the corner need about the same order, together they need a little more.
        let cubes = needs.fold(0, usize::max).pow(3) + inherited.pow(3);
        (piece, (cubes as f64).cbrt().round() as usize)
    };
    let pieces = cell.segment.graded(depths, ratio).into_iter();
    Some(pieces.enumerate().map(with_order).collect())
}
