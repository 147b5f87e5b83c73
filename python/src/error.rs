//! The one exception, which carries the library's message.

use pyo3::PyErr;
use pyo3::exceptions::PyException;

pyo3::create_exception!(treering, Error, PyException, "What treering could not do, with the cause.");

pub(crate) fn failed(cause: impl ToString) -> PyErr {
    Error::new_err(cause.to_string())
}
