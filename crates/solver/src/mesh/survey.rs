//! What is known of a problem before any solve, and holds for all of its meshes.

use super::dampers;
use super::modes::{self, ModeCount};
use super::stretch::{self, Stretch};
use crate::numerics::Point;
use crate::problem::{Corners, Cost, Problem, RegionId};

/// No useful mesh has fewer unknowns on a stretch, or follows a wave with fewer per radian.
const FEWEST_PER_STRETCH: f64 = 2.0;
const FEWEST_PER_RADIAN: f64 = 0.5;

/// Something small that the panels near it must be short enough to notice.
#[derive(Clone, Copy)]
pub(super) struct Feature {
    pub center: Point,
    pub radius: f64,
}

pub(super) struct Survey {
    /// Those of the walls that get panels.
    pub stretches: Vec<Stretch>,
    pub corners: Corners,
    /// For each region that is a circle in the Fourier basis, what decides its modes.
    pub circles: Vec<Option<ModeCount>>,
    pub dampers: Vec<Vec<Point>>,
    /// By rising radius.
    pub features: Vec<Feature>,
}

impl Survey {
    /// The error is the least cost of a scene that is far too large.
    pub fn of(problem: &Problem) -> Result<Self, Cost> {
        let corners = Corners::of(problem);
        let mut is_round: Vec<bool> = (problem.region_ids())
            .map(|region| is_free_circle(problem, region, &corners))
            .collect();
        let mut stretches = stretches_of(problem, |region| !is_round[region]);
        let mut circles = modes::mode_counts(problem, &is_round, &stretches);
        // A circle that gets panels is a rougher neighbour to the others, so they are judged again.
        for is_last in [false, true] {
            let crowded = stretches_of(problem, |it| is_round[it] && circles[it].is_none());
            is_round = circles.iter().map(Option::is_some).collect();
            stretches.extend_from_slice(&crowded);
            if !is_last && !crowded.is_empty() {
                circles = modes::mode_counts(problem, &is_round, &stretches);
            }
        }
        check_size(problem, &stretches)?;
        if !stretches.is_empty() {
            let of_circles = stretches_of(problem, |region| circles[region].is_some());
            stretch::measure_gaps(problem, &mut stretches, &of_circles);
        }
        let dampers = |region: RegionId| match circles[region] {
            Some(_) => Vec::new(),
            None => dampers::place(problem, region, &stretches),
        };
        Ok(Self {
            dampers: problem.region_ids().map(dampers).collect(),
            features: features(problem, &stretches, &corners),
            corners,
            stretches,
            circles,
        })
    }
}

fn stretches_of(problem: &Problem, is_chosen: impl Fn(RegionId) -> bool) -> Vec<Stretch> {
    let regions = problem
        .inside_out
        .iter()
        .filter(|&&region| is_chosen(region));
    let sides = regions.flat_map(|&region| &problem.regions[region].sides);
    let mut walls: Vec<usize> = sides.map(|side| side.wall).collect();
    walls.sort_unstable();
    walls.dedup();
    (walls
        .into_iter()
        .flat_map(|wall| stretch::stretches(problem, wall)))
    .collect()
}

/// Whether a region is a whole circle that touches nothing.
fn is_free_circle(problem: &Problem, id: RegionId, corners: &Corners) -> bool {
    let region = &problem.regions[id];
    let [side] = region.sides[..] else {
        return false;
    };
    region.circle.is_some()
        && !problem.is_domain(id)
        && corners.is_seam[problem.walls.walls[side.wall].ends[0]]
        && problem.neighbours[side.wall] == Some([Some(id), region.parent])
        && (region.parent).is_none_or(|parent| !problem.regions[parent].sides.contains(&side))
}

/// Refuses a scene that is far too large before its pairs of stretches are looked at.
fn check_size(problem: &Problem, stretches: &[Stretch]) -> Result<(), Cost> {
    let mut on_wall = vec![0.0; problem.walls.walls.len()];
    for it in stretches {
        let radians = it.k * 2.0 * it.shape.slowest;
        on_wall[it.segment.wall] += FEWEST_PER_STRETCH.max(FEWEST_PER_RADIAN * radians);
    }
    let cost = Cost::at_least(problem, &on_wall);
    cost.is_affordable().then_some(()).ok_or(cost)
}

/// Every stretch, circle and singular corner, and a line source.
fn features(problem: &Problem, stretches: &[Stretch], corners: &Corners) -> Vec<Feature> {
    let of_stretches = stretches
        .iter()
        .map(|it| (it.shape.at(0.0), it.shape.radius));
    let circles = (problem.inside_out.iter()).filter_map(|&region| problem.regions[region].circle);
    let points = corners
        .sharp()
        .chain(problem.incident.singular_point())
        .map(|point| (point, 0.0));
    let mut features: Vec<Feature> = (of_stretches.chain(circles).chain(points))
        .map(|(center, radius)| Feature { center, radius })
        .collect();
    if let Some(period) = problem.environment().and_then(|it| it.period()) {
        let copies = |it: &Feature| {
            [-period, period].map(|shift| Feature {
                center: it.center + shift,
                ..*it
            })
        };
        features.extend(features.clone().iter().flat_map(copies));
    }
    features.sort_by(|a, b| a.radius.total_cmp(&b.radius));
    features
}
