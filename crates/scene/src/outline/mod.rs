//! A shape as exact curves, with the measures and hit tests that follow from them.

mod chords;
mod curve;
mod edges;
mod moving;
mod offset;
mod spline;

use std::sync::OnceLock;

use kurbo::{BezPath, Point, Rect, Vec2, common::GAUSS_LEGENDRE_COEFFS_8};

use crate::Shape;
use crate::root::root;
pub(crate) use chords::{Chord, Chords};
pub use curve::Curve;
pub use offset::Offset;
pub use spline::Spline;

/// Outlines nearer than this part of their size touch. It is far above the round-off of typed
/// coordinates, and far below any gap that a user means.
pub(crate) const TOUCH: f64 = 1e-9;
/// Keeps `flatten` finite when the accuracy is zero or absurdly fine.
const MAX_POINTS_PER_CHORD: f64 = 256.0;

/// The boundary of a shape, counter-clockwise. A ring has a second, clockwise loop.
///
/// A shape with fewer than three distinct points has an empty outline, which contains nothing.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    edges: Vec<Curve>,
    /// The first edge of each loop, in an outline that was put together from pieces.
    starts: Vec<usize>,
    chords: OnceLock<Chords>,
}

/// The point of an outline that is nearest to some other point.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    pub edge: usize,
    pub t: f64,
    pub point: Point,
    /// Negative inside the outline.
    pub signed_distance: f64,
}

impl Outline {
    /// A coat's is empty, since it depends on other bodies: see [`Layout::outline`](crate::Layout::outline).
    pub fn of(shape: &Shape) -> Self {
        Self {
            edges: edges::edges_of(shape),
            starts: Vec::new(),
            chords: OnceLock::new(),
        }
    }

    /// The area on the left of some loops, which may touch but not cross.
    #[doc(hidden)]
    pub fn of_loops(loops: Vec<Vec<Curve>>) -> Self {
        let (mut edges, mut starts) = (Vec::new(), Vec::new());
        for curves in loops {
            starts.push(edges.len());
            edges.extend(curves);
        }
        Self {
            edges,
            starts,
            chords: OnceLock::new(),
        }
    }

    /// The area between this outline and one that lies in it.
    pub(crate) fn without(&self, inner: &Self) -> Self {
        let count = self.edges.len() + inner.edges.len();
        let forward = self.loop_ranges().into_iter().map(|edges| edges.start);
        let backward = inner.loop_ranges().into_iter().rev();
        let turned = inner.edges.iter().rev().map(|edge| edge.part([1.0, 0.0]));
        let turned_chords = inner.chords().list.iter().rev().map(|chord| Chord {
            edge: count - 1 - chord.edge,
            range: [1.0 - chord.range[1], 1.0 - chord.range[0]],
            line: chord.line.reversed(),
            bulge: chord.bulge,
        });
        let chords = self.chords().list.iter().copied().chain(turned_chords);
        Self {
            edges: self.edges.iter().cloned().chain(turned).collect(),
            starts: forward.chain(backward.map(|it| count - it.end)).collect(),
            chords: Chords::from_list(chords.collect()).into(),
        }
    }

    #[doc(hidden)]
    pub fn edges(&self) -> &[Curve] {
        &self.edges
    }

    /// The indices of each loop's edges.
    pub(crate) fn loop_ranges(&self) -> Vec<std::ops::Range<usize>> {
        let is_first = |&edge: &usize| {
            edge == 0 || self.edges[edge].is_closed() || self.starts.binary_search(&edge).is_ok()
        };
        let starts: Vec<usize> = (0..self.edges.len()).filter(is_first).collect();
        let ends = starts.iter().skip(1).copied().chain([self.edges.len()]);
        starts.iter().zip(ends).map(|(&a, b)| a..b).collect()
    }

    pub(crate) fn chords(&self) -> &Chords {
        self.chords.get_or_init(|| Chords::of(&self.edges))
    }

    /// The centre and radius, if the outline is one whole circle.
    pub fn as_circle(&self) -> Option<(Point, f64)> {
        match &self.edges[..] {
            [edge] => edge.circle(),
            _ => None,
        }
    }

    /// Integrates a function of position and velocity over the parameters of all edges.
    fn integrate(&self, integrand: impl Fn(Point, Vec2) -> f64) -> f64 {
        let mut sum = 0.0;
        for chord in &self.chords().list {
            let half = (chord.range[1] - chord.range[0]) / 2.0;
            for (weight, node) in GAUSS_LEGENDRE_COEFFS_8 {
                let jet = self.edges[chord.edge].jet(chord.range[0] + half * (1.0 + node));
                sum += weight * half * integrand(jet.0, jet.1);
            }
        }
        sum
    }

    pub fn area(&self) -> f64 {
        if let Some((_, radius)) = self.as_circle() {
            return std::f64::consts::PI * radius * radius;
        }
        let origin = self.edges.first().map_or(Point::ZERO, |edge| edge.at(0.0));
        self.integrate(|position, velocity| (position - origin).cross(velocity) / 2.0)
    }

    pub fn perimeter(&self) -> f64 {
        self.integrate(|_, velocity| velocity.length())
    }

    /// The smallest upright box around the outline.
    pub fn bounds(&self) -> Rect {
        if let Some((center, radius)) = self.as_circle() {
            return Rect::from_center_size(center, (2.0 * radius, 2.0 * radius));
        }
        let of_chord = |chord: &Chord| {
            let curve = &self.edges[chord.edge];
            let mut bounds = Rect::from_points(chord.line.p0, chord.line.p1);
            for axis in [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)] {
                let slope = |t: f64| curve.jet(t).1.dot(axis);
                let slopes = chord.range.map(slope);
                if (slopes[0] > 0.0) != (slopes[1] > 0.0) {
                    bounds = bounds.union_pt(curve.at(root(&slope, chord.range, slopes)));
                }
            }
            bounds
        };
        let chords = &self.chords().list;
        let ends = chords
            .iter()
            .map(|it| Rect::from_points(it.line.p0, it.line.p1));
        let inner = ends.reduce(|a, b| a.union(b)).unwrap_or_default();
        let outermost = chords.iter().filter(|it| !inner.contains_rect(it.bounds()));
        outermost.map(of_chord).fold(inner, |a, b| a.union(b))
    }

    /// The distance to the nearest point, its edge and its parameter.
    pub(crate) fn nearest_place(&self, point: Point) -> Option<(f64, usize, f64)> {
        let mut best: Option<(f64, usize, f64)> = None;
        self.chords().search(point, &mut |chord| {
            let curve = &self.edges[chord.edge];
            let t = curve.project(point, chord.range);
            let distance = curve.at(t).distance(point);
            if best.is_none_or(|best| distance < best.0) {
                best = Some((distance, chord.edge, t));
            }
            best.map_or(distance, |best| best.0)
        });
        best
    }

    pub(crate) fn distance(&self, point: Point) -> f64 {
        (self.nearest_place(point)).map_or(f64::INFINITY, |place| place.0)
    }

    /// The nearest point with its place on the outline; `None` if the outline is empty.
    #[doc(hidden)]
    pub fn foot(&self, point: Point) -> Option<Foot> {
        let (distance, edge, t) = self.nearest_place(point)?;
        let curve = &self.edges[edge];
        let mut along = curve.tangent(t);
        // At a corner the mean of the two tangents tells inside from outside.
        let at_corner = !curve.is_closed() && (t == 0.0 || t == 1.0);
        if at_corner {
            let step = if t == 0.0 { self.edges.len() - 1 } else { 1 };
            along += self.edges[(edge + step) % self.edges.len()].tangent(1.0 - t);
        }
        let foot = curve.at(t);
        // Pieces may meet in a cusp, or several at one corner.
        let inside = match at_corner && !self.starts.is_empty() {
            true => self.winds_around(point),
            false => along.cross(point - foot) > 0.0,
        };
        Some(Foot {
            edge,
            t,
            point: foot,
            signed_distance: if inside { -distance } else { distance },
        })
    }

    fn winds_around(&self, point: Point) -> bool {
        let angle = |chord: &Chord| {
            let [from, to] = [chord.line.p0, chord.line.p1].map(|end| end - point);
            let angle = from.cross(to).atan2(from.dot(to));
            if chord.clearance(point) > 0.0 || from.dot(to) > 0.0 {
                return angle;
            }
            // The point may lie between the chord and the curve, which then passes it the other way.
            let curve = &self.edges[chord.edge];
            let (foot, along, _) = curve.jet(curve.project(point, chord.range));
            let side = along.cross(point - foot);
            match (side < 0.0) == (angle < 0.0) {
                true => angle,
                false => angle + std::f64::consts::TAU.copysign(side),
            }
        };
        self.chords().list.iter().map(angle).sum::<f64>() > std::f64::consts::PI
    }

    /// The distance to the outline, negative inside it.
    pub fn signed_distance(&self, point: Point) -> f64 {
        match self.as_circle() {
            Some((center, radius)) => center.distance(point) - radius,
            None => (self.foot(point)).map_or(f64::INFINITY, |foot| foot.signed_distance),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        self.signed_distance(point) < 0.0
    }

    /// The nearest point on the outline, or the point itself if the outline is empty.
    pub fn nearest(&self, point: Point) -> Point {
        (self.nearest_place(point)).map_or(point, |(_, edge, t)| self.edges[edge].at(t))
    }

    /// Where one edge ends and the next begins.
    pub fn corners(&self) -> Vec<Point> {
        let open = self.edges.iter().filter(|edge| !edge.is_closed());
        open.map(|edge| edge.at(0.0)).collect()
    }

    /// A polygon within `accuracy` of the outer loop. The first point is not repeated.
    pub fn flatten(&self, accuracy: f64) -> Vec<Point> {
        self.loops(accuracy).into_iter().next().unwrap_or_default()
    }

    /// A closed path within `accuracy` of every loop.
    pub fn to_path(&self, accuracy: f64) -> BezPath {
        let mut path = BezPath::new();
        for points in self.loops(accuracy) {
            path.move_to(points[0]);
            points[1..].iter().for_each(|&point| path.line_to(point));
            path.close_path();
        }
        path
    }

    fn loops(&self, accuracy: f64) -> Vec<Vec<Point>> {
        let mut loops: Vec<Vec<Point>> = Vec::new();
        for chord in &self.chords().list {
            let (curve, [low, high]) = (&self.edges[chord.edge], chord.range);
            let count = (chord.bulge / accuracy).sqrt().ceil();
            let count = if count > 1.0 {
                count.min(MAX_POINTS_PER_CHORD)
            } else {
                1.0
            };
            let points =
                (0..count as usize).map(|i| curve.at(low + (high - low) * i as f64 / count));
            let is_first = curve.is_closed() || self.starts.contains(&chord.edge);
            match loops.last_mut() {
                Some(last) if !(is_first && low == 0.0) => last.extend(points),
                _ => loops.push(points.collect()),
            }
        }
        loops
    }
}
