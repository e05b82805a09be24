//! Setting bodies aside, and bringing them back.

use nacre_scene::{HiddenBody, Scenario};

use super::{adopt, remove_body, renumber_studies};
use crate::Document;
use crate::coats::{cores, grown, with_cores, with_dependents};

/// An index into a scenario's `bodies`, or into its `hidden`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed {
    Shown(usize),
    Hidden(usize),
}

/// Every body in the order that they had before any was hidden.
pub fn listing(scenario: &Scenario) -> Vec<Listed> {
    let mut all: Vec<_> = (0..scenario.bodies.len()).map(Listed::Shown).collect();
    let mut hidden: Vec<_> = (0..scenario.hidden.len()).collect();
    hidden.sort_by_key(|&index| scenario.hidden[index].place);
    for index in hidden {
        all.insert(
            scenario.hidden[index].place.min(all.len()),
            Listed::Hidden(index),
        );
    }
    all
}

/// Takes bodies and their coats out of the problem. Their contents stay, and their surroundings
/// fill their place.
pub fn hide(document: &mut Document, bodies: &[usize]) {
    let mut scenario = document.scenario().clone();
    let bodies = with_dependents(&scenario, bodies);
    for (place, listed) in listing(&scenario).into_iter().enumerate().rev() {
        match listed {
            Listed::Shown(body) if bodies.contains(&body) => {
                scenario
                    .hidden
                    .push(HiddenBody::new(place, scenario.bodies[body].clone()));
                remove_body(&mut scenario, body);
            }
            Listed::Shown(_) => {}
            Listed::Hidden(index) => scenario.hidden[index].place = place,
        }
    }
    adopt(document, scenario, Vec::new());
}

/// These hidden bodies, the hidden cores that they need, and the hidden coats on those.
fn with_ties(scenario: &Scenario, hidden: &[usize]) -> Vec<usize> {
    let (mut whole, first) = (scenario.clone(), scenario.bodies.len());
    whole
        .bodies
        .extend(whole.hidden.drain(..).map(|it| it.body));
    let asked: Vec<usize> = hidden.iter().map(|index| first + index).collect();
    let returns = |body, is_in: &[bool]| {
        let cores = cores(&whole, body);
        cores.iter().any(|core| *core >= first && is_in[*core])
            && cores.iter().all(|&core| core < first || is_in[core])
    };
    let tied = grown(whole.bodies.len(), &with_cores(&whole, &asked), returns).into_iter();
    tied.filter_map(|body| body.checked_sub(first)).collect()
}

/// Puts some of the hidden bodies back with their cores and coats, and selects them.
pub fn show(document: &mut Document, hidden: &[usize]) {
    let before = document.scenario();
    let hidden = with_ties(before, hidden);
    let mut scenario = before.clone();
    (scenario.bodies, scenario.hidden) = (Vec::new(), Vec::new());
    let (mut new_indices, mut selection) = (Vec::new(), Vec::new());
    for (place, listed) in listing(before).into_iter().enumerate() {
        let (indices, body) = match listed {
            Listed::Shown(body) => (&mut new_indices, &before.bodies[body]),
            Listed::Hidden(index) if hidden.contains(&index) => {
                (&mut selection, &before.hidden[index].body)
            }
            Listed::Hidden(index) => {
                scenario
                    .hidden
                    .push(HiddenBody::new(place, before.hidden[index].body.clone()));
                continue;
            }
        };
        indices.push(scenario.bodies.len());
        scenario.bodies.push(body.clone());
    }
    renumber_studies(&mut scenario, |body| new_indices.get(body).copied());
    // Named numbers may have changed meanwhile, or have gone.
    let mut current = scenario.clone();
    if current.evaluate_formulas().is_ok() && current.validate().is_ok() {
        scenario = current;
    }
    adopt(document, scenario, selection);
}
