//! The frame of a ground without a period: a window around the bodies, with a tail on each interface.

use std::f64::consts::FRAC_PI_2;

use kurbo::{Rect, Vec2};
use nacre_scene::geometry::{Curve, Side, Wall, Walls};
use nacre_scene::{Error, Layout, Scenario, Source};

use super::field::Tilt;
use super::frame::{self, Framed, ON_FRAME};
use super::stack::Stack;
use super::wave::StackWave;
use super::{Environment, Outside, WallKind, tails};
use crate::problem::region::Region;

/// The window keeps this many radians from the bodies: a quarter of a wavelength. Nearer, their
/// corners would show on the tails, and farther, the window would only add unknowns.
const MARGIN: f64 = FRAC_PI_2;
/// Waves fall along a tail by the tolerance and this many nepers more. What its end sends back to
/// the bodies has fallen twice as far.
const SPARE_NEPERS: f64 = 3.0;

pub(super) fn frame(
    scenario: &Scenario,
    layout: &Layout,
    (stack, tilt): (Stack, Option<Tilt>),
    wave: Option<StackWave>,
    view: Option<[f64; 2]>,
) -> Result<Framed, Error> {
    let bodies: Vec<_> = (frame::visible_bodies(scenario, layout, &stack).into_iter())
        .map(|body| (layout.outline(body), body))
        .collect();
    let source = match scenario.source {
        Source::Line { position: [x, y] } => Some(Rect::new(x, y, x, y)),
        _ => None,
    };
    let (top, bottom) = (stack.heights[0], stack.heights[stack.heights.len() - 1]);
    let bounds = bodies
        .iter()
        .map(|(outline, _)| outline.bounds())
        .chain(source);
    let mut bounds = (bounds.reduce(|a, b| a.union(b))).unwrap_or(Rect::new(0.0, top, 0.0, top));
    (bounds.y0, bounds.y1) = (bounds.y0.min(bottom), bounds.y1.max(top));
    let widest = MARGIN / stack.media[0].map_or(1.0, |background| background.k.re);
    let mut margin = widest;
    if let Some([left, right]) = view {
        (bounds.x0, bounds.x1) = (bounds.x0.min(left), bounds.x1.max(right));
    }
    // Beside small bodies, the tails grade themselves from the bodies' size up to the wavelength.
    if !bodies.is_empty() {
        margin = margin.min(bounds.size().max_side() / 2.0);
    }
    let mut environment = Environment {
        stack,
        frame: bounds.inflate(margin, margin),
        margin,
        outside: Outside::Period(f64::INFINITY),
        wave,
        field: None,
        tilt,
        kinds: Vec::new(),
    };
    let stretch = tails::stretch(environment.stacks())?;
    let nepers = SPARE_NEPERS - scenario.solver.tolerance().ln();
    let lengths = environment
        .stacks()
        .iter()
        .map(|it| tails::length(it, stretch, bounds.height(), nepers));
    environment.outside = Outside::Tails {
        stretch,
        length: lengths.fold(0.0, f64::max),
    };
    frame::cut(scenario, layout, environment, &bodies)
}

impl Environment {
    /// Takes the window's edges out of the regions' boundaries, and puts in the tails.
    pub(super) fn attach_tails(&mut self, walls: &mut Walls, regions: &mut [Region], length: f64) {
        let near = ON_FRAME * self.frame.width();
        let mut tails = vec![None; walls.vertices.len()];
        for region in regions {
            for side in std::mem::take(&mut region.sides) {
                if !matches!(self.kinds[side.wall], WallKind::Body | WallKind::Interface) {
                    continue;
                }
                let mut ends = walls.walls[side.wall].ends;
                ends.rotate_left(usize::from(side.reversed));
                let [before, after] = ends.map(|vertex| {
                    let from = walls.vertices[vertex];
                    let away = match from.x {
                        x if x <= self.frame.x0 + near => -length,
                        x if x >= self.frame.x1 - near => length,
                        _ => return None,
                    };
                    Some(*tails[vertex].get_or_insert_with(|| {
                        let to = from + Vec2::new(away, 0.0);
                        walls.vertices.push(to);
                        walls.walls.push(Wall {
                            curve: Curve::Line { from, to },
                            range: [0.0, 1.0],
                            ends: [vertex, walls.vertices.len() - 1],
                        });
                        self.kinds.push(WallKind::Tail);
                        walls.walls.len() - 1
                    }))
                });
                let tail = |wall: Option<usize>, reversed| wall.map(|wall| Side { wall, reversed });
                let run = [tail(before, true), Some(side), tail(after, false)];
                region.sides.extend(run.into_iter().flatten());
            }
        }
    }
}
