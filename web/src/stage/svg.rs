//! Writes what a pen draws as SVG.

use kurbo::{BezPath, PathEl, Point, Rect, Size};

use super::colour::Rgb;

/// The elements so far.
#[derive(Default)]
pub struct Svg(String);

/// Attributes for a CSS colour. Slide and drawing programs read only hexadecimal colours, so
/// `rgb(r g b / opacity)` is taken apart.
fn paint(attribute: &str, colour: &str) -> String {
    let parts = colour
        .strip_prefix("rgb(")
        .unwrap_or_default()
        .split([' ', '/', ')']);
    let number = |part: &str| match part.strip_suffix('%') {
        Some(percent) => Some(percent.parse::<f64>().ok()? / 100.0),
        None => part.parse().ok(),
    };
    match parts.filter_map(number).collect::<Vec<_>>()[..] {
        [red, green, blue, opacity] => {
            let colour = hexadecimal([red, green, blue].map(|channel| channel as u8));
            format!(r#"{attribute}="{colour}" {attribute}-opacity="{opacity}""#)
        }
        _ => format!(r#"{attribute}="{colour}""#),
    }
}

fn hexadecimal([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn path_data(path: &BezPath) -> String {
    let command = |letter: char, points: &[Point]| {
        let pairs: Vec<_> = points
            .iter()
            .map(|p| format!("{:.2} {:.2}", p.x, p.y))
            .collect();
        format!("{letter}{}", pairs.join(" "))
    };
    let element = |element| match element {
        PathEl::MoveTo(p) => command('M', &[p]),
        PathEl::LineTo(p) => command('L', &[p]),
        PathEl::QuadTo(a, p) => command('Q', &[a, p]),
        PathEl::CurveTo(a, b, p) => command('C', &[a, b, p]),
        PathEl::ClosePath => command('Z', &[]),
    };
    path.iter().map(element).collect()
}

fn frame(area: Rect) -> String {
    let (Point { x, y }, Size { width, height }) = (area.origin(), area.size());
    format!(r#"x="{x:.2}" y="{y:.2}" width="{width:.2}" height="{height:.2}""#)
}

impl Svg {
    fn push(&mut self, element: String) {
        self.0 += &element;
        self.0.push('\n');
    }

    /// Keeps what follows within a path, by the even-odd rule.
    pub fn begin_clip(&mut self, path: &BezPath) {
        let (data, id) = (path_data(path), self.0.len());
        self.push(format!(
            r#"<clipPath id="clip{id}"><path d="{data}" clip-rule="evenodd"/></clipPath><g clip-path="url(#clip{id})">"#
        ));
    }

    pub fn end_clip(&mut self) {
        self.push("</g>".into());
    }

    pub fn fill(&mut self, path: &BezPath, colour: &str) {
        let (data, paint) = (path_data(path), paint("fill", colour));
        self.push(format!(r#"<path d="{data}" fill-rule="evenodd" {paint}/>"#));
    }

    pub fn stroke(&mut self, path: &BezPath, colour: &str, width: f64, dashes: Option<[u32; 2]>) {
        let (data, paint) = (path_data(path), paint("stroke", colour));
        let dashes = dashes.map_or("none".into(), |[dash, gap]| format!("{dash} {gap}"));
        self.push(format!(
            r#"<path d="{data}" fill="none" {paint} stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linecap="round"/>"#
        ));
    }

    pub fn shade(&mut self, area: Rect, stops: &[Rgb]) {
        let id = format!("shade-{}", self.0.len());
        let stop = |(index, &colour): (usize, &Rgb)| {
            let offset = index as f64 / (stops.len() - 1) as f64;
            format!(
                r#"<stop offset="{offset:.3}" stop-color="{}"/>"#,
                hexadecimal(colour)
            )
        };
        let stops: String = stops.iter().enumerate().map(stop).collect();
        self.push(format!(
            r#"<linearGradient id="{id}">{stops}</linearGradient>"#
        ));
        self.push(format!(r#"<rect {} fill="url(#{id})"/>"#, frame(area)));
    }

    /// `font` holds the attributes of the font.
    pub fn text(&mut self, text: &str, at: Point, align: &str, colour: &str, font: &str) {
        let anchor = match align {
            "center" => "middle",
            "right" => "end",
            _ => "start",
        };
        // XML has no way to write most control characters, nor these two non-characters.
        let is_unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let text = text.replace(is_unwritable, " ").replace('&', "&amp;");
        let text = text.replace('<', "&lt;").replace('>', "&gt;");
        self.push(format!(
            r#"<text x="{:.2}" y="{:.2}" dy="0.35em" text-anchor="{anchor}" {font} {}>{text}</text>"#,
            at.x, at.y, paint("fill", colour),
        ));
    }

    pub fn image(&mut self, data_url: &str, area: Rect) {
        self.push(format!(
            r#"<image {} preserveAspectRatio="none" xlink:href="{data_url}"/>"#,
            frame(area)
        ));
    }

    /// Places a whole SVG document with its top left corner at a point.
    pub fn insert(&mut self, document: &str, Point { x, y }: Point) {
        self.push(format!(
            r#"<g transform="translate({x:.2} {y:.2})">{document}</g>"#
        ));
    }

    /// A document that was laid out at `size`, and is shown at `pixels`.
    pub fn document(&self, size: Size, pixels: Size) -> String {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{}" height="{}" viewBox="0 0 {:.2} {:.2}" stroke-linejoin="round">{}</svg>"#,
            pixels.width, pixels.height, size.width, size.height, self.0,
        )
    }
}
