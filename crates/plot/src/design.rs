//! Charts and tables of designs.

use nacre_scene::results::{BeforeAndAfter, Design};
use nacre_scene::study::{DesignSettings, Quantity, Span};
use nacre_scene::{SPEED_OF_LIGHT, Scenario};

use crate::naming::{axis_over, heading, quantity_name};
use crate::number::prefixed;
use crate::reading::Reading;
use crate::{
    Axis, Chart, Sample, Series, Stroke, Table, Trace, Variable, WidthScale, format_number,
};

/// Of the ends of a band in a label.
const DIGITS: usize = 4;
/// As the pattern before a design has.
const BEFORE_COLOR: usize = 2;

fn reading(settings: &DesignSettings) -> Reading {
    Reading::of_quantity(settings.quantity, settings.order)
}

fn aspects(settings: &DesignSettings) -> Option<Span> {
    (settings.aspects_deg).filter(|_| settings.quantity == Quantity::Backscatter)
}

/// Such as "8–12 GHz" or "−30° to 30°".
fn span_text(span: Span, unit: &str) -> String {
    let (size, unit) = prefixed(span.from.abs().max(span.to.abs()), unit);
    let [from, to] = [span.from, span.to].map(|end| format_number(end / size, DIGITS));
    match (span.count > 1, &*unit) {
        (true, "°") => format!("{from}° to {to}°"),
        (true, _) => format!("{from}–{to} {unit}"),
        (false, "°") => format!("{from}°"),
        (false, _) => format!("{from} {unit}"),
    }
}

/// What a design judges by, such as "Mean backscatter, 8–12 GHz".
pub fn objective_name(settings: &DesignSettings) -> String {
    let spans = [(settings.band_hz, "Hz"), (aspects(settings), "°")];
    let spans = spans
        .into_iter()
        .filter_map(|(span, unit)| Some((span?, unit)));
    let name = quantity_name(reading(settings), settings.point);
    let name = match (spans.clone().any(|it| it.0.count > 1), settings.worst_case) {
        (false, _) => name,
        (true, false) => format!("Mean {}", name.to_lowercase()),
        (true, true) => format!("Worst {}", name.to_lowercase()),
    };
    spans.fold(name, |name, (span, unit)| {
        format!("{name}, {}", span_text(span, unit))
    })
}

/// The best value so far against the number of candidates tried, as stairs.
pub fn design_trace(settings: &DesignSettings, design: &Design) -> Trace {
    let mut samples: Vec<Sample> = Vec::new();
    let end = (design.evaluations, design.objective_m);
    for &(tried, value) in design.history.iter().chain([&end]) {
        let (x, wavelength_m) = (tried as f64, 1.0);
        samples.extend(samples.last().map(|&before| Sample { x, ..before }));
        samples.push(Sample {
            x,
            value,
            wavelength_m,
        });
    }
    Trace {
        variable: Variable::new("candidates tried", ""),
        measure: reading(settings).measure(),
        samples,
    }
}

/// The best value found against the number of candidates tried.
pub fn design_chart(settings: &DesignSettings, design: &Design) -> Chart {
    let (scale, unit) = reading(settings).scale(WidthScale::DbMetre);
    let last = design.evaluations as f64;
    let y = Axis::linear(objective_name(settings)).in_unit(unit);
    let chart = Chart::lines(Axis::linear("Candidates tried"), y);
    let chart = chart.with(design_trace(settings, design).series("Best so far", scale));
    match design.initial_m.map(|value| scale.of(value, 1.0)) {
        Some(start) => {
            let before = Series::new("Before", [[0.0, start], [last, start]]);
            chart.with(before.stroke(Stroke::Dashed))
        }
        None => chart,
    }
}

/// A row for each improvement of a design. The last also holds the variables that achieve it.
pub fn design_table(scenario: &Scenario, settings: &DesignSettings, design: &Design) -> Table {
    let end = [(design.evaluations, design.objective_m)];
    let rows = || design.history.iter().chain(&end);
    let objective = heading(
        &objective_name(settings),
        reading(settings).scale(WidthScale::Linear).1,
    );
    let mut table = Table::default()
        .with("Candidates tried", rows().map(|row| row.0 as f64))
        .with(objective, rows().map(|row| row.1));
    for (variable, &value) in settings.variables.iter().zip(&design.values) {
        let parameter = &variable.parameter;
        let name = heading(&parameter.label(scenario), parameter.unit(scenario));
        let blanks = design.history.iter().map(|_| f64::NAN);
        table = table.with(name, blanks.chain([value]));
    }
    table
}

/// The quantity before and after a design, with marks at the ends of what it was judged over.
pub fn before_and_after_figure(
    scenario: &Scenario,
    settings: &DesignSettings,
    curves: &BeforeAndAfter,
    scale: WidthScale,
) -> (Chart, Table) {
    let (mut each, frequency) = (settings.clone(), scenario.frequency());
    let (name, unit, judged) = match curves.is_against_aspect {
        true => ("Aspect", "°", each.aspects_deg.take()),
        false => ("Frequency", "Hz", each.band_hz.take()),
    };
    let (scale, level_unit) = reading(settings).scale(scale);
    let series = |name: &str, values: &[Option<f64>]| {
        let level = |(&x, value): (&f64, &Option<f64>)| {
            let wavelength_m = SPEED_OF_LIGHT
                / if curves.is_against_aspect {
                    frequency
                } else {
                    x
                };
            [x, value.map_or(f64::NAN, |it| scale.of(it, wavelength_m))]
        };
        Series::new(name, curves.at.iter().zip(values).map(level))
    };
    let ends = [curves.at.first(), curves.at.last()].map(|it| it.copied().unwrap_or_default());
    let mut y = Axis::linear(objective_name(&each)).in_unit(level_unit);
    let [after, before] = [
        series("After", &curves.after),
        series("Before", &curves.before),
    ];
    if scale != WidthScale::Linear {
        let [low, high] = scale.range(after.points.iter().chain(&before.points).map(|it| it[1]));
        y = y.range(low, high);
    }
    let chart = Chart::lines(axis_over(name, unit, ends, false), y)
        .with(after)
        .with(before.color(BEFORE_COLOR).stroke(Stroke::Dashed));
    let chart = match judged.filter(|span| span.count > 1) {
        Some(span) => chart.marked(span.from, "from").marked(span.to, "to"),
        None => chart.marked(judged.map_or(frequency, |span| span.from), "design"),
    };
    let column = |table: Table, (when, values): (&str, &Vec<Option<f64>>)| {
        let name = heading(
            &format!("{when}: {}", objective_name(&each)),
            reading(settings).scale(WidthScale::Linear).1,
        );
        table.with(name, values.iter().map(|it| it.unwrap_or(f64::NAN)))
    };
    let table = Table::default().with(
        heading(name, &unit.replace('°', "deg")),
        curves.at.iter().copied(),
    );
    (
        chart,
        [("Before", &curves.before), ("After", &curves.after)]
            .into_iter()
            .fold(table, column),
    )
}
