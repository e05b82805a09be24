//! Reading the near field under the pointer.

use kurbo::Point;
use leptos::prelude::*;
use nacre_editor::number::{format_digits, length_unit, round_to_step};

use super::NearField;
use super::image::on_screen;

impl NearField {
    /// The position and the field at the sample nearest to a pixel.
    pub fn readout(self, pixel: Point) -> Option<String> {
        let view = self.view.get();
        let place = view.to_world(pixel);
        let own = self.state.scenario.read().unit;
        let unit = length_unit(view.grid_step(), own, None);
        let [x, y] = [place.x, place.y].map(|along| {
            format_digits(
                round_to_step(along, view.fine_step()) * own.metres() / unit.metres(),
                6,
            )
        });
        let position = format!("({x}, {y}) {}", unit.symbol());
        let sample = self.grid.get().and_then(|grid| {
            let cover = on_screen(&grid, &view);
            let column = (pixel.x - cover.x0) / cover.width() * grid.view.columns as f64;
            let row = (pixel.y - cover.y0) / cover.height() * grid.view.rows as f64;
            let value = grid
                .values
                .get(row as usize * grid.view.columns + column as usize)?;
            (cover.contains(pixel) && value[0].is_finite()).then_some(*value)
        });
        let (Some([re, im]), Some(colour_bar)) = (sample, self.colour_bar.get()) else {
            return Some(position);
        };
        let amplitude = format_digits(re.hypot(im).into(), 3);
        if !colour_bar.quantity.is_complex() {
            return Some(format!(
                "{position} · {} = {amplitude}",
                colour_bar.symbol()
            ));
        }
        let phase = format_digits(im.atan2(re).to_degrees().round().into(), 3);
        Some(format!(
            "{position} · {} = {amplitude} ∠ {phase}°",
            colour_bar.symbol()
        ))
    }
}
