//! The package's exceptions, which are defined in Python.

use std::fmt::Display;

use pyo3::PyErr;

pyo3::import_exception!(fairc._errors, SpecError);
pyo3::import_exception!(fairc._errors, DataError);
pyo3::import_exception!(fairc._errors, StateError);

pub fn data_error(cause: impl Display) -> PyErr {
    DataError::new_err(cause.to_string())
}

pub fn state_error(cause: impl Display) -> PyErr {
    StateError::new_err(cause.to_string())
}
