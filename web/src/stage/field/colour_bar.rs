//! What the near field's colours mean.

use nacre_editor::number::tidy;
use nacre_scene::{FieldQuantity, Polarization};
use nacre_view::FieldMode;

use crate::solving::FieldGrid;
use crate::stage::colour::{self, Palette, Rgb};

/// The share of samples that the colour bar covers. The rest are hot spots at corners and sources.
const SHARE_IN_RANGE: f64 = 0.997;

/// The colours of a mode, evenly spaced from the bottom of the bar to its top.
pub fn stops(mode: FieldMode, palette: &Palette) -> &'static [Rgb] {
    match mode {
        FieldMode::Wave => palette.wave,
        FieldMode::Magnitude => colour::MAGNITUDE,
        FieldMode::Phase => colour::PHASE,
    }
}

/// What the colours mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColourBar {
    pub mode: FieldMode,
    /// The amplitude at the top of the colour bar.
    pub top: f64,
    /// Whether the field is stronger than that somewhere.
    pub clips: bool,
    pub polarization: Polarization,
    pub quantity: FieldQuantity,
    pub scattered: bool,
    /// Whether the field is a mode's, whose size is arbitrary.
    pub is_of_mode: bool,
}

impl ColourBar {
    /// The bar for a grid, up to `top` or else to an amplitude that suits the grid.
    pub fn of(grid: &FieldGrid, mode: FieldMode, top: Option<f64>) -> Self {
        let quantity = grid.view.quantity;
        let mode = if quantity.is_complex() {
            mode
        } else {
            FieldMode::Magnitude
        };
        let top = top.unwrap_or_else(|| top_amplitude(grid));
        let is_above = |[re, im]: &[f32; 2]| f64::from(re * re + im * im) > top * top;
        Self {
            mode,
            top,
            clips: mode != FieldMode::Phase && grid.values.iter().any(is_above),
            polarization: grid.scenario.polarization,
            quantity,
            scattered: grid.view.scattered,
            is_of_mode: false,
        }
    }

    pub fn symbol(&self) -> &'static str {
        self.quantity.symbol(self.polarization)
    }

    pub fn part(&self) -> &'static str {
        match self.scattered {
            _ if self.is_of_mode => "mode",
            true => "scattered",
            false => "total",
        }
    }

    /// The short form marks only the scattered field.
    pub fn title(&self, is_long: bool) -> String {
        let part = match (self.scattered, is_long) {
            _ if self.is_of_mode => "mode ",
            (true, true) => "scattered ",
            (true, false) => "sc. ",
            (false, true) => "total ",
            (false, false) => "",
        };
        match self.mode {
            FieldMode::Magnitude => {
                format!("{part}{}", self.quantity.size_symbol(self.polarization))
            }
            FieldMode::Wave => format!("{part}{}", self.symbol()),
            FieldMode::Phase => format!("{part}∠{}", self.symbol()),
        }
    }
}

/// A round amplitude that nearly all of the field stays under.
fn top_amplitude(grid: &FieldGrid) -> f64 {
    // A stride that shares no factor with usual row lengths samples the whole picture.
    let samples = grid
        .values
        .iter()
        .step_by(7)
        .map(|[re, im]| f64::from(re.hypot(*im)));
    let mut amplitudes: Vec<_> = samples.filter(|&it| it.is_finite() && it > 0.0).collect();
    amplitudes.sort_by(f64::total_cmp);
    let rank = (amplitudes.len() as f64 * SHARE_IN_RANGE) as usize;
    let Some(&amplitude) = amplitudes.get(rank) else {
        return 1.0;
    };
    let step = 10f64.powf(amplitude.log10().floor()) / 2.0;
    tidy((amplitude / step).ceil() * step)
}
