//! Which bodies each coat lies on.

use crate::text::{quote, suggest};
use crate::{Error, Scenario};

/// The indices of a coat's cores. Other bodies have none.
///
/// # Errors
/// A name that no body has, or that several have.
pub fn cores_of(scenario: &Scenario, coat: usize) -> Result<Vec<usize>, Error> {
    let find = |name: &String| {
        let bodies = scenario.bodies.iter();
        let mut named =
            (0..bodies.len()).filter(|&it| scenario.bodies[it].name.as_ref() == Some(name));
        let is_hidden = || (scenario.hidden.iter()).any(|it| it.body.name.as_ref() == Some(name));
        let names: Vec<&str> = match (named.next(), named.next()) {
            (Some(core), None) => return Ok(core),
            (Some(_), Some(_)) => {
                return Err("but several bodies have that name; rename one".into());
            }
            _ if is_hidden() => return Err("which is hidden; show it, or hide the coat too".into()),
            _ => bodies.filter_map(|body| body.name.as_deref()).collect(),
        };
        Err(match names.is_empty() {
            true => "but no body has a name; give the core a `name`".to_owned(),
            false => format!("but no body has that name; {}", suggest(name, &names)),
        })
    };
    let explained = |name: &String| {
        find(name).map_err(|problem| {
            let (label, name) = (scenario.body_label(coat), quote(name));
            Error::about(&[coat], format!("{label} is a coat of {name}, {problem}"))
        })
    };
    let names = scenario.bodies[coat].shape.core_names();
    names.into_iter().map(explained).collect()
}

/// Every body with its cores, each after those cores.
pub(crate) fn inside_out(scenario: &Scenario) -> Result<Vec<(usize, Vec<usize>)>, Error> {
    let count = scenario.bodies.len();
    let cores = (0..count).map(|body| cores_of(scenario, body));
    let cores: Vec<Vec<usize>> = cores.collect::<Result<_, _>>()?;
    let (mut order, mut is_placed) = (Vec::new(), vec![false; count]);
    for first in 0..count {
        let mut path = vec![first];
        while let Some(&body) = path.last().filter(|&&body| !is_placed[body]) {
            let Some(&core) = cores[body].iter().find(|&&core| !is_placed[core]) else {
                is_placed[body] = true;
                order.push((body, cores[body].clone()));
                path.pop();
                continue;
            };
            if let Some(start) = path.iter().position(|&known| known == core) {
                return Err(cycle(scenario, &path[start..]));
            }
            path.push(core);
        }
    }
    Ok(order)
}

fn cycle(scenario: &Scenario, coats: &[usize]) -> Error {
    let inner = coats[1..].iter().chain(&coats[..1]);
    let inner: Vec<String> = inner.map(|&body| scenario.body_label(body)).collect();
    let message = format!(
        "the coats form a cycle: {} is a coat of {}; put one of them on another body",
        scenario.body_label(coats[0]),
        inner.join(", which is a coat of ")
    );
    Error::about(coats, message)
}
