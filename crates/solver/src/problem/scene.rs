//! Builds the regions of a scenario, and answers questions about how they lie.

use std::sync::Arc;

use nacre_scene::geometry::{Arrangement, Walls};
use nacre_scene::{Error, Layout, Polarization, Scenario, Warning, WarningCode};

use super::environment::{Environment, Way};
use super::faces::Faces;
use super::incident::IncidentField;
use super::medium::WaveMedium;
use super::region::{self, Interior, Region, RegionId};
use super::{conductors, limits, seams};
use crate::features::IS_FULL;
use crate::numerics::{Point, point};

/// A lossy background has a far field if the wave loses at most this many nepers across the scene,
/// and per radian. Beyond that, the widths would depend on where in the scene they are measured from.
const FAR_FIELD_ATTENUATION: f64 = 0.1;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub scenario: Scenario,
    pub layout: Layout,
    /// Each face is one region, with the same index.
    pub arrangement: Arc<Arrangement>,
    pub walls: Walls,
    pub regions: Vec<Region>,
    /// The regions that take part in the solve, each after its children.
    pub inside_out: Vec<RegionId>,
    /// For each wall, the innermost region to its left and right; `None` if it bounds nothing.
    pub neighbours: Vec<Option<[Option<RegionId>; 2]>>,
    pub background: WaveMedium,
    pub polarization: Polarization,
    pub incident: IncidentField,
    /// The middle of the scene's bounds, which include a line source.
    pub center: Point,
    /// The longer side of those bounds.
    pub extent: f64,
    pub vacuum_k: f64,
    pub metres_per_unit: f64,
    pub(super) environment: Option<Arc<Environment>>,
    /// Of the background first, and then of each region.
    children: Vec<Vec<RegionId>>,
}

impl Problem {
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::with_view(scenario, None)
    }

    /// The same with a ground's window wide enough for fields in a range of x.
    pub fn with_view(scenario: &Scenario, view: Option<[f64; 2]>) -> Result<Self, Error> {
        scenario.validate()?;
        limits::check_corners(scenario)?;
        let layout = Layout::of(scenario)?;
        let background = Interior::of(&scenario.background, scenario).medium();
        let background = background.filter(|medium| !medium.has_gain()).ok_or_else(|| {
            Error::new("The background has gain, so waves would grow without bound; make its loss zero or positive.")
        })?;
        let faces = Faces::of(scenario, &layout, background, view)?;
        let mut incident = IncidentField::of(scenario, &layout, &faces)?;
        let source = incident.singular_point();
        let bounds = faces
            .bounds()
            .chain(source.map(|at| kurbo::Rect::new(at.re, at.im, at.re, at.im)))
            .reduce(|a, b| a.union(b))
            .unwrap_or_default();
        let extent = bounds.size().max_side();
        let Faces {
            arrangement,
            mut regions,
            mut environment,
        } = faces;
        let mut walls = arrangement.walls.clone();
        limits::check_scene(scenario, &regions, extent, &background)?;

        conductors::simplify(&mut regions, incident.origin());
        if scenario.solver.method.is_none() {
            let around = environment.is_none().then_some(&background);
            seams::nest_metals(&mut regions, around, scenario.polarization);
        }
        // With nothing to scatter, the answer is exactly zero and has no relative error to refine.
        let is_invisible = |region: &Region| region.interior == Interior::Medium(background);
        if let Some(environment) = environment.as_mut().filter(|_| IS_FULL) {
            environment.open_frame(&mut walls, &mut regions);
        } else if scenario.solver.method.is_none() && regions.iter().all(is_invisible) {
            regions.iter_mut().for_each(|region| region.sides.clear());
            if let IncidentField::LineSource { region, .. } = &mut incident {
                *region = None;
            }
        }
        let mut problem = Self {
            scenario: scenario.clone(),
            layout,
            arrangement,
            environment: environment.map(Arc::new),
            neighbours: vec![None; walls.walls.len()],
            walls,
            children: vec![Vec::new(); regions.len() + 1],
            regions,
            inside_out: Vec::new(),
            background,
            polarization: scenario.polarization,
            incident,
            center: point(bounds.center()),
            extent,
            vacuum_k: std::f64::consts::TAU / scenario.vacuum_wavelength(),
            metres_per_unit: scenario.unit.metres(),
        };
        problem.link_regions();
        Ok(problem)
    }

    /// Fills in `children`, `neighbours` and `inside_out`.
    fn link_regions(&mut self) {
        for id in self.region_ids() {
            if !self.regions[id].sides.is_empty() {
                self.children[Self::slot(self.regions[id].parent)].push(id);
            }
        }
        let mut outside_in = self.children(None).to_vec();
        let mut next = 0;
        while let Some(&id) = outside_in.get(next) {
            outside_in.extend(self.children(Some(id)));
            for side in &self.regions[id].sides {
                let around = [self.regions[id].parent; 2];
                self.neighbours[side.wall].get_or_insert(around)[usize::from(side.reversed)] =
                    Some(id);
            }
            next += 1;
        }
        self.inside_out = outside_in.into_iter().rev().collect();
    }

    /// The index into a list that has an entry for the background and then one for each region.
    pub fn slot(region: Option<RegionId>) -> usize {
        region.map_or(0, |region| region.0 + 1)
    }

    /// Every region, also those that take no part.
    pub fn region_ids(&self) -> impl Iterator<Item = RegionId> + use<> {
        region::ids(&self.regions)
    }

    /// The regions directly inside one.
    pub fn children(&self, parent: Option<RegionId>) -> &[RegionId] {
        &self.children[Self::slot(parent)]
    }

    /// The medium of a region or of the background, if waves can enter it.
    pub fn medium(&self, region: Option<RegionId>) -> Option<WaveMedium> {
        match region {
            Some(region) => self.regions[region].interior.medium(),
            None => Some(self.background),
        }
    }

    /// The medium around a region. Conductors have no children, so there always is one. A domain
    /// has none, and its own stands in.
    pub fn surroundings(&self, region: RegionId) -> WaveMedium {
        let around = self.regions[region]
            .parent
            .or(self.is_domain(region).then_some(region));
        self.medium(around).unwrap_or(self.background)
    }

    /// The media to the left and right of a wall.
    pub fn media_beside(&self, wall: usize) -> [Option<WaveMedium>; 2] {
        let sides = self.neighbours[wall].unwrap_or_default();
        sides.map(|region| self.medium(region))
    }

    /// The innermost regions to the left and right of a wall, without the background.
    pub fn regions_beside(&self, wall: usize) -> impl Iterator<Item = RegionId> + use<> {
        self.neighbours[wall].into_iter().flatten().flatten()
    }

    /// Those of the regions beside a wall that have it in their own outlines.
    pub fn owners(&self, wall: usize) -> impl Iterator<Item = RegionId> {
        let has_wall = move |&region: &RegionId| {
            (self.regions[region].sides.iter()).any(|side| side.wall == wall)
        };
        self.regions_beside(wall).filter(has_wall)
    }

    /// Whether a region shares a wall with another that has the same parent.
    pub fn touches_sibling(&self, region: RegionId) -> bool {
        let Region { sides, parent, .. } = &self.regions[region];
        let is_sibling = |other: RegionId| other != region && self.regions[other].parent == *parent;
        let beside = sides
            .iter()
            .flat_map(|side| self.regions_beside(side.wall))
            .filter(|&it| it != region && Some(it) != *parent);
        beside
            .flat_map(|innermost| region::ancestry(&self.regions, Some(innermost)))
            .any(is_sibling)
    }

    /// The innermost region that holds a point.
    pub fn region_at(&self, position: Point) -> Option<RegionId> {
        let position = kurbo::Point::new(position.re, position.im);
        let face = self.arrangement.face_at(position);
        face.filter(|_| !self.inside_out.is_empty()).map(RegionId)
    }

    /// Nearer than this to a wall or a vertex, a point cannot be told from one on it.
    pub fn contact_distance(&self) -> f64 {
        self.regions
            .iter()
            .map(Region::contact_distance)
            .fold(f64::INFINITY, f64::min)
    }

    /// The nepers that the background takes from a wave that crosses the scene.
    pub fn background_attenuation(&self) -> f64 {
        self.background.attenuation() * self.extent
    }

    pub fn has_far_field(&self) -> bool {
        let per_radian = self.background.attenuation() / self.background.k.re.abs();
        self.background_attenuation().max(per_radian) <= FAR_FIELD_ATTENUATION
            && !self.is_periodic()
    }

    /// What a user should know about any result of this problem.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.scenario.warning_details();
        warnings.extend(self.layout.warnings(&self.scenario));
        let attenuation = self.background_attenuation();
        if !self.has_far_field() && !self.is_periodic() {
            let message = "The background is so lossy or opaque that waves die out before the far field: there is \
                           no echo width or cross section, only the near field. Remove its loss to get them.";
            warnings.push(Warning::new(WarningCode::NoFarField, message));
        } else if attenuation > self.scenario.solver.tolerance() {
            let message = format!(
                "The background takes {:.0e} of a wave's amplitude across the scene. The far field and the widths \
                 are relative to the wave at the scene's centre, and leave out the background's own loss.",
                attenuation
            );
            warnings.push(Warning::new(WarningCode::AttenuatingBackground, message));
        }
        warnings
    }

    /// The amplitude that widths are relative to: a plane wave's, at the scene's centre. For a wave
    /// out of a ground, it is that of a wave in the background with the same intensity.
    pub fn reference_amplitude(&self, incident: IncidentField) -> f64 {
        if let Some((environment, direction)) =
            self.environment().zip(incident.plane_wave_direction())
        {
            let lit = environment.stack.open_medium(Way::of(direction).opposite());
            let intensity = |medium: WaveMedium| (medium.k / medium.a).re;
            return lit.map_or(1.0, |lit| {
                (intensity(lit) / intensity(self.background)).sqrt()
            });
        }
        let at_center = |direction| self.background.plane_wave(direction, self.center).norm();
        match self.background.is_transparent() {
            true => 1.0,
            false => incident.plane_wave_direction().map_or(1.0, at_center),
        }
    }
}
