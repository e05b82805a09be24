//! The exact outline of all points within a distance of another outline.
//!
//! Each edge is moved outward, and convex corners are joined. These raw curves are cut wherever they
//! meet, and the pieces that come too near to the original are dropped.

use std::f64::consts::{PI, TAU};

use kurbo::{Point, Vec2};

use crate::Corners;
use crate::arrangement::Wall;
use crate::arrangement::graph::Graph;
use crate::arrangement::select::enclose;
use crate::outline::{Chord, Curve, Outline};
use crate::root::root;

/// A corner is rounded after all if its mitre would stand out by more thicknesses than this. Its
/// sides then meet at 2.3° or less.
const MITRE_LIMIT: f64 = 50.0;
/// Edges that turn back to within this many radians form a cusp, which may point either way.
const CUSP: f64 = 1e-6;
/// A piece may come this many tolerances too near, since its ends have been merged with others.
const SLACK: f64 = 8.0;
/// Where a piece is tested. A piece that is too near is so all along, but least so at its ends.
const PROBES: [f64; 3] = [0.5, 0.1, 0.9];
/// A moved curve stops where it would fold back, and there it has no direction. So it is cut off
/// where it still has this part of the speed with which it would run backward.
const FOLD_MARGIN: f64 = 0.01;

/// The raw curves, and the corners of each mitre, counter-clockwise.
#[derive(Default)]
struct Raw {
    curves: Vec<Curve>,
    mitres: Vec<[Point; 4]>,
    has_hollow: bool,
}

/// `None` if the tolerance is too fine to tell how the pieces meet.
pub(super) fn dilate(
    outline: &Outline,
    distance: f64,
    corners: Corners,
    tolerance: f64,
) -> Option<Outline> {
    if outline.as_circle().is_some() {
        let circle = outline.edges()[0].moved_right(distance);
        return Some(Outline::of_loops(vec![vec![circle]]));
    }
    let (mut raw, loops) = (Raw::default(), outline.loop_ranges());
    for edges in loops.iter().cloned() {
        let mut pieces: Vec<_> = (edges.clone())
            .map(|edge| raw.moved(outline, edge, distance))
            .collect();
        let edges = &outline.edges()[edges];
        for before in (0..edges.len()).filter(|_| !edges[0].is_closed()) {
            let after = (before + 1) % edges.len();
            let corner = Corner::between(&edges[before], &edges[after]);
            raw.has_hollow |= corner.turn * distance < -tolerance || corner.turn > PI - CUSP;
            if corner.turn * distance > tolerance {
                raw.join(&corner, distance, corners, &mut pieces, [before, after]);
            }
        }
        raw.curves.extend(pieces.into_iter().flatten());
    }
    let untrimmed = Outline::of_loops(vec![raw.curves]);
    if loops.len() == 1 && !raw.has_hollow {
        return Some(untrimmed);
    }
    let graph = Graph::of(&[&untrimmed], tolerance, true)?;
    let slack = SLACK * tolerance;
    let is_clear = |point: Point| {
        outline.distance(point) >= distance - slack
            && !raw.mitres.iter().any(|mitre| holds(mitre, point, slack))
    };
    let is_kept = |(wall, runs): (&Wall, &Vec<(usize, i32)>)| {
        // The two sides of a slot that just closes run along one wall both ways.
        runs.iter().all(|run| run.1 > 0)
            && (PROBES.iter()).all(|&part| is_clear(wall.curve.at(wall.parameter(part))))
    };
    let mut kept: Vec<bool> = graph.walls.iter().zip(&graph.runs).map(is_kept).collect();
    drop_loose_ends(&graph, &mut kept);
    let dilated = enclose(&graph, &|side| kept[side.wall] && !side.reversed)?;
    // A gap in the outer loop would have unravelled all of it.
    (dilated.area() > outline.area()).then_some(dilated)
}

struct Corner {
    point: Point,
    /// The outward normals before and after it.
    normals: [Vec2; 2],
    /// In radians, positive if it is convex.
    turn: f64,
    is_straight: [bool; 2],
}

impl Corner {
    fn between(before: &Curve, after: &Curve) -> Self {
        let [a, b] = [before.tangent(1.0), after.tangent(0.0)].map(|it| -it.turn_90());
        let turn = a.cross(b).atan2(a.dot(b));
        Self {
            point: after.at(0.0),
            normals: [a, b],
            is_straight: [before, after].map(|edge| matches!(edge, Curve::Line { .. })),
            turn: if turn < CUSP - PI { turn + TAU } else { turn },
        }
    }
}

impl Raw {
    /// The parts of a moved edge that do not fold back.
    fn moved(&mut self, outline: &Outline, edge: usize, distance: f64) -> Vec<Curve> {
        let curve = &outline.edges()[edge];
        if let Curve::Line { .. } = curve {
            return vec![curve.moved_right(distance)];
        }
        let speed = |t: f64| 1.0 + distance * curve.signed_curvature(t);
        let chords = &outline.chords().list;
        let first = chords.partition_point(|chord| chord.edge < edge);
        let mut samples = vec![(0.0, speed(0.0))];
        for chord in chords[first..].iter().take_while(|it| it.edge == edge) {
            sample(chord, &speed, &mut samples);
        }
        let least = samples.iter().map(|it| it.1).fold(1.0, f64::min);
        self.has_hollow |= least < 1.0;
        let is_forward = |sample: &(f64, f64)| sample.1 > f64::EPSILON.sqrt();
        let runs: Vec<_> = samples
            .chunk_by(|a, b| is_forward(a) == is_forward(b))
            .collect();
        let cut = |inner: (f64, f64), fold: &[(f64, f64)], outer: (f64, f64)| {
            let depth = fold
                .iter()
                .map(|it| -it.1)
                .fold(f64::EPSILON.sqrt(), f64::max);
            let level = (FOLD_MARGIN * depth.min(inner.1)).max(outer.1);
            root(
                &|t| speed(t) - level,
                [inner.0, outer.0],
                [inner.1 - level, outer.1 - level],
            )
        };
        let part = |index: usize| {
            let (first, last) = (runs[index][0], runs[index][runs[index].len() - 1]);
            let before = index.checked_sub(1).map(|it| runs[it]);
            let from = before.map_or(0.0, |fold| cut(first, fold, fold[fold.len() - 1]));
            let to = (runs.get(index + 1)).map_or(1.0, |fold| cut(last, fold, fold[0]));
            curve.part([from, to]).moved_right(distance)
        };
        let forward = (0..runs.len()).filter(|&index| is_forward(&runs[index][0]));
        forward.map(part).collect()
    }

    /// Bridges a convex corner between the pieces of two edges.
    fn join(
        &mut self,
        corner: &Corner,
        distance: f64,
        corners: Corners,
        pieces: &mut [Vec<Curve>],
        [before, after]: [usize; 2],
    ) {
        let [a, b] = corner.normals;
        if corners == Corners::Round || (corner.turn / 2.0).cos() * MITRE_LIMIT < 1.0 {
            let arc = Curve::circular(corner.point, distance, a.atan2(), corner.turn);
            return pieces[before].push(arc);
        }
        let [from, to] = [a, b].map(|normal| corner.point + normal * distance);
        let tip = corner.point + (a + b) * (distance / (1.0 + a.dot(b)));
        self.mitres.push([corner.point, from, tip, to]);
        match pieces[before].last_mut() {
            Some(Curve::Line { to, .. }) if corner.is_straight[0] => *to = tip,
            _ => pieces[before].push(Curve::Line { from, to: tip }),
        }
        match pieces[after].first_mut() {
            Some(Curve::Line { from, .. }) if corner.is_straight[1] => *from = tip,
            _ => pieces[after].insert(0, Curve::Line { from: tip, to }),
        }
    }
}

/// Adds samples up to a chord's end, with one where a parabola through them is least.
fn sample(chord: &Chord, function: &dyn Fn(f64) -> f64, samples: &mut Vec<(f64, f64)>) {
    let [low, high] = chord.range;
    let at = |t: f64| (t, function(t));
    let (first, middle, last) = (samples[samples.len() - 1], at(low.midpoint(high)), at(high));
    let bend = first.1 - 2.0 * middle.1 + last.1;
    let shift = (first.1 - last.1) / (2.0 * bend);
    let least = (bend > 0.0 && shift.abs() < 1.0).then(|| at(middle.0 + shift * (high - middle.0)));
    match least {
        Some(least) if shift < 0.0 => samples.extend([least, middle]),
        _ => samples.extend([middle].into_iter().chain(least)),
    }
    samples.push(last);
}

fn holds(polygon: &[Point; 4], point: Point, margin: f64) -> bool {
    (0..polygon.len()).all(|i| {
        let along = polygon[(i + 1) % polygon.len()] - polygon[i];
        along.cross(point - polygon[i]) > margin * along.length()
    })
}

/// Past a very shallow crossing, a piece is too near by less than can be measured. It leads nowhere.
fn drop_loose_ends(graph: &Graph, kept: &mut [bool]) {
    loop {
        let mut is_met = vec![[false; 2]; graph.vertices.len()];
        for (wall, _) in graph.walls.iter().zip(&*kept).filter(|it| *it.1) {
            (is_met[wall.ends[0]][0], is_met[wall.ends[1]][1]) = (true, true);
        }
        let mut has_changed = false;
        for (wall, kept) in graph.walls.iter().zip(&mut *kept) {
            if *kept && !(is_met[wall.ends[0]][1] && is_met[wall.ends[1]][0]) {
                (*kept, has_changed) = (false, true);
            }
        }
        if !has_changed {
            return;
        }
    }
}
