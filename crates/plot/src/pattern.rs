//! Echo width, radiated power or the efficiency of orders against angle.

use nacre_scene::results::{Diffraction, Monostatic, Report};
use nacre_scene::{Polarization, Scenario};
use serde::{Deserialize, Serialize};

use crate::axis::extent;
use crate::{Axis, Chart, Measure, Sample, Series, Stroke, Table, Trace, Variable, WidthScale};

/// The axes of a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Projection {
    #[default]
    Polar,
    Cartesian,
}

/// One pattern, with how it is drawn.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// By default the polarization, and whether the tolerance was missed.
    pub name: String,
    /// By default 0 for TM and 1 for TE.
    pub color: usize,
    pub stroke: Stroke,
    angles_deg: Vec<f64>,
    values: Vec<f64>,
    /// With a period, the number of each sample's order.
    orders: Vec<i32>,
    wavelength_m: f64,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Bistatic {
        forward_deg: f64,
    },
    Monostatic {
        radar_deg: Option<f64>,
    },
    Radiation,
    /// Each sample is a diffraction order.
    Orders {
        back_deg: f64,
    },
}

/// The same direction, in the turn that starts at the least of `angles_deg`.
fn near(angle_deg: f64, angles_deg: &[f64]) -> f64 {
    let [start, _] = extent(angles_deg.iter().copied()).unwrap_or_default();
    start + (angle_deg - start).rem_euclid(360.0)
}

impl Curve {
    /// The echo width, a line source's pattern or a period's orders. `None` if the report has no
    /// far field.
    pub fn of(scenario: &Scenario, report: &Report) -> Option<Self> {
        let (values, kind) = match scenario.source.direction_deg() {
            Some(direction_deg) if report.diffraction.is_some() => {
                let curve = Self::of_orders(scenario, report.diffraction.as_ref()?, direction_deg);
                return Some(curve.judged(report.error_estimate, report.converged));
            }
            Some(direction_deg) => {
                let forward_deg = direction_deg.rem_euclid(360.0);
                (report.rcs_m.as_ref()?, Kind::Bistatic { forward_deg })
            }
            _ => (&report.radiation.as_ref()?.pattern, Kind::Radiation),
        };
        let curve = Self::new(scenario, &report.angles_deg, values, kind);
        Some(curve.judged(report.error_estimate, report.converged))
    }

    /// With an elevation, the co-polar and the cross-polar part of [`Self::of`]. Otherwise none.
    pub fn parts(scenario: &Scenario, report: &Report) -> Vec<Self> {
        let Some((whole, cross)) = Self::of(scenario, report).zip(report.rcs_cross_m.clone())
        else {
            return Vec::new();
        };
        let co = whole.values.iter().zip(&cross);
        let co = co.map(|(both, cross)| (both - cross).max(0.0)).collect();
        let part = |(color, (name, values)): (usize, (&str, Vec<f64>))| Self {
            name: format!("{:?} {name}", scenario.polarization),
            color,
            stroke: Stroke::Dashed,
            values,
            ..whole.clone()
        };
        // TM and TE have the first two colours.
        (2..)
            .zip([("co-polar", co), ("cross-polar", cross)])
            .map(part)
            .collect()
    }

    fn of_orders(scenario: &Scenario, result: &Diffraction, direction_deg: f64) -> Self {
        let mut orders = [&result.reflected[..], &result.transmitted].concat();
        orders.sort_by(|a, b| a.direction_deg.total_cmp(&b.direction_deg));
        let back_deg = (direction_deg + 180.0).rem_euclid(360.0);
        Self {
            angles_deg: orders.iter().map(|it| it.direction_deg).collect(),
            values: orders.iter().map(|it| it.efficiency).collect(),
            orders: orders.iter().map(|it| it.order).collect(),
            ..Self::new(scenario, &[], &[], Kind::Orders { back_deg })
        }
    }

    /// Backscatter against aspect angle.
    pub fn monostatic(scenario: &Scenario, result: &Monostatic) -> Self {
        let (aspects, values) = (&result.aspects_deg, &result.rcs_m);
        let kind = Kind::Monostatic { radar_deg: None };
        Self::new(scenario, aspects, values, kind).judged(result.error_estimate, result.converged)
    }

    /// Adds "not converged" to the name if the tolerance was missed, so that every legend and
    /// heading shows it.
    fn judged(mut self, error_estimate: Option<f64>, converged: bool) -> Self {
        if error_estimate.is_some() && !converged {
            self.name += " [not converged]";
        }
        self
    }

    /// Marks where the radar stands now, on a monostatic curve.
    pub fn with_radar(mut self, aspect_deg: f64) -> Self {
        if let Kind::Monostatic { radar_deg } = &mut self.kind {
            *radar_deg = Some(near(aspect_deg, &self.angles_deg));
        }
        self
    }

    fn new(scenario: &Scenario, angles_deg: &[f64], values: &[f64], kind: Kind) -> Self {
        let (name, color) = match scenario.polarization {
            Polarization::TM => ("TM (E along the axis)", 0),
            Polarization::TE => ("TE (H along the axis)", 1),
        };
        Self {
            name: name.into(),
            color,
            stroke: Stroke::Solid,
            angles_deg: angles_deg.to_vec(),
            values: values.to_vec(),
            orders: Vec::new(),
            wavelength_m: scenario.vacuum_wavelength() * scenario.unit.metres(),
            kind,
        }
    }

    fn measure(&self) -> Measure {
        match self.kind {
            Kind::Radiation => Measure::Power,
            Kind::Orders { .. } => Measure::Fraction,
            _ => Measure::Width,
        }
    }

    /// The reference of dB(λ).
    fn reference_m(&self) -> f64 {
        match self.measure() {
            Measure::Width => self.wavelength_m,
            _ => 1.0,
        }
    }

    fn levels(&self, level: WidthScale) -> impl Iterator<Item = f64> {
        let reference = self.reference_m();
        self.values.iter().map(move |&v| level.of(v, reference))
    }

    /// Whether one more step would bring the angles back to the first.
    fn goes_round(&self) -> bool {
        match self.angles_deg[..] {
            _ if !self.orders.is_empty() => false,
            [first, second, .., last] => (last + (second - first) - first - 360.0).abs() < 1e-6,
            _ => false,
        }
    }

    /// The curve's samples. One that goes round ends with its first sample again.
    pub fn trace(&self) -> Trace {
        let wavelength_m = self.reference_m();
        let closing = self.angles_deg.first().filter(|_| self.goes_round());
        let angles = (self.angles_deg.iter().copied()).chain(closing.map(|first| first + 360.0));
        let sample = |(x, &value)| Sample {
            x,
            value,
            wavelength_m,
        };
        Trace {
            variable: Variable::angle(),
            measure: self.measure(),
            samples: angles.zip(self.values.iter().cycle()).map(sample).collect(),
        }
    }

    fn series(&self, scale: WidthScale) -> Series {
        let series = self.trace().series(&self.name, scale);
        series
            .color(self.color)
            .stroke(match (self.kind, self.stroke) {
                (Kind::Orders { .. }, Stroke::Solid) => Stroke::Stems,
                (Kind::Orders { .. }, _) => Stroke::Dots,
                (_, stroke) => stroke,
            })
    }
}

/// Curves on common axes. The first decides the labels, and those that measure something else,
/// such as a line source's pattern beside an echo width, are left out.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    pub curves: Vec<Curve>,
    pub level: WidthScale,
    pub view: Projection,
    /// Holds the scale; by default it is [`Self::fitted_range`].
    pub range: Option<[f64; 2]>,
}

impl Pattern {
    /// A polar pattern in dB(m).
    pub fn new(curves: impl IntoIterator<Item = Curve>) -> Self {
        Self {
            curves: curves.into_iter().collect(),
            ..Self::default()
        }
    }

    fn measure(&self) -> Measure {
        self.curves.first().map_or(Measure::Width, Curve::measure)
    }

    fn scale(&self) -> WidthScale {
        match self.measure() {
            Measure::Fraction => WidthScale::Linear,
            _ => self.level,
        }
    }

    /// Whether there is nothing to draw: no curve, or a first one that is zero everywhere.
    pub fn is_empty(&self) -> bool {
        let first = self.curves.first();
        first.is_none_or(|curve| curve.values.iter().all(|&value| value == 0.0))
    }

    fn shown(&self) -> impl Iterator<Item = &Curve> {
        let curves = self.curves.iter();
        curves.filter(|curve| curve.measure() == self.measure())
    }

    fn angle_name(&self) -> &'static str {
        match self.curves.first().map(|curve| curve.kind) {
            Some(Kind::Monostatic { .. }) => "Aspect angle",
            _ => "Observation angle",
        }
    }

    /// The unit of the values as they are drawn.
    pub fn unit(&self) -> &'static str {
        match (self.measure(), self.level) {
            (Measure::Width, level) => level.unit(),
            (Measure::Fraction, _) => "",
            (Measure::Power, WidthScale::Linear) => "× bare source",
            (Measure::Power, _) => "dB re bare source",
        }
    }

    /// A round range that suits the curves.
    pub fn fitted_range(&self) -> [f64; 2] {
        let values = self.shown().flat_map(|curve| curve.levels(self.scale()));
        self.scale().range(values)
    }

    pub fn chart(&self) -> Chart {
        let kind = self.curves.first().map(|curve| curve.kind);
        let quantity = match kind {
            Some(Kind::Radiation) => "Power",
            Some(Kind::Orders { .. }) => "Efficiency",
            Some(Kind::Monostatic { .. }) => "Backscatter",
            _ => "Echo width",
        };
        let [low, high] = self.range.unwrap_or_else(|| self.fitted_range());
        let values = Axis::linear(quantity).in_unit(self.unit()).range(low, high);
        let angles = match (Axis::degrees(self.angle_name()), self.measure()) {
            (axis, Measure::Fraction) => axis.range(0.0, 360.0),
            (axis, _) => axis,
        };
        let mut chart = match self.view {
            Projection::Polar => Chart::polar(values),
            Projection::Cartesian => Chart::lines(angles, values),
        };
        if let Some(Kind::Bistatic { forward_deg }) = kind {
            chart = chart
                .marked(forward_deg, "forward")
                .marked((forward_deg + 180.0) % 360.0, "back");
        }
        if let Some(Kind::Orders { back_deg }) = kind {
            chart = chart.marked(back_deg, "source");
        }
        if let Some(Kind::Monostatic {
            radar_deg: Some(radar_deg),
        }) = kind
        {
            chart = chart.marked_as_now(radar_deg, "radar");
        }
        let series = self.shown().map(|curve| curve.series(self.level));
        series.fold(chart, Chart::with)
    }

    /// Every curve, linear and in decibels. A curve sampled differently gets its own angles.
    pub fn table(&self) -> Table {
        let mut table = Table::default();
        let mut angles = None;
        for curve in self.shown() {
            if angles.replace(&curve.angles_deg) != Some(&curve.angles_deg) {
                let heading = format!("{} (deg)", self.angle_name());
                table = table.with(heading, curve.angles_deg.iter().copied());
            }
            if curve.measure() == Measure::Fraction {
                table = table.with(
                    format!("{}: order", curve.name),
                    curve.orders.iter().map(|&it| it.into()),
                );
            }
            for &(scale, quantity) in crate::trace::columns(curve.measure()) {
                table = table.with(format!("{}: {quantity}", curve.name), curve.levels(scale));
            }
        }
        table
    }
}
