//! The monitor behind `fairc.Monitor`.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fairc::__private::events::Batch;
use fairc::__private::interpret;
use fairc::__private::log::Decoder;
use fairc::__private::session::{self, Audit, StateFile};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{PyCapsule, PyDict};

use crate::errors::{data_error, state_error};
use crate::looks::Looks;
use crate::reading::Reading;
use crate::report::Report;
use crate::spec::{Spec, SpecSource};
use crate::{arrow, event, time};

/// To avoid deadlock, a thread releases Python's global interpreter lock before it waits for a lock
/// here.
#[pyclass(frozen, module = "fairc._native")]
pub struct Monitor {
    spec: Arc<Spec>,
    /// Held for the whole of a change, and taken before `current`. So changes take turns, and a
    /// report need not wait for a long update.
    turn: Mutex<Vec<Decoder>>,
    current: Mutex<Current>,
}

#[derive(Clone)]
struct Current {
    audit: Audit,
    looks: Looks,
}

#[pymethods]
impl Monitor {
    #[new]
    fn new(py: Python<'_>, source: SpecSource, per: Option<&str>) -> PyResult<Self> {
        let spec = Arc::new(py.detach(|| source.compile())?);
        let mut audit = Audit::new(interpret::Monitor::new(Arc::clone(&spec.program)));
        if let Some(period) = per.map(time::period).transpose()? {
            let counted = audit.monitor.count_periods(period);
            counted
                .map_err(|cause| PyValueError::new_err(format!("per cannot be used: {cause}")))?;
        }
        let options = time::options(&spec.program, None);
        let fields = spec.program.schema.fields.iter();
        let decoders = fields.map(|field| Decoder::with_options(field, &options));
        Ok(Self {
            turn: Mutex::new(decoders.collect()),
            current: Mutex::new(Current {
                audit,
                looks: Looks::Unseen,
            }),
            spec,
        })
    }

    #[getter]
    fn spec_warnings(&self) -> &str {
        &self.spec.warnings
    }

    #[getter]
    fn depends_on_order(&self) -> bool {
        self.spec.program.window > 1
    }

    #[getter]
    fn events(&self, py: Python<'_>) -> u64 {
        lock(py, &self.current).audit.monitor.events()
    }

    fn needed_columns(&self, names: Vec<String>, count: Option<String>) -> PyResult<Vec<usize>> {
        arrow::needed_columns(&self.spec.program, &names, count)
    }

    /// The last microsecond that an update with this `as_of` counts.
    fn cutoff(&self, as_of: &str) -> PyResult<Option<i64>> {
        time::as_of(&self.spec.program, as_of).map(time::cutoff)
    }

    /// Counts in a copy, so that an error changes nothing.
    fn update(&self, stream: &Bound<'_, PyCapsule>, reading: Reading) -> PyResult<()> {
        let (py, options) = (stream.py(), reading.options(&self.spec.program)?);
        let reader = arrow::import(stream)?;
        let _turn = lock(py, &self.turn);
        let mut audit = lock(py, &self.current).audit.clone();
        time::check_not_past(&audit.monitor, options.as_of)?;
        py.detach(|| arrow::count(&mut audit, reader, &options))?;
        let mut current = lock(py, &self.current);
        if audit.monitor.events() > current.audit.monitor.events() {
            current.looks = current.looks.after_counting();
        }
        current.audit = audit;
        Ok(())
    }

    fn observe(&self, fields: &Bound<'_, PyDict>, plain: &Bound<'_, PyAny>) -> PyResult<()> {
        let (py, schema) = (fields.py(), &self.spec.program.schema);
        let mut decoders = lock(py, &self.turn);
        let mut batch = Batch::new(schema);
        batch.push(schema, &event::read(schema, &mut decoders, fields, plain)?);
        let mut current = lock(py, &self.current);
        current.audit.count(&batch).map_err(data_error)?;
        current.looks = current.looks.after_counting();
        Ok(())
    }

    fn gap(&self, py: Python<'_>) -> PyResult<()> {
        let _turn = lock(py, &self.turn);
        let batch = Batch {
            gaps: vec![0],
            ..Batch::new(&self.spec.program.schema)
        };
        lock(py, &self.current)
            .audit
            .count(&batch)
            .map_err(data_error)
    }

    /// With no `as_of`, it is as of the `cutoff` of an update, until a later event has been counted.
    fn report(&self, py: Python<'_>, as_of: Option<&str>, cutoff: Option<i64>) -> PyResult<Report> {
        let Current { audit, looks } = &mut *lock(py, &self.current);
        let as_of = match as_of {
            Some(text) => time::as_of(&self.spec.program, text)?.time(&audit.monitor),
            None => cutoff.filter(|_| cutoff >= audit.monitor.clock()),
        };
        time::check_not_past(&audit.monitor, as_of)?;
        if audit.monitor.events() > 0 {
            *looks = Looks::Seen.max(*looks);
        }
        Ok(py.detach(|| Report::new(&self.spec, audit, *looks, as_of)))
    }

    #[getter]
    fn obstacle_to_merging(&self) -> Option<String> {
        Some(self.spec.program.obstacle_to_merging()?.to_string())
    }

    /// Takes bytes, so that the later monitor's spec may differ as a saved state's may.
    /// Returns a warning if both have read one log.
    fn merge(&self, py: Python<'_>, state: &[u8], looks: usize) -> PyResult<Option<String>> {
        let _turn = lock(py, &self.turn);
        let mut current = lock(py, &self.current);
        let later = Audit::restore(&current.audit.monitor, state).map_err(state_error)?;
        let twice = |log| format!("both monitors have read {log}, so its rows are counted twice");
        let warning = current.audit.shared_log(&later).map(twice);
        current.audit.merge(later).map_err(state_error)?;
        current.looks = current.looks.after_merging(Looks::from_number(looks));
        Ok(warning)
    }

    /// The state and the looks, which `merge` takes.
    fn snapshot(&self, py: Python<'_>, with_history: bool) -> (Vec<u8>, usize) {
        let Current { mut audit, looks } = lock(py, &self.current).clone();
        if !with_history {
            audit.forget_history();
        }
        (audit.save(), looks as usize)
    }

    fn restore(&self, py: Python<'_>, state: &[u8], looks: usize) -> PyResult<()> {
        let mut current = lock(py, &self.current);
        current.audit = Audit::restore(&current.audit.monitor, state).map_err(state_error)?;
        current.looks = Looks::from_number(looks);
        Ok(())
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let Current { audit, looks } = &mut *lock(py, &self.current);
        let period = audit.monitor.period();
        *audit = py
            .detach(|| session::read_state(&audit.monitor, &path))
            .map_err(file_error)?;
        if let Some(period) = period {
            audit.monitor.count_periods(period).map_err(state_error)?;
        }
        if audit.monitor.events() > 0 {
            *looks = Looks::Loaded;
        }
        Ok(())
    }

    /// Returns a warning if sums that were loaded are not saved again.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Option<&'static str>> {
        let audit = &lock(py, &self.current).audit;
        py.detach(|| StateFile::lock(&path)?.save(audit))
            .map_err(file_error)?;
        Ok(audit.loss())
    }
}

fn lock<'a, T>(py: Python<'_>, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
    mutex
        .lock_py_attached(py)
        .unwrap_or_else(PoisonError::into_inner)
}

/// The fitting `OSError` if the system refused.
fn file_error(error: session::Error) -> PyErr {
    match &error {
        session::Error::File { cause, .. } => {
            std::io::Error::new(cause.kind(), error.to_string()).into()
        }
        _ => state_error(error),
    }
}
