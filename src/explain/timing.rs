//! When the means of an item are counted, in a spec that has cases.

use std::fmt::{self, Display, Formatter};

use serde::Serialize;

use crate::calendar::lookback_text;
use crate::runtime::Lookback;
use crate::spec::Cases;

const SECOND: f64 = 1e6;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "when")]
pub enum Timing {
    #[serde(rename = "at_once")]
    Immediate,
    /// This long after a case opened.
    #[serde(rename = "at_deadline")]
    Deadline { seconds: f64 },
    #[serde(rename = "at_end")]
    EndOfLogs,
}

impl Timing {
    /// For the items that read a follow-up, or for the others.
    pub fn new(cases: &Cases, reads_follow_ups: bool) -> Self {
        let longest = match cases {
            Cases::Sequences { within, .. } => *within,
            Cases::FollowUps(_) if !reads_follow_ups => return Self::Immediate,
            Cases::FollowUps(kinds) => kinds.iter().filter_map(|kind| kind.within).max(),
        };
        longest.map_or(Self::EndOfLogs, |micros| Self::Deadline {
            seconds: micros as f64 / SECOND,
        })
    }
}

impl Display for Timing {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Immediate => write!(f, "at once, because it reads no follow-up"),
            Self::Deadline { seconds } => {
                let span = lookback_text(Lookback::Microseconds((seconds * SECOND).round() as u64));
                write!(f, "when its case closes, {span} after it opened")
            }
            Self::EndOfLogs => write!(f, "at the end of the logs, which are taken to be finished"),
        }
    }
}
