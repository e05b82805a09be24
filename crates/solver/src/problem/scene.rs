//! Builds the regions of a scenario, and answers questions about how they lie.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use nacre_scene::geometry::{Arrangement, Walls};
use nacre_scene::{Body, Error, Layout, Polarization, Scenario, Source, Warning, WarningCode};

use super::beam::Beam;
use super::environment::{Environment, GroundField, Way};
use super::faces::Faces;
use super::incident::IncidentField;
use super::medium::WaveMedium;
use super::region::{self, Interior, Region, RegionId};
use super::surfaces::{self, Surface};
use super::{conductors, limits, seams};
use crate::features::{IS_FULL, left_out};
use crate::numerics::{Point, length, point};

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
    /// Whether it is lit by probes, which also reach sealed cavities, in place of its own source.
    pub is_probed: bool,
    /// The elevation's cos². It is negative along a guide that is slower than the background.
    pub(super) cosine_square: f64,
    pub(super) environment: Option<Arc<Environment>>,
    /// For each wall, unless no body has any.
    pub(super) surfaces: Vec<Vec<Surface>>,
    beam: Option<Arc<Beam>>,
    /// Of the background first, and then of each region.
    children: Vec<Vec<RegionId>>,
}

impl Problem {
    pub fn new(scenario: &Scenario) -> Result<Self, Error> {
        Self::with_view(scenario, None)
    }

    /// The same with a ground's window wide enough for fields in a range of x.
    pub fn with_view(scenario: &Scenario, view: Option<[f64; 2]>) -> Result<Self, Error> {
        Self::build(scenario, view, false)
    }

    /// The same for a search for modes.
    pub fn probed(scenario: &Scenario, view: Option<[f64; 2]>) -> Result<Self, Error> {
        Self::build(scenario, view, true)
    }

    /// The probed problem of waves that travel along the axis with an effective index, which may be
    /// above the background's. The scenario must have some elevation, and no ground.
    pub fn guided(scenario: &Scenario, index: f64) -> Result<Self, Error> {
        let mut problem = Self::probed(scenario, None)?;
        let (background, vacuum_k) = (problem.background.constants, problem.vacuum_k);
        let sine = index / (background.eps * background.mu).re.sqrt();
        problem.cosine_square = (1.0 - sine) * (1.0 + sine);
        let slant = [sine, problem.cosine_square];
        let along =
            |constants| WaveMedium::oblique(constants, background, vacuum_k, scenario, slant);
        for region in &mut problem.regions {
            let material = region.body().map(|body| &scenario.bodies[body].material);
            let constants = material.and_then(|it| it.at(scenario.frequency()));
            if let (Interior::Medium(medium), Some(constants)) = (&mut region.interior, constants) {
                *medium = along(constants);
            }
        }
        problem.background = along(background);
        Ok(problem)
    }

    fn build(scenario: &Scenario, view: Option<[f64; 2]>, is_probed: bool) -> Result<Self, Error> {
        scenario.validate()?;
        limits::check_corners(scenario)?;
        let has_surfaces = scenario.bodies.iter().any(Body::has_surface);
        let is_beam = matches!(scenario.source, Source::GaussianBeam { .. });
        if !IS_FULL && (has_surfaces || is_beam || scenario.is_oblique()) {
            return Err(left_out("An elevation, a beam, a sheet or an impedance"));
        }
        let layout = Layout::of(scenario)?;
        let background = Interior::of(&scenario.background, scenario).medium();
        let background = background.filter(|medium| !medium.has_gain()).ok_or_else(|| {
            Error::new("The background has gain, so waves would grow without bound; make its loss zero or positive.")
        })?;
        let mut faces = Faces::of(scenario, &layout, background, view)?;
        let mut incident = IncidentField::of(scenario, &layout, &faces)?;
        let source = incident.singular_point();
        let bounds = faces
            .bounds()
            .chain(source.map(|at| kurbo::Rect::new(at.re, at.im, at.re, at.im)))
            .reduce(|a, b| a.union(b))
            .unwrap_or_default();
        let extent = bounds.size().max_side();
        let mut walls = faces.arrangement.walls.clone();
        let surfaces = match IS_FULL && has_surfaces {
            true => surfaces::place(scenario, &mut faces, &mut walls),
            false => Vec::new(),
        };
        let Faces {
            arrangement,
            mut regions,
            mut environment,
        } = faces;
        limits::check_scene(scenario, &regions, extent, &background)?;

        for region in regions
            .iter_mut()
            .filter(|it| IS_FULL && scenario.is_oblique() && !is_probed && it.body().is_some())
        {
            if let Interior::Medium(medium) = &mut region.interior {
                *medium = medium.off_critical(&background, scenario);
            }
        }
        conductors::simplify(&mut regions, incident.origin(), is_probed);
        if scenario.solver.method.is_none() {
            let around = environment.is_none().then_some(&background);
            let polarization = if scenario.is_oblique() {
                Polarization::TE
            } else {
                scenario.polarization
            };
            seams::nest_metals(&mut regions, around, polarization);
        }
        // With nothing to scatter, the answer is exactly zero and has no relative error to refine.
        let is_invisible = |region: &Region| region.interior == Interior::Medium(background);
        if let Some(environment) = environment.as_mut().filter(|_| IS_FULL) {
            environment.open_frame(&mut walls, &mut regions);
        } else if scenario.solver.method.is_none()
            && !has_surfaces
            && regions.iter().all(is_invisible)
        {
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
            surfaces,
            beam: None,
            is_probed,
            cosine_square: scenario
                .elevation_deg
                .map_or(1.0, |it| it.to_radians().cos().powi(2)),
            background,
            polarization: scenario.polarization,
            incident,
            center: point(bounds.center()),
            extent,
            vacuum_k: std::f64::consts::TAU / scenario.vacuum_wavelength(),
            metres_per_unit: scenario.unit.metres(),
        };
        problem.link_regions();
        if IS_FULL {
            problem.add_beam()?;
            problem.check_sheet_junctions()?;
        }
        Ok(problem)
    }

    fn add_beam(&mut self) -> Result<(), Error> {
        if let (
            Source::GaussianBeam {
                waist,
                focus: [x, y],
                ..
            },
            Some(direction),
        ) = (self.scenario.source, self.incident.direction())
        {
            let (focus, k) = (Point::new(x, y), self.lit_medium(self.incident).k.re);
            // Over a ground, the image of the focus counts too.
            let corner = self.extent
                * if self.environment.is_some() {
                    2.0
                } else {
                    FRAC_1_SQRT_2
                };
            let reach = length(focus - self.center) + corner;
            limits::check_focus(reach, k)?;
            let accuracy = (k, self.scenario.solver.tolerance());
            self.beam = Some(Arc::new(Beam::new(
                (direction, waist, focus),
                accuracy,
                self.environment.clone(),
                reach,
            )));
        }
        Ok(())
    }

    pub fn beam(&self) -> Option<&Beam> {
        self.beam.as_deref().filter(|_| IS_FULL)
    }

    /// The field that a plane wave or a beam would have if there were no bodies, over a ground or with a
    /// period. It holds at `point` or, for `None`, on every boundary.
    pub fn bare_field(&self, point: Option<Point>) -> Option<&GroundField> {
        match self.beam() {
            Some(beam) => point
                .map_or_else(|| beam.on_scene(), |point| beam.at(point))
                .over_ground
                .as_ref(),
            None => self.environment()?.field.as_ref(),
        }
    }

    /// 2 with an elevation, which couples E and H along the axis, and 1 without.
    pub fn components(&self) -> usize {
        1 + usize::from(IS_FULL && self.scenario.is_oblique())
    }

    /// The polarisation of each component.
    pub fn polarizations(&self) -> &'static [Polarization] {
        let both: &'static [Polarization] = match self.polarization {
            Polarization::TM => &[Polarization::TM, Polarization::TE],
            Polarization::TE => &[Polarization::TE, Polarization::TM],
        };
        &both[..self.components()]
    }

    /// Whether a medium has a negative μ for TM, or a negative ε for TE, in any component.
    pub fn is_negative(&self, medium: &WaveMedium) -> bool {
        self.polarizations()
            .iter()
            .any(|&it| medium.constant(it).re < 0.0)
    }

    /// Whether an elevation leaves some medium so small a κ that its equations lose many digits.
    pub fn is_near_critical(&self) -> bool {
        /// κ² is then below this fraction of the background's.
        const NEAR: f64 = 1e-3;
        let mut media = self
            .inside_out
            .iter()
            .filter_map(|&region| self.medium(Some(region)));
        self.components() > 1
            && media.any(|it| it.k.norm_sqr() < NEAR * self.background.k.norm_sqr())
    }

    /// Whether the wave's climb along the axis makes it die in a medium in which it could travel.
    pub fn is_beyond_critical(&self) -> bool {
        let regions = self.inside_out.iter().copied().map(Some).chain([None]);
        let mut media = regions.filter_map(|region| self.medium(region));
        media.any(|it| (it.k * it.k).re < 0.0 && (it.constants.eps * it.constants.mu).re > 0.0)
    }

    /// Whether a region is a body whose ε was moved off its critical elevation.
    pub fn is_shifted(&self, region: RegionId) -> bool {
        IS_FULL
            && !self.is_probed
            && self.regions[region].body().is_some()
            && self.medium(Some(region)).is_some_and(|it| it.shift != 0.0)
    }

    /// Whether the solver for large scenes takes this problem.
    pub fn can_unroll(&self) -> bool {
        self.environment.is_none()
            && !self.is_probed
            && self.components() == 1
            && self.scenario.solver.method.is_none()
    }

    /// The solver's wave has 1 along the axis. This factor gives it the amplitude 1 in all.
    pub fn elevation_cosine(&self) -> f64 {
        self.scenario
            .elevation_deg
            .map_or(1.0, |angle| angle.to_radians().cos())
    }

    /// The medium that a wave or a beam comes through, and otherwise the background.
    pub fn lit_medium(&self, incident: IncidentField) -> WaveMedium {
        let through = |(environment, direction): (&Arc<Environment>, Point)| {
            environment.stack.open_medium(Way::of(direction).opposite())
        };
        self.environment()
            .zip(incident.direction())
            .and_then(through)
            .unwrap_or(self.background)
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

    /// Whether the recursion sees a gap of no width along a part of a region's boundary.
    pub fn has_gap_beside(&self, region: RegionId) -> bool {
        let Region { sides, parent, .. } = &self.regions[region];
        let is_shared = |wall: usize| {
            self.neighbours[wall]
                .is_some_and(|it| !(it.contains(&Some(region)) && it.contains(parent)))
        };
        !self.is_domain(region) && sides.iter().any(|side| is_shared(side.wall))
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
        if self.environment().is_some() {
            let intensity = |medium: WaveMedium| (medium.k / medium.a).re;
            return (intensity(self.lit_medium(incident)) / intensity(self.background)).sqrt();
        }
        let at_center = |direction| self.background.plane_wave(direction, self.center).norm();
        match self.background.is_transparent() {
            true => 1.0,
            false => incident.plane_wave_direction().map_or(1.0, at_center),
        }
    }
}
