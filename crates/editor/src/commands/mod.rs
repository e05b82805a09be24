//! Edits that need no pointer. Each is one undo step, or fails with a sentence and changes nothing.

mod arrange;
mod copies;
mod hiding;
mod sectors;

use kurbo::{Point, Vec2};
use nacre_scene::{Body, Material, Parameter, Scenario, Shape};

use crate::number::round_to_digits;
use crate::transform::{carry, center, extent, mean, pair, rotate, scale};
use crate::{Document, Nesting, coat};

pub use arrange::{Repetition, mirror, repeat, selection_bounds, suggested_step};
pub use copies::{copy, cut, duplicate, paste};
pub use hiding::{Listed, hide, listing, show};
pub use sectors::{split, splittable};

/// Permittivities for new bodies, taken in turn so that neighbours differ.
const NEW_PERMITTIVITIES: [f64; 4] = [2.3, 4.0, 3.0, 6.0];
/// A first coat's thickness relative to what it wraps.
const COAT_SHARE: f64 = 0.08;
/// How often a suggested thickness is halved in search of room.
const COAT_ATTEMPTS: usize = 6;
/// The search for a core's place tries this many points each way.
const CORE_SEARCH_POINTS: usize = 25;

fn kind(shape: &Shape) -> &'static str {
    match shape {
        Shape::Circle { .. } => "circle",
        Shape::Ellipse { .. } => "ellipse",
        Shape::Rectangle { .. } => "rectangle",
        Shape::Sector { .. } => "sector",
        Shape::Polygon { .. } => "polygon",
        _ => "outline",
    }
}

/// A body's name, or its kind and number.
pub fn display_name(scenario: &Scenario, index: usize) -> String {
    scenario.bodies.get(index).map_or_else(String::new, |body| {
        (body.name.clone()).unwrap_or_else(|| format!("{} {}", kind(&body.shape), index + 1))
    })
}

fn unused_name(scenario: &Scenario, name: &str) -> String {
    let stem = match name.rsplit_once(' ') {
        Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
        _ => name,
    };
    let is_free =
        |name: &String| (scenario.bodies.iter()).all(|body| body.name.as_ref() != Some(name));
    std::iter::once(name.to_owned())
        .chain((2..).map(|number| format!("{stem} {number}")))
        .find(is_free)
        .unwrap_or_default()
}

fn new_dielectric(scenario: &Scenario) -> Material {
    let uses = |eps: &f64| {
        let same =
            |body: &&Body| matches!(&body.material, Material::Medium(m) if m.eps == Some(*eps));
        scenario.bodies.iter().filter(same).count()
    };
    let rarest = NEW_PERMITTIVITIES.into_iter().min_by_key(uses);
    Material::dielectric(rarest.unwrap_or(NEW_PERMITTIVITIES[0]), 0.0)
}

fn push(scenario: &mut Scenario, name: &str, shape: Shape, material: Material) -> usize {
    let mut body = Body::new(shape, material);
    body.name = Some(unused_name(scenario, name));
    scenario.bodies.push(body);
    scenario.bodies.len() - 1
}

/// Appends a dielectric body named after its kind.
pub(crate) fn push_shape(scenario: &mut Scenario, shape: Shape) -> usize {
    let material = new_dielectric(scenario);
    push(scenario, kind(&shape), shape, material)
}

/// Removes a body, and keeps the studies pointing at the numbers that they meant.
fn remove_body(scenario: &mut Scenario, index: usize) {
    scenario.bodies.remove(index);
    renumber_studies(scenario, |body| {
        (body != index).then(|| body - usize::from(body > index))
    });
}

/// Points the studies at each body's new index, and drops what they vary of a body that has none.
fn renumber_studies(scenario: &mut Scenario, new_index: impl Fn(usize) -> Option<usize>) {
    let survives = |parameter: &mut Parameter| match parameter.body().map(&new_index) {
        Some(Some(body)) => {
            *parameter = parameter.on_body(body);
            true
        }
        Some(None) => false,
        None => true,
    };
    let studies = &mut scenario.studies;
    studies
        .sweep
        .take_if(|sweep| !survives(&mut sweep.parameter));
    studies.design.take_if(|design| {
        design
            .variables
            .retain_mut(|variable| survives(&mut variable.parameter));
        design.variables.is_empty()
    });
}

fn adopt(document: &mut Document, scenario: Scenario, selection: Vec<usize>) {
    document.edit(|current| *current = scenario);
    document.select(selection);
}

/// Adds one dielectric body and selects it.
pub fn add_shape(document: &mut Document, shape: Shape) {
    let mut scenario = document.scenario().clone();
    let added = push_shape(&mut scenario, shape);
    adopt(document, scenario, vec![added]);
}

/// Adds bodies as they are, such as imported ones, and selects them.
pub fn add_shapes(document: &mut Document, name: &str, shapes: Vec<Shape>) {
    let mut scenario = document.scenario().clone();
    let mut add = |shape| {
        let material = new_dielectric(&scenario);
        push(&mut scenario, name, shape, material)
    };
    let added = shapes.into_iter().map(&mut add).collect();
    adopt(document, scenario, added);
}

/// The outermost of the selected bodies, or of all bodies when none is selected.
fn outermost_chosen(document: &Document, nesting: &Nesting) -> Vec<usize> {
    let selection = document.selection();
    if selection.is_empty() {
        return nesting.children(None);
    }
    let is_outermost = |&body: &usize| {
        !nesting
            .lineage(body)
            .skip(1)
            .any(|b| selection.contains(&b))
    };
    selection.iter().copied().filter(is_outermost).collect()
}

fn valid_nesting(document: &Document) -> Result<Nesting, String> {
    let nesting = Nesting::of(document.scenario());
    match nesting.error() {
        Some(error) => Err(format!("Mend the drawing first: {error}")),
        None => Ok(nesting),
    }
}

fn coated(document: &Document, thickness: f64) -> Result<Scenario, String> {
    let scenario = document.scenario();
    let wrapped = outermost_chosen(document, &valid_nesting(document)?);
    if wrapped.is_empty() {
        return Err("Draw something to coat first.".into());
    }
    let shapes: Vec<_> = wrapped
        .iter()
        .map(|&body| &scenario.bodies[body].shape)
        .collect();
    let size = shapes.iter().map(|shape| extent(shape)).fold(0.0, f64::max);
    if !(1e-6 * size..=1e4 * size).contains(&thickness) {
        return Err("The thickness must be positive, and between a millionth of the body and ten thousand times it.".into());
    }
    let mut obstacle = None;
    for shape in coat::candidates(&shapes, thickness) {
        let mut trial = scenario.clone();
        let added = push(&mut trial, "coat", shape, new_dielectric(scenario));
        let nesting = Nesting::of(&trial);
        let in_the_way = match nesting.error() {
            Some(error) => error.bodies().iter().copied().find(|&body| body != added),
            None if nesting.crossed_by(added).is_some() => nesting.crossed_by(added),
            None if wrapped
                .iter()
                .all(|&body| nesting.parent(body) == Some(added)) =>
            {
                return Ok(trial);
            }
            None => wrapped
                .iter()
                .find_map(|&body| nesting.parent(body).filter(|&p| p != added)),
        };
        obstacle = obstacle.or(in_the_way);
    }
    Err(match obstacle {
        Some(body) => format!(
            "A coat this thick would run into “{}”. Make it thinner, or select that body too.",
            display_name(scenario, body)
        ),
        None => "No coat of this thickness fits around this outline. Try another.".into(),
    })
}

/// A round thickness that looks right on the selection and has room.
pub fn suggested_thickness(document: &Document) -> f64 {
    let scenario = document.scenario();
    let nesting = Nesting::of(scenario);
    let size = (outermost_chosen(document, &nesting).iter())
        .map(|&body| nesting.outlines()[body].bounds())
        .reduce(|all, one| all.union(one))
        .map_or(scenario.vacuum_wavelength(), |bounds| {
            bounds.size().max_side()
        });
    let first = round_to_digits(COAT_SHARE * size, 1);
    std::iter::successors(Some(first), |thickness| {
        Some(round_to_digits(thickness / 2.1, 1))
    })
    .take(COAT_ATTEMPTS)
    .find(|&thickness| coated(document, thickness).is_ok())
    .unwrap_or(first)
}

/// Wraps the selection, or everything, in one new layer.
pub fn add_coat(document: &mut Document, thickness: f64) -> Result<(), String> {
    let scenario = coated(document, thickness)?;
    let added = scenario.bodies.len() - 1;
    adopt(document, scenario, vec![added]);
    Ok(())
}

/// Puts a core in each selected body, or in its innermost layer.
pub fn add_core(document: &mut Document) -> Result<(), String> {
    let nesting = valid_nesting(document)?;
    let mut scenario = document.scenario().clone();
    let mut added = Vec::new();
    for mut host in outermost_chosen(document, &nesting) {
        while let [only] = nesting.children(Some(host))[..]
            && nesting.outlines()[only].contains(center(&scenario.bodies[host].shape))
        {
            host = only;
        }
        let shape = core_of(&scenario.bodies[host].shape, host, &nesting).ok_or_else(|| {
            format!(
                "“{}” has no room for a core.",
                display_name(&scenario, host)
            )
        })?;
        let material = match scenario.bodies[host].material {
            Material::Pec => new_dielectric(&scenario),
            _ => Material::Pec,
        };
        added.push(push(&mut scenario, "core", shape, material));
    }
    if added.is_empty() {
        return Err("Draw something to put a core in first.".into());
    }
    adopt(document, scenario, added);
    Ok(())
}

/// The host at half its size, or else a circle where the host has most room.
fn core_of(shape: &Shape, host: usize, nesting: &Nesting) -> Option<Shape> {
    let children = nesting.children(Some(host));
    let is_symmetric = matches!(
        shape,
        Shape::Circle { .. } | Shape::Ellipse { .. } | Shape::Rectangle { .. }
    );
    if is_symmetric && children.is_empty() {
        let mut core = shape.clone();
        scale(&mut core, center(shape), 0.5);
        return Some(core);
    }
    let outlines = nesting.outlines();
    let room = |place: Point| {
        let walls = children.iter().chain([&host]);
        (walls.map(|&wall| outlines[wall].nearest(place).distance(place))).fold(f64::MAX, f64::min)
    };
    let bounds = outlines[host].bounds();
    let share = |step: usize| (step as f64 + 0.5) / CORE_SEARCH_POINTS as f64;
    let (room, place) = (0..CORE_SEARCH_POINTS.pow(2))
        .map(|i| {
            let (across, up) = (share(i % CORE_SEARCH_POINTS), share(i / CORE_SEARCH_POINTS));
            bounds.origin() + Vec2::new(across * bounds.width(), up * bounds.height())
        })
        .filter(|&place| nesting.body_at(place) == Some(host))
        .map(|place| (room(place), place))
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    (room > 1e-6 * bounds.size().max_side()).then(|| Shape::Circle {
        center: pair(place),
        radius: round_to_digits(room / 2.0, 2),
    })
}

/// Removes the selected bodies and leaves their contents.
pub fn delete(document: &mut Document) {
    let mut scenario = document.scenario().clone();
    for index in (0..scenario.bodies.len()).rev() {
        if document.selection().contains(&index) {
            remove_body(&mut scenario, index);
        }
    }
    adopt(document, scenario, Vec::new());
}

/// Changes the shapes of `bodies` and of everything inside them.
pub fn with_contents(scenario: &mut Scenario, bodies: &[usize], change: impl Fn(&mut Shape)) {
    for body in Nesting::of(scenario).with_contents(bodies) {
        change(&mut scenario.bodies[body].shape);
    }
}

/// Turns `bodies` and their contents counter-clockwise, about the mean of their centres.
pub fn turn(scenario: &mut Scenario, bodies: &[usize], degrees: f64) {
    let pivot = mean(
        bodies
            .iter()
            .map(|&body| center(&scenario.bodies[body].shape)),
    );
    with_contents(scenario, bodies, |shape| rotate(shape, pivot, degrees));
}

/// Moves the selection and its contents.
pub fn nudge(document: &mut Document, shift: Vec2) {
    let selection = document.selection().to_vec();
    let change = |shape: &mut Shape| carry(shape, Point::ZERO, shift.to_point());
    document.edit(|scenario| with_contents(scenario, &selection, change));
}
