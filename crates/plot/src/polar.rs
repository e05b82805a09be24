//! Polar axes.

use plotters::style::text_anchor::HPos;
use plotters_backend::DrawingBackend;

use crate::axis::{FittedAxis, extent};
use crate::curves::Axes;
use crate::heading::Heading;
use crate::pen::{Area, Drawn, FONT_SIZE, Label, Pen, Point, text_width};
use crate::{Chart, Stroke};

const SPOKE_STEP_DEG: usize = 30;
/// The room for labels beside and above the rim.
const RIM_ROOM: [f64; 2] = [48.0, 21.0];
const LABEL_GAP: f64 = 8.0;
const RING_SPACING: f64 = 22.0;
/// Between two spokes, and away from the forward and back lobes of the usual wave along x.
const RING_LABEL_DEG: f64 = 105.0;
/// Below this radius only every third spoke is labelled.
const SMALL_RADIUS: f64 = 80.0;
const FILL_OPACITY: f64 = 0.09;

pub(crate) struct Dial<'a> {
    chart: &'a Chart,
    body: Area,
    center: Point,
    radius: f64,
    radial: FittedAxis,
}

impl<'a> Dial<'a> {
    pub fn of(chart: &'a Chart, heading: &Heading) -> Self {
        // A small dial has only one label at the top, which fits beside a short legend.
        let taller = heading.taller_body().map(|body| Self::within(chart, body));
        let small = taller.filter(|dial| dial.radius < SMALL_RADIUS);
        small.unwrap_or_else(|| Self::within(chart, heading.body))
    }

    fn within(chart: &'a Chart, body: Area) -> Self {
        Self {
            chart,
            body,
            center: body.at(0.5, 0.5),
            radius: f64::min(
                body.width() / 2.0 - RIM_ROOM[0],
                body.height() / 2.0 - RIM_ROOM[1],
            ),
            radial: chart.fitted_axes()[1],
        }
    }

    pub fn locate(&self, [x, y]: Point) -> Option<[f64; 2]> {
        let (right, up) = (x - self.center[0], self.center[1] - y);
        let distance = right.hypot(up);
        // The turn is centred on the data, which may well run from −30° to 30°.
        let points = self
            .chart
            .series
            .iter()
            .take(1)
            .flat_map(|series| &series.points);
        let [first, last] = extent(points.map(|point| point[0])).unwrap_or([0.0, 360.0]);
        let start = first.midpoint(last) - 180.0;
        let angle = start + (up.atan2(right).to_degrees() - start).rem_euclid(360.0);
        (distance <= self.radius + RIM_ROOM[1])
            .then(|| [angle, self.radial.value(distance / self.radius)])
    }

    fn at(&self, angle_deg: f64, distance: f64) -> Point {
        let (sin, cos) = angle_deg.to_radians().sin_cos();
        [
            self.center[0] + distance * cos,
            self.center[1] - distance * sin,
        ]
    }

    fn spoke(&self, angle_deg: f64) -> [Point; 2] {
        [self.center, self.at(angle_deg, self.radius)]
    }

    /// The centre of a label that stands just outside the rim.
    fn label_place(&self, angle_deg: f64, label: &str) -> Point {
        let (sin, cos) = angle_deg.to_radians().sin_cos();
        let reach = cos.abs() * text_width(label) / 2.0 + sin.abs() * FONT_SIZE / 2.0;
        self.at(angle_deg, self.radius + LABEL_GAP + reach)
    }

    fn rings(&self) -> Vec<(f64, String)> {
        self.radial.ticks((self.radius / RING_SPACING) as usize)
    }

    /// What lies under the curves.
    pub fn draw_axes<B: DrawingBackend>(&self, pen: &mut Pen<B>) -> Drawn<B> {
        if self.radius <= 0.0 {
            return Ok(());
        }
        let theme = pen.theme;
        for (fraction, _) in self.rings() {
            pen.ring(self.center, fraction * self.radius, theme.grid)?;
        }
        self.draw_spokes(pen)?;
        pen.ring(self.center, self.radius, theme.frame)?;
        for mark in &self.chart.marks {
            pen.dashes(&self.spoke(mark.at), theme.frame, 1.0)?;
            let tip = [(0.0, 0.0), (-4.0, 5.0), (4.0, 5.0)].map(|(aside, out): (f64, f64)| {
                self.at(
                    mark.at + (aside / self.radius).to_degrees(),
                    self.radius + out,
                )
            });
            pen.polygon(&tip, theme.muted, 1.0)?;
            let at = self.label_place(mark.at, &mark.label);
            pen.text(&mark.label, at, Label::Name(HPos::Center))?;
        }
        self.draw_radial_name(pen)
    }

    pub fn draw_curves<B: DrawingBackend>(&self, pen: &mut Pen<B>) -> Drawn<B> {
        if self.radius <= 0.0 {
            return Ok(());
        }
        let theme = pen.theme;
        if let Some(angle) = self.chart.cursor {
            pen.line(&self.spoke(angle), theme.muted, 1.0)?;
        }
        let first = self.chart.series.first();
        if let Some(series) = first.filter(|series| series.stroke == Stroke::Solid) {
            let outline = series
                .points
                .iter()
                .filter_map(|&point| self.position(point));
            let outline = outline.map(|[turn, out]| self.pixel([turn, out.min(1.0)]));
            let fan: Vec<_> = outline.chain([self.center]).collect();
            pen.polygon(&fan, theme.curve(series.color.unwrap_or(0)), FILL_OPACITY)?;
        }
        self.chart.draw_series(pen, self)?;
        for (fraction, label) in &self.rings() {
            let distance = fraction * self.radius;
            if distance > FONT_SIZE {
                pen.tag(
                    label,
                    self.at(RING_LABEL_DEG, distance),
                    Label::Tick(HPos::Center),
                )?;
            }
        }
        self.chart.draw_markers(pen, self, self.body)
    }

    fn draw_spokes<B: DrawingBackend>(&self, pen: &mut Pen<B>) -> Drawn<B> {
        for degrees in (0..360).step_by(SPOKE_STEP_DEG) {
            let angle = degrees as f64;
            pen.line(&self.spoke(angle), pen.theme.grid, 1.0)?;
            let label = format!("{degrees}°");
            let at = self.label_place(angle, &label);
            let is_covered = self.chart.marks.iter().any(|mark| {
                let [x, y] = self.label_place(mark.at, &mark.label);
                let reach = (text_width(&label) + text_width(&mark.label)) / 2.0;
                (x - at[0]).abs() < reach && (y - at[1]).abs() < FONT_SIZE + 2.0
            });
            if !is_covered && (self.radius >= SMALL_RADIUS || degrees % 90 == 0) {
                pen.text(&label, at, Label::Tick(HPos::Center))?;
            }
        }
        Ok(())
    }

    /// Stands in the lower left corner, with its unit on a second line to keep clear of the rim.
    fn draw_radial_name<B: DrawingBackend>(&self, pen: &mut Pen<B>) -> Drawn<B> {
        let mut y = self.body.bottom - FONT_SIZE / 2.0;
        for line in self.chart.y.caption(&self.radial).rsplitn(2, ", ") {
            pen.text(line, [self.body.left, y], Label::Tick(HPos::Left))?;
            y -= FONT_SIZE + 2.0;
        }
        Ok(())
    }
}

/// Angles lie along the first axis. It spans this many turns either way, so that none is cut off.
const TURNS: f64 = 1024.0;

impl Axes for Dial<'_> {
    fn position(&self, [angle, value]: [f64; 2]) -> Option<Point> {
        let across = 0.5 + angle / (720.0 * TURNS);
        Some([across, self.radial.position(value)?]).filter(|_| angle.is_finite())
    }

    fn pixel(&self, [across, out]: Point) -> Point {
        self.at((across - 0.5) * 720.0 * TURNS, out.max(0.0) * self.radius)
    }
}
