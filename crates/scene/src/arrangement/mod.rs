//! Outlines that may cross, cut into the faces that each of them wins.

mod contacts;
mod cover;
mod cycles;
pub(crate) mod graph;
pub(crate) mod select;
mod tidy;
mod walls;

use kurbo::{Point, Rect};

use crate::outline::{Outline, TOUCH};
use crate::{Error, ErrorCode};
use cycles::Cycles;
use graph::Graph;
use select::outline_along;
use tidy::Tidier;
pub use walls::{Side, Wall, Walls};

/// The rounding error of a few operations on a coordinate, in units of its last binary digit.
const COORDINATE_NOISE: f64 = 16.0 * f64::EPSILON;
/// Features of about the tolerance's own size can be merged in contradictory ways. That is
/// detected, and the tolerance is then raised by these factors in turn.
pub(crate) const RETRIES: [f64; 7] = [1.0, 3.0, 10.0, 30.0, 1e2, 3e2, 1e3];

/// A connected part of the plane that one outline wins.
#[derive(Clone, Debug)]
pub struct Face {
    /// An index into the list of outlines.
    pub owner: usize,
    /// The knives of `arrange_cut` that the face lies in, in rising order.
    pub knives: Vec<usize>,
    /// The face in one of whose holes this one lies. A hole in which the background shows nests
    /// nothing, and is a loop of the outline instead.
    pub parent: Option<usize>,
    /// Around the face and those nested in it. `Walls::sides` has the same as walls.
    pub outline: Outline,
    pub bounds: Rect,
}

/// Faces that do not overlap, and the walls between them.
#[derive(Clone, Debug)]
pub struct Arrangement {
    pub walls: Walls,
    pub faces: Vec<Face>,
    /// Two outlines that are the same, if there are any.
    pub identical: Option<[usize; 2]>,
    /// Of the background first, and then of each face.
    children: Vec<Vec<usize>>,
}

/// Outlines within this distance of one with these bounds touch it.
pub(crate) fn touching_distance(bounds: Rect) -> f64 {
    (TOUCH * bounds.size().max_side()).max(noise(bounds))
}

fn noise(bounds: Rect) -> f64 {
    let corners = [bounds.x0, bounds.x1, bounds.y0, bounds.y1];
    COORDINATE_NOISE * corners.into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// Gives each point to the outline of the highest rank around it, or to the later of two equals.
/// Walls are kept wherever the owner changes, and nowhere else.
///
/// Curves touch when they are within 1e-9 of the smallest outline's size, or within `merge`.
///
/// # Errors
/// Only if an outline crosses itself, or many meet within the tolerance of each other.
pub fn arrange(outlines: &[(&Outline, i64)], merge: f64) -> Result<Arrangement, Error> {
    arrange_cut(outlines, &[], merge)
}

/// As `arrange`, with each face cut along the outlines of some knives, which own nothing.
///
/// # Errors
/// As for `arrange`.
pub fn arrange_cut(
    outlines: &[(&Outline, i64)],
    knives: &[&Outline],
    merge: f64,
) -> Result<Arrangement, Error> {
    let mut order: Vec<usize> = (0..outlines.len()).collect();
    order.sort_by_key(|&index| outlines[index].1);
    order.reverse();
    order.retain(|&index| !outlines[index].0.edges().is_empty());
    let ranked = order.iter().map(|&index| outlines[index].0);
    let ranked: Vec<&Outline> = ranked.chain(knives.iter().copied()).collect();
    let bounds: Vec<Rect> = ranked.iter().map(|outline| outline.bounds()).collect();
    let finest = (bounds.iter().map(|&it| touching_distance(it))).fold(f64::INFINITY, f64::min);
    let tolerance = (bounds.iter().map(|&it| noise(it))).fold(finest.max(merge), f64::max);
    let attempt = |factor: &f64| attempt(&ranked, &bounds, &order, tolerance * factor);
    RETRIES.iter().find_map(attempt).ok_or_else(|| {
        Error::new("The outlines meet too closely to tell how they overlap. Move one a little.")
            .with_code(ErrorCode::InvalidGeometry)
    })
}

/// A face's owner, and the knives around it. `None` is the background.
type Label = Option<(usize, Vec<usize>)>;

/// The winner of an overlap comes first in `outlines`, and the knives last. `names` has the caller's
/// indices of all but the knives.
fn attempt(
    outlines: &[&Outline],
    bounds: &[Rect],
    names: &[usize],
    tolerance: f64,
) -> Option<Arrangement> {
    let graph = Graph::of(outlines, tolerance, false)?;
    let bulges = graph.bulge_areas();
    let mut spokes = cycles::spokes(&graph);
    let cells = Cycles::of(&graph, &spokes, &bulges)?;
    let mut covers = cover::covers(&graph, &cells, outlines, bounds)?;
    let label = |cover: &mut Vec<usize>| {
        let knives = cover.split_off(cover.partition_point(|&it| it < names.len()));
        let knives = knives.into_iter().map(|it| it - names.len()).collect();
        Some((names[*cover.first()?], knives))
    };
    let labels: Vec<Label> = covers.iter_mut().map(label).collect();
    let owner = |side: Side| &labels[cells.with(side)];
    for spokes in &mut spokes {
        spokes.retain(|&side| owner(side) != owner(side.opposite()));
    }
    let cycles = Cycles::of(&graph, &spokes, &bulges)?;
    let owners: Vec<_> = cycles
        .list
        .iter()
        .map(|it| owner(it.sides[0]).clone())
        .collect();
    let mut tidier = Tidier::new(&graph, &spokes);
    let loops: Vec<Vec<Side>> = (cycles.list.iter())
        .map(|cycle| tidier.add_loop(&cycle.sides))
        .collect();
    let mut arrangement = nest(tidier.walls, &cycles, &loops, &owners)?;
    arrangement.identical = identical(&covers, names.len()).map(|pair| {
        let [a, b] = pair.map(|it| names[it]);
        [a.min(b), a.max(b)]
    });
    Some(arrangement)
}

/// Two outlines that cover the same cells.
fn identical(covers: &[Vec<usize>], count: usize) -> Option<[usize; 2]> {
    let mut cells = vec![Vec::new(); count];
    for (cell, cover) in covers.iter().enumerate() {
        cover.iter().for_each(|&outline| cells[outline].push(cell));
    }
    (0..count).find_map(|a| {
        let is_twin = |b: &&usize| **b != a && cells[**b] == cells[a];
        Some([a, *covers[*cells[a].first()?].iter().find(is_twin)?])
    })
}

/// Makes a face of each inner cycle that has an owner, and finds the hole that each group lies in.
fn nest(
    mut walls: Walls,
    cycles: &Cycles,
    loops: &[Vec<Side>],
    owners: &[Label],
) -> Option<Arrangement> {
    let list = &cycles.list;
    let mut inner: Vec<usize> = (0..list.len()).filter(|&it| !cycles.is_outer(it)).collect();
    inner.sort_by_key(|&cycle| &owners[cycle]);
    let outlines: Vec<Outline> = loops
        .iter()
        .map(|it| outline_along(&walls, &[it]))
        .collect();
    let mut around = Vec::new();
    for (group, &outer) in cycles.outer.iter().enumerate() {
        let first = inner.partition_point(|&cycle| owners[cycle] < owners[outer]);
        let candidates: Vec<usize> = (inner[first..].iter().copied())
            .take_while(|&cycle| owners[cycle] == owners[outer])
            .filter(|&cycle| list[cycle].group != group && list[cycle].area > -list[outer].area)
            .collect();
        let point = outlines[outer].edges()[0].at(0.0);
        let is_certain = candidates.len() == 1 && owners[outer].is_some();
        let holder = (candidates.into_iter())
            .filter(|&cycle| is_certain || outlines[cycle].contains(point))
            .min_by(|&a, &b| list[a].area.total_cmp(&list[b].area));
        if holder.is_none() && owners[outer].is_some() {
            return None;
        }
        around.push(holder);
    }
    let mut is_open = vec![false; around.len()];
    for &pocket in inner.iter().filter(|&&cycle| owners[cycle].is_none()) {
        let mut cycle = Some(pocket);
        while let Some(group) = cycle.map(|it| list[it].group).filter(|&it| !is_open[it]) {
            is_open[group] = true;
            cycle = around[group];
        }
    }
    inner.retain(|&cycle| owners[cycle].is_some());
    let mut face_of = vec![None; list.len()];
    let mut holes = vec![Vec::new(); list.len()];
    for (face, &cycle) in inner.iter().enumerate() {
        face_of[cycle] = Some(face);
    }
    for (group, holder) in around.iter().enumerate() {
        if let Some(cycle) = holder.filter(|_| is_open[group]) {
            holes[cycle].push(&loops[cycles.outer[group]][..]);
        }
    }
    let mut faces = Vec::new();
    for &cycle in &inner {
        let (group, all) = (
            list[cycle].group,
            [&[&loops[cycle][..]], &holes[cycle][..]].concat(),
        );
        let outline = outline_along(&walls, &all);
        walls.sides.push(all.concat());
        let (owner, knives) = owners[cycle].clone()?;
        faces.push(Face {
            owner,
            knives,
            parent: around[group]
                .filter(|_| !is_open[group])
                .and_then(|it| face_of[it]),
            bounds: outline.bounds(),
            outline,
        });
    }
    Some(Arrangement::new(walls, faces))
}

impl Arrangement {
    pub(crate) fn new(walls: Walls, faces: Vec<Face>) -> Self {
        let mut children = vec![Vec::new(); faces.len() + 1];
        for (index, face) in faces.iter().enumerate() {
            children[face.parent.map_or(0, |parent| parent + 1)].push(index);
        }
        Self {
            walls,
            faces,
            identical: None,
            children,
        }
    }

    /// The faces directly inside a face or, for `None`, in the background.
    pub fn children(&self, parent: Option<usize>) -> &[usize] {
        &self.children[parent.map_or(0, |parent| parent + 1)]
    }

    /// The face at a point, or `None` in the background.
    pub fn face_at(&self, point: Point) -> Option<usize> {
        let holds = |&&face: &&usize| {
            self.faces[face].bounds.contains(point) && self.faces[face].outline.contains(point)
        };
        let mut found = None;
        while let Some(&inner) = self.children(found).iter().find(holds) {
            found = Some(inner);
        }
        found
    }

    /// For each wall, the faces on its left and right. `None` is the background.
    pub fn faces_beside(&self) -> Vec<[Option<usize>; 2]> {
        let mut beside = vec![None; self.walls.walls.len()];
        let mut waiting = self.children(None).to_vec();
        while let Some(face) = waiting.pop() {
            waiting.extend(self.children(Some(face)));
            for side in &self.walls.sides[face] {
                let around = [self.faces[face].parent; 2];
                beside[side.wall].get_or_insert(around)[usize::from(side.reversed)] = Some(face);
            }
        }
        beside.into_iter().map(Option::unwrap_or_default).collect()
    }
}
