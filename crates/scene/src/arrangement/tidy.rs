//! The walls that remain of a graph, without the cuts that no longer mark a junction.

use std::collections::BTreeMap;

use super::graph::Graph;
use super::walls::{Side, Wall, Walls};
use crate::outline::Curve;

/// Parameters that were mapped from parts of one curve agree to round-off.
const SAME_PARAMETER: f64 = 1e-12;

/// Collects loops of a graph's walls as loops of whole walls.
pub(crate) struct Tidier<'a> {
    graph: &'a Graph,
    /// Of the walls that remain.
    spokes: &'a [Vec<Side>],
    pub walls: Walls,
    vertices: Vec<Option<usize>>,
    /// The new side for each run of old ones that has been met from across, by the run's first.
    known: BTreeMap<usize, Side>,
}

impl<'a> Tidier<'a> {
    pub fn new(graph: &'a Graph, spokes: &'a [Vec<Side>]) -> Self {
        Self {
            graph,
            spokes,
            walls: Walls::default(),
            vertices: vec![None; graph.vertices.len()],
            known: BTreeMap::new(),
        }
    }

    /// A side's whole curve, and the parameters on it from the side's start to its end.
    fn piece(&self, side: Side) -> (Curve, [f64; 2]) {
        let wall = &self.graph.walls[side.wall];
        let (curve, [from, to]) = wall.curve.on_carrier(wall.range);
        (
            curve,
            if side.reversed {
                [to, from]
            } else {
                [from, to]
            },
        )
    }

    fn start(&self, side: Side) -> usize {
        self.graph.walls[side.wall].ends[usize::from(side.reversed)]
    }

    /// Whether one curve runs on from a side into the next, and nothing else meets it there.
    fn runs_on(&self, side: Side, next: Side) -> bool {
        self.spokes[self.start(next)].len() == 2 && {
            let ((curve, range), (other, onward)) = (self.piece(side), self.piece(next));
            let jump = onward[0] - range[1];
            let laps = if curve.is_closed() { jump.round() } else { 0.0 };
            (jump - laps).abs() <= SAME_PARAMETER
                && (range[0] < range[1]) == (onward[0] < onward[1])
                && curve == other
        }
    }

    pub fn add_loop(&mut self, sides: &[Side]) -> Vec<Side> {
        let count = sides.len();
        let joins: Vec<bool> = (0..count)
            .map(|i| self.runs_on(sides[(i + count - 1) % count], sides[i]))
            .collect();
        let corner = joins.iter().position(|joins| !joins);
        // A loop without a corner starts at its lowest vertex, as it does when met from across.
        let first = corner.or((0..count).min_by_key(|&i| self.start(sides[i])));
        let mut runs: Vec<Vec<Side>> = Vec::new();
        for index in (0..count).map(|i| (i + first.unwrap_or(0)) % count) {
            match runs.last_mut() {
                Some(run) if joins[index] => run.push(sides[index]),
                _ => runs.push(vec![sides[index]]),
            }
        }
        let add = |run: &Vec<Side>| self.add_run(run, corner.is_none());
        runs.iter().map(add).collect()
    }

    fn add_run(&mut self, run: &[Side], is_lap: bool) -> Side {
        let (first, last) = (run[0], run[run.len() - 1]);
        if let Some(&side) = self.known.get(&first.index()) {
            return side;
        }
        let (curve, [from, _]) = self.piece(first);
        let widths = run.iter().map(|&side| self.piece(side).1);
        let width: f64 = widths.map(|[from, to]| to - from).sum();
        let mut to = self.piece(last).1[1];
        if curve.is_closed() {
            to += (from + width - to).round();
        }
        let mut reversed = width < 0.0;
        let mut ends = [first, last.opposite()].map(|side| self.start(side));
        ends.rotate_left(usize::from(reversed));
        let laps = if curve.is_closed() {
            from.min(to).floor()
        } else {
            0.0
        };
        let wall = if is_lap {
            // A whole loop is the same wherever it was cut, and the solver's circles run
            // counter-clockwise.
            let is_clockwise = matches!(curve, Curve::Arc { sweep, .. } if sweep < 0.0);
            reversed ^= is_clockwise;
            let curve = if is_clockwise {
                curve.turned_back()
            } else {
                curve
            };
            self.walls.vertices.push(curve.at(0.0));
            Wall {
                curve,
                range: [0.0, 1.0],
                ends: [self.walls.vertices.len() - 1; 2],
            }
        } else {
            Wall {
                curve,
                range: [from.min(to) - laps, from.max(to) - laps],
                ends: ends.map(|vertex| self.vertex(vertex)),
            }
        };
        self.walls.walls.push(wall);
        let wall = self.walls.walls.len() - 1;
        let side = Side { wall, reversed };
        self.known.insert(last.opposite().index(), side.opposite());
        side
    }

    fn vertex(&mut self, old: usize) -> usize {
        *self.vertices[old].get_or_insert_with(|| {
            self.walls.vertices.push(self.graph.vertices[old]);
            self.walls.vertices.len() - 1
        })
    }
}
