//! Mirroring the selection, and repeating it in a grid or a ring.

use kurbo::{Point, Rect, Vec2};
use nacre_scene::{Shape, limits};

use super::copies::{Group, clearance};
use super::{adopt, valid_nesting, with_contents};
use crate::number::tidy;
use crate::surroundings::body_bounds;
use crate::transform::{Mirror, carry, rotate};
use crate::{Document, Nesting};

const NOTHING_SELECTED: &str = "Select a body first.";

/// Where copies go. The counts include the original.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Repetition {
    /// Each copy is one step from the last.
    Row { count: usize, step: Vec2 },
    /// Columns are `step.x` apart, and rows `step.y`.
    Grid {
        columns: usize,
        rows: usize,
        step: Vec2,
    },
    /// Copies are turned about the centre by equal angles.
    Ring { count: usize, center: Point },
}

/// The box around the selected bodies.
pub fn selection_bounds(document: &Document) -> Option<Rect> {
    body_bounds(&Group::selected_in(document).part)
}

/// Round steps along x and y at which copies of something with these bounds stand apart.
pub fn suggested_step(bounds: Rect) -> Vec2 {
    let step = |length| tidy(clearance(length, bounds));
    Vec2::new(step(bounds.width()), step(bounds.height()))
}

/// Adds `count` changed copies of the selection, and selects them with the original.
fn add_copies(
    document: &mut Document,
    count: usize,
    change: impl Fn(usize, &mut Shape),
    advice: &str,
) -> Result<(), String> {
    valid_nesting(document)?;
    let (group, mut scenario) = (Group::selected_in(document), document.scenario().clone());
    if group.part.bodies.is_empty() {
        return Err(NOTHING_SELECTED.into());
    }
    if count.saturating_mul(group.part.bodies.len()) > limits::BODIES - scenario.bodies.len() {
        return Err(format!(
            "That would make more than the limit of {} bodies.",
            limits::BODIES
        ));
    }
    let mut selection = document.selection().to_vec();
    for copy in 1..=count {
        selection.extend(group.add_to(&mut scenario, |shape| change(copy, shape)));
    }
    if let Some(error) = Nesting::of(&scenario).error() {
        return Err(format!("The copies do not fit: {error}. {advice}"));
    }
    adopt(document, scenario, selection);
    Ok(())
}

/// Repeats the selection and its contents.
pub fn repeat(document: &mut Document, repetition: Repetition) -> Result<(), String> {
    let count = match repetition {
        Repetition::Row { count, .. } | Repetition::Ring { count, .. } => count,
        Repetition::Grid { columns, rows, .. } => columns.saturating_mul(rows),
    };
    if count < 2 {
        return Err("Ask for two or more, counting the original.".into());
    }
    let shift = |shape: &mut Shape, by: Vec2| carry(shape, Point::ZERO, by.to_point());
    let change = |copy: usize, shape: &mut Shape| match repetition {
        Repetition::Row { step, .. } => shift(shape, copy as f64 * step),
        Repetition::Grid { columns, step, .. } => {
            let (column, row) = ((copy % columns) as f64, (copy / columns) as f64);
            shift(shape, Vec2::new(column * step.x, row * step.y));
        }
        Repetition::Ring { center, .. } => {
            rotate(shape, center, 360.0 * copy as f64 / count as f64)
        }
    };
    add_copies(document, count - 1, change, "Space them further apart.")
}

/// Reflects the selection and its contents, or adds their mirror image.
pub fn mirror(document: &mut Document, mirror: Mirror, keeps_original: bool) -> Result<(), String> {
    if keeps_original {
        return add_copies(
            document,
            1,
            |_, shape| mirror.reflect(shape),
            "Move the mirror line.",
        );
    }
    let selection = document.selection().to_vec();
    if selection.is_empty() {
        return Err(NOTHING_SELECTED.into());
    }
    document.edit(|scenario| with_contents(scenario, &selection, |shape| mirror.reflect(shape)));
    Ok(())
}
