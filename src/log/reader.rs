//! One log, from its first byte to batches of events.

use std::path::Path;

#[cfg(feature = "parquet")]
use super::arrow::Parquet;
use super::error::{Error, Place, Problem};
use super::input::{Content, Input, Origin, Store};
use super::partition::Partition;
use super::rows::Rows;
use super::text::{Grammar, Text};
use super::value::Clue;
use super::{Flaw, Options, Skipped, Units};
use crate::events::Batch;
use crate::spec::Schema;
use crate::text::{printable, quoted};

const PIECE: u64 = 2 << 20;

/// Reads one log of any format as a stream.
pub struct Reader {
    pub(super) name: String,
    pub(super) options: Options,
    pub(super) text: Text,
    /// `None` until the start of the log has been read.
    pub(super) body: Option<Body>,
    pub(super) rows: Rows,
    pub(super) skipped: Skipped,
    guesses: Vec<String>,
    /// An error that is still to be reported. The attempt may have used up the bytes that caused it.
    pub(super) failed_start: Option<Error>,
    /// How many bytes a thread takes at a time.
    pub(super) piece: u64,
}

pub(super) enum Body {
    Text(Box<Grammar>),
    #[cfg(feature = "parquet")]
    Parquet(Box<Parquet>),
}

/// What may follow a batch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadStatus {
    More,
    /// Nothing for now: a pipe is quiet, or a growing file has been read to its last whole row.
    Waiting,
    /// A growing file was cut or written anew in place, so it must be opened again.
    Truncated,
    End,
}

impl Reader {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path, schema: &Schema, options: &Options) -> Result<Self, Error> {
        let (name, origin) = open_named(path)?;
        let mut rows = Rows::new(schema, options);
        rows.partition = Partition::of(path);
        Ok(Self::new(name, origin, rows, options))
    }

    /// Opens a file that is still being written, whose last row counts only once its line has ended.
    pub fn open_growing(path: &Path, schema: &Schema, options: &Options) -> Result<Self, Error> {
        let reader = Self::open(path, schema, options)?;
        reader.store().inspect(|store| store.set_growing(true));
        Ok(reader)
    }

    pub fn from_bytes(name: &str, bytes: Vec<u8>, schema: &Schema, options: &Options) -> Self {
        let origin = Origin::Stored(Store::of_bytes(bytes));
        Self::new(name.to_owned(), origin, Rows::new(schema, options), options)
    }

    /// Leaves every row to the full rules, against which tests hold the fast paths.
    pub fn without_fast_paths(mut self) -> Self {
        self.rows.has_fast_paths = false;
        self
    }

    /// Gives threads pieces of another size, so that tests can split a small log.
    pub fn with_pieces_of(self, bytes: u64) -> Self {
        Self {
            piece: bytes,
            ..self
        }
    }

    /// Clears the batch and fills it with at most `max_rows` rows. It is empty unless the status is
    /// [`ReadStatus::More`], so the rows before a bad one arrive before its error does.
    pub fn read(&mut self, batch: &mut Batch, max_rows: usize) -> Result<ReadStatus, Error> {
        batch.clear();
        self.start()?;
        let status = self.rows.fill(batch, |rows, batch| match &mut self.body {
            None => Ok(ReadStatus::Waiting),
            #[cfg(feature = "parquet")]
            Some(Body::Parquet(parquet)) => parquet.read(rows, batch, max_rows),
            Some(Body::Text(grammar)) => self.text.read(grammar, rows, batch, max_rows),
        });
        self.rows.faults.describe(&self.name, &mut self.skipped);
        if let Err((_, problem)) = &status
            && problem.flaw() == Some(Flaw::AmbiguousDate)
            && self.settle_date_order(|clue| clue == Clue::Settles)
        {
            return self.read(batch, max_rows);
        }
        match status.map_err(|(place, problem)| Error::new(&self.name, place, problem))? {
            ReadStatus::Waiting if self.store().is_some_and(Store::was_cut) => {
                Ok(ReadStatus::Truncated)
            }
            status => Ok(status),
        }
    }

    /// The log's name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The rows that this reader has skipped.
    pub fn skipped(&self) -> &Skipped {
        &self.skipped
    }

    /// What the user should know of how the log is read.
    pub fn guesses(&self) -> &[String] {
        &self.guesses
    }

    /// What the numbers of this log and of those before it are in.
    pub fn units(&self) -> Units {
        self.rows.units()
    }

    /// The columns and values that are read from the log's path.
    pub fn partition(&mut self) -> Result<Vec<(String, String)>, Error> {
        if self.rows.may_read_path() {
            self.start()?;
        }
        Ok(self.used_partition())
    }

    pub(super) fn used_partition(&self) -> Vec<(String, String)> {
        self.rows
            .sources
            .as_ref()
            .map(|it| it.used())
            .unwrap_or_default()
    }

    /// About how many bytes have been read, and how many there are unless the log is a pipe.
    pub fn progress(&self) -> (u64, Option<u64>) {
        let total = self.store().and_then(|store| store.size().ok());
        #[cfg(feature = "parquet")]
        if let Some(Body::Parquet(parquet)) = &self.body {
            return (
                (parquet.share_read() * total.unwrap_or(0) as f64) as u64,
                total,
            );
        }
        let done = match (self.store(), self.text.input.plain_store()) {
            (Some(store), None) => store.reached(),
            // An unpacked file is larger than its archive.
            (Some(_), Some(plain)) => {
                let share = self.text.input.buffer.offset() as f64
                    / plain.size().unwrap_or(0).max(1) as f64;
                (share * total.unwrap_or(0) as f64).round() as u64
            }
            _ => self.text.input.buffer.offset(),
        };
        (done, total)
    }

    /// Whether a path still names the open file. After a rotation it does not.
    pub fn is_at(&self, path: &Path) -> bool {
        self.store().is_some_and(|store| store.is_at(path))
    }

    /// Takes a growing file's end to be final.
    pub fn stop_growing(&mut self) {
        self.store().inspect(|store| store.set_growing(false));
    }

    pub(super) fn new(name: String, origin: Origin, rows: Rows, options: &Options) -> Self {
        let text = Text::new(Input::new(origin));
        let mut options = options.clone();
        options.wanted = rows.columns();
        Self {
            name,
            options,
            guesses: Vec::new(),
            failed_start: None,
            text,
            body: None,
            rows,
            skipped: Skipped::default(),
            piece: PIECE,
        }
    }

    pub(super) fn store(&self) -> Option<&Store> {
        self.text.input.store.as_ref()
    }

    pub(super) fn error(&self, problem: Problem) -> Error {
        Error::new(&self.name, Place::Whole, problem)
    }

    /// Reads the start of the log, if that has come and is still to do.
    pub(super) fn start(&mut self) -> Result<(), Error> {
        if let Some(failure) = self.failed_start.take() {
            return Err(failure);
        } else if self.body.is_some() {
            return Ok(());
        }
        match self
            .text
            .input
            .unwrap(&self.options)
            .map_err(|problem| self.error(problem))?
        {
            None => {}
            Some(Content::Text) => {
                self.name = name_with_sheet(&self.name, &self.text.input);
                let start = self.text.open(Some(&mut self.rows), &self.options);
                if let Some(start) =
                    start.map_err(|(place, problem)| Error::new(&self.name, place, problem))?
                {
                    self.rows.mark = self.options.decimal_mark.map_or(start.mark, Into::into);
                    self.guesses = start
                        .guesses
                        .iter()
                        .map(|guess| about(&self.name, guess))
                        .collect();
                    self.body = Some(Body::Text(Box::new(start.grammar)));
                }
            }
            #[cfg(feature = "parquet")]
            Some(Content::Parquet) => {
                let parquet =
                    Parquet::open(&mut self.text.input, Some(&mut self.rows), &self.options);
                self.body = Some(Body::Parquet(Box::new(
                    parquet.map_err(|problem| self.error(problem))?,
                )));
            }
        }
        if self.can_look_ahead()
            && let Some((_, times)) = self.rows.clock()
        {
            times.await_order();
            // Otherwise the time of a broken row would depend on whether an earlier row had needed
            // the order.
            if self.rows.leaves_keyed_gaps() {
                self.settle_date_order(|clue| clue != Clue::None);
            }
        }
        Ok(())
    }
}

/// Opens a log, and gives its name in messages.
pub(super) fn open_named(path: &Path) -> Result<(String, Origin), Error> {
    let name = if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    };
    let origin =
        Origin::open(path).map_err(|cause| Error::new(&name, Place::Whole, cause.into()))?;
    Ok((name, origin))
}

/// A log's name in messages, once its layers are off.
pub(super) fn name_with_sheet(name: &str, input: &Input) -> String {
    let sheet = input
        .sheet()
        .map(|sheet| format!(", sheet {}", quoted(&sheet.name)));
    let sheet = sheet.unwrap_or_default();
    format!("{}{sheet}", name.strip_suffix(&sheet).unwrap_or(name))
}

pub(super) fn about(name: &str, guess: &str) -> String {
    format!("{}: {guess}", printable(name))
}
