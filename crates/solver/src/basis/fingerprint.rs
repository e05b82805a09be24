//! Keys that name operators by what they were made from.

use std::hash::{DefaultHasher, Hash, Hasher};

use num_complex::Complex64;

use super::boundary::{Basis, Facet};
use crate::numerics::{Point, length};

/// Shapes that agree to this many steps per unit are the same. The step is far above round-off,
/// so congruent bodies seldom differ, and below the finest tolerance.
const SHAPE_STEPS: f64 = (1_u64 << 36) as f64;
/// The parameters at which shapes are compared. In practice, two panels that agree at these are the
/// same.
pub(crate) const SHAPE_SAMPLES: [f64; 4] = [-1.0, -0.41, 0.27, 1.0];

/// 64 bits of SipHash. A cache holds thousands, so two collide about once in 10¹² solves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u64);

impl Key {
    pub fn of(parts: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        parts.hash(&mut hasher);
        Self(hasher.finish())
    }
}

pub(crate) fn bits(value: Complex64) -> [u64; 2] {
    [value.re.to_bits(), value.im.to_bits()]
}

pub(crate) fn place(basis: &Basis, dampers: &[Point]) -> Key {
    let mut words: Vec<[u64; 2]> = dampers.iter().map(|&point| bits(point)).collect();
    match basis {
        Basis::Circle(circle) => words.extend([
            bits(circle.center),
            [circle.radius.to_bits(), circle.order as u64],
        ]),
        Basis::Dampers(points) => words.extend(points.iter().map(|&point| bits(point))),
        Basis::Panels(facets) => {
            for facet in facets {
                let shape = &facet.panel.shape;
                words.extend([
                    [facet.outward.to_bits(), facet.panel.order as u64],
                    bits(shape.anchor),
                ]);
                words.extend(shape.tail().map(|tail| bits(tail.stretch)));
                words.extend(shape.coefficients.iter().map(|&term| bits(term)));
            }
        }
    }
    Key::of(words)
}

pub(crate) fn shape(basis: &Basis, dampers: &[Point]) -> Key {
    let facets = match basis {
        Basis::Circle(circle) => return Key::of((circle.radius.to_bits(), circle.order)),
        Basis::Panels(facets) if !facets.is_empty() => facets,
        _ => return place(basis, dampers),
    };
    let first = &facets[0].panel.shape;
    let unturn = first.heading().conj();
    let size: f64 = facets.iter().map(|facet| facet.panel.shape.fastest).sum();
    let rounded =
        |value: Complex64| [value.re, value.im].map(|part| (part * SHAPE_STEPS).round() as i64);
    let relative =
        |anchor: Point, offset: Point| rounded(first.localise(anchor, offset) * unturn / size);
    let mut words: Vec<[i64; 2]> = dampers
        .iter()
        .map(|&point| relative(point, Point::ZERO))
        .collect();
    for facet in facets {
        let shape = &facet.panel.shape;
        let (middle, speed) = (shape.coefficients[0], length(shape.coefficients[1]));
        words.extend([
            [facet.outward as i64, facet.panel.order as i64],
            rounded(speed.ln().into()),
        ]);
        words.extend(shape.tail().map(|tail| rounded(tail.stretch)));
        words.push(relative(shape.anchor, middle));
        words.extend(SHAPE_SAMPLES.map(|s| rounded((shape.jet(s).0 - middle) * unturn / speed)));
    }
    Key::of(words)
}

/// Where one boundary of panels lies as seen from another, to within a relative `slack`.
pub(crate) fn pose(from: &Basis, to: &Basis, slack: f64) -> Option<Key> {
    let (Basis::Panels(own), Basis::Panels(others)) = (from, to) else {
        return None;
    };
    let (first, other) = (&own.first()?.panel.shape, &others.first()?.panel.shape);
    let size = |facets: &[Facet]| -> f64 { facets.iter().map(|f| f.panel.shape.fastest).sum() };
    let shift = first.localise(other.anchor, other.coefficients[0]) / size(own).min(size(others));
    let steps = SHAPE_STEPS.max(slack.recip());
    // Adding zero drops the sign of a zero. Far apart, the count of steps outgrows any integer.
    let rounded = |part: f64| (part * steps).round() + 0.0;
    let seen = [shift, other.heading()].map(|vector| vector * first.heading().conj());
    Some(Key::of(seen.map(|vector| {
        bits(Complex64::new(rounded(vector.re), rounded(vector.im)))
    })))
}

#[cfg(test)]
mod tests {
    use crate::testing::first_mesh;

    #[test]
    fn congruent_bodies_share_a_shape_and_others_do_not() {
        let sector = |x: f64, start: f64, sweep: f64| {
            serde_json::json!({"material": {"eps": 3}, "shape":
                {"type": "sector", "center": [x, 0.1], "radius": 1, "start_deg": start, "sweep_deg": sweep}})
        };
        let bodies = [
            sector(0.0, 10.0, 120.0),
            sector(5.3, 133.0, 120.0),
            sector(-5.0, 10.0, 120.000_001),
        ];
        let mesh = first_mesh(&bodies, 1e-4);
        let [first, turned, wider] = [0, 1, 2].map(|body| &mesh.boundaries[body]);
        assert!(first.shape == turned.shape && first.place != turned.place);
        assert_ne!(first.shape, wider.shape);
    }
}
