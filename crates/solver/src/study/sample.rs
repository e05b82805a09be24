//! What all studies share.

use nacre_scene::{Error, Parameter, Scenario, Warning};

/// How far a study has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// Samples or rows finished.
    pub done: usize,
    /// Those planned so far. A sweep plans more as it finds features.
    pub planned: usize,
}

pub(super) fn with(
    scenario: &Scenario,
    parameter: &Parameter,
    value: f64,
) -> Result<Scenario, Error> {
    let mut changed = scenario.clone();
    parameter.set(&mut changed, value)?;
    Ok(changed)
}

/// Adds the warnings whose kinds are new.
pub(super) fn note(known: &mut Vec<Warning>, warnings: Vec<Warning>) {
    for warning in warnings {
        if !known.iter().any(|it| it.is_like(&warning)) {
            known.push(warning);
        }
    }
}
