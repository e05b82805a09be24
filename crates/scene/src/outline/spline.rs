//! Cubic splines through points, parametrised by chord length.

use kurbo::{Point, Vec2};

/// The periodic system is diagonally dominant by a factor of two, so each sweep at least halves
/// the error and this many reach round-off.
const PERIODIC_SWEEPS: usize = 56;

/// A twice continuously differentiable curve whose parameter runs from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    knots: Vec<f64>,
    /// For each span, the coefficients of 1, d, d² and d³, where d is the offset from its knot.
    spans: Vec<[Vec2; 4]>,
    closed: bool,
}

impl Spline {
    pub(super) fn translate(&mut self, shift: Vec2) {
        self.spans.iter_mut().for_each(|span| span[0] += shift);
    }

    /// Through at least three points and smoothly back to the first.
    pub(crate) fn closed(points: &[Point]) -> Self {
        let points = [points, &points[..1]].concat();
        let (knots, widths, slopes) = chords(&points);
        let count = widths.len();
        let mut bends = vec![Vec2::ZERO; count + 1];
        for _ in 0..PERIODIC_SWEEPS {
            for i in 0..count {
                let (before, after) = ((i + count - 1) % count, (i + 1) % count);
                let neighbours = widths[before] * bends[before] + widths[i] * bends[after];
                bends[i] = (6.0 * (slopes[i] - slopes[before]) - neighbours)
                    / (2.0 * (widths[before] + widths[i]));
            }
        }
        bends[count] = bends[0];
        Self::from_bends(&points, knots, &bends, true)
    }

    /// Through at least three points. The ends are "not a knot", which keeps fourth order there.
    pub(crate) fn open(points: &[Point]) -> Self {
        let (knots, h, slopes) = chords(points);
        let last = h.len();
        if last == 2 {
            let parabola = 2.0 * (slopes[1] - slopes[0]);
            return Self::from_bends(points, knots, &[parabola; 3], false);
        }
        let mut rows: Vec<[f64; 3]> = (1..last)
            .map(|i| [h[i - 1], 2.0 * (h[i - 1] + h[i]), h[i]])
            .collect();
        let end_row = |outer: f64, inner: f64| {
            let diagonal = (outer + inner) * (outer + 2.0 * inner) / inner;
            (diagonal, (inner * inner - outer * outer) / inner)
        };
        (rows[0][1], rows[0][2]) = end_row(h[0], h[1]);
        (rows[last - 2][1], rows[last - 2][0]) = end_row(h[last - 1], h[last - 2]);
        let jumps = slopes.windows(2).map(|s| 6.0 * (s[1] - s[0])).collect();
        let inner = solve_tridiagonal(rows, jumps);
        let extend = |near: Vec2, far: Vec2, ratio: f64| near + (near - far) * ratio;
        let first = extend(inner[0], inner[1], h[0] / h[1]);
        let end = extend(inner[last - 2], inner[last - 3], h[last - 1] / h[last - 2]);
        Self::from_bends(
            points,
            knots,
            &[&[first], &inner[..], &[end]].concat(),
            false,
        )
    }

    fn from_bends(points: &[Point], knots: Vec<f64>, bends: &[Vec2], closed: bool) -> Self {
        let span = |i: usize| {
            let width = knots[i + 1] - knots[i];
            let slope = (points[i + 1] - points[i]) / width;
            [
                points[i].to_vec2(),
                slope - (2.0 * bends[i] + bends[i + 1]) * (width / 6.0),
                bends[i] / 2.0,
                (bends[i + 1] - bends[i]) / (6.0 * width),
            ]
        };
        let spans = (0..points.len() - 1).map(span).collect();
        Self {
            knots,
            spans,
            closed,
        }
    }

    /// The parameters of the points, from 0 to 1. The third derivative jumps there.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    pub(super) fn is_closed(&self) -> bool {
        self.closed
    }

    /// The span that holds a parameter, and the offset into it.
    fn locate(&self, t: f64) -> (usize, f64) {
        let t = if self.closed { t - t.floor() } else { t };
        let after = self.knots.partition_point(|&knot| knot <= t);
        let span = after.clamp(1, self.spans.len()) - 1;
        (span, t - self.knots[span])
    }

    /// Position, velocity and acceleration.
    pub(super) fn jet(&self, t: f64) -> (Point, Vec2, Vec2) {
        let (span, d) = self.locate(t);
        let [c0, c1, c2, c3] = self.spans[span];
        (
            (c0 + (c1 + (c2 + c3 * d) * d) * d).to_point(),
            c1 + (2.0 * c2 + c3 * (3.0 * d)) * d,
            2.0 * c2 + c3 * (6.0 * d),
        )
    }

    pub(super) fn displacement(&self, t: f64, step: f64) -> Vec2 {
        let (span, offset) = self.locate(t + step);
        let (from, velocity, acceleration) = self.jet(t);
        let width = self.knots[span + 1] - self.knots[span];
        // At a span's end, `offset − step` misses the width by round-off.
        if !(-f64::EPSILON..=width + f64::EPSILON).contains(&(offset - step)) {
            return self.jet(t + step).0 - from;
        }
        (velocity + (acceleration / 2.0 + self.spans[span][3] * step) * step) * step
    }

    /// The velocity at `t + step` less that at `t`, without cancellation within a span.
    pub(super) fn velocity_change(&self, t: f64, step: f64) -> Vec2 {
        let (span, offset) = self.locate(t + step);
        let (_, velocity, acceleration) = self.jet(t);
        let width = self.knots[span + 1] - self.knots[span];
        if !(-f64::EPSILON..=width + f64::EPSILON).contains(&(offset - step)) {
            return self.jet(t + step).1 - velocity;
        }
        (acceleration + self.spans[span][3] * (3.0 * step)) * step
    }
}

/// Knots, the widths between them, and the slope of each chord.
fn chords(points: &[Point]) -> (Vec<f64>, Vec<f64>, Vec<Vec2>) {
    let mut knots = vec![0.0];
    let mut total = 0.0;
    for pair in points.windows(2) {
        total += pair[0].distance(pair[1]);
        knots.push(total);
    }
    knots.iter_mut().for_each(|knot| *knot /= total);
    let widths: Vec<f64> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let slopes = points.windows(2).zip(&widths);
    let slopes = slopes.map(|(pair, &h)| (pair[1] - pair[0]) / h).collect();
    (knots, widths, slopes)
}

/// Each row is the entry below, on and above the diagonal.
fn solve_tridiagonal(mut rows: Vec<[f64; 3]>, mut values: Vec<Vec2>) -> Vec<Vec2> {
    for i in 1..rows.len() {
        let factor = rows[i][0] / rows[i - 1][1];
        rows[i][1] -= factor * rows[i - 1][2];
        values[i] = values[i] - values[i - 1] * factor;
    }
    let mut next = Vec2::ZERO;
    for (row, value) in rows.iter().zip(&mut values).rev() {
        *value = (*value - next * row[2]) / row[1];
        next = *value;
    }
    values
}
