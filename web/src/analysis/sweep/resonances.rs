//! The resonances that are marked on a sweep of the frequency or the wavelength.

use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_plot::modal::q_text;
use nacre_scene::study::{ResonanceSettings, SweepSettings};
use nacre_scene::{Parameter, SPEED_OF_LIGHT, Scenario};
use nacre_worker::Mode;

use super::SweepTab;
use crate::widgets::{Dimension, checkbox, number};

/// A click within this share of the range of a resonance's mark chooses that resonance.
const MARK_REACH: f64 = 0.012;

/// Turns a swept frequency or wavelength into a frequency, and back again.
fn converted(value: f64, settings: &SweepSettings, scenario: &Scenario) -> f64 {
    match settings.parameter == Parameter::frequency() {
        true => value,
        false => SPEED_OF_LIGHT / scenario.unit.metres() / value,
    }
}

/// Stores a sweep's settings. The search for resonances takes its band from them.
pub(super) fn keep(scenario: &mut Scenario, settings: SweepSettings) {
    let band = [settings.from, settings.to].map(|end| converted(end, &settings, scenario));
    if let Some(it) = &mut scenario.studies.resonances
        && settings.parameter.is_spectral()
        && band.iter().all(|end| end.is_finite())
    {
        [it.from_hz, it.to_hz] = band;
    }
    scenario.studies.sweep = Some(settings);
}

impl SweepTab {
    /// The resonance that a click at a value chooses.
    pub(super) fn mark_near(self, value: f64) -> Option<Mode> {
        let (settings, miss) = (self.settings.get(), |it: &(f64, Mode)| (it.0 - value).abs());
        let reach = MARK_REACH
            * match settings.logarithmic {
                true => value * (settings.to / settings.from).ln().abs(),
                false => (settings.to - settings.from).abs(),
            };
        let marks = self.marks().into_iter().filter(|it| miss(it) < reach);
        Some(marks.min_by(|a, b| miss(a).total_cmp(&miss(b)))?.1)
    }

    /// Each resonance that is marked, with its place along the sweep.
    pub(super) fn marks(self) -> Vec<(f64, Mode)> {
        let modes = self.marks_resonances.get().then(|| self.resonances.modes());
        modes
            .into_iter()
            .flatten()
            .filter_map(|mode| Some((self.place_of(mode)?.0, mode)))
            .collect()
    }

    pub(super) fn place_of(self, mode: Mode) -> Option<(f64, String)> {
        let Mode::Resonant(it) = mode else {
            return None;
        };
        let place = converted(
            it.frequency_hz,
            &self.settings.get(),
            &self.pane.state.scenario.read(),
        );
        Some((place, format!("Q {}", q_text(&it))))
    }

    pub(super) fn resonance_fields(self) -> AnyView {
        let scenario = self.pane.state.scenario;
        let is_spectral = Memo::new(move |_| self.settings.read().parameter.is_spectral());
        let turn = Callback::new(move |on: bool| {
            let settings = self.settings.get_untracked();
            self.pane.state.edit(|scenario| {
                scenario.studies.resonances = on.then(|| ResonanceSettings::new(1.0, 1.0));
                keep(scenario, settings);
            });
        });
        let details = move || {
            let least = Signal::derive(move || {
                scenario
                    .read()
                    .studies
                    .resonances
                    .map_or(1.0, |it| it.min_q)
            });
            let change = Callback::new(move |q| {
                self.pane
                    .edit_studies(|all| all.resonances.iter_mut().for_each(|it| it.min_q = q))
            });
            view! {
                {self.resonances.list()}
                <div class="settings">{number("Least Q", "Least Q".into(), Dimension::Plain, least, change)}</div>
            }
        };
        let fields = move || {
            let tick = checkbox(
                "Find the resonances".into(),
                self.marks_resonances.into(),
                turn,
            );
            (tick, move || {
                self.marks_resonances.get().then(|| untrack(details))
            })
        };
        (move || is_spectral.get().then(fields)).into_any()
    }
}
