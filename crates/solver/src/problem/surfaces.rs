//! Surface impedances and sheets: which walls have them, and how they make the traces jump.

use kurbo::Point;
use nacre_scene::geometry::{Side, Track, Wall, Walls, figures};
use nacre_scene::{
    Error, ErrorCode, Outline, Polarization, SPEED_OF_LIGHT, Scenario, VACUUM_PERMITTIVITY,
};
use num_complex::Complex64;

use super::conductors::depth;
use super::environment::WallKind;
use super::faces::Faces;
use super::region::{Region, RegionId, ancestry};
use super::scene::Problem;
use crate::features::IS_FULL;

const VACUUM_IMPEDANCE_OHM: f64 = 1.0 / (VACUUM_PERMITTIVITY * SPEED_OF_LIGHT);
/// A point within this fraction of a body's size of its outline lies on it. Walls that were merged
/// lie ten times nearer.
const ON_OUTLINE: f64 = 1e-8;
/// The places on a wall from which the nearest to a point is picked, before it is polished.
const WALL_SAMPLES: usize = 256;
const POLISHING_STEPS: usize = 8;

/// One body's sheet or surface impedance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Surface {
    pub body: usize,
    /// Over that of vacuum.
    pub impedance: Complex64,
    /// If not, it is the impedance of an opaque body.
    pub is_sheet: bool,
}

/// What a surface does to one component on the way in: u gains j·`series`·q, and q loses j·`shunt`·u.
/// One of the two is zero.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Jump {
    pub series: Complex64,
    pub shunt: Complex64,
}

impl Surface {
    /// An opaque body is a perfect conductor behind its jump. `docs/method.md` derives these.
    pub fn jump(&self, problem: &Problem, component: usize) -> Jump {
        let background = problem.background;
        let is_electric = (problem.polarization == Polarization::TM) == (component == 0);
        let k = problem.vacuum_k * problem.cosine_square;
        let mut weight = self.impedance * if is_electric { k.recip() } else { k };
        if component == 1 {
            weight *= background.constants.eps / background.constants.mu;
        }
        let value = if self.is_sheet { weight.inv() } else { weight };
        let (mut jump, is_series) = (Jump::default(), is_electric != self.is_sheet);
        *(if is_series {
            &mut jump.series
        } else {
            &mut jump.shunt
        }) = value;
        jump
    }
}

/// For each wall its surfaces, with the sheets first. Walls are cut where a sheet ends.
pub(super) fn place(
    scenario: &Scenario,
    faces: &mut Faces,
    walls: &mut Walls,
) -> Vec<Vec<Surface>> {
    let of_face = |face: Option<usize>| {
        let body = faces.regions[face?].body()?;
        let [resistance, reactance] = scenario.bodies[body].material.impedance_ohm()?;
        let impedance = Complex64::new(resistance, reactance) / VACUUM_IMPEDANCE_OHM;
        Some(Surface {
            body,
            impedance,
            is_sheet: false,
        })
    };
    let beside = faces.arrangement.faces_beside().into_iter();
    let mut surfaces: Vec<Vec<Surface>> = beside
        .map(|it| it.into_iter().filter_map(of_face).collect())
        .collect();
    let is_perfect = |face: &usize| {
        let region = &faces.regions[*face];
        region.is_conductor()
            && region
                .body()
                .is_none_or(|it| scenario.bodies[it].material.impedance_ohm().is_none())
    };
    // A perfect conductor shorts a sheet that lies on it.
    let beside = faces.arrangement.faces_beside().into_iter();
    let mut is_shorted: Vec<bool> = beside
        .map(|it| it.iter().flatten().any(is_perfect))
        .collect();
    let figures = figures(scenario);
    for (body, figure) in figures.iter().enumerate() {
        let Some(sheet) = &scenario.bodies[body].sheet else {
            continue;
        };
        let carrier = Carrier::new(figure.filled(), sheet.ends(), scenario.period);
        for end in carrier.ends() {
            for wall in 0..walls.walls.len() {
                if let Some(t) = carrier.cut_of(&walls.walls[wall], end) {
                    split(walls, &mut faces.regions, wall, t);
                    surfaces.push(surfaces[wall].clone());
                    is_shorted.push(is_shorted[wall]);
                    if let Some(environment) = &mut faces.environment {
                        environment.kinds.push(environment.kinds[wall]);
                    }
                }
            }
        }
        let impedance = sheet.impedance_at(scenario.frequency()) / VACUUM_IMPEDANCE_OHM;
        for (index, wall) in walls.walls.iter().enumerate() {
            let is_frame =
                (faces.environment.as_ref()).is_some_and(|it| it.kinds[index] != WallKind::Body);
            if !is_frame && !is_shorted[index] && carrier.holds(wall.curve.at(wall.parameter(0.5)))
            {
                surfaces[index].insert(
                    0,
                    Surface {
                        body,
                        impedance,
                        is_sheet: true,
                    },
                );
            }
        }
    }
    surfaces
}

/// The part of an outline that a sheet lies on.
struct Carrier<'a> {
    outline: &'a Outline,
    stretch: Option<(Track, [f64; 2])>,
    period: Option<f64>,
    near: f64,
}

impl<'a> Carrier<'a> {
    fn new(outline: &'a Outline, along: Option<[f64; 2]>, period: Option<f64>) -> Self {
        Self {
            outline,
            stretch: along.map(|it| (Track::of(outline), it)),
            period,
            near: ON_OUTLINE * outline.bounds().size().max_side(),
        }
    }

    fn ends(&self) -> impl Iterator<Item = Point> {
        (self.stretch.iter()).flat_map(|(track, ends)| ends.map(|share| track.at(share, false).0))
    }

    /// A point and, with a period, those of its copies that lie in a range of x.
    fn copies(&self, point: Point, [left, right]: [f64; 2]) -> impl Iterator<Item = Point> {
        let periods = |x: f64| self.period.map_or(0.0, |period| (x - point.x) / period);
        let shifts =
            periods(left - self.near).ceil() as i64..=periods(right + self.near).floor() as i64;
        shifts.map(move |shift| point + (shift as f64 * self.period.unwrap_or(0.0), 0.0))
    }

    fn holds(&self, point: Point) -> bool {
        let bounds = self.outline.bounds();
        let is_on_it = |point: Point| match &self.stretch {
            None => self.outline.nearest(point).distance(point) <= self.near,
            Some((track, [from, to])) => {
                let share = track.share_near(point);
                track.at(share, false).0.distance(point) <= self.near
                    && (share - from).rem_euclid(1.0) < (to - from).rem_euclid(1.0)
            }
        };
        !self.outline.edges().is_empty() && self.copies(point, [bounds.x0, bounds.x1]).any(is_on_it)
    }

    /// The parameter at which a wall passes through a point, unless it ends there.
    fn cut_of(&self, wall: &Wall, point: Point) -> Option<f64> {
        let samples = (0..=WALL_SAMPLES).map(|i| wall.parameter(i as f64 / WALL_SAMPLES as f64));
        let xs = samples.clone().map(|t| wall.curve.at(t).x);
        let spare = self.period.unwrap_or(0.0);
        let range = [
            xs.clone().reduce(f64::min)? - spare,
            xs.reduce(f64::max)? + spare,
        ];
        self.copies(point, range).find_map(|point| {
            let distance = |t: &f64| wall.curve.at(*t).distance(point);
            // Both ends of a closed wall are as near, so the search starts inside it.
            let inner = samples.clone().take(WALL_SAMPLES).skip(1);
            let mut t = inner.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
            for _ in 0..POLISHING_STEPS {
                let (position, velocity, _) = wall.curve.jet(t);
                t = (t + (point - position).dot(velocity) / velocity.length_squared())
                    .clamp(wall.range[0], wall.range[1]);
            }
            (distance(&t) <= self.near && wall.range.iter().all(|end| distance(end) > self.near))
                .then_some(t)
        })
    }
}

/// The part of a wall beyond a parameter becomes the last wall.
fn split(walls: &mut Walls, regions: &mut [Region], wall: usize, t: f64) {
    let (mut rest, vertex) = (walls.walls[wall].clone(), walls.vertices.len());
    walls.vertices.push(rest.curve.at(t));
    (rest.range[0], rest.ends[0]) = (t, vertex);
    (walls.walls[wall].range[1], walls.walls[wall].ends[1]) = (t, vertex);
    walls.walls.push(rest);
    for Region { sides, .. } in regions {
        if let Some(index) = sides.iter().position(|side| side.wall == wall) {
            let rest = Side {
                wall: walls.walls.len() - 1,
                ..sides[index]
            };
            sides.insert(index + usize::from(!rest.reversed), rest);
        }
    }
}

impl Problem {
    pub fn has_surfaces(&self) -> bool {
        IS_FULL && !self.surfaces.is_empty()
    }

    /// Those of a wall, with the sheets first.
    pub fn surfaces_on(&self, wall: usize) -> &[Surface] {
        (self.surfaces.get(wall).filter(|_| IS_FULL)).map_or(&[], Vec::as_slice)
    }

    /// Those of every wall that takes part.
    pub fn surfaces(&self) -> impl Iterator<Item = &Surface> {
        let walls = (0..self.surfaces.len()).filter(|&wall| self.neighbours[wall].is_some());
        walls.flat_map(|wall| self.surfaces_on(wall))
    }

    /// The bodies of the sheets whose current across the axis can flow on into a conductor or into
    /// another sheet, with whether it is a conductor. u jumps along the outline there, which a single
    /// current cannot stand for.
    pub fn sheet_junctions(&self) -> Vec<(usize, bool)> {
        if !(self.has_surfaces() && self.polarizations().contains(&Polarization::TE)) {
            return Vec::new();
        }
        let mut at_vertex = vec![Vec::new(); self.walls.vertices.len()];
        for (wall, Wall { ends, .. }) in self.walls.walls.iter().enumerate() {
            ends.iter().for_each(|&end| at_vertex[end].push(wall));
        }
        let sheet = |&wall: &usize| {
            self.surfaces_on(wall)
                .iter()
                .find(|it| it.is_sheet)
                .map(|it| (wall, it.body))
        };
        let is_opaque = |&wall: &usize| {
            self.regions_beside(wall)
                .any(|it| self.regions[it].is_conductor())
        };
        let junction = |walls: Vec<usize>| {
            let sheets: Vec<_> = walls
                .iter()
                .filter(|it| self.neighbours[**it].is_some())
                .filter_map(sheet)
                .collect();
            let is_nested = |it: &&(usize, usize)| {
                !is_opaque(&it.0) && self.owners(it.0).any(|owner| !self.is_domain(owner))
            };
            let (&(_, body), on_conductor) =
                (sheets.iter().find(is_nested)?, walls.iter().any(is_opaque));
            (on_conductor || (walls.len() > 2 && sheets.len() > 1)).then_some((body, on_conductor))
        };
        at_vertex.into_iter().filter_map(junction).collect()
    }

    pub(super) fn check_sheet_junctions(&self) -> Result<(), Error> {
        match self
            .sheet_junctions()
            .into_iter()
            .find(|it| it.1 && !self.can_unroll())
        {
            None => Ok(()),
            Some((body, _)) => {
                let message = format!(
                    "The sheet on {} ends on a conductor. That cannot be used with `elevation_deg`, nor in TE \
                     with a `ground` or a `period`; end the sheet short of the conductor, or use a thin coat.",
                    self.scenario.body_label(body)
                );
                Err(Error::about(&[body], message).with_code(ErrorCode::Unsupported))
            }
        }
    }

    /// The surfaces that are passed on the way into a region through one of its walls, in that order.
    ///
    /// Several regions may have the wall, and each surface belongs to one of them. A sheet belongs to
    /// its own body if it can, so that u has no jump along either side of that body's boundary. A
    /// conductor that is a domain has no equations, so the domain beside it takes its impedance.
    pub fn surfaces_into(&self, region: RegionId, wall: usize) -> Vec<Surface> {
        let all = self.surfaces_on(wall).iter().copied();
        let keeper = |sheet: &Surface| {
            let around = self
                .regions_beside(wall)
                .flat_map(|it| ancestry(&self.regions, Some(it)));
            let rank = |&id: &RegionId| {
                let region = &self.regions[id];
                let has_equations = !(self.is_domain(id) && region.is_conductor());
                (
                    has_equations,
                    region.body() == Some(sheet.body),
                    !region.is_conductor(),
                    depth(&self.regions, id),
                    id,
                )
            };
            around
                .filter(|&it| self.regions[it].sides.iter().any(|side| side.wall == wall))
                .max_by_key(rank)
        };
        let sheets = all
            .clone()
            .filter(|it| it.is_sheet && keeper(it) == Some(region));
        let impedances = all.filter(|it| !it.is_sheet);
        let is_opaque_domain = |id: RegionId| self.is_domain(id) && self.regions[id].is_conductor();
        match (self.is_domain(region), self.regions[region].is_conductor()) {
            (false, true) => sheets.chain(impedances).collect(),
            (true, false) if self.regions_beside(wall).any(is_opaque_domain) => {
                impedances.chain(sheets).collect()
            }
            (true, true) => Vec::new(),
            _ => sheets.collect(),
        }
    }
}
