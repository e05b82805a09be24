//! Drawing with plotters in fractions of a pixel.

use plotters::element::{
    Circle, DashedPathElement, Drawable, PathElement, PointCollection, Polygon, Rectangle,
};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBColor};
use plotters_backend::{BackendCoord, DrawingBackend, DrawingErrorKind};

use crate::{Stroke, Theme};

/// Back-end units in one pixel. plotters has integer coordinates, which would make curves jagged,
/// so the caller of [`Chart::draw`](crate::Chart::draw) scales its surface down by this factor.
pub const SUBPIXELS: f64 = 10.0;

pub(crate) const FONT_SIZE: f64 = 12.0;
const FONT: &str = "Inter, system-ui, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif";
/// A generous mean letter width, in ems. Layout must not depend on which fonts are installed.
const LETTER_WIDTH: f64 = 0.58;
const CAPITAL_WIDTH: f64 = 0.78;
const CURVE_WIDTH: f64 = 1.7;
const MARKER_RADIUS: f64 = 2.8;
/// The lengths of a dash and of the gap after it.
const DASH: [f64; 2] = [5.0, 4.0];

pub(crate) type Point = [f64; 2];
pub(crate) type Drawn<B> = Result<(), DrawingErrorKind<<B as DrawingBackend>::ErrorType>>;

/// A rectangle in pixels, with y downward.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// The point at these fractions from the left and from the bottom.
    pub fn at(&self, across: f64, up: f64) -> Point {
        [
            self.left + across * self.width(),
            self.bottom - up * self.height(),
        ]
    }
}

/// How a piece of text is set. It is always centred across its line.
#[derive(Clone, Copy)]
pub(crate) enum Label {
    Tick(HPos),
    Name(HPos),
    /// An axis name that reads upward.
    Upright,
    Title,
}

impl Label {
    pub const CENTRED_NAME: Self = Self::Name(HPos::Center);
}

pub(crate) fn text_width(text: &str) -> f64 {
    let width = |letter: char| {
        if letter.is_uppercase() {
            CAPITAL_WIDTH
        } else {
            LETTER_WIDTH
        }
    };
    text.chars().map(width).sum::<f64>() * FONT_SIZE
}

/// The text, cut short with an ellipsis if it would be wider than `width`.
pub(crate) fn shorten(text: &str, width: f64) -> String {
    let room = (width / (LETTER_WIDTH * FONT_SIZE)) as usize;
    if text.chars().count() <= room {
        return text.to_owned();
    }
    let kept = text.chars().take(room.saturating_sub(1));
    kept.chain(['…']).collect()
}

pub(crate) struct Pen<'a, B> {
    pub backend: &'a mut B,
    pub theme: &'a Theme,
    /// Makes up for a back end that shrinks its fonts.
    pub font_scale: f64,
}

fn units(pixels: f64) -> i32 {
    (pixels * SUBPIXELS).round() as i32
}

fn coordinate([x, y]: Point) -> BackendCoord {
    (units(x), units(y))
}

fn coordinates(points: &[Point]) -> Vec<BackendCoord> {
    points.iter().copied().map(coordinate).collect()
}

impl<B: DrawingBackend> Pen<'_, B> {
    /// Bypasses `DrawingArea`, which would clip to the surface's size before scaling.
    fn draw<E: Drawable<B>>(&mut self, element: E) -> Drawn<B>
    where
        for<'e> &'e E: PointCollection<'e, BackendCoord>,
    {
        use std::borrow::Borrow;
        let points = element.point_iter().into_iter();
        let size = self.backend.get_size();
        element.draw(points.map(|point| *point.borrow()), self.backend, size)
    }

    pub fn line(&mut self, points: &[Point], color: RGBColor, width: f64) -> Drawn<B> {
        let style = color.stroke_width(units(width) as u32);
        self.draw(PathElement::new(coordinates(points), style))
    }

    pub fn dashes(&mut self, points: &[Point], color: RGBColor, width: f64) -> Drawn<B> {
        let style = color.stroke_width(units(width) as u32);
        let [dash, gap] = DASH.map(units);
        let path = DashedPathElement::new(coordinates(points), dash, gap, style);
        self.draw(path)
    }

    /// An unbroken run of a series.
    pub fn curve(&mut self, points: &[Point], color: RGBColor, stroke: Stroke) -> Drawn<B> {
        match stroke {
            Stroke::Solid | Stroke::Marked | Stroke::Stems => {
                self.line(points, color, CURVE_WIDTH)?
            }
            Stroke::Dashed => self.dashes(points, color, 0.8 * CURVE_WIDTH)?,
            Stroke::Dots => {}
        }
        if matches!(stroke, Stroke::Marked | Stroke::Dots) || points.len() == 1 {
            for &point in points {
                self.dot(point, color)?;
            }
        }
        Ok(())
    }

    pub fn dot(&mut self, center: Point, color: RGBColor) -> Drawn<B> {
        let radius = units(MARKER_RADIUS);
        self.draw(Circle::new(coordinate(center), radius, color.filled()))
    }

    pub fn ring(&mut self, center: Point, radius: f64, color: RGBColor) -> Drawn<B> {
        let style = color.stroke_width(units(1.0) as u32);
        self.draw(Circle::new(coordinate(center), units(radius), style))
    }

    pub fn polygon(&mut self, points: &[Point], color: RGBColor, opacity: f64) -> Drawn<B> {
        let style = color.mix(opacity).filled();
        self.draw(Polygon::new(coordinates(points), style))
    }

    pub fn fill(&mut self, area: Area, color: RGBColor, opacity: f64) -> Drawn<B> {
        let corners = [[area.left, area.top], [area.right, area.bottom]].map(coordinate);
        self.draw(Rectangle::new(corners, color.mix(opacity).filled()))
    }

    pub fn text(&mut self, text: &str, at: Point, label: Label) -> Drawn<B> {
        let Theme {
            text: ink, muted, ..
        } = *self.theme;
        let (size, color, anchor) = match label {
            Label::Tick(anchor) => (FONT_SIZE - 1.0, muted, anchor),
            Label::Name(anchor) => (FONT_SIZE, ink, anchor),
            Label::Upright => (FONT_SIZE, ink, HPos::Center),
            Label::Title => (FONT_SIZE + 2.0, ink, HPos::Left),
        };
        let size = size * SUBPIXELS * self.font_scale;
        let font = FontDesc::new(FontFamily::Name(FONT), size, FontStyle::Normal);
        let font = match label {
            Label::Upright => font.transform(FontTransform::Rotate270),
            Label::Title => font.style(FontStyle::Bold),
            _ => font,
        };
        let style = font.color(&color).pos(Pos::new(anchor, VPos::Center));
        // XML has no way to write most control characters, nor these two non-characters.
        let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let text = text.replace(is_unwritable, " ");
        self.backend.draw_text(&text, &style, coordinate(at))
    }

    /// A centred label that stays legible over curves.
    pub fn tag(&mut self, text: &str, [x, y]: Point, label: Label) -> Drawn<B> {
        let half_width = text_width(text) / 2.0 + 1.0;
        let area = Area {
            left: x - half_width,
            top: y - FONT_SIZE / 2.0,
            right: x + half_width,
            bottom: y + FONT_SIZE / 2.0,
        };
        self.fill(area, self.theme.background, 0.8)?;
        self.text(text, [x, y], label)
    }
}
