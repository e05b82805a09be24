//! The dielectric disc's Bessel series, and the error through an interior resonance.

use std::f64::consts::TAU;

use libm::{jn, yn};
use nacre_plot::{Axis, Chart, Series};
use nacre_scene::{Error, Material, Method};

use super::Folder;
use super::trial::{ERROR, Trial, Way, circle, scene};

/// Of both single bodies in the paper.
pub const PERMITTIVITY: f64 = 4.0;
/// Orders past twice ka, where the series' terms are below round-off.
const SPARE_ORDERS: i32 = 20;
/// The first zero of J₀: the ka at which vacuum resonates inside a circle.
const FIRST_RESONANCE: f64 = 2.404_825_557_695_773;
/// A polygon of 48 sides resonates 0.14% higher, which this reach on each side takes in.
const REACH: f64 = 0.02;
const SAMPLES: usize = 201;
/// The paper's mesh for single bodies, in metres.
pub const SEGMENT: f64 = 0.05;
pub const SOLVES: usize = 2 * SAMPLES;

/// TM echo width at whole degrees and a wavelength of one metre. A check, independent of the solver.
pub fn exact_pattern(radius: f64) -> Vec<f64> {
    let (outer, index) = (TAU * radius, PERMITTIVITY.sqrt());
    let inner = index * outer;
    let coefficient = |n: i32| {
        let slope = |bessel: fn(i32, f64) -> f64, x| (bessel(n - 1, x) - bessel(n + 1, x)) / 2.0;
        let mismatch = |bessel: fn(i32, f64) -> f64| {
            index * slope(jn, inner) * bessel(n, outer) - jn(n, inner) * slope(bessel, outer)
        };
        // The coefficient is −sin δ·e^{−jδ} up to a conjugate, with this phase shift δ.
        let (sin, cos) = (mismatch(jn) / mismatch(yn)).atan().sin_cos();
        let both_signs = if n == 0 { 1.0 } else { 2.0 };
        (
            f64::from(n),
            [sin * cos, sin * sin].map(|it| it * both_signs),
        )
    };
    let terms: Vec<_> = (0..=inner as i32 + SPARE_ORDERS).map(coefficient).collect();
    let echo = |degrees: i32| {
        let angle = f64::from(degrees).to_radians();
        let sum = |part: usize| -> f64 {
            let terms = terms.iter();
            terms
                .map(|(n, parts)| parts[part] * (n * angle).cos())
                .sum()
        };
        4.0 / TAU * (sum(0).powi(2) + sum(1).powi(2))
    };
    (0..360).map(echo).collect()
}

pub fn resonance(folder: &mut Folder) -> Result<(), Error> {
    let pulse = Way::Fixed {
        method: Method::Pulse,
        segment: SEGMENT,
    };
    let title = "Cylinder of ε = 4 through an interior resonance";
    let mut chart = Chart::lines(Axis::linear("ka"), Axis::log(ERROR)).titled(title);
    let mut rows = Vec::new();
    for (way, color) in [(pulse, 0), (Way::Default { tolerance: 1e-4 }, 2)] {
        let mut points = Vec::new();
        for step in 0..SAMPLES {
            let ka = FIRST_RESONANCE + REACH * (2.0 * step as f64 / (SAMPLES - 1) as f64 - 1.0);
            let disc = circle(ka / TAU, Material::dielectric(PERMITTIVITY, 0.0));
            let trial = Trial::run(folder, &scene("Resonance", vec![disc]), way)?;
            points.push([ka, trial.error(&exact_pattern(ka / TAU))]);
        }
        let worst = |a: [f64; 2], b: [f64; 2]| if b[1] > a[1] { b } else { a };
        let [ka, error] = points.iter().copied().fold(points[0], worst);
        rows.push(vec![
            way.name().to_owned(),
            format!("{:.1e}", points[0][1]),
            format!("{error:.1e}"),
            format!("{ka:.4}"),
        ]);
        chart = chart.with(Series::new(way.name(), points).color(color));
    }
    let header = ["Method", "Error at the lowest ka", "Worst error", "At ka"];
    folder.table(title, &header, &rows);
    let chart = chart.marked(FIRST_RESONANCE, "J₀(ka) = 0");
    folder.plot("resonance-error", &chart, ["ka", ERROR])
}
