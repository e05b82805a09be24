//! Smooth stand-ins for tables of optical constants, which have no values at complex frequencies.

use std::f64::consts::PI;

use nacre_scene::{Material, Scenario};
use num_complex::Complex64;

use crate::study::breaks::materials;

/// More terms would follow a table's noise, which grows fast away from the real axis.
const TERMS: usize = 9;
/// A pole is left out if the series' errors have grown this much there, and could move it by this
/// share of its width.
const MOST_GROWTH: f64 = 5.0;
const DOUBTFUL_WIDTHS: f64 = 0.25;
/// Points at which a table is read.
const POINTS: usize = 96;

/// The tables of a scenario over a range of x = ln f.
pub(super) struct SmoothTables {
    range: [f64; 2],
    /// The place of a material in [`materials`], and the Chebyshev series of ε′ + j√ε″. The root
    /// keeps a small loss from turning into gain.
    series: Vec<(usize, Material, [Complex64; TERMS])>,
}

fn permittivity(material: &Material, x: f64) -> Complex64 {
    material.at(x.exp()).map_or(Complex64::ONE, |it| it.eps)
}

impl SmoothTables {
    pub fn of(scenario: &Scenario, range: [f64; 2]) -> Self {
        let [low, high] = range;
        let has_kinks = |it: &Material| it.rows_above(low.exp()) != it.rows_above(high.exp());
        let series = |material: &Material, term: usize| {
            let at = |point: usize| {
                let angle = PI * (point as f64 + 0.5) / POINTS as f64;
                let eps = permittivity(
                    material,
                    low.midpoint(high) + (high - low) / 2.0 * angle.cos(),
                );
                Complex64::new(eps.re, (-eps.im).max(0.0).sqrt()) * (term as f64 * angle).cos()
            };
            (0..POINTS).map(at).sum::<Complex64>() * (1 + term.min(1)) as f64 / POINTS as f64
        };
        let tables = materials(scenario).enumerate().filter(|it| has_kinks(it.1));
        let fit = |(index, it): (usize, &Material)| {
            (
                index,
                it.clone(),
                std::array::from_fn(|term| series(it, term)),
            )
        };
        Self {
            range,
            series: tables.map(fit).collect(),
        }
    }

    fn sum(&self, series: &[Complex64], x: f64) -> Complex64 {
        let [low, high] = self.range;
        let angle = ((2.0 * x - low - high) / (high - low))
            .clamp(-1.0, 1.0)
            .acos();
        let terms = (0..).zip(series);
        let root: Complex64 = terms.map(|(n, c)| c * (f64::from(n) * angle).cos()).sum();
        Complex64::new(root.re, -root.im * root.im)
    }

    /// Replaces each table by the smooth value at the scenario's frequency.
    pub fn apply(&self, scenario: &mut Scenario) {
        let x = scenario.frequency().ln();
        let layers = scenario.ground.iter_mut().flat_map(|it| it.materials_mut());
        let bodies = scenario.bodies.iter_mut().map(|body| &mut body.material);
        let mut all: Vec<_> = (bodies.chain(layers).chain([&mut scenario.background])).collect();
        for (index, _, series) in &self.series {
            let eps = self.sum(series, x);
            let mut smooth = Material::dielectric(eps.re, -eps.im);
            if let (Material::Medium(new), Material::Medium(old)) = (&mut smooth, &*all[*index]) {
                (new.mu, new.mu_loss) = (old.mu, old.mu_loss);
            }
            *all[*index] = smooth;
        }
    }

    /// How much more a series may be wrong at a pole than on the real axis: the growth of its last term.
    fn growth(&self, pole: Complex64) -> f64 {
        let [low, high] = self.range;
        let angle = ((2.0 * pole - low - high) / (high - low)).acos();
        ((TERMS - 1) as f64 * angle.im).cosh()
    }

    /// About how far the tables' misfit moves a pole. The steeper ε is, the less it moves.
    pub fn error(&self, pole: Complex64) -> f64 {
        let [low, high] = self.range;
        let step = (high - low) / POINTS as f64;
        let reach = pole.im.abs().max((high - low) / TERMS as f64);
        let places = (0..POINTS).map(|point| low + step * point as f64);
        let errors = self.series.iter().map(|(_, table, series)| {
            let near = places.clone().filter(|x| (x - pole.re).abs() <= reach);
            let misfit = near.map(|x| (self.sum(series, x) - permittivity(table, x)).norm());
            let [before, after] = [-step, step].map(|it| self.sum(series, pole.re + it));
            let slope = (after - before).norm() / (2.0 * step);
            misfit.fold(0.0, f64::max) / slope.max(after.norm()).max(1.0)
        });
        errors.fold(0.0, f64::max) * self.growth(pole)
    }

    /// Far from the real axis a series has values, and so resonances, that its table knows nothing of.
    pub fn supports(&self, pole: Complex64) -> bool {
        self.growth(pole) < MOST_GROWTH || self.error(pole) < DOUBTFUL_WIDTHS * pole.im.abs()
    }
}
