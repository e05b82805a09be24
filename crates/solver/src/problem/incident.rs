//! What lights the scene. `operators/incident.rs` evaluates it and tests it on a basis.

use nacre_scene::{Error, ErrorCode, Layout, Scenario, Source};

use super::region::{Region, RegionId};
use crate::numerics::{Point, direction, length, point};

/// A line source nearer to an outline than this fraction of the body's size cannot be told from
/// one on it.
const SOURCE_CLEARANCE: f64 = 1e-8;

#[derive(Clone, Copy, Debug)]
pub(crate) enum IncidentField {
    /// It travels along a unit vector, and is 1 at the origin.
    PlaneWave(Point),
    /// Alone in the background it would be H₀⁽²⁾(kρ).
    LineSource {
        position: Point,
        region: Option<RegionId>,
    },
}

impl IncidentField {
    pub(super) fn of(
        scenario: &Scenario,
        layout: &Layout,
        regions: &[Region],
    ) -> Result<Self, Error> {
        match scenario.source {
            Source::PlaneWave { direction_deg } => Ok(Self::PlaneWave(direction(direction_deg))),
            Source::Line { position: [x, y] } => {
                Self::line_source(kurbo::Point::new(x, y), scenario, layout, regions)
            }
            _ => Err(Error::new("This kind of source is not supported.")
                .with_code(ErrorCode::Unsupported)),
        }
    }

    fn line_source(
        position: kurbo::Point,
        scenario: &Scenario,
        layout: &Layout,
        regions: &[Region],
    ) -> Result<Self, Error> {
        let refuse = |body: usize, place: &str| {
            let label = scenario.body_label(body);
            let message = format!("The line source lies {place} {label}; move it clear.");
            Err(Error::about(&[body], message).with_code(ErrorCode::MisplacedSource))
        };
        for face in &layout.arrangement().faces {
            let (body, outline) = (face.owner, &face.outline);
            let distance = length(point(outline.nearest(position)) - point(position));
            if distance <= SOURCE_CLEARANCE * face.bounds.size().max_side() {
                return refuse(body, "on the outline of");
            }
        }
        match layout.arrangement().face_at(position).map(RegionId) {
            Some(region) if regions[region].is_conductor() => {
                refuse(regions[region].body.0, "inside the perfect conductor")
            }
            region => Ok(Self::LineSource {
                position: point(position),
                region,
            }),
        }
    }

    /// The region that the field starts in.
    pub fn origin(&self) -> Option<RegionId> {
        match *self {
            Self::PlaneWave(_) => None,
            Self::LineSource { region, .. } => region,
        }
    }

    /// The point at which the field is infinite, if there is one.
    pub fn singular_point(&self) -> Option<Point> {
        match *self {
            Self::PlaneWave(_) => None,
            Self::LineSource { position, .. } => Some(position),
        }
    }

    /// The direction of a plane wave. Only a plane wave has echo widths.
    pub fn plane_wave_direction(&self) -> Option<Point> {
        match *self {
            Self::PlaneWave(direction) => Some(direction),
            Self::LineSource { .. } => None,
        }
    }
}
