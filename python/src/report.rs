//! A report, and what its page is drawn from.

use std::sync::Arc;

use fairc::__private::interpret::Counts;
use fairc::__private::report::{self, History, Notes, Page, covers_one_look};
use fairc::__private::session::{Audit, counts_as_of};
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
    pub fn new(spec: &Arc<Spec>, audit: &mut Audit, looks: Looks, as_of: Option<i64>) -> Self {
        let is_void = looks == Looks::Repeated && covers_one_look(&spec.program);
        let notes = audit.notes(is_void.then(|| REPEATED_LOOKS.to_owned()).as_slice());
        let counts = counts_as_of(&mut audit.monitor, as_of);
        let report = report::Report::of(&audit.monitor, &counts, Notes { as_of, ..notes });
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
