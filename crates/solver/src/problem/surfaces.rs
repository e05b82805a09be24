//! Surface impedances and sheets: which walls have them.

use kurbo::Point;
use nacre_scene::geometry::{Side, Track, Wall, Walls, figures};
use nacre_scene::{Outline, SPEED_OF_LIGHT, Scenario, VACUUM_PERMITTIVITY};
use num_complex::Complex64;

use super::environment::WallKind;
use super::faces::Faces;
use super::region::Region;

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
        // A body that overlaps its copies joins them, and its sheet lies on their common outline.
        let is_buried = |point: Point| {
            self.outline.contains(point) && self.outline.nearest(point).distance(point) > self.near
        };
        let copies = || self.copies(point, [bounds.x0, bounds.x1]);
        !self.outline.edges().is_empty() && copies().any(is_on_it) && !copies().any(is_buried)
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
