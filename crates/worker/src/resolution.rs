//! Whether a view's cells are small enough for the waves in it. Larger ones show false stripes.

use std::f64::consts::TAU;

use kurbo::Point;
use nacre_scene::{Ground, Layout, Material, Scenario};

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

/// Those of the bodies, and then of the ground's layers.
fn inner_wavelengths(scenario: &Scenario) -> impl Iterator<Item = f64> {
    let bodies = scenario.bodies.iter().map(|body| &body.material);
    let layers = scenario.ground.iter().flat_map(Ground::layers);
    let materials = bodies.chain(layers.map(|(_, material)| material));
    materials.map(|material| wavelength_in(material, scenario))
}

/// Finds what fills a point, as an index into [`inner_wavelengths`].
fn locator(scenario: &Scenario) -> Option<impl Fn(Point) -> Option<usize>> {
    let (layout, count) = (Layout::of(scenario).ok()?, scenario.bodies.len());
    let bounds = (0..count).map(|body| layout.outline(body).bounds());
    let bounds = bounds.reduce(|a, b| a.union(b)).unwrap_or_default();
    Some(move |Point { x, y }| {
        let body = match scenario.period {
            None => layout.body_at(Point::new(x, y)),
            Some(period) => {
                let first = bounds.x0 + (x - bounds.x0).rem_euclid(period);
                let copies = (0..=(bounds.width() / period) as u32).map(f64::from);
                let mut places = copies.map(|copy| Point::new(first + copy * period, y));
                places.find_map(|place| layout.body_at(place))
            }
        };
        let layers = scenario.ground.iter().flat_map(Ground::layers);
        let above = layers.take_while(|(top, _)| y < *top).count();
        body.or(above.checked_sub(1).map(|layer| count + layer))
    })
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

    /// Whether each of some points lies where the wave is too short to be shown.
    pub fn unresolved_at(&self, scenario: &Scenario, points: &[[f64; 2]]) -> Vec<bool> {
        let lengths = inner_wavelengths(scenario);
        let is_short = Vec::from_iter(lengths.map(|length| !self.resolves_wavelength(length)));
        let Some(Some(locate)) = is_short.contains(&true).then(|| locator(scenario)) else {
            return vec![false; points.len()];
        };
        let is_unresolved =
            |&[x, y]: &[f64; 2]| locate(Point::new(x, y)).is_some_and(|it| is_short[it]);
        points.iter().map(is_unresolved).collect()
    }

    /// The same view with fewer cells, as far as the scenario's waves allow.
    pub fn coarsened_for(self, scenario: &Scenario) -> Self {
        let cells = |per_wavelength: f64, length: f64| {
            self.bounds.area() * (per_wavelength / length).powi(2)
        };
        let around = wavelength_in(&scenario.background, scenario);
        let least = COARSE_CELLS.max(cells(SMOOTH_CELLS_PER_WAVELENGTH, around));
        let needs = inner_wavelengths(scenario)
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
            quantity: nacre_scene::FieldQuantity::Axial,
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

    #[test]
    fn so_are_the_layers_of_a_ground_and_the_copies_in_a_row() {
        let json = r#"{"wavelength": 1, "period": 3,
            "ground": {"y": -1, "material": {"n": 12}, "films": [{"thickness": 1, "material": {}}]},
            "bodies": [{"shape": {"type": "circle", "radius": 0.5}, "material": {"n": 12}},
            {"shape": {"type": "circle", "center": [0, -3], "radius": 0.5}, "material": {}}]}"#;
        let scenario = Scenario::from_json(json).unwrap();
        let points = [
            [-3.2, 0.0],
            [1.5, 0.0],
            [0.0, -1.5],
            [1.0, -3.0],
            [3.0, -3.0],
        ];
        let found = view(6.0).unresolved_at(&scenario, &points);
        assert_eq!(found, [true, false, false, true, false]);
    }
}
