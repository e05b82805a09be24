//! The settings of the studies that solve a scenario many times. They travel in files and links.

mod gather;
mod modal;
mod quantity;
mod sampler;

#[doc(hidden)]
pub use gather::WarningRanges;
pub use gather::coarse_to_fine;
pub use modal::{ModeSettings, ResonanceSettings};
pub use quantity::Quantity;
pub use sampler::Sampler;
use serde::{Deserialize, Serialize};

use crate::check::{Check, at_most, finite, positive, require};
use crate::{Error, Parameter, limits};

/// Resolves about a hundred resonances.
const DEFAULT_SWEEP_POINTS: usize = 600;
/// Enough to find the best of a hundred valleys in up to three variables, and in four.
const DEFAULT_EVALUATIONS: [usize; 2] = [600, 2400];
const FEW_VARIABLES: usize = 3;

/// The studies that belong to a scenario. Solving the scenario itself ignores them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Studies {
    /// Where the radar stands, in degrees.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monostatic: Option<Span>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<SweepSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub map: Option<MapSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parameter_map: Option<ParameterMapSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub design: Option<DesignSettings>,
    /// The two ends of a line along which the field is plotted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<[[f64; 2]; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resonances: Option<ResonanceSettings>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub modes: Option<ModeSettings>,
}

/// Evenly spaced values, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Span {
    pub from: f64,
    pub to: f64,
    pub count: usize,
}

/// An adaptive sweep of one number.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct SweepSettings {
    pub parameter: Parameter,
    pub from: f64,
    pub to: f64,
    /// Spaces the samples by ratio, for ranges of several decades.
    #[serde(default)]
    pub logarithmic: bool,
    /// Solving stops here even if the curves are not yet resolved.
    #[serde(default = "default_sweep_points")]
    pub max_points: usize,
    /// Adds the intensity |E|² at this place.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<[f64; 2]>,
}

/// Evenly spaced values of one number, both ends included.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Scan {
    pub parameter: Parameter,
    pub from: f64,
    pub to: f64,
    pub count: usize,
}

/// Any quantity against any two numbers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ParameterMapSettings {
    pub x: Scan,
    pub y: Scan,
    #[serde(default)]
    pub quantity: Quantity,
    /// The reflectance or transmittance is that of this diffraction order alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<i32>,
    /// Where the intensity is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<[f64; 2]>,
}

/// Echo width against frequency and angle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MapSettings {
    pub frequencies_hz: Span,
    pub angles_deg: Span,
    /// Whether the angles are where a radar stands, rather than where the scenario's wave is seen.
    #[serde(default)]
    pub monostatic: bool,
}

/// A search for the numbers that make a quantity smallest or largest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DesignSettings {
    pub variables: Vec<Variable>,
    #[serde(default)]
    pub goal: Goal,
    #[serde(default)]
    pub quantity: Quantity,
    /// The reflectance or transmittance is that of this diffraction order alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<i32>,
    /// Where the intensity is taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<[f64; 2]>,
    /// Backscatter is the mean over these radar positions, instead of toward the scenario's source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aspects_deg: Option<Span>,
    /// The quantity is the mean over these frequencies, instead of at the scenario's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub band_hz: Option<Span>,
    /// The worst value over the aspects and the band counts, instead of the mean.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub worst_case: bool,
    /// The same seed gives the same search.
    #[serde(default)]
    pub seed: u32,
    /// The most candidates to try. With more than three variables the default is 2,400.
    #[serde(default = "default_evaluations")]
    pub max_evaluations: usize,
}

/// A number that a design may change, and its bounds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Variable {
    pub parameter: Parameter,
    pub min: f64,
    pub max: f64,
}

/// Which way a design pushes its quantity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Goal {
    #[default]
    #[serde(alias = "minimise")]
    Minimize,
    #[serde(alias = "maximise")]
    Maximize,
}

fn default_sweep_points() -> usize {
    DEFAULT_SWEEP_POINTS
}

fn default_evaluations() -> usize {
    DEFAULT_EVALUATIONS[0]
}

impl Studies {
    /// Whether no study is set.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Each place at which a study takes the intensity.
    #[doc(hidden)]
    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut [f64; 2]> {
        let of_sweep = self.sweep.iter_mut().flat_map(|it| &mut it.point);
        let of_map = self.parameter_map.iter_mut().flat_map(|it| &mut it.point);
        of_sweep
            .chain(of_map)
            .chain(self.design.iter_mut().flat_map(|it| &mut it.point))
    }
}

impl Span {
    /// Every whole degree.
    pub const FULL_TURN: Self = Self {
        from: 0.0,
        to: 359.0,
        count: 360,
    };

    /// The values, or an error if there are none, too many, or an end is not finite.
    pub fn values(&self) -> Result<Vec<f64>, Error> {
        self.check("range").map_err(Error::new)?;
        let steps = (self.count - 1).max(1) as f64;
        let value = |index: usize| match index {
            last if last > 0 && last + 1 == self.count => self.to,
            _ => self.from + (self.to - self.from) * index as f64 / steps,
        };
        Ok((0..self.count).map(value).collect())
    }

    pub(crate) fn check(&self, field: &str) -> Check {
        finite(field, &[self.from, self.to])?;
        require(self.count > 0, || {
            format!("`{field}` needs a count of at least 1")
        })?;
        at_most(&format!("values in `{field}`"), self.count, limits::SAMPLES)
    }

    pub(crate) fn check_frequencies(&self, field: &str) -> Check {
        self.check(field)?;
        positive(field, self.from.min(self.to))
    }
}

impl SweepSettings {
    /// A linear sweep with the default budget.
    pub fn new(parameter: Parameter, from: f64, to: f64) -> Self {
        Self {
            parameter,
            from,
            to,
            logarithmic: false,
            max_points: DEFAULT_SWEEP_POINTS,
            point: None,
        }
    }

    /// The value at a position from 0 to 1 along the range.
    #[doc(hidden)]
    pub fn value_at(&self, position: f64) -> f64 {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        match position {
            1.0 => high,
            _ if self.logarithmic => low * (high / low).powf(position),
            _ => low + (high - low) * position,
        }
    }
}

impl Scan {
    /// Its values without the number that takes them.
    pub fn span(&self) -> Span {
        Span {
            from: self.from,
            to: self.to,
            count: self.count,
        }
    }
}

impl ParameterMapSettings {
    /// A map of a quantity that needs no order and no point.
    pub fn new(x: Scan, y: Scan, quantity: Quantity) -> Self {
        Self {
            x,
            y,
            quantity,
            order: None,
            point: None,
        }
    }
}

impl MapSettings {
    /// A map of the scenario's own wave, seen from every whole degree.
    pub fn new(frequencies_hz: Span) -> Self {
        Self {
            frequencies_hz,
            angles_deg: Span::FULL_TURN,
            monostatic: false,
        }
    }
}

impl DesignSettings {
    /// A design at the scenario's own frequency and direction, with the default budget.
    pub fn new(variables: Vec<Variable>, goal: Goal, quantity: Quantity) -> Self {
        Self {
            max_evaluations: Self::default_budget(&variables),
            variables,
            goal,
            quantity,
            order: None,
            point: None,
            worst_case: false,
            aspects_deg: None,
            band_hz: None,
            seed: 0,
        }
    }

    pub(crate) fn default_budget(variables: &[Variable]) -> usize {
        DEFAULT_EVALUATIONS[usize::from(variables.len() > FEW_VARIABLES)]
    }

    /// Replaces the variables. A budget that was their default becomes that of the new ones.
    #[doc(hidden)]
    pub fn set_variables(&mut self, variables: Vec<Variable>) {
        if self.max_evaluations == Self::default_budget(&self.variables) {
            self.max_evaluations = Self::default_budget(&variables);
        }
        self.variables = variables;
    }
}
