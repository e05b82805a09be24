//! The near field: asks for it, colours it and animates it.

use std::f32::consts::TAU;
use std::sync::Arc;

use kurbo::{Point, Rect, Size};
use leptos::html;
use leptos::prelude::*;
use nacre_editor::Viewport;
use nacre_editor::number::{format_digits, round_to_step, tidy};
use nacre_scene::{Error, Polarization};
use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

use super::colour::{self, Palette, Rgb};
use super::pen::Pen;
use crate::browser;
use crate::examples::Showing;
use crate::solving::{FieldGrid, FieldView, Solving, dimmed};
use crate::state::State;

/// The browser interpolates between samples, so a few pixels apart they still look sharp.
const CELL_PIXELS: f64 = 3.0;
/// On a larger canvas the cells grow instead, to bound the cost.
const MOST_CELLS: f64 = 90_000.0;
/// With fewer samples in a wavelength the picture would show waves that are not there.
const LEAST_CELLS_PER_WAVELENGTH: f64 = 2.5;
/// Slow enough to follow a crest by eye.
const PERIOD_MS: f64 = 2600.0;
/// The wave is repainted this often, which leaves every other frame to the solver's answers.
const FRAME_MS: f64 = 30.0;
/// The share of samples inside the colour bar; the rest are hot spots at corners and sources.
const SHARE_IN_RANGE: f64 = 0.997;
const COLOURS: usize = 256;

/// How the complex field is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Wave,
    Magnitude,
    Phase,
}

impl Look {
    pub fn stops(self, palette: &Palette) -> &'static [Rgb] {
        match self {
            Self::Wave => palette.wave,
            Self::Magnitude => colour::MAGNITUDE,
            Self::Phase => colour::PHASE,
        }
    }
}

/// What the colours mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Legend {
    pub look: Look,
    /// The amplitude at the top of the colour bar.
    pub top: f64,
    polarization: Polarization,
    scattered: bool,
}

impl Legend {
    fn symbol(&self) -> &'static str {
        match self.polarization {
            Polarization::TM => "Ez",
            Polarization::TE => "Hz",
        }
    }

    fn part(&self) -> &'static str {
        if self.scattered { "scattered" } else { "total" }
    }

    /// The short form marks only the scattered field.
    pub fn title(&self, is_long: bool) -> String {
        let part = match (self.scattered, is_long) {
            (true, true) => "scattered ",
            (true, false) => "sc. ",
            (false, true) => "total ",
            (false, false) => "",
        };
        match self.look {
            Look::Magnitude => format!("{part}|{}|", self.symbol()),
            Look::Wave => format!("{part}{}", self.symbol()),
            Look::Phase => format!("{part}∠{}", self.symbol()),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Field {
    /// `None` hides the field.
    pub look: RwSignal<Option<Look>>,
    pub scattered: RwSignal<bool>,
    pub playing: RwSignal<bool>,
    /// Whether the view is too wide for its samples to resolve the wave.
    pub unresolved: Memo<bool>,
    pub legend: Memo<Option<Legend>>,
    grid: Signal<Option<Arc<FieldGrid>>>,
    image: NodeRef<html::Canvas>,
    view: Memo<Viewport>,
    state: State,
    solving: Solving,
}

fn cell_pixels(view: &Viewport) -> f64 {
    CELL_PIXELS.max((view.size.area() / MOST_CELLS).sqrt())
}

/// A round amplitude that nearly all of the field stays under.
fn top_amplitude(grid: &FieldGrid) -> f64 {
    // A stride that shares no factor with usual row lengths samples the whole picture.
    let samples = grid
        .values
        .iter()
        .step_by(7)
        .map(|[re, im]| f64::from(re.hypot(*im)));
    let mut amplitudes: Vec<_> = samples.filter(|amplitude| amplitude.is_finite()).collect();
    amplitudes.sort_by(f64::total_cmp);
    let rank = (amplitudes.len() as f64 * SHARE_IN_RANGE) as usize;
    let Some(&amplitude) = amplitudes.get(rank).filter(|&&amplitude| amplitude > 0.0) else {
        return 1.0;
    };
    let step = 10f64.powf(amplitude.log10().floor()) / 2.0;
    tidy((amplitude / step).ceil() * step)
}

/// The phase at which the wave is strongest overall. At another, a standing wave may not show.
fn brightest_phase(grid: &FieldGrid) -> f32 {
    let finite = grid.values.iter().filter(|value| value[0].is_finite());
    let [re, im] = finite.fold([0.0; 2], |sum: [f32; 2], [re, im]| {
        [sum[0] + re * re - im * im, sum[1] + 2.0 * re * im]
    });
    -im.atan2(re) / 2.0
}

impl Field {
    pub fn new(
        state: State,
        solving: Solving,
        view: Memo<Viewport>,
        problem: Memo<Option<Error>>,
    ) -> Self {
        let look = RwSignal::new(Some(Look::Wave));
        let scattered = RwSignal::new(false);
        let still = browser::media_query("(prefers-reduced-motion: reduce)");
        let playing = RwSignal::new(!still.get_untracked());
        Effect::new(move || playing.set(!still.get()));
        let unresolved = Memo::new(move |_| {
            let view = view.get();
            let wavelength = state.scenario.read().vacuum_wavelength() * view.scale;
            wavelength < LEAST_CELLS_PER_WAVELENGTH * cell_pixels(&view)
        });
        let wanted = Memo::new(move |_| {
            look.get().is_some() && !unresolved.get() && !state.scenario.read().bodies.is_empty()
        });
        Effect::new(move || {
            let view = view.get();
            let cells = (view.size / cell_pixels(&view)).ceil();
            solving.set_field_view(wanted.get().then(|| FieldView {
                bounds: view.bounds(),
                columns: cells.width as _,
                rows: cells.height as _,
                scattered: scattered.get(),
            }));
        });
        // The Method tab's currents belong to another problem than the true field.
        let shown = Memo::new(move |_| {
            wanted.get() && problem.read().is_none() && state.overlay.read().is_none()
        });
        let grid = Signal::derive(move || solving.field().filter(|_| shown.get()));
        let legend = Memo::new(move |last: Option<&Option<Legend>>| {
            let grid = grid.get()?;
            Some(Legend {
                look: look.get()?,
                top: match last {
                    Some(Some(last)) if state.in_gesture.get() => last.top,
                    _ => top_amplitude(&grid),
                },
                polarization: state.scenario.read().polarization,
                scattered: grid.view.scattered,
            })
        });
        Self {
            look,
            scattered,
            playing,
            unresolved,
            legend,
            grid,
            image: NodeRef::new(),
            view,
            state,
            solving,
        }
    }

    pub fn show(self, showing: Showing) {
        self.scattered.set(showing == Showing::Scattered);
        if self.look.get_untracked().is_some() {
            self.look.set(Some(match showing {
                Showing::Magnitude => Look::Magnitude,
                Showing::Wave | Showing::Scattered => Look::Wave,
            }));
        }
    }

    /// One pixel for each sample, stretched into place by the browser.
    pub fn canvas(self, is_pressed: Memo<bool>) -> impl IntoView {
        let is_held = Memo::new(move |_| is_pressed.get() || self.state.in_gesture.get());
        // Without a GPU, stretching is dear, and the browser would do it for every frame of a drag.
        let stretched = Memo::new(move |_| {
            let view = self.view.get();
            let fills_view = self.grid.get()?.view.bounds == view.bounds();
            (is_held.get() && fills_view).then(|| view.size.round())
        });
        let phase = RwSignal::new(0.0);
        // The wave stands still during a gesture, which leaves those frames to the drawing and the plot.
        let animated = Memo::new(move |_| {
            self.playing.get()
                && !is_held.get()
                && self
                    .legend
                    .get()
                    .is_some_and(|legend| legend.look == Look::Wave)
        });
        Effect::new(move |phased: Option<Option<u32>>| {
            let opened = Some(self.state.opened.get());
            let is_stale = self.solving.is_field_stale();
            match self.grid.get() {
                _ if phased == Some(opened) || self.playing.get_untracked() => {}
                Some(grid) if !is_stale => phase.set(brightest_phase(&grid)),
                _ => return None,
            }
            opened
        });
        let frame_requested = StoredValue::new(false);
        Effect::new(move || {
            phase.track();
            if animated.get() && !frame_requested.get_value() {
                frame_requested.set_value(true);
                advance(phase, browser::now(), frame_requested);
            }
        });
        let colours = Memo::new(move |_| {
            let stops = self
                .look
                .get()
                .unwrap_or(Look::Wave)
                .stops(Palette::of(self.state.dark.get()));
            let colour = |index| colour::along(stops, index as f64 / (COLOURS - 1) as f64);
            (0..COLOURS).map(colour).collect::<Vec<_>>()
        });
        Effect::new(move |_: Option<Option<()>>| {
            if let (Some(image), Some(grid), Some(legend)) =
                (self.image.get(), self.grid.get(), self.legend.get())
            {
                let colour =
                    |canvas| colour_in(canvas, &grid, &legend, &colours.read(), phase.get());
                let Some(size) = stretched.get() else {
                    return colour(&image);
                };
                let samples = Pen::offscreen(Size::ZERO, 1.0)?;
                colour(samples.canvas())?;
                Pen::on(image, size, 1.0)?.image(samples.canvas(), size.to_rect());
            }
            Some(())
        });
        let placement = move || {
            let view = self.view.get();
            let grid = self.grid.get()?;
            if stretched.get().is_some() {
                return Some("none".to_owned());
            }
            let place = on_screen(&grid, &view);
            let samples = Size::new(grid.view.columns as f64, grid.view.rows as f64);
            let (x, y) = (
                place.width() / samples.width,
                place.height() / samples.height,
            );
            Some(format!(
                "matrix({x}, 0, 0, {y}, {}, {})",
                place.x0, place.y0
            ))
        };
        view! {
            <canvas
                class="field"
                class:stale=dimmed(Signal::derive(move || self.solving.is_field_stale()))
                node_ref=self.image
                aria-hidden="true"
                hidden=move || self.legend.read().is_none()
                data-part=move || self.legend.get().map(|legend| legend.part())
                data-sharp=move || self.grid.get().is_some_and(|grid| grid.sharp).to_string()
                style:transform=placement
            />
        }
    }

    pub fn copy_to(self, pen: &Pen, view: &Viewport) {
        if let (Some(image), Some(grid)) = (self.image.get_untracked(), self.grid.get_untracked()) {
            pen.image(&image, on_screen(&grid, view));
        }
    }

    /// The position and the field at the sample nearest to a pixel.
    pub fn readout(self, pixel: Point) -> Option<String> {
        let view = self.view.get();
        let place = view.to_world(pixel);
        let [x, y] = [place.x, place.y]
            .map(|along| format_digits(round_to_step(along, view.fine_step()), 6));
        let position = format!("({x}, {y}) {}", self.state.scenario.read().unit.symbol());
        let sample = self.grid.get().and_then(|grid| {
            let cover = on_screen(&grid, &view);
            let column = (pixel.x - cover.x0) / cover.width() * grid.view.columns as f64;
            let row = (pixel.y - cover.y0) / cover.height() * grid.view.rows as f64;
            let value = grid
                .values
                .get(row as usize * grid.view.columns + column as usize)?;
            (cover.contains(pixel) && value[0].is_finite()).then_some(*value)
        });
        let (Some([re, im]), Some(legend)) = (sample, self.legend.get()) else {
            return Some(position);
        };
        let amplitude = format_digits(re.hypot(im).into(), 3);
        let phase = format_digits(im.atan2(re).to_degrees().round().into(), 3);
        Some(format!(
            "{position} · {} = {amplitude} ∠ {phase}°",
            legend.symbol()
        ))
    }
}

/// Moves the phase on at the first frame that is due.
fn advance(phase: RwSignal<f32>, since: f64, requested: StoredValue<bool>) {
    request_animation_frame(move || {
        let elapsed = browser::now() - since;
        if elapsed < FRAME_MS {
            advance(phase, since, requested);
        } else {
            requested.set_value(false);
            phase.update(|phase| *phase = (*phase + TAU * (elapsed / PERIOD_MS) as f32) % TAU);
        }
    });
}

fn on_screen(grid: &FieldGrid, view: &Viewport) -> Rect {
    view.transform().transform_rect_bbox(grid.view.bounds)
}

fn colour_in(
    image: &HtmlCanvasElement,
    grid: &FieldGrid,
    legend: &Legend,
    colours: &[Rgb],
    phase: f32,
) -> Option<()> {
    let (columns, rows) = (grid.view.columns as u32, grid.view.rows as u32);
    if (image.width(), image.height()) != (columns, rows) {
        image.set_width(columns);
        image.set_height(rows);
    }
    let (sin, cos) = phase.sin_cos();
    let gain = 1.0 / legend.top as f32;
    let mut pixels = vec![[0; 4]; grid.values.len()];
    for (pixel, &[re, im]) in pixels.iter_mut().zip(&grid.values) {
        let share = match legend.look {
            Look::Wave => 0.5 + 0.5 * gain * (re * cos - im * sin),
            Look::Magnitude => gain * (re * re + im * im).sqrt(),
            Look::Phase => 0.5 + im.atan2(re) / TAU,
        };
        let [red, green, blue] = colours[((share * COLOURS as f32) as usize).min(COLOURS - 1)];
        *pixel = [red, green, blue, if share.is_nan() { 0 } else { u8::MAX }];
    }
    let data =
        ImageData::new_with_u8_clamped_array(Clamped(pixels.as_flattened()), columns).ok()?;
    let context: CanvasRenderingContext2d = image.get_context("2d").ok()??.unchecked_into();
    context.put_image_data(&data, 0.0, 0.0).ok()
}
