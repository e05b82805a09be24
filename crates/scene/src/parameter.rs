//! The address of one number in a scenario.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::deserialize::dotted;
use crate::text::quote;

/// One number in a scenario, written as its path in the JSON: `frequency_hz`,
/// `source.direction_deg`, `bodies[1].material.eps` or `bodies[0].shape.center[1]`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(try_from = "String", into = "String")]
pub struct Parameter {
    pub(crate) body: Option<usize>,
    /// Keys and indices, from the body if there is one.
    pub(crate) path: Vec<String>,
}

impl Parameter {
    /// The frequency in hertz, also of a scenario that gives its wavelength.
    pub fn frequency() -> Self {
        Self {
            body: None,
            path: vec!["frequency_hz".to_owned()],
        }
    }

    /// One of the scenario's named numbers.
    pub fn named(name: &str) -> Self {
        Self {
            body: None,
            path: vec!["numbers".to_owned(), name.to_owned()],
        }
    }

    /// The name, if this is a named number.
    pub fn name(&self) -> Option<&str> {
        match (self.body, &self.path[..]) {
            (None, [list, name]) if list == "numbers" => Some(name),
            _ => None,
        }
    }

    /// The same path, from another body or from the scenario.
    pub(crate) fn within(&self, body: Option<usize>) -> Self {
        let path = self.path.clone();
        Self { body, path }
    }

    /// The index of the body that the number belongs to.
    pub fn body(&self) -> Option<usize> {
        self.body
    }

    /// The same number of the body at another index, for when bodies are removed or reordered.
    pub fn on_body(&self, index: usize) -> Self {
        Self {
            body: self.body.map(|_| index),
            path: self.path.clone(),
        }
    }

    pub(crate) fn steps(&self) -> impl Iterator<Item = String> {
        let body = self
            .body
            .map(|index| ["bodies".to_owned(), index.to_string()]);
        body.into_iter().flatten().chain(self.path.iter().cloned())
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&dotted(&self.steps().collect::<Vec<_>>()))
    }
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let steps: Vec<&str> = text
            .split(['.', '[', ']'])
            .filter(|step| !step.is_empty())
            .collect();
        let is_plain = |step: &&str| step.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
        let parts = match steps.as_slice() {
            ["bodies", index, path @ ..] => index.parse().ok().map(|index| (Some(index), path)),
            path => Some((None, path)),
        };
        match parts {
            Some((None, ["numbers", name])) if is_plain(name) => Ok(Self::named(name)),
            Some((body, path)) if !path.is_empty() && path.iter().all(is_plain) => Ok(Self {
                body,
                path: path.iter().map(|step| step.to_ascii_lowercase()).collect(),
            }),
            _ => Err(Error::new(format!(
                "{} is not a path such as `frequency_hz` or `bodies[0].shape.radius`",
                quote(text)
            ))),
        }
    }
}

impl TryFrom<String> for Parameter {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Parameter> for String {
    fn from(parameter: Parameter) -> Self {
        parameter.to_string()
    }
}
