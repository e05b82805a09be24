//! One curve of a chart.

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
    /// Dots, each on a line from the foot of the y axis.
    Stems,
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
    /// Set on a curve that is laid over the chart for comparison. It tells such curves apart.
    pub overlay: Option<u32>,
    /// A hidden series has only a faded entry in the legend.
    pub is_hidden: bool,
}

/// A peak or a null.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremum {
    /// An index into the chart's series.
    pub series: usize,
    pub is_peak: bool,
    /// A null is the lowest sample. A peak is the top of the parabola through three samples.
    pub at: [f64; 2],
}

impl Series {
    pub fn new(name: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            name: name.into(),
            points: points.into_iter().collect(),
            color: None,
            stroke: Stroke::Solid,
            overlay: None,
            is_hidden: false,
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

    /// The value at `x`, on the straight line between its neighbours. `None` beyond the ends.
    pub fn value_at(&self, x: f64) -> Option<f64> {
        interpolate(&self.points, x)
    }

    /// The point whose x is nearest.
    pub fn nearest(&self, x: f64) -> Option<[f64; 2]> {
        Some(self.points[nearest(self.points.iter().map(|point| point[0]), x)?])
    }
}

/// The index of the value that is nearest to `target`.
pub(crate) fn nearest(values: impl Iterator<Item = f64>, target: f64) -> Option<usize> {
    let distances = values.map(|value| (value - target).abs()).enumerate();
    Some(distances.min_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

pub(crate) fn interpolate(points: &[[f64; 2]], x: f64) -> Option<f64> {
    let between = |pair: &[[f64; 2]]| {
        let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
        let share = (x - x0) / (x1 - x0);
        (0.0..=1.0)
            .contains(&share)
            .then_some(y0 + share * (y1 - y0))
    };
    let exact = points.iter().find(|point| point[0] == x);
    let value = (exact.map(|point| point[1])).or_else(|| points.windows(2).find_map(between));
    value.filter(|value| value.is_finite())
}
