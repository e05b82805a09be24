//! The features that do not work together. `docs/reference.md` has them as a table.

use crate::check::Check;
use crate::{Body, Constitutive, Ground, Material, Scenario, Source};

/// Whether a scenario has a feature, and the feature's name in messages.
type Feature = (bool, &'static str);

impl Scenario {
    pub(super) fn check_combination(&self) -> Check {
        let is_impedance = |material: &Material| material.impedance_ohm().is_some();
        let mut layers = self.ground.iter().flat_map(Ground::layers);
        if is_impedance(&self.background) || layers.any(|(_, it)| is_impedance(it)) {
            return Err("`impedance_ohm` is a material for bodies; it cannot be the `background` or a part of the `ground`".into());
        }
        let is_clear =
            |Constitutive { eps, mu }| [eps, mu].iter().all(|it| it.im == 0.0 && it.re > 0.0);
        let murky: Feature = (
            !self.background.at(self.frequency()).is_none_or(is_clear),
            "a `background` that is lossy or has a negative ε or μ",
        );
        let method: Feature = (self.solver.method.is_some(), "a fixed-mesh `solver.method`");
        let surroundings: Feature = (
            self.ground.is_some() || self.period.is_some(),
            "a `ground` or a `period`",
        );
        let period: Feature = (self.period.is_some(), "a `period`");
        let line: Feature = (matches!(self.source, Source::Line { .. }), "a line source");
        let beam: Feature = (
            matches!(self.source, Source::GaussianBeam { .. }),
            "a Gaussian beam",
        );
        let elevation: Feature = (self.is_oblique(), "`elevation_deg`");
        let surface: Feature = (
            self.bodies.iter().any(Body::has_surface),
            "a `sheet` or an `impedance_ohm`",
        );
        let clashes = [
            (method, surroundings, "remove it"),
            (method, elevation, "remove it"),
            (method, beam, "remove it"),
            (method, surface, "remove it"),
            (line, period, "use a plane wave"),
            (beam, period, "use a plane wave"),
            (beam, murky, "use a plane wave or a line source"),
            (elevation, line, "set it to 0, or use a plane wave"),
            (elevation, beam, "set it to 0, or use a plane wave"),
            (
                elevation,
                period,
                "set it to 0, since conical diffraction is not solved",
            ),
            (elevation, murky, "set it to 0"),
        ];
        match clashes
            .into_iter()
            .find(|(first, second, _)| first.0 && second.0)
        {
            Some((first, second, remedy)) => Err(format!(
                "{} cannot be used with {}; {remedy}",
                first.1, second.1
            )),
            None => Ok(()),
        }
    }
}
