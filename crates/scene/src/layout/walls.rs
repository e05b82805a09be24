//! The walls of outlines that do not cross, each of which keeps its whole outline.

use std::collections::BTreeMap;

use kurbo::Point;

use super::nest::Nest;
use crate::arrangement::{Arrangement, Face, Side, Wall, Walls};
use crate::outline::Curve;

/// Points within this many touching tolerances are one vertex. Two points that each touch a third
/// can be this far apart.
const SAME_POINT: f64 = 2.0;
/// Walls within this many touching tolerances are one wall. It allows for their ends having moved
/// when vertices were merged.
const SAME_WALL: f64 = 4.0;

impl Nest<'_> {
    pub fn arrangement(&self) -> Arrangement {
        let face = |body: usize| Face {
            owner: body,
            knives: Vec::new(),
            parent: self.parents[body],
            outline: self.outlines[body].clone(),
            bounds: self.bounds[body],
        };
        Arrangement::new(self.walls(), (0..self.outlines.len()).map(face).collect())
    }

    fn walls(&self) -> Walls {
        let mut all = Walls::default();
        // Junctions that are already vertices, and the walls between each pair of vertices.
        let mut shared: Vec<(usize, f64)> = Vec::new();
        let mut between: BTreeMap<[usize; 2], Vec<(usize, usize)>> = BTreeMap::new();
        for (body, outline) in self.outlines.iter().enumerate() {
            let junctions = &self.junctions[body];
            let mut vertex_at = |point: Point, vertices: &mut Vec<Point>| {
                let near =
                    |other: Point, tolerance: f64| other.distance(point) <= SAME_POINT * tolerance;
                let junction = junctions.iter().find(|j| near(j.0, j.1));
                let known = junction.and_then(|_| shared.iter().find(|v| near(vertices[v.0], v.1)));
                known.map(|vertex| vertex.0).unwrap_or_else(|| {
                    shared.extend(junction.map(|j| (vertices.len(), j.1)));
                    vertices.push(point);
                    vertices.len() - 1
                })
            };
            let cuts = self.cuts(body);
            let starts: Vec<Vec<usize>> = (cuts.iter().zip(outline.edges()))
                .map(|(cuts, curve)| {
                    let points = cuts.iter().map(|&t| curve.at(t));
                    points
                        .map(|point| vertex_at(point, &mut all.vertices))
                        .collect()
                })
                .collect();
            let mut sides = Vec::new();
            for (edge, curve) in outline.edges().iter().enumerate() {
                let (cuts, vertices) = (&cuts[edge], &starts[edge]);
                let end = match curve.is_closed() {
                    true => (cuts[0] + 1.0, vertices[0]),
                    false => (1.0, starts[(edge + 1) % starts.len()][0]),
                };
                for (i, (&low, &from)) in cuts.iter().zip(vertices).enumerate() {
                    let (high, to) = cuts.get(i + 1).map_or(end, |&t| (t, vertices[i + 1]));
                    let wall = Wall {
                        curve: curve.clone(),
                        range: [low, high],
                        ends: [from, to],
                    };
                    let rivals = between.entry([from.min(to), from.max(to)]).or_default();
                    let twin = rivals
                        .iter()
                        .filter(|rival| rival.1 != body)
                        .find_map(|rival| {
                            let reversed = self.runs_along(&all.walls[rival.0], body, &wall)?;
                            Some(Side {
                                wall: rival.0,
                                reversed,
                            })
                        });
                    sides.push(twin.unwrap_or_else(|| {
                        rivals.push((all.walls.len(), body));
                        all.walls.push(wall);
                        Side {
                            wall: all.walls.len() - 1,
                            reversed: false,
                        }
                    }));
                }
            }
            all.sides.push(sides);
        }
        all
    }

    /// For each edge of a body, the parameters at which its walls start.
    fn cuts(&self, body: usize) -> Vec<Vec<f64>> {
        let outline = &self.outlines[body];
        let open_start = |edge: &Curve| if edge.is_closed() { vec![] } else { vec![0.0] };
        let mut cuts: Vec<Vec<f64>> = outline.edges().iter().map(open_start).collect();
        for &(point, tolerance) in &self.junctions[body] {
            let Some(foot) = outline.foot(point) else {
                continue;
            };
            let curve = &outline.edges()[foot.edge];
            let taken = |t: &f64| curve.at(*t).distance(foot.point) <= SAME_POINT * tolerance;
            if !cuts[foot.edge].iter().any(taken) && (curve.is_closed() || !taken(&1.0)) {
                cuts[foot.edge].push(foot.t);
            }
        }
        for cuts in &mut cuts {
            cuts.sort_by(f64::total_cmp);
            if cuts.is_empty() {
                cuts.push(0.0);
            }
        }
        cuts
    }

    /// Compares a known wall with `wall`, a stretch of `body` that has the same ends. Gives `None`
    /// if they differ, and otherwise whether they run in opposite directions.
    fn runs_along(&self, known: &Wall, body: usize, wall: &Wall) -> Option<bool> {
        let tolerance = self.junctions[body].iter().map(|j| j.1).fold(0.0, f64::max);
        let outline = &self.outlines[body];
        let mut reversed = None;
        for part in [0.2, 0.5, 0.9] {
            let t = known.parameter(part);
            let foot = outline.foot(known.curve.at(t))?;
            let within = |t: f64| wall.range[0] < t && t < wall.range[1];
            let on_wall = outline.edges()[foot.edge] == wall.curve
                && (within(foot.t) || within(foot.t + 1.0));
            if !on_wall || foot.signed_distance.abs() > SAME_WALL * tolerance {
                return None;
            }
            reversed = Some(wall.curve.tangent(foot.t).dot(known.curve.tangent(t)) < 0.0);
        }
        reversed
    }
}
