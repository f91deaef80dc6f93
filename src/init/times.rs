//! Whether a column holds times.

use heck::ToSnakeCase;

use crate::calendar::Zone;
use crate::log::{Flaw, Options, RawValue, TimeDecoder};

/// Numbers are taken for times only in a column that has one of these words in its name.
const TIME_WORDS: [&str; 9] = [
    "time",
    "timestamp",
    "ts",
    "date",
    "datetime",
    "day",
    "epoch",
    "at",
    "created",
];

/// The values of a column, as a `time` field would read them.
#[derive(Debug)]
pub struct TimeStats {
    /// How many are times, if perhaps ambiguous.
    pub count: u64,
    /// The first that is not, and why.
    pub refused: Option<(String, Flaw)>,
    /// The first that came before the order of day and month was known, and needs it.
    pub ambiguous: Option<String>,
    /// The first time that is written as a number.
    pub number: Option<String>,
    /// Whether they are timestamps, which no other field can read.
    pub are_typed: bool,
    refusals: u64,
    takes_numbers: bool,
    decoder: TimeDecoder,
}

impl TimeStats {
    pub fn new(column: &str, options: &Options) -> Self {
        Self {
            count: 0,
            refused: None,
            ambiguous: None,
            number: None,
            are_typed: false,
            refusals: 0,
            takes_numbers: has_word(column, &TIME_WORDS),
            decoder: TimeDecoder::new(&Zone::UTC, options),
        }
    }

    /// Takes a value that is not missing, with its trimmed text, and gives its time.
    pub fn see(&mut self, cell: RawValue, text: &str, is_number: bool) -> Option<i64> {
        // Most columns hold no times, and are soon left alone.
        if self.refusals > self.count + 100 {
            return None;
        }
        self.are_typed |= matches!(cell, RawValue::Time(_));
        let time = if is_number && !self.takes_numbers {
            Err(Flaw::NotTime)
        } else {
            self.decoder.decode(cell)
        };
        match time {
            Ok(_) if is_number && self.number.is_none() => self.number = Some(text.to_owned()),
            Err(Flaw::AmbiguousDate) if self.ambiguous.is_none() => {
                self.ambiguous = Some(text.to_owned())
            }
            Ok(_) | Err(Flaw::AmbiguousDate) => {}
            Err(flaw) => {
                self.refused.get_or_insert_with(|| (text.to_owned(), flaw));
                if is_number || flaw == Flaw::NotTime {
                    self.refusals += 1;
                    return None;
                }
            }
        }
        self.count += 1;
        time.ok().map(|time| time as i64)
    }

    /// Whether most values look like times.
    pub fn are_most(&self) -> bool {
        self.count > self.refusals && (self.number.is_none() || self.refusals == 0)
    }

    pub fn has_order(&self) -> bool {
        self.decoder.has_order()
    }
}

pub fn has_word(column: &str, words: &[&str]) -> bool {
    let name = column.to_snake_case();
    name.split('_').any(|word| words.contains(&word))
}
