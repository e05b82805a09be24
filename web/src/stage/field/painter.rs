//! The page's side of `static/field-worker.js`, which colours the near field and moves its wave.

use js_sys::{Array, Float32Array, Uint8Array};
use kurbo::Size;
use leptos::prelude::*;
use nacre_view::FieldMode;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{
    Event, HtmlCanvasElement, ImageBitmap, ImageBitmapRenderingContext, MessageEvent, Worker,
};

use super::colour_bar::{ColourBar, stops};
use crate::solving::{FieldGrid, solver_file};
use crate::stage::colour::{self, Palette};

const COLOURS: usize = 256;

pub const NOT_PAINTED: &str = "the near field could not be painted; check the connection";

#[derive(Serialize)]
pub struct Picture {
    /// Comes back with each frame.
    pub id: u32,
    /// Real and imaginary parts in turn. A cell with NaN stays clear.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    values: Float32Array,
    cells: [usize; 2],
    mode: &'static str,
    top: f64,
    /// RGBA, from the bottom of the colour bar to its top.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    colours: Uint8Array,
    /// In radians. Without it the wave goes on from where it is.
    pub phase: Option<f32>,
    pub moves: bool,
    /// The size of the frames, if they are not to have one pixel for each cell.
    pub stretched: Option<[f64; 2]>,
}

impl Picture {
    pub fn still(grid: &FieldGrid, bar: &ColourBar, palette: &Palette) -> Self {
        let colours = (0..COLOURS).flat_map(|index| {
            let share = index as f64 / (COLOURS - 1) as f64;
            let [red, green, blue] = colour::along(stops(bar.mode, palette), share);
            [red, green, blue, u8::MAX]
        });
        Self {
            id: 0,
            values: grid.values.as_flattened().into(),
            cells: [grid.view.columns, grid.view.rows],
            mode: match bar.mode {
                FieldMode::Wave => "Wave",
                FieldMode::Magnitude => "Magnitude",
                FieldMode::Phase => "Phase",
            },
            top: bar.top,
            colours: Vec::from_iter(colours).as_slice().into(),
            phase: None,
            moves: false,
            stretched: None,
        }
    }
}

/// A painted picture.
pub struct Frame {
    pub id: u32,
    bitmap: ImageBitmap,
}

impl Frame {
    /// Hands the pixels to a canvas without copying them, and gives its new size.
    pub fn show_on(self, canvas: &HtmlCanvasElement) -> Option<Size> {
        let (width, height) = (self.bitmap.width(), self.bitmap.height());
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        let context = canvas.get_context("bitmaprenderer").ok()??;
        (context.unchecked_into::<ImageBitmapRenderingContext>())
            .transfer_from_image_bitmap(&self.bitmap);
        Some(Size::new(width.into(), height.into()))
    }
}

/// A worker, which ends when this is dropped.
pub struct Painter {
    worker: Worker,
    _listener: Closure<dyn Fn(Event)>,
}

impl Painter {
    /// `on_frame` is given `None` if the worker fails.
    pub fn start(on_frame: impl Fn(Option<Frame>) + 'static) -> Option<Self> {
        let worker = Worker::new(&solver_file("field-worker.js")).ok()?;
        let sender = worker.clone();
        let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            on_frame(event.dyn_ref::<MessageEvent>().and_then(|message| {
                let parts: Array = message.data().unchecked_into();
                let (id, bitmap) = (parts.get(0).as_f64()? as u32, parts.get(1).unchecked_into());
                Some(Frame { id, bitmap })
            }));
            // A hidden page has no frames, and so its wave rests.
            let sender = sender.clone();
            request_animation_frame(move || drop(sender.post_message(&JsValue::NULL)));
        });
        worker.set_onmessage(Some(listener.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.as_ref().unchecked_ref()));
        Some(Self {
            worker,
            _listener: listener,
        })
    }

    pub fn paint(&self, picture: &Picture) {
        if let Ok(message) = serde_wasm_bindgen::to_value(picture) {
            let _ = self.worker.post_message(&message);
        }
    }

    /// Stops the wave and forgets the picture.
    pub fn rest(&self) {
        let _ = self.worker.post_message(&JsValue::FALSE);
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
