//! The names of bodies, by which coats know their cores.

use nacre_scene::{Body, Scenario, Shape};

use crate::Document;
use crate::coats::hand_over;

pub(super) fn kind(shape: &Shape) -> &'static str {
    match shape {
        Shape::Circle { .. } => "circle",
        Shape::Ellipse { .. } => "ellipse",
        Shape::Rectangle { .. } => "rectangle",
        Shape::Sector { .. } => "sector",
        Shape::Polygon { .. } => "polygon",
        Shape::Coat { .. } => "coat",
        _ => "outline",
    }
}

/// A body's name, or its kind and number.
pub fn display_name(scenario: &Scenario, index: usize) -> String {
    scenario.bodies.get(index).map_or_else(String::new, |body| {
        (body.name.clone()).unwrap_or_else(|| format!("{} {}", kind(&body.shape), index + 1))
    })
}

fn all_bodies(scenario: &Scenario) -> impl Iterator<Item = &Body> {
    let hidden = scenario.hidden.iter().map(|hidden| &hidden.body);
    scenario.bodies.iter().chain(hidden)
}

pub(super) fn bearers(scenario: &Scenario, name: &str) -> usize {
    let named = all_bodies(scenario).filter(|body| body.name.as_deref() == Some(name));
    named.count()
}

pub(super) fn is_core(scenario: &Scenario, name: &String) -> bool {
    all_bodies(scenario).any(|body| body.shape.core_names().contains(&name))
}

pub(super) fn unused_name(scenario: &Scenario, name: &str) -> String {
    let stem = match name.rsplit_once(' ') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => name,
    };
    std::iter::once(name.to_owned())
        .chain((2..).map(|number| format!("{stem} {number}")))
        .find(|name| bearers(scenario, name) == 0)
        .unwrap_or_default()
}

/// A name that only this body has. It is given one if it has none.
pub(super) fn own_name(scenario: &mut Scenario, body: usize) -> String {
    let name = match scenario.bodies[body].name.clone() {
        Some(name) if bearers(scenario, &name) == 1 => name,
        Some(name) if is_core(scenario, &name) => name,
        _ => unused_name(scenario, &display_name(scenario, body)),
    };
    scenario.bodies[body].name = Some(name.clone());
    name
}

/// Renames a body, and keeps its coats on it.
pub fn rename(document: &mut Document, body: usize, name: Option<String>) -> Result<(), String> {
    let scenario = document.scenario();
    let old = scenario.bodies[body].name.clone();
    if old == name {
        return Ok(());
    }
    let core = old.filter(|old| is_core(scenario, old) && bearers(scenario, old) == 1);
    let is_taken =
        |name: &&String| bearers(scenario, name) > 0 && (core.is_some() || is_core(scenario, name));
    if let Some(name) = name.as_ref().filter(is_taken) {
        return Err(format!(
            "Another body is named “{name}”, and coats know their cores by name."
        ));
    }
    if core.is_some() && name.is_none() {
        return Err("This body needs a name, by which its coat knows it.".into());
    }
    document.edit(|scenario| {
        if let Some(core) = core {
            hand_over(scenario, &core, name.as_slice());
        }
        scenario.bodies[body].name = name;
    });
    Ok(())
}
