//! A chart as plain data.

use plotters::backend::SVGBackend;
use plotters_backend::{DrawingBackend, DrawingErrorKind};

use crate::cartesian::Frame;
use crate::heading::Heading;
use crate::map::{Grid, nearest};
use crate::pen::{Area, Drawn, Pen, Point, SUBPIXELS};
use crate::polar::Dial;
use crate::{Axis, Theme};

/// The size of an exported chart in pixels, at which its text can be read on a slide.
pub const EXPORT_SIZE: [f64; 2] = [640.0, 480.0];
/// plotters divides font sizes by this in SVG.
const SVG_FONT_SCALE: f64 = 1.24;

/// How a series is drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Stroke {
    #[default]
    Solid,
    Dashed,
    /// A line with a dot at every point.
    Marked,
    /// Dots alone.
    Dots,
}

/// A curve. A point that is not finite leaves a gap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// Shown in the legend, unless it is empty.
    pub name: String,
    pub points: Vec<[f64; 2]>,
    /// An index into the theme's colours; by default the series' place in the chart.
    pub color: Option<usize>,
    pub stroke: Stroke,
}

impl Series {
    pub fn new(name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            name: name.into(),
            points: points.into_iter().collect(),
            color: None,
            stroke: Stroke::Solid,
        }
    }

    pub fn color(mut self, index: usize) -> Self {
        self.color = Some(index);
        self
    }

    pub fn stroke(mut self, stroke: Stroke) -> Self {
        self.stroke = stroke;
        self
    }

    /// The point whose x is nearest.
    pub fn nearest(&self, x: f64) -> Option<[f64; 2]> {
        Some(self.points[nearest(self.points.iter().map(|point| point[0]), x)?])
    }
}

/// A named place on the x axis or on the rim, such as the forward direction.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    pub at: f64,
    pub label: String,
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Lines,
    Polar,
    Map(Grid),
}

/// Curves on Cartesian or polar axes, or a colour map.
#[derive(Clone, Debug, PartialEq)]
pub struct Chart {
    kind: Kind,
    pub(crate) title: Option<String>,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) series: Vec<Series>,
    pub(crate) marks: Vec<Mark>,
    pub(crate) cursor: Option<f64>,
}

impl Chart {
    pub fn lines(x: Axis, y: Axis) -> Self {
        Self {
            kind: Kind::Lines,
            title: None,
            x,
            y,
            series: Vec::new(),
            marks: Vec::new(),
            cursor: None,
        }
    }

    /// The x of its series is an angle in degrees, counter-clockwise from the right.
    pub fn polar(radial: Axis) -> Self {
        Self {
            kind: Kind::Polar,
            ..Self::lines(Axis::degrees(""), radial)
        }
    }

    /// A colour for each of `ys` in each column, which is an x with its values. Columns go from
    /// left to right.
    pub fn map(x: Axis, y: Axis, color: Axis, ys: Vec<f64>, columns: Vec<(f64, Vec<f64>)>) -> Self {
        Self {
            kind: Kind::Map(Grid { color, ys, columns }),
            ..Self::lines(x, y)
        }
    }

    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    pub fn with(mut self, series: Series) -> Self {
        let color = series.color.unwrap_or(self.series.len());
        self.series.push(series.color(color));
        self
    }

    pub fn marked(mut self, at: f64, label: impl Into<String>) -> Self {
        let label = label.into();
        self.marks.push(Mark { at, label });
        self
    }

    /// Draws a line at this x, with a dot on each series.
    pub fn with_cursor(mut self, x: Option<f64>) -> Self {
        self.cursor = x;
        self
    }

    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// The x, the y and the value of a map's cell nearest to a point.
    pub fn cell_near(&self, point: [f64; 2]) -> Option<[f64; 3]> {
        self.grid()?.cell_near(point)
    }

    /// The sample so many steps along x and along a map's y from a point, for reading a chart by
    /// keyboard. Without a point, the first sample.
    pub fn step_from(&self, point: Option<[f64; 2]>, steps: [isize; 2]) -> Option<[f64; 2]> {
        let (xs, ys): (Vec<f64>, _) = match self.grid() {
            Some(grid) => (grid.columns.iter().map(|(x, _)| *x).collect(), &grid.ys[..]),
            None => (
                self.series.first()?.points.iter().map(|p| p[0]).collect(),
                &[0.0][..],
            ),
        };
        let step = |samples: &[f64], axis: usize| match point {
            Some(point) => {
                let index = nearest(samples.iter().copied(), point[axis])?;
                Some(
                    samples[index
                        .saturating_add_signed(steps[axis])
                        .min(samples.len() - 1)],
                )
            }
            None => samples.first().copied(),
        };
        Some([step(&xs, 0)?, step(ys, 1)?])
    }

    pub(crate) fn grid(&self) -> Option<&Grid> {
        match &self.kind {
            Kind::Map(grid) => Some(grid),
            _ => None,
        }
    }

    /// The data coordinates under a pixel of the chart drawn at `size`, if it is on the axes.
    pub fn locate(&self, size: [f64; 2], pixel: [f64; 2]) -> Option<[f64; 2]> {
        let heading = Heading::of(self, size);
        match self.kind {
            Kind::Polar => Dial::of(self, &heading).locate(pixel),
            _ => Frame::of(self, heading.body).locate(pixel),
        }
    }

    /// Draws the chart `size` pixels large, with [`SUBPIXELS`] back-end units to a pixel.
    pub fn draw<B: DrawingBackend>(
        &self,
        backend: &mut B,
        size: [f64; 2],
        theme: &Theme,
    ) -> Result<(), DrawingErrorKind<B::ErrorType>> {
        let pen = Pen {
            backend,
            theme,
            font_scale: 1.0,
        };
        self.draw_with(pen, size)
    }

    fn draw_with<B: DrawingBackend>(&self, mut pen: Pen<B>, size: [f64; 2]) -> Drawn<B> {
        let whole = Area {
            left: 0.0,
            top: 0.0,
            right: size[0],
            bottom: size[1],
        };
        pen.fill(whole, pen.theme.background, 1.0)?;
        let heading = Heading::of(self, size);
        heading.draw(&mut pen)?;
        match self.kind {
            Kind::Polar => Dial::of(self, &heading).draw(&mut pen)?,
            _ => Frame::of(self, heading.body).draw(&mut pen)?,
        }
        pen.backend.present()
    }

    /// Draws every series and the cursor's dots. Solid lines, which hide most, go underneath.
    pub(crate) fn draw_series<B: DrawingBackend>(
        &self,
        pen: &mut Pen<B>,
        place: impl Fn([f64; 2]) -> Option<Point>,
    ) -> Drawn<B> {
        let mut layers: Vec<_> = self.series.iter().rev().collect();
        layers.sort_by_key(|series| series.stroke != Stroke::Solid);
        for series in layers {
            let color = pen.theme.curve(series.color.unwrap_or(0));
            let places: Vec<_> = series.points.iter().copied().map(&place).collect();
            for run in places.split(Option::is_none).filter(|run| !run.is_empty()) {
                let run: Vec<_> = run.iter().flatten().copied().collect();
                pen.curve(&run, color, series.stroke)?;
            }
            if let Some(point) = self.cursor.and_then(|x| place(series.nearest(x)?)) {
                pen.dot(point, color)?;
            }
        }
        Ok(())
    }

    /// A standalone SVG file in the light theme.
    pub fn to_svg(&self) -> String {
        let [width, height] = EXPORT_SIZE;
        let units = ((width * SUBPIXELS) as u32, (height * SUBPIXELS) as u32);
        let mut svg = String::new();
        let mut backend = SVGBackend::with_string(&mut svg, units);
        let pen = Pen {
            backend: &mut backend,
            theme: &Theme::LIGHT,
            font_scale: SVG_FONT_SCALE,
        };
        self.draw_with(pen, EXPORT_SIZE)
            .expect("drawing to a string does no I/O");
        drop(backend);
        svg.replacen(
            &format!(r#"width="{}" height="{}""#, units.0, units.1),
            &format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#),
            1,
        )
    }
}
