//! Charts and tables of sweeps and maps.

use std::mem::discriminant;

use nacre_scene::results::{FrequencyMap, ParameterMap, Sweep, SweepPoint};
use nacre_scene::study::{MapSettings, ParameterMapSettings, Scan, SweepSettings};
use nacre_scene::{SPEED_OF_LIGHT, Scenario};

use crate::axis::extent;
pub use crate::design::{
    before_and_after_figure, design_chart, design_table, design_trace, objective_name,
};
use crate::naming::{axis_over, heading, quantity_name};
pub use crate::reading::Reading;
use crate::scale::DECIBEL_STEP;
use crate::{Axis, Chart, Measure, Sample, Series, Stroke, Table, Trace, Variable, WidthScale};

/// How far below the least scattering width a sweep's decibel scale follows the other curves.
const SWEEP_DEPTH_DB: f64 = 50.0;
/// Absorption below this part of the extinction is rounding noise, and is not drawn.
const LOSSLESS: f64 = 1e-10;

/// The colours between those of a period's totals and the next one. More orders are not drawn.
const ORDER_COLORS: std::ops::Range<usize> = 3..NOT_CONVERGED_COLOR;
/// The colour of samples that missed the tolerance. It differs from those of the four widths.
const NOT_CONVERGED_COLOR: usize = 7;

/// One reading against the swept number, in that number's own unit.
pub fn sweep_trace(
    scenario: &Scenario,
    settings: &SweepSettings,
    sweep: &Sweep,
    reading: Reading,
) -> Trace {
    let parameter = &settings.parameter;
    let variable = Variable::new(&parameter.label(scenario), parameter.unit(scenario));
    let own_wavelength_m = SPEED_OF_LIGHT / scenario.frequency();
    let sample = |(x, value)| Sample {
        x,
        value,
        wavelength_m: match reading.measure() {
            Measure::Power => 1.0,
            _ => variable.wavelength_m(x).unwrap_or(own_wavelength_m),
        },
    };
    let points = sweep
        .points
        .iter()
        .map(|point| (point.value, reading.of(point)));
    let gaps = sweep.gaps.iter().map(|&x| (x, f64::NAN));
    let mut samples: Vec<_> = points.chain(gaps).map(sample).collect();
    samples.sort_by(|a, b| a.x.total_cmp(&b.x));
    Trace {
        variable,
        measure: reading.measure(),
        samples,
    }
}

/// The widths, or a period's totals and a few orders, against the swept number in its own unit.
pub fn sweep_chart(
    scenario: &Scenario,
    settings: &SweepSettings,
    sweep: &Sweep,
    scale: WidthScale,
) -> Chart {
    let absorbs =
        |p: &SweepPoint| p.absorption_width_m.abs() > LOSSLESS * p.extinction_width_m.abs();
    let is_found = |reading: Reading| sweep.points.iter().any(|p| reading.of(p) != 0.0);
    let mut readings = Reading::all_in(sweep);
    let is_alone = readings.len() == 1;
    // An order that is alone on its side is that side's total.
    let orders = Vec::from_iter(readings.iter().copied().filter(|it| it.is_order()));
    let is_shared = |order: &Reading| {
        let is_beside =
            |other: &Reading| other != order && discriminant(other) == discriminant(order);
        orders.iter().any(is_beside)
    };
    let has_room = orders.iter().filter(|it| is_shared(it)).count() <= ORDER_COLORS.len();
    readings.retain(|&reading| match reading {
        Reading::Absorption => sweep.points.iter().any(absorbs),
        Reading::Transmittance | Reading::Absorptance => is_found(reading),
        Reading::Reflected(_) | Reading::Transmitted(_) => has_room && is_shared(&reading),
        Reading::Intensity => is_alone,
        _ => true,
    });
    sweep_chart_of(&readings, scenario, settings, sweep, scale)
}

/// Like [`sweep_chart`], for some of the readings.
pub fn sweep_chart_of(
    readings: &[Reading],
    scenario: &Scenario,
    settings: &SweepSettings,
    sweep: &Sweep,
    scale: WidthScale,
) -> Chart {
    let series = |reading: Reading| {
        // Extinction is dashed, because without loss it lies on the scattering width.
        let is_dashed = reading == Reading::Extinction && readings.len() > 1;
        let series = sweep_trace(scenario, settings, sweep, reading).series(&reading.name(), scale);
        let orders = readings.iter().filter(|it| it.is_order());
        let own = orders
            .zip(ORDER_COLORS)
            .find(|it| *it.0 == reading && readings.len() > 1);
        series
            .color(own.map_or(reading.color(), |it| it.1))
            .stroke(if is_dashed {
                Stroke::Dashed
            } else {
                Stroke::Solid
            })
    };
    let values = |series: &Series| extent(series.points.iter().map(|point| point[1]));
    let mut drawn: Vec<_> = readings.iter().copied().map(series).collect();

    let mut y = Axis::linear("Width").in_unit(scale.unit());
    if let Some(first) = readings.first().filter(|it| it.measure() == Measure::Power) {
        let name = match first {
            Reading::Intensity => "Intensity |E|², relative to the incident",
            _ => "Power, relative to the bare source",
        };
        y = Axis::linear(name).in_unit(first.scale(scale).1);
    } else if scenario.period.is_some() {
        y = Axis::linear("Fraction of the power");
    } else if let (Some([low, high]), Some([least_scattering, _]), false) = (
        extent(drawn.iter().filter_map(values).flatten()),
        values(&series(Reading::Scattering)),
        scale == WidthScale::Linear,
    ) {
        let floor = least_scattering.min(high) - SWEEP_DEPTH_DB;
        let low = (low.max(floor) / DECIBEL_STEP).floor();
        let high = (high / DECIBEL_STEP).ceil().max(low + 1.0);
        y = y.range(low * DECIBEL_STEP, high * DECIBEL_STEP);
    }
    let parameter = &settings.parameter;
    let x = axis_over(
        &parameter.label(scenario),
        parameter.unit(scenario),
        [settings.from, settings.to],
        settings.logarithmic,
    );

    let missed =
        (sweep.points.iter()).filter(|p| !p.converged && !p.fitted && p.error_estimate.is_some());
    let dots: Vec<_> = missed
        .filter_map(|p| drawn.first()?.nearest(p.value))
        .collect();
    if !dots.is_empty() {
        let dots = Series::new("Not converged", dots).color(NOT_CONVERGED_COLOR);
        drawn.push(dots.stroke(Stroke::Dots));
    }
    drawn.into_iter().fold(Chart::lines(x, y), Chart::with)
}

/// A row for each sample of a sweep.
pub fn sweep_table(scenario: &Scenario, settings: &SweepSettings, sweep: &Sweep) -> Table {
    let parameter = &settings.parameter;
    let column = |value: fn(&SweepPoint) -> f64| sweep.points.iter().map(value);
    let swept = heading(&parameter.label(scenario), parameter.unit(scenario));
    let mut table = Table::default().with(swept, column(|point| point.value));
    for reading in Reading::all_in(sweep) {
        let values = sweep.points.iter().map(|point| reading.of(point));
        table = match reading.measure() {
            Measure::Width => table.with(format!("{} width (m)", reading.name()), values),
            _ => table.with(reading.name(), values),
        };
    }
    let errors = column(|point| point.error_estimate.unwrap_or(f64::NAN));
    let table = table.with("Estimated relative error", errors);
    table.with("Fitted", column(|point| f64::from(point.fitted)))
}

fn angle_name(settings: &MapSettings) -> &'static str {
    if settings.monostatic {
        "Aspect angle"
    } else {
        "Observation angle"
    }
}

/// Echo width as colour, with frequency in hertz along x and angle along y.
pub fn map_chart(settings: &MapSettings, map: &FrequencyMap, scale: WidthScale) -> Chart {
    let mut columns = Vec::new();
    let mut angles = map.angles_deg.clone();
    let is_falling = !angles.is_sorted();
    for row in &map.rows {
        let wavelength_m = SPEED_OF_LIGHT / row.frequency_hz;
        let levels = row.rcs_m.iter().map(|&width| scale.of(width, wavelength_m));
        let mut levels: Vec<_> = levels.collect();
        if is_falling {
            levels.reverse();
        }
        columns.push((row.frequency_hz, levels));
    }
    if is_falling {
        angles.reverse();
    }
    let [low, high] = scale.range(columns.iter().flat_map(|(_, levels)| levels).copied());
    let span = settings.frequencies_hz;
    Chart::map(
        axis_over("Frequency", "Hz", [span.from, span.to], false),
        Axis::degrees(angle_name(settings)),
        Axis::linear("Echo width")
            .in_unit(scale.unit())
            .range(low, high),
        angles,
        columns,
    )
}

/// A row for each frequency and angle of a map.
pub fn map_table(settings: &MapSettings, map: &FrequencyMap) -> Table {
    let cells = || {
        map.rows.iter().flat_map(|row| {
            let widths = map.angles_deg.iter().zip(&row.rcs_m);
            widths.map(|(&angle, &width)| [row.frequency_hz, angle, width])
        })
    };
    let angles = heading(angle_name(settings), "deg");
    Table::default()
        .with("Frequency (Hz)", cells().map(|cell| cell[0]))
        .with(angles, cells().map(|cell| cell[1]))
        .with("Echo width (m)", cells().map(|cell| cell[2]))
}

/// A quantity as colour against two numbers, each in its own unit.
pub fn parameter_map_chart(
    scenario: &Scenario,
    settings: &ParameterMapSettings,
    map: &ParameterMap,
    scale: WidthScale,
) -> Chart {
    let reading = Reading::of_quantity(settings.quantity, settings.order);
    let (scale, unit) = reading.scale(scale);
    let variable = |scan: &Scan| {
        Variable::new(
            &scan.parameter.label(scenario),
            scan.parameter.unit(scenario),
        )
    };
    let [along_x, along_y] = [&settings.x, &settings.y].map(variable);
    let mut rising = Vec::from_iter(0..map.ys.len());
    rising.sort_by(|&a, &b| map.ys[a].total_cmp(&map.ys[b]));
    let columns = Vec::from_iter(map.columns.iter().map(|column| {
        let level = |&row: &usize| {
            let wavelength_m = along_x
                .wavelength_m(column.x)
                .or(along_y.wavelength_m(map.ys[row]));
            let wavelength_m = wavelength_m.unwrap_or(SPEED_OF_LIGHT / scenario.frequency());
            column.values[row].map_or(f64::NAN, |value| scale.of(value, wavelength_m))
        };
        (column.x, Vec::from_iter(rising.iter().map(level)))
    }));
    let [low, high] = scale.range(columns.iter().flat_map(|(_, levels)| levels).copied());
    let axis =
        |it: &Variable, scan: &Scan| axis_over(&it.name, &it.unit, [scan.from, scan.to], false);
    let color = Axis::linear(quantity_name(reading, settings.point))
        .in_unit(unit)
        .range(low, high);
    let ys = rising.iter().map(|&row| map.ys[row]).collect();
    Chart::map(
        axis(&along_x, &settings.x),
        axis(&along_y, &settings.y),
        color,
        ys,
        columns,
    )
}

/// A row for each cell of a map over two numbers.
pub fn parameter_map_table(
    scenario: &Scenario,
    settings: &ParameterMapSettings,
    map: &ParameterMap,
) -> Table {
    let cells = || {
        map.columns.iter().flat_map(|column| {
            let values = map.ys.iter().zip(&column.values);
            values.map(|(&y, value)| [column.x, y, value.unwrap_or(f64::NAN)])
        })
    };
    let name = |scan: &Scan| {
        heading(
            &scan.parameter.label(scenario),
            scan.parameter.unit(scenario),
        )
    };
    let reading = Reading::of_quantity(settings.quantity, settings.order);
    let quantity = heading(
        &quantity_name(reading, settings.point),
        reading.scale(WidthScale::Linear).1,
    );
    Table::default()
        .with(name(&settings.x), cells().map(|cell| cell[0]))
        .with(name(&settings.y), cells().map(|cell| cell[1]))
        .with(quantity, cells().map(|cell| cell[2]))
}
