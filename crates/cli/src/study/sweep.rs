//! `nacre sweep`.

use clap::Args;
use nacre_plot::study::{Reading, sweep_chart, sweep_chart_of, sweep_table};
use nacre_plot::{Measure, format_quantity};
use nacre_scene::study::SweepSettings;
use nacre_scene::{Error, Parameter, Scenario};
use nacre_solver::{Solver, study};

use super::{Stream, cancellation, unset};
use crate::export::Scale;
use crate::input::Input;
use crate::progress::Bar;
use crate::range::{self, Bounds};
use crate::summary::{self, row};
use crate::terminal;

/// Enough to place a resonance whose Q is 10⁶.
const PLACE_DIGITS: usize = 8;

#[derive(Args)]
pub struct Sweep {
    #[command(flatten)]
    input: Input,
    /// The number and its range, as in `frequency_hz=1e9:2e9` or `coat.radius=11:16`
    #[arg(long, value_name = "NAME=FROM:TO", value_parser = range::bounds)]
    vary: Option<Bounds>,
    /// Space the samples by ratio
    #[arg(long)]
    logarithmic: bool,
    /// Stop at so many solves [default: 600]
    #[arg(long, value_name = "COUNT")]
    max_points: Option<usize>,
    /// Add the intensity |E|² at this place, and plot that
    #[arg(long, value_name = "X,Y", value_parser = range::point, allow_hyphen_values = true)]
    point: Option<[f64; 2]>,
    #[command(flatten)]
    output: Stream,
    #[command(flatten)]
    scale: Scale,
}

impl Sweep {
    fn settings(&self, scenario: &Scenario) -> Result<SweepSettings, Error> {
        let mut settings = match &self.vary {
            Some(Bounds { name, from, to }) => {
                SweepSettings::new(Parameter::find(scenario, name)?, *from, *to)
            }
            None => (scenario.studies.sweep.clone())
                .ok_or_else(|| unset("sweep", "--vary NAME=FROM:TO"))?,
        };
        settings.logarithmic |= self.logarithmic;
        settings.max_points = self.max_points.unwrap_or(settings.max_points);
        settings.point = self.point.or(settings.point);
        Ok(settings)
    }

    pub fn run(self) -> Result<(), Error> {
        self.output.export.check()?;
        let scenario = self.input.scenario()?;
        let settings = self.settings(&scenario)?;
        let mut bar = Bar::cancellable();
        let mut sweep = study::sweep(
            &mut Solver::new(),
            &scenario,
            &settings,
            &mut |point, count| {
                bar.show(count.done, count.planned, "solves");
                self.output.found(&bar, point)
            },
        )?;
        drop(bar);
        sweep.add_warnings(cancellation());
        terminal::warn(&sweep.warnings);
        self.output.export.save(&scenario, || {
            let scale = self.scale.level();
            let chart = match settings.point {
                Some(_) => {
                    sweep_chart_of(&[Reading::Intensity], &scenario, &settings, &sweep, scale)
                }
                None => sweep_chart(&scenario, &settings, &sweep, scale),
            };
            Ok((chart, sweep_table(&scenario, &settings, &sweep)))
        })?;

        let (parameter, points) = (&settings.parameter, || sweep.points.iter());
        let at = |value| format_quantity(value, parameter.unit(&scenario), PLACE_DIGITS);
        let mut rows = summary::title(&scenario);
        let samples = format!("{} of {}", points().len(), parameter.label(&scenario));
        rows.push(row("Samples", samples));
        rows.push(row("Solves", sweep.solves.to_string()));
        let is_total = |it: &Reading| {
            !matches!(
                it,
                Reading::Extinction | Reading::Reflected(_) | Reading::Transmitted(_)
            )
        };
        for reading in Reading::all_in(&sweep).into_iter().filter(is_total) {
            let show = if reading.measure() == Measure::Width {
                summary::width
            } else {
                summary::number
            };
            let values = points().map(|point| (point.value, reading.of(point)));
            if values.clone().any(|(_, value)| value != 0.0) {
                rows.extend(summary::extremes(
                    &reading.name().to_lowercase(),
                    values,
                    show,
                    at,
                ));
            }
        }
        let solves = points().map(|point| (point.error_estimate, point.converged));
        rows.push(summary::accuracy(solves));
        self.output.finish(&sweep, rows)
    }
}
