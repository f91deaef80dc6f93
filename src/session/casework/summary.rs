//! What the cases add to a report.

use crate::cases::Matches;
use crate::events::MissingWords;
use crate::interpret::Counts;
use crate::report::{CaseReport, FollowUpReport, Report, Time};
use crate::runtime::known_time;
use crate::spec::OutcomeSource;

use super::{Casework, has_deadlines};

impl Casework {
    /// Completes the report of the outer program, whose counts these are.
    pub fn add_to(&self, report: &mut Report, counts: &Counts) {
        let (program, progress) = (&self.program, self.stage.progress());
        let mut follow_ups = Vec::new();
        if self.is_of_sequences() {
            report.skipped = self.rows_read.1;
        }
        for (kind, matches) in program.follow_ups().iter().zip(self.matches()) {
            report.skipped = report.skipped.saturating_add(matches.skipped);
            follow_ups.push(FollowUpReport {
                name: kind.name.clone(),
                matched: matches.matched,
                unmatched: matches.unmatched,
                late: matches.late,
                without_time: matches.without_time,
            });
        }
        report.cases = Some(CaseReport {
            closed: progress.closed,
            open: self.all_cases().saturating_sub(progress.closed),
            reach: Time::on_clock_of(program, known_time(progress.reach)),
            has_deadlines: has_deadlines(program),
            is_at_latest: self.clock.is_at_latest,
            waiting_events: self.rows_read.0.saturating_sub(counts.events),
            late_events: progress.late,
            follow_ups,
            endings: self.endings(counts),
        });
    }

    /// Why follow-ups were skipped, and how many for each reason.
    pub fn skipped_because(&self) -> impl Iterator<Item = (String, u64)> {
        let kinds = self.program.follow_ups().iter().zip(&self.kinds);
        kinds.flat_map(|(kind, record)| {
            let reasons = record.skipped.reasons.iter();
            reasons.map(|skip| (format!("{}: {}", kind.name, skip.reason), skip.rows))
        })
    }

    /// The words that were taken for missing values, by the column of the outcome that they went into.
    pub fn missing_words(&self) -> MissingWords {
        let mut words = MissingWords::default();
        let Some(closed) = self.program.closed() else {
            return words;
        };
        for (kind, record) in self.program.follow_ups().iter().zip(&self.kinds) {
            for outcome in &kind.outcomes {
                if let OutcomeSource::Latest(field) = outcome.source {
                    for word in record.missing_words.of(&kind.schema[field].column) {
                        words.insert(&closed.schema[outcome.field].column, &word);
                    }
                }
            }
        }
        words
    }

    /// One for each kind.
    pub(super) fn matches(&self) -> Vec<Matches> {
        if self.is_of_sequences() {
            return Vec::new();
        }
        self.stage.counts().follow_ups
    }

    pub(super) fn all_cases(&self) -> u64 {
        *self.all_cases.get_or_init(|| {
            let counts = self.stage.counts();
            counts.closed + counts.open
        })
    }

    /// Each mean that steps out of a state in which cases ended, and their number.
    pub(super) fn endings(&self, counts: &Counts) -> Vec<(String, u64)> {
        let mut endings: Vec<(String, u64)> = Vec::new();
        let mut seen = std::collections::HashSet::new();
        for (label, register) in self.program.cases.iter().flat_map(|it| &it.endings) {
            if counts[*register].count > 0 && seen.insert(label) {
                endings.push((label.clone(), counts[*register].count));
            }
        }
        endings
    }
}
