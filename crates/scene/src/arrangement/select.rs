//! One outline around a chosen part of a graph: unions, intersections and differences.

use kurbo::Rect;

use super::cover::covers;
use super::cycles::{Cycles, spokes};
use super::graph::Graph;
use super::tidy::Tidier;
use super::walls::{Side, Walls};
use crate::outline::Outline;

pub(super) fn outline_along(walls: &Walls, loops: &[&[Side]]) -> Outline {
    let curve = |side: &Side| walls.walls[side.wall].to_curve(side.reversed);
    let curves = |sides: &&[Side]| sides.iter().map(curve).collect();
    Outline::of_loops(loops.iter().map(curves).collect())
}

/// The points that `keeps` accepts, given the rising list of the outlines around them. `None` if an
/// outline crosses itself, or the tolerance is too fine to tell how they meet.
pub(crate) fn select(
    outlines: &[&Outline],
    tolerance: f64,
    keeps: &dyn Fn(&[usize]) -> bool,
) -> Option<Outline> {
    let bounds: Vec<Rect> = outlines.iter().map(|outline| outline.bounds()).collect();
    let graph = Graph::of(outlines, tolerance, false)?;
    let cells = Cycles::of(&graph, &spokes(&graph), &graph.bulge_areas())?;
    let covers = covers(&graph, &cells, outlines, &bounds)?;
    enclose(&graph, &|side| keeps(&covers[cells.with(side)]))
}

/// The outline of what `is_inside` finds on the left of sides, with its largest loop first. `None`
/// if those sides do not form loops.
pub(crate) fn enclose(graph: &Graph, is_inside: &dyn Fn(Side) -> bool) -> Option<Outline> {
    let mut spokes = spokes(graph);
    for spokes in &mut spokes {
        spokes.retain(|&side| is_inside(side) != is_inside(side.opposite()));
    }
    let mut cycles = Cycles::of(graph, &spokes, &graph.bulge_areas())?.list;
    let is_mixed = |sides: &[Side]| sides.iter().any(|&it| is_inside(it) != is_inside(sides[0]));
    if cycles.iter().any(|cycle| is_mixed(&cycle.sides)) {
        return None;
    }
    cycles.retain(|cycle| is_inside(cycle.sides[0]));
    cycles.sort_by(|a, b| b.area.total_cmp(&a.area));
    let mut tidier = Tidier::new(graph, &spokes);
    let loops: Vec<_> = cycles.iter().map(|it| tidier.add_loop(&it.sides)).collect();
    let loops: Vec<&[Side]> = loops.iter().map(Vec::as_slice).collect();
    Some(outline_along(&tidier.walls, &loops))
}

/// Whether an outline goes once round each point that it holds, and counter-clockwise.
pub(crate) fn is_simple(outline: &Outline, tolerance: f64) -> bool {
    let covers = || {
        let graph = Graph::of(&[outline], tolerance, true)?;
        let cells = Cycles::of(&graph, &spokes(&graph), &graph.bulge_areas())?;
        covers(&graph, &cells, &[outline], &[outline.bounds()])
    };
    outline.area() > 0.0 && covers().is_some()
}
