//! Laying a chart out, and drawing it on a back end or as SVG.

use plotters::backend::SVGBackend;
use plotters_backend::{DrawingBackend, DrawingErrorKind};

use crate::axis::FittedAxis;
use crate::cartesian::Frame;
use crate::chart::Kind;
use crate::curves::Axes;
use crate::heading::Heading;
use crate::pen::{Area, Drawn, Pen, SUBPIXELS};
use crate::polar::Dial;
use crate::{Chart, Extremum, Series, Theme};

/// The size of an exported chart in pixels, at which its text can be read on a slide.
pub const EXPORT_SIZE: [f64; 2] = [640.0, 480.0];
/// plotters divides font sizes by this in SVG.
const SVG_FONT_SCALE: f64 = 1.24;

/// A part of a chart's picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layer {
    /// What a page may keep while the curves move: the background, the heading and polar axes.
    Backdrop,
    /// All the rest.
    Curves,
}

impl Layer {
    /// From the bottom up.
    pub const ALL: [Self; 2] = [Self::Backdrop, Self::Curves];
}

/// All that a chart's backdrop depends on, but for its size and theme.
#[derive(Debug, PartialEq)]
pub struct Backdrop(Chart, FittedAxis);

impl Chart {
    /// The data coordinates under a pixel of the chart drawn at `size`, if it is on the axes.
    pub fn locate(&self, size: [f64; 2], pixel: [f64; 2]) -> Option<[f64; 2]> {
        let heading = Heading::of(self, size);
        match self.kind {
            Kind::Polar => Dial::of(self, &heading).locate(pixel),
            _ => Frame::of(self, heading.body).locate(pixel),
        }
    }

    /// The point of Cartesian axes that is nearest to a pixel. `None` for a polar chart.
    pub fn locate_nearest(&self, size: [f64; 2], pixel: [f64; 2]) -> Option<[f64; 2]> {
        let frame = || Frame::of(self, Heading::of(self, size).body);
        (self.kind != Kind::Polar).then(|| frame().locate_nearest(pixel))
    }

    /// The series whose entry in the legend lies under a pixel.
    pub fn legend_entry_at(&self, size: [f64; 2], pixel: [f64; 2]) -> Option<&Series> {
        Heading::of(self, size).series_at(pixel)
    }

    /// The marked peak or null that is nearest to a pixel, if one is within `reach` pixels.
    pub fn marker_near(&self, size: [f64; 2], pixel: [f64; 2], reach: f64) -> Option<Extremum> {
        let heading = Heading::of(self, size);
        let axes: &dyn Axes = match self.kind {
            Kind::Polar => &Dial::of(self, &heading),
            _ => &Frame::of(self, heading.body),
        };
        let distances = self.markers.iter().map(|marker| {
            let distance = |[x, y]: [f64; 2]| f64::hypot(x - pixel[0], y - pixel[1]);
            (
                axes.place(marker.at).map_or(f64::INFINITY, distance),
                *marker,
            )
        });
        let (distance, marker) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (distance <= reach).then_some(marker)
    }

    /// Draws the chart `size` pixels large, with [`SUBPIXELS`] back-end units to a pixel.
    pub fn draw<B: DrawingBackend>(
        &self,
        backend: &mut B,
        size: [f64; 2],
        theme: &Theme,
    ) -> Result<(), DrawingErrorKind<B::ErrorType>> {
        self.draw_layers(backend, size, theme, &Layer::ALL)
    }

    /// Like [`Self::draw`], for only some layers.
    pub fn draw_layers<B: DrawingBackend>(
        &self,
        backend: &mut B,
        size: [f64; 2],
        theme: &Theme,
        layers: &[Layer],
    ) -> Result<(), DrawingErrorKind<B::ErrorType>> {
        let pen = Pen {
            backend,
            theme,
            font_scale: 1.0,
        };
        self.draw_with(pen, size, layers)
    }

    /// Charts for which this is equal have the same [`Layer::Backdrop`].
    pub fn backdrop(&self) -> Backdrop {
        let without_points = |series: &Series| Series {
            name: series.name.clone(),
            points: Vec::new(),
            ..*series
        };
        let bare = Self {
            kind: match self.kind {
                Kind::Polar => Kind::Polar,
                Kind::Lines | Kind::Map(_) => Kind::Lines,
            },
            title: self.title.clone(),
            subtitle: self.subtitle.clone(),
            series: self.series.iter().map(without_points).collect(),
            marks: self.marks.clone(),
            ..Self::lines(self.x.clone(), self.y.clone())
        };
        Backdrop(bare, self.fitted_axes()[1])
    }

    fn draw_with<B: DrawingBackend>(
        &self,
        mut pen: Pen<B>,
        size: [f64; 2],
        layers: &[Layer],
    ) -> Drawn<B> {
        let whole = Area {
            left: 0.0,
            top: 0.0,
            right: size[0],
            bottom: size[1],
        };
        let heading = Heading::of(self, size);
        let dial = (self.kind == Kind::Polar).then(|| Dial::of(self, &heading));
        if layers.contains(&Layer::Backdrop) {
            pen.fill(whole, pen.theme.background, 1.0)?;
            heading.draw(&mut pen)?;
            dial.iter().try_for_each(|dial| dial.draw_axes(&mut pen))?;
        }
        if layers.contains(&Layer::Curves) {
            match dial {
                Some(dial) => dial.draw_curves(&mut pen)?,
                None => Frame::of(self, heading.body).draw(&mut pen)?,
            }
        }
        pen.backend.present()
    }

    /// A standalone SVG file in the light theme.
    pub fn to_svg(&self) -> String {
        self.to_svg_at(EXPORT_SIZE, EXPORT_SIZE)
    }

    /// An SVG file that is laid out at `size`, and then magnified to `width` by `height` pixels.
    pub fn to_svg_at(&self, size: [f64; 2], [width, height]: [f64; 2]) -> String {
        let units = size.map(|length| (length * SUBPIXELS) as u32).into();
        let mut svg = String::new();
        let mut backend = SVGBackend::with_string(&mut svg, units);
        let pen = Pen {
            backend: &mut backend,
            theme: &Theme::LIGHT,
            font_scale: SVG_FONT_SCALE,
        };
        self.draw_with(pen, size, &Layer::ALL)
            .expect("drawing to a string does no I/O");
        drop(backend);
        svg.replacen(
            &format!(r#"width="{}" height="{}""#, units.0, units.1),
            &format!(r#"width="{width}" height="{height}" stroke-linejoin="round""#),
            1,
        )
    }
}
