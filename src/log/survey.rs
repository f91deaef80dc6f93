//! A look at every column of some logs, for when there is no spec yet.

use std::path::{Path, PathBuf};

use super::error::{Error, Place, Problem};
use super::input::{Content, Input, Origin, Store};
use super::partition::Partition;
use super::reader::{about, name_with_sheet, open_named};
use super::rows::Row;
use super::skipped::FaultCounts;
use super::text::{Grammar, Text};
use super::value::Mark;
use super::{Options, ReadStatus, Skipped, find_column};

/// Each of many logs gives at least this many rows.
const MIN_SHARE: u64 = 100;

/// Learns about the columns of some logs from their rows.
pub trait Surveyor {
    fn new(columns: &[String], options: &Options) -> Self;
    /// Prepares for the rows of a log. `lacks` says whether a field would find no column in it.
    fn begin_log(&mut self, mark: Mark, lacks: &dyn Fn(usize) -> bool);
    /// Takes a row, whose fields are the columns.
    fn see(&mut self, row: &mut dyn Row);
}

pub struct Survey<S> {
    pub surveyor: S,
    pub rows: u64,
    /// Whether those are all the rows of the logs.
    pub is_whole: bool,
    pub is_json: bool,
    /// Whether it is text from a pipe, in which a reader cannot look ahead.
    pub is_piped_text: bool,
    /// The rows that no spec could read.
    pub skipped: Skipped,
    /// The columns that the surveyor is not shown, each with its type.
    pub unreadable: Vec<(String, String)>,
    /// What the user should know of how the logs are read.
    pub guesses: Vec<String>,
    /// The sheet that was taken, if another might have been meant.
    pub guessed_sheet: Option<String>,
    /// Those of the first log, and then those of its path.
    columns: Vec<String>,
}

/// A log whose start has been read.
struct Opened {
    name: String,
    body: Body,
    columns: Vec<String>,
    mark: Mark,
    guesses: Vec<&'static str>,
}

enum Body {
    Text(Box<(Text, Grammar)>),
    #[cfg(feature = "parquet")]
    Parquet(Box<super::arrow::Parquet>),
}

/// Shows a surveyor about `max_rows` rows at most, some from each log. There is at least one.
pub fn survey<S: Surveyor>(
    logs: &[PathBuf],
    options: &Options,
    max_rows: u64,
) -> Result<Survey<S>, Error> {
    let open = |path: &Path| {
        let (name, origin) = open_named(path)?;
        Ok::<_, Error>((Opened::new(&name, origin, options)?, Partition::of(path)))
    };
    let (first, partition) = open(&logs[0])?;
    let mut survey = Survey::new(&first, &partition, options);
    let opened = [Ok((first, partition))]
        .into_iter()
        .chain(logs[1..].iter().map(|path| open(path)));
    for (opened, left) in opened.zip((1..=logs.len() as u64).rev()) {
        let ((log, partition), share) = (opened?, max_rows.saturating_sub(survey.rows) / left);
        survey.add(log, &partition, options, share.max(MIN_SHARE.min(max_rows)))?;
    }
    Ok(survey)
}

/// Shows a surveyor all of a log that is in memory.
pub fn survey_bytes<S: Surveyor>(bytes: Vec<u8>, options: &Options) -> Result<Survey<S>, Error> {
    let log = Opened::new("log", Origin::Stored(Store::of_bytes(bytes)), options)?;
    let mut survey = Survey::new(&log, &Partition::default(), options);
    survey.add(log, &Partition::default(), options, u64::MAX)?;
    Ok(survey)
}

impl<S> Survey<S> {
    /// The same survey, with its surveyor as another type.
    pub fn convert<T: From<S>>(self) -> Survey<T> {
        Survey {
            surveyor: self.surveyor.into(),
            rows: self.rows,
            is_whole: self.is_whole,
            is_json: self.is_json,
            is_piped_text: self.is_piped_text,
            skipped: self.skipped,
            unreadable: self.unreadable,
            guesses: self.guesses,
            guessed_sheet: self.guessed_sheet,
            columns: self.columns,
        }
    }
}

impl<S: Surveyor> Survey<S> {
    fn new(first: &Opened, partition: &Partition, options: &Options) -> Self {
        let mut columns = first.columns.clone();
        let of_path = partition.columns().into_iter();
        columns.extend(
            of_path
                .filter(|column| find_column(column, &first.columns).is_empty())
                .map(str::to_owned),
        );
        let mut survey = Self {
            surveyor: S::new(&columns, options),
            rows: 0,
            is_whole: true,
            is_json: false,
            is_piped_text: false,
            skipped: Skipped::default(),
            unreadable: Vec::new(),
            guesses: Vec::new(),
            guessed_sheet: None,
            columns,
        };
        match &first.body {
            Body::Text(text) => {
                let (Text { input, .. }, grammar) = &**text;
                survey.is_json = matches!(grammar, Grammar::Json(_));
                survey.is_piped_text = input.store.is_none();
                survey.guessed_sheet = input
                    .sheet()
                    .filter(|it| it.is_guess)
                    .map(|it| it.name.clone());
            }
            #[cfg(feature = "parquet")]
            Body::Parquet(parquet) => survey.unreadable = parquet.unreadable_columns(),
        }
        survey
    }

    fn add(
        &mut self,
        mut log: Opened,
        partition: &Partition,
        options: &Options,
        max_rows: u64,
    ) -> Result<(), Error> {
        let sources = partition.sources_among(&self.columns, &log.columns);
        // In JSON an absent key is only a missing value.
        let is_json = matches!(&log.body, Body::Text(text) if matches!(text.1, Grammar::Json(_)));
        let mark = options.decimal_mark.map_or(log.mark, Mark::from);
        self.surveyor
            .begin_log(mark, &|field| !is_json && sources.is_nowhere(field));
        self.guesses
            .extend(log.guesses.iter().map(|guess| about(&log.name, guess)));
        let (end, mut faults, mut has_more) = (
            self.rows.saturating_add(max_rows),
            FaultCounts::default(),
            true,
        );
        while self.rows < end && has_more {
            let visited = log.body.visit(&mut faults, &mut |row| {
                self.surveyor.see(&mut sources.complete(row));
                self.rows += 1;
            });
            has_more = visited.map_err(|(place, problem)| Error::new(&log.name, place, problem))?;
        }
        self.is_whole &= !has_more;
        let mut skipped = Skipped::default();
        faults.describe(&log.name, &mut skipped);
        self.skipped.add(&skipped);
        Ok(())
    }
}

impl Opened {
    fn new(name: &str, origin: Origin, options: &Options) -> Result<Self, Error> {
        let (mut input, error) = (Input::new(origin), |problem| {
            Error::new(name, Place::Whole, problem)
        });
        let content = loop {
            if let Some(content) = input.unwrap(options).map_err(error)? {
                break content;
            }
        };
        let name = name_with_sheet(name, &input);
        match content {
            Content::Text => {
                let mut text = Text::new(input);
                let start = loop {
                    let start = text.open(None, options);
                    if let Some(start) =
                        start.map_err(|(place, problem)| Error::new(&name, place, problem))?
                    {
                        break start;
                    }
                };
                let body = Body::Text(Box::new((text, start.grammar)));
                Ok(Self {
                    name,
                    body,
                    columns: start.columns,
                    mark: start.mark,
                    guesses: start.guesses,
                })
            }
            #[cfg(feature = "parquet")]
            Content::Parquet => {
                let parquet =
                    super::arrow::Parquet::open(&mut input, None, options).map_err(error)?;
                let columns = parquet.columns().to_vec();
                Ok(Self {
                    name,
                    body: Body::Parquet(Box::new(parquet)),
                    columns,
                    mark: Mark::Unknown,
                    guesses: Vec::new(),
                })
            }
        }
    }
}

impl Body {
    /// Shows `see` the next row, unless that is bad or has yet to come. Says whether more may follow.
    fn visit(
        &mut self,
        faults: &mut FaultCounts,
        see: &mut dyn FnMut(&mut dyn Row),
    ) -> Result<bool, (Place, Problem)> {
        let (text, grammar) = match self {
            Self::Text(text) => &mut **text,
            #[cfg(feature = "parquet")]
            Self::Parquet(parquet) => {
                return parquet
                    .visit(see)
                    .map_err(|problem| (Place::Whole, problem));
            }
        };
        let parsed = text.parse_row(grammar, &mut |row| {
            see(row);
            Ok(())
        });
        let Some(parsed) = parsed else {
            return Ok(text.refill()? != ReadStatus::End);
        };
        text.settle(parsed, grammar, |fault, place| {
            faults.count(fault, place, 1);
            Ok(())
        })?;
        Ok(true)
    }
}
