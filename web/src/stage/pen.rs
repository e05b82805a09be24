//! Draws kurbo shapes on a canvas or as SVG, in CSS pixels.

use std::cell::{Cell, RefCell, RefMut};

use kurbo::{BezPath, PathEl, Point, Rect, Shape, Size};
use leptos::prelude::document;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{CanvasRenderingContext2d, CanvasWindingRule, HtmlCanvasElement};

use super::colour::{Rgb, css};
use super::svg::Svg;

/// How closely curves are drawn, in pixels.
pub const ACCURACY: f64 = 0.05;
const FONT_FAMILY: &str =
    "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif";
/// The weight and the size of labels, and of a title.
const LABEL_FONT: [u32; 2] = [500, 12];
const TITLE_FONT: [u32; 2] = [700, 14];
/// The lengths of a dash and of the gap after it.
const DASHES: [u32; 2] = [4, 5];

pub struct Pen {
    canvas: HtmlCanvasElement,
    context: CanvasRenderingContext2d,
    size: Size,
    font: Cell<[u32; 2]>,
    /// If it is present, it takes the drawing, and the canvas only measures text.
    svg: Option<RefCell<Svg>>,
}

impl Pen {
    /// Clears a canvas and gives it `ratio` device pixels for each CSS pixel.
    pub fn on(canvas: HtmlCanvasElement, size: Size, ratio: f64) -> Option<Self> {
        let pixels = (size * ratio).round();
        if (canvas.width(), canvas.height()) != (pixels.width as u32, pixels.height as u32) {
            canvas.set_width(pixels.width as u32);
            canvas.set_height(pixels.height as u32);
        }
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
        context
            .set_transform(ratio, 0.0, 0.0, ratio, 0.0, 0.0)
            .ok()?;
        context.clear_rect(0.0, 0.0, size.width + 1.0, size.height + 1.0);
        context.set_line_join("round");
        context.set_line_cap("round");
        context.set_text_baseline("middle");
        let pen = Self {
            canvas,
            context,
            size,
            font: Cell::default(),
            svg: None,
        };
        pen.set_font(LABEL_FONT);
        Some(pen)
    }

    pub fn for_svg(size: Size) -> Option<Self> {
        let svg = Some(RefCell::default());
        Some(Self {
            svg,
            size,
            ..Self::offscreen(Size::ZERO, 1.0)?
        })
    }

    /// The SVG that this pen writes, if it writes one.
    pub fn svg(&self) -> Option<RefMut<'_, Svg>> {
        self.svg.as_ref().map(RefCell::borrow_mut)
    }

    pub fn size(&self) -> Size {
        self.size
    }

    fn set_font(&self, font @ [weight, size]: [u32; 2]) {
        self.font.set(font);
        self.context
            .set_font(&format!("{weight} {size}px {FONT_FAMILY}"));
    }

    /// Writes a line from the left, cut short with an ellipsis if it would leave the canvas.
    pub fn heading(&self, text: &str, at: Point, colour: &str, is_title: bool) {
        self.set_font(if is_title { TITLE_FONT } else { LABEL_FONT });
        let share = (self.size.width - 2.0 * at.x) / self.text_width(text);
        let fitting = (share * text.chars().count() as f64) as usize;
        let text: String = match share < 1.0 {
            true => text
                .chars()
                .take(fitting.saturating_sub(2))
                .chain(['…'])
                .collect(),
            false => text.into(),
        };
        self.text(&text, at, "left", colour);
        self.set_font(LABEL_FONT);
    }

    pub fn offscreen(size: Size, ratio: f64) -> Option<Self> {
        Self::on(
            document().create_element("canvas").ok()?.unchecked_into(),
            size,
            ratio,
        )
    }

    pub fn canvas(&self) -> &HtmlCanvasElement {
        &self.canvas
    }

    fn trace(&self, path: &BezPath) {
        let context = &self.context;
        context.begin_path();
        for element in path {
            match element {
                PathEl::MoveTo(p) => context.move_to(p.x, p.y),
                PathEl::LineTo(p) => context.line_to(p.x, p.y),
                PathEl::QuadTo(a, p) => context.quadratic_curve_to(a.x, a.y, p.x, p.y),
                PathEl::CurveTo(a, b, p) => context.bezier_curve_to(a.x, a.y, b.x, b.y, p.x, p.y),
                PathEl::ClosePath => context.close_path(),
            }
        }
    }

    /// Fills by the even-odd rule, so that a path inside another makes a hole.
    pub fn fill(&self, shape: &impl Shape, colour: &str) {
        if let Some(mut svg) = self.svg() {
            return svg.fill(&shape.to_path(ACCURACY), colour);
        }
        self.trace(&shape.to_path(ACCURACY));
        self.context.set_fill_style_str(colour);
        self.context
            .fill_with_canvas_winding_rule(CanvasWindingRule::Evenodd);
    }

    /// Paints only what lies outside all of some paths.
    pub fn outside(&self, holes: &[BezPath], paint: impl FnOnce()) {
        // Each hole is a clip of its own, since the even-odd rule would fill where two overlap.
        let clips = holes.iter().map(|hole| {
            let mut clip = self.size.to_rect().to_path(ACCURACY);
            clip.extend(hole);
            clip
        });
        if let Some(svg) = &self.svg {
            clips.for_each(|clip| svg.borrow_mut().begin_clip(&clip));
            paint();
            return holes.iter().for_each(|_| svg.borrow_mut().end_clip());
        }
        self.context.save();
        for clip in clips {
            self.trace(&clip);
            self.context
                .clip_with_canvas_winding_rule(CanvasWindingRule::Evenodd);
        }
        paint();
        self.context.restore();
    }

    pub fn fill_all(&self, colour: &str) {
        self.fill(&self.size.to_rect(), colour);
    }

    /// Fills with colours that are evenly spaced from left to right.
    pub fn shade(&self, area: Rect, stops: &[Rgb]) {
        if let Some(mut svg) = self.svg() {
            return svg.shade(area, stops);
        }
        let gradient = (self.context).create_linear_gradient(area.x0, 0.0, area.x1, 0.0);
        for (index, &stop) in stops.iter().enumerate() {
            let _ =
                gradient.add_color_stop(index as f32 / (stops.len() - 1) as f32, &css(stop, 1.0));
        }
        self.context.set_fill_style_canvas_gradient(&gradient);
        (self.context).fill_rect(area.x0, area.y0, area.width(), area.height());
    }

    pub fn stroke(&self, shape: &impl Shape, colour: &str, width: f64) {
        if let Some(mut svg) = self.svg() {
            return svg.stroke(&shape.to_path(ACCURACY), colour, width, None);
        }
        self.trace(&shape.to_path(ACCURACY));
        self.context.set_stroke_style_str(colour);
        self.context.set_line_width(width);
        self.context.stroke();
    }

    pub fn dash(&self, shape: &impl Shape, colour: &str, width: f64) {
        if let Some(mut svg) = self.svg() {
            return svg.stroke(&shape.to_path(ACCURACY), colour, width, Some(DASHES));
        }
        let pattern: js_sys::Array = DASHES.into_iter().map(JsValue::from).collect();
        let _ = self.context.set_line_dash(&pattern);
        self.stroke(shape, colour, width);
        let _ = self.context.set_line_dash(&js_sys::Array::new());
    }

    pub fn text_width(&self, text: &str) -> f64 {
        self.context
            .measure_text(text)
            .map_or(0.0, |metrics| metrics.width())
    }

    /// `align` is `left`, `center` or `right`.
    pub fn text(&self, text: &str, at: Point, align: &str, colour: &str) {
        if let Some(mut svg) = self.svg() {
            let [weight, size] = self.font.get();
            let font =
                format!(r#"font-family="{FONT_FAMILY}" font-weight="{weight}" font-size="{size}""#);
            return svg.text(text, at, align, colour, &font);
        }
        self.context.set_text_align(align);
        self.context.set_fill_style_str(colour);
        let _ = self.context.fill_text(text, at.x, at.y);
    }

    pub fn image(&self, image: &HtmlCanvasElement, to: Rect) {
        if let Some(mut svg) = self.svg() {
            return svg.image(&image.to_data_url().unwrap_or_default(), to);
        }
        let _ = self
            .context
            .draw_image_with_html_canvas_element_and_dw_and_dh(
                image,
                to.x0,
                to.y0,
                to.width(),
                to.height(),
            );
    }
}
