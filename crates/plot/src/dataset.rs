//! A user's own curve, such as a measurement, in the units of its file.

use nacre_scene::Unit;
use serde::{Deserialize, Serialize};

use crate::{Measure, Sample, Trace, Variable};

/// The unit of a column of values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ValueUnit {
    DbMetre,
    DbWavelength,
    Length(Unit),
    Wavelengths,
    /// Power, relative to that of a bare line source.
    Power,
    DbPower,
    /// Of a plane wave's power.
    Fraction,
    Percent,
}

/// A heading's words in lower case. A degree sign is a word of its own.
fn words(heading: &str) -> Vec<String> {
    let spaced = heading.to_lowercase().replace('°', " ° ").replace('μ', "µ");
    let words = spaced.split(|letter: char| !letter.is_alphanumeric() && letter != '°');
    let spelled = |word| match word {
        "um" | "micron" | "microns" => "µm",
        "deg" | "degree" | "degrees" => "°",
        "radian" | "radians" => "rad",
        "lambda" | "wavelength" | "wavelengths" => "λ",
        other => other,
    };
    words.map(|word| spelled(word).to_owned()).collect()
}

impl ValueUnit {
    /// The units that fit a plot.
    pub fn all(measure: Measure) -> Vec<Self> {
        match measure {
            Measure::Power => return vec![Self::DbPower, Self::Power],
            Measure::Fraction => return vec![Self::Fraction, Self::Percent],
            Measure::Width => {}
        }
        let lengths = Unit::ALL.iter().map(|&unit| Self::Length(unit));
        let decibels = [Self::DbMetre, Self::DbWavelength].into_iter();
        decibels.chain(lengths).chain([Self::Wavelengths]).collect()
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::DbMetre => "dB(m)",
            Self::DbWavelength => "dB(λ)",
            Self::Length(unit) => unit.symbol(),
            Self::Wavelengths => "λ",
            Self::Power => "× bare source",
            Self::DbPower => "dB re bare source",
            Self::Fraction => "fraction",
            Self::Percent => "%",
        }
    }

    /// The unit that a heading states. "dB" alone states none for a width, as it has no reference.
    pub fn of_heading(heading: &str, measure: Measure) -> Option<Self> {
        let words = words(heading);
        let has = |word: &str| words.iter().any(|other| other == word);
        let length = Unit::ALL.iter().find(|unit| has(unit.symbol()));
        Some(match (measure, has("db"), length) {
            (Measure::Fraction, ..) if heading.contains('%') => Self::Percent,
            (Measure::Fraction, ..) => return has("fraction").then_some(Self::Fraction),
            (Measure::Power, true, _) => Self::DbPower,
            (Measure::Power, false, _) => return has("times").then_some(Self::Power),
            _ if has("dbλ") || has("db") && has("λ") => Self::DbWavelength,
            _ if has("dbm") => Self::DbMetre,
            (_, true, _) => return has("m").then_some(Self::DbMetre),
            (_, _, Some(&unit)) => Self::Length(unit),
            _ => return has("λ").then_some(Self::Wavelengths),
        })
    }

    pub fn is_in_decibels(self) -> bool {
        matches!(self, Self::DbMetre | Self::DbWavelength | Self::DbPower)
    }
}

impl Variable {
    /// The one of [`Self::alternatives`] whose unit a heading states.
    pub fn of_heading(&self, heading: &str) -> Option<Self> {
        let words = words(heading);
        let is_stated =
            |other: &Self| other.unit.is_empty() || words.contains(&other.unit.to_lowercase());
        self.alternatives().into_iter().find(is_stated)
    }
}

/// Points as a file gives them, and what they mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Dataset {
    pub variable: Variable,
    pub unit: ValueUnit,
    /// The wavelength at which the data hold, unless their variable gives it.
    pub wavelength_m: f64,
    pub points: Vec<[f64; 2]>,
}

impl Dataset {
    pub fn trace(&self) -> Trace {
        let measure = match self.unit {
            ValueUnit::Power | ValueUnit::DbPower => Measure::Power,
            ValueUnit::Fraction | ValueUnit::Percent => Measure::Fraction,
            _ => Measure::Width,
        };
        let sample = |&[x, given]: &[f64; 2]| {
            let wavelength_m = match measure {
                Measure::Width => self.variable.wavelength_m(x).unwrap_or(self.wavelength_m),
                _ => 1.0,
            };
            let reference = match self.unit {
                ValueUnit::DbWavelength | ValueUnit::Wavelengths => wavelength_m,
                ValueUnit::Length(unit) => unit.metres(),
                ValueUnit::Percent => 0.01,
                _ => 1.0,
            };
            let linear = if self.unit.is_in_decibels() {
                10f64.powf(given / 10.0)
            } else {
                given
            };
            Sample {
                x,
                value: linear * reference,
                wavelength_m,
            }
        };
        Trace {
            variable: self.variable.clone(),
            measure,
            samples: self.points.iter().map(sample).collect(),
        }
    }
}
