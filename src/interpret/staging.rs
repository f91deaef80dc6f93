//! Counts windows apart by which of some ranges they fall in, such as buckets or calendar periods.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cells::Cells;
use super::prepared::Prepared;
use crate::lower::RegisterId;
use crate::runtime::Tally;

/// The owner adds the parts to its own sums before they take more bytes than this.
const MEMORY: usize = 4 << 20;

/// A set of tables for each range that has had events lately.
#[derive(Clone, Debug, Default)]
pub(super) struct Staging {
    /// By the start of the range.
    pub parts: BTreeMap<i64, Part>,
    bytes: usize,
}

/// What has been counted in one range.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub end: i64,
    pub events: u64,
    pub cells: Vec<Cells>,
}

impl Staging {
    /// The part that a position falls in, and where its range starts. `around` gives a new range.
    pub fn part_at(
        &mut self,
        position: i64,
        prepared: &Prepared,
        around: impl FnOnce(i64) -> Range<i64>,
    ) -> (i64, &mut Part) {
        let known = self
            .parts
            .range(..=position)
            .next_back()
            .filter(|(_, part)| position < part.end);
        let range = known.map_or_else(|| around(position), |(&start, part)| start..part.end);
        let part = self.parts.entry(range.start).or_insert_with(|| {
            let cells = Vec::from_iter(prepared.tables.tables.iter().map(Cells::new));
            self.bytes += 128 + cells.iter().map(Cells::footprint).sum::<usize>();
            Part {
                end: range.end,
                events: 0,
                cells,
            }
        });
        (range.start, part)
    }

    pub fn is_full(&self) -> bool {
        self.bytes > MEMORY
    }
}

impl Part {
    pub fn tally(&self, prepared: &Prepared, id: RegisterId) -> Tally {
        prepared.tally_in(&self.cells, id)
    }
}

/// The end of the run of rows from `start` whose times are all in a range, given that the first is.
pub(super) fn end_of_run(times: &[f64], start: usize, range: Range<i64>) -> usize {
    let range = range.start as f64..range.end as f64;
    let rest = &times[start + 1..];
    start
        + 1
        + rest
            .iter()
            .position(|time| !range.contains(time))
            .unwrap_or(rest.len())
}
