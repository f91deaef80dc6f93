//! Reads most of a file on several threads, with the same results as on one.

use crate::events::{Batch, Values};
use crate::interpret::Monitor;
use crate::log::{OnBadRow, Reader};

use super::open::Bookmark;
use super::{Error, Session};

/// The memory for the pieces that are under way, of which each thread has about two.
const PIECE_MEMORY: usize = 32 << 20;
/// One counting thread keeps up with this many parsing threads.
const PARSERS_PER_COUNTER: usize = 4;

impl Session<'_> {
    /// Reads as far as threads help. The caller reads the rest, and so meets any bad row itself.
    pub(super) fn read_in_parallel(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
    ) -> Result<(), Error> {
        let threads = self.job.threads.get();
        let reports_early = (self.job.every.is_some() || self.job.follow) && self.counts_at_once();
        let has_cases = self.audit.casework.is_some();
        let options = &self.job.options;
        let may_skip = options.on_bad_row == OnBadRow::Skip || options.as_of.is_some();
        // Skipped rows are known only once a piece is finished, too late for a report that falls
        // inside it. And a whole batch opens its cases at once, too early for such a report.
        if threads == 1
            || (reports_early && may_skip)
            || (reports_early && has_cases && self.job.every.is_some())
        {
            Ok(())
        } else if !has_cases
            && self.events_until_due().is_none()
            && self.audit.monitor.program().merges_quickly()
        {
            self.merge_pieces(reader, bookmark, threads)
        } else {
            self.count_pieces(reader, bookmark, threads.min(PARSERS_PER_COUNTER))
        }
    }

    /// Each piece is counted on its own thread, and the states are merged in order.
    fn merge_pieces(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
        threads: usize,
    ) -> Result<(), Error> {
        let blank = self.audit.monitor.fresh(0);
        let threads = threads.min(PIECE_MEMORY / (2 * blank.footprint()).max(1));
        let observe = |monitor: &mut Monitor, batch: &Batch| monitor.observe(batch).is_ok();
        let mut outcome = Ok(());
        reader.read_pieces(
            threads.max(1),
            || blank.fresh(0),
            observe,
            |piece, reader| {
                self.note_news();
                outcome = self.audit.monitor.merge(&piece).map_err(Error::from);
                self.end_piece(reader, bookmark, &mut outcome)
            },
        );
        outcome
    }

    /// Pieces are only parsed on other threads, for when counting has to pause or to draw in order.
    fn count_pieces(
        &mut self,
        reader: &mut Reader,
        bookmark: &mut Bookmark,
        threads: usize,
    ) -> Result<(), Error> {
        let keep = |(batches, bytes): &mut (Vec<Batch>, usize), batch: &Batch| {
            batches.push(batch.clone());
            *bytes += footprint(batch);
            *bytes <= PIECE_MEMORY / (2 * threads)
        };
        let mut outcome = Ok(());
        reader.read_pieces(threads, Default::default, keep, |(batches, _), reader| {
            self.can_save = false;
            outcome = batches.iter().try_for_each(|batch| self.count(batch));
            self.end_piece(reader, bookmark, &mut outcome)
        });
        outcome
    }

    /// Whether to go on after a piece.
    fn end_piece(
        &mut self,
        reader: &Reader,
        bookmark: &mut Bookmark,
        outcome: &mut Result<(), Error>,
    ) -> bool {
        if outcome.is_ok() {
            self.mark(reader, bookmark);
            *outcome = self.do_chores(false);
        }
        outcome.is_ok() && !self.is_stopping()
    }
}

fn footprint(batch: &Batch) -> usize {
    let columns = batch.columns.iter().map(|column| {
        column.missing.len()
            + match &column.values {
                Values::Truths(values) => size_of_val(&values[..]),
                Values::Numbers(values) => size_of_val(&values[..]),
                Values::Variants(values) => size_of_val(&values[..]),
                Values::Keys(values) => size_of_val(&values[..]),
            }
    });
    columns.sum::<usize>()
        + size_of_val(&batch.keyed_gaps[..])
        + size_of_val(&batch.gaps[..])
        + size_of_val(&batch.counts[..])
}
