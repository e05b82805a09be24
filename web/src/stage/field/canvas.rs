//! The canvas that shows the near field under the drawing.

use std::sync::Arc;

use kurbo::Size;
use leptos::prelude::*;
use nacre_memo::Memo;
use nacre_view::FieldMode;

use super::NearField;
use super::image::{brightest_phase, on_screen};
use super::painter::{Frame, NOT_PAINTED, Painter, Picture};
use crate::browser::sentence;
use crate::solving::{FieldGrid, dimmed};
use crate::stage::colour::Palette;

/// The pictures on their way through the painter, and the one on the canvas.
#[derive(Clone, Copy)]
struct Screen {
    field: NearField,
    painter: StoredValue<Option<Painter>, LocalStorage>,
    last_id: StoredValue<u32>,
    /// The pictures whose frames may still come, oldest first.
    sent: StoredValue<Vec<(u32, Arc<FieldGrid>)>>,
    /// With the canvas's size. It changes with the pixels, so that they are never out of place.
    shown: RwSignal<Option<(Arc<FieldGrid>, Size)>>,
}

impl Screen {
    fn send(self, grid: Arc<FieldGrid>, mut picture: Picture) {
        *self.last_id.write_value() += 1;
        picture.id = self.last_id.get_value();
        self.sent.write_value().push((picture.id, grid));
        let mut painter = self.painter.write_value();
        if painter.is_none() {
            *painter = Painter::start(move |frame| self.receive(frame));
        }
        if let Some(painter) = &*painter {
            painter.paint(&picture);
        }
    }

    fn clear(self) {
        self.sent.write_value().clear();
        self.shown.maybe_update(|shown| shown.take().is_some());
        self.painter.read_value().as_ref().inspect(|p| p.rest());
    }

    fn receive(self, frame: Option<Frame>) {
        if let Some(frame) = frame {
            self.show(frame);
        } else {
            self.clear();
            self.field.state.complain(sentence(NOT_PAINTED));
            // The next picture starts another. This one's listener is still running.
            let failed = self.painter.write_value().take();
            queue_microtask(move || drop(failed));
        }
    }

    fn show(self, frame: Frame) -> Option<()> {
        let mut sent = self.sent.write_value();
        sent.retain(|(id, _)| *id >= frame.id);
        let (_, grid) = sent.first().filter(|(id, _)| *id == frame.id)?;
        let size = frame.show_on(&self.field.image.get_untracked()?)?;
        self.shown.maybe_update(|shown| {
            let before = shown.replace((grid.clone(), size));
            !before.is_some_and(|before| Arc::ptr_eq(&before.0, grid) && before.1 == size)
        });
        Some(())
    }
}

impl NearField {
    /// One pixel for each sample, stretched into place by the browser.
    pub fn canvas(self, is_pressed: Memo<bool>) -> impl IntoView {
        let screen = Screen {
            field: self,
            painter: StoredValue::new_local(None),
            last_id: StoredValue::default(),
            sent: StoredValue::default(),
            shown: RwSignal::default(),
        };
        let is_held = Memo::new(move |_| is_pressed.get() || self.state.in_gesture.get());
        // During a drag the image is stretched once, by the painter. The browser would do it for
        // every frame, which is slow without a GPU.
        let stretched = Memo::new(move |_| {
            let view = self.view.get();
            let fills_view = self.grid.get()?.view.bounds == view.bounds();
            let size = view.size.round();
            (is_held.get() && fills_view).then_some([size.width, size.height])
        });
        let is_stale = Memo::new(move |_| self.solving.is_field_stale());
        // A paused wave opens at its brightest phase.
        let phased = StoredValue::new(None);
        let opening_phase = move |grid: &FieldGrid| {
            let opened = Some(self.state.opened.get());
            let is_playing = self.playing.get();
            if phased.get_value() == opened || (!is_playing && is_stale.get()) {
                return None;
            }
            phased.set_value(opened);
            (!is_playing).then(|| brightest_phase(grid))
        };
        Effect::new(move || {
            let (Some(grid), Some(bar)) = (self.grid.get(), self.colour_bar.get()) else {
                return screen.clear();
            };
            let mut picture = Picture::still(&grid, &bar, Palette::of(self.state.dark.get()));
            picture.phase = opening_phase(&grid);
            // The wave stands still in a gesture, which leaves those frames to the drawing and the plot.
            picture.moves = bar.mode == FieldMode::Wave && self.playing.get() && !is_held.get();
            picture.stretched = stretched.get();
            screen.send(grid, picture);
        });
        let shown = move || Some(screen.shown.get()?.0);
        let placement = move || {
            let (grid, size) = screen.shown.get()?;
            let place = on_screen(&grid, &self.view.get());
            if place.round() == size.to_rect() {
                return Some("none".to_owned());
            }
            let (x, y) = (place.width() / size.width, place.height() / size.height);
            Some(format!(
                "matrix({x}, 0, 0, {y}, {}, {})",
                place.x0, place.y0
            ))
        };
        view! {
            <canvas
                class="field"
                class:stale=dimmed(is_stale.into())
                node_ref=self.image
                aria-hidden="true"
                hidden=move || shown().is_none()
                data-part=move || shown().and(self.colour_bar.get()).map(|colour_bar| colour_bar.part())
                data-sharp=move || (self.is_sharp() && shown().is_some_and(|grid| grid.sharp)).to_string()
                style:transform=placement
            />
        }
    }

    fn is_sharp(self) -> bool {
        self.grid.get().is_some_and(|grid| grid.sharp)
    }
}
