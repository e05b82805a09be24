//! `nacre field`: the near field along a line or on a grid.

use clap::{Args, ValueEnum};
use nacre_plot::field;
use nacre_scene::study::Span;
use nacre_scene::{Error, FieldQuantity};
use nacre_solver::Solver;
use serde::Serialize;

use crate::export::Export;
use crate::field::{Field, grid_points, part};
use crate::input::Input;
use crate::progress::Bar;
use crate::range::{self, Line};
use crate::summary::{self, number, row};
use crate::terminal;

#[derive(Args)]
pub struct FieldPlot {
    #[command(flatten)]
    input: Input,
    /// The line's ends, and perhaps its number of points [default: the scenario's line]
    #[arg(long, value_name = "X,Y:X,Y[:COUNT]", value_parser = range::line, allow_hyphen_values = true)]
    line: Option<Line>,
    /// A grid instead, where X and Y are each FROM:TO:COUNT
    #[arg(long, value_name = "X,Y", value_parser = range::grid, allow_hyphen_values = true, conflicts_with = "line")]
    grid: Option<[Span; 2]>,
    /// What the plot and the summary show. The CSV and the JSON have everything
    #[arg(long, value_enum, ignore_case = true, default_value = "intensity")]
    show: Shown,
    /// Give the scattered field instead of the total
    #[arg(long)]
    scattered: bool,
    #[command(flatten)]
    export: Export,
}

#[derive(Clone, Copy, ValueEnum)]
enum Shown {
    Intensity,
    Absorption,
    PowerFlow,
    Ex,
    Ey,
    Ez,
    Hx,
    Hy,
    Hz,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    field: Field,
    warnings: Vec<String>,
}

impl Shown {
    fn quantity(self) -> FieldQuantity {
        match self {
            Self::Intensity => FieldQuantity::Intensity,
            Self::Absorption => FieldQuantity::Absorption,
            Self::PowerFlow => FieldQuantity::PowerFlow,
            component => FieldQuantity::COMPONENTS[component as usize - Self::Ex as usize],
        }
    }
}

impl FieldPlot {
    pub fn run(self) -> Result<(), Error> {
        self.export.check()?;
        let (scenario, quantity) = (self.input.scenario()?, self.show.quantity());
        let line = self.line.or(scenario.studies.line.map(|ends| (ends, None)));
        let points = match (self.grid, line) {
            (Some(grid), _) => grid_points(&[grid])?,
            (_, Some((ends, count))) => field::line_points(&scenario, ends, count),
            _ => {
                return Err(Error::new(
                    "give --line or --grid, since the scenario has no `studies.line`",
                ));
            }
        };
        let solution = Solver::new().solve_watched(&scenario, &mut Bar::new().for_levels())?;
        let found = solution.field_values(&points, part(self.scattered));
        let warnings = [solution.report_at(&[]).warnings, found.warnings].concat();
        terminal::warn(&warnings);
        self.export.save(&scenario, || {
            let chart = match self.grid.filter(|[x, y]| x.count > 1 && y.count > 1) {
                Some([x, y]) => field::map_chart(
                    &scenario,
                    [&x.values()?, &y.values()?],
                    &found.values,
                    quantity,
                ),
                None => field::line_chart(&scenario, &points, &found.values, quantity),
            };
            Ok((chart, field::table(&scenario, &points, &found.values)))
        })?;
        let sizes = points
            .iter()
            .zip(&found.values)
            .map(|(at, it)| (at, quantity.size(it)));
        let mut rows = summary::title(&scenario);
        rows.extend(summary::extremes(
            &quantity.size_symbol(scenario.polarization),
            sizes.filter(|it| it.1.is_finite()),
            number,
            |&[x, y]| format!("{}, {}", number(x), number(y)),
        ));
        let verdict = if found.converged {
            "each verified"
        } else {
            "NOT all verified"
        };
        rows.push(row("Points", format!("{}, {verdict}", points.len())));
        let field = Field::new(points, &found.values, found.converged);
        self.export.print(&Answer { field, warnings }, &[rows])
    }
}
