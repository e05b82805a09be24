//! Moving, turning and scaling shapes.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};
use nacre_scene::{Outline, Parameter, Scenario, Shape, Source, Unit};

use crate::coats::{innermost, shown_and_hidden};
use crate::formula::scaled;
use crate::number::tidy;

/// Sizes near these read well without a power of ten.
const HANDY_NUMBERS: std::ops::Range<f64> = 0.2..2000.0;

pub fn point([x, y]: [f64; 2]) -> Point {
    Point::new(x, y)
}

pub(crate) fn pair(point: Point) -> [f64; 2] {
    [tidy(point.x), tidy(point.y)]
}

/// The unit vector at an angle in degrees, exact along the axes.
pub fn direction(degrees: f64) -> Vec2 {
    let Vec2 { x, y } = Vec2::from_angle(degrees.to_radians());
    if degrees % 90.0 == 0.0 {
        Vec2::new(x.round(), y.round())
    } else {
        Vec2::new(x, y)
    }
}

pub(crate) fn turned(vector: Vec2, degrees: f64) -> Vec2 {
    let axis = direction(degrees);
    vector.x * axis + vector.y * axis.turn_90()
}

/// The point that a shape turns about: its centre or apex, or the mean of its points.
pub fn center(shape: &Shape) -> Point {
    match shape {
        Shape::Circle { center, .. }
        | Shape::Ellipse { center, .. }
        | Shape::Rectangle { center, .. }
        | Shape::Sector { center, .. } => point(*center),
        Shape::Polygon { points } | Shape::Smooth { points, .. } => {
            mean(points.iter().copied().map(point))
        }
        _ => Outline::of(shape).bounds().center(),
    }
}

/// The mean of some bodies' centres. A coat has those of the bodies under it.
pub fn pivot(scenario: &Scenario, bodies: &[usize]) -> Point {
    let bodies = innermost(scenario, bodies).into_iter();
    mean(bodies.map(|body| center(&scenario.bodies[body].shape)))
}

/// The shape that a motion acts on. Of a coat, only the shape that limits it has a place.
fn placed(shape: &mut Shape) -> &mut Shape {
    match shape {
        Shape::Coat {
            within: Some(limit),
            ..
        } => limit,
        shape => shape,
    }
}

/// The mean, without the rounding noise that would keep symmetric points off their centre.
pub(crate) fn mean(points: impl Iterator<Item = Point>) -> Point {
    let (mut sum, mut count, mut size) = (Vec2::ZERO, 0.0, 0f64);
    for point in points {
        sum += point.to_vec2();
        size = size.max(point.to_vec2().length());
        count += 1.0;
    }
    let clean = |sum: f64| {
        if sum.abs() < 1e-12 * size {
            0.0
        } else {
            sum / count
        }
    };
    Point::new(clean(sum.x), clean(sum.y))
}

/// The angle that turning changes, for a shape that has one.
pub fn rotation(shape: &Shape) -> Option<f64> {
    match *shape {
        Shape::Ellipse { rotation_deg, .. } | Shape::Rectangle { rotation_deg, .. } => {
            Some(rotation_deg)
        }
        Shape::Sector { start_deg, .. } => Some(start_deg),
        _ => None,
    }
}

/// The longer side of the box around a shape.
pub fn extent(shape: &Shape) -> f64 {
    Outline::of(shape).bounds().size().max_side()
}

fn map_points(shape: &mut Shape, map: impl Fn(Point) -> Point) {
    let points = match placed(shape) {
        Shape::Circle { center, .. }
        | Shape::Ellipse { center, .. }
        | Shape::Rectangle { center, .. }
        | Shape::Sector { center, .. } => std::slice::from_mut(center),
        Shape::Polygon { points } | Shape::Smooth { points, .. } => points,
        _ => &mut [],
    };
    for place in points {
        *place = pair(map(point(*place)));
    }
}

/// Moves a shape so that whatever lay at `from` lies at `to`.
pub fn carry(shape: &mut Shape, from: Point, to: Point) {
    map_points(shape, |place| to + (place - from));
}

/// Turns a shape counter-clockwise.
pub fn rotate(shape: &mut Shape, pivot: Point, degrees: f64) {
    map_points(shape, |place| pivot + turned(place - pivot, degrees));
    if let Shape::Ellipse {
        rotation_deg: angle,
        ..
    }
    | Shape::Rectangle {
        rotation_deg: angle,
        ..
    }
    | Shape::Sector {
        start_deg: angle, ..
    } = placed(shape)
    {
        *angle = wrap_degrees(*angle + degrees);
    }
}

/// A line to reflect in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mirror {
    /// Swaps left and right, about this x.
    Vertical(f64),
    /// Swaps top and bottom, about this y.
    Horizontal(f64),
}

impl Mirror {
    pub fn reflect(self, shape: &mut Shape) {
        map_points(shape, |Point { x, y }| match self {
            Self::Vertical(at) => Point::new(2.0 * at - x, y),
            Self::Horizontal(at) => Point::new(x, 2.0 * at - y),
        });
        match placed(shape) {
            Shape::Ellipse { rotation_deg, .. } | Shape::Rectangle { rotation_deg, .. } => {
                *rotation_deg = wrap_degrees(-*rotation_deg);
            }
            // The image of a sector's end is its new start, since a sector runs counter-clockwise.
            Shape::Sector {
                start_deg,
                sweep_deg,
                ..
            } => {
                let half_turn = if matches!(self, Self::Vertical(_)) {
                    180.0
                } else {
                    0.0
                };
                *start_deg = wrap_degrees(half_turn - *start_deg - *sweep_deg);
            }
            _ => {}
        }
    }
}

/// Magnifies a shape about a point. A coat keeps its thickness.
pub fn scale(shape: &mut Shape, pivot: Point, factor: f64) {
    map_points(shape, |place| pivot + (place - pivot) * factor);
    let lengths = match placed(shape) {
        Shape::Circle { radius, .. } => vec![radius],
        Shape::Ellipse { radii, .. } => radii.iter_mut().collect(),
        Shape::Rectangle { width, height, .. } => vec![width, height],
        Shape::Sector {
            radius,
            inner_radius,
            ..
        } => vec![radius, inner_radius],
        _ => Vec::new(),
    };
    for length in lengths {
        *length = tidy(*length * factor);
    }
}

/// The same angle, above −180° and up to 180°.
pub fn wrap_degrees(degrees: f64) -> f64 {
    tidy(180.0 - (180.0 - degrees).rem_euclid(360.0))
}

/// Changes to a unit in which the wavelength is a handy number, unless it is one already.
pub fn suit_unit_to_wavelength(scenario: &mut Scenario) {
    let metres = scenario.vacuum_wavelength() * scenario.unit.metres();
    let mut units = [scenario.unit, Unit::M, Unit::Mm, Unit::Um, Unit::Nm].into_iter();
    if let Some(unit) = units.find(|unit| HANDY_NUMBERS.contains(&(metres / unit.metres()))) {
        convert_unit(scenario, unit);
    }
}

/// Writes the same physical problem in another unit.
pub fn convert_unit(scenario: &mut Scenario, unit: Unit) {
    let factor = tidy(scenario.unit.metres() / unit.metres());
    scenario.unit = unit;
    let mut probe = Scenario::default();
    probe.unit = unit;
    let is_length = |field: &Parameter| field.unit(&probe) == unit.symbol();
    let convert = |formulas: &mut BTreeMap<Parameter, String>| {
        for (_, formula) in formulas.iter_mut().filter(|it| is_length(it.0)) {
            *formula = scaled(formula, factor);
        }
    };
    convert(&mut scenario.formulas);
    for body in shown_and_hidden(scenario) {
        scale(&mut body.shape, Point::ZERO, factor);
        if let Shape::Coat { thickness, .. } = &mut body.shape {
            *thickness = tidy(*thickness * factor);
        }
        convert(&mut body.formulas);
    }
    let studies = &mut scenario.studies;
    for length in studies.points_mut().flatten() {
        *length = tidy(*length * factor);
    }
    let mapped = (studies
        .parameter_map
        .iter_mut()
        .flat_map(|it| [&mut it.x, &mut it.y]))
    .map(|it| (&it.parameter, [&mut it.from, &mut it.to]));
    let swept = (studies.sweep.iter_mut()).map(|it| (&it.parameter, [&mut it.from, &mut it.to]));
    let designed = (studies.design.iter_mut().flat_map(|it| &mut it.variables))
        .map(|it| (&it.parameter, [&mut it.min, &mut it.max]));
    for end in swept
        .chain(mapped)
        .chain(designed)
        .filter(|it| is_length(it.0))
        .flat_map(|it| it.1)
    {
        *end = tidy(*end * factor);
    }
    let source = match &mut scenario.source {
        Source::Line { position: [x, y] } => vec![x, y],
        Source::GaussianBeam {
            waist,
            focus: [x, y],
            ..
        } => vec![waist, x, y],
        _ => Vec::new(),
    };
    let line = scenario.studies.line.iter_mut().flatten().flatten();
    let others = [
        &mut scenario.wavelength,
        &mut scenario.solver.segment_length,
        &mut scenario.period,
    ];
    let of_ground = scenario.ground.iter_mut().flat_map(|ground| {
        (ground.films.iter_mut().map(|film| &mut film.thickness)).chain([&mut ground.y])
    });
    for length in others
        .into_iter()
        .flatten()
        .chain(source)
        .chain(line)
        .chain(of_ground)
    {
        *length = tidy(*length * factor);
    }
}
