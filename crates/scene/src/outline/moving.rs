//! Outlines and curves in another place.

use std::sync::{Arc, OnceLock};

use kurbo::Vec2;

use super::{Curve, Offset, Outline};

impl Outline {
    #[doc(hidden)]
    #[must_use]
    pub fn moved(&self, shift: Vec2) -> Self {
        Self {
            edges: self.edges.iter().map(|edge| moved(edge, shift)).collect(),
            starts: self.starts.clone(),
            chords: OnceLock::new(),
        }
    }
}

fn moved(curve: &Curve, shift: Vec2) -> Curve {
    let mut curve = curve.clone();
    match &mut curve {
        Curve::Line { from, to } => (*from, *to) = (*from + shift, *to + shift),
        Curve::Arc { center, .. } => *center += shift,
        Curve::Spline(spline) => Arc::make_mut(spline).translate(shift),
        Curve::Offset(offset) => {
            let base = moved(&offset.base, shift);
            *offset = Arc::new(Offset { base, ..**offset });
        }
    }
    curve
}
