//! Choosing which body fills an overlap.

use std::ops::RangeInclusive;

use nacre_scene::{Ground, Material, Scenario};

use super::valid_nesting;
use crate::coats::with_dependents;
use crate::{Document, Nesting};

/// The selection with its contents and coats, and the other bodies that it may overlap.
fn parties(document: &Document, nesting: &Nesting) -> Result<[Vec<usize>; 2], String> {
    if document.selection().is_empty() {
        return Err("Select a body first.".into());
    }
    let own = nesting.with_followers(document.selection());
    let tied = with_dependents(document.scenario(), &own);
    let meets = |other: usize| {
        let pairs = own
            .iter()
            .filter_map(|&body| nesting.bounds(body).zip(nesting.bounds(other)));
        pairs.into_iter().any(|(a, b)| a.overlaps(b))
    };
    let all = 0..document.scenario().bodies.len();
    let others = all.filter(|&it| !tied.contains(&it) && meets(it)).collect();
    Ok([own, others])
}

fn priorities(scenario: &Scenario, bodies: &[usize]) -> Option<RangeInclusive<i32>> {
    let all = bodies.iter().map(|&body| scenario.bodies[body].priority);
    Some(all.clone().min()?..=all.max()?)
}

fn shift(scenario: &mut Scenario, bodies: &[usize], steps: i32) {
    for &body in bodies {
        let priority = &mut scenario.bodies[body].priority;
        *priority = priority.saturating_add(steps);
    }
}

fn raise(scenario: &mut Scenario, own: &[usize], others: &[usize]) {
    if let Some((own_range, others)) = priorities(scenario, own).zip(priorities(scenario, others)) {
        let steps = others
            .end()
            .saturating_sub(*own_range.start())
            .saturating_add(1);
        shift(scenario, own, steps.max(0));
    }
}

const NO_OVERLAP: &str = "No other body overlaps the selection.";

/// Lets the selection, with its contents and coats, fill all of its overlaps.
pub fn bring_forward(document: &mut Document) -> Result<(), String> {
    let [own, others] = parties(document, &valid_nesting(document)?)?;
    if others.is_empty() {
        return Err(NO_OVERLAP.into());
    }
    document.edit(|scenario| raise(scenario, &own, &others));
    Ok(())
}

/// Lets other bodies fill the selection's overlaps. It stays in front of those that hold it.
pub fn send_back(document: &mut Document) -> Result<(), String> {
    let nesting = valid_nesting(document)?;
    let [own, others] = parties(document, &nesting)?;
    let holds = |other: &usize| {
        own.iter()
            .any(|&body| nesting.lineage(body).any(|it| it == *other))
    };
    let (hosts, others): (Vec<usize>, Vec<usize>) = others.into_iter().partition(holds);
    let ranges = [&own, &others].map(|bodies| priorities(document.scenario(), bodies));
    let [Some(own_range), Some(others)] = ranges else {
        return Err(NO_OVERLAP.into());
    };
    let steps = others
        .start()
        .saturating_sub(*own_range.end())
        .saturating_sub(1)
        .min(0);
    document.edit(|scenario| {
        shift(scenario, &own, steps);
        for host in hosts {
            let priority = &mut scenario.bodies[host].priority;
            *priority = own_range.start().saturating_add(steps).min(*priority);
        }
    });
    Ok(())
}

/// What lies at a height where there is no body.
fn open_material(scenario: &Scenario, y: f64) -> &Material {
    let layers = scenario.ground.iter().flat_map(Ground::layers);
    let layer = layers.take_while(|&(top, _)| top > y).last();
    layer.map_or(&scenario.background, |(_, material)| material)
}

/// Makes holes of the selected bodies: each comes forward, and takes the material around what it cuts.
pub fn cut_out(document: &mut Document) -> Result<(), String> {
    let nesting = valid_nesting(document)?;
    let [own, others] = parties(document, &nesting)?;
    if others.is_empty() {
        return Err("There is nothing to cut. Put the selection over another body first.".into());
    }
    let (before, mut scenario) = (document.scenario(), document.scenario().clone());
    for &body in document.selection() {
        // A body that crosses no outline cuts the one that it lies in.
        let cut = match nesting.crossed_by(body) {
            Some(_) => body,
            None => nesting.parent(body).unwrap_or(body),
        };
        let tied = with_dependents(before, &[cut]);
        let around = nesting.lineage(cut).find(|outer| !tied.contains(outer));
        let height = nesting.bounds(body).unwrap_or_default().center().y;
        let material = around.map_or(open_material(before, height), |it| {
            &before.bodies[it].material
        });
        scenario.bodies[body].material = material.clone();
    }
    raise(&mut scenario, &own, &others);
    document.edit(|current| *current = scenario);
    Ok(())
}
