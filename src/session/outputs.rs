//! Where reports go: standard output, a page and a metrics server.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use crate::replace::replace_file;
use crate::report::{CaseReport, MetricsServer, Printer, Recent, Report, Unit};
use crate::runtime::Verdict;

use super::as_of::present_buckets;
use super::pace::Pace;
use super::{AsOf, Audit, Error};

/// The user's end of a session.
pub trait Console {
    /// Writes results.
    fn print(&self, text: &str) -> io::Result<()>;
    fn note(&self, message: &str);
    fn warn(&self, message: &str);
    /// Shows that `done` of `total` bytes of the logs have been read.
    fn progress(&self, done: u64, total: u64);
}

/// An HTML report to write, and what it says beyond the counts.
#[derive(Debug)]
pub struct PageFile {
    pub path: PathBuf,
    pub title: String,
    pub spec_text: String,
    pub sources: Vec<String>,
}

/// The parts of a report that tell whether anything has changed.
#[derive(PartialEq)]
struct Outline {
    events: u64,
    skipped: u64,
    warnings: usize,
    stretches: Vec<Recent>,
    cases: Option<CaseReport>,
}

/// Everything that receives reports.
pub struct Outputs<'a> {
    pub console: &'a dyn Console,
    pub server: Option<MetricsServer>,
    /// For every report, after the state's own.
    pub warnings: Vec<String>,
    pub as_of: AsOf,
    printer: Printer,
    page: Option<PageFile>,
    /// That of the last report that was printed.
    printed: Option<Outline>,
    /// Under [`AsOf::Now`], where the windows of time ended when last looked at.
    buckets: Vec<i64>,
    /// The verdicts as last seen, if their changes are reported.
    verdicts: Option<Vec<Verdict>>,
    report_pace: Pace,
    page_pace: Pace,
}

impl<'a> Outputs<'a> {
    pub fn new(console: &'a dyn Console, printer: Printer, page: Option<PageFile>) -> Self {
        Self {
            console,
            server: None,
            warnings: Vec::new(),
            printer,
            page,
            as_of: AsOf::Latest,
            printed: None,
            buckets: Vec::new(),
            verdicts: None,
            report_pace: Pace::every(Duration::from_millis(100)),
            page_pace: Pace::every(Duration::from_secs(5)),
        }
    }

    /// The report so far. It has no periods, which only what is printed or drawn needs.
    pub fn report(&self, audit: &mut Audit) -> Report {
        audit.report(self.as_of.time(&audit.monitor), &self.warnings)
    }

    /// Every warning that reports carry.
    pub fn all_warnings(&self, audit: &Audit) -> Vec<String> {
        audit.notes(&self.warnings).warnings
    }

    /// Writes the last report everywhere, and gives its verdict.
    pub fn finish(&mut self, audit: &mut Audit) -> Result<Verdict, Error> {
        let mut report = self.report(audit);
        self.publish(&mut report, audit)?;
        let written = self.write_page(audit);
        let printed = match self.print(&mut report, audit) {
            Err(cause) if cause.is_closed_pipe() => Ok(()),
            other => other,
        };
        written.and(printed).map(|()| report.verdict())
    }

    /// From now on, prints a report whenever a verdict changes.
    pub(super) fn watch_verdicts(&mut self, audit: &mut Audit) {
        self.verdicts = Some(
            self.report(audit)
                .requirements
                .iter()
                .map(|r| r.verdict)
                .collect(),
        );
    }

    pub(super) fn has_page(&self) -> bool {
        self.page.is_some()
    }

    pub(super) fn note_news(&mut self) {
        self.report_pace.note_news();
        self.page_pace.note_news();
    }

    /// Brings up to date whichever outputs are live and due.
    pub(super) fn refresh(&mut self, audit: &mut Audit, is_idle: bool) -> Result<(), Error> {
        let is_watching = self.verdicts.is_some();
        if !is_watching && self.server.is_none() {
            return Ok(());
        }
        if self.as_of == AsOf::Now {
            let buckets = present_buckets(audit);
            if buckets != self.buckets {
                self.buckets = buckets;
                self.note_news();
            }
        }
        if let Some(started) = self.report_pace.start(is_idle) {
            self.publish(&mut self.report(audit), audit)?;
            self.report_pace.done(started);
        }
        if is_watching && is_idle && self.printed.is_none() {
            self.print(&mut self.report(audit), audit)?;
        }
        if let Some(started) = self.page_pace.start(is_idle) {
            self.write_page(audit)?;
            self.page_pace.done(started);
        }
        Ok(())
    }

    /// Prints a report with the audit's periods added, unless nothing has changed since the last.
    pub(super) fn print(&mut self, report: &mut Report, audit: &Audit) -> Result<(), Error> {
        let seen = Some(Outline {
            events: report.events,
            skipped: report.skipped,
            warnings: report.notes.warnings.len(),
            stretches: report.stretches.clone(),
            cases: report.cases.clone(),
        });
        if self.printed == seen {
            return Ok(());
        }
        self.printed = seen;
        report.periods = audit.periods();
        self.console
            .print(&self.printer.print(report))
            .map_err(Error::Output)
    }

    /// Serves a report, and prints it if a watched verdict has changed.
    pub(super) fn publish(&mut self, report: &mut Report, audit: &Audit) -> Result<(), Error> {
        if let Some(server) = &self.server {
            server.publish(report);
        }
        let mut has_changed = false;
        for (seen, requirement) in self.verdicts.iter_mut().flatten().zip(&report.requirements) {
            let (before, now) = (
                std::mem::replace(seen, requirement.verdict),
                requirement.verdict,
            );
            if before != now {
                let (name, unit) = (&requirement.name, requirement.unit);
                let counter = audit.closed().filter(|_| unit == Unit::ClosedCase);
                let events = counter.unwrap_or(audit).monitor.events();
                self.console.note(&format!(
                    "`{name}` went from {before} to {now} by {} {events}",
                    unit.noun()
                ));
                has_changed = true;
            }
        }
        if has_changed {
            self.print(report, audit)
        } else {
            Ok(())
        }
    }

    fn write_page(&self, audit: &mut Audit) -> Result<(), Error> {
        let Some(file) = &self.page else {
            return Ok(());
        };
        let snapshot = audit.snapshot(self.as_of.time(&audit.monitor), &self.warnings);
        let html = snapshot.page(&file.spec_text, &file.title, &file.sources);
        replace_file(&file.path, |out| out.write_all(html.as_bytes()))
            .map_err(Error::file("write", &file.path))
    }
}
