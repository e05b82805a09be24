//! Painting a chart on a canvas.

use leptos::html;
use leptos::prelude::*;
use nacre_plot::{Backdrop, Chart, Layer, SUBPIXELS, Theme};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use crate::browser;

pub const CURVE_MARK: &str = "nacre:curve";

/// A chart's size in CSS pixels, the pixels of the canvas to each, and its colours.
type Style = ([f64; 2], f64, Theme);

/// Paints a chart `size` CSS pixels large, with `ratio` pixels of the canvas to each.
pub fn paint(
    canvas: &HtmlCanvasElement,
    chart: &Chart,
    size: [f64; 2],
    ratio: f64,
    theme: &Theme,
) -> Option<()> {
    paint_layers(canvas, None, chart, (size, ratio, *theme), &Layer::ALL)
}

/// Paints one chart after another, and keeps their axes as a picture while those stay the same.
pub struct Painter {
    picture: HtmlCanvasElement,
    restorations: RwSignal<u32>,
    kept: Option<(Backdrop, Style, u32)>,
}

impl Painter {
    /// An effect that paints with it runs again when the canvas or the picture has been emptied.
    pub fn new(canvas: NodeRef<html::Canvas>) -> Option<Self> {
        let picture: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
        let restorations = browser::restorations(canvas);
        browser::count_restorations(&picture, restorations);
        Some(Self {
            picture,
            restorations,
            kept: None,
        })
    }

    pub fn paint(&mut self, canvas: &HtmlCanvasElement, chart: &Chart, style: Style) -> Option<()> {
        let wanted = Some((chart.backdrop(), style, self.restorations.get()));
        if self.kept.take() != wanted {
            paint_layers(&self.picture, None, chart, style, &[Layer::Backdrop])?;
        }
        self.kept = wanted;
        paint_layers(canvas, Some(&self.picture), chart, style, &[Layer::Curves])
    }
}

fn paint_layers(
    canvas: &HtmlCanvasElement,
    over: Option<&HtmlCanvasElement>,
    chart: &Chart,
    (size, ratio, theme): Style,
    layers: &[Layer],
) -> Option<()> {
    let [width, height] = size.map(|length| (length * ratio).round() as u32);
    // Setting a canvas's size allocates it anew, even when the size is the same.
    if (canvas.width(), canvas.height()) != (width, height) {
        canvas.set_width(width);
        canvas.set_height(height);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    // Clearing lets the browser drop drawing that it has recorded and not yet shown.
    context.reset_transform().ok()?;
    context.clear_rect(0.0, 0.0, width.into(), height.into());
    if let Some(picture) = over {
        (context.draw_image_with_html_canvas_element(picture, 0.0, 0.0)).ok()?;
    }
    let scale = ratio / SUBPIXELS;
    context.scale(scale, scale).ok()?;
    // On lines this thin it looks like a round join, and draws faster.
    context.set_line_join("bevel");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    chart.draw_layers(&mut backend, size, &theme, layers).ok()
}

/// Tells observers of the performance timeline that a new pattern is painted.
pub fn mark_curve() {
    if let Some(performance) = window().performance() {
        // The timeline would otherwise grow with every step of a drag.
        performance.clear_marks_with_mark_name(CURVE_MARK);
        let _ = performance.mark(CURVE_MARK);
    }
}
