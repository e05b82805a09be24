//! The paper's mesh: straight chords of about one length.

use std::sync::Arc;

use nacre_scene::Error;
use nacre_scene::geometry::{Curve, Wall};

use super::boundaries::Mesh;
use crate::basis::{Panel, PanelShape};
use crate::numerics::{Point, length, point};
use crate::problem::{Cost, PANELS, Problem};

pub(crate) const LONGER_SEGMENTS: &str = "use longer segments";
/// −ln of the integrals' accuracy: far below the error of any fixed mesh that fits in memory.
const LOG_ACCURACY: f64 = 12.0;
/// Steps in which a curve's length is summed; it is then right to 1e-6 on a circle.
const LENGTH_STEPS: usize = 2_048;

/// The length of a wall up to each of its even steps.
fn running_length(wall: &Wall) -> Vec<f64> {
    let steps = if matches!(wall.curve, Curve::Line { .. }) {
        1
    } else {
        LENGTH_STEPS
    };
    let at = |step: usize| point(wall.curve.at(wall.parameter(step as f64 / steps as f64)));
    let mut lengths = vec![0.0];
    for step in 0..steps {
        lengths.push(lengths[step] + length(at(step + 1) - at(step)));
    }
    lengths
}

/// The mesh with a basis of the given order on each chord, and no dampers.
pub(crate) fn chord_mesh(problem: &Problem, order: usize) -> Result<Mesh, Error> {
    let panels = chords(problem, order)?;
    Ok(Mesh::new(problem, panels, LOG_ACCURACY, |_| {
        (None, Vec::new())
    }))
}

/// The chords of each wall.
fn chords(problem: &Problem, order: usize) -> Result<Vec<Vec<Arc<Panel>>>, Error> {
    let (scenario, walls) = (&problem.scenario, &problem.walls.walls);
    let running: Vec<Vec<f64>> = walls.iter().map(running_length).collect();
    let total = |wall: usize| running[wall][running[wall].len() - 1];
    let segment = scenario.solver.segment_length.unwrap_or(f64::INFINITY);
    let mut counts: Vec<f64> = (0..walls.len())
        .map(|wall| (total(wall) / segment).round())
        .collect();
    for &region in &problem.inside_out {
        let body = problem.regions[region].body();
        if let Some(segments) = body.and_then(|body| scenario.bodies[body].segments) {
            // Rounding the running sum keeps the total at what was asked for.
            let sides = &problem.regions[region].sides;
            let density = segments as f64 / sides.iter().map(|side| total(side.wall)).sum::<f64>();
            let mut sum = 0.0_f64;
            for side in sides {
                counts[side.wall] = (sum + density * total(side.wall)).round() - sum.round();
                sum += density * total(side.wall);
            }
        }
    }
    for ((count, wall), neighbours) in counts.iter_mut().zip(walls).zip(&problem.neighbours) {
        let fewest = match wall.curve {
            Curve::Line { .. } => 1.0,
            _ if wall.ends[0] == wall.ends[1] => 3.0,
            _ => 2.0,
        };
        *count = if neighbours.is_some() {
            count.max(fewest)
        } else {
            0.0
        };
    }
    let sum: f64 = counts.iter().sum();
    if sum > PANELS as f64 {
        return Err(Cost::of_too_many(sum as usize).refusal(problem, LONGER_SEGMENTS));
    }
    let of_wall = |(index, wall): (usize, &Wall)| {
        let (count, lengths) = (counts[index] as usize, &running[index]);
        let corner = |i: usize| -> Point {
            if i == 0 || i == count {
                return point(problem.walls.vertices[wall.ends[i / count]]);
            }
            let along = total(index) * i as f64 / count as f64;
            let step = lengths.partition_point(|&length| length <= along) - 1;
            let steps = step as f64 + (along - lengths[step]) / (lengths[step + 1] - lengths[step]);
            point(
                wall.curve
                    .at(wall.parameter(steps / (lengths.len() - 1) as f64)),
            )
        };
        let chord = |i: usize| PanelShape::line(corner(i), Point::ZERO, corner(i + 1) - corner(i));
        (0..count)
            .map(|i| Arc::new(Panel::new(chord(i), order)))
            .collect()
    };
    Ok(walls.iter().enumerate().map(of_wall).collect())
}
