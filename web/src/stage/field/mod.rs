//! The near field: how it is shown, and which samples that needs.

mod canvas;
mod colour_bar;
mod controls;
mod image;
mod painter;
mod print;
mod probe;

use std::sync::Arc;

use kurbo::Point;
use leptos::html;
use leptos::prelude::*;
use nacre_editor::Viewport;
use nacre_editor::surroundings::is_blank;
use nacre_memo::Memo;
use nacre_scene::{Error, FieldQuantity};
use nacre_view::FieldMode;

pub use self::colour_bar::{ColourBar, stops};
pub use self::controls::{ColourBarMenu, FieldControls};
use crate::browser;
use crate::choice::{Choice, choice};
use crate::examples::Showing;
use crate::solving::{FieldGrid, FieldView, Solving};
use crate::state::State;

/// The browser interpolates between samples, so a few pixels apart they still look sharp.
const CELL_PIXELS: f64 = 3.0;
/// On a larger canvas the cells grow instead, to bound the cost.
const MOST_CELLS: f64 = 90_000.0;

#[derive(Clone, Copy)]
pub struct NearField {
    /// `None` hides the field.
    pub mode: Choice<Option<FieldMode>>,
    pub scattered: Choice<bool>,
    quantity: Choice<FieldQuantity>,
    pub streamlines: Memo<Vec<Vec<Point>>>,
    /// The top of the colour bar, if the user has set it.
    top: Choice<Option<f64>>,
    pub playing: RwSignal<bool>,
    /// Whether the view is too wide for its samples to resolve the wave.
    unresolved: Memo<bool>,
    pub colour_bar: Memo<Option<ColourBar>>,
    grid: Signal<Option<Arc<FieldGrid>>>,
    image: NodeRef<html::Canvas>,
    view: Memo<Viewport>,
    state: State,
    solving: Solving,
}

fn cell_pixels(view: &Viewport) -> f64 {
    CELL_PIXELS.max((view.size.area() / MOST_CELLS).sqrt())
}

fn cells_of(
    view: &Viewport,
    cell_pixels: f64,
    scattered: bool,
    quantity: FieldQuantity,
) -> FieldView {
    let cells = (view.size / cell_pixels).ceil();
    FieldView {
        bounds: view.bounds(),
        columns: cells.width as _,
        rows: cells.height as _,
        // Only the field that is really there heats anything.
        scattered: scattered && quantity != FieldQuantity::Absorption,
        quantity,
    }
}

impl NearField {
    pub fn new(
        state: State,
        solving: Solving,
        view: Memo<Viewport>,
        problem: Memo<Option<Error>>,
    ) -> Self {
        let (mode, top) = (choice!(state, field_mode), choice!(state, field_top));
        let scattered = choice!(state, field_is_scattered);
        let quantity = choice!(state, field_quantity);
        let still = browser::media_query("(prefers-reduced-motion: reduce)");
        let playing = RwSignal::new(!still.get_untracked());
        Effect::new(move || playing.set(!still.get()));
        let cells = move |scattered| {
            cells_of(
                &view.get(),
                cell_pixels(&view.get()),
                scattered,
                quantity.get(),
            )
        };
        let unresolved = Memo::new(move |_| !cells(false).resolves(&state.scenario.read()));
        let wanted = Memo::new(move |_| {
            mode.get().is_some() && !unresolved.get() && !is_blank(&state.scenario.read())
        });
        Effect::new(move || solving.set_field_view(wanted.get().then(|| cells(scattered.get()))));
        // The Method tab's currents belong to another problem than the true field.
        let shown = Memo::new(move |_| {
            wanted.get() && problem.read().is_none() && state.overlay.read().is_none()
        });
        let grid = Signal::derive(move || solving.field().filter(|_| shown.get()));
        let colour_bar = Memo::new(move |last: Option<&Option<ColourBar>>| {
            let held = last.copied().flatten().filter(|_| state.in_gesture.get());
            let top = top.get().or(held.map(|bar| bar.top));
            let is_of_mode = solving.follower.mode().is_some();
            Some(ColourBar {
                is_of_mode,
                ..ColourBar::of(&*grid.get()?, mode.get()?, top)
            })
        });
        let streamlines = Memo::new(move |_| {
            let current = grid
                .get()
                .filter(|grid| grid.sharp && !solving.is_field_stale());
            current.map_or_else(Vec::new, |grid| image::flow_lines(&grid))
        });
        Self {
            mode,
            quantity,
            streamlines,
            scattered,
            top,
            playing,
            unresolved,
            colour_bar,
            grid,
            image: NodeRef::new(),
            view,
            state,
            solving,
        }
    }

    /// Why some or all of the field is missing, if it is.
    fn advice(self) -> Option<&'static str> {
        self.mode.get()?;
        if self.unresolved.get() {
            return Some("Zoom in to see the field");
        }
        let grid = self.grid.get().filter(|grid| grid.sharp)?;
        let has_gaps = grid.values.iter().any(|value| value[0].is_nan());
        has_gaps.then_some("Zoom in to see all of the field")
    }

    pub fn show(self, showing: Showing) {
        self.scattered.set(showing == Showing::Scattered);
        self.quantity.set(match showing {
            Showing::Intensity => FieldQuantity::Intensity,
            Showing::Flow => FieldQuantity::PowerFlow,
            _ => FieldQuantity::Axial,
        });
        if self.mode.get_untracked().is_some() {
            self.mode.set(Some(match showing {
                Showing::Wave | Showing::Scattered => FieldMode::Wave,
                _ => FieldMode::Magnitude,
            }));
        }
    }
}
