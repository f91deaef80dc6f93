//! Results out: one [`Report`], and a writer for each format.

mod basis;
mod cases;
mod csv;
pub mod figures;
mod format;
mod guarantee;
mod history;
mod json;
mod mean;
mod measure;
mod page;
mod periods;
mod prometheus;
mod remarks;
mod requirement;
mod server;
mod stretch;
mod table;
mod trace;
mod unit;
mod witnesses;

use std::sync::Arc;

pub use basis::Basis;
pub use cases::{CaseReport, FollowUpReport};
pub use figures::Figures;
pub use format::{Format, Printer};
pub use guarantee::covers_one_look;
pub use history::{History, StoredTally};
pub use json::settings as settings_json;
pub use mean::Mean;
pub use measure::{Measure, Name};
pub use page::{Page, Stream, page};
pub use periods::{PeriodReport, Periods};
pub use requirement::{Check, Limit, Requirement};
pub use server::{MetricsServer, listen_address};
pub use stretch::{Alarm, Lately, Recent, Stretch, Time};
pub use table::plain_table;
pub use unit::Unit;

use crate::events::MissingWords;
use crate::interpret::{Counts, evaluate};
use crate::lower::Program;
use crate::runtime::Verdict;
use crate::spec::Settings;
use crate::text::{counted, grouped, quoted_list};

/// Everything that is known after some events. It serialises as the command line's JSON.
#[derive(Clone, Debug)]
pub struct Report {
    /// Events seen, those that `where` leaves out included.
    pub events: u64,
    /// Rows that were dropped.
    pub skipped: u64,
    /// Events that `where` left out, if the spec has a `where`.
    pub filtered_out: Option<u64>,
    /// For each optional field, the events without it.
    pub missing: Vec<(String, u64)>,
    /// For each field that had any, the words that were taken for missing values.
    pub missing_words: Vec<(String, Vec<String>)>,
    /// One for each entry of each measure, in the spec's order.
    pub measures: Vec<Measure>,
    /// One for each entry of each requirement, in the spec's order.
    pub requirements: Vec<Requirement>,
    /// Every mean that a measure or requirement uses, once.
    pub means: Vec<Arc<Mean>>,
    /// One for each span of `recent`.
    pub stretches: Vec<Recent>,
    /// The calendar periods, if they are counted and have been added.
    pub periods: Option<Periods>,
    /// The time that it was asked to be as of.
    pub as_of: Option<Time>,
    /// The cases, if the spec has keys.
    pub cases: Option<CaseReport>,
    pub settings: Settings,
    /// The most events that one mean reads at once.
    window: usize,
    pub notes: Notes,
}

/// What a report should say that the counts do not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// Why rows were skipped, and how many for each reason.
    pub skipped: Vec<(String, u64)>,
    /// The words that were taken for missing values, by column.
    pub missing_words: MissingWords,
    /// The time that the report was asked to be as of.
    pub as_of: Option<i64>,
    /// Reasons to doubt the guarantee.
    pub warnings: Vec<String>,
}

impl Report {
    /// Computes the intervals and verdicts, with no periods and no cases.
    pub fn new(program: &Program, counts: &Counts, notes: Notes) -> Self {
        let readings = evaluate(program, counts);
        let mut bases = basis::Bases::new(program, counts, &readings.intervals);
        let measures = measure::all(program, &readings, &mut bases);
        let requirements = requirement::all(program, counts, &readings, &mut bases);
        let missing = program.missing.iter().map(|&(field, register)| {
            let name = program.schema[field].name.clone();
            (name, counts[register].count)
        });
        let missing_words = program.missing.iter().filter_map(|&(field, register)| {
            let field = &program.schema[field];
            let words = notes.missing_words.of(&field.column);
            (counts[register].count > 0 && !words.is_empty()).then(|| (field.name.clone(), words))
        });
        Self {
            events: counts.events,
            skipped: counts.gaps,
            filtered_out: program.filtered_out.map(|register| counts[register].count),
            missing: missing.collect(),
            missing_words: missing_words.collect(),
            measures,
            requirements,
            means: bases.into_means(),
            stretches: Recent::all(program, counts),
            periods: None,
            as_of: Time::on_clock_of(program, notes.as_of),
            cases: None,
            settings: program.settings,
            window: program.window,
            notes,
        }
    }

    /// Violated if any requirement is; otherwise undecided if any is.
    pub fn verdict(&self) -> Verdict {
        [Verdict::Violated, Verdict::Undecided]
            .into_iter()
            .find(|&verdict| self.requirements.iter().any(|r| r.verdict == verdict))
            .unwrap_or(Verdict::Holds)
    }

    /// Those of every measure, and of every comparison of a requirement.
    fn bases(&self) -> impl Iterator<Item = &Basis> {
        let checks = self.requirements.iter().flat_map(|it| &it.checks);
        let measures = self.measures.iter().map(|measure| &measure.basis);
        measures.chain(checks.map(|check| &check.basis))
    }

    fn has_lately(&self) -> bool {
        self.requirements.iter().any(|r| r.lately.is_some())
    }

    /// Whether the spec uses `lately` or `recent`.
    fn has_stretches(&self) -> bool {
        self.has_lately() || !self.stretches.is_empty()
    }

    /// What was read and what was left out, a line for each.
    fn accounting(&self) -> Vec<String> {
        let mut lines = vec![counted(self.events, "event")];
        if let Some(time) = &self.as_of {
            lines[0] += &format!(", as of {time}");
        }
        lines.extend(self.cases.iter().flat_map(CaseReport::accounting));
        if let Some(count @ 1..) = self.filtered_out {
            lines.push(format!("{} left out by `where`", grouped(count)));
        }
        let missing = self.missing.iter().filter(|(_, count)| *count > 0);
        lines.extend(missing.map(|(field, count)| {
            let words = self.missing_words.iter().find(|(name, _)| name == field);
            let taken =
                words.map(|(_, words)| format!(", taking {} as missing", quoted_list(words)));
            let values = counted(*count, "missing value");
            format!("{values} of {field}{}", taken.unwrap_or_default())
        }));
        let mut unexplained = self.skipped;
        for (reason, count) in &self.notes.skipped {
            unexplained = unexplained.saturating_sub(*count);
            lines.push(format!("{} skipped: {reason}", counted(*count, "row")));
        }
        if unexplained > 0 {
            lines.push(format!("{} skipped", counted(unexplained, "row")));
        }
        for Recent { span, stretch, .. } in &self.stretches {
            lines.push(format!("{}: {stretch}", stretch::the_last(span)));
        }
        lines
    }
}
