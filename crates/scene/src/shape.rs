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
}
