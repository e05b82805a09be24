//! Draws kurbo shapes on a canvas or as SVG, in CSS pixels.

use std::cell::{Cell, RefCell, RefMut};

use kurbo::{BezPath, Point, Rect, Shape, Size};
use leptos::prelude::document;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::colour::Rgb;
use super::primitive::{DASHES, Primitive, Style};
use super::svg::Svg;

/// How closely curves are drawn, in pixels.
pub const ACCURACY: f64 = 0.05;
const FONT_FAMILY: &str =
    "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif";
/// The weight and the size of labels, and of a title.
const LABEL_FONT: [u32; 2] = [500, 12];
const TITLE_FONT: [u32; 2] = [700, 14];

pub struct Pen {
    canvas: HtmlCanvasElement,
    context: CanvasRenderingContext2d,
    size: Size,
    font: Cell<[u32; 2]>,
    /// If it is present, it takes the drawing, and the canvas only measures text.
    svg: Option<RefCell<Svg>>,
    /// The same, for a canvas that is repainted only in part.
    record: Option<RefCell<Vec<Primitive>>>,
}

impl Pen {
    /// Clears a canvas and gives it `ratio` device pixels for each CSS pixel.
    pub fn on(canvas: HtmlCanvasElement, size: Size, ratio: f64) -> Option<Self> {
        let mut pen = Self::recording(canvas, size, ratio)?;
        pen.take_record();
        (pen.context).clear_rect(0.0, 0.0, size.width + 1.0, size.height + 1.0);
        Some(pen)
    }

    /// A pen that only notes what it is to draw, until [`Self::take_record`].
    pub(super) fn recording(canvas: HtmlCanvasElement, size: Size, ratio: f64) -> Option<Self> {
        let pixels = (size * ratio).round();
        if (canvas.width(), canvas.height()) != (pixels.width as u32, pixels.height as u32) {
            canvas.set_width(pixels.width as u32);
            canvas.set_height(pixels.height as u32);
        }
        let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
        context
            .set_transform(ratio, 0.0, 0.0, ratio, 0.0, 0.0)
            .ok()?;
        context.set_line_join("round");
        context.set_line_cap("round");
        context.set_text_baseline("middle");
        let pen = Self {
            canvas,
            context,
            size,
            font: Cell::default(),
            svg: None,
            record: Some(RefCell::default()),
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

    pub(super) fn take_record(&mut self) -> Vec<Primitive> {
        self.record.take().unwrap_or_default().into_inner()
    }

    /// Replaces what is in an area of the canvas.
    pub(super) fn redraw(&self, area: Rect, primitives: &[Primitive]) {
        let context = &self.context;
        context.save();
        context.begin_path();
        context.rect(area.x0, area.y0, area.width(), area.height());
        context.clip();
        context.clear_rect(area.x0, area.y0, area.width(), area.height());
        let within = primitives.iter().filter(|it| !it.is_idle_in(area));
        within.for_each(|primitive| primitive.draw(context));
        context.restore();
    }

    fn draw(&self, primitive: Primitive) {
        match &self.record {
            Some(record) => record.borrow_mut().push(primitive),
            None => primitive.draw(&self.context),
        }
    }

    /// Fills by the even-odd rule, so that a path inside another makes a hole.
    pub fn fill(&self, shape: &impl Shape, colour: &str) {
        let path = shape.to_path(ACCURACY);
        match self.svg() {
            Some(mut svg) => svg.fill(&path, colour),
            None => self.draw(Primitive::Path(path, Style::Fill(colour.into()))),
        }
    }

    /// Paints only what lies outside all of some paths.
    pub fn outside(&self, holes: &[BezPath], paint: impl FnOnce()) {
        // Each hole is a clip of its own, since the even-odd rule would fill where two overlap.
        for hole in holes {
            let mut clip = self.size.to_rect().to_path(ACCURACY);
            clip.extend(hole);
            match self.svg() {
                Some(mut svg) => svg.begin_clip(&clip),
                None => self.draw(Primitive::Path(clip, Style::Clip)),
            }
        }
        paint();
        for _ in holes {
            match self.svg() {
                Some(mut svg) => svg.end_clip(),
                None => self.draw(Primitive::Unclip),
            }
        }
    }

    pub fn fill_all(&self, colour: &str) {
        self.fill(&self.size.to_rect(), colour);
    }

    /// Fills with colours that are evenly spaced from left to right.
    pub fn shade(&self, area: Rect, stops: &[Rgb]) {
        match self.svg() {
            Some(mut svg) => svg.shade(area, stops),
            None => self.draw(Primitive::Shade(area, stops.into())),
        }
    }

    pub fn stroke(&self, shape: &impl Shape, colour: &str, width: f64) {
        self.line(shape.to_path(ACCURACY), colour, width, false);
    }

    pub fn dash(&self, shape: &impl Shape, colour: &str, width: f64) {
        self.line(shape.to_path(ACCURACY), colour, width, true);
    }

    fn line(&self, path: BezPath, colour: &str, width: f64, is_dashed: bool) {
        if let Some(mut svg) = self.svg() {
            return svg.stroke(&path, colour, width, is_dashed.then_some(DASHES));
        }
        let style = Style::Stroke {
            colour: colour.into(),
            width,
            is_dashed,
        };
        self.draw(Primitive::Path(path, style));
    }

    pub fn text_width(&self, text: &str) -> f64 {
        self.context
            .measure_text(text)
            .map_or(0.0, |metrics| metrics.width())
    }

    /// `align` is `left`, `center` or `right`.
    pub fn text(&self, text: &str, at: Point, align: &'static str, colour: &str) {
        let [weight, size] = self.font.get();
        if let Some(mut svg) = self.svg() {
            let font =
                format!(r#"font-family="{FONT_FAMILY}" font-weight="{weight}" font-size="{size}""#);
            return svg.text(text, at, align, colour, &font);
        }
        self.draw(Primitive::Text {
            text: text.into(),
            at,
            align,
            colour: colour.into(),
            font_size: size.into(),
        });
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
