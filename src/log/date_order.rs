//! Looking through a log for a date that tells the day from the month.
//!
//! The search starts at the first row, wherever the reader is. So the log's first such date decides,
//! for any number of threads and after any resume.

use super::input::{Input, Origin};
use super::reader::Body;
use super::rows::Row;
use super::text::Text;
use super::value::Clue;
use super::{ReadStatus, Reader};

impl Reader {
    /// Whether the log can be read a second time. Parquet from a pipe has been copied to a file.
    pub(super) fn can_look_ahead(&self) -> bool {
        self.store().is_some() || !matches!(self.body, None | Some(Body::Text(_)))
    }

    /// Reads the log's times until one gives a clue that `is_enough`, and says whether the order
    /// has now been settled. Errors are left for the reader proper to meet.
    pub(super) fn settle_date_order(&mut self, is_enough: fn(Clue) -> bool) -> bool {
        let Some((field, decoder)) = self.rows.clock().filter(|(_, times)| !times.has_order())
        else {
            return false;
        };
        let mut decoder = decoder.clone();
        let mut goes_on = |row: &mut dyn Row| {
            row.copies(field) == 0 || !is_enough(decoder.look_at(row.cell(field, 0)))
        };
        self.visit_rows(&mut |row| match &self.rows.sources {
            Some(sources) => goes_on(&mut sources.complete(row)),
            None => goes_on(row),
        });
        self.rows.clock().is_some_and(|(_, own)| {
            *own = decoder;
            own.has_order()
        })
    }

    /// Shows `visit` the rows from the first on, for as long as it gives true.
    fn visit_rows(&self, visit: &mut dyn FnMut(&mut dyn Row) -> bool) -> Option<()> {
        let mut goes_on = true;
        #[cfg(feature = "parquet")]
        if let Some(Body::Parquet(parquet)) = &self.body {
            let mut parquet = parquet.reopened();
            while goes_on && parquet.visit(|row| goes_on = visit(row)).ok()? {}
            return Some(());
        }
        let mut text = Text::new(Input::new(Origin::Stored(self.store()?.clone())));
        text.input.unwrap(&self.options).ok()??;
        let mut grammar = text
            .open(Some(&mut self.rows.clone()), &self.options)
            .ok()??
            .grammar;
        while goes_on {
            let parsed = text.parse_row(&mut grammar, &mut |row| {
                goes_on = visit(row);
                Ok(())
            });
            match parsed {
                Some(parsed) => text.settle(parsed, &mut grammar, |_, _| Ok(())).ok()?,
                None => goes_on = text.refill().ok()? == ReadStatus::More,
            }
        }
        Some(())
    }
}
