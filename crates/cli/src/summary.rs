//! Results in words and rounded numbers, as rows for [`crate::terminal::rows`].

use nacre_plot::study::Reading;
use nacre_plot::{WidthScale, format_number, format_quantity};
use nacre_scene::Scenario;
use nacre_scene::results::{Diffraction, Forces, MatrixRole, Report, Step};

/// As many as the default tolerance supports.
const DIGITS: usize = 4;

pub type Rows = Vec<Vec<String>>;

pub fn row(name: impl Into<String>, value: impl Into<String>) -> Vec<String> {
    vec![name.into(), value.into()]
}

/// With a plain minus, so that it can be pasted into a scenario.
pub fn number(value: f64) -> String {
    format_number(value, DIGITS).replace('−', "-")
}

/// Like [`number`], but without the digits that lie wholly below an error.
pub fn known_number(value: f64, error: f64) -> String {
    let known = value.abs().log10().floor() - error.log10().floor() + 1.0;
    let digits = if known.is_nan() {
        DIGITS
    } else {
        (known as usize).clamp(1, DIGITS)
    };
    format_number(value, digits).replace('−', "-")
}

pub fn quantity(value: f64, unit: &str) -> String {
    format_quantity(value, unit, DIGITS).replace('−', "-")
}

/// A width in metres and in decibels.
pub fn width(width_m: f64) -> String {
    known_width(width_m, 0.0)
}

fn known_width(width_m: f64, error_m: f64) -> String {
    let metres = known_number(width_m, error_m);
    match width_m > 0.0 {
        true => format!(
            "{metres} m, {:.2} dB(m)",
            WidthScale::DbMetre.of(width_m, 1.0)
        ),
        false => format!("{metres} m"),
    }
}

/// The scenario's name, if it has one.
pub fn title(scenario: &Scenario) -> Rows {
    scenario
        .name
        .iter()
        .map(|name| vec![name.clone()])
        .collect()
}

/// The worst of several solves, each an error estimate and whether it converged.
pub fn accuracy(solves: impl IntoIterator<Item = (Option<f64>, bool)>) -> Vec<String> {
    let (estimates, verdicts): (Vec<_>, Vec<_>) = solves.into_iter().unzip();
    let text = match estimates.into_iter().flatten().reduce(f64::max) {
        None => "none on a fixed mesh".to_owned(),
        Some(worst) if verdicts.contains(&false) => {
            format!("{worst:.0e}, NOT within the tolerance")
        }
        Some(worst) => format!("{worst:.0e}, within the tolerance"),
    };
    row("Error estimate", text)
}

/// The largest and the smallest of some values, each with the place that `at` describes.
pub fn extremes<P: Copy>(
    name: &str,
    samples: impl Iterator<Item = (P, f64)> + Clone,
    show: fn(f64) -> String,
    at: impl Fn(P) -> String,
) -> Rows {
    let order = |a: &(P, f64), b: &(P, f64)| a.1.total_cmp(&b.1);
    let ends = [
        ("Largest", samples.clone().max_by(order)),
        ("Smallest", samples.min_by(order)),
    ];
    let describe = |(end, sample): (&str, Option<(P, f64)>)| {
        let (place, value) = sample?;
        let text = format!("{} at {}", show(value), at(place));
        Some(row(format!("{end} {name}"), text))
    };
    ends.into_iter().filter_map(describe).collect()
}

/// The angles at which [`solve`] wants its report: against and along a plane wave.
pub fn back_and_forward(scenario: &Scenario) -> Vec<f64> {
    let forward = scenario.source.direction_deg();
    forward.map_or_else(Vec::new, |it| vec![it + 180.0, it])
}

pub fn solve(scenario: &Scenario, report: &Report) -> Rows {
    let mut rows = title(scenario);
    let wave = format!(
        "{:?} at {}, wavelength {}",
        scenario.polarization,
        quantity(scenario.frequency(), "Hz"),
        quantity(scenario.vacuum_wavelength() * scenario.unit.metres(), "m")
    );
    let elevation = scenario.elevation_deg.filter(|_| scenario.is_oblique());
    let elevation = elevation.map(|angle| format!(", elevation {}°", number(angle)));
    rows.push(row("Wave", wave + &elevation.unwrap_or_default()));
    let cross = |index: usize| report.rcs_cross_m.as_ref()?.get(index).copied();
    let echo = |index: usize| report.rcs_m.as_ref()?.get(index).copied();
    let widths = [
        ("Backscatter", echo(0)),
        ("  cross-polar", cross(0)),
        ("Forward scatter", echo(1)),
        ("  cross-polar", cross(1)),
        ("Scattering width", report.scattering_width_m),
        ("Extinction width", report.extinction_width_m),
    ];
    for (name, width_m) in widths {
        rows.extend(width_m.map(|width_m| row(name, width(width_m))));
    }
    let absorbed = |width_m| known_width(width_m, report.absorption_error_m.unwrap_or(0.0));
    rows.extend(
        report
            .absorption_width_m
            .map(|width_m| row("Absorption width", absorbed(width_m))),
    );
    let shares = report.body_absorption_m.iter().flatten().enumerate();
    for (body, &width_m) in shares.filter(|(_, width_m)| **width_m != 0.0) {
        let name = format!("  in {}", scenario.body_label(body));
        rows.push(row(name, absorbed(width_m)));
    }
    if let Some(radiation) = &report.radiation {
        let relative = |power| format!("{} times the bare source's", number(power));
        rows.push(row("Radiated power", relative(radiation.radiated_power)));
        let total = radiation.total_power;
        rows.extend(total.map(|power| row("Total power", relative(power))));
    }
    rows.extend(report.diffraction.iter().flat_map(orders));
    if let Some(bare) = &report.bare_ground {
        let part =
            |it: Reading| format!("{} {}", it.name().to_lowercase(), number(it.fraction(bare)));
        rows.push(row("Bare ground", Reading::TOTALS.map(part).join(", ")));
    }
    rows.push(row("Unknowns", report.unknowns.to_string()));
    rows.push(accuracy([(report.error_estimate, report.converged)]));
    rows
}

/// The totals of a periodic scene, each followed by its orders.
fn orders(result: &Diffraction) -> Rows {
    let mut rows = Vec::new();
    for (total, orders) in
        Reading::TOTALS
            .into_iter()
            .zip([&result.reflected[..], &result.transmitted, &[]])
    {
        rows.push(row(total.name(), number(total.fraction(result))));
        rows.extend(orders.iter().map(|it| {
            let text = format!(
                "{} toward {}°",
                number(it.efficiency),
                number(it.direction_deg)
            );
            row(format!("  order {}", it.order), text)
        }));
    }
    rows
}

pub fn forces(scenario: &Scenario, forces: &Forces) -> Rows {
    let mut rows = Vec::new();
    for (body, force) in forces.bodies.iter().enumerate() {
        let Some(force) = force else { continue };
        let ([x, y, z], torque) = (force.force_m.map(number), number(force.torque_m2));
        let name = scenario.body_label(body);
        rows.push(row(
            format!("Force on {name}"),
            format!("{x}, {y}, {z} m along x, y, z"),
        ));
        rows.push(row("  torque", format!("{torque} m²")));
    }
    rows
}

pub fn steps(scenario: &Scenario, steps: &[Step]) -> Rows {
    let heading = [
        "Step",
        "Unknowns",
        "Fill (s)",
        "Solve (s)",
        "Condition numbers",
    ];
    let describe = |step: &Step| {
        let conditions = step.matrices.iter().map(|matrix| {
            let role = match matrix.role {
                MatrixRole::Children => "children",
                MatrixRole::Interior => "interior",
                MatrixRole::Equivalent => "equivalent",
                _ => "final",
            };
            format!("{role} {}", number(matrix.condition))
        });
        vec![
            (step.body).map_or("final system".to_owned(), |body| scenario.body_label(body)),
            step.unknowns.to_string(),
            format!("{:.4}", step.fill_seconds),
            format!("{:.4}", step.solve_seconds),
            conditions.collect::<Vec<_>>().join(", "),
        ]
    };
    let heading = heading.map(str::to_owned).to_vec();
    let blank_and_heading = [Vec::new(), heading].into_iter();
    blank_and_heading
        .chain(steps.iter().map(describe))
        .collect()
}
