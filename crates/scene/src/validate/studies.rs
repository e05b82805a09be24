//! Checks that a study can run on a scenario.

use crate::check::{Check, at_most, finite, positive, require};
use crate::study::{
    DesignSettings, MapSettings, ModeSettings, ParameterMapSettings, Quantity, ResonanceSettings,
    SweepSettings, Variable,
};
use crate::{Error, Scenario, Source, limits};

/// The most variables in a design. Fitting a model to more would take too many candidates.
const MOST_VARIABLES: usize = 50;
/// Below this Q a field dies within a fraction of a cycle, and real frequencies tell nothing of it.
const LEAST_Q: f64 = 1.0;
/// The ratio of the ends of a band. Each octave is searched apart.
const WIDEST_BAND: f64 = 1e6;

impl Quantity {
    /// Those that a scenario has.
    pub fn all_of(scenario: &Scenario) -> &'static [Self] {
        use Quantity::*;
        match scenario.source {
            _ if scenario.period.is_some() => &[Reflectance, Transmittance, Absorptance, Intensity],
            Source::Line { .. } => &[RadiatedPower, TotalPower, Intensity],
            _ => &[Backscatter, Scattering, Absorption, Extinction, Intensity],
        }
    }
}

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
            finite("point", &self.point.unwrap_or_default())?;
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
                "a scene with a `period` has no echo widths to map; map two of its numbers instead"
                    .into()
            })?;
            require(
                self.monostatic || scenario.source.direction_deg().is_some(),
                || "echo widths need a plane wave or a beam, but the source is a line".into(),
            )?;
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
                require(!parameter.is_spectral() || self.band_hz.is_none(), || {
                    format!("the {label} cannot vary when a band is given")
                })?;
            }
            check_quantity(self.quantity, self.order, self.point, scenario)?;
            require(
                scenario.period.is_none() || self.aspects_deg.is_none(),
                || "`aspects_deg` cannot be used with a `period`".into(),
            )?;
            let is_wave = matches!(scenario.source, Source::PlaneWave { .. });
            require(
                is_wave || self.aspects_deg.is_none() || self.quantity != Quantity::Backscatter,
                || "`aspects_deg` needs a plane wave".into(),
            )?;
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
}

impl ParameterMapSettings {
    /// Checks that the map can be made for this scenario.
    pub fn validate(&self, scenario: &Scenario) -> Result<(), Error> {
        check_study("map", scenario, || {
            for (name, scan) in [("x", &self.x), ("y", &self.y)] {
                scan.parameter
                    .get(scenario)
                    .map_err(|error| error.to_string())?;
                scan.span().check(name)?;
                require(scan.from != scan.to && scan.count > 1, || {
                    format!(
                        "{} needs two values at least",
                        scan.parameter.label(scenario)
                    )
                })?;
            }
            let [x, y] = [&self.x.parameter, &self.y.parameter];
            require(x != y && !(x.is_spectral() && y.is_spectral()), || {
                "the two numbers must differ".into()
            })?;
            at_most(
                "cells",
                self.x.count.saturating_mul(self.y.count),
                limits::MAP_CELLS,
            )?;
            check_quantity(self.quantity, self.order, self.point, scenario)
        })
    }
}

fn check_quantity(
    quantity: Quantity,
    order: Option<i32>,
    point: Option<[f64; 2]>,
    scenario: &Scenario,
) -> Check {
    let offered = Quantity::all_of(scenario);
    require(offered.contains(&quantity), || {
        let cause = match scenario.source {
            _ if scenario.period.is_some() => {
                "a scene with a `period` has no echo widths and no line source"
            }
            _ if quantity.is_fraction() => {
                "reflectance, transmittance and absorptance need a `period`"
            }
            Source::Line { .. } => {
                "echo widths need a plane wave or a beam, but the source is a line"
            }
            _ => "a source's power needs a line source",
        };
        let names = Vec::from_iter(offered.iter().map(|it| it.name().replace(' ', "_")));
        format!("{cause}; choose one of {}", names.join(", "))
    })?;
    require(quantity.has_orders() || order.is_none(), || {
        "`order` belongs to a reflectance or a transmittance".into()
    })?;
    finite("point", &point.unwrap_or_default())?;
    require(
        (quantity == Quantity::Intensity) == point.is_some(),
        || match point {
            Some(_) => "`point` belongs to an intensity".into(),
            None => "an intensity needs the `point` at which it is taken".into(),
        },
    )
}

fn check_study(
    name: &str,
    scenario: &Scenario,
    check: impl FnOnce() -> Check,
) -> Result<(), Error> {
    scenario.validate()?;
    check().map_err(|problem| Error::new(format!("{name}: {problem}")))
}
