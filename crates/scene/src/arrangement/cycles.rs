//! The loops that the walls of a graph form, each with one face on its left.

use std::f64::consts::TAU;

use super::graph::Graph;
use super::walls::Side;

/// Walls that leave a vertex within this many radians are ordered by where they go, since a merged
/// vertex may hide that they crossed on the way.
const NEARLY_TANGENT: f64 = 0.02;

/// For each vertex, the sides that leave it, counter-clockwise.
pub(crate) fn spokes(graph: &Graph) -> Vec<Vec<Side>> {
    let mut around = vec![Vec::new(); graph.vertices.len()];
    for (index, wall) in graph.walls.iter().enumerate() {
        for (end, sign) in [(0, 1.0), (1, -1.0)] {
            let angle = (wall.curve.jet(wall.range[end]).1 * sign).atan2();
            let (wall, reversed, vertex) = (index, end == 1, wall.ends[end]);
            around[vertex].push((angle, Side { wall, reversed }));
        }
    }
    let order = |mut spokes: Vec<(f64, Side)>| {
        if spokes.len() > 2 {
            spokes.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_close = |a: f64, b: f64| (b - a).rem_euclid(TAU) < NEARLY_TANGENT;
            let count = spokes.len();
            let gap =
                (0..count).find(|&i| !is_close(spokes[(i + count - 1) % count].0, spokes[i].0));
            spokes.rotate_left(gap.unwrap_or(0));
            let mut first = 0;
            let angles: Vec<f64> = spokes.iter().map(|spoke| spoke.0).collect();
            for next in 1..count {
                if !is_close(angles[next - 1], angles[next]) {
                    first = next;
                }
                let mut place = next;
                while place > first && graph.is_left_of(spokes[place - 1].1, spokes[place].1) {
                    spokes.swap(place - 1, place);
                    place -= 1;
                }
            }
        }
        spokes.into_iter().map(|spoke| spoke.1).collect()
    };
    around.into_iter().map(order).collect()
}

/// A closed walk along walls.
pub(crate) struct Cycle {
    pub sides: Vec<Side>,
    /// Negative for the walk around the outside of a group.
    pub area: f64,
    /// Walls that are joined, however indirectly, form a group.
    pub group: usize,
}

pub(crate) struct Cycles {
    pub list: Vec<Cycle>,
    /// For each group, the cycle around its outside.
    pub outer: Vec<usize>,
    of_side: Vec<usize>,
}

impl Cycles {
    /// Walks the walls that are in `spokes`. `None` if they cannot lie in a plane in that order.
    pub fn of(graph: &Graph, spokes: &[Vec<Side>], bulges: &[f64]) -> Option<Self> {
        let mut next = vec![None; 2 * graph.walls.len()];
        for spokes in spokes {
            for (index, spoke) in spokes.iter().enumerate() {
                next[spoke.opposite().index()] =
                    Some(spokes[(index + spokes.len() - 1) % spokes.len()]);
            }
        }
        let mut all = Self {
            list: Vec::new(),
            outer: Vec::new(),
            of_side: vec![usize::MAX; next.len()],
        };
        for &seed in spokes.iter().flatten() {
            let (first, mut waiting) = (all.list.len(), vec![seed]);
            while let Some(mut side) = waiting.pop() {
                let mut sides = Vec::new();
                while all.of_side[side.index()] == usize::MAX {
                    all.of_side[side.index()] = all.list.len();
                    sides.push(side);
                    waiting.push(side.opposite());
                    side = next[side.index()]?;
                }
                if !sides.is_empty() {
                    let (area, group) = (area(graph, &sides, bulges), all.outer.len());
                    all.list.push(Cycle { sides, area, group });
                }
            }
            let by_area = |a: &usize, b: &usize| all.list[*a].area.total_cmp(&all.list[*b].area);
            all.outer.extend((first..all.list.len()).min_by(by_area));
        }
        let vertices = spokes.iter().filter(|it| !it.is_empty()).count();
        let walls = spokes.iter().map(Vec::len).sum::<usize>() / 2;
        // Euler's formula, for each group.
        (vertices + all.list.len() == walls + 2 * all.outer.len()).then_some(all)
    }

    /// The cycle that a side belongs to.
    pub fn with(&self, side: Side) -> usize {
        self.of_side[side.index()]
    }

    pub fn is_outer(&self, cycle: usize) -> bool {
        self.outer[self.list[cycle].group] == cycle
    }
}

fn area(graph: &Graph, sides: &[Side], bulges: &[f64]) -> f64 {
    let origin = graph.vertices[graph.walls[sides[0].wall].ends[0]];
    let of_side = |side: &Side| {
        let [from, to] = (graph.walls[side.wall].ends).map(|end| graph.vertices[end] - origin);
        let area = bulges[side.wall] + from.cross(to) / 2.0;
        if side.reversed { -area } else { area }
    };
    sides.iter().map(of_side).sum()
}
