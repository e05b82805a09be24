//! A curve in physical units, which can be drawn on any scale and compared with another.

use nacre_scene::SPEED_OF_LIGHT;
use serde::{Deserialize, Serialize};

use crate::axis::extent;
use crate::number::{HERTZ, METRES, size_of_unit};
use crate::series::interpolate;
use crate::{Series, Table, WidthScale};

const DEGREES: [(f64, &str); 2] = [(1.0, "°"), (180.0 / std::f64::consts::PI, "rad")];
/// A sample this near to the end of a curve, relative to the curve's span, counts as on it.
const END_SLACK: f64 = 1e-9;

/// What a curve is drawn against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    /// Such as "angle", "frequency" or "coat radius".
    pub name: String,
    /// A symbol such as "GHz", or empty.
    pub unit: String,
}

impl Variable {
    pub fn new(name: &str, unit: &str) -> Self {
        let (name, unit) = (name.into(), unit.into());
        Self { name, unit }
    }

    /// The angle of observation or of aspect.
    pub fn angle() -> Self {
        Self::new("angle", "°")
    }

    /// The units of this kind with their sizes, and the size of this one.
    fn family(&self) -> Option<(&'static [(f64, &'static str)], f64)> {
        let families: [&'static [_]; 3] = [&HERTZ, &METRES, &DEGREES];
        (families.into_iter()).find_map(|units| Some((units, size_of_unit(units, &self.unit)?)))
    }

    /// Whether it is a frequency or a wavelength.
    pub fn is_spectral(&self) -> bool {
        matches!(&*self.name, "frequency" | "wavelength")
    }

    /// The wavelength in vacuum at a value, if this variable is a frequency or a wavelength.
    pub(crate) fn wavelength_m(&self, value: f64) -> Option<f64> {
        let value = value * self.family()?.1;
        match &*self.name {
            "frequency" => Some(SPEED_OF_LIGHT / value),
            "wavelength" => Some(value),
            _ => None,
        }
    }

    /// The same variable in every unit. A frequency and a wavelength also stand for each other.
    pub fn alternatives(&self) -> Vec<Self> {
        let all = |name: &str, units: &[(f64, &str)]| -> Vec<Self> {
            units
                .iter()
                .map(|(_, unit)| Self::new(name, unit))
                .collect()
        };
        match self.family() {
            _ if self.is_spectral() => {
                [all("frequency", &HERTZ), all("wavelength", &METRES)].concat()
            }
            Some((units, _)) => all(&self.name, units),
            None => vec![self.clone()],
        }
    }

    /// A value of this variable as a value of another, if the two measure the same thing.
    pub fn convert(&self, value: f64, to: &Self) -> Option<f64> {
        if self == to {
            return Some(value);
        }
        let ((units, from_size), (to_units, to_size)) = (self.family()?, to.family()?);
        if self.name == to.name && units == to_units {
            Some(value * from_size / to_size)
        } else {
            let are_spectral = self.is_spectral() && to.is_spectral();
            are_spectral.then(|| SPEED_OF_LIGHT / (value * from_size) / to_size)
        }
    }
}

/// One point of a trace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub x: f64,
    /// A width in metres, or a ratio of powers. NaN leaves a gap.
    pub value: f64,
    /// The reference of dB(λ). It is 1 for a ratio of powers.
    pub wavelength_m: f64,
}

/// What the values of a trace are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// In metres.
    Width,
    /// Relative to a bare line source.
    Power,
    /// Of a plane wave's power. It is always drawn on a linear scale.
    Fraction,
}

/// Widths or powers against a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub variable: Variable,
    pub measure: Measure,
    pub samples: Vec<Sample>,
}

/// How far one trace is from another, at those of its samples that lie within the other's range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    pub count: usize,
    /// The 2-norm of the difference of the linear values, over that of the other trace.
    pub relative: f64,
    /// The root mean square of the differences in decibels, where both values are positive.
    pub rms_db: f64,
    /// The x and the value of the largest difference in decibels.
    pub largest_db: [f64; 2],
}

/// The scales of a table's columns, and their headings.
pub(crate) fn columns(measure: Measure) -> &'static [(WidthScale, &'static str)] {
    match measure {
        Measure::Width => &[
            (WidthScale::Linear, "echo width (m)"),
            (WidthScale::DbMetre, "echo width (dB re 1 m)"),
            (WidthScale::DbWavelength, "echo width (dB re wavelength)"),
        ],
        Measure::Power => &[
            (WidthScale::Linear, "power (times bare source)"),
            (WidthScale::DbMetre, "power (dB re bare source)"),
        ],
        Measure::Fraction => &[(WidthScale::Linear, "fraction of the power")],
    }
}

impl Trace {
    fn points(&self, scale: WidthScale) -> impl Iterator<Item = [f64; 2]> {
        let point = move |sample: &Sample| [sample.x, scale.of(sample.value, sample.wavelength_m)];
        self.samples.iter().map(point)
    }

    fn span(&self) -> [f64; 2] {
        extent(self.samples.iter().map(|sample| sample.x)).unwrap_or_default()
    }

    pub fn series(&self, name: &str, scale: WidthScale) -> Series {
        match self.measure {
            Measure::Fraction => Series::new(name, self.points(WidthScale::Linear)),
            _ => Series::new(name, self.points(scale)),
        }
    }

    /// Whether its samples are diffraction orders, which no line should join.
    pub fn is_of_orders(&self) -> bool {
        self.measure == Measure::Fraction && self.variable == Variable::angle()
    }

    /// This trace against the variable of `other`, or the reason why the two cannot share axes.
    pub fn on_axes_of(&self, other: &Self) -> Result<Self, String> {
        if self.measure != other.measure {
            let [own, others] = [self, other].map(|trace| match trace.measure {
                Measure::Width => "an echo width",
                Measure::Power => "a line source's power",
                Measure::Fraction => "a fraction of a wave's power",
            });
            return Err(format!("it is {own}, and this plot shows {others}"));
        }
        let mut moved = self.clone();
        for sample in &mut moved.samples {
            sample.x = (self.variable.convert(sample.x, &other.variable)).ok_or_else(|| {
                format!("it is against {}, and this plot is not", self.variable.name)
            })?;
        }
        moved.variable = other.variable.clone();
        if moved.variable == Variable::angle() {
            moved.wrap_into(other.span());
        }
        Ok(moved)
    }

    /// Moves the angles by whole turns toward a span, and breaks the curve where the turn changes.
    fn wrap_into(&mut self, [first, last]: [f64; 2]) {
        let middle = first.midpoint(last);
        let mut last_turns = None;
        for mut sample in std::mem::take(&mut self.samples) {
            let is_inside = (first..=last).contains(&sample.x);
            let turns = if is_inside {
                0.0
            } else {
                ((sample.x - middle) / 360.0).round()
            };
            sample.x -= 360.0 * turns;
            if last_turns.replace(turns).is_some_and(|last| last != turns) {
                let (x, value) = (f64::NAN, f64::NAN);
                self.samples.push(Sample { x, value, ..sample });
            }
            self.samples.push(sample);
        }
    }

    /// This trace minus `other`, which is interpolated linearly. The two must share their axes.
    pub fn difference_from(&self, other: &Self) -> Option<Difference> {
        let reference: Vec<_> = other.points(WidthScale::Linear).collect();
        let [first, last] = other.span();
        let pair = |[x, value]: [f64; 2]| {
            let on_curve = x.clamp(first, last);
            let is_near = (x - on_curve).abs() <= END_SLACK * (last - first);
            Some([x, value, interpolate(&reference, on_curve)?])
                .filter(|_| is_near && value.is_finite())
        };
        let pairs: Vec<_> = self.points(WidthScale::Linear).filter_map(pair).collect();
        let norm =
            |part: fn(&[f64; 3]) -> f64| pairs.iter().map(|p| part(p).powi(2)).sum::<f64>().sqrt();
        let decibels = pairs
            .iter()
            .map(|&[x, own, other]| [x, 10.0 * (own / other).log10()]);
        let decibels: Vec<_> = decibels.filter(|point| point[1].is_finite()).collect();
        let squares: f64 = decibels.iter().map(|point| point[1].powi(2)).sum();
        Some(Difference {
            count: pairs.len(),
            relative: norm(|[_, own, other]| own - other) / norm(|[.., other]| *other),
            rms_db: (squares / decibels.len() as f64).sqrt(),
            largest_db: *(decibels.iter()).max_by(|a, b| a[1].abs().total_cmp(&b[1].abs()))?,
        })
    }

    /// Adds the trace to a table, with a column for its own x.
    pub fn add_to(&self, table: Table, name: &str) -> Table {
        let known = || {
            self.samples
                .iter()
                .filter(|sample| sample.value.is_finite())
        };
        let unit = match &*self.variable.unit {
            "" => String::new(),
            "°" => " (deg)".into(),
            unit => format!(" ({unit})"),
        };
        let heading = format!("{name}: {}{unit}", self.variable.name);
        let mut table = table.with(heading, known().map(|sample| sample.x));
        for &(scale, quantity) in columns(self.measure) {
            let values = known().map(|sample| scale.of(sample.value, sample.wavelength_m));
            table = table.with(
                format!("{name}: {}", quantity.trim_start_matches("echo ")),
                values,
            );
        }
        table
    }
}
