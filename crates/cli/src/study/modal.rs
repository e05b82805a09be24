//! `nacre resonances` and `nacre modes`.

use std::ops::ControlFlow;

use clap::Args;
use nacre_plot::modal::{
    NO_MODES, modes_figure, modes_rows, no_resonances, resonances_figure, resonances_rows,
};
use nacre_scene::study::ResonanceSettings;
use nacre_scene::{Error, results};
use nacre_solver::Solver;
use nacre_solver::study::{self, Count};

use super::{cancellation, unset};
use crate::export::Export;
use crate::input::Input;
use crate::progress::{self, Bar};
use crate::summary::{self, Rows, row};
use crate::{range, terminal};

#[derive(Args)]
pub struct Resonances {
    #[command(flatten)]
    input: Input,
    /// The band, in hertz
    #[arg(long, value_name = "FROM:TO", value_parser = range::ends, allow_hyphen_values = true)]
    frequencies: Option<[f64; 2]>,
    /// Leave out resonances with a lower Q [default: 10]
    #[arg(long, value_name = "Q", value_parser = range::number, allow_hyphen_values = true)]
    min_q: Option<f64>,
    #[command(flatten)]
    export: Export,
}

#[derive(Args)]
pub struct Modes {
    #[command(flatten)]
    input: Input,
    /// The range of effective indices [default: one that suits the materials]
    #[arg(long, value_name = "FROM:TO", value_parser = range::ends, allow_hyphen_values = true)]
    indices: Option<[f64; 2]>,
    #[command(flatten)]
    export: Export,
}

/// A list under its headings, or `if_empty`, with a plain minus.
fn listed(rows: Rows, if_empty: Option<String>) -> Rows {
    let plain = |row: Vec<String>| row.iter().map(|it| it.replace('−', "-")).collect();
    match rows.len() {
        1 => vec![vec![if_empty.unwrap_or("None was confirmed.".into())]],
        _ => rows.into_iter().map(plain).collect(),
    }
}

/// Shows a search's progress, and how many modes it has found, until it is dropped.
fn watcher<List>(found: fn(&List) -> usize) -> impl FnMut(&List, Count) -> ControlFlow<()> {
    let mut bar = Bar::cancellable();
    move |list, count| {
        bar.show(count.done, count.planned, format!("{} found", found(list)));
        progress::flow()
    }
}

impl Resonances {
    pub fn run(self) -> Result<(), Error> {
        self.export.check()?;
        let scenario = self.input.scenario()?;
        let asked = (self.frequencies).map(|[from, to]| ResonanceSettings::new(from, to));
        let mut settings = (scenario.studies.resonances.or(asked))
            .ok_or_else(|| unset("resonances", "--frequencies FROM:TO"))?;
        [settings.from_hz, settings.to_hz] = self.frequencies.unwrap_or(settings.band_hz());
        settings.min_q = self.min_q.unwrap_or(settings.min_q);
        let mut list = study::resonances(
            &mut Solver::new(),
            &scenario,
            &settings,
            &mut watcher(|list: &results::Resonances| list.resonances.len()),
        )?;
        list.add_warnings(cancellation());
        terminal::warn(&list.warnings);
        self.export
            .save(&scenario, || Ok(resonances_figure(&settings, &list)))?;
        let mut rows = summary::title(&scenario);
        rows.push(row("Solves", list.solves.to_string()));
        let found = listed(
            resonances_rows(&list.resonances),
            list.complete.then(|| no_resonances(&settings)),
        );
        self.export.print(&list, &[rows, found])
    }
}

impl Modes {
    pub fn run(self) -> Result<(), Error> {
        self.export.check()?;
        let scenario = self.input.scenario()?;
        let mut settings = scenario.studies.modes.unwrap_or_default();
        settings.indices = self.indices.or(settings.indices);
        let mut list = study::guided_modes(
            &mut Solver::new(),
            &scenario,
            &settings,
            &mut watcher(|list: &results::GuidedModes| list.modes.len()),
        )?;
        list.add_warnings(cancellation());
        terminal::warn(&list.warnings);
        self.export.save(&scenario, || Ok(modes_figure(&list)))?;
        let mut rows = summary::title(&scenario);
        let [from, to] = list.indices;
        rows.push(row("Indices searched", format!("{from:.7} to {to:.7}")));
        rows.push(row("Solves", list.solves.to_string()));
        let found = listed(
            modes_rows(&list.modes),
            list.complete.then(|| NO_MODES.into()),
        );
        self.export.print(&list, &[rows, found])
    }
}
