//! Whether a view's cells are small enough for the waves in it. Larger ones show false stripes.

use std::f64::consts::TAU;

use kurbo::Point;
use nacre_scene::{Layout, Material, Scenario};

use crate::FieldView;

/// Nothing is shown with fewer cells in a wavelength. The fringes of a standing wave are half a
/// wavelength apart, and each then has more than the two samples that tell it from a slower one.
const LEAST_CELLS_PER_WAVELENGTH: f64 = 5.0;
/// With this many, interpolation dims a crest by under a tenth, so that no beats show.
const SMOOTH_CELLS_PER_WAVELENGTH: f64 = 8.0;
/// A wave that dies by this many nepers in one wavelength has no second crest to see.
const DEAD_NEPERS: f64 = 4.0;
/// Few enough cells to follow a drag.
const COARSE_CELLS: f64 = 5_000.0;
/// A coarse view grows to this for the sake of a body. Beyond it the body waits for the sharp view.
const MOST_CELLS_FOR_A_BODY: f64 = 20_000.0;

/// In the scenario's unit. It is infinite where no wave travels.
fn wavelength_in(material: &Material, scenario: &Scenario) -> f64 {
    let index = material.at(scenario.frequency());
    let index = index.map(|medium| (medium.eps * medium.mu).sqrt());
    let travelling = index.filter(|n| TAU * n.im.abs() < DEAD_NEPERS * n.re);
    travelling.map_or(f64::INFINITY, |n| scenario.vacuum_wavelength() / n.re)
}

fn body_wavelengths(scenario: &Scenario) -> impl Iterator<Item = f64> {
    let bodies = scenario.bodies.iter();
    bodies.map(|body| wavelength_in(&body.material, scenario))
}

impl FieldView {
    fn cell_size(&self) -> f64 {
        let size = self.bounds.size();
        f64::max(
            size.width / self.columns as f64,
            size.height / self.rows as f64,
        )
    }

    fn resolves_wavelength(&self, length: f64) -> bool {
        length >= LEAST_CELLS_PER_WAVELENGTH * self.cell_size()
    }

    /// Whether the wave around the bodies can be shown.
    pub fn resolves(&self, scenario: &Scenario) -> bool {
        self.resolves_wavelength(wavelength_in(&scenario.background, scenario))
    }

    /// The bodies in which the wave is too short to be shown.
    fn unresolved_bodies(&self, scenario: &Scenario) -> Vec<usize> {
        let lengths = body_wavelengths(scenario).enumerate();
        let unresolved = lengths.filter(|(_, length)| !self.resolves_wavelength(*length));
        unresolved.map(|(body, _)| body).collect()
    }

    /// Whether each of some points lies where the wave is too short to be shown.
    pub fn unresolved_at(&self, scenario: &Scenario, points: &[[f64; 2]]) -> Vec<bool> {
        let bodies = self.unresolved_bodies(scenario);
        let layout = (!bodies.is_empty()).then(|| Layout::of(scenario).ok());
        let body_at = |[x, y]: [f64; 2]| layout.as_ref()?.as_ref()?.body_at(Point::new(x, y));
        let is_unresolved = |&point| body_at(point).is_some_and(|body| bodies.contains(&body));
        points.iter().map(is_unresolved).collect()
    }

    /// The same view with fewer cells, as far as the scenario's waves allow.
    pub fn coarsened_for(self, scenario: &Scenario) -> Self {
        let cells = |per_wavelength: f64, length: f64| {
            self.bounds.area() * (per_wavelength / length).powi(2)
        };
        let around = wavelength_in(&scenario.background, scenario);
        let least = COARSE_CELLS.max(cells(SMOOTH_CELLS_PER_WAVELENGTH, around));
        let needs = body_wavelengths(scenario)
            // One more than the least leaves room for rounding, and for cells that are not square.
            .map(|length| cells(LEAST_CELLS_PER_WAVELENGTH + 1.0, length))
            .filter(|&need| need <= MOST_CELLS_FOR_A_BODY);
        self.coarsened(needs.fold(least, f64::max))
    }

    /// The same view with about `cells` cells, if it has more.
    fn coarsened(self, cells: f64) -> Self {
        let ratio = (cells / (self.columns * self.rows) as f64).sqrt();
        let shrink = |count: usize| (count as f64 * ratio.min(1.0)).ceil() as usize;
        Self {
            columns: shrink(self.columns),
            rows: shrink(self.rows),
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Rect;

    use super::*;

    /// A square view this many vacuum wavelengths wide.
    fn view(width: f64) -> FieldView {
        FieldView {
            bounds: Rect::from_center_size(Point::ZERO, (width, width)),
            columns: 300,
            rows: 300,
            scattered: false,
        }
    }

    fn coated_wire(coat: &str, background: &str) -> Scenario {
        let json = format!(
            r#"{{"wavelength": 1, "background": {background}, "bodies": [
            {{"shape": {{"type": "circle", "radius": 1}}, "material": "pec"}},
            {{"shape": {{"type": "circle", "radius": 2}}, "material": {coat}}}]}}"#
        );
        Scenario::from_json(&json).unwrap()
    }

    #[test]
    fn a_coarse_view_resolves_whatever_surrounds_the_bodies() {
        let (in_air, in_water) = (coated_wire("{}", "{}"), coated_wire("{}", r#"{"n": 9}"#));
        assert_eq!(view(4.0).coarsened_for(&in_air).columns, 71);
        assert!((200..=201).contains(&view(25.0).coarsened_for(&in_air).columns));
        assert_eq!(view(50.0).coarsened_for(&in_air), view(50.0));
        assert!(view(50.0).resolves(&in_air) && !view(70.0).resolves(&in_air));
        assert!(view(6.0).resolves(&in_water) && !view(7.0).resolves(&in_water));
    }

    #[test]
    fn a_body_with_too_short_a_wave_is_left_clear() {
        let points = [[0.0, 0.0], [1.5, 0.0], [3.0, 0.0]];
        for (coat, in_coarse, in_sharp) in [
            (r#"{"n": 3}"#, false, false),
            (r#"{"n": 8}"#, true, false),
            (r#"{"n": 12}"#, true, true),
            (r#"{"sigma": 5.8e7}"#, false, false),
        ] {
            let (scenario, sharp) = (coated_wire(coat, "{}"), view(6.0));
            let coarse = sharp.coarsened_for(&scenario);
            for (view, is_clear) in [(coarse, in_coarse), (sharp, in_sharp)] {
                let found = view.unresolved_at(&scenario, &points);
                assert_eq!(found, [false, is_clear, false], "{coat}");
            }
        }
    }
}
