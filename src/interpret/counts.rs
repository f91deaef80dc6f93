//! The sums that a report is computed from.

use crate::lower::RegisterId;
use crate::runtime::Tally;

/// A copy of a monitor's registers at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Events seen, those that `where` leaves out included.
    pub events: u64,
    /// Events that were dropped. Each still takes up a position in the stream.
    pub gaps: u64,
    /// One for each of the program's registers.
    pub tallies: Vec<Tally>,
}

impl std::ops::Index<RegisterId> for Counts {
    type Output = Tally;

    fn index(&self, id: RegisterId) -> &Tally {
        &self.tallies[id.0]
    }
}
