//! A flat ground under the bodies.

use serde::{Deserialize, Serialize};

use crate::check::{Check, at_most, finite, positive};
use crate::{Material, limits};

/// A half-space under any number of films. The background lies above it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Ground {
    /// The height of the surface: the top of the first film, if there is one.
    #[serde(default)]
    pub y: f64,
    /// What lies below the films.
    pub material: Material,
    /// From the top down.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub films: Vec<Film>,
}

/// One flat layer of a ground.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Film {
    pub thickness: f64,
    pub material: Material,
}

impl Film {
    pub fn new(thickness: f64, material: Material) -> Self {
        Self {
            thickness,
            material,
        }
    }
}

impl Ground {
    /// A half-space below `y`, with no films.
    pub fn new(y: f64, material: Material) -> Self {
        Self {
            y,
            material,
            films: Vec::new(),
        }
    }

    /// The height of the top of each film and then of the half-space, with its material.
    pub fn layers(&self) -> impl Iterator<Item = (f64, &Material)> {
        let films = self.films.iter().map(|it| (it.thickness, &it.material));
        (films.chain([(0.0, &self.material)])).scan(self.y, |top, (thickness, material)| {
            Some((std::mem::replace(top, *top - thickness), material))
        })
    }

    /// The materials, in the order of [`Self::layers`].
    pub fn materials_mut(&mut self) -> impl Iterator<Item = &mut Material> {
        let films = self.films.iter_mut().map(|film| &mut film.material);
        films.chain([&mut self.material])
    }

    /// How messages refer to one of [`Self::layers`].
    pub fn layer_label(&self, index: usize) -> String {
        match index < self.films.len() {
            true => format!("film {}", index + 1),
            false => "ground".to_owned(),
        }
    }

    pub(crate) fn check(&self, frequency_hz: f64) -> Check {
        finite("ground.y", &[self.y])?;
        at_most("films", self.films.len(), limits::FILMS)?;
        for (index, film) in self.films.iter().enumerate() {
            positive("thickness", film.thickness)
                .map_err(|problem| format!("{}: {problem}", self.layer_label(index)))?;
        }
        self.layers()
            .enumerate()
            .try_for_each(|(index, (_, material))| {
                (material.check(frequency_hz))
                    .map_err(|problem| format!("{}: {problem}", self.layer_label(index)))
            })
    }
}
