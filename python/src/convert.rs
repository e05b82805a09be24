//! Results and errors as Python objects, and arrays from Python.

use std::collections::BTreeMap;

use nacre_scene::Error;
use pyo3::IntoPyObjectExt;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyByteArray, PyDict, PyList};
use serde::Serialize;
use serde_json::Value;

pyo3::import_exception!(nacre._errors, InputError);
pyo3::import_exception!(nacre._errors, InternalError);

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

pub fn value(data: &impl Serialize) -> Value {
    serde_json::to_value(data).expect("every key is a string")
}

pub fn refusal(error: Error) -> PyErr {
    let code = value(&error.code()).as_str().map(str::to_owned);
    InputError::new_err((error.to_string(), code, error.bodies().to_vec()))
}

/// The entries of an array of floats, in C's order.
pub fn numbers(array: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    PyBuffer::get(array)?.to_vec(array.py())
}

/// A flat NumPy array.
pub fn array<'py>(py: Python<'py>, numbers: &[f64]) -> Object<'py> {
    static FROM_BUFFER: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let bytes = PyByteArray::new_with(py, size_of_val(numbers), |bytes| {
        for (place, number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
            *place = number.to_ne_bytes();
        }
        Ok(())
    })?;
    FROM_BUFFER
        .import(py, "numpy", "frombuffer")?
        .call1((bytes,))
}

/// JSON has `null` for a float that is not finite.
fn float(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// As `json.loads` would give it, but with an array for each list of floats.
pub fn object<'py>(py: Python<'py>, value: &Value) -> Object<'py> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Bool(flag) => flag.into_bound_py_any(py),
        Value::String(text) => text.into_bound_py_any(py),
        Value::Number(number) => match number.as_i64() {
            Some(whole) => whole.into_bound_py_any(py),
            None => float(value).into_bound_py_any(py),
        },
        Value::Array(items) if items.iter().any(Value::is_f64) && items.iter().all(is_float) => {
            array(py, &items.iter().map(float).collect::<Vec<_>>())
        }
        Value::Array(items) => {
            let items: PyResult<Vec<_>> = items.iter().map(|item| object(py, item)).collect();
            Ok(PyList::new(py, items?)?.into_any())
        }
        Value::Object(fields) => {
            let dict = PyDict::new(py);
            for (name, field) in fields {
                dict.set_item(name, object(py, field)?)?;
            }
            Ok(dict.into_any())
        }
    }
}

fn is_float(value: &Value) -> bool {
    value.is_f64() || value.is_null()
}

/// For each field of some records, all its numbers in one list. Millions of records would not fit
/// as Python objects.
pub fn columns(records: &[impl Serialize]) -> BTreeMap<String, Vec<f64>> {
    fn append(column: &mut Vec<f64>, value: &Value) {
        match value {
            Value::Array(items) => items.iter().for_each(|item| append(column, item)),
            _ => column.push(float(value)),
        }
    }
    let mut columns = BTreeMap::new();
    for record in records {
        if let Value::Object(fields) = value(record) {
            for (name, field) in fields {
                append(columns.entry(name).or_default(), &field);
            }
        }
    }
    columns
}
