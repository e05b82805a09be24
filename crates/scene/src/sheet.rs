//! Films of no thickness on a body's outline.

use std::f64::consts::{PI, TAU};

use kurbo::common::GAUSS_LEGENDRE_COEFFS_16;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::check::{Check, finite, positive, require, stretch};
use crate::{Warning, WarningCode};

/// In coulombs, joule seconds, and electronvolts per kelvin. All are exact in the SI.
const ELEMENTARY_CHARGE: f64 = 1.602_176_634e-19;
const REDUCED_PLANCK: f64 = 6.626_070_15e-34 / TAU;
const BOLTZMANN_EV: f64 = 1.380_649e-23 / ELEMENTARY_CHARGE;
const ROOM_TEMPERATURE_K: f64 = 300.0;
/// This many thermal energies from the Fermi level, every state is full or empty to round-off.
const THERMAL_REACH: f64 = 40.0;

/// A film of no thickness, which carries the current E/Z along itself.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Sheet {
    /// R and X in ohms per square, with X > 0 inductive. Exactly one of this and `graphene` is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub impedance_ohm: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub graphene: Option<Graphene>,
    /// Where it starts and ends, as shares of the way round the outline, counter-clockwise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub along: Option<[f64; 2]>,
}

/// One layer of graphene, with its local conductivity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Graphene {
    pub fermi_level_ev: f64,
    pub scattering_time_s: f64,
    #[serde(default = "room_temperature")]
    pub temperature_k: f64,
}

fn room_temperature() -> f64 {
    ROOM_TEMPERATURE_K
}

impl Sheet {
    /// A sheet of constant impedance R + jX, all round the outline.
    pub fn of_impedance(resistance_ohm: f64, reactance_ohm: f64) -> Self {
        Self {
            impedance_ohm: Some([resistance_ohm, reactance_ohm]),
            ..Self::default()
        }
    }

    /// Graphene at room temperature, all round the outline.
    pub fn of_graphene(fermi_level_ev: f64, scattering_time_s: f64) -> Self {
        Self {
            graphene: Some(Graphene {
                fermi_level_ev,
                scattering_time_s,
                temperature_k: ROOM_TEMPERATURE_K,
            }),
            ..Self::default()
        }
    }

    /// Where it starts and ends, unless it goes all round.
    pub fn ends(&self) -> Option<[f64; 2]> {
        self.along.filter(|[from, to]| to - from < 1.0)
    }

    /// In ohms per square, for the time convention e^{jωt}.
    pub fn impedance_at(&self, frequency_hz: f64) -> Complex64 {
        let [resistance, reactance] = self.impedance_ohm.unwrap_or([f64::NAN; 2]);
        (self.graphene).map_or(Complex64::new(resistance, reactance), |graphene| {
            graphene.conductivity(frequency_hz).inv()
        })
    }

    pub(crate) fn check(&self) -> Check {
        self.along.map_or(Ok(()), stretch)?;
        match (self.impedance_ohm, self.graphene) {
            (Some(impedance), None) => {
                finite("impedance_ohm", &impedance)?;
                require(impedance[0].hypot(impedance[1]).powi(2).is_normal(), || {
                    "`impedance_ohm` cannot be 0; give it a small resistance, such as 0.01".into()
                })
            }
            (None, Some(graphene)) => {
                finite("fermi_level_ev", &[graphene.fermi_level_ev])?;
                positive("scattering_time_s", graphene.scattering_time_s)?;
                positive("temperature_k", graphene.temperature_k)
            }
            _ => Err("give exactly one of `impedance_ohm` and `graphene`".into()),
        }
    }
}

/// The warning for an impedance that gives off power.
pub(crate) fn active_warning(impedance_ohm: Option<[f64; 2]>) -> Option<Warning> {
    let message = "a negative resistance is gain, and is solved as such; was a sign mistaken?";
    (impedance_ohm?[0] < 0.0).then(|| Warning::new(WarningCode::Gain, message))
}

impl Graphene {
    /// In siemens, by Kubo's formula as in Falkovsky, J. Phys. Conf. Ser. 129, 012004 (2008).
    /// Scattering acts within the bands only.
    fn conductivity(&self, frequency_hz: f64) -> Complex64 {
        let in_ev = |rate: f64| REDUCED_PLANCK * rate / ELEMENTARY_CHARGE;
        let (photon, damping) = (
            in_ev(TAU * frequency_hz),
            in_ev(self.scattering_time_s.recip()),
        );
        let (level, thermal) = (self.fermi_level_ev.abs(), BOLTZMANN_EV * self.temperature_k);
        let drude_weight = level + 2.0 * thermal * (-level / thermal).exp().ln_1p();
        let within = drude_weight / PI / Complex64::new(damping, photon);
        let between = interband(photon / 2.0 / thermal, level / thermal) / 4.0;
        (within + between) * (ELEMENTARY_CHARGE * ELEMENTARY_CHARGE / REDUCED_PLANCK)
    }
}

/// The conductivity between the bands, over e²/4ħ. Both arguments are in thermal energies: half of
/// the photon's energy, and the Fermi level.
fn interband(half_photon: f64, level: f64) -> Complex64 {
    let open_share =
        |energy: f64| (((energy - level) / 2.0).tanh() + ((energy + level) / 2.0).tanh()) / 2.0;
    let at_photon = open_share(half_photon);
    let integrand = |energy: f64| match (half_photon - energy) * (half_photon + energy) {
        0.0 => 0.0,
        gap => (open_share(energy) - at_photon) / gap,
    };
    // The pieces are a thermal energy long at the Fermi level and at zero, and double from there.
    let end = (level + THERMAL_REACH).max(2.0 * half_photon);
    let steps = std::iter::successors(Some(half_photon.min(1.0)), |step| Some(2.0 * step));
    let cuts = (steps.take_while(|&step| step < end)).flat_map(|it| [it, level - it, level + it]);
    let mut cuts: Vec<f64> = cuts.filter(|cut| (0.0..end).contains(cut)).collect();
    cuts.extend([0.0, half_photon, end]);
    cuts.sort_by(f64::total_cmp);
    let piece = |ends: &[f64]| -> f64 {
        let half = (ends[1] - ends[0]) / 2.0;
        let term =
            |&(weight, s): &(f64, f64)| weight * half * integrand(ends[0] + half * (s + 1.0));
        GAUSS_LEGENDRE_COEFFS_16.iter().map(term).sum()
    };
    let beyond = (at_photon - 1.0) * (half_photon / end).atanh() / half_photon;
    let integral = cuts.windows(2).map(piece).sum::<f64>() + beyond;
    Complex64::new(at_photon, -2.0 * half_photon / PI * integral)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// e²/4ħ in siemens, as CODATA's values give it.
    const UNIVERSAL: f64 = 6.085_337e-5;
    const HZ_PER_EV: f64 = 2.417_989_242e14;

    #[test]
    fn cold_graphene_has_the_closed_form() {
        for photon in [0.01, 0.3, 0.7, 1.1, 5.0_f64] {
            let mut sheet = Sheet::of_graphene(0.4, 1.0);
            sheet.graphene.as_mut().unwrap().temperature_k = 0.1;
            let step = if photon > 0.8 { 1.0 } else { 0.0 };
            let logarithm = ((0.8 + photon) / (0.8 - photon)).abs().ln();
            let expected = Complex64::new(step, (logarithm - 1.6 / photon) / PI) * UNIVERSAL;
            let found = sheet.impedance_at(photon * HZ_PER_EV).inv();
            assert!(
                (found / expected - 1.0).norm() < 1e-6,
                "{photon}: {found} for {expected}"
            );
        }
    }

    #[test]
    fn warm_graphene_absorbs_its_share_of_visible_light() {
        let found = Sheet::of_graphene(0.0, 1e-12)
            .impedance_at(2.3 * HZ_PER_EV)
            .inv();
        assert!((found / UNIVERSAL - 1.0).norm() < 1e-3, "{found}");
    }
}
