//! `nacre map`.

use clap::Args;
use nacre_plot::study::{map_chart, map_table, parameter_map_chart, parameter_map_table};
use nacre_scene::study::{MapSettings, ParameterMapSettings, Quantity, Scan, Span};
use nacre_scene::{Error, Parameter, Scenario};
use nacre_solver::{Solver, study};

use super::{Stream, cancellation, unset, writer};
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
    /// Give it twice to map a quantity over two numbers, as in `coat.radius=11:16:51`
    #[arg(long, value_name = "NAME=FROM:TO:COUNT", value_parser = range::scan, conflicts_with_all = ["frequencies", "angles", "monostatic"])]
    vary: Vec<(String, Span)>,
    /// Any quantity that `nacre design` takes [default: the first that the scenario has]
    #[arg(long, value_parser = super::quantity, conflicts_with_all = ["frequencies", "angles", "monostatic"])]
    quantity: Option<Quantity>,
    /// Map this diffraction order's part of the reflectance or transmittance
    #[arg(
        long,
        value_name = "NUMBER",
        allow_hyphen_values = true,
        requires = "quantity"
    )]
    order: Option<i32>,
    /// Where the intensity is taken
    #[arg(long, value_name = "X,Y", value_parser = range::point, allow_hyphen_values = true, requires = "quantity")]
    point: Option<[f64; 2]>,
    #[command(flatten)]
    output: Stream,
    #[command(flatten)]
    scale: Scale,
}

impl Map {
    fn settings(&self, scenario: &Scenario) -> Result<MapSettings, Error> {
        let mut settings = (scenario.studies.map.clone())
            .or(self.frequencies.map(MapSettings::new))
            .ok_or_else(|| {
                unset(
                    "map",
                    "--frequencies FROM:TO:COUNT, or --vary NAME=FROM:TO:COUNT twice",
                )
            })?;
        settings.frequencies_hz = self.frequencies.unwrap_or(settings.frequencies_hz);
        settings.angles_deg = self.angles.unwrap_or(settings.angles_deg);
        settings.monostatic |= self.monostatic;
        Ok(settings)
    }

    /// `None` if the map is one of frequency and angle.
    fn two_numbers(&self, scenario: &Scenario) -> Result<Option<ParameterMapSettings>, Error> {
        let scan = |(name, Span { from, to, count }): (String, Span)| {
            Parameter::find(scenario, &name).map(|parameter| Scan {
                parameter,
                from,
                to,
                count,
            })
        };
        let is_of_angles = self.frequencies.or(self.angles).is_some()
            || self.monostatic
            || scenario.studies.map.is_some();
        let mut settings = match (&self.vary[..], &scenario.studies.parameter_map) {
            ([x, y], _) => ParameterMapSettings::new(
                scan(x.clone())?,
                scan(y.clone())?,
                Quantity::all_of(scenario)[0],
            ),
            ([], Some(own)) if self.quantity.is_some() || !is_of_angles => own.clone(),
            ([], _) if self.quantity.is_none() => return Ok(None),
            _ => {
                return Err(Error::new(
                    "give --vary NAME=FROM:TO:COUNT twice, once for each axis",
                ));
            }
        };
        if let Some(quantity) = self.quantity {
            (settings.quantity, settings.order, settings.point) =
                (quantity, self.order, self.point);
        }
        Ok(Some(settings))
    }

    fn run_two_numbers(
        &self,
        scenario: &Scenario,
        settings: &ParameterMapSettings,
    ) -> Result<(), Error> {
        let mut bar = Bar::cancellable();
        let mut map = study::parameter_map(
            &mut Solver::new(),
            scenario,
            settings,
            &mut |column, count| {
                bar.show(count.done, count.planned, "columns");
                self.output.found(&bar, column)
            },
        )?;
        drop(bar);
        map.add_warnings(cancellation());
        terminal::warn(&map.warnings);
        self.output.export.save(scenario, || {
            let chart = parameter_map_chart(scenario, settings, &map, self.scale.level());
            Ok((chart, parameter_map_table(scenario, settings, &map)))
        })?;

        let mut rows = summary::title(scenario);
        rows.push(row(
            "Cells",
            format!("{} by {}", map.columns.len(), map.ys.len()),
        ));
        rows.push(row(
            "Solves",
            map.columns
                .iter()
                .map(|it| it.solves)
                .sum::<usize>()
                .to_string(),
        ));
        let cells = map.columns.iter().flat_map(|column| {
            let values = map.ys.iter().zip(&column.values);
            values.filter_map(|(&y, &value)| Some(([column.x, y], value?)))
        });
        let at = |scan: &Scan, value| {
            format!(
                "{} {}",
                scan.parameter.label(scenario),
                quantity(value, scan.parameter.unit(scenario))
            )
        };
        let place = |[x, y]: [f64; 2]| format!("{} and {}", at(&settings.x, x), at(&settings.y, y));
        rows.extend(summary::extremes(
            settings.quantity.name(),
            cells,
            writer(settings.quantity),
            place,
        ));
        rows.push(summary::accuracy(
            map.columns
                .iter()
                .map(|it| (it.error_estimate, it.converged)),
        ));
        self.output.finish(&map, rows)
    }

    pub fn run(self) -> Result<(), Error> {
        self.output.export.check()?;
        let scenario = self.input.scenario()?;
        if let Some(settings) = self.two_numbers(&scenario)? {
            return self.run_two_numbers(&scenario, &settings);
        }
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
