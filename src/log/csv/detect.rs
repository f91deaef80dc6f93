//! Finding a table's delimiter, header and columns in its first rows.

use super::layout::CsvLayout;
use super::sample::{Sample, SampleRow, usual_width};
use super::split::MAX_CELLS;
use super::stray_quotes::StrayQuotes;
use super::{Csv, guess};
use crate::log::error::Problem;
use crate::log::names::{find_columns, has_columns, is_numbered_column, numbered_column};
use crate::log::rows::Rows;
use crate::log::value::{Decoder, Mark, RawValue, folded, trim};
use crate::log::{Delimiter, Flaw, Options, Quote};

/// On a tie the first wins: a comma is likelier than the others to be part of a cell.
const DELIMITERS: [Delimiter; 5] = [
    Delimiter::TAB,
    Delimiter::SEMICOLON,
    Delimiter::BAR,
    Delimiter::COMMA,
    Delimiter::Spaces,
];
/// A stream with no header in this many rows is not waited for.
const PATIENCE: usize = 20;

pub struct Detected {
    pub csv: Csv,
    /// The bytes before the first row.
    pub start: usize,
    pub mark: Mark,
    pub columns: Vec<String>,
    /// Whether the rows start with a name that the header has no cell for.
    pub has_row_names: bool,
}

/// A table's names, and the rows under them.
struct Header<'a> {
    sample: &'a Sample<'a>,
    names: Vec<String>,
    first: usize,
    start: usize,
}

/// Finds the table in the first whole lines: the one with the columns of `wanted`, or if none are
/// wanted the likeliest. `None` if more lines may help, unless `enough` says not to wait for them.
pub fn detect(
    lines: &[u8],
    enough: bool,
    wanted: Option<&Rows>,
    options: &Options,
) -> Result<Option<Detected>, Problem> {
    let delimiters = options
        .delimiter
        .as_ref()
        .map_or(&DELIMITERS[..], std::slice::from_ref);
    let samples: Vec<_> = delimiters
        .iter()
        .map(|&delimiter| match options.quote {
            Some(quote) => Sample::new(lines, delimiter, quote),
            None => Sample::with_likeliest_quote(lines, delimiter),
        })
        .collect();
    let likeliest = guess::likeliest(&samples);
    if likeliest.rows.is_empty() {
        let has_quote = lines.contains(&b'"');
        let unclosed = Problem::BadRow {
            fault: crate::log::Fault::UnclosedQuote,
            can_skip: false,
        };
        return if enough {
            Err(if has_quote { unclosed } else { Problem::Empty })
        } else {
            Ok(None)
        };
    }
    let columns = wanted.map(Rows::columns);
    let mut head = match (&options.columns, &columns) {
        (Some(names), _) => Header::given(&samples, names),
        (None, None) => Header::guessed(likeliest),
        (None, Some(columns)) => match Header::found(&samples, columns) {
            Some(head) => head,
            None if wanted
                .is_some_and(|wanted| goes_on_under(&samples, &options.earlier_header, wanted)) =>
            {
                Header::given(&samples, &options.earlier_header)
            }
            None if !enough && may_yet_come(likeliest, columns) => return Ok(None),
            None if columns.iter().all(|column| is_numbered_column(column)) => {
                Header::guessed(likeliest)
            }
            None => Header::at(likeliest, guess::first_row(&likeliest.rows)),
        },
    };
    if head.sample.rows[..head.first]
        .last()
        .is_some_and(SampleRow::is_too_wide)
    {
        return Err(Problem::TooManyColumns(MAX_CELLS));
    }
    let has_row_names = head.first > 0
        && guess::has_row_names(
            &head.sample.rows[head.first - 1],
            head.rows(),
            head.names.len(),
        );
    if has_row_names {
        head.names.insert(0, String::new());
    }
    let columns = columns.unwrap_or_else(|| head.distinct_names());
    let table = head.into_table(columns, wanted, options.quote)?;
    Ok(Some(Detected {
        has_row_names,
        ..table
    }))
}

/// Whether a table starts with rows that fit an earlier log's header, and with no header like it.
fn goes_on_under(samples: &[Sample], header: &[String], wanted: &Rows) -> bool {
    let Ok(copies) = find_columns(&wanted.columns(), header) else {
        return false;
    };
    let mut decoders = wanted.decoders.clone();
    let is_event = |row: &SampleRow| {
        let mut cells = decoders.iter_mut().zip(&copies);
        row.width() == header.len()
            && cells.all(|(decoder, copies)| {
                let text = row.text(copies[0]);
                [Mark::Point, Mark::Comma].iter_mut().any(|mark| {
                    let value = decoder.decode(RawValue::Text(text.as_bytes()), mark);
                    matches!(value, Ok(_) | Err(Flaw::AmbiguousDate | Flaw::AfterAsOf))
                })
            })
    };
    let names: Vec<_> = header
        .iter()
        .map(|name| folded(name))
        .filter(|name| !name.is_empty())
        .collect();
    let has_name = |row: &SampleRow| row.texts().iter().any(|text| names.contains(&folded(text)));
    let rows = Header::given(samples, header).rows();
    !rows.iter().take(1).any(has_name) && rows.iter().take(PATIENCE).any(is_event)
}

/// Whether these rows can all be titles.
fn may_yet_come(sample: &Sample, columns: &[String]) -> bool {
    let has_some = |row: &SampleRow| {
        let names = row.texts();
        columns
            .iter()
            .any(|column| has_columns(std::slice::from_ref(column), &names))
    };
    let is_table = |pair: &[SampleRow]| {
        pair[0].width() > 1 && pair[0].width() == pair[1].width() && has_some(&pair[0])
    };
    sample.rows.len() < PATIENCE && !sample.rows.windows(2).any(is_table)
}

impl<'a> Header<'a> {
    fn at(sample: &'a Sample, header: usize) -> Self {
        let row = &sample.rows[header];
        Self {
            sample,
            names: row.texts(),
            first: header + 1,
            start: row.span.end,
        }
    }

    fn given(samples: &'a [Sample], names: &[String]) -> Self {
        let fitting = |sample: &Sample| {
            sample
                .rows
                .iter()
                .filter(|row| row.width() == names.len())
                .count()
        };
        let likeliest = guess::likeliest(samples);
        let better = |best, next| {
            if fitting(next) > 2 * fitting(best) && names.len() > 1 {
                next
            } else {
                best
            }
        };
        Self {
            sample: samples.iter().fold(likeliest, better),
            names: names.to_vec(),
            first: 0,
            start: 0,
        }
    }

    fn guessed(sample: &'a Sample) -> Self {
        if let [header, rows @ ..] = &sample.rows[..]
            && guess::has_row_names(header, rows, header.width())
        {
            return Self::at(sample, 0);
        }
        let first = guess::first_row(&sample.rows);
        if guess::is_header(&sample.rows[first..]) {
            return Self::at(sample, first);
        }
        // With no header to mark where the table starts, only a line of one cell is surely a title.
        let width = usual_width(&sample.rows).map_or(1, |(width, _)| width);
        let first = sample.rows[..first]
            .iter()
            .take_while(|row| row.width() == 1)
            .count();
        Self {
            sample,
            names: (0..width).map(numbered_column).collect(),
            first,
            start: sample.rows[first].span.start,
        }
    }

    /// The first line that has the columns. A title may name them too, so a line that is as wide
    /// as the next, or as most under it, comes before one that is not.
    fn found(samples: &'a [Sample], columns: &[String]) -> Option<Self> {
        let headers = samples.iter().flat_map(|sample| {
            let is_header = move |at: &usize| has_columns(columns, &sample.rows[*at].texts());
            (0..sample.rows.len().min(200))
                .filter(is_header)
                .take(4)
                .map(move |at| Self::at(sample, at))
        });
        let ranked = headers.filter_map(|head| {
            let is_lone = head.names.len() == 1;
            let is_spaced = head.sample.delimiter == Delimiter::Spaces;
            let fits = usual_width(head.rows()).is_none_or(|(width, _)| width == head.width());
            let has_row = head
                .rows()
                .first()
                .is_some_and(|row| row.width() == head.names.len());
            // R leaves the column of row names out of the header.
            let lacks_name =
                usual_width(head.rows()).is_some_and(|(width, _)| width == head.names.len() + 1);
            let is_default = samples.len() == 1 || head.sample.delimiter == Delimiter::COMMA;
            let is_plausible = is_default || (!is_lone && (fits || lacks_name || !is_spaced));
            is_plausible.then_some((
                (
                    is_lone,
                    is_spaced,
                    !fits && !has_row,
                    head.sample.rows[head.first - 1].span.start,
                ),
                head,
            ))
        });
        ranked.min_by_key(|(rank, _)| *rank).map(|(_, head)| head)
    }

    fn rows(&self) -> &'a [SampleRow<'a>] {
        &self.sample.rows[self.first..]
    }

    /// The width of the rows, if they differ from the header only by empty cells at the end.
    fn width(&self) -> usize {
        let names = self.names.len();
        let Some((usual, 0.9..)) = usual_width(self.rows()) else {
            return names;
        };
        let is_padded =
            |row: &SampleRow| row.width() != usual || (names..usual).all(|at| row.is_empty(at));
        let is_unnamed = self
            .names
            .iter()
            .skip(usual)
            .all(|name| trim(name).is_empty());
        if is_unnamed && self.rows().iter().all(is_padded) {
            usual
        } else {
            names
        }
    }

    fn distinct_names(&self) -> Vec<String> {
        let mut seen = std::collections::HashSet::new();
        let names = self
            .names
            .iter()
            .filter(|name| !trim(name).is_empty() && seen.insert(*name));
        names.cloned().collect()
    }

    fn into_table(
        self,
        columns: Vec<String>,
        wanted: Option<&Rows>,
        quote: Option<Quote>,
    ) -> Result<Detected, Problem> {
        let (delimiter, width) = (self.sample.delimiter, self.width());
        let filled = width.min(self.names.len());
        let copies = find_columns(&columns, &self.names[..filled])?;
        let mut decoders = wanted.map_or_else(Vec::new, |rows| rows.decoders.clone());
        let numeric: Vec<_> = match wanted {
            Some(_) => decoders
                .iter()
                .zip(&copies)
                .filter(|(decoder, _)| decoder.is_numeric())
                .map(|(decoder, copies)| (copies[0], Some(decoder.is_whole())))
                .collect(),
            None => guess::numeric_columns(self.rows(), filled)
                .map(|at| (at, None))
                .collect(),
        };
        let mark = guess::decimal_mark(self.rows(), delimiter, &numeric);
        let takes_empty = |decoder: &mut Decoder| decoder.value(RawValue::Text(b"")).is_ok();
        let takes_empty_rows =
            (wanted.is_some() || width == 1) && decoders.iter_mut().all(takes_empty);
        let takes_empty_lines =
            takes_empty_rows && width == 1 && !self.sample.rows[0].has_doubled_end();
        // A key takes any text, so it would not notice the label of a row of totals.
        let is_first_key = |decoder: &Decoder, copies: &[usize]| decoder.is_key() && copies == [0];
        let reads_first_column = copies.iter().enumerate().any(|(field, copies)| {
            copies.contains(&0)
                && !decoders
                    .get(field)
                    .is_some_and(|decoder| is_first_key(decoder, copies))
        });
        let may_hide_totals = wanted.is_some()
            && !reads_first_column
            && decoders.iter_mut().zip(&copies).all(|(decoder, copies)| {
                decoder.is_numeric() || takes_empty(decoder) || is_first_key(decoder, copies)
            });
        let mut is_own_value = guess::own_values(self.rows(), &self.names);
        for (decoder, copies) in decoders.iter_mut().zip(&copies) {
            for &at in copies {
                is_own_value[at] |= decoder.spells(&self.names[at]);
            }
        }
        let fields = copies.iter().map(|copies| copies[0]).zip(decoders);
        let stray_quotes =
            StrayQuotes::new(delimiter, width, fields.collect()).filter(|_| quote.is_none());
        let layout = CsvLayout {
            delimiter,
            quote: self.sample.quote,
            is_typed: false,
            names: self.names,
            width,
            filled,
            copies,
            takes_empty_rows,
            takes_empty_lines,
            reads_first_column,
            may_hide_totals,
            is_own_value,
        };
        Ok(Detected {
            csv: Csv::new(layout, stray_quotes),
            start: self.start,
            mark,
            columns,
            has_row_names: false,
        })
    }
}
