//! An audit as one report.

use std::sync::Arc;

use crate::interpret::Counts;
use crate::report::{Notes, Page, Periods, Report, Stream, page};

use super::as_of::counts_as_of;
use super::{Audit, disorder};

/// A whole report, and what its page is drawn from.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pub report: Report,
    events: Stream,
    closed_cases: Option<Stream>,
}

impl Snapshot {
    /// The report as one HTML page. `logs` say where the events came from.
    pub fn page(&self, spec_text: &str, title: &str, logs: &[String]) -> String {
        page(&Page {
            report: &self.report,
            events: &self.events,
            closed_cases: self.closed_cases.as_ref(),
            spec_text,
            title,
            logs,
        })
    }
}

impl Audit {
    /// The report as of a time, or else as of the latest event, with further warnings after the
    /// state's own. It closes no case.
    pub fn snapshot(&mut self, as_of: Option<i64>, warnings: &[String]) -> Snapshot {
        let (mut report, counts, closed_counts) = self.report_and_counts(as_of, warnings);
        report.periods = self.periods();
        let stream = |(audit, counts): (&Self, Counts)| Stream {
            program: Arc::clone(audit.monitor.program()),
            counts,
            history: audit.history.clone(),
        };
        Snapshot {
            report,
            events: stream((self, counts)),
            closed_cases: self.closed().zip(closed_counts).map(stream),
        }
    }

    /// The same report without its periods, which only what is printed or drawn needs.
    pub(super) fn report(&mut self, as_of: Option<i64>, warnings: &[String]) -> Report {
        self.report_and_counts(as_of, warnings).0
    }

    pub(super) fn periods(&self) -> Option<Periods> {
        Periods::of(&self.monitor, self.closed().map(|closed| &closed.monitor))
    }

    /// The notes of a report, with further warnings after the state's own.
    pub fn notes(&self, warnings: &[String]) -> Notes {
        let reasons = self.skipped.reasons.iter();
        let reasons = reasons.map(|skip| (skip.reason.clone(), skip.rows));
        let cases = self.casework.iter();
        let mut all = self.monitor.warnings();
        let streams = || [self].into_iter().chain(self.closed());
        all.extend(streams().find_map(|audit| disorder::warning(&audit.monitor)));
        all.extend(streams().filter_map(|audit| self.drift_warning_of(audit)));
        all.extend(cases.clone().flat_map(|it| it.warnings(&self.monitor)));
        all.extend(self.warnings.iter().chain(warnings).cloned());
        Notes {
            skipped: reasons
                .chain(cases.flat_map(|it| it.skipped_because()))
                .collect(),
            missing_words: self.monitor.missing_words.clone(),
            as_of: None,
            warnings: all,
        }
    }

    /// `stream` is this audit, or that of its closed cases.
    pub(super) fn drift_warning_of(&self, stream: &Self) -> Option<String> {
        let has_stretches = (self.monitor.program().streams()).any(|it| !it.watches.is_empty());
        stream
            .drift
            .warning(stream.monitor.program(), has_stretches)
    }

    /// Where the windows of time end, for the outer program and for that of closed cases.
    pub(super) fn ends_of_windows(&self, as_of: Option<i64>) -> [Option<i64>; 2] {
        let Some(cases) = &self.casework else {
            return [as_of, None];
        };
        match as_of.and_then(|time| cases.end_of_windows(time)) {
            end if cases.is_of_sequences() => [end, None],
            end => [as_of, end],
        }
    }

    /// With the counts of the outer program, and of that of closed cases.
    fn report_and_counts(
        &mut self,
        as_of: Option<i64>,
        warnings: &[String],
    ) -> (Report, Counts, Option<Counts>) {
        let notes = Notes {
            as_of,
            ..self.notes(warnings)
        };
        let [end, closed_end] = self.ends_of_windows(as_of);
        let counts = counts_as_of(&mut self.monitor, end);
        let mut report = Report::new(self.monitor.program(), &counts, notes);
        let Some(cases) = &mut self.casework else {
            return (report, counts, None);
        };
        cases.add_to(&mut report, &counts);
        let notes = Notes {
            missing_words: cases.missing_words(),
            ..Notes::default()
        };
        let closed_counts = cases.closed.as_mut().map(|closed| {
            let counts = counts_as_of(&mut closed.monitor, closed_end);
            report.add_closed_cases(Report::new(closed.monitor.program(), &counts, notes));
            counts
        });
        (report, counts, closed_counts)
    }
}
