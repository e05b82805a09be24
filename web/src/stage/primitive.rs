//! One thing that a pen draws: how it goes on a canvas, and which pixels it can change.

use kurbo::{BezPath, PathEl, Point, Rect, Size};
use wasm_bindgen::JsValue;
use web_sys::{CanvasRenderingContext2d, CanvasWindingRule};

use super::colour::{Rgb, css};

/// The lengths of a dash and of the gap after it.
pub const DASHES: [u32; 2] = [4, 5];
/// Smoothing reaches up to this many pixels beyond an edge.
const FRINGE: f64 = 1.5;

#[derive(PartialEq)]
pub enum Primitive {
    Path(BezPath, Style),
    /// Ends the latest clip.
    Unclip,
    /// Colours that are evenly spaced from left to right.
    Shade(Rect, Vec<Rgb>),
    Text {
        text: String,
        at: Point,
        align: &'static str,
        colour: String,
        font_size: f64,
    },
}

/// Fills and clips follow the even-odd rule, so that a path inside another makes a hole.
#[derive(PartialEq)]
pub enum Style {
    Fill(String),
    Stroke {
        colour: String,
        width: f64,
        is_dashed: bool,
    },
    Clip,
}

fn trace(context: &CanvasRenderingContext2d, path: &BezPath) {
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

fn subpaths(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    (path.elements()).chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

impl Style {
    fn apply(&self, context: &CanvasRenderingContext2d) {
        match self {
            Self::Fill(colour) => {
                context.set_fill_style_str(colour);
                context.fill_with_canvas_winding_rule(CanvasWindingRule::Evenodd);
            }
            Self::Stroke {
                colour,
                width,
                is_dashed,
            } => {
                let set_dashes = |lengths: &[u32]| {
                    let pattern: js_sys::Array =
                        lengths.iter().copied().map(JsValue::from).collect();
                    let _ = context.set_line_dash(&pattern);
                };
                is_dashed.then(|| set_dashes(&DASHES));
                context.set_stroke_style_str(colour);
                context.set_line_width(*width);
                context.stroke();
                is_dashed.then(|| set_dashes(&[]));
            }
            Self::Clip => {
                context.save();
                context.clip_with_canvas_winding_rule(CanvasWindingRule::Evenodd);
            }
        }
    }

    fn reach(&self, elements: &[PathEl]) -> Rect {
        let margin = match self {
            Self::Stroke { width, .. } => FRINGE + width / 2.0,
            _ => FRINGE,
        };
        BezPath::from_iter(elements.iter().copied())
            .control_box()
            .inflate(margin, margin)
    }
}

impl Primitive {
    /// Text takes the font that the context has.
    pub fn draw(&self, context: &CanvasRenderingContext2d) {
        match self {
            Self::Path(path, style) => {
                trace(context, path);
                style.apply(context);
            }
            Self::Unclip => context.restore(),
            Self::Shade(area, stops) => {
                let gradient = context.create_linear_gradient(area.x0, 0.0, area.x1, 0.0);
                for (index, &stop) in stops.iter().enumerate() {
                    let offset = index as f32 / (stops.len() - 1) as f32;
                    let _ = gradient.add_color_stop(offset, &css(stop, 1.0));
                }
                context.set_fill_style_canvas_gradient(&gradient);
                context.fill_rect(area.x0, area.y0, area.width(), area.height());
            }
            Self::Text {
                text,
                at,
                align,
                colour,
                ..
            } => {
                context.set_text_align(align);
                context.set_fill_style_str(colour);
                let _ = context.fill_text(text, at.x, at.y);
            }
        }
    }

    /// A box around all that it can change. `None` if it changes nothing by itself.
    pub fn reach(&self) -> Option<Rect> {
        match self {
            Self::Path(path, _) if path.elements().is_empty() => None,
            Self::Path(path, style) => Some(style.reach(path.elements())),
            Self::Unclip => None,
            Self::Shade(area, _) => Some(area.inflate(FRINGE, FRINGE)),
            Self::Text {
                text,
                at,
                align,
                font_size,
                ..
            } => {
                // No letter of a label is wider than the font's size.
                let lengths = if *align == "center" { 1.0 } else { 2.0 };
                let letters = lengths * text.chars().count() as f64;
                let size = Size::new(letters, 2.0) * *font_size;
                Some(Rect::from_center_size(*at, size))
            }
        }
    }

    /// Whether drawing within an area may leave it out.
    pub fn is_idle_in(&self, area: Rect) -> bool {
        !matches!(self, Self::Path(_, Style::Clip) | Self::Unclip)
            && self.reach().is_none_or(|reach| !reach.overlaps(area))
    }

    /// Boxes around all that changes if another takes its place.
    pub fn changes_to(&self, other: &Self) -> Vec<Rect> {
        match (self, other) {
            _ if self == other => Vec::new(),
            // A coat whose core has moved changes only around the core.
            (Self::Path(old, style), Self::Path(new, same))
                if style == same && subpaths(old).count() == subpaths(new).count() =>
            {
                let moved = subpaths(old).zip(subpaths(new)).filter(|(a, b)| a != b);
                moved
                    .flat_map(|(a, b)| [style.reach(a), style.reach(b)])
                    .collect()
            }
            _ => self.reach().into_iter().chain(other.reach()).collect(),
        }
    }
}
