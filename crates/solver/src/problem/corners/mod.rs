//! How singular the field is at each vertex. That decides whether a scene has a solution, and how
//! the error falls as a corner is refined.

mod exponent;

use std::f64::consts::{PI, TAU};

use nacre_scene::Polarization;

use self::exponent::{REGULAR, Wedge, exponent};
use super::environment::WallKind;
use super::medium::WaveMedium;
use super::region::RegionId;
use super::scene::Problem;
use crate::numerics::{Point, length, point};

/// Walls that part by less than this many radians are tangent.
const CUSP: f64 = 1e-4;
/// A wall's direction is taken over this fraction of its length, which tells tangent walls apart.
const PROBE: f64 = 1e-6;
/// The exponent of a knife edge, the lowest that a positive medium or a conductor can have.
const KNIFE_EDGE: f64 = 0.5;
/// A first mesh takes no corner as stronger than this, since grading for it would cost a whole solve.
const STRONGEST_GUESS: f64 = 0.25;

/// Below this contrast, the bodies beside a cusp act as conductors on the scale of a first mesh.
const PINCHED: f64 = 0.01;
/// Exponents are found to about this accuracy.
const EXPONENT_ACCURACY: f64 = 1e-4;

/// A wall as it leaves a vertex.
#[derive(Clone, Copy)]
struct Spoke {
    wall: usize,
    angle: f64,
    /// The region that lies counter-clockwise from it.
    region: Option<RegionId>,
}

/// A gap that closes to a point between two bodies whose a is larger than the gap's, as where metals
/// touch in TE. The field in it has little energy, however roughly it varies.
#[derive(Clone, Debug)]
struct Cusp {
    walls: [usize; 2],
    /// At a distance x from the vertex, the gap is at most about x²/radius wide.
    radius: f64,
    /// The gap's |a| over the smaller of the bodies'.
    contrast: f64,
}

/// Near the vertex the field varies as r^ν.
#[derive(Clone, Debug)]
pub(crate) struct Singularity {
    pub position: Point,
    /// ν at the very tip, at most 1.
    tip_exponent: f64,
    /// ν farther out than `skin_depth`, where the densest medium acts as a conductor.
    outer_exponent: f64,
    /// 1/|k| in the densest medium.
    skin_depth: f64,
    /// Whether a lossy metal carries a singular current here, as it does in TM.
    is_ohmic: bool,
    cusps: Vec<Cusp>,
    /// False if the field has infinite energy.
    has_solution: bool,
    /// The regions that meet here, with those of a negative medium first.
    pub regions: Vec<RegionId>,
}

/// What is known of each vertex.
pub(crate) struct Corners {
    pub singularities: Vec<Option<Singularity>>,
    /// Whether it is only where a smooth closed curve starts and ends.
    pub is_seam: Vec<bool>,
}

impl Corners {
    pub fn of(problem: &Problem) -> Self {
        let spokes = spokes(problem);
        let vertices = problem.walls.vertices.iter().zip(&spokes);
        Self {
            singularities: vertices
                .map(|(&vertex, it)| Singularity::at(problem, point(vertex), it))
                .collect(),
            is_seam: spokes.iter().map(|it| is_seam(problem, it)).collect(),
        }
    }

    /// The places at which the field's gradient is infinite.
    pub fn sharp(&self) -> impl Iterator<Item = Point> {
        let corners = self.singularities.iter().flatten();
        corners
            .filter(|it| it.tip_exponent < REGULAR - EXPONENT_ACCURACY)
            .map(|it| it.position)
    }

    /// A region with a corner at which the field has infinite energy.
    pub fn unsolvable(&self) -> Option<RegionId> {
        let mut corners = self.singularities.iter().flatten();
        corners
            .find(|it| !it.has_solution)?
            .regions
            .first()
            .copied()
    }

    pub fn is_sharp_at(&self, problem: &Problem, position: Point) -> bool {
        let position = (problem.environment()).map_or(position, |it| it.wrap(position).0);
        self.sharp()
            .any(|corner| length(corner - position) <= problem.contact_distance())
    }
}

/// For each vertex, its walls in counter-clockwise order.
fn spokes(problem: &Problem) -> Vec<Vec<Spoke>> {
    let mut spokes = vec![Vec::new(); problem.walls.vertices.len()];
    for (index, wall) in problem.walls.walls.iter().enumerate() {
        for (end, &region) in problem.neighbours[index].iter().flatten().enumerate() {
            let step = PROBE * (wall.range[1 - end] - wall.range[end]);
            spokes[wall.ends[end]].push(Spoke {
                wall: index,
                angle: wall.curve.displacement(wall.range[end], step).atan2(),
                region,
            });
        }
    }
    for spokes in &mut spokes {
        spokes.sort_by(|a, b| a.angle.total_cmp(&b.angle));
    }
    spokes
}

fn is_seam(problem: &Problem, spokes: &[Spoke]) -> bool {
    matches!(spokes, [a, b] if a.wall == b.wall && problem.walls.walls[a.wall].curve.is_closed())
}

fn cusps(problem: &Problem, spokes: &[Spoke]) -> Vec<Cusp> {
    // With two components, the cusp is rough for the magnetic one, and the electric one is small in it.
    let polarization = if problem.components() > 1 {
        Polarization::TE
    } else {
        problem.polarization
    };
    let size_of_a = |spoke: &Spoke| match (problem.medium(spoke.region), polarization) {
        (Some(medium), _) => medium.constant(polarization).norm(),
        (None, Polarization::TE) => f64::INFINITY,
        (None, Polarization::TM) => 0.0,
    };
    let cusp = |index: usize| {
        let [before, gap, after] =
            [spokes.len() - 1, 0, 1].map(|step| &spokes[(index + step) % spokes.len()]);
        let (walls, contrast) = (
            [gap.wall, after.wall],
            size_of_a(gap) / size_of_a(before).min(size_of_a(after)),
        );
        let beside = walls
            .into_iter()
            .flat_map(|wall| problem.regions_beside(wall));
        let radius = beside
            .map(|region| problem.regions[region].diameter / 2.0)
            .fold(f64::INFINITY, f64::min);
        ((after.angle - gap.angle).rem_euclid(TAU) < CUSP && contrast < 1.0).then_some(Cusp {
            walls,
            radius,
            contrast,
        })
    };
    (0..spokes.len()).filter_map(cusp).collect()
}

/// A sheet that carries current across the axis parts its two sides as a conductor does. Along the
/// axis it is harmless at the tip, but a good one ends in a knife edge too when seen from afar.
fn sheet_exponent(problem: &Problem, spokes: &[Spoke]) -> f64 {
    let has_sheet = |spoke: &&Spoke| problem.surfaces_on(spoke.wall).iter().any(|it| it.is_sheet);
    let sheets: Vec<f64> = spokes.iter().filter(has_sheet).map(|it| it.angle).collect();
    match sheets[..] {
        [] => REGULAR,
        [first, second] if problem.polarizations().contains(&Polarization::TE) => {
            PI / (second - first).max(TAU - second + first)
        }
        [_, _] => REGULAR,
        _ => KNIFE_EDGE,
    }
}

impl Singularity {
    /// `None` where no walls meet.
    fn at(problem: &Problem, position: Point, spokes: &[Spoke]) -> Option<Self> {
        // A frame and a tail cut no material, and so the field is smooth where they meet a wall.
        let is_real = |spoke: &Spoke| {
            matches!(
                problem.wall_kind(spoke.wall),
                WallKind::Body | WallKind::Interface
            )
        };
        if spokes.is_empty() || is_seam(problem, spokes) || !spokes.iter().all(is_real) {
            return None;
        }
        // Media that are not kept count as conductors.
        let exponent_of = |polarization: Polarization, is_kept: &dyn Fn(&WaveMedium) -> bool| {
            let wedge = |(spoke, next): (&Spoke, &Spoke)| Wedge {
                angle: (next.angle - spoke.angle).rem_euclid(TAU),
                a: problem
                    .medium(spoke.region)
                    .filter(is_kept)
                    .map(|medium| medium.constant(polarization)),
            };
            let wedges = spokes.iter().zip(spokes.iter().cycle().skip(1)).map(wedge);
            // A cusp carries no flux, whatever fills it.
            let open: Vec<Wedge> = wedges.filter(|wedge| wedge.angle >= CUSP).collect();
            exponent(&open, polarization == Polarization::TM)
        };
        let exponent_with = |is_kept: &dyn Fn(&WaveMedium) -> bool| {
            let all = problem
                .polarizations()
                .iter()
                .map(|&it| exponent_of(it, is_kept));
            all.fold(sheet_exponent(problem, spokes), f64::min)
        };
        let media = spokes
            .iter()
            .filter_map(|spoke| problem.medium(spoke.region));
        let densities = media.clone().map(|medium| medium.k.norm());
        let least = densities.clone().fold(f64::INFINITY, f64::min);
        let most = densities.fold(0.0, f64::max);
        let cusps = cusps(problem, spokes);
        // Between conductors u can jump at a cusp, and the error then falls as it does at a knife edge.
        let is_pinched = cusps.iter().any(|cusp| cusp.contrast < PINCHED);
        let tip = exponent_with(&|_| true).min(if is_pinched { KNIFE_EDGE } else { REGULAR });
        let outer = match most > least {
            true => exponent_with(&|medium| medium.k.norm_sqr() <= least * most),
            false => REGULAR,
        };
        let mut regions: Vec<RegionId> = spokes
            .iter()
            .flat_map(|spoke| problem.owners(spoke.wall))
            .collect();
        let is_positive = |region| {
            problem
                .medium(Some(region))
                .is_none_or(|medium| !problem.is_negative(&medium))
        };
        regions.sort_by_key(|&region| (is_positive(region), region));
        regions.dedup();
        // A corner with no solution is graded like a knife edge, only to have something to show.
        let tip_exponent = if tip > 0.0 { tip } else { KNIFE_EDGE };
        Some(Self {
            position,
            tip_exponent,
            outer_exponent: outer.max(KNIFE_EDGE).min(tip_exponent),
            skin_depth: most.recip(),
            is_ohmic: problem.polarizations().contains(&Polarization::TM)
                && media.clone().any(|it| it.is_opaque() && !it.is_lossless()),
            cusps,
            has_solution: tip > 0.0,
            regions,
        })
    }

    /// The energy of a ripple of u on a wall, within some distance of the vertex, relative to what it
    /// would be in open space. It is below 1 only in a cusp.
    pub fn energy_share(&self, wall: usize, distance: f64) -> f64 {
        let cusps = self.cusps.iter().filter(|cusp| cusp.walls.contains(&wall));
        cusps
            .map(|cusp| distance / cusp.radius + cusp.contrast)
            .fold(1.0, f64::min)
    }

    /// ν at a distance from the vertex.
    pub fn exponent(&self, distance: f64) -> f64 {
        match distance > self.skin_depth {
            true => self.outer_exponent,
            false => self.tip_exponent,
        }
    }

    /// The factor by which the error changes when the shortest resolved length goes from `coarse`
    /// to `fine`. Galerkin's error is the energy that is left unresolved, which goes as length^2ν.
    pub fn error_ratio(&self, coarse: f64, fine: f64) -> f64 {
        let log_error = |length: f64| 2.0 * self.exponent(length) * (length / self.skin_depth).ln();
        (log_error(fine) - log_error(coarse)).exp()
    }

    /// Rough relative errors of the pattern and of a metal's ohmic loss, if nothing shorter than
    /// `length` is resolved here and the field elsewhere varies over `scale`.
    pub fn expected_errors(&self, length: f64, scale: f64) -> [f64; 2] {
        let strength = REGULAR - self.exponent(length).max(STRONGEST_GUESS);
        let of_pattern = strength * strength * self.error_ratio(scale, length);
        // The loss weighs the square of the current, and so its error falls more slowly.
        let is_ohmic = self.is_ohmic && length > self.skin_depth;
        [
            of_pattern,
            f64::from(is_ohmic) * of_pattern * scale / length,
        ]
    }
}
