//! Python's values as the library's, and back.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyString};
use treering::{Language, MatchSettings, Value};

use crate::error::failed;

/// A parameter that Python has already made `None`, `int`, `float`, `str` or `bytes`.
pub(crate) fn parameter(value: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(if value.is_none() {
        Value::Null
    } else if value.is_instance_of::<PyString>() {
        Value::Text(value.extract()?)
    } else if value.is_instance_of::<PyBytes>() {
        Value::Blob(value.extract()?)
    } else if value.is_instance_of::<PyFloat>() {
        Value::Real(value.extract()?)
    } else {
        Value::Integer(value.extract()?)
    })
}

pub(crate) fn object(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Null => Ok(py.None().into_bound(py)),
        Value::Integer(number) => number.into_bound_py_any(py),
        Value::Real(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Blob(bytes) => bytes.into_bound_py_any(py),
    }
}

pub(crate) fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(failed)
}

/// Settings from JSON. They go by way of a value, so that an error names no line of a text that the user never saw.
pub(crate) fn settings<T: serde::de::DeserializeOwned>(json: &str) -> PyResult<T> {
    let value: serde_json::Value = serde_json::from_str(json).map_err(failed)?;
    serde_json::from_value(value).map_err(|error| failed(format!("a setting is wrong: {error}")))
}

pub(crate) fn language(name: &str) -> PyResult<&'static Language> {
    Language::named(name).ok_or_else(|| {
        let names = Vec::from_iter(Language::all().iter().map(|language| language.name()));
        failed(format!("there is no language `{name}`; give one of {}", names.join(", ")))
    })
}

pub(crate) fn matching(label: &str) -> PyResult<MatchSettings> {
    label.parse().map_err(failed)
}
