//! Boundaries cut at every junction into walls, each of which is recorded once however many
//! faces share it.

use kurbo::Point;

use crate::outline::Curve;

/// A stretch of one curve between two vertices, which may be the same one.
#[derive(Clone, Debug)]
pub struct Wall {
    pub curve: Curve,
    /// The curve's parameters at the two ends, the smaller first.
    pub range: [f64; 2],
    pub ends: [usize; 2],
}

/// A wall as part of one face's outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side {
    pub wall: usize,
    /// Whether the outline runs against the wall's direction, so that the face lies on its right.
    pub reversed: bool,
}

/// Every boundary of a scene.
#[derive(Clone, Debug, Default)]
pub struct Walls {
    pub vertices: Vec<Point>,
    pub walls: Vec<Wall>,
    /// The outline of each face, counter-clockwise, around the face and those nested in it.
    pub sides: Vec<Vec<Side>>,
}

impl Wall {
    /// The parameter at a part of the way along.
    pub fn parameter(&self, part: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * part
    }

    /// The wall as a curve of its own, in either direction.
    pub fn to_curve(&self, reversed: bool) -> Curve {
        let is_whole = self.curve.is_closed() && self.ends[0] == self.ends[1];
        let [low, high] = match is_whole && self.range[1] - self.range[0] > ALMOST_WHOLE {
            true => [0.0, 1.0],
            false => self.range,
        };
        (self.curve).part(if reversed { [high, low] } else { [low, high] })
    }
}

/// A range that is one lap of a closed curve may fall this short of 1 by round-off.
const ALMOST_WHOLE: f64 = 1.0 - 8.0 * f64::EPSILON;

impl Side {
    /// The same wall, as the face across it has it.
    #[must_use]
    pub fn opposite(self) -> Self {
        Self {
            wall: self.wall,
            reversed: !self.reversed,
        }
    }

    /// An index into a list that has two entries for each wall.
    pub(super) fn index(self) -> usize {
        2 * self.wall + usize::from(self.reversed)
    }
}
