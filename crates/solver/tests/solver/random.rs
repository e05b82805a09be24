//! Seeded random scenes: nested, side by side and touching, in every shape and kind of material.

use std::f64::consts::TAU;

use num_complex::Complex64;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::{Value, json};

pub const TOLERANCE: f64 = 1e-4;
const CASES: u32 = 16;
const DEEPEST: usize = 2;

/// The numbers in 0..1 that decide a scene, which can be drawn anywhere and at any size.
#[derive(Clone, Debug)]
pub struct Recipe(Vec<f64>);

pub fn for_random_scenes(seed: u8, check: impl Fn(&Recipe)) {
    let config = Config {
        cases: CASES,
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner = TestRunner::new_with_rng(
        config,
        TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
    );
    let recipes = prop::collection::vec(0.0..1.0, 200).prop_map(Recipe);
    runner
        .run(&recipes, |recipe| {
            check(&recipe);
            Ok(())
        })
        .unwrap();
}

impl Recipe {
    /// A number in 0..1 that the scene does not depend on.
    pub fn spare(&self, index: usize) -> f64 {
        self.0[self.0.len() - 1 - index]
    }

    /// Within a wavelength of the origin.
    pub fn scene(&self) -> Value {
        self.placed(Complex64::ZERO, Complex64::ONE, true)
    }

    /// Moved by `center`, and turned and scaled by `frame` together with the wave.
    pub fn placed(&self, center: Complex64, frame: Complex64, metals: bool) -> Value {
        let mut drawing = Drawing {
            numbers: self.0.iter().cycle(),
            metals,
            bodies: Vec::new(),
        };
        let polarization = if drawing.chance(0.5) { "TM" } else { "TE" };
        let (direction, radius) = (drawing.between(0.0, 360.0), drawing.between(0.15, 0.7));
        drawing.group(center, frame * radius, 0);
        let mut scene = crate::scene(polarization, TOLERANCE, &drawing.bodies);
        scene["wavelength"] = frame.norm().into();
        scene["source"]["direction_deg"] = (direction + frame.arg().to_degrees()).into();
        scene
    }
}

struct Drawing<'a> {
    numbers: std::iter::Cycle<std::slice::Iter<'a, f64>>,
    metals: bool,
    bodies: Vec<(Value, Value)>,
}

impl Drawing<'_> {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.numbers.next().unwrap()
    }

    fn chance(&mut self, share: f64) -> bool {
        self.between(0.0, 1.0) < share
    }

    fn add(&mut self, shape: Value, may_be_metal: bool) {
        let material = match (self.between(0.0, 1.0), may_be_metal && self.metals) {
            (..0.25, true) => json!("pec"),
            (..0.35, true) => json!({"sigma": 5.8e7}),
            (..0.5, _) => {
                json!({"eps": self.between(1.2, 5.0), "eps_loss": self.between(0.0, 2.0), "mu": self.between(1.0, 2.0), "mu_loss": self.between(0.0, 1.0)})
            }
            _ => json!({"eps": self.between(1.2, 6.0)}),
        };
        self.bodies.push((shape, material));
    }

    /// One body or two, within the disc whose radius and first axis are `frame`.
    fn group(&mut self, center: Complex64, frame: Complex64, depth: usize) {
        let frame = frame * Complex64::cis(self.between(0.0, TAU));
        if depth == DEEPEST || self.chance(0.7) {
            return self.body(center, frame, depth);
        }
        let share = self.between(0.3, 0.7);
        self.body(
            center + frame * (1.0 - share),
            frame * share * 0.9,
            depth + 1,
        );
        self.body(
            center - frame * share,
            frame * (1.0 - share) * 0.9,
            depth + 1,
        );
    }

    fn body(&mut self, center: Complex64, frame: Complex64, depth: usize) {
        let (at, radius, turn) = (
            [center.re, center.im],
            frame.norm(),
            frame.arg().to_degrees(),
        );
        let aspect = self.between(0.4, 0.7);
        let sector = |inner: f64, start: f64, sweep: f64| json!({"type": "sector", "center": at, "radius": radius, "inner_radius": inner * radius, "start_deg": turn + start, "sweep_deg": sweep});
        // Each shape, with the part of the radius that is free for contents.
        let (shape, room) = match self.between(0.0, 7.0) as usize {
            0 => (crate::circle(radius, at), 1.0),
            1 => (
                json!({"type": "ellipse", "center": at, "radii": [radius, radius * aspect], "rotation_deg": turn}),
                aspect,
            ),
            2 => (
                json!({"type": "rectangle", "center": at, "width": 1.4 * radius, "height": 2.0 * aspect * radius, "rotation_deg": turn}),
                aspect,
            ),
            kind @ (3 | 4) => {
                let mut corner = |i: usize| {
                    center
                        + frame
                            * Complex64::from_polar(self.between(0.6, 0.85), TAU * i as f64 / 5.0)
                };
                let points: Vec<[f64; 2]> = (0..5).map(&mut corner).map(|z| [z.re, z.im]).collect();
                (
                    json!({"type": if kind == 3 { "polygon" } else { "smooth" }, "points": points}),
                    0.45,
                )
            }
            5 => {
                let sweep = self.between(40.0, 300.0);
                self.add(sector(aspect, 0.0, sweep), false);
                (crate::circle(radius * aspect, at), aspect)
            }
            _ => {
                let sweep = self.between(40.0, 200.0);
                self.add(sector(0.0, -90.0, 90.0), false);
                (sector(0.0, 0.0, sweep), 0.0)
            }
        };
        let filled = room > 0.0 && depth < DEEPEST && self.chance(0.7);
        self.add(shape, !filled);
        if filled {
            self.group(center, frame * room * 0.85, depth + 1);
        }
    }
}
