//! Charts and tables of sweeps, maps and designs.

use nacre_scene::results::{Design, FrequencyMap, Sweep, SweepPoint};
use nacre_scene::study::{DesignSettings, MapSettings, Quantity, SweepSettings};
use nacre_scene::{SPEED_OF_LIGHT, Scenario};

use crate::axis::extent;
pub use crate::reading::Reading;
use crate::scale::DECIBEL_STEP;
use crate::{Axis, Chart, Measure, Sample, Series, Stroke, Table, Trace, Variable, WidthScale};

/// How far below the least scattering width a sweep's decibel scale follows the other curves.
const SWEEP_DEPTH_DB: f64 = 50.0;
/// Absorption below this part of the extinction is rounding noise, and is not drawn.
const LOSSLESS: f64 = 1e-10;

/// The colour of samples that missed the tolerance. It differs from those of the four widths.
const NOT_CONVERGED_COLOR: usize = 7;

fn heading(name: &str, unit: &str) -> String {
    let mut letters = name.chars();
    let first = letters.next().map(|letter| letter.to_ascii_uppercase());
    let name: String = first.into_iter().chain(letters).collect();
    match unit {
        "" => name,
        _ => format!("{name} ({unit})"),
    }
}

fn axis_over(name: &str, unit: &str, [from, to]: [f64; 2], logarithmic: bool) -> Axis {
    let name = heading(name, "");
    let axis = match (logarithmic, unit) {
        (true, _) => Axis::log(name).in_bracketed_unit(unit),
        (false, "°") => Axis::degrees(name),
        (false, _) => Axis::linear(name).in_bracketed_unit(unit),
    };
    axis.range(from, to)
}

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
        wavelength_m: variable.wavelength_m(x).unwrap_or(own_wavelength_m),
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

/// The widths, or a period's totals, against the swept number. Its x is in that number's own unit.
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
    readings.retain(|&reading| match reading {
        Reading::Absorption => sweep.points.iter().any(absorbs),
        Reading::Transmittance | Reading::Absorptance => is_found(reading),
        Reading::Reflected(_) | Reading::Transmitted(_) => false,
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
        series.color(reading.color()).stroke(if is_dashed {
            Stroke::Dashed
        } else {
            Stroke::Solid
        })
    };
    let values = |series: &Series| extent(series.points.iter().map(|point| point[1]));
    let mut drawn: Vec<_> = readings.iter().copied().map(series).collect();

    let mut y = Axis::linear("Width").in_unit(scale.unit());
    if scenario.period.is_some() {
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

    let missed = (sweep.points.iter()).filter(|p| !p.converged && p.error_estimate.is_some());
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
    table.with("Estimated relative error", errors)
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

/// What a design judges by.
pub fn objective_name(settings: &DesignSettings) -> String {
    let reading = match (settings.quantity, settings.order) {
        (Quantity::Reflectance, order) => order.map_or(Reading::Reflectance, Reading::Reflected),
        (Quantity::Transmittance, order) => {
            order.map_or(Reading::Transmittance, Reading::Transmitted)
        }
        (Quantity::Absorptance, _) => Reading::Absorptance,
        (width, _) => return format!("{width:?} width"),
    };
    reading.name()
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
    let variable = Variable::new("candidates tried", "");
    Trace {
        variable,
        measure: match settings.quantity.is_fraction() {
            true => Measure::Fraction,
            false => Measure::Width,
        },
        samples,
    }
}

/// The best value found against the number of candidates tried.
pub fn design_chart(settings: &DesignSettings, design: &Design) -> Chart {
    let (scale, unit) = match settings.quantity.is_fraction() {
        true => (WidthScale::Linear, ""),
        false => (WidthScale::DbMetre, WidthScale::DbMetre.unit()),
    };
    let on_scale = |width| scale.of(width, 1.0);
    let last = design.evaluations as f64;
    let y = Axis::linear(objective_name(settings)).in_unit(unit);
    let chart = Chart::lines(Axis::linear("Candidates tried"), y);
    let chart = chart.with(design_trace(settings, design).series("Best so far", scale));
    match design.initial_m.map(on_scale) {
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
    let unit = if settings.quantity.is_fraction() {
        ""
    } else {
        "m"
    };
    let objective = heading(&objective_name(settings), unit);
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
