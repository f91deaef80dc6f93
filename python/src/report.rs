//! A report, and what its page is drawn from.

use std::sync::Arc;

use fairc::__private::interpret::Counts;
use fairc::__private::report::{self, History, Page};
use fairc::__private::session::Audit;
use fairc::__private::spec::Guarantee;
use pyo3::prelude::*;

use crate::looks::Looks;
use crate::spec::Spec;

#[pyclass(frozen, module = "fairc._native")]
pub struct Report {
    report: report::Report,
    spec: Arc<Spec>,
    counts: Counts,
    history: History,
}

const REPEATED_LOOKS: &str = "a `pointwise` guarantee covers one look at a time fixed in advance, \
    and events were added after an earlier report or a `load`; `uniform` covers every look";

impl Report {
    pub fn new(spec: &Arc<Spec>, audit: &mut Audit, looks: Looks) -> Self {
        let is_void =
            looks == Looks::Repeated && spec.program.settings.guarantee == Guarantee::Pointwise;
        let notes = audit.notes(is_void.then(|| REPEATED_LOOKS.to_owned()).as_slice());
        let counts = audit.monitor.settled_counts();
        let report = report::Report::new(&spec.program, &counts, notes);
        Self {
            report,
            spec: Arc::clone(spec),
            counts,
            history: audit.history().clone(),
        }
    }
}

#[pymethods]
impl Report {
    fn json(&self) -> String {
        self.report.to_json()
    }

    fn table(&self) -> String {
        self.report.to_string()
    }

    fn fragment(&self) -> String {
        self.report.to_html_fragment()
    }

    fn page(&self, py: Python<'_>) -> String {
        let page = Page {
            report: &self.report,
            program: &self.spec.program,
            counts: &self.counts,
            history: &self.history,
            spec_text: &self.spec.text,
            title: &self.spec.name,
            logs: &[],
        };
        py.detach(|| report::page(&page))
    }
}
