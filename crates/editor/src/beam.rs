//! A Gaussian beam on the canvas: its handles, and the edges of its light.

use std::f64::consts::PI;

use kurbo::{Line, Point, Vec2};
use nacre_scene::{Scenario, Source};

use crate::Viewport;
use crate::transform::{direction, point};

/// The waist's handle stands at least this far from the focus, so that each can be taken.
const LEAST_WAIST_PIXELS: f64 = 20.0;
/// The arrow's tail stands this share of the canvas's shorter side before the focus.
const TAIL_SHARE: f64 = 0.36;
const ARROW_PIXELS: f64 = 44.0;
/// Enough chords on each side of the focus for an edge to look smooth.
const EDGE_CHORDS: i32 = 24;

/// In pixels.
#[derive(Clone, Copy, Debug)]
pub struct Beam {
    pub focus: Point,
    along: Vec2,
    waist: f64,
    wavelength: f64,
    view: Viewport,
}

impl Beam {
    pub fn of(scenario: &Scenario, view: &Viewport) -> Option<Self> {
        let Source::GaussianBeam {
            direction_deg,
            waist,
            focus,
        } = scenario.source
        else {
            return None;
        };
        let index = scenario.background.at(scenario.frequency());
        let index = index.map_or(1.0, |it| (it.eps * it.mu).norm().sqrt());
        Some(Self {
            focus: view.to_screen(point(focus)),
            along: direction(-direction_deg),
            waist: waist * view.scale,
            wavelength: scenario.vacuum_wavelength() / index * view.scale,
            view: *view,
        })
    }

    /// Its tail is the handle that turns the beam.
    pub fn arrow(&self) -> Line {
        // The tail comes nearer to a focus at the canvas's edge, so that it can still be taken.
        let canvas = self.view.size.to_rect().inset(-LEAST_WAIST_PIXELS);
        let room = |focus: f64, along: f64, low: f64, high: f64| {
            ((focus - if along > 0.0 { low } else { high }) / along).abs()
        };
        let reach = (TAIL_SHARE * self.view.size.min_side())
            .min(room(self.focus.x, self.along.x, canvas.x0, canvas.x1))
            .min(room(self.focus.y, self.along.y, canvas.y0, canvas.y1))
            .max(ARROW_PIXELS + LEAST_WAIST_PIXELS);
        let tail = self.focus - reach * self.along;
        Line::new(tail, tail + ARROW_PIXELS * self.along)
    }

    pub fn waist_handle(&self) -> Point {
        self.focus - self.waist.max(LEAST_WAIST_PIXELS) * self.along.turn_90()
    }

    /// Where the beam alone would have fallen to 1/e, on each side, by the paraxial formula.
    pub fn edges(&self) -> [Vec<Point>; 2] {
        let canvas = self.view.size.to_rect();
        let reach = self.focus.distance(canvas.center()) + canvas.size().to_vec2().length() / 2.0;
        let spread = self.wavelength / (PI * self.waist);
        [-1.0, 1.0].map(|side| {
            let at = |chord: i32| {
                let share = f64::from(chord) / f64::from(EDGE_CHORDS);
                let ahead = reach * share * share.abs();
                self.focus
                    + ahead * self.along
                    + side * self.waist.hypot(spread * ahead) * self.along.turn_90()
            };
            (-EDGE_CHORDS..=EDGE_CHORDS).map(at).collect()
        })
    }
}
