//! The monitor behind `fairc.Monitor`.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fairc::__private::calendar;
use fairc::__private::events::Batch;
use fairc::__private::interpret::{self, Clocks};
use fairc::__private::log::Decoder;
use fairc::__private::runtime::NO_TIME;
use fairc::__private::session::{self, AsOf, Audit, Complete, StateFile, has_deadlines};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::{PyCapsule, PyDict};

use crate::cases::{Closing, closing_error};
use crate::errors::{data_error, state_error};
use crate::kind::Kind;
use crate::looks::Looks;
use crate::places::Places;
use crate::reading::{self, Reading};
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
    /// It has the decoders of each kind of event.
    turn: Mutex<Vec<Vec<Decoder>>>,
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
        let mut audit = spec.limited(Audit::new(interpret::Monitor::new(Arc::clone(
            &spec.program,
        ))));
        if let Some(period) = per.map(time::period).transpose()? {
            let counted = audit.count_periods(period);
            counted
                .map_err(|cause| PyValueError::new_err(format!("per cannot be used: {cause}")))?;
        }
        let options = time::options(&spec.program, None);
        let decoders = Kind::all(&spec.program).map(|kind| {
            let fields = kind.schema.fields.iter();
            Vec::from_iter(fields.map(|field| Decoder::with_options(field, &options)))
        });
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

    #[getter]
    fn has_keys(&self) -> bool {
        self.spec.program.cases.is_some()
    }

    #[getter]
    fn has_deadlines(&self) -> bool {
        has_deadlines(&self.spec.program)
    }

    #[getter]
    fn has_time(&self) -> bool {
        self.spec.program.event_schema().clock().is_some()
    }

    #[getter]
    fn follow_ups(&self) -> Vec<&str> {
        Kind::all(&self.spec.program)
            .filter_map(Kind::name)
            .collect()
    }

    fn needed_columns(
        &self,
        kind: Option<&str>,
        names: Vec<String>,
        count: Option<String>,
    ) -> PyResult<Vec<usize>> {
        arrow::needed_columns(Kind::named(&self.spec.program, kind)?, &names, count)
    }

    /// The last microsecond that an update with this `as_of` counts.
    fn cutoff(&self, as_of: &str) -> PyResult<Option<i64>> {
        time::as_of(&self.spec.program, as_of).map(time::cutoff)
    }

    /// Counts a stream for each kind, the unnamed events first, and then moves the clock of the
    /// cases. It works on a copy, so that an error changes nothing.
    fn update(
        &self,
        py: Python<'_>,
        streams: Vec<(Option<String>, Bound<'_, PyCapsule>)>,
        reading: Reading,
    ) -> PyResult<()> {
        let program = &self.spec.program;
        let (options, closing) = (reading.options(program)?, reading.closing(program)?);
        let import = |(name, stream): &(Option<String>, _)| {
            Ok((
                Kind::named(program, name.as_deref())?,
                arrow::import(stream)?,
            ))
        };
        let readers = streams.iter().map(import).collect::<PyResult<Vec<_>>>()?;
        let _turn = lock(py, &self.turn);
        let mut audit = lock(py, &self.current).audit.clone();
        time::check_not_past(&audit, options.as_of)?;
        py.detach(|| {
            for (kind, reader) in readers {
                if let Some(closing) = closing.filter(|_| kind.name().is_some()) {
                    audit.pass_events(closing.complete, closing.lateness);
                }
                arrow::count(&mut audit, kind, reader, &options)?;
            }
            closing.map_or(Ok(()), |closing| closing.apply(&mut audit))
        })?;
        let mut current = lock(py, &self.current);
        if self.has_keys() || audit.monitor.events() > current.audit.monitor.events() {
            current.looks = current.looks.after_counting();
        }
        current.audit = audit;
        Ok(())
    }

    fn observe(
        &self,
        kind: Option<&str>,
        fields: &Bound<'_, PyDict>,
        plain: &Bound<'_, PyAny>,
    ) -> PyResult<()> {
        let (py, kind) = (fields.py(), Kind::named(&self.spec.program, kind)?);
        let decoders = &mut lock(py, &self.turn)[kind.position()];
        let batch = event::read(kind.schema, decoders, fields, plain)?;
        let mut current = lock(py, &self.current);
        kind.count(&mut current.audit, &batch)?;
        current.looks = current.looks.after_counting();
        Ok(())
    }

    fn gap(&self, py: Python<'_>) -> PyResult<()> {
        let _turn = lock(py, &self.turn);
        let batch = Batch {
            gaps: vec![0],
            ..Batch::new(self.spec.program.event_schema())
        };
        lock(py, &self.current)
            .audit
            .count(&batch)
            .map_err(data_error)
    }

    /// With no `as_of`, it is as of the `cutoff` of an update, until a later event has been counted.
    /// The cases that it closes, it closes in a copy.
    fn report(
        &self,
        py: Python<'_>,
        as_of: Option<&str>,
        cutoff: Option<i64>,
        lateness: Option<i64>,
        on_tie: &str,
    ) -> PyResult<Report> {
        let (program, on_tie) = (&self.spec.program, reading::on_bad_row(on_tie)?);
        let as_of = as_of.map(|text| time::as_of(program, text)).transpose()?;
        let closing = Closing::by_clock(program, as_of, lateness, on_tie)?;
        let Current { audit, looks } = &mut *lock(py, &self.current);
        let time = match as_of {
            Some(AsOf::Now) => Some(calendar::now()).max(audit.latest_time()),
            Some(as_of) => as_of.time(&audit.monitor),
            None => cutoff.filter(|_| cutoff >= audit.latest_time()),
        };
        time::check_not_past(audit, time)?;
        let seen = if audit.has_rows() {
            Looks::Seen.max(*looks)
        } else {
            *looks
        };
        let report = py.detach(|| match closing.or(Closing::at_end(program, on_tie)) {
            Some(closing) => {
                let mut copy = audit.clone();
                closing
                    .apply(&mut copy)
                    .map(|()| Report::new(&self.spec, &mut copy, seen, time))
            }
            None => Ok(Report::new(&self.spec, audit, seen, time)),
        })?;
        *looks = seen;
        Ok(report)
    }

    #[getter]
    fn obstacle_to_merging(&self) -> Option<String> {
        Some(self.spec.program.obstacle_to_merging()?.to_string())
    }

    #[getter]
    fn places(&self) -> Places {
        Places {
            spec: Arc::clone(&self.spec),
        }
    }

    /// Counts part of a piece, without the copy that `update` makes. After an error the monitor is
    /// of no use.
    fn feed(
        &self,
        kind: Option<&str>,
        stream: &Bound<'_, PyCapsule>,
        reading: Reading,
    ) -> PyResult<()> {
        let (py, program) = (stream.py(), &self.spec.program);
        let (kind, options) = (Kind::named(program, kind)?, reading.options(program)?);
        reading.closing(program)?;
        let reader = arrow::import(stream)?;
        let _turn = lock(py, &self.turn);
        let audit = &mut lock(py, &self.current).audit;
        py.detach(|| arrow::count(audit, kind, reader, &options))
    }

    /// Closes the cases of a piece that has all the rows of its keys. For `"latest"`, `latest` has
    /// the latest time of each kind in all pieces.
    fn finish_piece(
        &self,
        py: Python<'_>,
        reading: Reading,
        latest: HashMap<Option<String>, Option<i64>>,
    ) -> PyResult<()> {
        let program = &self.spec.program;
        let at_end = Closing::at_end(program, reading.options(program)?.on_bad_row);
        let _turn = lock(py, &self.turn);
        let audit = &mut lock(py, &self.current).audit;
        match reading.closing(program)?.or(at_end) {
            Some(closing) if closing.complete == Complete::Latest => {
                let mut times = Kind::all(program).map(|kind| {
                    let time = latest.get(&kind.name().map(str::to_owned));
                    time.copied().flatten().unwrap_or(NO_TIME)
                });
                let latest = Clocks {
                    events: times.next().unwrap_or(NO_TIME),
                    follow_ups: times.collect(),
                };
                let clocks = latest.allowing(closing.lateness);
                audit
                    .close_cases_by(&clocks, Complete::Latest, closing.on_tie)
                    .map_err(closing_error)
            }
            closing => closing.map_or(Ok(()), |closing| closing.apply(audit)),
        }
    }

    /// Takes in a piece of a Spark job, which shares no key with this one.
    fn add_piece(&self, py: Python<'_>, state: &[u8]) -> PyResult<()> {
        let _turn = lock(py, &self.turn);
        let audit = &mut lock(py, &self.current).audit;
        let piece = Audit::restore(&audit.monitor, state).map_err(state_error)?;
        audit.merge_other_keys(piece).map_err(state_error)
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
        let audit = Audit::restore(&current.audit.monitor, state).map_err(state_error)?;
        current.audit = self.spec.limited(audit);
        current.looks = Looks::from_number(looks);
        Ok(())
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let Current { audit, looks } = &mut *lock(py, &self.current);
        let period = audit.monitor.period();
        *audit = py
            .detach(|| session::read_state(&audit.monitor, &path))
            .map(|audit| self.spec.limited(audit))
            .map_err(file_error)?;
        if let Some(period) = period {
            audit.count_periods(period).map_err(state_error)?;
        }
        if audit.has_rows() {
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
