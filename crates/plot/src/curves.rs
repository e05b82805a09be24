//! Drawing a chart's curves, and the markers on them, on axes of any shape.

use plotters_backend::DrawingBackend;

use crate::pen::{Area, Drawn, FONT_SIZE, Label, Pen, Point, shorten, text_width};
use crate::{Chart, Series, Stroke, clip};

/// The half-width of a peak's triangle, and the gap between it and the curve.
const MARKER_SIZE: f64 = 3.5;
const CALLOUT_RING: f64 = 5.0;
/// From a ringed point to the middle of its text.
const CALLOUT_GAP: f64 = 18.0;
/// How many lines of text above and below that point are tried for its label.
const CALLOUT_ROWS: usize = 20;

/// Cartesian or polar axes, laid out.
pub(crate) trait Axes {
    /// A point's position along each axis, from 0 to 1 within their ranges.
    fn position(&self, point: [f64; 2]) -> Option<Point>;

    /// The pixel of a position. One below the y axis is drawn at the axis' low end.
    fn pixel(&self, position: Point) -> Point;

    /// The pixel of a point, if it is in view.
    fn place(&self, point: [f64; 2]) -> Option<Point> {
        let position = self.position(point).filter(|&at| clip::is_visible(at))?;
        Some(self.pixel(position))
    }
}

impl Chart {
    /// Draws every series and the cursor's dots. Solid lines go underneath, as they hide the most.
    pub(crate) fn draw_series<B: DrawingBackend>(
        &self,
        pen: &mut Pen<B>,
        axes: &dyn Axes,
    ) -> Drawn<B> {
        let mut layers: Vec<_> = self.shown().rev().collect();
        layers.sort_by_key(|series| series.stroke != Stroke::Solid);
        for series in layers {
            let color = pen.theme.curve(series.color.unwrap_or(0));
            let positions: Vec<_> = series.points.iter().map(|&p| axes.position(p)).collect();
            if series.stroke == Stroke::Stems {
                for &[x, y] in positions
                    .iter()
                    .flatten()
                    .filter(|[x, y]| (0.0..=1.0).contains(x) && *y > 0.0)
                {
                    let stem = [0.0, y.min(1.0)].map(|y| axes.pixel([x, y]));
                    pen.curve(&stem, color, Stroke::Solid)?;
                }
            }
            if matches!(series.stroke, Stroke::Dots | Stroke::Stems) {
                let dots: Vec<_> = series
                    .points
                    .iter()
                    .filter_map(|&p| axes.place(p))
                    .collect();
                pen.curve(&dots, color, Stroke::Dots)?;
                continue;
            }
            for run in clip::runs(&positions) {
                let pixels: Vec<_> = run.into_iter().map(|at| axes.pixel(at)).collect();
                pen.curve(&pixels, color, series.stroke)?;
            }
            if let Some(point) = self
                .cursor
                .and_then(|x| axes.place([x, series.value_at(x)?]))
            {
                pen.dot(point, color)?;
            }
        }
        Ok(())
    }

    /// Draws the peaks' markers, and the callout with its text inside `room`.
    pub(crate) fn draw_markers<B: DrawingBackend>(
        &self,
        pen: &mut Pen<B>,
        axes: &dyn Axes,
        room: Area,
    ) -> Drawn<B> {
        for marker in &self.markers {
            let (Some([x, y]), Some([across, _])) =
                (axes.place(marker.at), axes.position(marker.at))
            else {
                continue;
            };
            // The triangle points at the curve from above a peak, and from below a null.
            let (low, high) = (axes.pixel([across, 0.0]), axes.pixel([across, 1.0]));
            let length = f64::hypot(high[0] - low[0], high[1] - low[1]);
            let step = if marker.is_peak {
                MARKER_SIZE
            } else {
                -MARKER_SIZE
            };
            let [dx, dy] = [0, 1].map(|i| step * (high[i] - low[i]) / length);
            let corner =
                |out: f64, aside: f64| [x + out * dx - aside * dy, y + out * dy + aside * dx];
            let color = self
                .series
                .get(marker.series)
                .and_then(|series| series.color);
            let triangle = [corner(0.7, 0.0), corner(2.2, -0.9), corner(2.2, 0.9)];
            pen.polygon(&triangle, pen.theme.curve(color.unwrap_or(0)), 0.85)?;
        }
        let Some(([x, y], text)) =
            (self.callout.as_ref()).and_then(|(at, text)| Some((axes.place(*at)?, text)))
        else {
            return Ok(());
        };
        pen.ring([x, y], CALLOUT_RING, pen.theme.text)?;
        let text = shorten(text, room.width());
        let at = self.clear_place(axes, room, [x, y], text_width(&text) / 2.0);
        if (at[1] - y).abs() > 1.5 * CALLOUT_GAP {
            let toward = (at[1] - y).signum();
            let leader = [
                [x, y + toward * CALLOUT_RING],
                [x, at[1] - toward * FONT_SIZE / 2.0],
            ];
            pen.line(&leader, pen.theme.muted, 1.0)?;
        }
        pen.tag(&text, at, Label::CENTRED_NAME)
    }

    /// The middle of a label above or below a pixel. Of the places that cover the fewest stretches
    /// of the curves, it is the nearest.
    fn clear_place(&self, axes: &dyn Axes, room: Area, [x, y]: Point, half_width: f64) -> Point {
        let pixels =
            |series: &Series| Vec::from_iter(series.points.iter().filter_map(|&p| axes.place(p)));
        let curves: Vec<_> = self.shown().map(pixels).collect();
        let covered = |middle: &Point| {
            let meets = |pair: &&[Point]| {
                [half_width, FONT_SIZE / 2.0]
                    .into_iter()
                    .enumerate()
                    .all(|(i, half)| {
                        let (a, b) = (pair[0][i] - middle[i], pair[1][i] - middle[i]);
                        a.min(b) < half && a.max(b) > -half
                    })
            };
            curves
                .iter()
                .flat_map(|curve| curve.windows(2))
                .filter(meets)
                .count()
        };
        let distances = (0..CALLOUT_ROWS).map(|row| CALLOUT_GAP + FONT_SIZE * row as f64);
        let levels = distances.flat_map(|distance| [y - distance, y + distance]);
        let levels = levels.filter(|level| {
            (room.top + FONT_SIZE / 2.0..room.bottom - FONT_SIZE / 2.0).contains(level)
        });
        let across = |shift: f64| {
            (x + shift)
                .min(room.right - half_width)
                .max(room.left + half_width)
        };
        let places = levels
            .flat_map(|level| [0.0, half_width, -half_width].map(|shift| [across(shift), level]));
        places
            .min_by_key(covered)
            .unwrap_or([across(0.0), y - CALLOUT_GAP])
    }
}
