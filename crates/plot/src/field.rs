//! The near field along a line, on a grid, and as a table.

use nacre_scene::results::FieldValue;
use nacre_scene::{FieldQuantity, Scenario};

use crate::{Axis, Chart, Series, Stroke, Table};

/// Enough samples to show a narrow gap on a short line, and few enough to verify each.
const LINE_SAMPLES: [f64; 2] = [400.0, 4_000.0];
/// The fringes of a standing wave in glass then have a dozen samples each.
const SAMPLES_PER_WAVELENGTH: f64 = 40.0;

/// Evenly spaced points from one end of a line to the other. By default they resolve the wave.
pub fn line_points(
    scenario: &Scenario,
    [[x0, y0], [x1, y1]]: [[f64; 2]; 2],
    count: Option<usize>,
) -> Vec<[f64; 2]> {
    let wanted = SAMPLES_PER_WAVELENGTH * (x1 - x0).hypot(y1 - y0) / scenario.vacuum_wavelength();
    let count = count.unwrap_or(wanted.clamp(LINE_SAMPLES[0], LINE_SAMPLES[1]) as usize + 1);
    let point = |index: usize| {
        let share = index as f64 / (count - 1).max(1) as f64;
        [x0 + share * (x1 - x0), y0 + share * (y1 - y0)]
    };
    (0..count).map(point).collect()
}

fn length_axis(name: &str, scenario: &Scenario) -> Axis {
    Axis::linear(format!("{name} ({})", scenario.unit.symbol()))
}

fn value_axis(quantity: FieldQuantity, scenario: &Scenario) -> Axis {
    Axis::linear(format!(
        "{} ÷ incident",
        quantity.symbol(scenario.polarization)
    ))
}

/// A quantity against the distance from the first point. A wave has its real part too.
pub fn line_chart(
    scenario: &Scenario,
    points: &[[f64; 2]],
    values: &[FieldValue],
    quantity: FieldQuantity,
) -> Chart {
    let series = |name: String, read: &dyn Fn(&FieldValue) -> f64| {
        let distance = |[x, y]: &[f64; 2]| (x - points[0][0]).hypot(y - points[0][1]);
        let samples = points.iter().zip(values);
        Series::new(name, samples.map(|(at, it)| [distance(at), read(it)]))
    };
    let size = series(quantity.size_symbol(scenario.polarization), &|it| {
        quantity.size(it)
    });
    let chart = Chart::lines(
        length_axis("Distance along the line", scenario),
        value_axis(quantity, scenario),
    )
    .with(size);
    match quantity.is_complex() {
        true => {
            chart.with(series("real part".into(), &|it| quantity.of(it)[0]).stroke(Stroke::Dashed))
        }
        false => chart,
    }
}

/// A quantity's size on a grid. The values go row by row.
pub fn map_chart(
    scenario: &Scenario,
    [xs, ys]: [&[f64]; 2],
    values: &[FieldValue],
    quantity: FieldQuantity,
) -> Chart {
    let column = |(index, &x): (usize, &f64)| {
        let cells = values.iter().skip(index).step_by(xs.len());
        (x, cells.map(|it| quantity.size(it)).collect())
    };
    Chart::map(
        length_axis("x", scenario),
        length_axis("y", scenario),
        Axis::linear(format!(
            "{} ÷ incident",
            quantity.size_symbol(scenario.polarization)
        )),
        ys.to_vec(),
        xs.iter().enumerate().map(column).collect(),
    )
}

/// Every part of the field at each point.
pub fn table(scenario: &Scenario, points: &[[f64; 2]], values: &[FieldValue]) -> Table {
    let mut table = Table::default();
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let heading = format!("{name} ({})", scenario.unit.symbol());
        table = table.with(heading, points.iter().map(|point| point[axis]));
    }
    table = table
        .with("Intensity |E|²", values.iter().map(|it| it.intensity))
        .with("Absorbed (1/m)", values.iter().map(|it| it.absorbed_per_m));
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        table = table.with(
            format!("Power flow {name}"),
            values.iter().map(|it| it.power_flow[axis]),
        );
    }
    for component in FieldQuantity::COMPONENTS {
        for (part, name) in ["Re", "Im"].into_iter().enumerate() {
            let heading = format!("{name} {}", component.symbol(scenario.polarization));
            table = table.with(heading, values.iter().map(|it| component.of(it)[part]));
        }
    }
    table
}
