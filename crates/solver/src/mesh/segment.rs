//! A part of a wall, and its shape.

use nacre_scene::geometry::{Curve, Walls};

use crate::basis::PanelShape;
use crate::numerics::{Point, point};

/// With fewer than two knots inside, a segment is better interpolated than averaged.
const RIPPLE_BREAKS: usize = 4;
/// A knot this near a segment's end is the one at which the segment was cut.
const AT_END: f64 = 1e-9;

/// A place on a wall, as parts of the wall from each end. Both are kept so that places very near
/// either end stay exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    pub from_start: f64,
    pub to_end: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Segment {
    pub wall: usize,
    pub marks: [Mark; 2],
}

impl Segment {
    pub fn whole(wall: usize) -> Self {
        let mark = |from_start: f64| Mark {
            from_start,
            to_end: 1.0 - from_start,
        };
        Self {
            wall,
            marks: [mark(0.0), mark(1.0)],
        }
    }

    /// The part of the wall that this covers.
    pub fn width(&self) -> f64 {
        let [low, high] = self.marks;
        match self.is_early() {
            true => high.from_start - low.from_start,
            false => low.to_end - high.to_end,
        }
    }

    fn is_early(&self) -> bool {
        self.marks[0].from_start <= self.marks[1].to_end
    }

    /// The wall's vertex at each end of the segment, where it reaches one.
    pub fn vertices(&self, walls: &Walls) -> [Option<usize>; 2] {
        let [start, end] = walls.walls[self.wall].ends;
        [
            (self.marks[0].from_start == 0.0).then_some(start),
            (self.marks[1].to_end == 0.0).then_some(end),
        ]
    }

    /// Cuts at rising parts of the segment.
    fn split(&self, parts: impl IntoIterator<Item = f64>) -> Vec<Self> {
        let [low, high] = self.marks;
        let mark = |part: f64| Mark {
            from_start: low.from_start + self.width() * part,
            to_end: high.to_end + self.width() * (1.0 - part),
        };
        self.cut_at(parts.into_iter().map(mark))
    }

    /// Cuts so many times toward each end. Each cut leaves `ratio` of the last piece at that end.
    pub fn graded(&self, depths: [usize; 2], ratio: f64) -> Vec<Self> {
        let ([low, high], width) = (self.marks, self.width());
        let offset = |depth: usize| width * ratio.powi(depth as i32);
        // Each mark is measured from the end that it is near, so that it keeps its digits.
        let early = (1..=depths[0]).rev().map(offset).map(|offset| Mark {
            from_start: low.from_start + offset,
            to_end: low.to_end - offset,
        });
        let late = (1..=depths[1]).map(offset).map(|offset| Mark {
            from_start: high.from_start - offset,
            to_end: high.to_end + offset,
        });
        self.cut_at(early.chain(late))
    }

    fn cut_at(&self, marks: impl Iterator<Item = Mark>) -> Vec<Self> {
        let [low, high] = self.marks;
        let marks: Vec<Mark> = [low].into_iter().chain(marks).chain([high]).collect();
        let piece = |pair: &[Mark]| Self {
            wall: self.wall,
            marks: [pair[0], pair[1]],
        };
        marks.windows(2).map(piece).collect()
    }

    /// Cuts into about equal pieces, at a spline's knots where some are near, since a spline is
    /// smooth only between them.
    pub fn divide(&self, walls: &Walls, pieces: usize) -> Vec<Self> {
        let wall = &walls.walls[self.wall];
        let (start, range) = (
            wall.parameter(self.marks[0].from_start),
            (wall.range[1] - wall.range[0]) * self.width(),
        );
        let step = (pieces as f64).recip();
        let snap = |part: f64| {
            let Some(spline) = wall.curve.spline() else {
                return part;
            };
            let t = (start + range * part).fract();
            let after = spline.knots().partition_point(|&knot| knot < t).max(1);
            let [before, after] = [after - 1, after].map(|i| (spline.knots()[i] - t) / range);
            let shift = if -before < after { before } else { after };
            if shift.abs() < 0.45 * step {
                part + shift
            } else {
                part
            }
        };
        self.split((1..pieces).map(|i| snap(i as f64 * step)))
    }

    /// The shape, anchored at the wall's nearer vertex and within `accuracy` of the curve if it can be.
    pub fn shape(&self, walls: &Walls, accuracy: f64) -> PanelShape {
        let wall = &walls.walls[self.wall];
        let [start, end] = wall.ends.map(|vertex| point(walls.vertices[vertex]));
        let range = wall.range[1] - wall.range[0];
        let displacement =
            |t: f64, part: f64| point(wall.curve.displacement(t, range * part).to_point());
        // Vertices that were merged lie a little off the curve, which is eased onto them.
        let easing = end - start - displacement(wall.range[0], 1.0);
        let (anchor, t, first) = match self.is_early() {
            true => (start, wall.range[0], self.marks[0].from_start),
            false => (end, wall.range[1], -self.marks[0].to_end),
        };
        let at = |s: f64| -> Point {
            let part = first + self.width() * (s + 1.0) / 2.0;
            displacement(t, part) + easing * part
        };
        let breaks = self.breaks(walls);
        match wall.curve {
            Curve::Line { .. } => PanelShape::line(anchor, at(-1.0), at(1.0)),
            _ if breaks.len() >= RIPPLE_BREAKS => PanelShape::smooth(anchor, at, &breaks, accuracy),
            _ => PanelShape::fit(anchor, at, accuracy),
        }
    }

    /// For a spline, the segment's ends and the knots between them, from −1 to 1.
    fn breaks(&self, walls: &Walls) -> Vec<f64> {
        let wall = &walls.walls[self.wall];
        let Some(spline) = wall.curve.spline() else {
            return Vec::new();
        };
        let start = wall.parameter(self.marks[0].from_start);
        let range = (wall.range[1] - wall.range[0]) * self.width();
        // A wall of a closed spline may run past the seam.
        let laps = [0.0, 1.0].map(|lap| start.min(start + range).floor() + lap);
        let knots = laps.iter().flat_map(|lap| {
            let knots = &spline.knots()[1..];
            let [a, b] =
                [start, start + range].map(|t| knots.partition_point(|knot| knot + lap < t));
            knots[a.min(b)..a.max(b)].iter().map(move |knot| knot + lap)
        });
        let mut breaks: Vec<f64> = knots
            .map(|knot| 2.0 * (knot - start) / range - 1.0)
            .filter(|s| s.abs() < 1.0 - AT_END)
            .chain([-1.0, 1.0])
            .collect();
        breaks.sort_by(f64::total_cmp);
        breaks
    }
}
