//! Reading one file on several threads.
//!
//! A thread guesses that a piece starts at a line start, which is wrong inside quotes. A piece
//! counts only if the one before it ended where it began. Otherwise it is read again from there.

use std::sync::Mutex;

use super::input::{Input, Origin, Store};
use super::notation::Notation;
use super::ordered::in_order;
use super::reader::Body;
use super::rows::Rows;
use super::skipped::FaultCounts;
use super::text::{Grammar, Text, whole_lines};
use super::value::Clue;
use super::{ReadStatus, Reader};
use crate::events::Batch;

const BATCH: usize = 4096;
/// Each thread has buffers of its own, so their number bounds the memory.
const MAX_THREADS: usize = 32;
/// A longer row stops parallel reading, since a wrong guess about quotes can make any row look
/// long.
const MAX_ROW: usize = 512 << 10;

/// What a piece added to the caller's state, and to the reader's.
struct Piece<S> {
    state: S,
    span: std::ops::Range<u64>,
    lines: u64,
    /// Before it and after it.
    notations: [Notation; 2],
    faults: FaultCounts,
}

/// The callbacks with which the caller counts a piece.
struct Work<'a, S> {
    start: &'a (dyn Fn() -> S + Sync),
    observe: &'a (dyn Fn(&mut S, &Batch) -> bool + Sync),
}

impl Reader {
    /// Reads as much as it can in pieces. Each piece is observed into a state of its own, and
    /// `join` gets the states in order, with the reader just after that piece.
    ///
    /// It returns when `observe` or `join` gives false, and before any error. [`Self::read`] then
    /// reads the rest, which is all of a log that cannot be split.
    pub fn read_pieces<S: Send>(
        &mut self,
        threads: usize,
        start: impl Fn() -> S + Sync,
        observe: impl Fn(&mut S, &Batch) -> bool + Sync,
        mut join: impl FnMut(S, &Self) -> bool,
    ) {
        if threads < 2 || self.store().is_none() {
            return;
        }
        if let Err(failure) = self.start() {
            self.failed_start = Some(failure);
            return;
        }
        // A thread would stop at the first date that needs the order.
        self.settle_date_order(|clue| clue != Clue::None);
        let (threads, work) = (
            threads.min(MAX_THREADS),
            Work {
                start: &start,
                observe: &observe,
            },
        );
        match (&self.body, self.text.input.plain_store()) {
            (Some(Body::Text(grammar)), Some(store))
                if grammar.is_lines() && self.text.input.sheet().is_none() =>
            {
                let hand = Hand::new(store, grammar, &self.rows);
                self.read_text_pieces(threads, &hand, &work, &mut join);
            }
            #[cfg(feature = "parquet")]
            (Some(Body::Parquet(_)), _) => while self.read_row_groups(threads, &work, &mut join) {},
            _ => {}
        }
    }

    fn read_text_pieces<S: Send>(
        &mut self,
        threads: usize,
        hand: &Hand,
        work: &Work<S>,
        join: &mut dyn FnMut(S, &Self) -> bool,
    ) {
        let (first, size) = (
            self.text.input.buffer.offset(),
            hand.store.size().unwrap_or(0),
        );
        let len = self.piece;
        if size < first + 2 * len {
            return;
        }
        let edge = |piece: usize| size.min(first + piece as u64 * len);
        let shared = Mutex::new(self.rows.notation());
        let (store, grammar, rows) = (&hand.store, &hand.grammar, &hand.rows);
        let worker = || {
            let (mut hand, shared) = (Hand::new(store, grammar, rows), &shared);
            move |piece| {
                let start = if piece == 0 {
                    first
                } else {
                    hand.line_start(edge(piece))?
                };
                let notation = shared.lock().ok()?.clone();
                hand.forget_missing_words(grammar, rows);
                hand.read(start..edge(piece + 1), notation, work)
            }
        };
        let mut again = Hand::new(store, grammar, rows);
        in_order(
            threads,
            (size - first).div_ceil(len) as usize,
            worker,
            |index, guessed| {
                let (offset, known) = (self.text.input.buffer.offset(), self.rows.notation());
                let guessed =
                    guessed.filter(|piece| piece.span.start == offset && piece.follows(&known));
                let Some(piece) =
                    guessed.or_else(|| again.read(offset..edge(index + 1), known, work))
                else {
                    return false;
                };
                if !self.text.input.advance_to(piece.span.end).unwrap_or(false) {
                    // The file was truncated. The caller's sequential read will find its new end.
                    return false;
                }
                let state = self.take_piece(piece);
                let _ = shared
                    .lock()
                    .map(|mut shared| *shared = self.rows.notation());
                join(state, self)
            },
        );
    }

    /// Says whether it stopped only because the threads had started from an outdated notation.
    #[cfg(feature = "parquet")]
    fn read_row_groups<S: Send>(
        &mut self,
        threads: usize,
        work: &Work<S>,
        join: &mut dyn FnMut(S, &Self) -> bool,
    ) -> bool {
        let Some(Body::Parquet(parquet)) = &self.body else {
            return false;
        };
        let spans = parquet.pieces(self.piece.div_ceil(32));
        if spans.len() < 2 {
            return false;
        }
        let (open, rows) = (parquet.opener(), self.rows.clone());
        let worker = || {
            let (mut rows, spans, open, notation) = (rows.clone(), &spans, &open, rows.notation());
            move |index: usize| {
                let (span, mut parquet) = (spans[index].clone(), open(spans[index].clone()));
                rows.set_notation(&notation);
                let state = work.run(&mut rows, |rows, batch, max_rows| {
                    parquet.read(rows, batch, max_rows)
                })?;
                Some(Piece {
                    state,
                    span,
                    lines: 0,
                    notations: [notation.clone(), rows.notation()],
                    faults: std::mem::take(&mut rows.faults),
                })
            }
        };
        let mut is_outdated = false;
        in_order(threads, spans.len(), worker, |_, piece| {
            let (Some(piece), Some(Body::Parquet(parquet))) = (piece, &mut self.body) else {
                return false;
            };
            is_outdated = !piece.follows(&self.rows.notation());
            !is_outdated && {
                parquet.go_to(piece.span.end);
                join(self.take_piece(piece), self)
            }
        });
        is_outdated
    }

    fn take_piece<S>(&mut self, piece: Piece<S>) -> S {
        if let Some(notation) = piece.notation_after(&self.rows.notation()) {
            self.rows.set_notation(&notation);
        }
        self.rows.faults.add(piece.faults, self.text.lines);
        self.rows.faults.describe(&self.name, &mut self.skipped);
        self.text.lines += piece.lines;
        piece.state
    }
}

impl<S> Piece<S> {
    fn notation_after(&self, known: &Notation) -> Option<Notation> {
        known.after(&self.notations, !self.faults.is_empty())
    }

    /// Whether it was read as it would be after rows with this notation.
    fn follows(&self, known: &Notation) -> bool {
        self.notation_after(known).is_some()
    }
}

impl<S> Work<'_, S> {
    /// Observes the batches that `read` gives until it has no more.
    fn run<E>(
        &self,
        rows: &mut Rows,
        mut read: impl FnMut(&mut Rows, &mut Batch, usize) -> Result<ReadStatus, E>,
    ) -> Option<S> {
        rows.start_piece();
        let (mut state, mut batch) = ((self.start)(), rows.batch());
        while rows
            .fill(&mut batch, |rows, batch| read(rows, batch, BATCH))
            .ok()?
            == ReadStatus::More
        {
            (self.observe)(&mut state, &batch).then_some(())?;
        }
        Some(state)
    }
}

/// One thread's means of reading pieces of text.
struct Hand {
    store: Store,
    text: Text,
    grammar: Grammar,
    rows: Rows,
}

impl Hand {
    fn new(store: &Store, grammar: &Grammar, rows: &Rows) -> Self {
        let text = Text {
            max_row: MAX_ROW,
            ..Text::new(Input::new(Origin::Stored(store.clone())))
        };
        Self {
            store: store.clone(),
            text,
            grammar: grammar.clone(),
            rows: rows.clone(),
        }
    }

    /// Forgets the words for a missing value that earlier pieces met. Each word is reported only
    /// once, and the piece that reported it may have been thrown away as a wrong guess.
    fn forget_missing_words(&mut self, grammar: &Grammar, rows: &Rows) {
        if self.rows.missing_word_count() > rows.missing_word_count() {
            self.grammar.clone_from(grammar);
            self.rows.clone_from(rows);
        }
    }

    /// The start of the line that `edge` falls in.
    fn line_start(&self, edge: u64) -> Option<u64> {
        let from = edge.saturating_sub(16 << 10);
        Some(from + whole_lines(&self.store.bytes(from..edge).ok()?) as u64)
    }

    /// Reads the rows that are whole within a range of bytes.
    fn read<S>(
        &mut self,
        range: std::ops::Range<u64>,
        notation: Notation,
        work: &Work<S>,
    ) -> Option<Piece<S>> {
        let Self {
            store,
            text,
            grammar,
            rows,
        } = self;
        text.input
            .buffer
            .restart(store.piece(range.clone()), range.start);
        text.lines = 0;
        rows.set_notation(&notation);
        let state = work.run(rows, |rows, batch, max_rows| {
            text.read(grammar, rows, batch, max_rows)
        })?;
        let span = range.start..text.input.buffer.offset();
        Some(Piece {
            state,
            span,
            lines: text.lines,
            notations: [notation, rows.notation()],
            faults: std::mem::take(&mut rows.faults),
        })
    }
}
