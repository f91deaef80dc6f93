//! What an entry of a report is counted over.

use crate::lower::Program;
use crate::text::counted;

/// A spec with follow-ups has a program for each of these. Any other counts only events.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Unit {
    #[default]
    Event,
    ClosedCase,
}

impl Unit {
    pub fn of(program: &Program) -> Self {
        let has_outcomes = program.cases.is_none() && program.schema.added > 0;
        if has_outcomes {
            Self::ClosedCase
        } else {
            Self::Event
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Event => "event",
            Self::ClosedCase => "closed case",
        }
    }

    /// Such as `2,304 closed cases`.
    pub(super) fn counted(self, count: u64) -> String {
        counted(count, self.noun())
    }

    /// What follows the counts of some groups, to tell closed cases from events.
    pub(super) fn among(self) -> &'static str {
        match self {
            Self::Event => "",
            Self::ClosedCase => " among closed cases",
        }
    }

    /// The value of `over` in JSON, CSV and Prometheus.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Event => "events",
            Self::ClosedCase => "closed_cases",
        }
    }

    pub(super) fn is_event(&self) -> bool {
        *self == Self::Event
    }
}

impl serde::Serialize for Unit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.key())
    }
}
