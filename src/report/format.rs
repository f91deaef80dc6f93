//! The choice of writer.

use super::{Report, csv, prometheus, table};

/// How a report is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// For people
    #[default]
    Table,
    /// One line for each report
    Json,
    /// One row for each measure and requirement
    Csv,
    /// Prometheus's text format
    Prometheus,
}

/// Writes one report after another as a single stream.
#[derive(Debug)]
pub struct Printer {
    format: Format,
    coloured: bool,
    started: bool,
}

impl Printer {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            coloured: false,
            started: false,
        }
    }

    /// Whether a table gets ANSI styles.
    pub fn coloured(self, coloured: bool) -> Self {
        Self { coloured, ..self }
    }

    /// The stream's next piece, which ends a line.
    pub fn print(&mut self, report: &Report) -> String {
        let started = std::mem::replace(&mut self.started, true);
        let separator = if started { "\n" } else { "" };
        match self.format {
            Format::Table if self.coloured => format!("{separator}{}", table::write(report)),
            Format::Table => format!("{separator}{report}"),
            Format::Json => report.to_json() + "\n",
            Format::Csv if started => csv::rows(report),
            Format::Csv => csv::header(report) + &csv::rows(report),
            Format::Prometheus => format!("{separator}{}", prometheus::write(report)),
        }
    }
}

/// The table, with no styles.
impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        anstream::adapter::strip_str(&table::write(self)).fmt(f)
    }
}
