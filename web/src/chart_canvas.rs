//! Painting a chart on a canvas.

use leptos::prelude::*;
use nacre_plot::{Chart, SUBPIXELS, Theme};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

pub const CURVE_MARK: &str = "nacre:curve";

/// Paints a chart `size` CSS pixels large, with `ratio` pixels of the canvas to each.
pub fn paint(
    canvas: &HtmlCanvasElement,
    chart: &Chart,
    size: [f64; 2],
    ratio: f64,
    theme: &Theme,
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
    let scale = ratio / SUBPIXELS;
    context.scale(scale, scale).ok()?;
    // On lines this thin it looks like a round join, and draws faster.
    context.set_line_join("bevel");
    let mut backend = CanvasBackend::with_canvas_object(canvas.clone())?;
    chart.draw(&mut backend, size, theme).ok()
}

/// Tells observers of the performance timeline that a new pattern is painted.
pub fn mark_curve() {
    if let Some(performance) = window().performance() {
        // The timeline would otherwise grow with every step of a drag.
        performance.clear_marks_with_mark_name(CURVE_MARK);
        let _ = performance.mark(CURVE_MARK);
    }
}
