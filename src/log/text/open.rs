//! The start of a text log, which says how to read the rest.

use std::borrow::Cow;

use super::{Grammar, Text, count_lines, line_end, whole_lines};
use crate::log::error::{Place, Problem};
use crate::log::input::{Dialect, Fill};
use crate::log::json::{Framing, Json, lines_above_json};
use crate::log::rows::Rows;
use crate::log::value::Mark;
use crate::log::{Delimiter, Format, MAX_ROW, Options, Quote, csv};

/// This many bytes of whole lines are enough to tell a log's layout.
const SAMPLE: usize = 64 << 10;
/// How often a pipe is read for them. Each read can take a moment.
const MAX_READS: usize = 8;

const ROW_NAMES: &str = "the rows have one more cell than the header, so their first is taken for a row's name, as R writes it; if it is not, pass --columns and --skip-lines 1";

/// What the start of a log has shown.
pub struct Start {
    pub grammar: Grammar,
    pub mark: Mark,
    /// The wanted columns, or else all that there are.
    pub columns: Vec<String>,
    /// What the user should know of how the log is read.
    pub guesses: Vec<&'static str>,
}

impl Text {
    /// Goes to the first row. `None` if too little of the log has come yet.
    pub fn open(
        &mut self,
        wanted: Option<&mut Rows>,
        options: &Options,
    ) -> Result<Option<Start>, (Place, Problem)> {
        let start = self.find_start(wanted, options);
        self.input.buffer.keep_head();
        start.map_err(|problem| match problem {
            Problem::RowTooLong | Problem::BadRow { .. } => (self.place(0), problem),
            Problem::Empty if self.lines > 0 => (Place::Whole, Problem::AllSkipped),
            _ => (Place::Whole, problem),
        })
    }

    fn find_start(
        &mut self,
        mut wanted: Option<&mut Rows>,
        options: &Options,
    ) -> Result<Option<Start>, Problem> {
        let options = &*self.in_dialect(options)?;
        if !self.skip_lines(options.skip_lines)? {
            return Ok(None);
        }
        let enough = self.fill_sample()?;
        let (rest, ended) = (self.input.buffer.rest(), self.input.buffer.has_ended());
        let is_table = options.format == Some(Format::Csv);
        if rest.trim_ascii().len() < 2 && !enough {
            return Ok(None);
        }
        if let Some(framing) =
            Framing::of(rest, options.format).filter(|_| !is_table && !rest.trim_ascii().is_empty())
        {
            refuse_table_options(options, "JSON")?;
            if let Some(rows) = wanted.as_mut().filter(|rows| rows.may_read_path()) {
                rows.find_defaults(&Json::columns(framing, rest));
            }
            let columns = wanted.map_or_else(
                || Json::columns(framing, rest),
                |rows| rows.in_log().columns(),
            );
            let grammar = Grammar::Json(Json::new(framing, &columns));
            return Ok(Some(Start {
                grammar,
                mark: Mark::Unknown,
                columns,
                guesses: Vec::new(),
            }));
        }
        let lines = if ended {
            rest
        } else {
            &rest[..whole_lines(rest)]
        };
        if lines.is_empty() && rest.len() > MAX_ROW {
            return Err(Problem::RowTooLong);
        }
        let found = detect_table(lines, enough, wanted.as_deref_mut(), options);
        // With no columns to look for, any text passes for a table.
        let is_doubtful = found.is_err() || (wanted.is_none() && options.columns.is_none());
        if is_doubtful
            && !is_table
            && let Some(above) = lines_above_json(lines)
        {
            return Err(Problem::JsonBelow(self.lines + above));
        }
        let Some(mut found) = found? else {
            return Ok(None);
        };
        self.consume(found.start, count_lines(&lines[..found.start]));
        let mut guesses = Vec::from_iter(found.has_row_names.then_some(ROW_NAMES));
        if let Some(sheet) = self.input.sheet() {
            found.csv.set_typed();
            // The points in its numbers are our own, and say nothing of those in its text.
            found.mark = Mark::Unknown;
            guesses.extend(sheet.doubt);
        }
        Ok(Some(Start {
            guesses,
            grammar: Grammar::Csv(found.csv),
            mark: found.mark,
            columns: found.columns,
        }))
    }

    /// The options with the delimiter and the quotes of a table that fairc has written itself.
    fn in_dialect<'a>(&self, options: &'a Options) -> Result<Cow<'a, Options>, Problem> {
        let delimiter = match self.input.dialect {
            Dialect::Own => return Ok(Cow::Borrowed(options)),
            Dialect::Drawn => Delimiter::BAR,
            Dialect::Sheet(_) => {
                refuse_table_options(
                    &Options {
                        columns: None,
                        ..options.clone()
                    },
                    "a workbook",
                )?;
                Delimiter::COMMA
            }
        };
        Ok(Cow::Owned(Options {
            format: Some(Format::Csv),
            delimiter: Some(delimiter),
            quote: Some(Quote::Double),
            ..options.clone()
        }))
    }

    /// Passes a byte-order mark and the first lines, and says whether they have all come.
    fn skip_lines(&mut self, lines: u64) -> Result<bool, Problem> {
        loop {
            let buffer = &self.input.buffer;
            let (rest, ended) = (buffer.rest(), buffer.has_ended());
            if buffer.offset() == 0 && rest.starts_with("\u{feff}".as_bytes()) {
                self.consume(3, 0);
            } else if (self.lines >= lines && !rest.is_empty()) || (ended && rest.is_empty()) {
                return Ok(true);
            } else if let Some(len) = line_end(rest, ended) {
                self.consume(len, 1);
            } else if rest.len() > MAX_ROW {
                return Err(Problem::RowTooLong);
            } else if self.input.fill()? == Fill::Waiting {
                return Ok(false);
            }
        }
    }

    /// Reads what there is of a sample, and says whether that is all of it.
    fn fill_sample(&mut self) -> Result<bool, Problem> {
        for reads in 0.. {
            let (rest, ended) = (self.input.buffer.rest(), self.input.buffer.has_ended());
            let is_json =
                rest.len() >= SAMPLE && matches!(rest.trim_ascii_start(), [b'[', b'{', ..]);
            if ended || is_json || rest.len() > MAX_ROW || whole_lines(rest) >= SAMPLE {
                return Ok(true);
            }
            if (reads >= MAX_READS && self.input.store.is_none())
                || self.input.fill()? == Fill::Waiting
            {
                break;
            }
        }
        Ok(false)
    }
}

/// Finds a table with the wanted columns, apart from those that only its path has.
fn detect_table(
    lines: &[u8],
    enough: bool,
    wanted: Option<&mut Rows>,
    options: &Options,
) -> Result<Option<csv::Detected>, Problem> {
    let Some(rows) = wanted else {
        return csv::detect(lines, enough, None, options);
    };
    rows.sources = None;
    let whole = csv::detect(lines, enough, Some(rows), options);
    if matches!(whole, Ok(Some(_))) || !rows.may_read_path() {
        return whole;
    }
    rows.find_sources(&[]);
    let found = csv::detect(lines, enough, Some(&rows.in_log()), options)?;
    let (Some(table), Some(before)) = (&found, rows.sources.clone()) else {
        return Ok(found);
    };
    rows.find_sources(table.csv.names());
    if rows
        .sources
        .as_ref()
        .is_some_and(|now| now.used() == before.used())
    {
        return Ok(found);
    }
    csv::detect(lines, enough, Some(&rows.in_log()), options)
}

/// An option that would be ignored is an error, since the user expects it to do something.
pub fn refuse_table_options(options: &Options, format: &'static str) -> Result<(), Problem> {
    let given = [
        ("--columns", options.columns.is_some()),
        ("--delimiter", options.delimiter.is_some()),
        ("--quote", options.quote.is_some()),
    ];
    match given.into_iter().find(|&(_, is_given)| is_given) {
        Some((option, _)) => Err(Problem::UnusedOption { option, format }),
        None => Ok(()),
    }
}
