//! Repaints only the part of the drawing that has changed.
//!
//! Without a GPU, painting a canvas and laying it over the field cost in proportion to that part.

use kurbo::{Rect, Size};
use web_sys::HtmlCanvasElement;

use super::pen::Pen;
use super::primitive::Primitive;

/// What is on a canvas.
#[derive(Default)]
pub struct Painted {
    primitives: Vec<Primitive>,
    /// Its size in CSS pixels, and its own pixels to each.
    format: Option<(Size, f64)>,
}

fn changed_area(old: &[Primitive], new: &[Primitive]) -> Option<Rect> {
    // What was added or removed is taken to lie between the parts that are the same at both ends.
    let is_same = |(a, b): &(&Primitive, &Primitive)| a == b;
    let first = old.iter().zip(new).take_while(is_same).count();
    let [old, new] = [old, new].map(|all| &all[first..]);
    let from_end = old.iter().rev().zip(new.iter().rev());
    let last = from_end.take_while(is_same).count();
    let [old, new] = [old, new].map(|all| &all[..all.len() - last]);
    let changes: Vec<Rect> = match old.len() == new.len() {
        true => (old.iter().zip(new))
            .flat_map(|(old, new)| old.changes_to(new))
            .collect(),
        false => old.iter().chain(new).filter_map(Primitive::reach).collect(),
    };
    changes.into_iter().reduce(|a, b| a.union(b))
}

impl Painted {
    pub fn repaint(
        self,
        canvas: HtmlCanvasElement,
        size: Size,
        ratio: f64,
        paint: impl FnOnce(&Pen),
    ) -> Option<Self> {
        let mut pen = Pen::recording(canvas, size, ratio)?;
        paint(&pen);
        let (primitives, format) = (pen.take_record(), Some((size, ratio)));
        let changed = match format == self.format {
            true => changed_area(&self.primitives, &primitives),
            false => Some(size.to_rect()),
        };
        if let Some(area) = changed {
            let area = if area.is_finite() {
                area
            } else {
                size.to_rect()
            };
            // A clip between two pixels leaves no seam.
            let pixels = area.intersect(size.to_rect()).scale_from_origin(ratio);
            pen.redraw(
                pixels.expand().scale_from_origin(ratio.recip()),
                &primitives,
            );
        }
        Some(Self { primitives, format })
    }
}
