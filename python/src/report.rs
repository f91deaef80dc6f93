//! A report, and what its page is drawn from.

use std::sync::Arc;

use fairc::__private::report::covers_one_look;
use fairc::__private::session::{Audit, Snapshot, has_deadlines};
use pyo3::prelude::*;

use crate::cases::NO_CLOCK;
use crate::looks::Looks;
use crate::spec::Spec;

#[pyclass(frozen, module = "fairc._native")]
pub struct Report {
    snapshot: Snapshot,
    spec: Arc<Spec>,
    /// A warning, if cases wait for a clock that has never been given.
    #[pyo3(get)]
    missing_clock: Option<&'static str>,
}

const REPEATED_LOOKS: &str = "a `pointwise` guarantee covers one look at a time fixed in advance, \
    and events were added after an earlier report or a `load`; `uniform` covers every look";

impl Report {
    pub fn new(spec: &Arc<Spec>, audit: &mut Audit, looks: Looks, as_of: Option<i64>) -> Self {
        let is_void = looks == Looks::Repeated && covers_one_look(&spec.program);
        let warning = is_void.then(|| REPEATED_LOOKS.to_owned());
        let lacks_clock =
            has_deadlines(&spec.program) && audit.has_rows() && !audit.has_case_clock();
        let warnings = warning
            .into_iter()
            .chain(lacks_clock.then(|| NO_CLOCK.to_owned()));
        Self {
            snapshot: audit.snapshot(as_of, &Vec::from_iter(warnings)),
            missing_clock: lacks_clock.then_some(NO_CLOCK),
            spec: Arc::clone(spec),
        }
    }
}

#[pymethods]
impl Report {
    fn json(&self) -> String {
        self.snapshot.report.to_json()
    }

    fn table(&self) -> String {
        self.snapshot.report.to_string()
    }

    fn fragment(&self) -> String {
        self.snapshot.report.to_html_fragment()
    }

    fn page(&self, py: Python<'_>) -> String {
        py.detach(|| self.snapshot.page(&self.spec.text, &self.spec.name, &[]))
    }
}
