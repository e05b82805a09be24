//! `nacre design`.

use std::path::PathBuf;

use clap::Args;
use nacre_plot::study::{design_chart, design_table, objective_name};
use nacre_scene::study::{DesignSettings, Goal, Quantity, Span, Variable};
use nacre_scene::{Error, Parameter, Scenario, results};
use nacre_solver::{Solver, study};

use super::{Stream, cancellation, unset};
use crate::export;
use crate::input::{Input, lowercase_word};
use crate::progress::{self, Bar};
use crate::range::{self, Bounds};
use crate::summary::{self, Rows, row};
use crate::terminal;

#[derive(Args)]
pub struct Design {
    #[command(flatten)]
    input: Input,
    /// A number that may vary and its bounds, as in `coat.radius=11:16`; repeat for each
    #[arg(long, value_name = "NAME=MIN:MAX", value_parser = range::bounds)]
    vary: Vec<Bounds>,
    /// backscatter, scattering or absorption; with a period, reflectance, transmittance or
    /// absorptance [default: backscatter]
    #[arg(long, alias = "minimise", value_name = "QUANTITY", value_parser = lowercase_word::<Quantity>)]
    minimize: Option<Quantity>,
    /// Any quantity that --minimize takes
    #[arg(long, alias = "maximise", value_name = "QUANTITY", value_parser = lowercase_word::<Quantity>, conflicts_with = "minimize")]
    maximize: Option<Quantity>,
    /// Judge by this diffraction order's part of the reflectance or transmittance
    #[arg(long, value_name = "NUMBER", allow_hyphen_values = true)]
    order: Option<i32>,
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
        let variable = |bounds: &Bounds| {
            Ok(Variable {
                parameter: Parameter::find(scenario, &bounds.name)?,
                min: bounds.from.min(bounds.to),
                max: bounds.from.max(bounds.to),
            })
        };
        if !self.vary.is_empty() {
            let variables = self.vary.iter().map(variable);
            settings.variables = variables.collect::<Result<_, Error>>()?;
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
                false => format!("best {}", objective(settings, best.objective_m)),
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
            let table = design_table(&scenario, &settings, &design);
            Ok((design_chart(&settings, &design), table))
        })?;
        let rows = describe(&scenario, &settings, &design);
        self.output.finish(&design, rows)
    }
}

fn objective(settings: &DesignSettings, value: f64) -> String {
    match settings.quantity.is_fraction() {
        true => summary::number(value),
        false => summary::width(value),
    }
}

fn describe(scenario: &Scenario, settings: &DesignSettings, design: &results::Design) -> Rows {
    let mut rows = summary::title(scenario);
    for (Variable { parameter, .. }, value) in settings.variables.iter().zip(&design.values) {
        let value = format!("{value} {}", parameter.unit(scenario));
        rows.push(row(parameter.label(scenario), value));
    }
    let name = |when: &str| {
        format!(
            "{} {when}",
            objective_name(settings).trim_end_matches(" width")
        )
    };
    let before = design.initial_m.map(|it| objective(settings, it));
    rows.extend(before.map(|before| row(name("before"), before)));
    rows.push(row(name("after"), objective(settings, design.objective_m)));
    rows.push(row("Candidates", design.evaluations.to_string()));
    let confirmed = match design.confirmed {
        true => format!("yes, to {:e}", scenario.solver.tolerance()),
        false => "NO".to_owned(),
    };
    rows.push(row("Confirmed", confirmed));
    rows
}
