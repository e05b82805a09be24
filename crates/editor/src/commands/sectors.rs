//! Cutting a circle or a sector into sectors.

use nacre_scene::geometry::figures;
use nacre_scene::{Scenario, Shape};

use super::{adopt, is_core, own_name, push, remove_body, valid_nesting};
use crate::coats::hand_over;
use crate::number::tidy;
use crate::transform::{center, direction, extent, pair, wrap_degrees};
use crate::{Document, Nesting};

/// More sectors than this would be slow to solve and too thin to edit.
const MOST_SECTORS: usize = 64;

/// A body's shape if it is a sector, or its circle if it is one or a whole coat on one.
fn round_shape(scenario: &Scenario, body: usize) -> Option<Shape> {
    match &scenario.bodies[body].shape {
        shape @ (Shape::Circle { .. } | Shape::Sector { .. }) => Some(shape.clone()),
        Shape::Coat { .. } => {
            let (center, radius) = figures(scenario)[body].filled().as_circle()?;
            Some(Shape::Circle {
                center: pair(center),
                radius: tidy(radius),
            })
        }
        _ => None,
    }
}

/// The one circle or sector that [`split`] would cut.
pub fn splittable(document: &Document) -> Option<usize> {
    let bodies = &document.scenario().bodies;
    let body = match (document.selection(), bodies.len()) {
        (&[body], _) => body,
        ([], 1) => 0,
        _ => return None,
    };
    round_shape(document.scenario(), body).map(|_| body)
}

/// Cuts the selected circle or sector into equal sectors, `gap` apart. A layer around a concentric
/// circle becomes ring sectors, whose gap is measured halfway through the layer.
pub fn split(document: &mut Document, count: usize, gap: f64) -> Result<(), String> {
    let nesting = valid_nesting(document)?;
    let body = splittable(document).ok_or("Select one circle or sector to split.")?;
    if !(2..=MOST_SECTORS).contains(&count) {
        return Err(format!(
            "The number of sectors must be from 2 to {MOST_SECTORS}."
        ));
    }
    if gap.is_nan() || gap < 0.0 {
        return Err("The gap cannot be negative.".into());
    }
    let mut scenario = document.scenario().clone();
    let mut whole = scenario.bodies[body].clone();
    whole.shape = round_shape(&scenario, body).unwrap_or(whole.shape);
    let middle = center(&whole.shape);
    let concentric = |child| match round_shape(&scenario, child)? {
        Shape::Circle { center, radius } if center == [middle.x, middle.y] => Some((child, radius)),
        _ => None,
    };
    let core = nesting
        .children(Some(body))
        .into_iter()
        .find_map(concentric);
    let (outer, inner, start, sweep) = match whole.shape {
        Shape::Sector {
            radius,
            inner_radius,
            start_deg,
            sweep_deg,
            ..
        } => (radius, inner_radius, start_deg, sweep_deg),
        _ => (
            extent(&whole.shape) / 2.0,
            core.map_or(0.0, |(_, radius)| radius),
            90.0,
            360.0,
        ),
    };
    let each = sweep / count as f64;
    // Moving a full sector out along its bisector opens a gap with parallel sides.
    let (shift, trim) = if inner == 0.0 {
        (gap / 2.0 / (each / 2.0).to_radians().sin(), 0.0)
    } else {
        (0.0, (gap / f64::midpoint(inner, outer)).to_degrees())
    };
    if shift >= 0.9 * outer || trim >= 0.9 * each {
        return Err("That gap leaves nothing of the sectors. Make it smaller.".into());
    }
    let coated = whole.name.filter(|name| is_core(&scenario, name));
    let kept_core = core.filter(|_| coated.is_some());
    let mut heirs = Vec::from_iter(kept_core.map(|(core, _)| own_name(&mut scenario, core)));
    remove_body(&mut scenario, body);
    let mut added = Vec::new();
    for index in 0..count {
        let from = start + each * index as f64;
        let shape = Shape::Sector {
            center: pair(middle + shift * direction(from + each / 2.0)),
            radius: tidy(outer - shift),
            inner_radius: inner,
            start_deg: wrap_degrees(from + trim / 2.0),
            sweep_deg: each - trim,
        };
        let name = format!("sector {}", index + 1);
        let sector = push(&mut scenario, &name, shape, whole.material.clone());
        scenario.bodies[sector].priority = whole.priority;
        let mut formulas = whole.formulas.clone();
        formulas.retain(|field, _| field.to_string().starts_with("material"));
        scenario.bodies[sector].formulas = formulas;
        heirs.extend(scenario.bodies[sector].name.clone());
        added.push(sector);
    }
    if let Some(name) = coated {
        hand_over(&mut scenario, &name, &heirs);
    }
    if let Some(error) = Nesting::of(&scenario).error() {
        return Err(format!("The sectors do not fit: {error}"));
    }
    adopt(document, scenario, added);
    Ok(())
}
