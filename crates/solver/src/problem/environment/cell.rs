//! The frame of a period: one cell, just tall enough for the bodies.

use std::f64::consts::PI;

use kurbo::{Rect, Vec2};
use nacre_scene::geometry::{Curve, Walls};
use nacre_scene::{Error, ErrorCode, Layout, Outline, Scenario, limits};

use super::frame::{self, Framed, ON_FRAME};
use super::stack::{Stack, Way};
use super::wave::StackWave;
use super::{Environment, Outside, WallKind};
use crate::problem::region::Region;

/// The top and bottom keep this fraction of the period from the bodies. Each further order then
/// falls by a factor of five on its way there.
const MARGIN_IN_PERIODS: f64 = 0.25;
/// They keep no more than this many radians from them, since the sides cost unknowns too.
const WIDEST_MARGIN: f64 = PI;
/// They move onto an interface that is within this fraction of the margin, and so leave no sliver.
const SNAP: f64 = 0.5;
/// Where in a gap between the bodies' corners the side is tried, if it must cross a body. Bodies
/// that join their copies often do so halfway.
const CROSSINGS: [f64; 3] = [0.38, 0.59, 0.27];

pub(super) fn frame(
    scenario: &Scenario,
    layout: &Layout,
    stack: Stack,
    wave: Option<StackWave>,
    period: f64,
) -> Result<Framed, Error> {
    let bodies = frame::visible_bodies(scenario, layout, &stack);
    let bounds: Vec<Rect> = (bodies.iter().map(|&it| layout.outline(it).bounds())).collect();
    let copies: f64 = bounds.iter().map(|it| (it.width() / period).ceil()).sum();
    if copies > limits::BODIES as f64 {
        return Err(Error::new(format!(
            "More than {} copies of the bodies overlap one period, which is the limit. Check the unit, or \
             make `period` longer.",
            limits::BODIES
        ))
        .with_code(ErrorCode::SizeLimit));
    }
    let k = stack.media[0].map_or(1.0, |background| background.k.re);
    let margin = (MARGIN_IN_PERIODS * period).min(WIDEST_MARGIN / k);
    let surface = stack.heights.first().copied().unwrap_or(0.0);
    let all = bounds.iter().copied().reduce(|a, b| a.union(b));
    let all = all.unwrap_or(Rect::new(0.0, surface, 0.0, surface));
    let edge = |y: f64| {
        let near = stack
            .heights
            .iter()
            .filter(|&&it| (it - y).abs() <= SNAP * margin);
        let nearest = near.min_by(|a, b| (*a - y).abs().total_cmp(&(*b - y).abs()));
        nearest.copied().unwrap_or(y)
    };
    let (y0, y1) = (edge(all.y0 - margin), edge(all.y1 + margin));
    let corners = bodies.iter().flat_map(|&it| layout.outline(it).corners());
    for x0 in sides(corners.map(|it| it.x), &bounds, period) {
        let mut copies: Vec<(Outline, usize)> = Vec::new();
        for (&body, bounds) in bodies.iter().zip(&bounds) {
            let first = ((x0 - bounds.x1) / period).ceil() as i64;
            let last = ((x0 - bounds.x0) / period).floor() as i64 + 1;
            let copy = |n: i64| {
                layout
                    .outline(body)
                    .moved(Vec2::new(n as f64 * period, 0.0))
            };
            copies.extend((first..=last).map(|n| (copy(n), body)));
        }
        let environment = Environment {
            stack: stack.clone(),
            frame: Rect::new(x0, y0, x0 + period, y1),
            margin: (y1 - all.y1).min(all.y0 - y0),
            outside: Outside::Period(period),
            wave: wave.clone(),
            field: None,
            tilt: None,
            kinds: Vec::new(),
        };
        let copies: Vec<_> = copies.iter().map(|(it, body)| (it, *body)).collect();
        let mut framed = frame::cut(scenario, layout, environment, &copies)?;
        if pair_sides(&mut framed).is_some() {
            return Ok(framed);
        }
    }
    Err(Error::new("The bodies meet their copies too closely to tell how they overlap. Change `period` a little.")
        .with_code(ErrorCode::InvalidGeometry))
}

/// Places for the cell's left side, the best first: where it crosses the fewest bodies, and is
/// farthest from their corners and ends.
fn sides(corners: impl Iterator<Item = f64>, bounds: &[Rect], period: f64) -> Vec<f64> {
    let origin = bounds.first().map_or(period / 2.0, |first| first.x0) - period;
    let ends = bounds.iter().flat_map(|it| [it.x0, it.x1]);
    let wrapped = ends.chain(corners).map(|x| (x - origin).rem_euclid(period));
    let mut stops: Vec<f64> = wrapped.chain([0.0, period]).collect();
    stops.sort_by(f64::total_cmp);
    let crossed = |gap: &[f64]| -> f64 {
        let x = origin + (gap[0] + gap[1]) / 2.0;
        let count = |it: &Rect| ((it.x1 - x) / period).floor() - ((it.x0 - x) / period).floor();
        bounds.iter().map(count).sum()
    };
    // Each body that is crossed costs about as much as a gap that is ten times narrower.
    let merit = |gap: &[f64]| (gap[1] - gap[0]).log10() - crossed(gap);
    let best = stops
        .windows(2)
        .max_by(|a, b| merit(a).total_cmp(&merit(b)));
    let gap = best.unwrap_or(&stops);
    let middle = (crossed(gap) == 0.0).then_some(0.5);
    let place = |part: f64| origin + gap[0] + part * (gap[1] - gap[0]);
    middle.into_iter().chain(CROSSINGS).map(place).collect()
}

/// Makes each wall on the right side the twin of one on the left. `None` if they do not match.
fn pair_sides(framed: &mut Framed) -> Option<()> {
    let (walls, frame) = (&framed.arrangement.walls, framed.environment.frame);
    let (kinds, near) = (&mut framed.environment.kinds, ON_FRAME * frame.height());
    let mut sides = [Vec::new(), Vec::new()];
    let faces = framed.owners.iter().zip(&walls.sides);
    for side in faces
        .filter(|(owner, _)| owner.is_some())
        .flat_map(|it| it.1)
    {
        if kinds[side.wall] == WallKind::Side {
            let [a, b] = walls.walls[side.wall].ends.map(|it| walls.vertices[it]);
            sides[usize::from(a.x > frame.center().x)].push((a.y.min(b.y), side.wall));
        }
    }
    for side in &mut sides {
        side.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    let [left, right] = sides;
    (left.len() == right.len()).then_some(())?;
    for ((left_y, left), (right_y, right)) in left.into_iter().zip(right) {
        ((left_y - right_y).abs() <= near).then_some(())?;
        kinds[right] = WallKind::Twin(left);
    }
    Some(())
}

impl Environment {
    /// Makes the walls on the cell's sides run upward, so that twins run alike, and takes the frame
    /// out of the conductors' boundaries.
    pub(super) fn align_sides(&self, walls: &mut Walls, regions: &mut [Region]) {
        for region in regions {
            let is_on_frame =
                |wall| !matches!(self.kinds[wall], WallKind::Body | WallKind::Interface);
            if region.is_conductor() {
                region.sides.retain(|side| !is_on_frame(side.wall));
            }
            for side in &mut region.sides {
                let wall = &mut walls.walls[side.wall];
                let [to, from] = wall.ends.map(|vertex| walls.vertices[vertex]);
                let is_side = matches!(self.kinds[side.wall], WallKind::Side | WallKind::Twin(_));
                if is_side && from.y < to.y {
                    wall.ends.reverse();
                    (wall.curve, wall.range) = (Curve::Line { from, to }, [0.0, 1.0]);
                    side.reversed = !side.reversed;
                }
            }
        }
    }

    /// The height of the cell's top or bottom.
    pub fn edge(&self, way: Way) -> f64 {
        match way {
            Way::Up => self.frame.y1,
            Way::Down => self.frame.y0,
        }
    }
}
