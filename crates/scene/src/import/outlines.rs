//! Imported outlines, before the user has confirmed their size.

use kurbo::Rect;
use serde::{Deserialize, Serialize};

use crate::{Body, Error, Layout, Material, Outline, Scenario, Shape, Unit};

/// The closed outlines of one file, placed as in the file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outlines {
    pub shapes: Vec<Shape>,
    /// The unit of the shapes, if the file states one. Inches and feet are turned into mm.
    pub unit: Option<Unit>,
}

impl Outlines {
    /// Checks shapes whose unit is `metres` long.
    pub(super) fn new(
        shapes: Vec<Shape>,
        metres: Option<f64>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, Error> {
        if shapes.is_empty() {
            let reasons: String = warnings
                .iter()
                .map(|warning| format!("; {warning}"))
                .collect();
            return Err(Error::new(format!(
                "the file has no closed outline{reasons}"
            )));
        }
        let mut outlines = Self { shapes, unit: None };
        if let Some(metres) = metres {
            let exact = Unit::ALL
                .iter()
                .copied()
                .find(|unit| unit.metres() == metres);
            let unit = exact.unwrap_or(Unit::Mm);
            outlines = outlines.scaled(metres / unit.metres());
            outlines.unit = Some(unit);
        }
        let scenario = scenario_of(&outlines.shapes);
        scenario.validate()?;
        if let Err(error) = Layout::of(&scenario) {
            if error.bodies().len() < 2 {
                return Err(error);
            }
            warnings.push(error.to_string());
        }
        Ok(outlines)
    }

    /// The box around all the shapes.
    pub fn bounds(&self) -> Rect {
        let boxes = self.shapes.iter().map(|shape| Outline::of(shape).bounds());
        boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
    }

    /// Width and height of all the shapes together.
    pub fn size(&self) -> [f64; 2] {
        let bounds = self.bounds();
        [bounds.width(), bounds.height()]
    }

    /// The shapes enlarged about the origin by a positive factor. The unit is left as it is.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        let mut scaled = self.clone();
        for shape in &mut scaled.shapes {
            let lengths: Vec<&mut f64> = match shape {
                Shape::Circle {
                    center: [x, y],
                    radius,
                } => vec![x, y, radius],
                Shape::Ellipse {
                    center: [x, y],
                    radii: [a, b],
                    ..
                }
                | Shape::Rectangle {
                    center: [x, y],
                    width: a,
                    height: b,
                    ..
                }
                | Shape::Sector {
                    center: [x, y],
                    radius: a,
                    inner_radius: b,
                    ..
                } => vec![x, y, a, b],
                Shape::Polygon { points } | Shape::Smooth { points, .. } => {
                    points.iter_mut().flatten().collect()
                }
                Shape::Coat { thickness, .. } => vec![thickness],
            };
            lengths.into_iter().for_each(|length| *length *= factor);
        }
        scaled
    }
}

fn scenario_of(shapes: &[Shape]) -> Scenario {
    let body = |shape: &Shape| Body::new(shape.clone(), Material::Pec);
    Scenario {
        bodies: shapes.iter().map(body).collect(),
        ..Scenario::default()
    }
}

/// Whether one shape is a valid outline: within the limits, not flat and not crossing itself.
pub(super) fn check(shape: &Shape) -> Result<(), Error> {
    let scenario = scenario_of(std::slice::from_ref(shape));
    let outcome = scenario
        .validate()
        .and_then(|()| Layout::of(&scenario).map(drop));
    outcome.map_err(|error| {
        let (message, label) = (error.to_string(), scenario.body_label(0));
        let message = message.replace(&format!("The outline of {label}"), &label);
        Error::new(message.replace(&label, "the outline")).with_code(error.code())
    })
}
