//! The options of every command that reads a log.

use clap::ValueEnum;
use encoding_rs::Encoding;

use crate::log::{
    DateOrder, DecimalMark, Delimiter, Format, OnBadRow, Options, Quote, Sheet, TimeUnit,
    find_column,
};
use crate::text::shell_word;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading logs")]
pub struct LogArgs {
    /// The log's format [default: told from its content]
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<Format>,

    /// The sheet of a workbook [default: the one that has the columns]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    sheet: Option<String>,

    /// What separates cells: one character, or tab or spaces [default: detected]
    #[arg(long, value_name = "CHAR")]
    delimiter: Option<Delimiter>,

    /// Whether quotes enclose cells [default: double or backslash, unless they seem to hide whole rows]
    #[arg(long, value_name = "KIND")]
    quote: Option<Quote>,

    /// How to read a number such as 1,234 [default: told from the other numbers]
    #[arg(long, value_name = "MARK")]
    decimal_mark: Option<DecimalMark>,

    /// How to read a date such as 03/04/2026 [default: told from the other dates]
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,

    /// What a number in a `time` field counts [default: told from its digits]
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,

    /// The text's encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,

    /// The names of all columns, for a table with no header
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    columns: Option<Vec<String>>,

    /// Pass over this many lines at the start of each log
    #[arg(long, value_name = "N", default_value_t = 0)]
    skip_lines: u64,

    /// Text or a number that stands for a missing value, such as . or -999; give it again for another
    #[arg(long, value_name = "[COLUMN=]CODE", allow_hyphen_values = true)]
    missing: Vec<String>,

    /// What to do at a row that is cut short, or has a missing, unknown or out-of-range value
    #[arg(long, value_name = "ACTION", default_value = "stop")]
    on_bad_row: OnBadRow,

    /// The column that says how many events each row stands for
    #[arg(long, value_name = "COLUMN")]
    count: Option<String>,

    /// A column that says for how many of those events its `bool` field is true
    #[arg(long, value_name = "COLUMN", requires = "count")]
    of_which: Option<String>,

    /// How far an archive or a workbook may unpack, such as 20G [default: 256M, or 500 times its size]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_unpacked: Option<u64>,
}

impl LogArgs {
    pub fn options(&self) -> Options {
        Options {
            format: self.input_format,
            encoding: self.encoding,
            delimiter: self.delimiter,
            quote: self.quote,
            decimal_mark: self.decimal_mark,
            date_order: self.date_order,
            time_unit: self.time_unit,
            columns: self.columns.clone(),
            skip_lines: self.skip_lines,
            on_bad_row: self.on_bad_row,
            count: self.count.clone(),
            of_which: self.of_which.clone(),
            missing: self.missing.clone(),
            sheet: Sheet {
                name: self.sheet.clone(),
                ..Sheet::default()
            },
            max_unpacked: self.max_unpacked,
            ..Options::default()
        }
    }

    /// The options as they could be typed again, each after a space, without those for `omitted` columns.
    pub fn flags(&self, omitted: &[String]) -> String {
        fn word(value: impl ValueEnum) -> Option<String> {
            Some(value.to_possible_value()?.get_name().to_owned())
        }
        let skips = self.on_bad_row == OnBadRow::Skip;
        let flags = [
            ("input-format", self.input_format.and_then(word)),
            (
                "delimiter",
                self.delimiter.map(|delimiter| delimiter.to_string()),
            ),
            ("quote", self.quote.and_then(word)),
            ("decimal-mark", self.decimal_mark.and_then(word)),
            ("date-order", self.date_order.and_then(word)),
            ("time-unit", self.time_unit.and_then(word)),
            (
                "encoding",
                self.encoding.map(|encoding| encoding.name().to_owned()),
            ),
            (
                "columns",
                self.columns.as_ref().map(|names| names.join(",")),
            ),
            (
                "skip-lines",
                (self.skip_lines > 0).then(|| self.skip_lines.to_string()),
            ),
            ("on-bad-row", skips.then(|| "skip".to_owned())),
            ("count", self.count.clone()),
            ("of-which", self.of_which.clone()),
            ("sheet", self.sheet.clone()),
            (
                "max-unpacked",
                self.max_unpacked.map(|bytes| bytes.to_string()),
            ),
        ];
        let is_needed = |code: &&String| {
            code.split_once('=')
                .is_none_or(|(column, _)| find_column(column, omitted).is_empty())
        };
        let missing = self
            .missing
            .iter()
            .filter(is_needed)
            .map(|code| ("missing", Some(code.clone())));
        let given = flags
            .into_iter()
            .chain(missing)
            .filter_map(|(flag, value)| Some(format!(" --{flag} {}", shell_word(&value?))));
        given.collect()
    }
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("give a name such as utf-8, utf-16le, windows-1250, macintosh, shift_jis or gbk")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let text = text.trim_end_matches('B').trim_end_matches('I');
    let scaled = ['K', 'M', 'G', 'T']
        .into_iter()
        .zip(1..)
        .find_map(|(letter, power)| Some((text.strip_suffix(letter)?, power)));
    let (digits, power) = scaled.unwrap_or((text, 0));
    let bytes = digits
        .trim()
        .parse::<u64>()
        .ok()
        .and_then(|count| count.checked_mul(1024_u64.pow(power)));
    bytes.ok_or("give a whole number of bytes, or a size such as 500M or 20G")
}
