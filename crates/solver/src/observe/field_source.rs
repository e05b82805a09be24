//! One of the things that radiate into a region.

use num_complex::Complex64;

use super::panel_layers::PanelLayers;
use crate::basis::CircleWaves;
use crate::numerics::{Point, length};
use crate::operators::Green;

/// A circle that borders the region.
pub(super) struct CircleTerm {
    pub waves: CircleWaves,
    pub amplitudes: Vec<Complex64>,
    /// Whether the region lies inside the circle.
    pub is_inside: bool,
}

/// A field value, with the sum of the sizes of its terms. Round-off is relative to that sum.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    pub value: Complex64,
    pub magnitude: f64,
}

pub(super) enum Source<'s, 'a> {
    Panel(&'s PanelLayers<'a>),
    Circle(&'s CircleTerm),
    /// Its position and its strength.
    Damper((Point, Complex64)),
}

impl Sum {
    pub fn add(&mut self, term: Complex64) {
        self.value += term;
        self.magnitude += term.l1_norm();
    }
}

impl CircleTerm {
    /// A point's offset from the centre, if the circle's waves reach it.
    fn offset(&self, point: Point, green: &Green) -> Option<Point> {
        let circle = &self.waves.circle;
        Some(point - circle.center)
            .filter(|&it| (length(it) - circle.radius).abs() < 2.0 * green.reach())
    }
}

impl Source<'_, '_> {
    pub fn add_value(&self, point: Point, green: &Green, sum: &mut Sum) {
        match self {
            Self::Panel(layers) => sum.add(layers.value(point)),
            Self::Damper((position, strength)) => {
                sum.add(strength * green.at(length(point - position)).0)
            }
            Self::Circle(term) => {
                let values = term
                    .offset(point, green)
                    .map(|offset| match term.is_inside {
                        true => term.waves.inside(offset, term.waves.circle.order),
                        false => term.waves.outside(offset),
                    });
                (values.iter().flatten().zip(&term.amplitudes))
                    .for_each(|(value, amplitude)| sum.add(value * amplitude));
            }
        }
    }

    /// Its share of the derivatives along x and y.
    pub fn gradient(&self, point: Point, green: &Green) -> [Complex64; 2] {
        match self {
            Self::Panel(layers) => layers.gradient(point),
            Self::Damper((position, strength)) => {
                let (away, distance) = (point - position, length(point - position));
                [away.re, away.im].map(|part| strength * green.at(distance).1 * (part / distance))
            }
            Self::Circle(term) => [Point::ONE, Point::I].map(|axis| {
                let slopes = term
                    .offset(point, green)
                    .map(|offset| match term.is_inside {
                        true => term.waves.inside_slope(offset, axis),
                        false => term.waves.outside_slope(offset, axis),
                    });
                (slopes.iter().flatten().zip(&term.amplitudes))
                    .map(|(slope, amplitude)| slope * amplitude)
                    .sum()
            }),
        }
    }
}
