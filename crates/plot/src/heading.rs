//! The title and the legend above a chart.

use plotters::style::text_anchor::HPos;
use plotters_backend::DrawingBackend;

use crate::pen::{Area, Drawn, Label, Pen, Point, shorten, text_width};
use crate::{Chart, Series, Stroke};

const MARGIN: f64 = 10.0;
const TITLE_HEIGHT: f64 = 24.0;
/// Titles are bold and larger than the text that `shorten` measures.
const TITLE_WIDENING: f64 = 1.15;
const ROW_HEIGHT: f64 = 17.0;
const SUBTITLE_GAP: f64 = 3.0;
const SWATCH_WIDTH: f64 = 15.0;
const SWATCH_GAP: f64 = 5.0;
const ENTRY_GAP: f64 = 8.0;

pub(crate) struct Heading<'a> {
    title: Option<String>,
    /// With the height of its middle.
    subtitle: Option<(String, f64)>,
    entries: Vec<(Point, String, &'a Series)>,
    /// What is left for the axes and their labels.
    pub body: Area,
    /// The right end of the legend's last row.
    legend_end: f64,
}

impl<'a> Heading<'a> {
    pub fn of(chart: &'a Chart, [width, height]: [f64; 2]) -> Self {
        let room = width - 2.0 * MARGIN;
        let title = chart.title.as_ref();
        let title = title.map(|title| shorten(title, room / TITLE_WIDENING));
        let mut bottom = MARGIN / 2.0 + title.as_ref().map_or(0.0, |_| TITLE_HEIGHT);
        let subtitle = chart.subtitle.as_ref().map(|subtitle| {
            bottom += ROW_HEIGHT + SUBTITLE_GAP;
            (
                shorten(subtitle, room),
                bottom - SUBTITLE_GAP - ROW_HEIGHT / 2.0,
            )
        });
        let mut entries = Vec::new();
        let mut x = f64::INFINITY;
        for series in chart.series.iter().filter(|series| !series.name.is_empty()) {
            let name = shorten(&series.name, room - SWATCH_WIDTH - SWATCH_GAP);
            let length = SWATCH_WIDTH + SWATCH_GAP + text_width(&name);
            if x + length > width - MARGIN {
                x = MARGIN;
                bottom += ROW_HEIGHT;
            }
            entries.push(([x, bottom - ROW_HEIGHT / 2.0], name, series));
            x += length + ENTRY_GAP;
        }
        let body = Area {
            left: MARGIN,
            top: bottom,
            right: width - MARGIN,
            bottom: height - MARGIN / 2.0,
        };
        Self {
            title,
            subtitle,
            entries,
            body,
            legend_end: x - ENTRY_GAP,
        }
    }

    /// The body with the legend's last row added, if that row ends left of the middle.
    pub fn taller_body(&self) -> Option<Area> {
        let (top, [middle, _]) = (self.body.top - ROW_HEIGHT, self.body.at(0.5, 0.0));
        (self.legend_end < middle).then_some(Area { top, ..self.body })
    }

    /// The series whose entry in the legend lies under a pixel.
    pub fn series_at(&self, [x, y]: Point) -> Option<&'a Series> {
        let found = self.entries.iter().find(|([left, middle], name, _)| {
            let right = left + SWATCH_WIDTH + SWATCH_GAP + text_width(name);
            (*left..=right).contains(&x) && (y - middle).abs() <= ROW_HEIGHT / 2.0
        });
        found.map(|(.., series)| *series)
    }

    pub fn draw<B: DrawingBackend>(&self, pen: &mut Pen<B>) -> Drawn<B> {
        if let Some(title) = &self.title {
            let at = [MARGIN, (MARGIN + TITLE_HEIGHT) / 2.0];
            pen.text(title, at, Label::Title)?;
        }
        if let Some((subtitle, y)) = &self.subtitle {
            pen.text(subtitle, [MARGIN, *y], Label::Tick(HPos::Left))?;
        }
        for &([x, y], ref name, series) in &self.entries {
            let (color, label) = match series.is_hidden {
                true => (pen.theme.grid, Label::Tick(HPos::Left)),
                false => (
                    pen.theme.curve(series.color.unwrap_or(0)),
                    Label::Name(HPos::Left),
                ),
            };
            let swatch = [[x, y], [x + SWATCH_WIDTH, y]];
            let middle = [x + SWATCH_WIDTH / 2.0, y];
            match series.stroke {
                Stroke::Solid | Stroke::Dashed => pen.curve(&swatch, color, series.stroke)?,
                Stroke::Dots => pen.dot(middle, color)?,
                Stroke::Marked | Stroke::Stems => {
                    pen.curve(&swatch, color, Stroke::Solid)?;
                    pen.dot(middle, color)?;
                }
            }
            let at = [x + SWATCH_WIDTH + SWATCH_GAP, y];
            pen.text(name, at, label)?;
        }
        Ok(())
    }
}
