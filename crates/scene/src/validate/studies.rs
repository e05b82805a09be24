//! Checks that a study can run on a scenario.

use crate::check::{Check, at_most, finite, positive, require};
use crate::study::{
    DesignSettings, MapSettings, ModeSettings, Quantity, ResonanceSettings, SweepSettings, Variable,
};
use crate::{Error, Scenario, limits};

/// The most variables in a design. A search without gradients cannot handle more.
const MOST_VARIABLES: usize = 50;
/// Below this Q a field dies within a fraction of a cycle, and real frequencies tell nothing of it.
const LEAST_Q: f64 = 1.0;
/// The ratio of the ends of a band. Each octave is searched apart.
const WIDEST_BAND: f64 = 1e6;

impl ResonanceSettings {
    /// Checks that the search can run on this scenario.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        check_study("resonances", scenario, || {
            positive("from_hz", self.from_hz)?;
            positive("to_hz", self.to_hz)?;
            let [from, to] = self.band_hz();
            require(from < to, || {
                "the band is empty; its ends must differ".into()
            })?;
            require(to <= WIDEST_BAND * from, || {
                format!("the band's ends may differ by a factor of {WIDEST_BAND:e} at most")
            })?;
            finite("min_q", &[self.min_q])?;
            require(self.min_q >= LEAST_Q, || {
                format!("`min_q` must be at least {LEAST_Q}")
            })
        })
    }
}

impl ModeSettings {
    /// Checks that the search can run on this scenario.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        check_study("modes", scenario, || {
            require(
                scenario.ground.is_none() && scenario.period.is_none(),
                || {
                    "guided modes cannot be found with a `ground` or a `period`; draw the substrate as a body".into()
                },
            )?;
            let background = scenario.background.at(scenario.frequency());
            let is_clear = background
                .is_some_and(|it| [it.eps, it.mu].iter().all(|it| it.im == 0.0 && it.re > 0.0));
            require(is_clear, || {
                "the `background` must be lossless, with a positive ε and μ".into()
            })?;
            let Some([from, to]) = self.indices else {
                return Ok(());
            };
            positive("indices", from)?;
            positive("indices", to)?;
            require(from != to, || {
                "the range of `indices` is empty; its ends must differ".into()
            })
        })
    }
}

impl SweepSettings {
    /// Checks that the sweep can run on this scenario.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        self.parameter.get(scenario)?;
        check_study("sweep", scenario, || {
            finite("from", &[self.from])?;
            finite("to", &[self.to])?;
            require(self.from != self.to, || {
                "`from` and `to` must differ".into()
            })?;
            require(!self.logarithmic || self.from.min(self.to) > 0.0, || {
                "a logarithmic range must be positive".into()
            })?;
            require(self.max_points >= 2, || {
                "`max_points` must be at least 2".into()
            })?;
            at_most("points", self.max_points, limits::SAMPLES)
        })
    }
}

impl MapSettings {
    /// Checks that the map can be made for this scenario.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        check_study("map", scenario, || {
            require(scenario.period.is_none(), || {
                "a scene with a `period` has no echo widths to map; sweep it instead".into()
            })?;
            self.frequencies_hz.check_frequencies("frequencies_hz")?;
            self.angles_deg.check("angles_deg")?;
            let cells = self
                .frequencies_hz
                .count
                .saturating_mul(self.angles_deg.count);
            at_most("cells", cells, limits::MAP_CELLS)
        })
    }
}

impl DesignSettings {
    /// Checks that the design can run on this scenario.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        check_study("design", scenario, || {
            require(!self.variables.is_empty(), || {
                "choose at least one number to vary".into()
            })?;
            at_most("variables", self.variables.len(), MOST_VARIABLES)?;
            for (
                index,
                Variable {
                    parameter,
                    min,
                    max,
                },
            ) in self.variables.iter().enumerate()
            {
                parameter.get(scenario).map_err(|error| error.to_string())?;
                let label = parameter.label(scenario);
                finite(&label, &[*min, *max])?;
                require(min < max, || {
                    format!("the lower bound of {label} must be below its upper bound")
                })?;
                let earlier = &self.variables[..index];
                require(
                    earlier.iter().all(|other| other.parameter != *parameter),
                    || format!("{label} is listed twice"),
                )?;
                let is_frequency =
                    ["frequency_hz", "wavelength"].contains(&&*parameter.to_string());
                require(!is_frequency || self.band_hz.is_none(), || {
                    format!("the {label} cannot vary when a band is given")
                })?;
            }
            self.check_quantity(scenario)?;
            self.aspects_deg
                .map_or(Ok(()), |span| span.check("aspects_deg"))?;
            self.band_hz
                .map_or(Ok(()), |span| span.check_frequencies("band_hz"))?;
            require(self.max_evaluations > 0, || {
                "`max_evaluations` must be at least 1".into()
            })?;
            at_most("evaluations", self.max_evaluations, limits::SAMPLES)
        })
    }

    fn check_quantity(&self, scenario: &Scenario) -> Check {
        let is_periodic = scenario.period.is_some();
        require(self.quantity.is_fraction() == is_periodic, || {
            match is_periodic {
                true => "a scene with a `period` has no echo widths; judge by reflectance, transmittance or absorptance",
                false => "reflectance, transmittance and absorptance need a `period`",
            }
            .into()
        })?;
        let has_orders = matches!(
            self.quantity,
            Quantity::Reflectance | Quantity::Transmittance
        );
        require(has_orders || self.order.is_none(), || {
            "`order` belongs to a reflectance or a transmittance".into()
        })?;
        require(!is_periodic || self.aspects_deg.is_none(), || {
            "`aspects_deg` cannot be used with a `period`".into()
        })
    }
}

fn check_study(
    name: &str,
    scenario: &Scenario,
    check: impl FnOnce() -> Check,
) -> Result<(), Error> {
    scenario.validate()?;
    check().map_err(|problem| Error::new(format!("{name}: {problem}")))
}
