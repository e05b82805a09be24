//! Turns and mirrorings that map boundaries onto themselves, and with them pairs of panels.
//!
//! Every shape but a free polygon or spline has some. Pairs of panels that they map onto each other
//! have the same integrals, which are then computed once.

use crate::basis::fingerprint::SHAPE_SAMPLES;
use crate::basis::{Facet, PanelShape};
use crate::numerics::{Point, length};

/// Where a facet goes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Image {
    pub index: usize,
    /// Whether its parameter then runs the other way, which negates its odd functions.
    pub is_reversed: bool,
}

/// One motion, as the image of each facet of the observers and of the sources.
pub(super) struct Symmetry {
    pub observers: Vec<Image>,
    pub sources: Vec<Image>,
    mirrors: bool,
}

/// A rigid motion that takes one point to another.
struct Motion {
    from: Point,
    to: Point,
    turn: Point,
    mirrors: bool,
    /// The relative difference up to which two shapes are the same.
    slack: f64,
    /// The same as a length, for vertices.
    vertex_slack: f64,
}

/// The direction in which a boundary runs at the middle of a facet.
fn heading(facet: &Facet) -> Point {
    facet.panel.shape.heading() * facet.outward
}

impl Motion {
    fn of_vector(&self, vector: Point) -> Point {
        self.turn * if self.mirrors { vector.conj() } else { vector }
    }

    fn maps(&self, shape: &PanelShape, image: &PanelShape, is_reversed: bool) -> bool {
        // Tiny panels are exact only relative to their vertex, so that is compared first.
        let shift = self.of_vector(shape.anchor - self.from) - (image.anchor - self.to);
        let shift = match length(shift) <= self.vertex_slack {
            true => Point::ZERO,
            false => shift,
        };
        shape.tail().is_some() == image.tail().is_some()
            && SHAPE_SAMPLES.iter().all(|&s| {
                let there = image.jet(if is_reversed { -s } else { s }).0;
                length(shift + self.of_vector(shape.jet(s).0) - there) <= self.slack * shape.radius
            })
    }

    /// The images, if the first facet goes to `start`. Boundaries run counter-clockwise, so the
    /// rest follow in order, or in reverse order in a mirror.
    fn images(&self, facets: &[Facet], start: usize) -> Option<Vec<Image>> {
        let count = facets.len();
        let image = |(i, facet): (usize, &Facet)| {
            let index = (start + if self.mirrors { count - i } else { i }) % count;
            let is_reversed = (facet.outward == facets[index].outward) == self.mirrors;
            self.maps(&facet.panel.shape, &facets[index].panel.shape, is_reversed)
                .then_some(Image { index, is_reversed })
        };
        facets.iter().enumerate().map(image).collect()
    }
}

/// Every motion other than the identity that maps each list onto itself, to within a relative
/// `slack`.
pub(super) fn symmetries(observers: &[Facet], sources: &[Facet], slack: f64) -> Vec<Symmetry> {
    let size: f64 = observers.iter().map(|facet| facet.panel.shape.radius).sum();
    // The largest panel gives the most exact direction.
    let radius = |&index: &usize| sources[index].panel.shape.radius;
    let Some(largest) = (0..sources.len()).max_by(|a, b| radius(a).total_cmp(&radius(b))) else {
        return Vec::new();
    };
    let symmetry = |(index, mirrors): (usize, bool)| {
        let [facet, image] = [largest, index].map(|index| &sources[index]);
        let (turn, start) = match mirrors {
            true => (-heading(image) * heading(facet), index + largest),
            false => (
                heading(image) * heading(facet).conj(),
                index + sources.len() - largest,
            ),
        };
        let motion = Motion {
            from: facet.panel.shape.at(0.0),
            to: image.panel.shape.at(0.0),
            turn,
            mirrors,
            slack,
            vertex_slack: slack * size,
        };
        let images = motion.images(sources, start)?;
        Some(Symmetry {
            observers: (0..observers.len()).find_map(|start| motion.images(observers, start))?,
            sources: images,
            mirrors,
        })
    };
    let found: Vec<Symmetry> = (0..sources.len())
        .flat_map(|index| [(index, false), (index, true)])
        .filter(|&motion| motion != (largest, false))
        .filter_map(symmetry)
        .collect();
    if is_group(&found) { found } else { Vec::new() }
}

/// Whether any two motions in a row are also one of the motions. That can fail for a shape that is
/// only just symmetric enough, and its pairs would then not fall into classes.
fn is_group(symmetries: &[Symmetry]) -> bool {
    let name = |symmetry: &Symmetry| (symmetry.sources[0].index, symmetry.mirrors);
    let mut names: Vec<_> = symmetries.iter().map(name).chain([(0, false)]).collect();
    names.sort_unstable();
    symmetries.iter().all(|second| {
        names.iter().all(|&(index, mirrors)| {
            let both = (second.sources[index].index, mirrors != second.mirrors);
            names.binary_search(&both).is_ok()
        })
    })
}
