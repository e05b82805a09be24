//! The numbers under the pattern: echo widths, cross sections and who absorbs what.

use std::sync::Arc;

use leptos::prelude::*;
use nacre_plot::study::Reading;
use nacre_plot::{WidthScale, format_number, format_quantity};
use nacre_scene::Scenario;
use nacre_scene::results::Report;

use super::controls::READOUT_DIGITS;
use crate::solving::Answer;
use crate::widgets::table;

/// Absorption below this part of the extinction is rounding noise.
const LOSSLESS: f64 = 1e-12;
/// Absorption whose relative error may exceed this is shown to fewer digits.
const ROUGH: f64 = 0.01;
const ROUGH_DIGITS: usize = 2;
/// More bars than this are summed in a last one.
const MOST_SHARES: usize = 8;

pub fn body_name(scenario: &Scenario, body: usize) -> String {
    let name = scenario.bodies.get(body).and_then(|body| body.name.clone());
    name.unwrap_or_else(|| format!("body {}", body + 1))
}

fn absorption(report: &Report) -> Option<f64> {
    let (width, extinction) = (report.absorption_width_m?, report.extinction_width_m?);
    let is_noise = width.abs() <= LOSSLESS * extinction.abs();
    Some(if is_noise { 0.0 } else { width })
}

/// The error is bounded relative to the extinction, which may dwarf the absorption.
fn is_absorption_rough(
    Answer {
        scenario, report, ..
    }: &Answer,
) -> bool {
    let error = report.error_estimate.unwrap_or(scenario.solver.tolerance())
        * report.extinction_width_m.unwrap_or(0.0);
    absorption(report).is_some_and(|width| width != 0.0 && error.abs() > ROUGH * width.abs())
}

/// Each quantity's name and text.
fn quantities(answer: &Answer, scale: WidthScale) -> Vec<(String, String)> {
    let Answer {
        scenario, report, ..
    } = answer;
    let wavelength_m = scenario.vacuum_wavelength() * scenario.unit.metres();
    let rounded = |width_m: f64, digits: usize| {
        let wavelengths = format_number(width_m / wavelength_m, digits.min(READOUT_DIGITS - 1));
        let metres = format_quantity(width_m, "m", digits);
        format!("{metres} · {wavelengths} λ")
    };
    let length = |width_m: f64| rounded(width_m, READOUT_DIGITS);
    let absorbed = |width_m: f64| match is_absorption_rough(answer) {
        true => format!("≈ {}", rounded(width_m, ROUGH_DIGITS)),
        false => length(width_m),
    };
    let echo = |width_m: f64| match scale {
        _ if width_m == 0.0 => "none".to_owned(),
        WidthScale::Linear => length(width_m),
        _ => format!("{:.2} {}", scale.of(width_m, wavelength_m), scale.unit()).replace('-', "−"),
    };
    let ratio = |power| format!("{} × bare source", format_number(power, READOUT_DIGITS));
    let rows = match &report.radiation {
        Some(radiation) => vec![
            ("Radiated power", Some(ratio(radiation.radiated_power))),
            ("Total power", radiation.total_power.map(ratio)),
        ],
        None => vec![
            ("Back", answer.back_and_forward_m.map(|[b, _]| echo(b))),
            ("Forward", answer.back_and_forward_m.map(|[_, f]| echo(f))),
            ("Scattering width", report.scattering_width_m.map(length)),
            ("Absorption width", absorption(report).map(absorbed)),
            ("Extinction width", report.extinction_width_m.map(length)),
        ],
    };
    let known = |(name, text): (&str, Option<_>)| Some((name.to_owned(), text?));
    rows.into_iter()
        .filter_map(known)
        .chain(efficiencies(answer))
        .collect()
}

/// A period's totals and orders, and then the totals of the bare ground.
fn efficiencies(
    Answer {
        scenario, report, ..
    }: &Answer,
) -> Vec<(String, String)> {
    // The tolerance bounds an efficiency's absolute error, so a faint order gets no more decimals.
    let decimals = (-scenario.solver.tolerance().log10())
        .round()
        .clamp(2.0, 6.0) as usize
        - 2;
    let percent = |fraction: f64| format!("{:.decimals$}%", 100.0 * fraction).replace('-', "−");
    let mut rows = Vec::new();
    if let Some(result) = &report.diffraction {
        rows.extend(Reading::TOTALS.map(|it| (it.name(), percent(it.fraction(result)))));
        let reflected = result
            .reflected
            .iter()
            .map(|it| (Reading::Reflected(it.order), it));
        let transmitted = result
            .transmitted
            .iter()
            .map(|it| (Reading::Transmitted(it.order), it));
        rows.extend(reflected.chain(transmitted).map(|(reading, order)| {
            let text = format!(
                "{} · {:.1}°",
                percent(order.efficiency),
                order.direction_deg
            );
            (reading.name().replace('-', "−"), text)
        }));
    }
    if let Some(bare) = &report.bare_ground {
        let named = |it: Reading| {
            (
                format!("Bare {}", it.name().to_lowercase()),
                percent(it.fraction(bare)),
            )
        };
        rows.extend([Reading::Reflectance, Reading::Transmittance].map(named));
    }
    rows
}

/// Each absorbing body's name and its share, the largest first.
fn shares(answer: &Answer) -> Option<Vec<(String, f64)>> {
    let total = absorption(&answer.report).filter(|&total| total != 0.0)?;
    let widths = answer.report.body_absorption_m.as_ref()?.iter().enumerate();
    let mut shares: Vec<_> = widths
        .map(|(body, width)| (body_name(&answer.scenario, body), width / total))
        .filter(|(_, share)| share.abs() > LOSSLESS)
        .collect();
    shares.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    if shares.len() > MOST_SHARES {
        let rest = shares.split_off(MOST_SHARES - 1);
        let share = rest.iter().map(|(_, share)| share).sum();
        shares.push((format!("{} others", rest.len()), share));
    }
    Some(shares)
}

fn share_bars(answer: &Answer) -> Option<AnyView> {
    let digits = ROUGH_DIGITS + usize::from(!is_absorption_rough(answer));
    let bar = |(name, share): (String, f64)| {
        view! {
            <li>
                <span>{name}</span>
                <span class="share-bar" style:width=format!("{:.1}%", 100.0 * share.clamp(0.0, 1.0)) />
                <span>{format!("{}%", format_number(100.0 * share, digits))}</span>
            </li>
        }
    };
    let bars = shares(answer)?.into_iter().map(bar).collect_view();
    let heading = format!(
        "Share of the absorption, {:?}",
        answer.scenario.polarization
    );
    Some(view! { <h2>{heading}</h2><ul class="shares">{bars}</ul> }.into_any())
}

/// A column for each answer.
pub fn view(answers: &[Arc<Answer>], scale: WidthScale) -> Option<AnyView> {
    let columns: Vec<_> = answers.iter().map(|a| quantities(a, scale)).collect();
    let names = columns.first().filter(|column| !column.is_empty())?;
    let row = |(name, _): &(String, String)| {
        let cells = columns.iter().map(|column| {
            let cell = column.iter().find(|(other, _)| other == name);
            cell.map(|(_, text)| text.clone()).unwrap_or_default()
        });
        [name.to_owned()].into_iter().chain(cells).collect()
    };
    let polarizations = answers
        .iter()
        .map(|a| format!("{:?}", a.scenario.polarization));
    let headings = ["Result".to_owned()].into_iter().chain(polarizations);
    let figures = table(headings.collect(), names.iter().map(row).collect());
    let bars = answers.iter().map(|a| share_bars(a)).collect_view();
    Some((figures, bars).into_any())
}
