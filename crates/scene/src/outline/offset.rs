//! A part of a curve, moved sideways by a constant distance.

use kurbo::{Point, Vec2};

/// The points at `distance` to the right of `base`, as its parameter runs over `range`.
#[derive(Clone, Debug, PartialEq)]
pub struct Offset<Base> {
    pub base: Base,
    /// It may fall, and on a closed curve it may run past the seam.
    pub range: [f64; 2],
    pub distance: f64,
}

impl<Base> Offset<Base> {
    pub(super) fn width(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// The base's parameter at one of this curve's.
    pub(crate) fn parameter(&self, t: f64) -> f64 {
        match t == 1.0 {
            true => self.range[1],
            false => self.range[0] + self.width() * t,
        }
    }

    /// Position, velocity and acceleration, from those of the base. The acceleration lacks a part
    /// along the curve, which neither the curvature nor Newton's method needs.
    pub(super) fn jet(&self, (point, velocity, bend): (Point, Vec2, Vec2)) -> (Point, Vec2, Vec2) {
        let width = self.width();
        if self.distance == 0.0 {
            return (point, velocity * width, bend * width * width);
        }
        let speed = velocity.length();
        let stretch = 1.0 + self.distance * velocity.cross(bend) / speed.powi(3);
        (
            point - velocity.turn_90() * (self.distance / speed),
            velocity * (stretch * width),
            bend * (stretch * width * width),
        )
    }

    /// How far the sideways move changes when the base's velocity changes, without cancellation.
    pub(super) fn swing(&self, velocity: Vec2, change: Vec2) -> Vec2 {
        let turn = velocity
            .cross(change)
            .atan2(velocity.dot(velocity + change));
        let (along, half) = (velocity.normalize(), (turn / 2.0).sin());
        (along * turn.sin() + along.turn_90() * (2.0 * half * half)) * self.distance
    }
}
