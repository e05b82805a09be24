//! Edits that need no pointer. Each is one undo step, or fails with a sentence and changes nothing.

mod arrange;
mod coating;
mod copies;
mod hiding;
mod naming;
mod order;
mod sectors;

use kurbo::{Point, Vec2};
use nacre_scene::{Body, Material, Parameter, Scenario, Shape};

use crate::coats::{hand_over, innermost};
use crate::number::round_to_digits;
use crate::stretch::move_shapes;
use crate::transform::{carry, center, pair, pivot, rotate, scale};
use crate::{Document, Nesting};
use naming::{bearers, is_core, kind, own_name, unused_name};

pub use arrange::{Repetition, mirror, repeat, selection_bounds, suggested_step};
pub(crate) use coating::push_coat;
pub use coating::{add_coat, add_jacket, suggested_thickness, suits_jacket};
pub use copies::{copy, cut, duplicate, paste};
pub use hiding::{Listed, hide, listing, show};
pub use naming::{display_name, rename};
pub use order::{bring_forward, cut_out, send_back};
pub use sectors::{split, splittable};

/// Permittivities for new bodies, taken in turn so that neighbours differ.
const NEW_PERMITTIVITIES: [f64; 4] = [2.3, 4.0, 3.0, 6.0];
/// The search for a core's place tries this many points each way.
const CORE_SEARCH_POINTS: usize = 25;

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
    keep_varying(scenario, survives);
}

/// Drops from the studies each number that `survives` refuses.
fn keep_varying(scenario: &mut Scenario, survives: impl Fn(&mut Parameter) -> bool) {
    let studies = &mut scenario.studies;
    studies
        .sweep
        .take_if(|sweep| !survives(&mut sweep.parameter));
    (studies.parameter_map)
        .take_if(|map| !(survives(&mut map.x.parameter) && survives(&mut map.y.parameter)));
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

/// Puts a core in each selected body, or in its innermost layer.
pub fn add_core(document: &mut Document) -> Result<(), String> {
    let nesting = valid_nesting(document)?;
    let mut scenario = document.scenario().clone();
    let mut added = Vec::new();
    for mut host in innermost(&scenario, &outermost_chosen(document, &nesting)) {
        while let [only] = nesting.children(Some(host))[..]
            && let [only] = innermost(&scenario, &[only])[..]
            && nesting.lineage(only).skip(1).any(|outer| outer == host)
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
        let core = push(&mut scenario, "core", shape, material);
        scenario.bodies[core].priority = scenario.bodies[host].priority;
        added.push(core);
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

/// Removes the selected bodies and leaves their contents. The coats of a coat move in to its
/// cores, and a coat that has no core left goes too.
pub fn delete(document: &mut Document) {
    let mut scenario = document.scenario().clone();
    let mut is_doomed: Vec<bool> = (0..scenario.bodies.len())
        .map(|body| document.selection().contains(&body))
        .collect();
    let mut lost = Vec::new();
    while let Some(index) = is_doomed.iter().rposition(|&it| it) {
        let body = scenario.bodies[index].clone();
        remove_body(&mut scenario, index);
        is_doomed.remove(index);
        lost.push(body);
        while let Some(Body { name, shape, .. }) = lost.pop() {
            let Some(name) =
                name.filter(|it| is_core(&scenario, it) && bearers(&scenario, it) == 0)
            else {
                continue;
            };
            let exists = |core: &&String| bearers(&scenario, core) > 0;
            let heirs: Vec<String> = shape
                .core_names()
                .into_iter()
                .filter(exists)
                .cloned()
                .collect();
            hand_over(&mut scenario, &name, &heirs);
            let is_orphan = |body: &Body| body.shape.core_names().contains(&&name);
            for (body, is_doomed) in scenario.bodies.iter().zip(&mut is_doomed) {
                *is_doomed |= is_orphan(body);
            }
            let hidden = scenario.hidden.extract_if(.., |it| is_orphan(&it.body));
            lost.extend(hidden.map(|it| it.body));
        }
    }
    adopt(document, scenario, Vec::new());
}

/// Removes a named number. The fields that followed it keep their values.
pub fn remove_number(document: &mut Document, name: &str) {
    document.edit(|scenario| {
        scenario.numbers.remove(name);
        keep_varying(scenario, |parameter| parameter.name() != Some(name));
    });
}

/// Moves `bodies` together with their contents, their cores and their coats.
pub fn with_contents(scenario: &mut Scenario, bodies: &[usize], motion: impl Fn(&mut Shape)) {
    let bodies = Nesting::of(scenario).with_contents(bodies);
    move_shapes(scenario, &bodies, &motion);
}

/// Turns `bodies` and their contents counter-clockwise, about the mean of their centres.
pub fn turn(scenario: &mut Scenario, bodies: &[usize], degrees: f64) {
    let pivot = pivot(scenario, bodies);
    with_contents(scenario, bodies, |shape| rotate(shape, pivot, degrees));
}

/// Moves the selection and its contents.
pub fn nudge(document: &mut Document, shift: Vec2) {
    let selection = document.selection().to_vec();
    let change = |shape: &mut Shape| carry(shape, Point::ZERO, shift.to_point());
    document.edit(|scenario| with_contents(scenario, &selection, change));
}
