//! What a body is made of.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::VACUUM_PERMITTIVITY;

/// A perfect electric conductor, or a medium that waves can enter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Material {
    Pec,
    #[serde(untagged)]
    Medium(Medium),
}

/// A penetrable material as the user wrote it. Loss is positive, and the default is vacuum.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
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

impl Material {
    /// The material's constants at a frequency, or `None` for a perfect conductor.
    pub fn at(&self, frequency_hz: f64) -> Option<Constitutive> {
        let Self::Medium(medium) = self else {
            return None;
        };
        let lossy = |real: Option<f64>, loss: Option<f64>| {
            Complex64::new(real.unwrap_or(1.0), -loss.unwrap_or(0.0))
        };
        let bound = match medium.n {
            Some(_) => lossy(medium.n, medium.k).powi(2),
            None => lossy(medium.eps, medium.eps_loss),
        };
        let conduction = medium.sigma.unwrap_or(0.0) / (TAU * frequency_hz * VACUUM_PERMITTIVITY);
        Some(Constitutive {
            eps: bound - Complex64::i() * conduction,
            mu: lossy(medium.mu, medium.mu_loss),
        })
    }
}
