//! The ways to give a material, and how to go from one to another.

use nacre_editor::number::round_to_digits;
use nacre_scene::{
    Dispersion, LibraryMaterial, Material, Medium, Relaxation, Resonance, SPEED_OF_LIGHT,
};

/// An entry of the material menu.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Model {
    Permittivity,
    Index,
    Conductor,
    Pec,
    Impedance,
    Drude,
    Debye,
    Lorentz,
    Sellmeier,
    /// A table or a formula from a file.
    Imported,
    Library(&'static str),
}

/// The models that the user can fill in, with their names.
pub const MODELS: [(Model, &str); 9] = [
    (Model::Permittivity, "Permittivity ε"),
    (Model::Index, "Refractive index n, k"),
    (Model::Conductor, "Conductivity σ"),
    (Model::Pec, "Perfect conductor"),
    (Model::Impedance, "Surface impedance"),
    (Model::Drude, "Drude model"),
    (Model::Debye, "Debye model"),
    (Model::Lorentz, "Lorentz model"),
    (Model::Sellmeier, "Sellmeier model"),
];

/// A conductor's permittivity is too large to be a useful starting point.
const LARGEST_KEPT_PERMITTIVITY: f64 = 1e4;

/// Copper's, in S/m.
const FIRST_CONDUCTIVITY: f64 = 5.8e7;

/// That of vacuum, with which a flat face reflects nothing head on.
const FIRST_RESISTANCE_OHM: f64 = 377.0;

impl Model {
    pub fn of(material: &Material) -> Self {
        let Material::Medium(medium) = material else {
            return Self::Pec;
        };
        if let Some(entry) = medium.library.as_deref().and_then(LibraryMaterial::named) {
            return Self::Library(&entry.name);
        }
        match medium.dispersion {
            Some(Dispersion::Drude { .. }) => Self::Drude,
            Some(Dispersion::Debye { .. }) => Self::Debye,
            Some(Dispersion::Lorentz { .. }) => Self::Lorentz,
            Some(Dispersion::Sellmeier { .. }) => Self::Sellmeier,
            Some(_) => Self::Imported,
            None if medium.impedance_ohm.is_some() => Self::Impedance,
            None if medium.n.is_some() => Self::Index,
            None if medium.sigma.is_some() && medium.eps.or(medium.eps_loss).is_none() => {
                Self::Conductor
            }
            None => Self::Permittivity,
        }
    }

    /// A material of this model. Constant ones keep the present permittivity, and dispersive ones
    /// start with their features near the present frequency, where their sliders show an effect.
    pub fn material(self, present: &Material, frequency_hz: f64) -> Material {
        let round = |value: f64| round_to_digits(value, 4) + 0.0;
        let hertz = |ratio: f64| round_to_digits(ratio * frequency_hz, 2);
        let eps = (present.at(frequency_hz).map(|constants| constants.eps))
            .filter(|eps| eps.norm() < LARGEST_KEPT_PERMITTIVITY)
            .unwrap_or(2.3.into());
        let mut medium = Medium::default();
        if let Material::Medium(present) = present {
            (medium.mu, medium.mu_loss) = (present.mu, present.mu_loss);
        }
        match self {
            Self::Pec => return Material::Pec,
            Self::Impedance => return Material::of_impedance(FIRST_RESISTANCE_OHM, 0.0),
            Self::Imported => return present.clone(),
            Self::Library(name) => {
                return LibraryMaterial::named(name)
                    .map_or_else(|| present.clone(), LibraryMaterial::material);
            }
            Self::Permittivity => {
                (medium.eps, medium.eps_loss) = (Some(round(eps.re)), Some(round(-eps.im)))
            }
            Self::Index => {
                (medium.n, medium.k) =
                    (Some(round(eps.sqrt().re)), Some(round(eps.sqrt().im.abs())))
            }
            Self::Conductor => medium.sigma = Some(FIRST_CONDUCTIVITY),
            Self::Drude => {
                medium.dispersion = Some(Dispersion::Drude {
                    eps_inf: 1.0,
                    plasma_hz: hertz(2.0),
                    damping_hz: hertz(0.05),
                    poles: Vec::new(),
                });
            }
            Self::Debye => {
                let poles = vec![Relaxation {
                    delta_eps: 3.0,
                    relaxation_s: round_to_digits(0.1 / frequency_hz, 2),
                }];
                medium.dispersion = Some(Dispersion::Debye {
                    eps_inf: 2.0,
                    poles,
                });
            }
            Self::Lorentz => {
                let poles = vec![Resonance {
                    delta_eps: 1.0,
                    resonance_hz: hertz(1.5),
                    damping_hz: hertz(0.1),
                }];
                medium.dispersion = Some(Dispersion::Lorentz {
                    eps_inf: 1.0,
                    poles,
                });
            }
            Self::Sellmeier => {
                let resonance_um = 0.2e6 * SPEED_OF_LIGHT / frequency_hz;
                medium.dispersion = Some(Dispersion::Sellmeier {
                    eps_inf: 1.0,
                    b: vec![1.1],
                    c_um2: vec![round_to_digits(resonance_um.powi(2), 2)],
                });
            }
        }
        Material::Medium(medium)
    }
}
