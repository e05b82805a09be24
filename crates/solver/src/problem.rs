//! A scenario as the solver sees it: regions of one medium, nested, and bounded by walls.

use nacre_scene::geometry::{Curve, Side, Walls};
use nacre_scene::{Error, Layout, Outline, Polarization, Scenario, Source};

use crate::basis::{Point, length, point};
use crate::medium::Medium;
use crate::{conductors, limits};

/// In parts of a body's size: a line source nearer than this cannot be told from one on the outline.
const SOURCE_CLEARANCE: f64 = 1e-8;
/// Points on a curve that give its diameter to a few percent.
const CURVE_SAMPLES: usize = 16;

/// The part of space that one body stands for, with its contents. It has the body's index.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// `None` for a perfect conductor.
    pub medium: Option<Medium>,
    /// Empty if no wave can reach the body, or if it has become part of another conductor.
    pub sides: Vec<Side>,
    pub parent: Option<usize>,
}

/// What lights the regions.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Excitation {
    /// Travelling along a unit vector.
    Plane(Point),
    Line {
        position: Point,
        region: Option<usize>,
    },
}

#[derive(Debug)]
pub(crate) struct Problem {
    pub layout: Layout,
    pub walls: Walls,
    pub regions: Vec<Region>,
    /// The regions that take part, each after its children.
    pub inside_out: Vec<usize>,
    /// For each wall, the innermost region to its left and right; `None` if it bounds nothing.
    pub neighbours: Vec<Option<[Option<usize>; 2]>>,
    /// The longer side of each body's bounds.
    pub sizes: Vec<f64>,
    /// Much the same, but unchanged when a body turns, so that congruent bodies get congruent meshes.
    pub diameters: Vec<f64>,
    pub background: Medium,
    pub polarization: Polarization,
    pub excitation: Excitation,
    /// The middle of the scene, line source included.
    pub center: Point,
    /// The longer side of its bounds.
    pub extent: f64,
    pub vacuum_k: f64,
    pub metres_per_unit: f64,
    children: Vec<Vec<usize>>,
}

impl Problem {
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        scenario.validate()?;
        limits::check_corners(scenario)?;
        let layout = Layout::of(scenario)?;
        let frequency = scenario.frequency();
        let medium = |material: &nacre_scene::Material| {
            material.at(frequency).map(|c| Medium::new(c, scenario))
        };
        let background = medium(&scenario.background).filter(|medium| !medium.has_gain()).ok_or_else(|| {
            Error::new("The background has gain, so waves would grow without bound; make its loss zero or positive.")
        })?;
        let mut walls = layout.walls();
        let sides = std::mem::take(&mut walls.sides).into_iter().enumerate();
        let region = |(body, sides): (usize, Vec<Side>)| Region {
            medium: medium(&scenario.bodies[body].material),
            sides,
            parent: layout.parent(body),
        };
        let mut regions: Vec<Region> = sides.map(region).collect();
        let excitation = excitation(scenario, &layout, &regions)?;
        let bounds: Vec<_> = (0..regions.len())
            .map(|body| layout.outline(body).bounds())
            .collect();
        let (source_region, source_bounds) = match excitation {
            Excitation::Plane(_) => (None, None),
            Excitation::Line {
                position: p,
                region,
            } => (region, Some(kurbo::Rect::new(p.re, p.im, p.re, p.im))),
        };
        let whole = bounds
            .iter()
            .copied()
            .chain(source_bounds)
            .reduce(|a, b| a.union(b))
            .unwrap_or_default();
        let sizes: Vec<f64> = bounds
            .iter()
            .map(|bounds| bounds.size().max_side())
            .collect();
        limits::check_scene(
            scenario,
            &regions,
            &sizes,
            whole.size().max_side(),
            &background,
        )?;

        conductors::simplify(&mut regions, source_region);
        // With nothing to scatter, the answer is exactly zero and has no relative error to refine.
        if scenario.solver.method.is_none()
            && regions
                .iter()
                .all(|region| region.medium == Some(background))
        {
            regions.iter_mut().for_each(|region| region.sides.clear());
        }
        let mut problem = Self {
            diameters: (0..regions.len())
                .map(|body| diameter(layout.outline(body)))
                .collect(),
            layout,
            neighbours: vec![None; walls.walls.len()],
            walls,
            children: vec![Vec::new(); regions.len() + 1],
            regions,
            inside_out: Vec::new(),
            sizes,
            background,
            polarization: scenario.polarization,
            excitation,
            center: point(whole.center()),
            extent: whole.size().max_side(),
            vacuum_k: std::f64::consts::TAU / scenario.vacuum_wavelength(),
            metres_per_unit: scenario.unit.metres(),
        };
        problem.link();
        Ok(problem)
    }

    fn link(&mut self) {
        for (index, region) in self
            .regions
            .iter()
            .enumerate()
            .filter(|(_, region)| !region.sides.is_empty())
        {
            self.children[region.parent.map_or(0, |parent| parent + 1)].push(index);
        }
        let mut outside_in = self.children(None).to_vec();
        let mut next = 0;
        while let Some(&index) = outside_in.get(next) {
            outside_in.extend(self.children(Some(index)));
            for side in &self.regions[index].sides {
                let around = [self.regions[index].parent; 2];
                self.neighbours[side.wall].get_or_insert(around)[usize::from(side.reversed)] =
                    Some(index);
            }
            next += 1;
        }
        self.inside_out = outside_in.into_iter().rev().collect();
        if let Excitation::Line { position, .. } = self.excitation {
            self.excitation = Excitation::Line {
                position,
                region: self.region_at(position),
            };
        }
    }

    /// The regions directly inside one or, for `None`, in the background.
    pub fn children(&self, parent: Option<usize>) -> &[usize] {
        &self.children[parent.map_or(0, |parent| parent + 1)]
    }

    /// What fills a region or, for `None`, the background; `None` for a perfect conductor.
    pub fn medium(&self, region: Option<usize>) -> Option<Medium> {
        region.map_or(Some(self.background), |region| self.regions[region].medium)
    }

    /// The medium around a region. Conductors have no children, so there always is one.
    pub fn surroundings(&self, region: usize) -> Medium {
        self.medium(self.regions[region].parent)
            .unwrap_or(self.background)
    }

    /// The innermost regions that have a wall in their own outlines.
    pub fn owners(&self, wall: usize) -> impl Iterator<Item = usize> {
        let regions = self.neighbours[wall].into_iter().flatten().flatten();
        regions.filter(move |&region| {
            self.regions[region]
                .sides
                .iter()
                .any(|side| side.wall == wall)
        })
    }

    pub fn region_at(&self, position: Point) -> Option<usize> {
        let body = self
            .layout
            .body_at(kurbo::Point::new(position.re, position.im));
        body.filter(|_| !self.inside_out.is_empty())
    }
}

/// The longest chord from the point that lies farthest from the outline's middle.
fn diameter(outline: &Outline) -> f64 {
    if let Some((_, radius)) = outline.as_circle() {
        return 2.0 * radius;
    }
    let samples = |edge: &Curve| -> Vec<Point> {
        let count = if matches!(edge, Curve::Line { .. }) {
            1
        } else {
            CURVE_SAMPLES
        };
        (0..count)
            .map(|i| point(edge.at(i as f64 / count as f64)))
            .collect()
    };
    let points: Vec<Point> = outline.edges().iter().flat_map(samples).collect();
    let farthest = |from: Point| {
        let distance = |point: &&Point| length(*point - from);
        points
            .iter()
            .max_by(|a, b| distance(a).total_cmp(&distance(b)))
            .copied()
            .unwrap_or(from)
    };
    let end = farthest(points.iter().sum::<Point>() / points.len() as f64);
    length(farthest(end) - end)
}

fn excitation(
    scenario: &Scenario,
    layout: &Layout,
    regions: &[Region],
) -> Result<Excitation, Error> {
    let position = match scenario.source {
        Source::PlaneWave { direction_deg } => {
            return Ok(Excitation::Plane(direction(direction_deg)));
        }
        Source::Line { position: [x, y] } => kurbo::Point::new(x, y),
        _ => return Err(Error::new("This kind of source is not supported.")),
    };
    let refuse = |body: usize, place: &str| {
        let label = scenario.body_label(body);
        Err(Error::about(
            &[body],
            format!("The line source lies {place} {label}; move it clear."),
        ))
    };
    for body in 0..regions.len() {
        let outline = layout.outline(body);
        let distance = length(point(outline.nearest(position)) - point(position));
        if distance <= SOURCE_CLEARANCE * outline.bounds().size().max_side() {
            return refuse(body, "on the outline of");
        }
    }
    match layout.body_at(position) {
        Some(body) if regions[body].medium.is_none() => {
            refuse(body, "inside the perfect conductor")
        }
        region => Ok(Excitation::Line {
            position: point(position),
            region,
        }),
    }
}

/// The unit vector at an angle.
pub(crate) fn direction(degrees: f64) -> Point {
    Point::cis((degrees % 360.0).to_radians())
}
