//! The field at points, as `nacre solve --field` gives it.

use nacre_scene::results::FieldValue;
use nacre_scene::study::Span;
use nacre_scene::{Error, limits};
use nacre_solver::FieldPart;
use serde::Serialize;

use crate::summary::{Rows, known_number, number, row};

pub fn part(is_scattered: bool) -> FieldPart {
    match is_scattered {
        true => FieldPart::Scattered,
        false => FieldPart::Total,
    }
}

/// The points of some grids, each row by row.
pub fn grid_points(grids: &[[Span; 2]]) -> Result<Vec<[f64; 2]>, Error> {
    let count: f64 = (grids.iter().map(|[x, y]| x.count as f64 * y.count as f64)).sum();
    if count > limits::MAP_CELLS as f64 {
        return Err(Error::new(format!(
            "--field asks for {count} points, and the limit is {}; reduce the counts",
            limits::MAP_CELLS
        )));
    }
    let mut points = Vec::new();
    for [xs, ys] in grids {
        let xs = xs.values()?;
        for y in ys.values()? {
            points.extend(xs.iter().map(|&x| [x, y]));
        }
    }
    Ok(points)
}

/// Each of its lists has one entry for each point.
#[derive(Serialize)]
pub struct Field {
    points: Vec<[f64; 2]>,
    /// The axial field.
    values: Vec<[f64; 2]>,
    electric: Vec<[[f64; 2]; 3]>,
    magnetic: Vec<[[f64; 2]; 3]>,
    intensity: Vec<f64>,
    absorbed_per_m: Vec<f64>,
    power_flow: Vec<[f64; 3]>,
    /// Of `values`.
    error_estimates: Vec<Option<f64>>,
    /// Whether every value is right to the tolerance's square root of itself.
    converged: bool,
}

impl Field {
    pub fn new(points: Vec<[f64; 2]>, values: &[FieldValue], converged: bool) -> Self {
        Self {
            points,
            converged,
            values: values.iter().map(|value| value.axial).collect(),
            electric: values.iter().map(|value| value.electric).collect(),
            magnetic: values.iter().map(|value| value.magnetic).collect(),
            intensity: values.iter().map(|value| value.intensity).collect(),
            absorbed_per_m: values.iter().map(|value| value.absorbed_per_m).collect(),
            power_flow: values.iter().map(|value| value.power_flow).collect(),
            error_estimates: values.iter().map(|value| value.error_estimate).collect(),
        }
    }

    pub fn rows(&self) -> Rows {
        let describe = |(index, &[x, y]): (usize, &[f64; 2])| {
            let ([re, im], error) = (
                self.values[index],
                self.error_estimates[index].unwrap_or(0.0),
            );
            let (size, phase) = (re.hypot(im), im.atan2(re).to_degrees());
            let intensity = match self.intensity[index] {
                intensity if intensity.is_nan() => "infinite".to_owned(),
                intensity => known_number(intensity, 2.0 * intensity * error / size),
            };
            let text = match error > size {
                true => format!("below {error:.0e}"),
                false => {
                    let decimals = (-(error / size).to_degrees().log10()).clamp(0.0, 2.0) as usize;
                    format!(
                        "{} at a phase of {phase:.decimals$}°, intensity {intensity}",
                        known_number(size, error)
                    )
                }
            };
            row(format!("Field at {}, {}", number(x), number(y)), text)
        };
        self.points.iter().enumerate().map(describe).collect()
    }
}
