//! SVG paths and basic shapes, with y turned upward.

use kurbo::{Affine, Point, Vec2};
use roxmltree::{Document, Node, ParsingOptions};
use svgtypes::{Length, LengthUnit, PathParser, PathSegment, PointsParser, Transform, ViewBox};

use super::Outlines;
use super::contour::{Drawing, Piece, ROUNDING};
use super::pen::Pen;
use crate::text::quote;
use crate::{Error, Shape, limits};

/// Deeper nesting than drawing programs make, and shallow enough for a browser's stack.
const DEEPEST: usize = 100;
/// Elements that are parsed, and elements that are visited, counting each `use` afresh.
const MOST_ELEMENTS: u32 = 500_000;
/// CSS's pixel, the unit of a length that names none.
const PIXEL_MM: f64 = 25.4 / 96.0;

pub(super) fn read(text: &str, warnings: &mut Vec<String>) -> Result<Outlines, Error> {
    check_extent(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MOST_ELEMENTS,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, options)
        .map_err(|error| Error::new(format!("the SVG is damaged: {error}")))?;
    let root = document.root_element();
    if !root.tag_name().name().eq_ignore_ascii_case("svg") {
        return Err(Error::new("the file is XML, but not SVG"));
    }
    let ids = document
        .descendants()
        .filter_map(|node| Some((attribute(node, "id")?, node)));
    let mut reader = Reader {
        drawing: Drawing::default(),
        ids: ids.collect(),
        visits: 0,
        bytes: 0,
    };
    let millimetres = millimetres_per_unit(root);
    let scale = millimetres.unwrap_or(1.0);
    reader.visit(root, Affine::scale_non_uniform(scale, -scale), 0)?;
    reader.drawing.finish(millimetres.map(|_| 1e-3), warnings)
}

/// The parser recurses into elements and expands entities, so both are bounded before it runs.
fn check_extent(text: &str) -> Result<(), Error> {
    let mut depth = 0_usize;
    for tag in text.split('<').skip(1) {
        let mut quote = None;
        let end = tag.find(|c| {
            if c == '"' || c == '\'' {
                quote = quote.map_or(Some(c), |open| (open != c).then_some(open));
            }
            c == '>' && quote.is_none()
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !tag[..end.unwrap_or(0)].ends_with('/') {
            depth += 1;
        }
        if depth > DEEPEST {
            return Err(too_deep());
        }
    }
    let entities = text.split("<!ENTITY").skip(1);
    let values = entities.map(|entity| {
        let start = entity.find(['"', '\'']).unwrap_or(0);
        let mut parts = entity[start..].split(entity[start..].chars().next().unwrap_or('"'));
        parts.nth(1).unwrap_or_default()
    });
    let mut longest = 0;
    for value in values {
        if value.contains(['&', '<']) {
            return Err(Error::new(
                "the SVG has entities that hold markup; save it as plain SVG",
            ));
        }
        longest = longest.max(value.len());
    }
    let expanded = longest.saturating_mul(text.matches('&').count());
    limits::check_size("the SVG with its entities", expanded, limits::IMPORT_BYTES)
}

fn too_deep() -> Error {
    Error::new(format!(
        "the SVG nests deeper than the limit of {DEEPEST}, or a `use` refers to itself"
    ))
}

/// The size of a user unit, if the drawing has a physical size.
fn millimetres_per_unit(root: Node) -> Option<f64> {
    let physical = |name: &str| {
        let length: Length = attribute(root, name)?.to_ascii_lowercase().parse().ok()?;
        (!matches!(length.unit, LengthUnit::None | LengthUnit::Px)).then_some(millimetres(length)?)
    };
    let sizes = [physical("width"), physical("height")];
    let Some(view) = attribute(root, "viewBox").and_then(|text| text.parse::<ViewBox>().ok())
    else {
        return sizes[0].or(sizes[1]).map(|_| PIXEL_MM);
    };
    let scales = sizes
        .into_iter()
        .zip([view.w, view.h])
        .filter_map(|(size, units)| Some(size? / units));
    scales.reduce(f64::min)
}

fn millimetres(length: Length) -> Option<f64> {
    let unit = match length.unit {
        LengthUnit::None | LengthUnit::Px => PIXEL_MM,
        LengthUnit::Mm => 1.0,
        LengthUnit::Cm => 10.0,
        LengthUnit::In => 25.4,
        LengthUnit::Pt => 25.4 / 72.0,
        LengthUnit::Pc => 25.4 / 6.0,
        LengthUnit::Em | LengthUnit::Ex | LengthUnit::Percent => return None,
    };
    Some(length.number * unit)
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let found = node
        .attributes()
        .find(|each| each.name().eq_ignore_ascii_case(name));
    found.map(|each| each.value().trim())
}

/// A property from the `style` attribute, or else from its own attribute.
fn property<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let mut styles = attribute(node, "style")
        .unwrap_or_default()
        .split(';')
        .filter_map(|style| style.split_once(':'));
    let styled = styles.find(|(key, _)| key.trim().eq_ignore_ascii_case(name));
    styled
        .map(|(_, value)| value.trim())
        .or(attribute(node, name))
}

fn unreadable(node: Node, name: &str) -> Error {
    Error::new(format!(
        "line {}: the `{name}` of {} cannot be read: {}",
        node.document().text_pos_at(node.range().start).row,
        quote(node.tag_name().name()),
        quote(attribute(node, name).unwrap_or_default())
    ))
}

/// A length in user units, 0 if it is not given.
fn length(node: Node, name: &str) -> Result<f64, Error> {
    let Some(text) = attribute(node, name) else {
        return Ok(0.0);
    };
    let length = text
        .to_ascii_lowercase()
        .parse::<Length>()
        .ok()
        .and_then(|length| match length.unit {
            LengthUnit::None | LengthUnit::Px => Some(length.number),
            _ => Some(millimetres(length)? / PIXEL_MM),
        });
    length.ok_or_else(|| unreadable(node, name))
}

fn pair(node: Node, names: [&str; 2]) -> Result<Vec2, Error> {
    Ok(Vec2::new(length(node, names[0])?, length(node, names[1])?))
}

/// `rx` and `ry`, each of which stands in for the other.
fn radii(node: Node) -> Result<Vec2, Error> {
    let or = |name, other| {
        if attribute(node, name).is_some() {
            name
        } else {
            other
        }
    };
    pair(node, [or("rx", "ry"), or("ry", "rx")])
}

struct Reader<'a, 'input> {
    drawing: Drawing,
    ids: std::collections::HashMap<&'a str, Node<'a, 'input>>,
    visits: u32,
    /// Of the attributes visited, so that many a `use` of one long element is refused too.
    bytes: usize,
}

impl<'a, 'input> Reader<'a, 'input> {
    fn visit(&mut self, node: Node<'a, 'input>, outer: Affine, depth: usize) -> Result<(), Error> {
        self.visits += 1;
        self.bytes += node
            .attributes()
            .map(|each| each.value().len() + 1)
            .sum::<usize>();
        if depth > DEEPEST {
            return Err(too_deep());
        }
        if self.visits > MOST_ELEMENTS || self.bytes > limits::IMPORT_BYTES {
            return Err(Error::new(
                "the SVG has too many elements; keep only the outlines",
            ));
        }
        if property(node, "display").is_some_and(|value| value.eq_ignore_ascii_case("none")) {
            return Ok(());
        }
        let Transform { a, b, c, d, e, f } =
            (attribute(node, "transform").unwrap_or_default().parse())
                .map_err(|_| unreadable(node, "transform"))?;
        let transform = outer * Affine::new([a, b, c, d, e, f]);
        let name = node.tag_name().name().to_ascii_lowercase();
        match name.as_str() {
            "svg" if depth > 0 => self.visit_children(node, transform * viewport(node)?, depth),
            "svg" | "g" | "a" | "switch" => self.visit_children(node, transform, depth),
            "use" => {
                let id = attribute(node, "href").and_then(|link| link.strip_prefix('#'));
                let &target = id
                    .and_then(|id| self.ids.get(id))
                    .ok_or_else(|| unreadable(node, "href"))?;
                let moved = transform * Affine::translate(pair(node, ["x", "y"])?);
                self.visit(target, moved, depth + 1)
            }
            "symbol" | "text" | "image" | "foreignobject" => {
                self.drawing.leave_out(&name);
                Ok(())
            }
            _ => self.add_shape(node, &name, transform),
        }
    }

    fn visit_children(
        &mut self,
        node: Node<'a, 'input>,
        transform: Affine,
        depth: usize,
    ) -> Result<(), Error> {
        let mut children = node.children().filter(Node::is_element);
        children.try_for_each(|child| self.visit(child, transform, depth + 1))
    }

    fn add_shape(&mut self, node: Node, name: &str, transform: Affine) -> Result<(), Error> {
        match name {
            "circle" | "ellipse" => {
                let radii = if name == "circle" {
                    pair(node, ["r", "r"])?
                } else {
                    radii(node)?
                };
                let center = pair(node, ["cx", "cy"])?;
                if radii.x > 0.0 && radii.y > 0.0 {
                    self.drawing.add_ellipse(
                        transform
                            * Affine::scale_non_uniform(radii.x, radii.y).then_translate(center),
                    )?;
                }
                Ok(())
            }
            "rect" if attribute(node, "width") == Some("100%") => {
                self.drawing.leave_out("background rect");
                Ok(())
            }
            "rect" => self.add_rectangle(node, transform),
            "line" => {
                let (from, to) = (pair(node, ["x1", "y1"])?, pair(node, ["x2", "y2"])?);
                self.add_polyline(&[from.to_point(), to.to_point()], transform, false)
            }
            "polygon" | "polyline" => {
                let text = attribute(node, "points").unwrap_or_default();
                // The parser of points stops silently at a fault; that of numbers does not.
                let count = svgtypes::NumberListParser::from(text)
                    .try_fold(0, |count, number| number.map(|_| count + 1));
                if !count.is_ok_and(|count: usize| count.is_multiple_of(2)) {
                    return Err(unreadable(node, "points"));
                }
                let points: Vec<Point> = PointsParser::from(text).map(Point::from).collect();
                self.add_polyline(&points, transform, name == "polygon" || is_filled(node))
            }
            "path" => self.add_path(node, transform),
            _ => Ok(()),
        }
    }

    fn add_polyline(
        &mut self,
        points: &[Point],
        transform: Affine,
        close: bool,
    ) -> Result<(), Error> {
        let mut run = Vec::new();
        for ends in points.windows(2) {
            self.drawing
                .extend(&mut run, Piece::line(ends[0], ends[1]))?;
        }
        self.drawing
            .add_run(run, transform, close && points.len() > 2)
    }

    fn add_rectangle(&mut self, node: Node, transform: Affine) -> Result<(), Error> {
        let half = pair(node, ["width", "height"])? / 2.0;
        if !(half.x > 0.0 && half.y > 0.0) {
            return Ok(());
        }
        let centred = transform * Affine::translate(pair(node, ["x", "y"])? + half);
        let radii = radii(node)?;
        let radii = Vec2::new(radii.x.min(half.x), radii.y.min(half.y));
        let signs = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
        let corners = |half: Vec2| signs.map(|(x, y)| Point::new(x * half.x, y * half.y));
        if radii.x > 0.0 && radii.y > 0.0 {
            let centres = corners(half - radii);
            let quarter = std::f64::consts::FRAC_PI_2;
            let mut run = Vec::new();
            for (side, centre) in centres.into_iter().enumerate() {
                let ellipse =
                    Affine::scale_non_uniform(radii.x, radii.y).then_translate(centre.to_vec2());
                let start = side as f64 * quarter;
                let end = ellipse * Vec2::from_angle(start + quarter).to_point();
                self.drawing
                    .extend(&mut run, Piece::arc(ellipse, start, quarter))?;
                self.drawing.extend(
                    &mut run,
                    Piece::line(end, end + (centres[(side + 1) % 4] - centre)),
                )?;
            }
            return self.drawing.add_run(run, centred, true);
        }
        let [a, b, c, d, x, y] = centred.as_coeffs();
        let (across, up) = (Vec2::new(a, b), Vec2::new(c, d));
        if across.dot(up).abs() > ROUNDING * across.hypot() * up.hypot() {
            return self.add_polyline(&corners(half), centred, true);
        }
        self.drawing.add_shape(Shape::Rectangle {
            center: [x + 0.0, y + 0.0],
            width: 2.0 * half.x * across.hypot(),
            height: 2.0 * half.y * up.hypot(),
            rotation_deg: across.atan2().to_degrees() + 0.0,
        })
    }

    fn add_path(&mut self, node: Node, transform: Affine) -> Result<(), Error> {
        let is_filled = is_filled(node);
        let mut pen = Pen::default();
        let mut run = Vec::new();
        for segment in PathParser::from(attribute(node, "d").unwrap_or_default()) {
            let segment = segment.map_err(|_| unreadable(node, "d"))?;
            match pen.follow(segment) {
                Some(piece) => self.drawing.extend(&mut run, piece)?,
                None => {
                    let close = is_filled && run.len() > 1
                        || matches!(segment, PathSegment::ClosePath { .. });
                    self.drawing
                        .add_run(std::mem::take(&mut run), transform, close)?;
                }
            }
        }
        let close = is_filled && run.len() > 1;
        self.drawing.add_run(run, transform, close)
    }
}

/// Whether an open path is painted as an area, which closes it.
fn is_filled(node: Node) -> bool {
    let inherited = |name| node.ancestors().find_map(|each| property(each, name));
    match inherited("fill") {
        Some(fill) => !fill.eq_ignore_ascii_case("none"),
        None => inherited("stroke").or(inherited("class")).is_none(),
    }
}

/// The transform of an inner `svg`, which fits its view box in the middle of its area.
fn viewport(node: Node) -> Result<Affine, Error> {
    let origin = pair(node, ["x", "y"])?;
    let Some(view) = attribute(node, "viewBox") else {
        return Ok(Affine::translate(origin));
    };
    let view: ViewBox = view.parse().map_err(|_| unreadable(node, "viewBox"))?;
    let size = pair(node, ["width", "height"])?;
    let middle = Vec2::new(view.x + view.w / 2.0, view.y + view.h / 2.0);
    let scale = (size.x / view.w).min(size.y / view.h);
    Ok(Affine::translate(-middle)
        .then_scale(scale)
        .then_translate(origin + size / 2.0))
}
