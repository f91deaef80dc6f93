//! The package's exceptions, which are defined in Python.

use std::fmt::Display;

use fairc::__private::log;
use pyo3::PyErr;

pyo3::import_exception!(fairc._errors, SpecError);
pyo3::import_exception!(fairc._errors, DataError);
pyo3::import_exception!(fairc._errors, StateError);

/// Why the reader refused a frame.
pub fn refusal(error: log::Error) -> PyErr {
    let mut message = error.frame_message();
    if error.can_be_skipped() {
        message += "\n  help: to leave such rows out, pass on_bad_row=\"skip\"";
    }
    data_error(message)
}

pub fn data_error(cause: impl Display) -> PyErr {
    DataError::new_err(cause.to_string())
}

pub fn state_error(cause: impl Display) -> PyErr {
    StateError::new_err(cause.to_string())
}
