//! The range that a study first offers for a number.

use std::f64::consts::TAU;

use crate::study::Variable;
use crate::text::rounded;
use crate::{Layout, Parameter, Scenario, VACUUM_PERMITTIVITY};

/// An angle goes this far to either side.
const ANGLE_REACH_DEG: f64 = 45.0;
/// ε′ and ε″ go at least this high, which covers common ceramics and absorbers.
const HIGHEST_EPS: f64 = 12.0;
/// The same for μ′ and μ″, and for n and k.
const HIGHEST_MU: f64 = 4.0;
/// Halvings toward the place at which outlines meet.
const HALVINGS: usize = 10;
/// Steps on the way out to an end, so that a body cannot pass through another unseen.
const STEPS: u32 = 4;
/// An end keeps this share of its reach clear of that place, since a thin gap is slow to solve.
const CLEARANCE: f64 = 0.03;
/// The fewest significant digits of an end, and those of its distance from the present value.
const DIGITS: usize = 3;

/// Each face's body, and that of the face around it. `None` if the scenario is invalid.
fn nesting(scenario: &Scenario) -> Option<Vec<(usize, Option<usize>)>> {
    scenario.validate().ok()?;
    let layout = Layout::of(scenario).ok()?;
    let faces = &layout.arrangement().faces;
    let mut pairs = Vec::from_iter(
        faces
            .iter()
            .map(|it| (it.owner, it.parent.map(|it| faces[it].owner))),
    );
    pairs.sort_unstable();
    // Two outlines may cross and still leave one face each.
    pairs.extend((!layout.is_nested()).then_some((usize::MAX, None)));
    Some(pairs)
}

/// The range that suits a number's kind, whatever else is in the scene.
fn plain_bounds(parameter: &Parameter, scenario: &Scenario, value: f64) -> [f64; 2] {
    let up_to = |least: f64, highest: f64| [least.min(value), highest.max(2.0 * value)];
    let around = |reach: f64| [value - reach, value + reach];
    match (parameter.key(), parameter.unit(scenario)) {
        _ if parameter.name().is_some() && value != 0.0 => around(value.abs() / 2.0),
        ("eps", _) if value > 0.0 => up_to(1.0, HIGHEST_EPS),
        ("mu" | "n", _) if value > 0.0 => up_to(1.0, HIGHEST_MU),
        ("eps_loss", _) => up_to(0.0, HIGHEST_EPS),
        ("mu_loss" | "k", _) => up_to(0.0, HIGHEST_MU),
        ("sigma", _) => up_to(
            0.0,
            HIGHEST_EPS * TAU * scenario.frequency() * VACUUM_PERMITTIVITY,
        ),
        (_, "°") => around(ANGLE_REACH_DEG),
        ("center" | "position" | "focus" | "y", _) => around(scenario.vacuum_wavelength() / 2.0),
        _ if value != 0.0 => around(value.abs() / 2.0),
        (_, unit) if unit == scenario.unit.symbol() => around(scenario.vacuum_wavelength() / 2.0),
        _ => [0.0, 1.0],
    }
}

/// A range about a number's value in which the scenario stays valid and no outline meets another,
/// even if one of the `others` is at a bound of its own.
pub fn default_bounds(parameter: &Parameter, scenario: &Scenario, others: &[Variable]) -> [f64; 2] {
    let value = parameter.get(scenario).unwrap_or(0.0);
    let plain = plain_bounds(parameter, scenario, value);
    if ["frequency_hz", "wavelength"].contains(&parameter.key()) {
        return plain.map(|end| rounded(end, DIGITS));
    }
    let with = |scenario: &Scenario, parameter: &Parameter, value: f64| {
        let mut changed = scenario.clone();
        parameter.set(&mut changed, value).ok().map(|()| changed)
    };
    let present = nesting(scenario);
    let ends = others
        .iter()
        .flat_map(|it| [it.min, it.max].map(|end| with(scenario, &it.parameter, end)));
    let mut scenes = Vec::from_iter(ends.flatten().filter(|it| nesting(it) == present));
    scenes.push(scenario.clone());
    let is_clear = |value: f64| {
        let mut changed = scenes.iter().map(|it| with(it, parameter, value));
        changed.all(|it| it.is_some_and(|it| nesting(&it) == present))
    };
    let pulled_in = |end: f64| {
        let at = |share: f64| value + share * (end - value);
        let mut shares = (1..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
        let Some(mut blocked) = shares.find(|&share| !is_clear(at(share))) else {
            return rounded(end, DIGITS);
        };
        let mut clear = blocked - f64::from(STEPS).recip();
        for _ in 0..HALVINGS {
            let middle = clear.midpoint(blocked);
            *(if is_clear(at(middle)) {
                &mut clear
            } else {
                &mut blocked
            }) = middle;
        }
        let end = at(clear * (1.0 - CLEARANCE));
        let more_digits = (end / (end - value))
            .abs()
            .log10()
            .ceil()
            .clamp(0.0, f64::DIGITS.into());
        rounded(end, DIGITS + more_digits as usize)
    };
    // A body that touches others on both sides can only move by overlapping them.
    Some(plain.map(pulled_in))
        .filter(|[low, high]| low < high)
        .unwrap_or(plain.map(|end| rounded(end, DIGITS)))
}
