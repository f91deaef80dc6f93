//! A look at every column of a log, for when there is no spec yet.

use std::path::Path;

use super::error::{Error, Place, Problem};
use super::input::{Content, Input};
use super::reader::open_named;
use super::rows::Row;
use super::skipped::FaultCounts;
use super::text::{Grammar, Text};
use super::value::Mark;
use super::{Options, ReadStatus, Skipped};

/// Learns about a log's columns from its rows.
pub trait Surveyor {
    fn new(columns: &[String], mark: Mark, options: &Options) -> Self;
    /// Takes a row, whose fields are the columns.
    fn see(&mut self, row: &mut dyn Row);
}

pub struct Survey<S> {
    pub surveyor: S,
    pub rows: u64,
    /// Whether those are all the rows of the log.
    pub is_whole: bool,
    pub is_json: bool,
    /// Whether it is text from a pipe, in which a reader cannot look ahead.
    pub is_piped_text: bool,
    /// The rows that no spec could read.
    pub skipped: Skipped,
    /// The columns that the surveyor is not shown, each with its type.
    pub unreadable: Vec<(String, String)>,
    faults: FaultCounts,
}

/// Shows a surveyor at most `max_rows` rows of a log.
pub fn survey<S: Surveyor>(
    path: &Path,
    options: &Options,
    max_rows: u64,
) -> Result<Survey<S>, Error> {
    let (name, origin) = open_named(path)?;
    let survey = Survey::of(Input::new(origin), options, max_rows);
    let mut survey = survey.map_err(|(place, problem)| Error::new(&name, place, problem))?;
    survey.faults.describe(&name, &mut survey.skipped);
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
            faults: self.faults,
        }
    }
}

impl<S: Surveyor> Survey<S> {
    fn new(columns: &[String], mark: Mark, options: &Options) -> Self {
        let surveyor = S::new(
            columns,
            options.decimal_mark.map_or(mark, Mark::from),
            options,
        );
        Self {
            surveyor,
            rows: 0,
            is_whole: false,
            is_json: false,
            is_piped_text: false,
            skipped: Skipped::default(),
            unreadable: Vec::new(),
            faults: FaultCounts::default(),
        }
    }

    fn of(mut input: Input, options: &Options, max_rows: u64) -> Result<Self, (Place, Problem)> {
        loop {
            match input
                .unwrap(options)
                .map_err(|problem| (Place::Whole, problem))?
            {
                None => {}
                Some(Content::Text) => return Self::of_text(Text::new(input), options, max_rows),
                #[cfg(feature = "parquet")]
                Some(Content::Parquet) => {
                    return Self::of_parquet(input, options, max_rows)
                        .map_err(|problem| (Place::Whole, problem));
                }
            }
        }
    }

    fn of_text(mut text: Text, options: &Options, max_rows: u64) -> Result<Self, (Place, Problem)> {
        let mut start = loop {
            if let Some(start) = text.open(None, options)? {
                break start;
            }
        };
        let mut survey = Self::new(&start.columns, start.mark, options);
        survey.is_json = matches!(start.grammar, Grammar::Json(_));
        survey.is_piped_text = text.input.store.is_none();
        while survey.rows < max_rows && !survey.is_whole {
            let parsed = text.parse_row(&mut start.grammar, &mut |row| {
                survey.see(row);
                Ok(())
            });
            match parsed {
                Some(parsed) => text.settle(parsed, &mut start.grammar, |fault, place| {
                    survey.faults.count(fault, place, 1);
                    Ok(())
                })?,
                None => survey.is_whole = text.refill()? == ReadStatus::End,
            }
        }
        Ok(survey)
    }

    #[cfg(feature = "parquet")]
    fn of_parquet(mut input: Input, options: &Options, max_rows: u64) -> Result<Self, Problem> {
        let mut parquet = super::arrow::Parquet::open(&mut input, None, options)?;
        let mut survey = Self::new(parquet.columns(), Mark::Unknown, options);
        survey.unreadable = parquet.unreadable_columns();
        while survey.rows < max_rows && !survey.is_whole {
            survey.is_whole = !parquet.visit(|row| survey.see(row))?;
        }
        Ok(survey)
    }

    fn see(&mut self, row: &mut dyn Row) {
        self.surveyor.see(row);
        self.rows += 1;
    }
}
