//! Charts, tables and words for resonances and guided modes.

use nacre_scene::results::{GuidedMode, GuidedModes, Resonance, Resonances};
use nacre_scene::study::ResonanceSettings;

use crate::{Axis, Chart, Series, Stroke, Table, format_number, format_quantity};

/// A Q or a loss is sought to a hundredth of itself at least.
const WIDTH_DIGITS: usize = 3;
/// The fewest and the most digits of a frequency or an index.
const PLACE_DIGITS: [f64; 2] = [3.0, 10.0];

pub const NO_MODES: &str = "No mode is guided in this range of indices.";

/// What to say of a band that was searched in vain.
pub fn no_resonances(settings: &ResonanceSettings) -> String {
    let [from, to] = settings.band_hz().map(|it| format_quantity(it, "Hz", 4));
    let least = format_number(settings.min_q, WIDTH_DIGITS);
    format!("No resonance between {from} and {to} has a Q of {least} or more.")
}

fn known_digits(relative_error: f64) -> usize {
    (-relative_error.log10())
        .ceil()
        .clamp(PLACE_DIGITS[0], PLACE_DIGITS[1]) as usize
}

/// Its Q, or the least that this can be.
pub fn q_text(resonance: &Resonance) -> String {
    let sign = if resonance.q_is_bound { "> " } else { "" };
    format!("{sign}{}", format_number(resonance.q, WIDTH_DIGITS))
}

/// Headings, and then a row for each resonance with only the digits that are known.
pub fn resonances_rows(resonances: &[Resonance]) -> Vec<Vec<String>> {
    let row = |it: &Resonance| {
        let frequency = format_quantity(it.frequency_hz, "Hz", known_digits(it.error_estimate));
        vec![frequency, q_text(it), format_number(it.error_estimate, 1)]
    };
    let headings = ["Frequency", "Q", "Error"].map(String::from).to_vec();
    [headings]
        .into_iter()
        .chain(resonances.iter().map(row))
        .collect()
}

/// The same for guided modes.
pub fn modes_rows(modes: &[GuidedMode]) -> Vec<Vec<String>> {
    let row = |it: &GuidedMode| {
        vec![
            format_number(it.effective_index, known_digits(it.error_estimate)),
            format_number(it.loss, WIDTH_DIGITS),
            format_number(it.loss_db_per_m, WIDTH_DIGITS),
            format_number(it.error_estimate, 1),
        ]
    };
    let headings = ["Effective index", "Loss part", "dB/m", "Error"]
        .map(String::from)
        .to_vec();
    [headings]
        .into_iter()
        .chain(modes.iter().map(row))
        .collect()
}

/// Q against frequency.
pub fn resonances_figure(settings: &ResonanceSettings, list: &Resonances) -> (Chart, Table) {
    let ([from, to], all) = (settings.band_hz(), || list.resonances.iter());
    let x = Axis::linear("Frequency")
        .in_bracketed_unit("Hz")
        .range(from, to);
    let stems = Series::new("", all().map(|it| [it.frequency_hz, it.q])).stroke(Stroke::Stems);
    let table = Table::default()
        .with("Frequency (Hz)", all().map(|it| it.frequency_hz))
        .with("Q", all().map(|it| it.q))
        .with(
            "Q is a lower bound",
            all().map(|it| f64::from(it.q_is_bound)),
        )
        .with(
            "Estimated relative error",
            all().map(|it| it.error_estimate),
        );
    (Chart::lines(x, Axis::log("Q")).with(stems), table)
}

/// The effective index of each mode, from the highest down.
pub fn modes_figure(list: &GuidedModes) -> (Chart, Table) {
    let ([from, to], all) = (list.indices, || list.modes.iter());
    let points = (1..)
        .zip(all())
        .map(|(rank, it)| [f64::from(rank), it.effective_index]);
    let x = Axis::linear("Mode").range(0.0, list.modes.len() as f64 + 1.0);
    let chart = Chart::lines(x, Axis::linear("Effective index").range(from, to));
    let table = Table::default()
        .with("Effective index", all().map(|it| it.effective_index))
        .with("Loss part", all().map(|it| it.loss))
        .with("Loss (dB/m)", all().map(|it| it.loss_db_per_m))
        .with(
            "Estimated relative error",
            all().map(|it| it.error_estimate),
        );
    (
        chart.with(Series::new("Effective index", points).stroke(Stroke::Stems)),
        table,
    )
}
