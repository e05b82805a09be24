//! Named numbers, and the fields that follow from them.

pub mod expression;
pub(crate) mod inline;

use std::collections::BTreeMap;

use crate::text::{brief, quote, suggest};
use crate::{Error, Parameter, Scenario, limits};

type Numbers = BTreeMap<String, f64>;

impl Scenario {
    /// Every formula, with the number that it gives.
    #[doc(hidden)]
    pub fn all_formulas(&self) -> Vec<(Parameter, &str)> {
        let own = self
            .formulas
            .iter()
            .map(|(field, text)| (field.clone(), text.as_str()));
        let of_bodies = self.bodies.iter().enumerate().flat_map(|(index, body)| {
            (body.formulas.iter())
                .map(move |(field, text)| (field.within(Some(index)), text.as_str()))
        });
        own.chain(of_bodies).collect()
    }
}

/// The number that each formula gives. Those of named numbers are taken in the order of their needs.
pub(crate) fn values(scenario: &Scenario) -> Result<Vec<(Parameter, f64)>, Error> {
    check_names(&scenario.numbers)?;
    let (mut numbers, mut values) = (scenario.numbers.clone(), Vec::new());
    let (mut waiting, mut fields) = (Vec::new(), Vec::new());
    for (field, text) in scenario.all_formulas() {
        let needs = expression::names(text).map_err(|it| fault(scenario, &field, text, &it))?;
        match field.name().map(str::to_owned) {
            Some(name) => waiting.push(Definition {
                name,
                needs,
                field,
                text,
            }),
            None => fields.push((field, text)),
        }
    }
    let value_of = |field: &Parameter, text: &str, numbers: &Numbers| {
        evaluate(text, numbers).map_err(|problem| fault(scenario, field, text, &problem))
    };
    while !waiting.is_empty() {
        let is_ready = |it: &Definition| it.first_need(&waiting).is_none();
        let next = waiting
            .iter()
            .position(is_ready)
            .ok_or_else(|| cycle(&waiting))?;
        let Definition {
            name, field, text, ..
        } = waiting.swap_remove(next);
        let value = value_of(&field, text, &numbers)?;
        numbers.insert(name, value);
        values.push((field, value));
    }
    for (field, text) in fields {
        let value = value_of(&field, text, &numbers)?;
        values.push((field, value));
    }
    Ok(values)
}

/// A named number that has a formula.
struct Definition<'a> {
    name: String,
    needs: Vec<String>,
    field: Parameter,
    text: &'a str,
}

impl Definition<'_> {
    fn first_need(&self, waiting: &[Self]) -> Option<usize> {
        waiting
            .iter()
            .position(|other| self.needs.contains(&other.name))
    }
}

fn cycle(waiting: &[Definition]) -> Error {
    let next = |&index: &usize| waiting[index].first_need(waiting);
    // As many steps as there are definitions lead into a cycle.
    let mut walk = std::iter::successors(Some(0), next).skip(waiting.len());
    let first = walk.next().unwrap_or(0);
    let rest = walk.take_while(|&index| index != first).chain([first]);
    let rest: Vec<String> = rest.map(|index| quote(&waiting[index].name)).collect();
    Error::new(format!(
        "the formulas form a cycle: {} needs {}; give one of them a plain value",
        quote(&waiting[first].name),
        rest.join(", which needs ")
    ))
}

fn check_names(numbers: &Numbers) -> Result<(), Error> {
    crate::check::at_most("named numbers", numbers.len(), limits::NAMED_NUMBERS)
        .map_err(Error::new)?;
    match numbers.keys().find(|name| !expression::is_name(name)) {
        Some(name) => Err(Error::new(format!(
            "{} cannot name a number: start with a letter from a to z, go on with letters, digits \
             or _, and avoid `pi`",
            quote(name)
        ))),
        None => Ok(()),
    }
}

fn evaluate(text: &str, numbers: &Numbers) -> Result<f64, String> {
    let value = expression::evaluate(text, &mut |name| {
        numbers.get(name).copied().ok_or_else(|| {
            let known: Vec<&str> = numbers.keys().map(String::as_str).collect();
            let hint = match known.is_empty() {
                true => "define it in `numbers`".to_owned(),
                false => suggest(name, &known),
            };
            format!("no number is named {}; {hint}", quote(name))
        })
    })?;
    match value.is_finite() {
        true => Ok(value),
        false => Err(format!("it gives {}, not a finite number", brief(value))),
    }
}

pub(crate) fn fault(scenario: &Scenario, field: &Parameter, text: &str, problem: &str) -> Error {
    let owner = field.body().map(|body| scenario.body_label(body) + ": ");
    let (place, text) = (quote(&field.within(None).to_string()), quote(text));
    let message = format!(
        "{}the formula {text} for {place}: {problem}",
        owner.unwrap_or_default()
    );
    Error::about(field.body().as_slice(), message)
}
