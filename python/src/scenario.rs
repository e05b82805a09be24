//! A valid scenario, read and changed as the command line does.

use std::path::PathBuf;
use std::sync::Arc;

use nacre_scene::study::DesignSettings;
use nacre_scene::{Error, Layout, Parameter};
use pyo3::prelude::*;

use crate::convert::{Object, object, value};
use crate::threads::{guarded, run};

#[pyclass(frozen, eq, module = "nacre._native")]
#[derive(PartialEq)]
pub struct Scenario(pub Arc<nacre_scene::Scenario>);

impl From<nacre_scene::Scenario> for Scenario {
    fn from(scenario: nacre_scene::Scenario) -> Self {
        Self(Arc::new(scenario))
    }
}

/// The settings of a study that the scenario must have.
pub fn settings<'a, T>(settings: &'a Option<T>, study: &str) -> Result<&'a T, Error> {
    let message = || format!("the scenario has no `studies.{study}`; give its settings");
    settings.as_ref().ok_or_else(|| Error::new(message()))
}

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn from_json(json: &str) -> PyResult<Self> {
        guarded(|| nacre_scene::Scenario::from_json(json)).map(Self::from)
    }

    #[staticmethod]
    fn read(py: Python<'_>, path_or_link: PathBuf) -> PyResult<Self> {
        run(py, move |_| nacre_cli::read_scenario(&path_or_link)).map(Self::from)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// What a solve would say of its materials.
    fn warnings<'py>(&self, py: Python<'py>) -> Object<'py> {
        object(py, &value(&self.0.warning_details()))
    }

    /// The fragment, and why it may not arrive.
    fn link(&self, py: Python<'_>) -> PyResult<(String, Option<String>)> {
        let scenario = self.0.clone();
        run(py, move |_| {
            Layout::of(&scenario)?;
            let link = scenario.to_link();
            let trouble = nacre_scene::Scenario::link_trouble(&link);
            Ok((link, trouble))
        })
    }

    /// The path of a number that may be given by a short name, and its value.
    fn find(&self, name: &str) -> PyResult<(String, f64)> {
        guarded(|| {
            let parameter = Parameter::find(&self.0, name)?;
            Ok((parameter.to_string(), parameter.get(&self.0)?))
        })
    }

    fn assigned(&self, assignments: Vec<(String, String)>) -> PyResult<Self> {
        guarded(|| {
            let mut scenario = (*self.0).clone();
            nacre_cli::assign(&mut scenario, &assignments)?;
            scenario.validate()?;
            Ok(scenario.into())
        })
    }

    /// With these values for the variables of its design.
    fn designed(&self, values: Vec<f64>) -> PyResult<Self> {
        let apply = |design: &DesignSettings| design.apply(&self.0, &values);
        guarded(|| apply(settings(&self.0.studies.design, "design")?)).map(Self::from)
    }
}
