//! Makes a region of each face of a scene.

use std::sync::Arc;

use kurbo::Rect;
use nacre_scene::geometry::{Arrangement, Face, Side};
use nacre_scene::{Error, Layout, Scenario};

use super::environment::{Environment, Framed};
use super::medium::WaveMedium;
use super::region::{BodyId, Interior, Owner, Region, RegionId};
use crate::features::{IS_FULL, left_out};

pub(super) struct Faces {
    pub arrangement: Arc<Arrangement>,
    /// One for each face. That of a face outside a period's cell has no sides.
    pub regions: Vec<Region>,
    pub environment: Option<Environment>,
}

impl Faces {
    /// A ground's window takes in `view`, a range of x.
    pub fn of(
        scenario: &Scenario,
        layout: &Layout,
        background: WaveMedium,
        view: Option<[f64; 2]>,
    ) -> Result<Self, Error> {
        let (arrangement, owners, environment) =
            if scenario.ground.is_none() && scenario.period.is_none() {
                let arrangement = layout.arrangement().clone();
                let owners = arrangement
                    .faces
                    .iter()
                    .map(|face| Some(Owner::Body(BodyId(face.owner))));
                (arrangement.clone(), owners.collect(), None)
            } else if IS_FULL {
                let Framed {
                    environment,
                    arrangement,
                    owners,
                } = Environment::frame(scenario, layout, background, view)?;
                (Arc::new(arrangement), owners, Some(environment))
            } else {
                return Err(left_out("A `ground` or a `period`"));
            };
        let region = |((face, sides), owner): ((&Face, &Vec<Side>), Option<Owner>)| {
            let sides = if owner.is_some() {
                sides.clone()
            } else {
                Vec::new()
            };
            let owner = owner.unwrap_or(Owner::Layer(0));
            let interior = match (owner, &environment) {
                (Owner::Body(body), _) => Interior::of(&scenario.bodies[body.0].material, scenario),
                (Owner::Layer(layer), Some(it)) => {
                    it.stack.media[layer].map_or(Interior::Conductor, Interior::Medium)
                }
                (Owner::Layer(_), None) => Interior::Medium(background),
            };
            Region::new(
                owner,
                interior,
                &face.outline,
                sides,
                face.parent.map(RegionId),
            )
        };
        let faces = arrangement.faces.iter().zip(&arrangement.walls.sides);
        Ok(Self {
            regions: faces.zip(owners).map(region).collect(),
            arrangement,
            environment,
        })
    }

    /// Those of each face that takes part.
    pub fn bounds(&self) -> impl Iterator<Item = Rect> {
        let faces = self.arrangement.faces.iter().zip(&self.regions);
        faces
            .filter(|(_, region)| !region.sides.is_empty())
            .map(|(face, _)| face.bounds)
    }
}
