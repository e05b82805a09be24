//! The part of a coat that lies on a stretch of its core.

use kurbo::{Point, Vec2};

use crate::outline::{Curve, Outline};

/// Enough halvings to place a point on a normal to round-off.
const BISECTIONS: usize = 50;
/// A leg of a cut is left out if it is below this part of the thickness.
const LEAST_LEG: f64 = 1e-3;

/// An edge, and a parameter on it.
type Place = (usize, f64);

/// The way across a coat at one end of the stretch. It follows the normal. In a hollow, where the
/// normal would run into the coat of another wall, it bends toward the nearest point outside.
struct Cut {
    inner: Place,
    bend: Option<Point>,
    outer: Place,
}

/// The outline between a `core`, its `dilated` outline, and cuts at two points on the core, each
/// with its outward normal. `None` if the cuts end on different loops, as they do in a cavity.
pub(super) fn band(
    [core, dilated]: [&Outline; 2],
    ends: [(Point, Vec2); 2],
    thickness: f64,
    is_short: bool,
    tolerance: f64,
) -> Option<Outline> {
    let cut = |(point, normal): (Point, Vec2)| {
        let (_, edge, t) = core.nearest_place(point)?;
        let point = core.edges()[edge].at(t);
        let is_free = |reach: f64| core.distance(point + normal * reach) >= reach - tolerance;
        let (mut free, mut blocked) = (0.0, thickness);
        if is_free(thickness) {
            free = thickness;
        }
        for _ in (0..BISECTIONS).take_while(move |_| free == 0.0) {
            let middle = f64::midpoint(free, blocked);
            *if is_free(middle) {
                &mut free
            } else {
                &mut blocked
            } = middle;
        }
        let (last, inner) = (point + normal * free, (edge, t));
        let (_, edge, t) = dilated.nearest_place(last)?;
        let is_bent = (LEAST_LEG..1.0 - LEAST_LEG).contains(&(free / thickness));
        let (bend, outer) = (is_bent.then_some(last), (edge, t));
        Some(Cut { inner, bend, outer })
    };
    let [start, end] = [cut(ends[0])?, cut(ends[1])?];
    let point = |outline: &Outline, (edge, t): Place| outline.edges()[edge].at(t);
    let way = |cut: &Cut| -> Vec<Point> {
        let points = [
            Some(point(core, cut.inner)),
            cut.bend,
            Some(point(dilated, cut.outer)),
        ];
        points.into_iter().flatten().collect()
    };
    let (mut outward, mut inward) = (way(&start), way(&end));
    inward.reverse();
    let lines = |points: &[Point]| -> Vec<Curve> {
        let legs = points
            .windows(2)
            .filter(|it| it[0].distance(it[1]) > tolerance);
        legs.map(|it| Curve::Line {
            from: it[0],
            to: it[1],
        })
        .collect()
    };
    // Both cuts lead to the same notch, which the stretch either lies under or goes all round to.
    let is_pinched = outward[outward.len() - 1].distance(inward[0]) <= tolerance;
    let mut curves = if is_pinched && is_short {
        if start.bend.is_some() && end.bend.is_some() {
            outward.pop();
            inward.remove(0);
        }
        lines(&[outward, inward].concat())
    } else {
        let outer = between(dilated, start.outer, end.outer, tolerance)?;
        [lines(&outward), outer, lines(&inward)].concat()
    };
    let inner = between(core, start.inner, end.inner, tolerance)?;
    curves.extend(inner.iter().rev().map(|curve| curve.part([1.0, 0.0])));
    Some(Outline::of_loops(vec![curves]))
}

/// The curves from one place on a loop to another, or all round it if they are the same.
fn between(outline: &Outline, from: Place, to: Place, tolerance: f64) -> Option<Vec<Curve>> {
    let mut loops = outline.loop_ranges().into_iter();
    let edges = loops.find(|edges| edges.contains(&from.0) && edges.contains(&to.0))?;
    let edge = |index: usize| &outline.edges()[edges.start + (index - edges.start) % edges.len()];
    let is_same = edge(from.0).at(from.1).distance(edge(to.0).at(to.1)) <= tolerance;
    let wraps = to < from || is_same && to.0 == from.0;
    if edge(from.0).is_closed() {
        return Some(vec![
            edge(from.0).part([from.1, to.1 + f64::from(u8::from(wraps))]),
        ]);
    }
    let is_lap = is_same && to.0 == from.0 + 1 && to.1 < from.1;
    let last = to.0 + if wraps || is_lap { edges.len() } else { 0 };
    let part = |index: usize| {
        let low = if index == from.0 { from.1 } else { 0.0 };
        let high = if index == last { to.1 } else { 1.0 };
        let half = edge(index)
            .at(low)
            .distance(edge(index).at(low.midpoint(high)));
        (2.0 * half > tolerance).then(|| edge(index).part([low, high]))
    };
    Some((from.0..=last).filter_map(part).collect())
}
