//! Formulas that are typed into fields, and what other edits do to them.

use nacre_scene::expression::{evaluate, names};
use nacre_scene::{Parameter, Scenario};

use crate::number::{round_to_digits, tidy};

/// A field still follows its formula if they differ by no more than this share, as after `tidy`.
const AGREEMENT: f64 = 1e-12;
/// A new name starts at this share of the field's value, if no value of it gives the field's own.
const FIRST_SHARE: f64 = 0.1;

/// Whether a text is meant as a formula with a name in it. It may still be malformed further on.
pub fn is_formula(text: &str) -> bool {
    let mut has_name = false;
    let _ = evaluate(text, &mut |_| {
        has_name = true;
        Ok(1.0)
    });
    // Rust reads `inf` and `NaN` as numbers, and so would the user.
    has_name && text.trim().parse::<f64>().is_err()
}

fn value_of(formula: &str, scenario: &Scenario, unknown: Option<f64>) -> Option<f64> {
    let number = |name: &str| scenario.numbers.get(name).copied().or(unknown);
    evaluate(formula, &mut |name| number(name).ok_or_else(String::new)).ok()
}

/// A value for the new names in a formula that leaves its field about where it is.
fn first_value(formula: &str, scenario: &Scenario, current: f64) -> f64 {
    let at = |value: f64| value_of(formula, scenario, Some(value)).unwrap_or(f64::NAN);
    // These solve a + b·x, a + b/x and a + b·x² for x.
    let linear = (current - at(0.0)) / (at(1.0) - at(0.0));
    let inverse = (at(0.5) - at(1.0)) / (current - 2.0 * at(1.0) + at(0.5));
    let is_bare = names(formula).is_ok_and(|names| names == [formula.trim()]);
    let solves = |&value: &f64| {
        let is_near = (at(value) - current).abs() <= AGREEMENT.sqrt() * current.abs();
        value.is_finite() && is_near && (value != 0.0 || is_bare)
    };
    let fallback = match current == 0.0 {
        true => 1.0,
        false => round_to_digits(FIRST_SHARE * current.abs(), 1),
    };
    let solution = [linear, inverse, linear.sqrt()].into_iter().find(solves);
    solution.map_or(fallback, tidy)
}

/// Makes a field follow a formula, and defines the names in it that are new.
pub fn enter(scenario: &mut Scenario, field: &Parameter, formula: &str) -> Result<(), String> {
    let current = field.get(scenario).map_err(|error| error.to_string())?;
    let (mut changed, first) = (scenario.clone(), first_value(formula, scenario, current));
    for name in names(formula).unwrap_or_default() {
        changed.numbers.entry(name).or_insert(first);
    }
    (field.set_formula(&mut changed, formula)).map_err(|error| error.to_string())?;
    *scenario = changed;
    Ok(())
}

/// Takes the formula from each field that an edit has given another value, or has removed.
pub(crate) fn drop_overruled(scenario: &mut Scenario) -> Vec<(Parameter, String)> {
    let owned = |(field, text): (Parameter, &str)| (field, text.to_owned());
    let formulas: Vec<_> = scenario.all_formulas().into_iter().map(owned).collect();
    if formulas.is_empty() {
        return formulas;
    }
    let fields: Vec<Parameter> = formulas.iter().map(|it| it.0.clone()).collect();
    let (mut dropped, mut is_exact) = (Vec::new(), true);
    for ((field, text), held) in formulas
        .into_iter()
        .zip(Parameter::get_all(&fields, scenario))
    {
        match held.zip(value_of(&text, scenario, None)) {
            Some((held, due)) if (held - due).abs() <= AGREEMENT * held.abs() => {
                is_exact &= held == due
            }
            _ => {
                field.drop_formula(scenario);
                dropped.push((field, text));
            }
        }
    }
    if !is_exact {
        // A link would open with the exact values. All that could fail has just been dropped.
        let _ = scenario.evaluate_formulas();
    }
    dropped
}

/// Passes the changes to a body's fields, or to the scenario's own, on to the plain named numbers that they are set to, so
/// that dragging a radius of `r` drags `r`.
pub(crate) fn pass_to_names(scenario: &mut Scenario, body: Option<usize>) {
    let is_plain = |name: &str| {
        scenario.numbers.contains_key(name) && Parameter::named(name).formula(scenario).is_none()
    };
    let changes: Vec<(String, f64)> = (scenario.all_formulas().into_iter())
        .filter(|(field, text)| field.body() == body && is_plain(text))
        .filter_map(|(field, name)| Some((name.to_owned(), field.get(scenario).ok()?)))
        .filter(|(name, value)| scenario.numbers[name] != *value)
        .collect();
    if changes.is_empty() {
        return;
    }
    let mut changed = scenario.clone();
    changed.numbers.extend(changes);
    if changed.evaluate_formulas().is_ok() && changed.validate().is_ok() {
        *scenario = changed;
    }
}

/// A formula for `factor` times as much. A factor that an earlier call added is merged with it.
pub(crate) fn scaled(formula: &str, factor: f64) -> String {
    let earlier = formula.rsplit_once(") * ").and_then(|(start, factor)| {
        let inner = start.strip_prefix('(').filter(|it| names(it).is_ok())?;
        Some((inner, factor.parse::<f64>().ok()?))
    });
    let (inner, earlier) = earlier.unwrap_or((formula, 1.0));
    match tidy(earlier * factor) {
        1.0 => inner.to_owned(),
        factor => format!("({inner}) * {factor}"),
    }
}
