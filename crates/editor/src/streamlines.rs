//! Evenly spaced lines that follow a field of vectors, after Jobard and Lefer (1997).

use kurbo::{Point, Vec2};

/// The gap between lines, and one step along a line, in cells of the grid.
const GAP_CELLS: f64 = 5.0;
const STEP_CELLS: f64 = 0.5;
/// No line is drawn where the flow is below this share of its mean, since noise would steer it.
const FAINTEST: f64 = 0.01;
/// A line shorter than this many gaps would look like a speck.
const SHORTEST_GAPS: f64 = 3.0;

struct Flow<'a> {
    vectors: &'a [[f32; 2]],
    columns: usize,
    faintest: f64,
    /// The line that has claimed each square of the gap's size, with its step there.
    claims: Vec<Option<(usize, i32)>>,
}

impl Flow<'_> {
    /// The unit vector at a place in cells, whose rows run downward.
    fn direction(&self, Point { x, y }: Point) -> Option<Vec2> {
        if !(0.0..self.columns as f64 - 1.0).contains(&x) || y < 0.0 {
            return None;
        }
        let at = |right: usize, down: usize| {
            let [x, y] = *self
                .vectors
                .get((y as usize + down) * self.columns + x as usize + right)?;
            Some(Vec2::new(x.into(), (-y).into()))
        };
        let row = |down: usize| Some(at(0, down)?.lerp(at(1, down)?, x.fract()));
        let vector = row(0)?.lerp(row(1)?, y.fract());
        (vector.length() > self.faintest).then(|| vector.normalize())
    }

    fn square(&self, place: Point) -> usize {
        (place.y / GAP_CELLS) as usize * self.columns + (place.x / GAP_CELLS) as usize
    }

    /// Follows the flow, or goes against it, until it ends or meets a line.
    fn follow(&mut self, line: usize, mut place: Point, way: i32) -> Vec<Point> {
        let (mut places, length) = (Vec::new(), STEP_CELLS * f64::from(way));
        for step in (0..).map(|step| step * way) {
            let ahead = self
                .direction(place)
                .and_then(|it| self.direction(place + it * (length / 2.0)));
            let Some(ahead) = ahead else { break };
            let square = self.square(place);
            let (owner, since) = *self.claims[square].get_or_insert((line, step));
            // A line that stays in one square for longer than this has come round to it again.
            if owner != line || f64::from((step - since).abs()) * STEP_CELLS > 2.0 * GAP_CELLS {
                break;
            }
            places.push(place);
            place += ahead * length;
        }
        places
    }
}

/// For vectors at the centres of a grid's cells, row by row from the top, with y upward. The lines
/// run with the flow, and are measured in cells from the first cell's centre.
pub fn streamlines(vectors: &[[f32; 2]], columns: usize) -> Vec<Vec<Point>> {
    let sizes = vectors.iter().map(|[x, y]| f64::from(x.hypot(*y)));
    let mean = sizes.filter(|size| size.is_finite()).sum::<f64>() / vectors.len() as f64;
    let mut flow = Flow {
        vectors,
        columns,
        faintest: FAINTEST * mean,
        claims: vec![None; vectors.len()],
    };
    let stride = 2 * GAP_CELLS as usize;
    let (rows, mut lines) = (vectors.len() / columns.max(1), Vec::new());
    for (line, (row, column)) in (0..rows)
        .step_by(stride)
        .flat_map(|row| {
            (0..columns)
                .step_by(stride)
                .map(move |column| (row, column))
        })
        .enumerate()
    {
        let seed = Point::new(
            column as f64 + GAP_CELLS / 2.0,
            row as f64 + GAP_CELLS / 2.0,
        );
        let mut places = flow.follow(line, seed, -1);
        places.reverse();
        places.extend(flow.follow(line, seed, 1).into_iter().skip(1));
        if places.len() as f64 * STEP_CELLS >= SHORTEST_GAPS * GAP_CELLS {
            lines.push(places);
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_vortex_has_circles_that_run_counter_clockwise() {
        let vector = |cell: usize| [(cell / 81) as f32 - 40.0, (cell % 81) as f32 - 40.0];
        let lines = streamlines(&Vec::from_iter((0..81 * 81).map(vector)), 81);
        assert!(lines.len() > 4);
        let middle = Point::new(40.0, 40.0);
        for line in lines {
            let radius = line[0].distance(middle);
            assert!(
                line.iter()
                    .all(|it| (it.distance(middle) - radius).abs() < 0.02)
            );
            assert!((line[0] - middle).cross(line[1] - middle) < 0.0);
            assert!(line.len() as f64 * STEP_CELLS < 7.0 * radius + 2.0 * GAP_CELLS);
        }
    }

    #[test]
    fn nothing_is_drawn_without_a_flow() {
        assert!(streamlines(&[[0.0; 2]; 900], 30).is_empty());
        assert!(streamlines(&[[f32::NAN; 2]; 900], 30).is_empty());
    }
}
