//! What can still be asked of a finished solve.

use std::sync::Arc;

use nacre_plot::Curve;
use nacre_scene::Error;
use nacre_solver::FieldPart;
use pyo3::prelude::*;

use crate::convert::{Object, array, columns, numbers, object, value};
use crate::scenario::Scenario;
use crate::studies::{pattern_chart, titled_svg, width_scale};
use crate::threads::run;

#[pyclass(frozen, module = "nacre._native")]
pub struct Solution(pub Arc<nacre_solver::Solution>);

impl Solution {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&nacre_solver::Solution) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let solution = self.0.clone();
        run(py, move |_| question(&solution))
    }
}

#[pymethods]
impl Solution {
    /// Real and imaginary parts in turn.
    fn amplitudes<'py>(&self, angles_deg: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, angles) = (angles_deg.py(), numbers(angles_deg)?);
        let amplitudes = self.ask(py, move |it| it.amplitudes(&angles))?;
        let parts = amplitudes.iter().flat_map(|it| [it.re, it.im]);
        array(py, &parts.collect::<Vec<_>>())
    }

    /// Each quantity at the points is one flat array.
    fn field<'py>(&self, points: &Bound<'py, PyAny>, scattered: bool) -> Object<'py> {
        let (py, coordinates) = (points.py(), numbers(points)?);
        let part = match scattered {
            true => FieldPart::Scattered,
            false => FieldPart::Total,
        };
        let (columns, verdict) = self.ask(py, move |solution| {
            let mut field = solution.field_values(coordinates.as_chunks().0, part);
            Ok((columns(&std::mem::take(&mut field.values)), value(&field)))
        })?;
        let field = object(py, &verdict)?;
        for (name, column) in columns {
            field.set_item(name, array(py, &column)?)?;
        }
        Ok(field)
    }

    fn currents<'py>(&self, py: Python<'py>) -> Object<'py> {
        object(py, &self.ask(py, |it| Ok(value(&it.currents())))?)
    }

    fn forces<'py>(&self, py: Python<'py>) -> Object<'py> {
        object(py, &self.ask(py, |it| Ok(value(&it.forces())))?)
    }

    /// `None` without a far field.
    fn svg(&self, py: Python<'_>, scenario: &Scenario, scale: String) -> PyResult<Option<String>> {
        let scenario = scenario.0.clone();
        self.ask(py, move |solution| {
            let scale = width_scale(&scale)?;
            let count = solution.lobe_resolving_count();
            let angles: Vec<_> = (0..count)
                .map(|it| 360.0 * it as f64 / count as f64)
                .collect();
            let curve = Curve::of(&scenario, &solution.report_at(&angles));
            Ok(curve.map(|curve| titled_svg(pattern_chart(curve, scale), &scenario)))
        })
    }
}
