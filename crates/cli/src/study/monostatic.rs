//! `nacre monostatic`.

use clap::Args;
use nacre_plot::Curve;
use nacre_scene::Error;
use nacre_scene::study::Span;
use nacre_solver::Solver;

use crate::export::{Export, PatternStyle};
use crate::input::Input;
use crate::progress::Bar;
use crate::summary::{self, quantity, row};
use crate::{range, terminal};

#[derive(Args)]
pub struct Monostatic {
    #[command(flatten)]
    input: Input,
    /// Where the radar stands, in degrees [default: every whole degree]
    #[arg(long, value_name = "FROM:TO:COUNT", value_parser = range::span, allow_hyphen_values = true)]
    angles: Option<Span>,
    #[command(flatten)]
    export: Export,
    #[command(flatten)]
    style: PatternStyle,
}

impl Monostatic {
    pub fn run(self) -> Result<(), Error> {
        self.export.check()?;
        let scenario = self.input.scenario()?;
        let aspects = self.angles.or(scenario.studies.monostatic);
        let aspects = aspects.unwrap_or(Span::FULL_TURN).values()?;
        let result =
            Solver::new().monostatic_watched(&scenario, &aspects, &mut Bar::new().for_levels())?;
        terminal::warn(&result.warnings);
        let figure = || Ok(self.style.figure([Curve::monostatic(&scenario, &result)]));
        self.export.save(&scenario, figure)?;

        let mut rows = summary::title(&scenario);
        rows.push(row("Aspects", aspects.len().to_string()));
        let mean = result.rcs_m.iter().sum::<f64>() / aspects.len() as f64;
        rows.push(row("Mean backscatter", summary::width(mean)));
        let echoes = aspects.iter().copied().zip(result.rcs_m.iter().copied());
        rows.extend(summary::extremes(
            "backscatter",
            echoes,
            summary::width,
            |aspect| quantity(aspect, "°"),
        ));
        rows.push(summary::accuracy([(
            result.error_estimate,
            result.converged,
        )]));
        self.export.print(&result, &[rows])
    }
}
