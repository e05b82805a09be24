//! What is known of a problem before any solve, and holds for all of its meshes.

use nacre_scene::Polarization;

use super::cost::Cost;
use super::dampers;
use super::modes::{self, ModeCount};
use super::singularity::{self, Singularity, Spoke};
use super::stretch::{self, Stretch};
use crate::numerics::{Point, length, point};
use crate::problem::{Problem, RegionId};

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
    /// One for each vertex.
    pub singularities: Vec<Option<Singularity>>,
    /// For each region that is a circle in the Fourier basis, what decides its modes.
    pub circles: Vec<Option<ModeCount>>,
    pub dampers: Vec<Vec<Point>>,
    /// By rising radius.
    pub features: Vec<Feature>,
    /// A guess at the scattered wave's size, relative to that of a large conductor and at most 1.
    pub signal: f64,
}

impl Survey {
    /// The error is the least cost of a scene that is far too large.
    pub fn of(problem: &Problem) -> Result<Self, Cost> {
        let spokes = singularity::spokes(problem);
        let is_round: Vec<bool> = (problem.region_ids())
            .map(|region| is_free_circle(problem, region, &spokes))
            .collect();
        let mut stretches = stretches_of(problem, |region| !is_round[region]);
        let circles = modes::mode_counts(problem, &is_round, &stretches);
        stretches.extend(stretches_of(problem, |region| {
            is_round[region] && circles[region].is_none()
        }));
        check_size(problem, &stretches)?;
        if !stretches.is_empty() {
            let of_circles = stretches_of(problem, |region| circles[region].is_some());
            stretch::measure_gaps(problem, &mut stretches, &of_circles);
        }
        stretch::share_with_twins(problem, &mut stretches);
        let dampers = |region: RegionId| match circles[region] {
            Some(_) => Vec::new(),
            None => dampers::place(problem, region, &stretches),
        };
        let singularities: Vec<_> = spokes
            .iter()
            .map(|spokes| Singularity::at(problem, spokes))
            .collect();
        Ok(Self {
            dampers: problem.region_ids().map(dampers).collect(),
            features: features(problem, &stretches, &singularities),
            singularities,
            signal: if stretches.is_empty() {
                1.0
            } else {
                signal(problem)
            },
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
fn is_free_circle(problem: &Problem, id: RegionId, spokes: &[Vec<Spoke>]) -> bool {
    let region = &problem.regions[id];
    let [side] = region.sides[..] else {
        return false;
    };
    region.circle.is_some()
        && !problem.is_domain(id)
        && singularity::is_seam(problem, &spokes[problem.walls.walls[side.wall].ends[0]])
        && problem.neighbours[side.wall] == Some([Some(id), region.parent])
        && (region.parent).is_none_or(|parent| !problem.regions[parent].sides.contains(&side))
}

/// Refuses a scene that is far too large before its pairs of stretches are looked at.
fn check_size(problem: &Problem, stretches: &[Stretch]) -> Result<(), Cost> {
    let mut on_wall = vec![0.0; problem.walls.walls.len()];
    for Stretch {
        segment, shape, k, ..
    } in stretches
    {
        on_wall[segment.wall] +=
            FEWEST_PER_STRETCH.max(FEWEST_PER_RADIAN * k * 2.0 * shape.slowest);
    }
    let on_region = |&region: &RegionId| -> f64 {
        (problem.regions[region]
            .sides
            .iter()
            .map(|side| on_wall[side.wall]))
        .sum()
    };
    let mut cost = Cost::new(problem);
    for parent in problem.inside_out.iter().copied().map(Some).chain([None]) {
        if parent.is_none() && problem.environment().is_some() {
            cost.add_network(problem, |wall| on_wall[wall] as usize);
            break;
        }
        let own: f64 = parent.iter().map(on_region).sum();
        let group: f64 = problem.children(parent).iter().map(on_region).sum();
        cost.add_step(own as usize, group as usize, 0, true);
    }
    if problem.can_unroll() && !cost.is_affordable() {
        cost = Cost::unrolled(problem, |region| on_region(&region));
    }
    cost.is_affordable().then_some(()).ok_or(cost)
}

/// Every stretch, circle and singular corner, and a line source.
fn features(
    problem: &Problem,
    stretches: &[Stretch],
    singularities: &[Option<Singularity>],
) -> Vec<Feature> {
    let of_stretches = stretches
        .iter()
        .map(|it| (it.shape.at(0.0), it.shape.radius));
    let circles = (problem.inside_out.iter()).filter_map(|&region| problem.regions[region].circle);
    let corners = (problem.walls.vertices.iter().zip(singularities))
        .filter(|(_, corner)| {
            corner
                .as_ref()
                .is_some_and(Singularity::has_infinite_gradient)
        })
        .map(|(&vertex, _)| point(vertex));
    let points = corners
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

/// The strongest of the regions' monopole and dipole moments, in the limit of small bodies.
fn signal(problem: &Problem) -> f64 {
    if problem.incident.singular_point().is_some() || problem.is_periodic() {
        return 1.0;
    }
    let background = problem.background;
    let of_region = |&id: &RegionId| {
        let (region, outside) = (&problem.regions[id], problem.surroundings(id));
        let dipole = (background.k.norm() * region.diameter).powi(2);
        if region
            .sides
            .iter()
            .any(|side| !problem.surfaces_on(side.wall).is_empty())
        {
            return dipole;
        }
        if problem.is_domain(id) {
            return region.body().map_or(0.0, |_| dipole);
        }
        let Some(inside) = region.interior.medium() else {
            return match problem.polarization {
                Polarization::TM => 1.0,
                Polarization::TE => dipole,
            };
        };
        let monopole =
            (inside.k * inside.k / inside.a - outside.k * outside.k / outside.a) * background.a;
        let mismatch = (inside.a - outside.a).norm() / (inside.a.norm() + outside.a.norm());
        length(monopole) * region.area + dipole * mismatch
    };
    let signals = problem.inside_out.iter().map(of_region);
    let has_body = |&id: &RegionId| problem.regions[id].body().is_some();
    match problem.inside_out.iter().any(has_body) {
        true => signals.fold(f64::EPSILON, f64::max).min(1.0),
        false => 1.0,
    }
}
