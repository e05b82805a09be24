//! What a mesh has to resolve, found once for all levels: bends, waves, corners and narrow gaps.

use super::focus::{self, Focus, Spoke};
use super::span::Span;
use super::{cancellation, dampers, modes};
use crate::basis::{PanelShape, Point, length};
use crate::limits::{self, Cost};
use crate::medium::Medium;
use crate::problem::{Excitation, Problem};

/// A stretch turns by at most this many radians, a little over a quarter, so that projecting on it
/// has one answer.
const MAX_TURN: f64 = 1.65;
/// Its parameter's speed varies by at most this factor, since quadrature takes it as even.
const MAX_SPEED_RATIO: f64 = 2.0;
/// It follows its curve to this part of its length: enough to measure gaps of ordinary size.
const STRETCH_DEFECT: f64 = 1e-4;
/// Ends the halving at a cusp of a spline, as a part of the wall.
const SHORTEST_STRETCH: f64 = 1e-7;
/// Fields that vary faster than this over the width of a gap do not cross it.
const TUNNELLING: f64 = 3.0;
/// Stretches nearer than this part of their length meet at a vertex.
const MEETING: f64 = 1e-8;
/// Surface waves get ever shorter as a ratio of media nears −1; levels must find any beyond this
/// many times the bulk wavenumber.
const SURFACE_WAVE_LIMIT: f64 = 12.0;
/// Clearances are rounded down to powers of this, so that moving a neighbour seldom changes a
/// body's mesh and its operators can be reused.
const CLEARANCE_STEP: f64 = 4.0;
/// The squared amplitude of a damper's field at the wall, relative to the total field.
const DAMPER_ERROR: f64 = 0.01;

/// No verified basis has fewer unknowns on a stretch, or follows a wave with fewer per radian.
const FEWEST_PER_STRETCH: f64 = 2.0;
const FEWEST_PER_RADIAN: f64 = 0.5;

/// A part of a wall that is simple in shape.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    pub span: Span,
    pub shape: PanelShape,
    /// The highest wavenumber along it.
    pub k: f64,
    /// The distance to the nearest wall that it does not meet.
    pub gap: f64,
    /// The regions that lie on both sides of it. Their equivalent models have no such wall.
    pub within: Vec<usize>,
}

pub(super) struct Survey {
    /// Of the walls that get panels.
    pub stretches: Vec<Stretch>,
    pub foci: Vec<Focus>,
    /// For each region, what decides its modes if it is a circle in the Fourier basis.
    pub circles: Vec<Option<modes::Needs>>,
    pub dampers: Vec<Vec<Point>>,
    /// A region with a corner at which the field has infinite energy.
    pub unsolvable: Option<usize>,
    /// At most 1: how faint the scattered wave is, if anything is on panels.
    pub signal: f64,
    /// At least 1: how much thin parts and near-zero media magnify the error of an integral.
    pub magnification: f64,
}

impl Survey {
    /// The error is the least number of unknowns of a scene that is far too large.
    pub fn of(problem: &Problem) -> Result<Self, usize> {
        let spokes = focus::spokes(problem);
        let round: Vec<bool> = (0..problem.regions.len())
            .map(|region| is_free_circle(problem, region, &spokes))
            .collect();
        let walls_of = |chosen: &dyn Fn(usize) -> bool| {
            let regions = problem.inside_out.iter().filter(|&&region| chosen(region));
            let mut walls: Vec<usize> = regions
                .flat_map(|&r| problem.regions[r].sides.iter().map(|side| side.wall))
                .collect();
            walls.sort_unstable();
            walls.dedup();
            walls
                .into_iter()
                .flat_map(|wall| stretches(problem, wall))
                .collect::<Vec<Stretch>>()
        };
        let mut stretches = walls_of(&|region| !round[region]);
        let circles = modes::needs(problem, &round, &stretches);
        stretches.extend(walls_of(&|region| {
            round[region] && circles[region].is_none()
        }));
        let mut survey = Self {
            stretches,
            foci: Vec::new(),
            dampers: vec![Vec::new(); circles.len()],
            circles,
            unsolvable: None,
            signal: 1.0,
            magnification: 1.0,
        };
        survey.check_size(problem)?;
        if !survey.stretches.is_empty() {
            let others = walls_of(&|region| survey.circles[region].is_some());
            survey.measure_gaps(problem, &others);
            survey.find_corners(problem, &spokes, &others);
            survey.signal = cancellation::signal(problem);
            survey.magnification = cancellation::magnification(problem, &survey.stretches);
        }
        if let Excitation::Line { position, .. } = problem.excitation {
            survey.foci.push(Focus::source(position, 1.0));
        }
        survey.place_dampers(problem);
        Ok(survey)
    }

    /// Refuses before the pairs of stretches are looked at, which would take long.
    fn check_size(&self, problem: &Problem) -> Result<(), usize> {
        let mut on_wall = vec![0.0; problem.walls.walls.len()];
        for Stretch { span, shape, k, .. } in &self.stretches {
            on_wall[span.wall] +=
                FEWEST_PER_STRETCH.max(FEWEST_PER_RADIAN * k * 2.0 * shape.slowest);
        }
        let on_region = |&region: &usize| {
            problem.regions[region]
                .sides
                .iter()
                .map(|side| on_wall[side.wall])
                .sum::<f64>()
        };
        let mut cost = Cost::default();
        for parent in problem.inside_out.iter().copied().map(Some).chain([None]) {
            let group: f64 = problem.children(parent).iter().map(on_region).sum();
            cost.add_step(
                parent.iter().map(on_region).sum::<f64>() as usize,
                group as usize,
                0,
                true,
            );
        }
        cost.is_affordable().then_some(()).ok_or(cost.unknowns)
    }

    fn place_dampers(&mut self, problem: &Problem) {
        for &region in problem
            .inside_out
            .iter()
            .filter(|&&region| self.circles[region].is_none())
        {
            let points = dampers::place(problem, region, &self.stretches);
            self.foci.extend(
                points
                    .iter()
                    .map(|&point| Focus::damper(point, DAMPER_ERROR / self.signal, region)),
            );
            self.dampers[region] = points;
        }
        for stretch in &mut self.stretches {
            let [left, right] = problem.neighbours[stretch.span.wall]
                .unwrap_or_default()
                .map(|side| {
                    let lineage =
                        std::iter::successors(side, |&region| problem.regions[region].parent);
                    lineage.collect::<Vec<usize>>()
                });
            let shared = left
                .iter()
                .rev()
                .zip(right.iter().rev())
                .take_while(|(a, b)| a == b);
            stretch.within = shared.map(|(&region, _)| region).collect();
        }
    }

    fn measure_gaps(&mut self, problem: &Problem, others: &[Stretch]) {
        let all: Vec<Stretch> = self.stretches.iter().chain(others).cloned().collect();
        for (i, stretch) in self.stretches.iter_mut().enumerate() {
            let shape = &stretch.shape;
            let wall = stretch.span.wall;
            let faces = |&(j, other): &(usize, &Stretch)| {
                j != i && face_each_other(problem, wall, other.span.wall)
            };
            for (j, other) in all.iter().enumerate().filter(faces) {
                let clearance = shape.clearance(&other.shape);
                if clearance > shape.radius
                    && (other.k <= stretch.k || clearance * stretch.k > TUNNELLING)
                {
                    continue;
                }
                let mut gap =
                    sampled_gap(shape, &other.shape).min(sampled_gap(&other.shape, shape));
                if gap <= MEETING * shape.radius.max(other.shape.radius) {
                    continue;
                }
                if let Some((s, narrowest, width)) = shape.approach(&other.shape) {
                    gap = gap.min(narrowest);
                    if i < j && width < shape.radius.max(other.shape.radius) {
                        let contrast =
                            |stretch: &Stretch| focus::contrast(media(problem, stretch.span.wall));
                        let contrasts = contrast(&all[i]) * contrast(other);
                        self.foci.push(Focus::gap(
                            shape.at(s),
                            width,
                            contrasts,
                            all[i].k.max(other.k).recip(),
                        ));
                    }
                }
                stretch.gap = stretch.gap.min(gap);
                stretch.k = stretch.k.max(other.k.min(TUNNELLING / gap));
            }
        }
    }

    fn find_corners(&mut self, problem: &Problem, spokes: &[Vec<Spoke>], others: &[Stretch]) {
        for (vertex, spokes) in spokes.iter().enumerate() {
            let Some(first) = spokes.first().filter(|_| !is_seam(problem, spokes)) else {
                continue;
            };
            let scale = spokes
                .iter()
                .map(|spoke| wavenumber(problem, spoke.wall))
                .fold(0.0, f64::max)
                .recip();
            let position = crate::basis::point(problem.walls.vertices[vertex]);
            let mut clearance = scale;
            for Stretch { span, shape, .. } in self.stretches.iter().chain(others) {
                let local = position - shape.anchor;
                let near =
                    (local - shape.coefficients[0]).norm_sqr() < (clearance + shape.radius).powi(2);
                if near && spokes.iter().all(|spoke| spoke.wall != span.wall) {
                    clearance = clearance.min(length(shape.project(local).offset));
                }
            }
            let steps = (scale / clearance).log(CLEARANCE_STEP).floor();
            let (focus, solvable) = focus::corner(
                problem,
                vertex,
                spokes,
                scale,
                scale / CLEARANCE_STEP.powf(steps),
            );
            self.foci.push(focus);
            if !solvable {
                let around = spokes.iter().flat_map(|spoke| {
                    problem.neighbours[spoke.wall]
                        .into_iter()
                        .flatten()
                        .flatten()
                });
                let negative = |&region: &usize| {
                    problem
                        .medium(Some(region))
                        .is_some_and(|medium| medium.a.re < 0.0)
                };
                let any = problem.neighbours[first.wall]
                    .into_iter()
                    .flatten()
                    .flatten()
                    .next();
                self.unsolvable = around.into_iter().find(negative).or(any);
            }
        }
    }
}

/// Whether two walls bound one region.
fn face_each_other(problem: &Problem, a: usize, b: usize) -> bool {
    let [a, b] = [a, b].map(|wall| problem.neighbours[wall].unwrap_or_default());
    a.iter().any(|region| b.contains(region))
}

/// Whether a vertex is only where a smooth closed curve starts and ends.
fn is_seam(problem: &Problem, spokes: &[Spoke]) -> bool {
    matches!(spokes, [a, b] if a.wall == b.wall && problem.walls.walls[a.wall].curve.is_closed())
}

/// Whether a region is a whole circle that touches nothing.
fn is_free_circle(problem: &Problem, region: usize, spokes: &[Vec<Spoke>]) -> bool {
    let [side] = problem.regions[region].sides[..] else {
        return false;
    };
    problem.layout.outline(region).as_circle().is_some()
        && is_seam(problem, &spokes[problem.walls.walls[side.wall].ends[0]])
        && problem.neighbours[side.wall] == Some([Some(region), problem.regions[region].parent])
        && problem.regions[region]
            .parent
            .is_none_or(|parent| !problem.regions[parent].sides.contains(&side))
}

pub(super) fn media(problem: &Problem, wall: usize) -> [Option<Medium>; 2] {
    problem.neighbours[wall]
        .unwrap_or_default()
        .map(|region| problem.medium(region))
}

/// The highest wavenumber that a wall's own media and size put along it.
pub(super) fn wavenumber(problem: &Problem, wall: usize) -> f64 {
    let regions = problem.neighbours[wall].into_iter().flatten().flatten();
    let mut k: f64 = problem.background.k.norm().min(problem.vacuum_k);
    for region in regions {
        // However small a body is, the field changes across it.
        k = k.max(2.0 / problem.diameters[region]);
    }
    for region in problem.owners(wall) {
        k = k.max(problem.surroundings(region).travelling());
    }
    let media = media(problem, wall);
    if let [Some(p), Some(q)] = media
        && p.a.re * q.a.re < 0.0
    {
        let squared = ((p.k * q.a).powi(2) - (q.k * p.a).powi(2)) / (q.a * q.a - p.a * p.a);
        let surface = Medium {
            k: Point::new(squared.sqrt().re, -squared.sqrt().im.abs()),
            ..p
        };
        k = k.max(
            surface
                .travelling()
                .min(SURFACE_WAVE_LIMIT * p.k.norm().max(q.k.norm())),
        );
    }
    media
        .iter()
        .flatten()
        .map(Medium::travelling)
        .fold(k, f64::max)
}

fn sampled_gap(from: &PanelShape, to: &PanelShape) -> f64 {
    let distance = |s: f64| length(to.project(to.localise(from.anchor, from.jet(s).0)).offset);
    [-1.0, 0.0, 1.0]
        .map(distance)
        .into_iter()
        .fold(f64::INFINITY, f64::min)
}

fn stretches(problem: &Problem, wall: usize) -> Vec<Stretch> {
    let (walls, k) = (&problem.walls, wavenumber(problem, wall));
    let (mut found, mut pending) = (Vec::new(), vec![Span::whole(wall)]);
    // Stopping early leaves enough stretches for the scene to be refused.
    while let Some(span) = pending.pop().filter(|_| found.len() < limits::PANELS / 2) {
        let shape = span.shape(walls, 0.0);
        let simple = shape.turn() <= MAX_TURN
            && shape.fastest <= MAX_SPEED_RATIO * shape.slowest
            && shape.defect <= STRETCH_DEFECT * shape.radius;
        if simple || span.width() < SHORTEST_STRETCH {
            found.push(Stretch {
                span,
                shape,
                k,
                gap: f64::INFINITY,
                within: Vec::new(),
            });
        } else {
            pending.extend(span.divide(walls, 2).into_iter().rev());
        }
    }
    found
}
