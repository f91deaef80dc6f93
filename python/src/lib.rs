//! The native half of the Python package. The classes that users see wrap these.

mod arrow;
mod cases;
mod errors;
mod event;
mod kind;
mod looks;
mod monitor;
mod places;
mod reading;
mod report;
mod spec;
mod time;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{monitor::Monitor, places::Places, report::Report, spec::decode_spec};

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }

    /// Runs the `fairc` command, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| fairc::__private::cli::main(arguments))
    }
}
