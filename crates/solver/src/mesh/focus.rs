//! Places where the field is singular or nearly so, and the error of leaving each unresolved.
//!
//! These are models that choose a first mesh. The error that is reported comes from comparing levels.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::exponent::{SMOOTH, Wedge, exponent};
use crate::basis::{Point, point};
use crate::medium::Medium;
use crate::problem::Problem;

/// The pattern error of an unresolved corner over (1 − ν)², fitted on conducting polygons.
const CORNER_ERROR: f64 = 0.3;
/// Caps (1 − ν)² at a knife edge's value, since exponents above 1 are no worse than that.
const SHARPEST: f64 = 0.25;
/// A jump in curvature or a junction costs about this much, even with no singular exponent.
const ANY_VERTEX: f64 = 0.003;
/// The same for the equivalent model's singularities, fitted on dielectric polygons in TM.
const KINK_ERROR: f64 = 0.6;
/// In radians: the part of a large body's width that each corner's error spoils.
const CORNER_REACH: f64 = 0.85;
/// A corner of a negative medium draws in surface waves, which makes its error this much larger.
const SURFACE_WAVE_SHARE: f64 = 10.0;
/// The exponent that a seam between two metals is graded for.
const METAL_SEAM: f64 = 0.6;
/// The error at a junction in a hollow corner, relative to a conductor's edge.
const HOLLOW_SHARE: f64 = 0.1;
/// The error of an unresolved junction with a conductor, fitted on sectors and partial coats.
const JUNCTION_ERROR: f64 = 0.02;
/// A body below a wavelength scatters as a dipole, all of which its corners spoil.
const HEAVIEST: f64 = 2.0;
/// In radians: walls that part more slowly than this are tangent.
const CUSP: f64 = 1e-4;
/// The part of a wall over which its direction is taken. It tells tangent walls apart.
const PROBE: f64 = 1e-6;
/// A corner with no solution is graded like this exponent, only to have something to show.
const HOPELESS: f64 = 0.5;
/// The error of an unresolved narrow gap between conductors, per gap length over field scale.
const GAP_ERROR: f64 = 0.1;

/// An error that grows as a power of the unresolved length, up to `scale`.
#[derive(Clone, Copy, Debug)]
struct PowerLaw {
    error: f64,
    scale: f64,
    power: f64,
    /// Below this length the field is smooth, and the error falls as fast as a smooth field's.
    knee: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Focus {
    pub position: Point,
    /// The field is smooth on scales below this.
    pub blur: f64,
    pub vertex: Option<usize>,
    /// For a damper, the region whose equivalent model it is in.
    pub model: Option<usize>,
    /// The error is the greatest of these.
    laws: Vec<PowerLaw>,
}

impl PowerLaw {
    fn new(error: f64, scale: f64, power: f64) -> Self {
        Self {
            error,
            scale,
            power,
            knee: 0.0,
        }
    }

    fn at(&self, length: f64) -> f64 {
        let above = self.error
            * (length.max(self.knee) / self.scale)
                .min(1.0)
                .powf(self.power);
        above * (length / self.knee).min(1.0).powi(2 * SMOOTH as i32)
    }
}

impl Focus {
    /// A point source, whose error does not shrink with the scale.
    pub fn source(position: Point, error: f64) -> Self {
        Self {
            position,
            blur: 0.0,
            vertex: None,
            model: None,
            laws: vec![PowerLaw::new(error, 1.0, 0.0)],
        }
    }

    /// The same as a damper in a region's equivalent model.
    pub fn damper(position: Point, error: f64, region: usize) -> Self {
        Self {
            model: Some(region),
            ..Self::source(position, error)
        }
    }

    /// The narrowest part of a curved gap between walls whose `contrasts` multiply to this.
    pub fn gap(position: Point, blur: f64, contrasts: f64, scale: f64) -> Self {
        let law = |error: f64, power: f64| PowerLaw::new(error, scale, power);
        Self {
            position,
            blur,
            vertex: None,
            model: None,
            laws: vec![law(GAP_ERROR * contrasts, 1.0), law(GAP_ERROR, 3.0)],
        }
    }

    /// The relative error of the pattern when nothing shorter than `length` is resolved here.
    pub fn error(&self, length: f64) -> f64 {
        self.laws
            .iter()
            .map(|law| law.at(length))
            .fold(0.0, f64::max)
    }
}

/// How strongly a wall between two media reflects fields that vary quickly along it.
pub(super) fn contrast(media: [Option<Medium>; 2]) -> f64 {
    match media {
        [Some(a), Some(b)] if a.travelling() > 0.0 && b.travelling() > 0.0 => {
            ((a.a - b.a).norm() / (a.a + b.a).norm()).min(1.0)
        }
        _ => 1.0,
    }
}

/// A wall as it leaves a vertex.
#[derive(Clone, Copy)]
pub(super) struct Spoke {
    pub wall: usize,
    angle: f64,
    /// What lies counter-clockwise from it.
    medium: Option<Medium>,
    /// Whether that is inside a body with this wall, rather than around it.
    owned: bool,
}

/// For each vertex, its walls in counter-clockwise order.
pub(super) fn spokes(problem: &Problem) -> Vec<Vec<Spoke>> {
    let mut spokes = vec![Vec::new(); problem.walls.vertices.len()];
    for (index, (wall, neighbours)) in problem
        .walls
        .walls
        .iter()
        .zip(&problem.neighbours)
        .enumerate()
    {
        for (end, region) in neighbours.iter().flatten().enumerate() {
            let step = PROBE * (wall.range[1 - end] - wall.range[end]);
            spokes[wall.ends[end]].push(Spoke {
                wall: index,
                angle: wall.curve.displacement(wall.range[end], step).atan2(),
                medium: problem.medium(*region),
                owned: problem.owners(index).any(|owner| Some(owner) == *region),
            });
        }
    }
    spokes
        .iter_mut()
        .for_each(|spokes| spokes.sort_by(|a, b| a.angle.total_cmp(&b.angle)));
    spokes
}

/// How much of the pattern the corners of the bodies at a vertex make.
fn weight(problem: &Problem, spokes: &[Spoke]) -> f64 {
    let owners = spokes.iter().flat_map(|spoke| problem.owners(spoke.wall));
    let of_body = |region: usize| {
        let radians = problem.diameters[region] * problem.surroundings(region).travelling();
        CORNER_REACH * problem.regions[region].sides.len() as f64 / radians
    };
    owners.map(of_body).fold(0.0, f64::max).min(HEAVIEST)
}

/// The focus at a vertex, and whether the field there has finite energy. `scale` is the length on
/// which the field varies anyway, and `clearance` the distance to the nearest other wall.
pub(super) fn corner(
    problem: &Problem,
    vertex: usize,
    spokes: &[Spoke],
    scale: f64,
    clearance: f64,
) -> (Focus, bool) {
    let wedges = |a: &dyn Fn(Medium) -> Option<num_complex::Complex64>| -> Vec<Wedge> {
        let nexts = spokes.iter().cycle().skip(1);
        let wedge = |(spoke, next): (&Spoke, &Spoke)| Wedge {
            angle: (next.angle - spoke.angle).rem_euclid(TAU),
            a: spoke.medium.and_then(a),
        };
        spokes.iter().zip(nexts).map(wedge).collect()
    };
    let dirichlet = problem.polarization == nacre_scene::Polarization::TM;
    let weight = weight(problem, spokes);
    let law = |nu: f64, share: f64| {
        PowerLaw::new(
            CORNER_ERROR * weight * share * (1.0 - nu).powi(2).min(SHARPEST),
            scale,
            2.0 * nu,
        )
    };
    let actual = wedges(&|medium| Some(medium.a));
    // A cusp carries no flux, whatever fills it.
    let open = |wedges: &[Wedge]| -> Vec<Wedge> {
        wedges
            .iter()
            .copied()
            .filter(|wedge| wedge.angle >= CUSP)
            .collect()
    };
    let nu = exponent(&open(&actual), dirichlet);
    let solvable = nu > 0.0;
    let nu = if solvable { nu } else { HOPELESS };
    let mut laws = Vec::new();
    if nu < SMOOTH {
        let is_negative = |wedge: &Wedge| wedge.a.is_some_and(|a| a.re < -a.im.abs());
        let guides = solvable && actual.iter().any(is_negative);
        laws.push(law(nu, if guides { SURFACE_WAVE_SHARE } else { 1.0 }));
    }

    // Above its skin depth or wavelength, the densest medium acts as a conductor.
    let densities = || {
        spokes
            .iter()
            .filter_map(|spoke| Some(spoke.medium?.k.norm()))
    };
    let (least, most) = (
        densities().fold(f64::INFINITY, f64::min),
        densities().fold(0.0, f64::max),
    );
    let parting = (least * most).sqrt();
    let outer = exponent(
        &wedges(&|medium| (medium.k.norm() <= parting).then_some(medium.a)),
        dirichlet,
    );
    if most > least && outer > 0.0 {
        let share = (1.0 - (least / most).powi(2)).powi(2);
        laws.push(PowerLaw {
            knee: most.recip(),
            ..law(outer, share)
        });
    }

    // Where two metals meet, H drops to nothing along the wall between them, as steeply as at an edge.
    let is_metal = |spoke: &Spoke| spoke.medium.is_none_or(|medium| medium.travelling() == 0.0);
    let metals = spokes.iter().filter(|spoke| is_metal(spoke)).count();
    if !dirichlet && (2..spokes.len()).contains(&metals) {
        laws.push(PowerLaw {
            knee: most.recip(),
            ..law(METAL_SEAM, 1.0)
        });
    }

    // Even where the field is smooth, the equivalent model is singular on both sides of a kink.
    for wedge in open(&actual).iter().filter(|wedge| wedge.angle < PI) {
        let [inner, outer] =
            [wedge.angle.max(FRAC_PI_2), TAU - wedge.angle.max(FRAC_PI_2)].map(|angle| PI / angle);
        let strength = ((inner - 1.0) * (1.0 - outer)).min(SHARPEST);
        laws.push(PowerLaw::new(
            KINK_ERROR * strength * weight,
            scale,
            inner + outer,
        ));
    }

    // At a junction u has a kink along a boundary that runs on, and there its current is logarithmic.
    if spokes.len() > 2 {
        let sides = spokes.iter().zip(spokes.iter().cycle().skip(1));
        let jump = sides
            .map(|(a, b)| contrast([a.medium, b.medium]))
            .fold(0.0, f64::max);
        laws.push(PowerLaw::new(
            JUNCTION_ERROR * weight * jump * jump,
            scale,
            2.0,
        ));
    }
    // In a hollow corner its current is infinite, which a body that touches it there feels in full.
    for (_, wedge) in spokes
        .iter()
        .zip(&actual)
        .filter(|(spoke, wedge)| spoke.owned && wedge.angle > PI && spokes.len() > 2)
    {
        laws.push(law(PI / wedge.angle, HOLLOW_SHARE));
    }

    // A near wall confines the singularity, which then has its full strength on a smaller scale.
    if clearance < scale {
        let confined = |law: PowerLaw| PowerLaw {
            error: law.error * clearance / scale,
            scale: clearance,
            ..law
        };
        laws.extend(laws.clone().into_iter().map(confined));
    }
    laws.push(PowerLaw::new(ANY_VERTEX, scale, 2.0 * SMOOTH));

    let position = point(problem.walls.vertices[vertex]);
    for (i, _) in actual
        .iter()
        .enumerate()
        .filter(|(_, wedge)| wedge.angle < CUSP)
    {
        let medium = |offset: usize| spokes[(i + offset) % spokes.len()].medium;
        let contrasts =
            contrast([medium(0), medium(1)]) * contrast([medium(0), medium(spokes.len() - 1)]);
        laws.extend(Focus::gap(position, 0.0, contrasts, scale).laws);
    }
    (
        Focus {
            position,
            blur: 0.0,
            vertex: Some(vertex),
            model: None,
            laws,
        },
        solvable,
    )
}
