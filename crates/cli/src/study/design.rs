//! `nacre design`.

use std::path::PathBuf;

use clap::Args;
use nacre_plot::WidthScale;
use nacre_plot::study::{before_and_after_figure, design_chart, design_table, objective_name};
use nacre_scene::default_bounds;
use nacre_scene::study::{DesignSettings, Goal, Quantity, Span, Variable};
use nacre_scene::{Error, Parameter, Scenario, results};
use nacre_solver::{Solver, study};

use super::{Stream, cancellation, quantity, unset, writer};
use crate::export;
use crate::input::Input;
use crate::progress::{self, Bar};
use crate::range;
use crate::summary::{self, Rows, row};
use crate::terminal;

#[derive(Args)]
pub struct Design {
    #[command(flatten)]
    input: Input,
    /// A number that may vary and its bounds, as in `coat.radius=11:16`; repeat for each. A name alone
    /// gets bounds within which no outlines meet
    #[arg(long, value_name = "NAME[=MIN:MAX]", value_parser = range::optional_bounds)]
    vary: Vec<(String, Option<[f64; 2]>)>,
    /// backscatter, scattering, absorption, extinction or intensity; with a period, reflectance,
    /// transmittance or absorptance; for a line source, radiated_power or total_power [default: backscatter]
    #[arg(long, alias = "minimise", value_name = "QUANTITY", value_parser = quantity)]
    minimize: Option<Quantity>,
    /// Any quantity that --minimize takes
    #[arg(long, alias = "maximise", value_name = "QUANTITY", value_parser = quantity, conflicts_with = "minimize")]
    maximize: Option<Quantity>,
    /// Judge by this diffraction order's part of the reflectance or transmittance
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    order: Option<i32>,
    /// Where the intensity is taken
    #[arg(long, value_name = "X,Y", value_parser = range::point, allow_hyphen_values = true)]
    point: Option<[f64; 2]>,
    /// Judge by the worst of the angles and frequencies, instead of by their mean
    #[arg(long)]
    worst_case: bool,
    /// Plot the quantity before and after the design, instead of the search's history
    #[arg(long)]
    before_and_after: bool,
    /// Average backscatter over these radar positions, in degrees
    #[arg(long, value_name = "FROM:TO:COUNT", value_parser = range::span, allow_hyphen_values = true)]
    angles: Option<Span>,
    /// Average the quantity over these frequencies, in hertz
    #[arg(long, value_name = "FROM:TO:COUNT", value_parser = range::span)]
    frequencies: Option<Span>,
    /// The same seed gives the same search [default: 0]
    #[arg(long)]
    seed: Option<u32>,
    /// Stop after so many candidates [default: 600]
    #[arg(long, value_name = "COUNT")]
    max_evaluations: Option<usize>,
    /// Write the best scenario
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    output: Stream,
}

impl Design {
    fn settings(&self, scenario: &Scenario) -> Result<DesignSettings, Error> {
        let blank = || DesignSettings::new(Vec::new(), Goal::default(), Quantity::default());
        let mut settings = scenario.studies.design.clone().unwrap_or_else(blank);
        if !self.vary.is_empty() {
            let mut variables = Vec::new();
            for (name, ends) in &self.vary {
                let parameter = Parameter::find(scenario, name)?;
                let [from, to] =
                    ends.unwrap_or_else(|| default_bounds(&parameter, scenario, &variables));
                let (min, max) = (from.min(to), from.max(to));
                variables.push(Variable {
                    parameter,
                    min,
                    max,
                });
            }
            settings.set_variables(variables);
        } else if settings.variables.is_empty() {
            return Err(unset("design", "--vary NAME=MIN:MAX"));
        }
        (settings.goal, settings.quantity) = match (self.minimize, self.maximize) {
            (Some(quantity), _) => (Goal::Minimize, quantity),
            (_, Some(quantity)) => (Goal::Maximize, quantity),
            _ => (settings.goal, settings.quantity),
        };
        if self.angles.is_some() && settings.quantity != Quantity::Backscatter {
            return Err(Error::new("--angles applies only to backscatter"));
        }
        let is_new_goal = self.minimize.or(self.maximize).is_some();
        settings.order = self.order.or(settings.order.filter(|_| !is_new_goal));
        settings.point = self.point.or(settings
            .point
            .filter(|_| settings.quantity == Quantity::Intensity));
        settings.worst_case |= self.worst_case;
        settings.aspects_deg = self.angles.or(settings.aspects_deg);
        settings.band_hz = self.frequencies.or(settings.band_hz);
        settings.seed = self.seed.unwrap_or(settings.seed);
        settings.max_evaluations = self.max_evaluations.unwrap_or(settings.max_evaluations);
        Ok(settings)
    }

    fn search(
        &self,
        scenario: &Scenario,
        settings: &DesignSettings,
    ) -> Result<results::Design, Error> {
        let (mut bar, mut improvements) = (Bar::cancellable(), 0);
        study::design(&mut Solver::new(), scenario, settings, &mut |best| {
            let message = match best.values.is_empty() {
                true => String::new(),
                false => format!("best {}", writer(settings.quantity)(best.objective_m)),
            };
            bar.show(best.evaluations, settings.max_evaluations, message);
            if std::mem::replace(&mut improvements, best.history.len()) < improvements {
                return self.output.found(&bar, best);
            }
            progress::flow()
        })
    }

    pub fn run(self) -> Result<(), Error> {
        self.output.export.check()?;
        self.save
            .as_deref()
            .map_or(Ok(()), export::check_writable)?;
        let scenario = self.input.scenario()?;
        let settings = self.settings(&scenario)?;
        let mut design = self.search(&scenario, &settings)?;
        design.add_warnings(cancellation());
        terminal::warn(&design.warnings);
        if let Some(path) = &self.save {
            let mut best = settings.apply(&scenario, &design.values)?;
            best.studies.design = Some(settings.clone());
            export::write(path, &best.to_json())?;
        }
        self.output.export.save(&scenario, || {
            if let Some(curves) = design
                .before_and_after
                .as_ref()
                .filter(|_| self.before_and_after)
            {
                let best = settings.apply(&scenario, &design.values)?;
                return Ok(before_and_after_figure(
                    &best,
                    &settings,
                    curves,
                    WidthScale::default(),
                ));
            }
            let table = design_table(&scenario, &settings, &design);
            Ok((design_chart(&settings, &design), table))
        })?;
        let rows = describe(&scenario, &settings, &design);
        self.output.finish(&design, rows)
    }
}

fn describe(scenario: &Scenario, settings: &DesignSettings, design: &results::Design) -> Rows {
    let mut rows = summary::title(scenario);
    for (
        Variable {
            parameter,
            min,
            max,
        },
        value,
    ) in settings.variables.iter().zip(&design.values)
    {
        let [min, max] = [min, max].map(|&end| summary::number(end));
        let value = format!(
            "{} (bounds {min} to {max})",
            format!("{value} {}", parameter.unit(scenario)).trim_end()
        );
        rows.push(row(parameter.label(scenario), value));
    }
    let write = writer(settings.quantity);
    rows.push(row("Quantity", objective_name(settings)));
    rows.extend(design.initial_m.map(|before| row("Before", write(before))));
    rows.push(row("After", write(design.objective_m)));
    rows.push(row("Candidates", design.evaluations.to_string()));
    let confirmed = match design.confirmed {
        true => format!("yes, to {:e}", scenario.solver.tolerance()),
        false => "NO".to_owned(),
    };
    rows.push(row("Confirmed", confirmed));
    rows
}
