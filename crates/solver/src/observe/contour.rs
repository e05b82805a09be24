//! A closed path round one body, clear of all others, along which its force is summed.

use std::f64::consts::FRAC_PI_2;

use nacre_scene::geometry::{Curve, figures};
use nacre_scene::{Body, Material, Outline, Scenario, Shape};

use crate::numerics::{Point, cross, gauss, length, point};
use crate::problem::{Problem, RegionId, WaveMedium};

/// The path keeps at most a quarter of a wavelength from the body, and this share of the body's size.
const WIDEST_SHARE: f64 = 0.25;
/// A piece of the path is at most this many times as long as its distance from the nearest outline.
const PIECE_LENGTH: f64 = 2.0;
/// The error of a piece's rule then falls by this many nepers with each node.
const NEPERS_PER_NODE: f64 = 1.7;
/// A path with more nodes than this would take too long to sum.
const MOST_NODES: usize = 20_000;
/// Outlines are followed by chords to this fraction of the body's size while their gap is measured.
const FLATNESS: f64 = 1e-4;

pub(crate) struct Contour {
    /// Each node, and the outward normal there times its share of the length.
    pub nodes: Vec<(Point, Point)>,
    pub host: WaveMedium,
    pub centroid: Point,
}

/// Why a body has no contour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hindrance {
    Touches,
    Loss,
    Narrow,
}

impl Contour {
    pub fn around(problem: &Problem, body: usize) -> Result<Self, Hindrance> {
        let mut parts =
            (problem.region_ids()).filter(|&id| problem.regions[id].body() == Some(body));
        let (Some(region), None) = (parts.next(), parts.next()) else {
            return Err(Hindrance::Touches);
        };
        let face = &problem.arrangement.faces[region.0];
        let parent = face.parent.map(RegionId);
        if problem.is_domain(region) {
            return Err(Hindrance::Touches);
        }
        let host = problem
            .medium(parent)
            .filter(WaveMedium::is_lossless)
            .ok_or(Hindrance::Loss)?;
        let siblings = problem
            .arrangement
            .children(face.parent)
            .iter()
            .filter(|&&it| it != region.0);
        let others: Vec<&Outline> = siblings
            .chain(&face.parent)
            .map(|&it| &problem.arrangement.faces[it].outline)
            .collect();
        let source = problem
            .incident
            .singular_point()
            .map(|it| kurbo::Point::new(it.re, it.im));
        let source = source.filter(|&it| !face.outline.contains(it));
        let clearance = |from: kurbo::Point| {
            let distances = others
                .iter()
                .map(|it| it.nearest(from))
                .chain(source)
                .map(|it| it.distance(from));
            distances.fold(f64::INFINITY, f64::min)
        };
        let (size, own) = (face.bounds.size().max_side(), |from: kurbo::Point| {
            face.outline.nearest(from).distance(from)
        });
        let from_others = others
            .iter()
            .flat_map(|it| it.flatten(FLATNESS * size))
            .chain(source)
            .map(own);
        let gap = (face
            .outline
            .flatten(FLATNESS * size)
            .into_iter()
            .map(clearance)
            .chain(from_others))
        .fold(f64::INFINITY, f64::min);
        if gap <= problem.regions[region].contact_distance() || problem.touches_sibling(region) {
            return Err(Hindrance::Touches);
        }
        let longest = FRAC_PI_2
            / host
                .k
                .norm()
                .max(problem.vacuum_k * (host.constants.eps * host.constants.mu).norm().sqrt());
        let distance = (gap / 2.0).min(longest).min(WIDEST_SHARE * size);
        // With a period, the face may be a copy of the body.
        let shift = (face.bounds.center() - problem.layout.outline(body).bounds().center()).x;
        let shift = Point::from(
            problem
                .scenario
                .period
                .map_or(0.0, |period| period * (shift / period).round()),
        );
        let order = 2 + (-problem.scenario.solver.tolerance().ln() / NEPERS_PER_NODE) as usize;
        let path = offset(&problem.scenario, body, distance).ok_or(Hindrance::Narrow)?;
        let nodes = rule(path.edges(), PIECE_LENGTH * distance, order).ok_or(Hindrance::Narrow)?;
        let nodes: Vec<_> = nodes
            .into_iter()
            .map(|(position, normal)| (position + shift, normal))
            .collect();
        let is_clear = |&(position, _): &(Point, Point)| {
            problem.region_at(position) == parent
                && clearance(kurbo::Point::new(position.re, position.im)) > distance / 2.0
        };
        if !nodes.iter().all(is_clear) {
            return Err(Hindrance::Narrow);
        }
        Ok(Self {
            nodes,
            host,
            centroid: centroid(&face.outline, size),
        })
    }
}

/// The outline at a distance outside a body and its cores.
fn offset(scenario: &Scenario, body: usize, distance: f64) -> Option<Outline> {
    let mut scenario = scenario.clone();
    // No name that a user could type is longer than all of the scenario's together.
    let unused = "_".repeat(
        1 + scenario
            .bodies
            .iter()
            .filter_map(|it| it.name.as_ref())
            .map(String::len)
            .sum::<usize>(),
    );
    let is_unique = |name: &String| {
        scenario
            .bodies
            .iter()
            .filter(|it| it.name.as_ref() == Some(name))
            .count()
            == 1
    };
    let of = scenario.bodies[body]
        .name
        .clone()
        .filter(is_unique)
        .unwrap_or(unused);
    scenario.bodies[body].name = Some(of.clone());
    let shape = Shape::coat(&of, distance);
    scenario.bodies.push(Body::new(shape, Material::default()));
    let figures = figures(&scenario);
    let figure = figures
        .last()
        .filter(|it| it.fault.is_none() && it.is_whole())?;
    Some(figure.filled().clone())
}

/// Gauss nodes on pieces of at most some length.
fn rule(edges: &[Curve], longest: f64, order: usize) -> Option<Vec<(Point, Point)>> {
    let mut nodes = Vec::new();
    for edge in edges {
        let mut pending = vec![[0.0, 0.5], [0.5, 1.0]];
        while let Some([low, high]) = pending.pop() {
            let half = (high - low) / 2.0;
            let node = |&(s, weight): &(f64, f64)| {
                let (position, velocity, _) = edge.jet(low + half * (s + 1.0));
                (
                    point(position),
                    -Point::I * point(velocity.to_point()) * (weight * half),
                )
            };
            let piece: Vec<_> = gauss(order).iter().map(node).collect();
            match piece.iter().map(|it| length(it.1)).sum::<f64>() > longest {
                true => pending.extend([[low, low + half], [low + half, high]]),
                false => nodes.extend(piece),
            }
            if nodes.len() > MOST_NODES {
                return None;
            }
        }
    }
    Some(nodes)
}

/// By the divergence theorem, from the outline alone.
fn centroid(outline: &Outline, size: f64) -> Point {
    /// These give it to round-off on lines and arcs.
    const PIECES: f64 = 16.0;
    const ORDER: usize = 8;
    let middle = point(outline.bounds().center());
    let nodes = rule(outline.edges(), size / PIECES, ORDER).unwrap_or_default();
    let (moment, area) =
        nodes
            .iter()
            .fold((Point::ZERO, 0.0), |(moment, area), &(position, normal)| {
                let share = cross(position - middle, Point::I * normal) / 2.0;
                (
                    moment + (position - middle) * (2.0 / 3.0 * share),
                    area + share,
                )
            });
    middle
        + if area > 0.0 {
            moment / area
        } else {
            Point::ZERO
        }
}
