//! What a report says of cases, and how the entries over closed cases join the others.

use super::{Measure, Report, Requirement, Time};
use crate::text::{counted, grouped};

/// How far the cases have come, and what became of every row.
#[derive(Clone, Debug, PartialEq)]
pub struct CaseReport {
    pub closed: u64,
    pub open: u64,
    /// The latest time at which a closed case opened.
    pub reach: Option<Time>,
    /// Whether cases close by a clock. Otherwise the logs are taken to be finished.
    pub has_deadlines: bool,
    /// Whether the clock was last set from the times in the logs.
    pub is_at_latest: bool,
    /// With sequences, the events in open cases, which are not counted yet.
    pub waiting_events: u64,
    /// The unnamed events that may belong with rows which had been let go.
    pub late_events: u64,
    /// One for each kind. Sequences have none.
    pub follow_ups: Vec<FollowUpReport>,
    /// With sequences: each mean that steps out of a state in which cases ended, and their number.
    pub endings: Vec<(String, u64)>,
}

/// The rows of one kind that were not skipped. Each is in one of the counts.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct FollowUpReport {
    #[serde(skip)]
    pub name: String,
    pub matched: u64,
    pub unmatched: u64,
    pub late: u64,
    #[serde(skip)]
    pub without_time: u64,
}

impl CaseReport {
    pub fn is_of_sequences(&self) -> bool {
        self.follow_ups.is_empty()
    }

    /// Such as `6,217 cases opened by 2014-04-02; 997 are still open`.
    pub(super) fn summary(&self) -> String {
        let cases = counted(self.closed, "case");
        if !self.has_deadlines && self.open == 0 {
            return format!("{cases}, all closed: the logs were taken to be finished");
        }
        let closed = match &self.reach {
            _ if self.closed == 0 => "no case has closed".to_owned(),
            Some(reach) => format!("{cases} opened by {}", reach.day_or_time()),
            None => format!("{cases} closed"),
        };
        let open = match self.open {
            0 => "none is".to_owned(),
            1 => "1 is".to_owned(),
            open => format!("{} are", grouped(open)),
        };
        let waiting = match self.waiting_events {
            0 => String::new(),
            events => format!(", with {} not counted yet", counted(events, "event")),
        };
        format!("{closed}; {open} still open{waiting}")
    }

    /// The summary, and a line for each kind of follow-up.
    pub(super) fn accounting(&self) -> Vec<String> {
        let late = (self.late_events > 0).then(|| counted(self.late_events, "late event"));
        let kinds = self.follow_ups.iter().map(|kind| {
            let [matched, unmatched, late] = [kind.matched, kind.unmatched, kind.late].map(grouped);
            let without_time = match kind.without_time {
                0 => String::new(),
                rows => format!(", and {} without a time", counted(rows, "row")),
            };
            let name = &kind.name;
            format!("{name}: {matched} matched, {unmatched} unmatched, {late} late{without_time}")
        });
        let lines = [self.summary()].into_iter().chain(late);
        lines.chain(kinds).collect()
    }
}

impl Report {
    /// Takes in the report on the program for closed cases.
    pub fn add_closed_cases(&mut self, closed: Self) {
        self.measures.extend(closed.measures);
        self.requirements.extend(closed.requirements);
        sort_as_written(&mut self.measures, &mut self.requirements);
        self.missing.extend(closed.missing);
        self.missing_words.extend(closed.missing_words);
        self.means.extend(closed.means);
        self.stretches.extend(closed.stretches);
    }

    pub(super) fn has_follow_ups(&self) -> bool {
        (self.cases.as_ref()).is_some_and(|cases| !cases.is_of_sequences())
    }
}

pub(super) fn sort_as_written(measures: &mut [Measure], requirements: &mut [Requirement]) {
    measures.sort_by_key(|measure| measure.name.written_at);
    requirements.sort_by_key(|requirement| requirement.name.written_at);
}
