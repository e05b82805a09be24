//! Curves cut wherever they meet, so that the pieces meet only at their ends.

use std::collections::BTreeMap;

use kurbo::{Point, Rect, common::GAUSS_LEGENDRE_COEFFS_8};

use super::contacts::contacts;
use super::walls::{Side, Wall};
use crate::outline::{Chord, Chords, Curve, Outline};

/// Points within this many tolerances are one vertex. Two points that each touch a third can be
/// this far apart.
const SAME_POINT: f64 = 2.0;
/// Walls within this many tolerances are one wall. It allows for their ends having moved when
/// vertices were merged.
const SAME_WALL: f64 = 4.0;
/// Where a stretch is compared with another curve. They are uneven, so that no symmetry puts them
/// all on contacts.
const PROBES: [f64; 3] = [0.47, 0.13, 0.89];

/// A plane graph whose walls are exact pieces of the curves.
pub(crate) struct Graph {
    edges: Vec<Curve>,
    /// For each edge, the index of its outline.
    sources: Vec<usize>,
    chords: Chords,
    pub tolerance: f64,
    pub vertices: Vec<Point>,
    /// For each edge, the parameters at which it passes vertices.
    cuts: Vec<Vec<(f64, usize)>>,
    pub walls: Vec<Wall>,
    /// For each wall, the edge that it was cut from.
    edge_of: Vec<usize>,
    /// For each wall, the outlines that run along it: 1 with it, and −1 against it.
    pub runs: Vec<Vec<(usize, i32)>>,
}

impl Graph {
    /// The edges of one outline are taken not to cross, unless `tangled` is set. Where several
    /// share a wall, it is a piece of the first. `None` if a wall is too short to have a direction.
    pub fn of(outlines: &[&Outline], tolerance: f64, tangled: bool) -> Option<Self> {
        let (mut edges, mut sources, mut chords) = (Vec::new(), Vec::new(), Vec::new());
        for (source, outline) in outlines.iter().enumerate() {
            chords.extend(outline.chords().list.iter().map(|chord| Chord {
                edge: chord.edge + edges.len(),
                ..*chord
            }));
            edges.extend_from_slice(outline.edges());
            sources.resize(edges.len(), source);
        }
        let mut graph = Self {
            cuts: vec![Vec::new(); edges.len()],
            edges,
            sources,
            chords: Chords::from_list(chords),
            tolerance,
            vertices: Vec::new(),
            walls: Vec::new(),
            edge_of: Vec::new(),
            runs: Vec::new(),
        };
        graph.find_vertices(tangled);
        graph.cut_walls()?;
        Some(graph)
    }

    fn find_vertices(&mut self, tangled: bool) {
        for edge in 0..self.edges.len() {
            if !self.edges[edge].is_closed() {
                self.add_vertex(edge, 0.0);
                self.add_vertex(edge, 1.0);
            }
        }
        let (mut tangents, mut crossings) = (Vec::new(), Vec::new());
        let (list, tolerance) = (&self.chords.list, self.tolerance);
        self.chords.overlapping_pairs(tolerance, &mut |i, j| {
            let (chord, other) = (&list[i], &list[j]);
            if !tangled && self.sources[chord.edge] == self.sources[other.edge] {
                return;
            }
            let [a, b] = [chord, other].map(|it| (&self.edges[it.edge], it));
            if a.0.runs_beside(chord.range, b.0, other.range) || chord.is_clear_of(other, tolerance)
            {
                return;
            }
            contacts(a, b, tolerance, &mut |contact| {
                let kind = match contact.is_tangent {
                    true => &mut tangents,
                    false => &mut crossings,
                };
                kind.push((chord.edge, contact.t, other.edge));
            });
        });
        // Round-off scatters crossings around a tangent point, which stands for them all.
        for (edge, t, other) in tangents.into_iter().chain(crossings) {
            if edge == other || !self.is_known_contact(edge, t, other) {
                self.add_vertex(edge, t);
            }
        }
        for edge in 0..self.edges.len() {
            if self.cuts[edge].is_empty() {
                self.add_vertex(edge, 0.0);
            }
        }
    }

    /// Puts a vertex on an edge, and on every other that passes there.
    fn add_vertex(&mut self, edge: usize, t: f64) {
        let (point, reach) = (self.edges[edge].at(t), SAME_POINT * self.tolerance);
        let mut passing = vec![(edge, t)];
        let region = Rect::from_points(point, point).inflate(reach, reach);
        let mut known = None;
        self.chords.overlapping(region, &mut |index| {
            let chord = &self.chords.list[index];
            if chord.clearance(point) > reach {
                return;
            }
            let mut vertices = self.cuts[chord.edge].iter().map(|cut| cut.1);
            known = known.or_else(|| vertices.find(|&v| self.vertices[v].distance(point) <= reach));
            let curve = &self.edges[chord.edge];
            let t = curve.project(point, chord.range);
            if curve.at(t).distance(point) <= self.tolerance * (1.0 + f64::EPSILON.sqrt()) {
                passing.push((chord.edge, t));
            }
        });
        let vertex = known.unwrap_or(self.vertices.len());
        if known.is_none() {
            self.vertices.push(point);
        }
        for (index, (edge, t)) in passing.into_iter().enumerate() {
            let (curve, cuts) = (&self.edges[edge], &mut self.cuts[edge]);
            let is_end = index == 0 && !curve.is_closed() && (t == 0.0 || t == 1.0);
            // An edge may come back to a vertex, after it has been away.
            let is_same_pass = |cut: &(f64, usize)| {
                let laps = if curve.is_closed() {
                    (cut.0 - t).round()
                } else {
                    0.0
                };
                let between = curve.at(f64::midpoint(cut.0 - laps, t));
                cut.1 == vertex && between.distance(point) <= SAME_POINT * reach
            };
            match cuts.iter().position(is_same_pass) {
                Some(cut) if is_end => cuts[cut].0 = t,
                Some(_) => {}
                None => cuts.push((t, vertex)),
            }
        }
    }

    /// Whether two edges stay in touch from here to a vertex that they share.
    fn is_known_contact(&self, edge: usize, t: f64, other: usize) -> bool {
        let is_shared = |cut: &&(f64, usize)| self.cuts[other].iter().any(|it| it.1 == cut.1);
        let laps: &[f64] = match self.edges[edge].is_closed() {
            true => &[-1.0, 0.0, 1.0],
            false => &[0.0],
        };
        let (mut before, mut after) = (f64::NEG_INFINITY, f64::INFINITY);
        for cut in self.cuts[edge].iter().filter(is_shared) {
            for place in laps.iter().map(|lap| cut.0 + lap) {
                match place < t {
                    true => before = before.max(place),
                    false => after = after.min(place),
                }
            }
        }
        [[before, t], [t, after]].into_iter().any(|range| {
            (range[1] - range[0]).is_finite()
                && self.stays_near((edge, range), (other, [0.0, 1.0]), self.tolerance)
        })
    }

    /// The parts of an edge's chords within a range, which may run past a closed edge's seam.
    fn stretches(&self, edge: usize, range: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        let list = &self.chords.list;
        [-1.0, 0.0, 1.0].into_iter().flat_map(move |lap| {
            let [low, high] = range.map(|t| t - lap);
            let first = list.partition_point(|it| (it.edge, it.range[1]) <= (edge, low));
            let within = move |it: &&Chord| it.edge == edge && it.range[0] < high;
            (list[first..].iter().take_while(within))
                .map(move |it| [it.range[0].max(low) + lap, it.range[1].min(high) + lap])
        })
    }

    /// The nearest parameter on a stretch of an edge, and the distance to it.
    fn foot(&self, (edge, range): (usize, [f64; 2]), point: Point) -> (f64, f64) {
        let (curve, mut best) = (&self.edges[edge], (range[0], f64::INFINITY));
        let mut offer = |range: [f64; 2]| {
            let t = curve.project(point, range);
            let distance = curve.at(t).distance(point);
            if distance < best.1 {
                best = (t, distance);
            }
            best.1
        };
        if matches!(curve, Curve::Line { .. }) {
            offer(range);
            return best;
        }
        let mut least = f64::INFINITY;
        self.chords.search_edge(edge, point, &mut |chord| {
            for lap in [0.0, 1.0] {
                let low = (chord.range[0] + lap).max(range[0]);
                let high = (chord.range[1] + lap).min(range[1]);
                if low < high {
                    least = offer([low, high]);
                }
            }
            least
        });
        best
    }

    fn stays_near(&self, stretch: (usize, [f64; 2]), other: (usize, [f64; 2]), by: f64) -> bool {
        let is_near = |[low, high]: [f64; 2], part: f64| {
            let point = self.edges[stretch.0].at(low + (high - low) * part);
            self.foot(other, point).1 <= by
        };
        // Pieces of one curve need no closer look, which saves most of the time for a coat.
        let is_one_curve = || self.edges[stretch.0].carrier() == self.edges[other.0].carrier();
        PROBES.iter().all(|&part| is_near(stretch.1, part))
            && (is_one_curve()
                || (self.stretches(stretch.0, stretch.1)).all(|range| is_near(range, PROBES[0])))
    }

    fn cut_walls(&mut self) -> Option<()> {
        let mut between: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
        for edge in 0..self.edges.len() {
            let (curve, mut cuts) = (self.edges[edge].clone(), self.cuts[edge].clone());
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            if curve.is_closed() {
                cuts.push((cuts[0].0 + 1.0, cuts[0].1));
            }
            for pair in cuts.windows(2) {
                let wall = Wall {
                    curve: curve.clone(),
                    range: [pair[0].0, pair[1].0],
                    ends: [pair[0].1, pair[1].1],
                };
                let [from, to] = wall.ends;
                let half = curve.at(wall.parameter(0.5)) - curve.at(wall.range[0]);
                if half.length() < self.tolerance / SAME_WALL {
                    return None;
                }
                let rivals = between.entry([from.min(to), from.max(to)]).or_default();
                let twin = rivals.iter().find_map(|&rival| {
                    let direction = self.runs_along(rival, edge, &wall)?;
                    Some((rival, direction))
                });
                let (index, direction) = twin.unwrap_or((self.walls.len(), 1));
                if twin.is_none() {
                    rivals.push(index);
                    self.walls.push(wall);
                    self.edge_of.push(edge);
                    self.runs.push(Vec::new());
                }
                self.runs[index].push((self.sources[edge], direction));
            }
        }
        Some(())
    }

    fn stretch(&self, wall: usize) -> (usize, [f64; 2]) {
        (self.edge_of[wall], self.walls[wall].range)
    }

    /// Whether a piece of an edge runs with a known wall (1) or against it (−1), if along it at all.
    fn runs_along(&self, known: usize, edge: usize, wall: &Wall) -> Option<i32> {
        let (stretch, other) = ((edge, wall.range), self.stretch(known));
        if !self.stays_near(stretch, other, SAME_WALL * self.tolerance) {
            return None;
        }
        let (known, t) = (&self.walls[known], wall.parameter(PROBES[0]));
        let is_forward = match wall.ends[0] == wall.ends[1] {
            true => {
                let facing = self.foot(other, wall.curve.at(t)).0;
                known.curve.tangent(facing).dot(wall.curve.tangent(t)) > 0.0
            }
            false => known.ends == wall.ends,
        };
        Some(if is_forward { 1 } else { -1 })
    }

    /// Of two sides that leave a vertex in about the same direction, whether the first lies on the
    /// left of the second. They do not cross, so any place where they are clearly apart tells.
    pub fn is_left_of(&self, side: Side, other: Side) -> bool {
        /// The first probe is 2⁻²⁰ of the way along, and the steps double up to this many per wall.
        const STEPS: f64 = 16.0;
        let mut widest = 0.0_f64;
        let mut part = STEPS.powi(-5);
        while part < 1.0 && widest.abs() <= SAME_WALL * self.tolerance {
            for (from, to, sign) in [(side, other, 1.0), (other, side, -1.0)] {
                let (wall, across) = (&self.walls[from.wall], &self.walls[to.wall]);
                let t = wall.parameter(if from.reversed { 1.0 - part } else { part });
                let (point, velocity, _) = wall.curve.jet(t);
                let facing = self.foot(self.stretch(to.wall), point).0;
                let (foot, along, _) = across.curve.jet(facing);
                let runs_alike = (velocity.dot(along) > 0.0) == (from.reversed == to.reversed);
                let is_inner = across.range[0] < facing && facing < across.range[1];
                let sign = if to.reversed { -sign } else { sign };
                let gap = sign * along.normalize().cross(point - foot);
                if runs_alike && is_inner && gap.abs() > widest.abs() {
                    widest = gap;
                }
            }
            part += part.min(STEPS.recip());
        }
        widest > 0.0
    }

    /// For each wall, the area between it and the straight line that joins its vertices.
    pub fn bulge_areas(&self) -> Vec<f64> {
        (0..self.walls.len())
            .map(|it| self.bulge_area(it))
            .collect()
    }

    fn bulge_area(&self, index: usize) -> f64 {
        let wall = &self.walls[index];
        let [origin, end] = wall.ends.map(|vertex| self.vertices[vertex]);
        let mut twice = (wall.curve.at(wall.range[1]) - origin).cross(end - origin);
        for [low, high] in self.stretches(self.edge_of[index], wall.range) {
            let half = (high - low) / 2.0;
            for (weight, node) in GAUSS_LEGENDRE_COEFFS_8 {
                let (point, velocity, _) = wall.curve.jet(low + half * (1.0 + node));
                twice += weight * half * (point - origin).cross(velocity);
            }
        }
        twice / 2.0
    }
}
