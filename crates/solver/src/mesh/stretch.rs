//! Walls cut into stretches of simple shape, each with the waves and the gap beside it.

use super::segment::Segment;
use crate::basis::{PanelShape, Tail};
use crate::numerics::length;
use crate::problem::{Outside, PANELS, Problem, RegionId, WallKind, WaveMedium};

/// A stretch turns by at most this many radians, a little over a quarter turn, so that a point has
/// one projection on it.
const MAX_TURN: f64 = 1.65;
/// The speed of its parameter varies by at most this factor, since quadrature takes it as even.
const MAX_SPEED_RATIO: f64 = 2.0;
/// It follows its curve to this fraction of its length, which is enough to measure ordinary gaps.
const STRETCH_DEFECT: f64 = 1e-4;
/// Halving stops at this fraction of a wall, which it reaches only at a cusp of a spline.
const SHORTEST_STRETCH: f64 = 1e-7;
/// A wave along one wall reaches across a gap to another only if k·gap is below this.
pub(super) const TUNNELLING: f64 = 3.0;
/// Stretches that are nearer than this fraction of their length meet at a vertex.
const MEETING: f64 = 1e-8;

/// Each stretch of a tail ends this many times as far from the bodies as the one before.
const TAIL_GROWTH: f64 = 3.0;
/// Only a wave with fewer than about this many radians on its way to a stretch's end is left there.
const TAIL_RADIANS: f64 = 4.0;
/// A wave on a tail also spreads and dies, and so needs the orders of one this many times shorter.
const TAIL_DETAIL: f64 = 2.0;

/// The bodies' near field changes on a cell's frame like a wave with this many radians in the margin.
const MARGIN_RADIANS: f64 = 3.0;
/// One panel of a frame follows up to this many radians. More are left to the indicators.
const FRAME_RADIANS: f64 = 12.0;

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub segment: Segment,
    pub shape: PanelShape,
    /// The highest wavenumber of the media beside it or across a narrow gap.
    pub k: f64,
    /// The distance to the nearest wall that it does not meet.
    pub gap: f64,
}

/// The highest wavenumber that a wall's own media, surfaces and size put along it.
pub(super) fn wavenumber(problem: &Problem, wall: usize) -> f64 {
    let outside = problem
        .owners(wall)
        .map(|region| problem.surroundings(region));
    let media = problem
        .media_beside(wall)
        .into_iter()
        .flatten()
        .chain(outside);
    // The incident wave varies along a wall even where the background is opaque.
    let of_medium = |medium: WaveMedium| match medium == problem.background {
        true => medium.k.norm(),
        false => medium.real_wavenumber(),
    };
    // However small a body is, the field changes across it.
    let of_size = |region: RegionId| 2.0 / problem.regions[region].diameter;
    let sizes = problem.regions_beside(wall).map(of_size);
    let from_afar = problem.environment().map_or(0.0, |it| it.greatest_kx());
    let of_media = media.map(of_medium).chain(sizes).fold(from_afar, f64::max);
    let guided = problem
        .surfaces_on(wall)
        .iter()
        .map(|it| it.guided_wavenumber(problem, wall));
    of_media
        .max(frame_wavenumber(problem, wall))
        .hypot(guided.fold(0.0, f64::max))
}

/// A cell's frame cuts through the near field of the bodies, and through its decay in a metal.
fn frame_wavenumber(problem: &Problem, wall: usize) -> f64 {
    let margin = match (problem.wall_kind(wall), problem.environment()) {
        (WallKind::Body | WallKind::Interface | WallKind::Tail, _) | (_, None) => return 0.0,
        (_, Some(environment)) => environment.margin,
    };
    let [start, end] = problem.walls.walls[wall].ends;
    let length = problem.walls.vertices[start].distance(problem.walls.vertices[end]);
    let media = problem.media_beside(wall).into_iter().flatten();
    let steepest = media.map(|it| it.attenuation()).fold(0.0, f64::max);
    (steepest.max(MARGIN_RADIANS / margin)).min(FRAME_RADIANS / length)
}

pub(super) fn stretches(problem: &Problem, wall: usize) -> Vec<Stretch> {
    let (walls, k) = (&problem.walls, wavenumber(problem, wall));
    if let (WallKind::Tail, Some(environment)) = (problem.wall_kind(wall), problem.environment())
        && let Outside::Tails { stretch, length } = environment.outside
    {
        let start = walls.vertices[walls.walls[wall].ends[0]].x;
        let first = (environment.margin * (TAIL_GROWTH - 1.0)).min(TAIL_RADIANS / k);
        let cuts = ((length / first).ln() / TAIL_GROWTH.ln()).ceil().max(0.0) as usize;
        let of_segment = |segment: Segment| Stretch {
            segment,
            shape: segment
                .shape(walls, 0.0)
                .on_tail(Some(Tail { start, stretch })),
            k: TAIL_DETAIL * k.min(TAIL_RADIANS / (length * segment.marks[1].from_start)),
            gap: f64::INFINITY,
        };
        let segments = Segment::whole(wall).graded([cuts, 0], TAIL_GROWTH.recip());
        return segments.into_iter().map(of_segment).collect();
    }
    let (mut found, mut pending) = (Vec::new(), vec![Segment::whole(wall)]);
    // A wall with more stretches than this is refused anyway, so the rest are not needed.
    while let Some(segment) = pending.pop().filter(|_| found.len() < PANELS / 2) {
        let shape = segment.shape(walls, 0.0);
        let is_simple = shape.turn() <= MAX_TURN
            && shape.fastest <= MAX_SPEED_RATIO * shape.slowest
            && shape.defect <= STRETCH_DEFECT * shape.radius;
        if is_simple || segment.width() < SHORTEST_STRETCH {
            found.push(Stretch {
                segment,
                shape,
                k,
                gap: f64::INFINITY,
            });
        } else {
            pending.extend(segment.divide(walls, 2).into_iter().rev());
        }
    }
    found
}

/// Sets each stretch's gap, and raises its wavenumber to any that crosses the gap. `circles` are
/// the stretches of the walls that get no panels.
pub(super) fn measure_gaps(problem: &Problem, stretches: &mut [Stretch], circles: &[Stretch]) {
    let all: Vec<Stretch> = stretches.iter().chain(circles).cloned().collect();
    for (i, stretch) in stretches.iter_mut().enumerate() {
        let (shape, wall) = (&stretch.shape, stretch.segment.wall);
        let faces = |&(j, other): &(usize, &Stretch)| {
            j != i && face_each_other(problem, wall, other.segment.wall)
        };
        for (_, other) in all.iter().enumerate().filter(faces) {
            let clearance = shape.clearance(&other.shape);
            let adds_no_wave = other.k <= stretch.k || clearance * stretch.k > TUNNELLING;
            if clearance > shape.radius && adds_no_wave {
                continue;
            }
            let gap = distance(shape, &other.shape);
            if gap > MEETING * shape.radius.max(other.shape.radius) {
                let narrowest = shape.approach(&other.shape).map_or(gap, |(_, gap, _)| gap);
                stretch.gap = stretch.gap.min(gap).min(narrowest);
                if shape.tail().is_none() {
                    stretch.k = stretch.k.max(other.k.min(TUNNELLING / gap.min(narrowest)));
                }
            }
        }
    }
}

/// Whether two walls bound one region.
fn face_each_other(problem: &Problem, a: usize, b: usize) -> bool {
    let [a, b] = [a, b].map(|wall| problem.neighbours[wall].unwrap_or_default());
    a.iter().any(|region| b.contains(region))
}

/// The least distance from the ends and middle of either shape to the other.
fn distance(a: &PanelShape, b: &PanelShape) -> f64 {
    let one_way = |from: &PanelShape, to: &PanelShape, s: f64| {
        length(to.project(to.localise(from.anchor, from.jet(s).0)).offset)
    };
    let both_ways = [-1.0, 0.0, 1.0].map(|s| one_way(a, b, s).min(one_way(b, a, s)));
    both_ways.into_iter().fold(f64::INFINITY, f64::min)
}
