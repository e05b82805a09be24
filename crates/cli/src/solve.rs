//! `nacre solve`.

use clap::Args;
use nacre_plot::Curve;
use nacre_scene::results::{BoundaryCurrent, Forces, Report, Step};
use nacre_scene::study::Span;
use nacre_scene::{Error, Polarization, Scenario};
use nacre_solver::{Solution, Solver};
use serde::Serialize;

use crate::export::{Export, PatternStyle};
use crate::field::{Field, grid_points, part};
use crate::input::Input;
use crate::progress::Bar;
use crate::summary::{self, Rows, number, row};
use crate::{range, terminal};

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    input: Input,
    /// Observation angles in degrees [default: whole degrees; files get enough for every lobe]
    #[arg(long, value_name = "FROM:TO:COUNT", value_parser = range::span, allow_hyphen_values = true)]
    angles: Option<Span>,
    /// Report each step's unknowns, condition numbers and times
    #[arg(long)]
    steps: bool,
    /// Give the field at a point, or on a grid if X or Y is FROM:TO:COUNT
    #[arg(long, value_name = "X,Y", value_parser = range::grid, allow_hyphen_values = true)]
    field: Vec<[Span; 2]>,
    /// Give the scattered field instead of the total
    #[arg(long, requires = "field")]
    scattered: bool,
    /// Give the force and the torque on each body, over the incident wave's pressure
    #[arg(long)]
    forces: bool,
    /// Give the true and the equivalent current on each boundary
    #[arg(long, requires = "json")]
    currents: bool,
    /// Add the other polarization to the CSV and the plot
    #[arg(long)]
    both: bool,
    #[command(flatten)]
    export: Export,
    #[command(flatten)]
    style: PatternStyle,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    report: Report,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<Step>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<Field>,
    #[serde(skip_serializing_if = "Option::is_none")]
    forces: Option<Forces>,
    #[serde(skip_serializing_if = "Option::is_none")]
    currents: Option<Vec<BoundaryCurrent>>,
}

fn solve(scenario: &Scenario, with_steps: bool) -> Result<(Solution, Option<Vec<Step>>), Error> {
    let (mut solver, mut watcher) = (Solver::new(), Bar::new().for_levels());
    if with_steps {
        let (solution, steps) = solver.diagnose(scenario, &mut watcher)?;
        Ok((solution, Some(steps)))
    } else {
        Ok((solver.solve_watched(scenario, &mut watcher)?, None))
    }
}

impl Solve {
    pub fn run(self) -> Result<(), Error> {
        self.export.check()?;
        if self.both && !self.export.has_files() {
            return Err(Error::new("--both needs --csv or --svg"));
        }
        let (scenario, points) = (self.input.scenario()?, grid_points(&self.field)?);
        let (solution, steps) = solve(&scenario, self.steps)?;
        let mut report = solution.report_at(&self.angles.unwrap_or(Span::FULL_TURN).values()?);
        let field = (!points.is_empty()).then(|| {
            let values = solution.field_values(&points, part(self.scattered));
            report.add_warnings(values.warning_details);
            Field::new(points, &values.values, values.converged)
        });
        let forces = self.forces.then(|| solution.forces());
        report.add_warnings(forces.iter().flat_map(|it| it.warning_details.clone()));
        let answer = Answer {
            forces,
            report,
            steps,
            field,
            currents: self.currents.then(|| solution.currents()),
        };
        terminal::warn(&answer.report.warnings);
        self.export.save(&scenario, || {
            let mut curves = self.curves(&scenario, &solution)?;
            if self.both {
                curves.extend(self.other_curves(&scenario)?);
            }
            Ok(self.style.figure(curves))
        })?;

        let ends = solution.report_at(&summary::back_and_forward(&scenario));
        let mut rows = summary::solve(&scenario, &ends);
        if self.angles.is_some() {
            rows.extend(pattern_rows(&answer.report));
        }
        if !self.export.json {
            rows.extend(answer.field.iter().flat_map(Field::rows));
        }
        rows.extend(
            answer
                .forces
                .iter()
                .flat_map(|it| summary::forces(&scenario, it)),
        );
        let mut tables = vec![rows];
        tables.extend(answer.steps.iter().map(|s| summary::steps(&scenario, s)));
        self.export.print(&answer, &tables)
    }

    fn curves(&self, scenario: &Scenario, solution: &Solution) -> Result<Vec<Curve>, Error> {
        let angles = match self.angles {
            Some(span) => span.values()?,
            None => {
                let count = solution.lobe_resolving_count();
                let angle = |index| 360.0 * index as f64 / count as f64;
                (0..count).map(angle).collect()
            }
        };
        let report = solution.report_at(&angles);
        let whole = Curve::of(scenario, &report).ok_or_else(|| {
            Error::new("there is no far field to plot in a background this lossy")
        })?;
        Ok([vec![whole], Curve::parts(scenario, &report)].concat())
    }

    fn other_curves(&self, scenario: &Scenario) -> Result<Vec<Curve>, Error> {
        let mut other = scenario.clone();
        other.polarization = match scenario.polarization {
            Polarization::TM => Polarization::TE,
            Polarization::TE => Polarization::TM,
        };
        let (solution, _) = solve(&other, false)?;
        for warning in solution.report_at(&[]).warnings {
            terminal::remark("warning", &format!("{:?}: {warning}", other.polarization));
        }
        self.curves(&other, &solution)
    }
}

fn pattern_rows(report: &Report) -> Rows {
    let at = |name: &str, angle: f64| format!("{name} at {}°", number(angle));
    let angles = || report.angles_deg.iter().copied();
    let echoes = angles().zip(report.rcs_m.iter().flatten());
    let powers = angles().zip(report.radiation.iter().flat_map(|it| &it.pattern));
    echoes
        .map(|(angle, &echo)| row(at("Echo width", angle), summary::width(echo)))
        .chain(powers.map(|(angle, &power)| row(at("Power", angle), number(power))))
        .collect()
}
