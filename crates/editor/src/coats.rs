//! The ties between coats and their cores, which go by name.

use nacre_scene::geometry::cores_of;
use nacre_scene::{Body, Scenario, Shape};

/// A coat's cores. It has none while one of them is missing.
pub(crate) fn cores(scenario: &Scenario, body: usize) -> Vec<usize> {
    cores_of(scenario, body).unwrap_or_default()
}

/// Adds to `bodies` whatever `joins` accepts, given those so far, until it accepts no more.
pub(crate) fn grown(
    count: usize,
    bodies: &[usize],
    joins: impl Fn(usize, &[bool]) -> bool,
) -> Vec<usize> {
    let all = 0..count;
    let mut is_in = vec![false; all.len()];
    bodies.iter().for_each(|&body| is_in[body] = true);
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for body in all.clone() {
            if !is_in[body] && joins(body, &is_in) {
                (is_in[body], has_grown) = (true, true);
            }
        }
    }
    all.filter(|&body| is_in[body]).collect()
}

/// Whether a body with these cores is a coat on nothing but the marked bodies.
pub(crate) fn rests_on(cores: &[usize], is_in: &[bool]) -> bool {
    !cores.is_empty() && cores.iter().all(|&core| is_in[core])
}

/// These bodies, and every coat whose outline depends on one of them.
pub(crate) fn with_dependents(scenario: &Scenario, bodies: &[usize]) -> Vec<usize> {
    let joins = |body, is_in: &[bool]| cores(scenario, body).iter().any(|&core| is_in[core]);
    grown(scenario.bodies.len(), bodies, joins)
}

/// These bodies, their cores, and so on inward.
pub(crate) fn with_cores(scenario: &Scenario, bodies: &[usize]) -> Vec<usize> {
    closure(bodies, |body| cores(scenario, body))
}

/// These bodies, those that `linked` gives for them, and so on.
pub(crate) fn closure(bodies: &[usize], linked: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut found, mut next) = (bodies.to_vec(), 0);
    while let Some(&body) = found.get(next) {
        let mut inner = linked(body);
        inner.retain(|core| !found.contains(core));
        found.extend(inner);
        next += 1;
    }
    found
}

/// Those of `bodies`, and of the bodies under them, that have outlines of their own.
pub(crate) fn innermost(scenario: &Scenario, bodies: &[usize]) -> Vec<usize> {
    let mut found = with_cores(scenario, bodies);
    found.retain(|&body| !matches!(scenario.bodies[body].shape, Shape::Coat { .. }));
    found
}

pub(crate) fn shown_and_hidden(scenario: &mut Scenario) -> impl Iterator<Item = &mut Body> {
    let hidden = scenario.hidden.iter_mut().map(|hidden| &mut hidden.body);
    scenario.bodies.iter_mut().chain(hidden)
}

/// Puts a coat on the bodies that `heirs` gives for each of its cores, unless that leaves none.
pub(crate) fn retarget(shape: &mut Shape, heirs: impl Fn(&String) -> Vec<String>) {
    let mut names: Vec<String> = Vec::new();
    for name in shape.core_names().into_iter().flat_map(heirs) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if let (Shape::Coat { of, also, .. }, [first, rest @ ..]) = (shape, &names[..]) {
        (*of, *also) = (first.clone(), rest.to_vec());
    }
}

/// Moves every coat from the core of this name to others.
pub(crate) fn hand_over(scenario: &mut Scenario, core: &str, heirs: &[String]) {
    for body in shown_and_hidden(scenario) {
        retarget(&mut body.shape, |name| match name == core {
            true => heirs.to_vec(),
            false => vec![name.clone()],
        });
    }
}
