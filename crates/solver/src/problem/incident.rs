//! What lights the scene. `operators/incident.rs` evaluates it and tests it on a basis.

use nacre_scene::{Error, ErrorCode, Layout, Scenario, Source};

use super::faces::Faces;
use super::region::{BodyId, Owner, RegionId};
use crate::numerics::{Point, direction, length, point};

/// A line source nearer to an outline than this fraction of the body's size cannot be told from
/// one on it.
const SOURCE_CLEARANCE: f64 = 1e-8;

#[derive(Clone, Copy, Debug)]
pub(crate) enum IncidentField {
    /// It travels along a unit vector, and is 1 at the origin.
    PlaneWave(Point),
    /// The problem's Gaussian beam, along a unit vector.
    Beam(Point),
    /// Alone in the background it would be H₀⁽²⁾(kρ).
    LineSource {
        position: Point,
        region: Option<RegionId>,
    },
}

impl IncidentField {
    pub(super) fn of(scenario: &Scenario, layout: &Layout, faces: &Faces) -> Result<Self, Error> {
        match scenario.source {
            Source::PlaneWave { direction_deg } => Ok(Self::PlaneWave(direction(direction_deg))),
            Source::GaussianBeam { direction_deg, .. } => Ok(Self::Beam(direction(direction_deg))),
            Source::Line { position: [x, y] } => {
                Self::line_source(kurbo::Point::new(x, y), scenario, layout, faces)
            }
            _ => Err(Error::new("This kind of source is not supported.")
                .with_code(ErrorCode::Unsupported)),
        }
    }

    fn line_source(
        position: kurbo::Point,
        scenario: &Scenario,
        layout: &Layout,
        faces: &Faces,
    ) -> Result<Self, Error> {
        let refuse = |owner: Owner, place: &str| {
            let label = owner.label(scenario);
            let message = format!("The line source lies {place} {label}; move it clear.");
            Err(Error::about(owner.body().as_slice(), message)
                .with_code(ErrorCode::MisplacedSource))
        };
        for face in &layout.arrangement().faces {
            let (body, outline) = (face.owner, &face.outline);
            let distance = length(point(outline.nearest(position)) - point(position));
            if distance <= SOURCE_CLEARANCE * face.bounds.size().max_side() {
                return refuse(Owner::Body(BodyId(body)), "on the outline of");
            }
        }
        let position = match &faces.environment {
            Some(environment) => {
                environment.off_interfaces(point(position), scenario.solver.tolerance())
            }
            None => point(position),
        };
        match faces
            .arrangement
            .face_at(kurbo::Point::new(position.re, position.im))
            .map(RegionId)
        {
            Some(region) if faces.regions[region].is_conductor() => refuse(
                faces.regions[region].owner,
                match faces.regions[region]
                    .body()
                    .and_then(|it| scenario.bodies[it].material.impedance_ohm())
                {
                    Some(_) => "inside the opaque",
                    None => "inside the perfect conductor",
                },
            ),
            region => Ok(Self::LineSource { position, region }),
        }
    }

    /// The region that the field starts in.
    pub fn origin(&self) -> Option<RegionId> {
        match *self {
            Self::PlaneWave(_) | Self::Beam(_) => None,
            Self::LineSource { region, .. } => region,
        }
    }

    /// The point at which the field is infinite, if there is one.
    pub fn singular_point(&self) -> Option<Point> {
        match *self {
            Self::PlaneWave(_) | Self::Beam(_) => None,
            Self::LineSource { position, .. } => Some(position),
        }
    }

    pub fn plane_wave_direction(&self) -> Option<Point> {
        self.direction()
            .filter(|_| matches!(self, Self::PlaneWave(_)))
    }

    /// Only a field with a direction has echo widths.
    pub fn direction(&self) -> Option<Point> {
        match *self {
            Self::PlaneWave(direction) | Self::Beam(direction) => Some(direction),
            Self::LineSource { .. } => None,
        }
    }
}
