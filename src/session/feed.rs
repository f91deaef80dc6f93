//! The logs of one kind of event, which have a ledger of their own.

use std::path::PathBuf;

use crate::log::Skipped;
use crate::lower::Program;
use crate::spec::Schema;

use super::ledger::Ledger;
use super::{Audit, Job, Session};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Feed {
    /// The unnamed events.
    Events,
    /// By position among the program's follow-ups.
    FollowUps(usize),
}

impl Feed {
    /// In the order in which they are read.
    pub fn all(program: &Program) -> Vec<Self> {
        let kinds = (0..program.follow_ups().len()).map(Self::FollowUps);
        [Self::Events].into_iter().chain(kinds).collect()
    }

    pub fn schema(self, program: &Program) -> &Schema {
        match self {
            Self::Events => program.event_schema(),
            Self::FollowUps(kind) => &program.follow_ups()[kind].schema,
        }
    }

    /// `None` for the unnamed events.
    pub fn name(self, program: &Program) -> Option<&str> {
        match self {
            Self::Events => None,
            Self::FollowUps(kind) => Some(&program.follow_ups()[kind].name),
        }
    }

    pub fn logs(self, job: &Job) -> &[PathBuf] {
        match self {
            Self::Events => &job.logs,
            Self::FollowUps(kind) => &job.follow_ups[kind],
        }
    }
}

impl Audit {
    /// How far a feed's logs have been read, and which of their rows were skipped.
    pub(super) fn intake(&self, feed: Feed) -> (&Ledger, &Skipped) {
        match (feed, &self.casework) {
            (Feed::FollowUps(kind), Some(cases)) => {
                (&cases.kinds[kind].ledger, &cases.kinds[kind].skipped)
            }
            _ => (&self.ledger, &self.skipped),
        }
    }

    pub(super) fn intake_mut(&mut self, feed: Feed) -> (&mut Ledger, &mut Skipped) {
        match (feed, &mut self.casework) {
            (Feed::FollowUps(kind), Some(cases)) => {
                let record = &mut cases.kinds[kind];
                (&mut record.ledger, &mut record.skipped)
            }
            _ => (&mut self.ledger, &mut self.skipped),
        }
    }
}

/// These are about the feed that is being read.
impl Session<'_> {
    pub(super) fn schema(&self) -> &Schema {
        self.feed.schema(self.audit.monitor.program())
    }

    pub(super) fn ledger(&self) -> &Ledger {
        self.ledger_of(&self.audit)
    }

    pub(super) fn ledger_of<'a>(&self, audit: &'a Audit) -> &'a Ledger {
        audit.intake(self.feed).0
    }

    pub(super) fn ledger_mut(&mut self) -> &mut Ledger {
        self.audit.intake_mut(self.feed).0
    }

    /// Whether the monitor counts the rows as they are read. Otherwise they wait in cases.
    pub(super) fn counts_at_once(&self) -> bool {
        let is_of_sequences = self
            .audit
            .casework
            .as_ref()
            .is_some_and(|it| it.is_of_sequences());
        self.feed == Feed::Events && !is_of_sequences
    }
}
