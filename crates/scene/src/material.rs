//! What a body is made of.

mod library;
mod rows;

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::check::{Check, finite, positive, require};
use crate::dispersion::reciprocal_um;
use crate::sheet::active_warning;
use crate::text::{brief, hertz, quote, suggest};
use crate::{Dispersion, VACUUM_PERMITTIVITY, Warning, WarningCode};

pub use library::LibraryMaterial;

/// A frequency this close to the end of a range, relatively, differs from it by rounding alone.
const RANGE_SLACK: f64 = 1e-9;

/// A perfect electric conductor, or a material that numbers describe.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[allow(
    clippy::large_enum_variant,
    reason = "nearly every material is a medium"
)]
#[non_exhaustive]
pub enum Material {
    Pec,
    #[serde(untagged)]
    Medium(Medium),
}

/// A material as the user wrote it. Loss is positive, and the default is vacuum.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Medium {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub eps_loss: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub n: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mu: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mu_loss: Option<f64>,
    /// Conductivity in S/m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sigma: Option<f64>,
    /// R and X of a surface impedance, with X > 0 inductive. The body is then opaque, and no other
    /// number may be given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impedance_ohm: Option<[f64; 2]>,
    /// The name of a built-in material, instead of `eps` or `n`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub library: Option<String>,
    /// Permittivity against frequency, instead of `eps` or `n`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dispersion: Option<Dispersion>,
    /// The lowest and highest frequency at which the data hold. Beyond them there is a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub valid_hz: Option<[f64; 2]>,
    /// Where the data come from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<String>,
}

/// Relative permittivity and permeability at one frequency, for the time convention e^{jωt}:
/// loss is a negative imaginary part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constitutive {
    pub eps: Complex64,
    pub mu: Complex64,
}

impl Default for Material {
    fn default() -> Self {
        Self::Medium(Medium::default())
    }
}

/// Written by hand because a derived untagged enum would hide what is wrong inside the object.
impl<'de> Deserialize<'de> for Material {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MaterialVisitor)
    }
}

struct MaterialVisitor;

impl<'de> de::Visitor<'de> for MaterialVisitor {
    type Value = Material;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(r#""pec" or an object such as {"eps": 2.3} or {"library": "copper"}"#)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Material, E> {
        match word {
            "pec" => Ok(Material::Pec),
            _ => Err(E::invalid_value(de::Unexpected::Str(word), &self)),
        }
    }

    fn visit_map<A: de::MapAccess<'de>>(self, fields: A) -> Result<Material, A::Error> {
        Medium::deserialize(de::value::MapAccessDeserializer::new(fields)).map(Material::Medium)
    }
}

impl Material {
    /// A medium of constant permittivity ε′ with loss ε″.
    pub fn dielectric(eps: f64, eps_loss: f64) -> Self {
        Self::Medium(Medium {
            eps: Some(eps),
            eps_loss: (eps_loss != 0.0).then_some(eps_loss),
            ..Medium::default()
        })
    }

    /// An opaque material with the surface impedance R + jX.
    pub fn of_impedance(resistance_ohm: f64, reactance_ohm: f64) -> Self {
        Self::Medium(Medium {
            impedance_ohm: Some([resistance_ohm, reactance_ohm]),
            ..Medium::default()
        })
    }

    /// R and X, if it is a surface impedance.
    pub fn impedance_ohm(&self) -> Option<[f64; 2]> {
        match self {
            Self::Pec => None,
            Self::Medium(medium) => medium.impedance_ohm,
        }
    }

    /// The material's constants at a frequency, or `None` for a perfect conductor or an impedance.
    pub fn at(&self, frequency_hz: f64) -> Option<Constitutive> {
        match self {
            Self::Medium(medium) if medium.impedance_ohm.is_none() => Some(medium.at(frequency_hz)),
            _ => None,
        }
    }

    /// The medium of constant ε′ and μ′ that this one is at a frequency, without its loss or gain.
    /// `None` if no wave would travel in that.
    pub fn without_loss(&self, frequency_hz: f64) -> Option<Self> {
        let Constitutive { eps, mu } = self.at(frequency_hz)?;
        (eps.re > 0.0 && mu.re > 0.0).then(|| {
            Self::Medium(Medium {
                eps: Some(eps.re),
                mu: (mu.re != 1.0).then_some(mu.re),
                ..Medium::default()
            })
        })
    }

    pub(crate) fn check(&self, frequency_hz: f64) -> Check {
        let Self::Medium(medium) = self else {
            return Ok(());
        };
        medium.check_fields()?;
        let Constitutive { eps, mu } = medium.at(frequency_hz);
        for (name, field, value) in [("permittivity", "eps", eps), ("permeability", "mu", mu)] {
            require(value.norm_sqr().is_finite(), || {
                format!("the {name} is not finite at {}", hertz(frequency_hz))
            })?;
            require(value.norm_sqr() > 0.0, || {
                format!("the {name} cannot be exactly 0; give `{field}` a small value or add loss")
            })?;
        }
        Ok(())
    }

    pub(crate) fn warnings(&self, frequency_hz: f64) -> Vec<Warning> {
        let Self::Medium(medium) = self else {
            return Vec::new();
        };
        let Constitutive { eps, mu } = medium.at(frequency_hz);
        let losses = [
            medium.eps_loss,
            medium.k,
            medium.sigma,
            Some(-eps.im),
            Some(-mu.im),
        ];
        let gain = losses.iter().flatten().any(|&loss| loss < 0.0).then(|| {
            "a negative loss is gain, and is solved as such; was a sign mistaken? \
             Loss is a positive number here"
                .to_owned()
        });
        let is_outside = |[low, high]: &[f64; 2]| {
            !(low * (1.0 - RANGE_SLACK)..=high * (1.0 + RANGE_SLACK)).contains(&frequency_hz)
        };
        let range = medium
            .valid_range_hz()
            .filter(is_outside)
            .map(|[low, high]| {
                format!(
                    "{} is outside the material's valid range of {}, so its data are extrapolated",
                    describe_range([frequency_hz; 2]),
                    describe_range([low, high])
                )
            });
        let gain = gain.map(|message| Warning::new(WarningCode::Gain, message));
        let range = range.map(|message| Warning::new(WarningCode::MaterialOutOfRange, message));
        let active = active_warning(medium.impedance_ohm);
        gain.into_iter().chain(active).chain(range).collect()
    }
}

/// Optical data are known by their wavelengths, and radio data by their frequencies.
fn describe_range([low, high]: [f64; 2]) -> String {
    /// The far infrared, where the two habits meet.
    const OPTICAL_HZ: f64 = 1e12;
    let um = |frequency| brief(reciprocal_um(frequency));
    match (low == high, low > OPTICAL_HZ) {
        (true, true) => format!("{} µm", um(low)),
        (true, false) => hertz(low),
        (false, true) => format!("{} to {} µm", um(high), um(low)),
        (false, false) => format!("{} to {}", hertz(low), hertz(high)),
    }
}

impl Medium {
    /// The frequencies that the stated range, the tables and the built-in data all cover.
    pub fn valid_range_hz(&self) -> Option<[f64; 2]> {
        let tables = self.dispersion.iter().flat_map(Dispersion::tables);
        let covered = |rows: &[[f64; 2]]| Some([rows.last()?[0], rows[0][0]].map(reciprocal_um));
        tables
            .filter_map(covered)
            .chain(self.valid_hz)
            .chain(self.built_in().and_then(Self::valid_range_hz))
            .reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])
    }

    /// [`Self::valid_range_hz`] in words: "0.21 to 6.7 µm", or "1 GHz to 10 GHz".
    pub fn valid_range_text(&self) -> Option<String> {
        self.valid_range_hz().map(describe_range)
    }

    fn built_in(&self) -> Option<&'static Self> {
        Some(&LibraryMaterial::named(self.library.as_ref()?)?.medium)
    }

    fn at(&self, frequency_hz: f64) -> Constitutive {
        let lossy = |real: Option<f64>, loss: Option<f64>| {
            Complex64::new(real.unwrap_or(1.0), -loss.unwrap_or(0.0))
        };
        let bound = if let Some(built_in) = self.built_in() {
            built_in.at(frequency_hz).eps
        } else if let Some(dispersion) = &self.dispersion {
            dispersion.permittivity(frequency_hz)
        } else if self.n.is_some() {
            lossy(self.n, self.k).powi(2)
        } else {
            lossy(self.eps, self.eps_loss)
        };
        let conduction = self.sigma.unwrap_or(0.0) / (TAU * frequency_hz * VACUUM_PERMITTIVITY);
        Constitutive {
            eps: bound - Complex64::i() * conduction,
            mu: lossy(self.mu, self.mu_loss),
        }
    }

    /// Writes in the default of each number that may be given beside those already there.
    pub(crate) fn fill_defaults(&mut self) {
        if self.impedance_ohm.is_some() {
            return;
        }
        if self.n.is_some() {
            self.k.get_or_insert(0.0);
        } else if self.library.is_none() && self.dispersion.is_none() {
            self.eps.get_or_insert(1.0);
            self.eps_loss.get_or_insert(0.0);
        }
        self.mu.get_or_insert(1.0);
        self.mu_loss.get_or_insert(0.0);
        self.sigma.get_or_insert(0.0);
    }

    pub(crate) fn check_fields(&self) -> Check {
        let numbers = [
            ("eps", self.eps),
            ("eps_loss", self.eps_loss),
            ("n", self.n),
            ("k", self.k),
            ("mu", self.mu),
            ("mu_loss", self.mu_loss),
            ("sigma", self.sigma),
        ];
        for (field, value) in numbers {
            finite(field, value.as_slice())?;
        }
        if let Some(impedance) = self.impedance_ohm {
            let is_alone = numbers.iter().all(|it| it.1.is_none())
                && self.library.is_none()
                && self.dispersion.is_none();
            finite("impedance_ohm", &impedance)?;
            require(is_alone, || {
                "`impedance_ohm` makes a body opaque, so it takes no permittivity, permeability or conductivity".into()
            })?;
        }
        let ways = [
            ("`eps` or `eps_loss`", self.eps.or(self.eps_loss).is_some()),
            ("`n` or `k`", self.n.or(self.k).is_some()),
            ("`library`", self.library.is_some()),
            ("`dispersion`", self.dispersion.is_some()),
        ];
        let mut given = ways.iter().filter(|way| way.1);
        if let (Some((first, _)), Some((second, _))) = (given.next(), given.next()) {
            return Err(format!(
                "the permittivity is given twice, by {first} and by {second}"
            ));
        }
        require(self.k.is_none() || self.n.is_some(), || {
            "`k` needs `n`".into()
        })?;
        require(self.n.is_none_or(|n| n >= 0.0), || {
            "`n` cannot be negative; for a negative index give a negative `eps` and `mu`".into()
        })?;
        if let (Some(name), None) = (&self.library, self.built_in()) {
            let names: Vec<&str> = LibraryMaterial::all()
                .iter()
                .map(|entry| &*entry.name)
                .collect();
            return Err(format!(
                "unknown `library` material {}; {}",
                quote(name),
                suggest(name, &names)
            ));
        }
        if let Some([low, high]) = self.valid_hz {
            positive("valid_hz", high)?;
            require((0.0..=high).contains(&low), || {
                "`valid_hz` must be the lowest frequency and then the highest".into()
            })?;
        }
        self.dispersion.as_ref().map_or(Ok(()), Dispersion::check)
    }
}
