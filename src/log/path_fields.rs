//! Hides the fields that a log's path gives from the reader of its rows, and fills them in.

use std::borrow::Cow;
use std::sync::Arc;

use super::columns::fill_with;
use super::rows::Rows;
use crate::events::{Batch, Value};

impl Rows {
    /// Whether the log's path has a column that some field reads.
    pub fn may_read_path(&self) -> bool {
        !self.partition.0.is_empty() && self.partition.sources(&self.columns(), &[]).is_some()
    }

    /// Has the path give the columns that it can, of those that are not `present` in the log.
    pub fn find_sources(&mut self, present: &[String]) {
        if !self.partition.0.is_empty() {
            self.sources = self
                .partition
                .sources(&self.columns(), present)
                .map(Arc::new);
        }
    }

    /// The same for JSON, in which any later row may yet have such a column.
    pub fn find_defaults(&mut self, present: &[String]) {
        self.find_sources(present);
        if let Some(sources) = &mut self.sources {
            Arc::make_mut(sources).are_defaults = true;
        }
    }

    /// With just the decoders of the fields that the log itself gives, which is all that its reader
    /// knows of.
    pub fn in_log(&self) -> Cow<'_, Self> {
        let Some(sources) = &self.sources else {
            return Cow::Borrowed(self);
        };
        let (mut own, mut fields) = (self.clone(), 0..);
        own.decoders
            .retain(|_| fields.next().is_some_and(|field| sources.is_in_log(field)));
        Cow::Owned(own)
    }

    /// Has a fast path add rows, if the next may go by one. It sees only the log's own fields.
    pub fn read_fast<T>(
        &mut self,
        batch: &mut Batch,
        read: impl FnOnce(&mut Self, &mut Batch) -> T,
    ) -> Option<T> {
        if !self.takes_fast_path() {
            return None;
        }
        let Some(sources) = self.sources.clone() else {
            return Some(read(self, batch));
        };
        if sources.are_defaults {
            return None;
        }
        let constants = sources.constants().map(|(field, cell)| {
            Some((field, self.decoders[field].decode_plain(cell, self.mark)?))
        });
        let constants: Vec<_> = constants.collect::<Option<_>>()?;
        let take_out = |&(field, _): &(usize, Value)| {
            (self.decoders.remove(field), batch.columns.remove(field))
        };
        let taken = Vec::from_iter(constants.iter().rev().map(take_out));
        let outcome = read(self, batch);
        for ((field, value), (decoder, mut column)) in
            constants.into_iter().zip(taken.into_iter().rev())
        {
            fill_with(&mut column, &decoder.field, value, batch.rows);
            self.decoders.insert(field, decoder);
            batch.columns.insert(field, column);
        }
        Some(outcome)
    }
}
