//! Adding coats.

use nacre_scene::geometry::figures;
use nacre_scene::{Scenario, Shape};

use super::{adopt, new_dielectric, outermost_chosen, own_name, push, valid_nesting};
use crate::coats::{cores, grown, rests_on, retarget};
use crate::number::round_to_digits;
use crate::{Document, Nesting, jacket};

/// A first coat's thickness relative to what it wraps.
const COAT_SHARE: f64 = 0.08;
/// On a slender body, such as a wing, it is at most this share of the narrower side.
const SLENDER_SHARE: f64 = 0.2;

/// What a new coat on these bodies lies on: they and the coats that they have, but for those that
/// a whole coat encloses.
fn surface(scenario: &Scenario, bodies: &[usize]) -> Vec<usize> {
    let is_coat = |body, is_in: &[bool]| rests_on(&cores(scenario, body), is_in);
    let (mut all, figures) = (
        grown(scenario.bodies.len(), bodies, is_coat),
        figures(scenario),
    );
    let whole = all.iter().filter(|&&body| figures[body].is_whole());
    let enclosed: Vec<usize> = whole
        .flat_map(|&body| figures[body].cores.clone())
        .collect();
    all.retain(|body| !enclosed.contains(body));
    all
}

fn chosen_surface(document: &Document, nesting: &Nesting) -> Vec<usize> {
    surface(document.scenario(), &outermost_chosen(document, nesting))
}

/// Appends a whole coat, and gives its cores names if they need them.
pub(crate) fn push_coat(scenario: &mut Scenario, cores: &[usize], thickness: f64) -> usize {
    let names: Vec<String> = cores.iter().map(|&core| own_name(scenario, core)).collect();
    let mut shape = Shape::coat("", thickness);
    retarget(&mut shape, |_| names.clone());
    let added = push(scenario, "coat", shape, new_dielectric(scenario));
    let priorities = cores.iter().map(|&core| scenario.bodies[core].priority);
    scenario.bodies[added].priority = priorities.max().unwrap_or(0);
    added
}

/// A round thickness that looks right on the selection.
pub fn suggested_thickness(document: &Document) -> f64 {
    let nesting = Nesting::of(document.scenario());
    let boxes = chosen_surface(document, &nesting).into_iter();
    let bounds = (boxes.filter_map(|body| nesting.bounds(body))).reduce(|all, one| all.union(one));
    let thickness = bounds.map_or(COAT_SHARE * document.scenario().vacuum_wavelength(), |it| {
        (COAT_SHARE * it.size().max_side()).min(SLENDER_SHARE * it.size().min_side())
    });
    round_to_digits(thickness, 1)
}

fn adopt_layer(document: &mut Document, scenario: Scenario, added: usize) -> Result<(), String> {
    let fault = scenario.validate().err();
    if let Some(error) = fault.or_else(|| Nesting::of(&scenario).error().cloned()) {
        return Err(format!("This coat cannot be made: {error}"));
    }
    adopt(document, scenario, vec![added]);
    Ok(())
}

/// Puts one coat on the selection, or on everything, over any coats that are there.
pub fn add_coat(document: &mut Document, thickness: f64) -> Result<(), String> {
    let cores = chosen_surface(document, &valid_nesting(document)?);
    if cores.is_empty() {
        return Err("Draw something to coat first.".into());
    }
    let mut scenario = document.scenario().clone();
    let added = push_coat(&mut scenario, &cores, thickness);
    adopt_layer(document, scenario, added)
}

fn jacket_for(document: &Document, thickness: f64) -> Option<Shape> {
    let (scenario, nesting) = (document.scenario(), Nesting::of(document.scenario()));
    let bodies = chosen_surface(document, &nesting);
    let is_apart = |&body: &usize| nesting.crossed_by(body).is_none();
    (bodies.len() > 1 && bodies.iter().all(is_apart))
        .then(|| jacket::around(scenario, &bodies, thickness))?
}

/// Whether the selection is several separate bodies that nearly fill a circle, as in a cable.
pub fn suits_jacket(document: &Document) -> bool {
    jacket_for(document, suggested_thickness(document)).is_some()
}

/// Puts a circle round such bodies, this far from the farthest. Unlike a coat, it fills the gaps
/// between them and does not follow them.
pub fn add_jacket(document: &mut Document, thickness: f64) -> Result<(), String> {
    valid_nesting(document)?;
    if thickness.is_nan() || thickness <= 0.0 {
        return Err("The thickness must be positive.".into());
    }
    let shape = jacket_for(document, thickness).ok_or("These bodies do not fill a circle.")?;
    let mut scenario = document.scenario().clone();
    let material = new_dielectric(&scenario);
    let added = push(&mut scenario, "jacket", shape, material);
    let bodies = Nesting::of(document.scenario()).with_contents(document.selection());
    let priorities = bodies
        .into_iter()
        .map(|body| scenario.bodies[body].priority);
    scenario.bodies[added].priority = priorities.min().unwrap_or(0);
    adopt_layer(document, scenario, added)
}
