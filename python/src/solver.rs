//! A solver, and the cache that it keeps between calls.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nacre_scene::Error;
use pyo3::prelude::*;

use crate::convert::{Object, array, numbers, object, refusal, value};
use crate::scenario::Scenario;
use crate::solution::Solution;
use crate::studies;
use crate::threads::{Interrupt, run};

#[pyclass(frozen, module = "nacre._native")]
#[derive(Default)]
pub struct Solver(Mutex<nacre_solver::Solver>);

impl Solver {
    fn cache(&self) -> MutexGuard<'_, nacre_solver::Solver> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The work borrows the cache. Another thread meanwhile starts with an empty one, and a cache
    /// that a panic or Ctrl-C has left half changed never comes back.
    fn lend<T: Send + 'static>(
        &self,
        py: Python<'_>,
        scenario: &Scenario,
        work: impl FnOnce(
            &mut nacre_solver::Solver,
            &nacre_scene::Scenario,
            &Interrupt,
        ) -> Result<T, Error>
        + Send
        + 'static,
    ) -> PyResult<T> {
        let (mut solver, scenario) = (std::mem::take(&mut *self.cache()), scenario.0.clone());
        let (outcome, solver) = run(py, move |interrupt| {
            Ok((work(&mut solver, &scenario, interrupt), solver))
        })?;
        *self.cache() = solver;
        outcome.map_err(refusal)
    }
}

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn solve<'py>(
        &self,
        scenario: &Scenario,
        angles_deg: &Bound<'py, PyAny>,
        steps: bool,
    ) -> PyResult<(Solution, Bound<'py, PyAny>)> {
        let (py, angles) = (angles_deg.py(), numbers(angles_deg)?);
        let (solution, report) = self.lend(py, scenario, move |solver, scenario, interrupt| {
            let watcher = &mut |_| interrupt.leave_if_set();
            let (solution, steps) = match steps {
                true => solver
                    .diagnose(scenario, watcher)
                    .map(|it| (it.0, Some(it.1)))?,
                false => (solver.solve_watched(scenario, watcher)?, None),
            };
            let mut report = value(&solution.report_at(&angles));
            report["steps"] = value(&steps);
            Ok((solution, report))
        })?;
        Ok((Solution(Arc::new(solution)), object(py, &report)?))
    }

    fn t_matrix<'py>(
        &self,
        py: Python<'py>,
        scenario: &Scenario,
        order: Option<usize>,
    ) -> Object<'py> {
        let (result, entries) = self.lend(py, scenario, move |solver, scenario, interrupt| {
            let mut result = solver.t_matrix(scenario, order, &mut |_| interrupt.leave_if_set())?;
            let entries = std::mem::take(&mut result.matrix).concat().into_flattened();
            Ok((value(&result), entries))
        })?;
        let result = object(py, &result)?;
        result.set_item("matrix", array(py, &entries)?)?;
        Ok(result)
    }

    /// The result of the scenario's study of this name, and the same as JSON for plotting it later.
    fn study<'py>(
        &self,
        py: Python<'py>,
        name: String,
        scenario: &Scenario,
        aspects_deg: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<(Bound<'py, PyAny>, String)> {
        let aspects = aspects_deg.map(numbers).transpose()?;
        let result = self.lend(py, scenario, move |solver, scenario, interrupt| {
            studies::run(&name, solver, scenario, aspects, interrupt)
        })?;
        Ok((object(py, &result)?, result.to_string()))
    }
}
