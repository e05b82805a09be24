//! Where to put the line currents that damp a region's false resonances.
//!
//! A resonance needs room, so discs are grown inward from the wall to find where there is some. A
//! disc gets dampers if it is large enough, and no chosen disc lies near it in the same open space.
//! It gets three, on an uneven triangle, so that no symmetry can put a mode's nodes on all of them.
//! A domain's false resonances lie outside it, in the bodies that it borders, so its discs grow outward.
//! Lengths here are in radians of the surrounding medium.

use super::stretch::Stretch;
use crate::basis::PanelShape;
use crate::numerics::{GOLDEN_ANGLE, Point, length};
use crate::problem::{Problem, RegionId, WallKind};

/// No outline resonates unless it holds a disc about this large; a long strip needs π/2.
const SMALLEST_DISC: f64 = 1.15;
/// Discs grow no larger than this. Their dampers are then near enough to the wall to damp whispering-
/// gallery modes up to a kR in the hundreds, and far enough from it to need no finer panels.
const LARGEST_DISC: f64 = 4.5;
/// The distance between chosen discs: two wavelengths. A mode that bounces between two walls is no
/// narrower than this.
const SPACING: f64 = 12.0;
/// How often a disc is tried along the wall.
const TRIAL_STEP: f64 = 1.5;
/// A disc may overlap the wall by this fraction of its radius. Otherwise none could grow from a wall
/// that curves around it.
const OVERLAP: f64 = 0.05;
/// Finds a disc's radius to 2% of the largest.
const BISECTIONS: usize = 6;
/// Distances over the disc's radius, and angles in radians, that share no simple ratio.
const TRIANGLE: [(f64, f64); 3] = [(0.23, 0.6), (0.34, 2.9), (0.43, 4.5)];
/// A medium that loses this many nepers per radian damps its own resonances.
const SELF_DAMPING: f64 = 0.05;

struct Disc {
    center: Point,
    radius: f64,
    inward: Point,
}

/// Whether a disc lies inside a boundary, by the winding number. The disc is clear of the boundary,
/// so that can be followed by chords as long as the disc's radius.
fn encloses(boundary: &[(&PanelShape, f64)], disc: &Disc) -> bool {
    let swept = |&(shape, outward): &(&PanelShape, f64)| {
        let count = (2.0 * shape.fastest / disc.radius).ceil();
        let ray = |i: usize| shape.at(2.0 * i as f64 / count - 1.0) - disc.center;
        let angles = (0..count as usize).map(|i| (ray(i + 1) * ray(i).conj()).arg());
        outward * angles.sum::<f64>()
    };
    boundary.iter().map(swept).sum::<f64>() > std::f64::consts::PI
}

pub(super) fn place(problem: &Problem, region: RegionId, stretches: &[Stretch]) -> Vec<Point> {
    let is_outward = problem.is_domain(region);
    if is_outward && (problem.layer_of(region).is_none() || problem.regions[region].is_conductor())
    {
        return Vec::new();
    }
    let wavenumber = problem.surroundings(region).k;
    let k = wavenumber.re.abs();
    if -wavenumber.im > SELF_DAMPING * k
        || k * problem.regions[region].diameter < 2.0 * SMALLEST_DISC
    {
        return Vec::new();
    }
    let (mut boundary, mut is_tried): (Vec<(&PanelShape, f64)>, Vec<bool>) = Default::default();
    for side in &problem.regions[region].sides {
        for stretch in stretches.iter().filter(|it| it.segment.wall == side.wall) {
            boundary.push((
                &stretch.shape,
                if side.reversed == is_outward {
                    1.0
                } else {
                    -1.0
                },
            ));
            is_tried.push(!is_outward || problem.wall_kind(side.wall) == WallKind::Body);
        }
    }
    let is_on_its_side = |disc: &Disc| match problem.environment().filter(|_| is_outward) {
        Some(environment) => {
            let reach = [-1.0, 1.0].map(|side| disc.center.re + side * disc.radius / 2.0);
            reach.into_iter().all(|x| environment.covers(x))
                && problem.domain_at(disc.center) != Some(region)
        }
        None => encloses(&boundary, disc),
    };
    let is_clear = |center: Point, radius: f64| {
        boundary.iter().all(|(shape, _)| {
            let local = center - shape.anchor;
            length(local - shape.coefficients[0]) > shape.radius + radius
                || length(shape.project(local).offset) > radius
        })
    };
    let mut discs = Vec::new();
    let mut untried = 0.0;
    for ((shape, outward), _) in boundary.iter().zip(is_tried).filter(|it| it.1) {
        // Short stretches share one trial, and the first always has one.
        untried += 2.0 * shape.fastest * k / TRIAL_STEP;
        let count = untried.ceil();
        untried -= count;
        for i in 0..count as usize {
            let (position, velocity, _) = shape.jet((2 * i + 1) as f64 / count - 1.0);
            let (foot, inward) = (
                shape.anchor + position,
                Point::I * velocity * (outward / length(velocity)),
            );
            let (mut radius, mut step) = (0.0, LARGEST_DISC / k);
            for _ in 0..BISECTIONS {
                step /= 2.0;
                if is_clear(
                    foot + inward * (radius + step),
                    (radius + step) * (1.0 - OVERLAP),
                ) {
                    radius += step;
                }
            }
            discs.push(Disc {
                center: foot + inward * radius,
                radius,
                inward,
            });
        }
    }
    discs.retain(|disc| disc.radius * k >= SMALLEST_DISC);
    discs.sort_by(|a, b| b.radius.total_cmp(&a.radius));
    let mut chosen: Vec<Disc> = Vec::new();
    for disc in discs {
        let covers = |known: &Disc| {
            let (between, width) = (known.center - disc.center, disc.radius / 2.0);
            let steps = (length(between) / width).ceil();
            length(between) * k < SPACING
                && (1..steps as usize)
                    .all(|i| is_clear(disc.center + between * (i as f64 / steps), width))
        };
        // Where the region is thinner than the overlap, a disc passes through and lies outside it.
        if !chosen.iter().any(covers) && is_on_its_side(&disc) {
            chosen.push(disc);
        }
    }
    // Each triangle is turned against the last, so that a row of them has no period.
    let triangle = |(index, disc): (usize, &Disc)| {
        let turn = |angle: f64| disc.inward * Point::cis(angle + GOLDEN_ANGLE * index as f64);
        TRIANGLE.map(|(distance, angle)| disc.center + turn(angle) * (distance * disc.radius))
    };
    chosen.iter().enumerate().flat_map(triangle).collect()
}
