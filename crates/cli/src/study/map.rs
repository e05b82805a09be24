//! `nacre map`.

use clap::Args;
use nacre_plot::study::{map_chart, map_table};
use nacre_scene::study::{MapSettings, Span};
use nacre_scene::{Error, Scenario};
use nacre_solver::{Solver, study};

use super::{Stream, cancellation, unset};
use crate::export::Scale;
use crate::input::Input;
use crate::progress::Bar;
use crate::range;
use crate::summary::{self, quantity, row};
use crate::terminal;

#[derive(Args)]
pub struct Map {
    #[command(flatten)]
    input: Input,
    /// Frequencies in hertz
    #[arg(long, value_name = "FROM:TO:COUNT", value_parser = range::span)]
    frequencies: Option<Span>,
    /// Angles in degrees [default: every whole degree]
    #[arg(long, value_name = "FROM:TO:COUNT", value_parser = range::span, allow_hyphen_values = true)]
    angles: Option<Span>,
    /// The angles are where a radar stands, not where the scenario's wave is observed
    #[arg(long)]
    monostatic: bool,
    #[command(flatten)]
    output: Stream,
    #[command(flatten)]
    scale: Scale,
}

impl Map {
    fn settings(&self, scenario: &Scenario) -> Result<MapSettings, Error> {
        let mut settings = (scenario.studies.map.clone())
            .or(self.frequencies.map(MapSettings::new))
            .ok_or_else(|| unset("map", "--frequencies FROM:TO:COUNT"))?;
        settings.frequencies_hz = self.frequencies.unwrap_or(settings.frequencies_hz);
        settings.angles_deg = self.angles.unwrap_or(settings.angles_deg);
        settings.monostatic |= self.monostatic;
        Ok(settings)
    }

    pub fn run(self) -> Result<(), Error> {
        self.output.export.check()?;
        let scenario = self.input.scenario()?;
        let settings = self.settings(&scenario)?;
        let mut bar = Bar::cancellable();
        let mut map = study::map(
            &mut Solver::new(),
            &scenario,
            &settings,
            &mut |row, count| {
                bar.show(count.done, count.planned, "frequencies");
                self.output.found(&bar, row)
            },
        )?;
        drop(bar);
        map.add_warnings(cancellation());
        terminal::warn(&map.warnings);
        self.output.export.save(&scenario, || {
            let chart = map_chart(&settings, &map, self.scale.level());
            Ok((chart, map_table(&settings, &map)))
        })?;

        let mut rows = summary::title(&scenario);
        rows.push(row("Frequencies", map.rows.len().to_string()));
        rows.push(row("Angles", map.angles_deg.len().to_string()));
        let cells = map.rows.iter().flat_map(|row| {
            let echoes = map.angles_deg.iter().zip(&row.rcs_m);
            echoes.map(|(&angle, &echo)| ((row.frequency_hz, angle), echo))
        });
        rows.extend(summary::extremes(
            "echo",
            cells,
            summary::width,
            |(frequency, angle)| {
                format!("{} and {}", quantity(frequency, "Hz"), quantity(angle, "°"))
            },
        ));
        let solves = map
            .rows
            .iter()
            .map(|row| (row.error_estimate, row.converged));
        rows.push(summary::accuracy(solves));
        self.output.finish(&map, rows)
    }
}
