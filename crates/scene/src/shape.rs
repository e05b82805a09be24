//! The shapes that a user can draw.

use serde::{Deserialize, Serialize};

/// A closed outline. Angles are in degrees, counter-clockwise from +x.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Shape {
    Circle {
        #[serde(default)]
        center: [f64; 2],
        radius: f64,
    },
    Ellipse {
        #[serde(default)]
        center: [f64; 2],
        /// Along x and along y, before rotation.
        radii: [f64; 2],
        #[serde(default)]
        rotation_deg: f64,
    },
    Rectangle {
        #[serde(default)]
        center: [f64; 2],
        width: f64,
        height: f64,
        #[serde(default)]
        rotation_deg: f64,
    },
    /// A slice of a disc, or of a ring when `inner_radius` is above zero.
    Sector {
        /// The apex.
        #[serde(default)]
        center: [f64; 2],
        radius: f64,
        #[serde(default)]
        inner_radius: f64,
        start_deg: f64,
        sweep_deg: f64,
    },
    /// Points in either winding, joined by straight lines.
    Polygon { points: Vec<[f64; 2]> },
    /// Points in either winding, joined by a closed cubic spline.
    Smooth {
        points: Vec<[f64; 2]>,
        /// Indices of the points at which the spline breaks.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        corners: Vec<usize>,
    },
    /// The points outside another body and within a distance of it.
    Coat {
        /// The name of the core, which may be a coat itself.
        of: String,
        /// Further cores, which share one coat with the first.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        also: Vec<String>,
        thickness: f64,
        #[serde(default, skip_serializing_if = "Corners::is_round")]
        corners: Corners,
        /// Only the part inside this shape is kept.
        #[serde(skip_serializing_if = "Option::is_none")]
        within: Option<Box<Shape>>,
        /// Only the part between these two places is kept. They are shares of the way round the
        /// innermost core, counter-clockwise.
        #[serde(skip_serializing_if = "Option::is_none")]
        along: Option<[f64; 2]>,
    },
}

/// How a coat goes round the convex corners of its core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Corners {
    #[default]
    Round,
    /// The sides run straight on until they meet.
    #[serde(alias = "miter")]
    Mitre,
}

impl Corners {
    fn is_round(&self) -> bool {
        *self == Self::Round
    }
}

impl Shape {
    /// A whole coat with round corners, on the body of this name.
    pub fn coat(of: impl Into<String>, thickness: f64) -> Self {
        Self::Coat {
            of: of.into(),
            also: Vec::new(),
            thickness,
            corners: Corners::Round,
            within: None,
            along: None,
        }
    }

    /// The names of a coat's cores. Other shapes have none.
    #[doc(hidden)]
    pub fn core_names(&self) -> Vec<&String> {
        match self {
            Self::Coat { of, also, .. } => std::iter::once(of).chain(also).collect(),
            _ => Vec::new(),
        }
    }
}
