//! What each column of a log holds.

use std::collections::{BTreeMap, HashMap};

use super::summary::PartOfRow;
use super::times::TimeStats;
use super::totals::{ColumnSums, is_label, is_sure_label};
use super::trace::Trace;
use crate::log::{
    Mark, MissingCodes, Options, RawValue, Row, Surveyor, Unit, Written, find_column, is_missing,
    is_total, numeral, trim,
};

/// More distinct values than this, or longer ones, are not kept.
const MAX_VALUES: usize = 1000;
const MAX_VALUE_LEN: usize = 200;
/// What all columns together can keep, so that a wide log takes no more memory.
const MAX_ALL_VALUES: usize = 200_000;
/// How many different values that are not numbers are kept.
pub const MAX_OTHERS: usize = 4;

pub struct LogStats {
    pub columns: Vec<ColumnStats>,
    /// How many rows were left out as totals, and the label of the first.
    pub totals: Option<(u64, String)>,
    /// How many rows were left out because the column of `--of-which` has no part of their count.
    pub bad_parts: u64,
    is_traced: bool,
    /// The column that says how many events each row stands for.
    count: Option<usize>,
    /// The column that says for how many of those something is true.
    of_which: Option<usize>,
}

/// Surveys a log for a draft with keys, which takes more time and memory.
pub struct TracedStats(LogStats);

#[derive(Debug)]
pub struct ColumnStats {
    pub column: String,
    pub missing: u64,
    /// How many of the missing values each word, such as `NA`, stands for.
    pub missing_words: BTreeMap<String, u64>,
    pub present: u64,
    /// How often each trimmed text came up. `None` if there are too many, or some are long.
    pub values: Option<HashMap<String, u64>>,
    pub numbers: Numbers,
    pub times: TimeStats,
    /// Empty unless the log is surveyed as a [`TracedStats`].
    pub trace: Trace,
    /// The first few different values that are not numbers.
    pub others: Vec<String>,
    /// A value such as `Total`, in a row that was kept.
    pub total_label: Option<String>,
    /// An ambiguous number such as `1,234`, which was taken to be whole.
    pub ambiguous: Option<String>,
    /// An ambiguous number such as `1.000`, which only a `real` field would read.
    pub unsettled: Option<String>,
    /// A number that cannot share a field with those before it, such as one in another currency.
    pub other_unit: Option<String>,
    /// Why no field can read the column.
    pub flaw: Option<&'static str>,
    /// How many events each of the `values` and `missing_words` stands for, if rows have counts.
    events: HashMap<String, u64>,
    sums: ColumnSums,
    mark: Mark,
    unit: Unit,
    missing_codes: MissingCodes,
    max_values: usize,
}

/// The values of a column that are numbers.
#[derive(Debug)]
pub struct Numbers {
    pub count: u64,
    pub low: f64,
    pub high: f64,
    pub mean: f64,
    pub are_whole: bool,
    /// Whether each is one more than the one before.
    pub count_up: bool,
    last: f64,
}

impl Surveyor for LogStats {
    fn new(columns: &[String], options: &Options) -> Self {
        let max_values = (MAX_ALL_VALUES / columns.len().max(1)).clamp(4, MAX_VALUES);
        let stats = |column: &String| ColumnStats {
            column: column.clone(),
            missing: 0,
            missing_words: BTreeMap::new(),
            present: 0,
            values: Some(HashMap::new()),
            numbers: Numbers {
                count: 0,
                low: f64::MAX,
                high: f64::MIN,
                mean: 0.0,
                are_whole: true,
                count_up: true,
                last: 0.0,
            },
            times: TimeStats::new(column, options),
            trace: Trace::new(columns.len()),
            others: Vec::new(),
            total_label: None,
            events: HashMap::new(),
            sums: ColumnSums::default(),
            ambiguous: None,
            unsettled: None,
            flaw: None,
            mark: Mark::Unknown,
            unit: Unit::Unknown,
            other_unit: None,
            missing_codes: MissingCodes::for_column(column, &options.missing),
            max_values,
        };
        let position =
            |name: &Option<String>| find_column(name.as_ref()?, columns).first().copied();
        Self {
            columns: columns.iter().map(stats).collect(),
            totals: None,
            bad_parts: 0,
            is_traced: false,
            count: position(&options.count),
            of_which: position(&options.of_which),
        }
    }

    fn begin_log(&mut self, mark: Mark, lacks: &dyn Fn(usize) -> bool) {
        for (field, stats) in self.columns.iter_mut().enumerate() {
            stats.mark = mark;
            if lacks(field) {
                stats.flaw = Some("it is not in every log");
            }
        }
    }

    fn see(&mut self, row: &mut dyn Row) {
        if let Some(label) = self.total_label(row) {
            self.totals.get_or_insert((0, label)).0 += 1;
            self.columns
                .iter_mut()
                .for_each(|stats| stats.sums.start_section());
            return;
        }
        let Some((count, of_which)) = self.count.zip(self.of_which) else {
            return self.see_events(row);
        };
        let counts =
            [count, of_which].map(|field| self.columns[field].whole(first_copy(row, field)));
        let Some((all, part)) = counts[0].zip(counts[1]).filter(|(all, part)| part <= all) else {
            self.bad_parts += 1;
            return;
        };
        for (truth, events) in [(true, part), (false, all - part)] {
            self.see_events(&mut PartOfRow {
                row,
                count: (count, events),
                of_which: (of_which, truth),
            });
        }
    }
}

impl Surveyor for TracedStats {
    fn new(columns: &[String], options: &Options) -> Self {
        Self(LogStats {
            is_traced: true,
            ..LogStats::new(columns, options)
        })
    }

    fn begin_log(&mut self, mark: Mark, lacks: &dyn Fn(usize) -> bool) {
        self.0.begin_log(mark, lacks);
    }

    fn see(&mut self, row: &mut dyn Row) {
        self.0.see(row);
    }
}

impl From<TracedStats> for LogStats {
    fn from(traced: TracedStats) -> Self {
        traced.0
    }
}

impl LogStats {
    fn see_events(&mut self, row: &mut dyn Row) {
        let events = self.count.map(|field| {
            self.columns[field]
                .whole(first_copy(row, field))
                .unwrap_or(0)
        });
        for (field, stats) in self.columns.iter_mut().enumerate() {
            let copies = row.copies(field);
            let time = stats.see(first_copy(row, field));
            if let Some(events) = events {
                stats.add_events(first_copy(row, field), events);
            }
            if self.is_traced {
                let cell = if copies == 0 {
                    RawValue::Null
                } else {
                    row.key_cell(field, 0)
                };
                stats.trace.see(cell, time);
            }
            if copies > 1 {
                let first = trim(&row.cell(field, 0).text()).to_owned();
                if (1..copies).any(|copy| trim(&row.cell(field, copy).text()) != first) {
                    stats.flaw = Some("it is doubled, and its copies differ");
                }
            }
        }
    }

    /// The label of a row, if it is a row of totals.
    fn total_label(&self, row: &mut dyn Row) -> Option<String> {
        let label = (0..self.columns.len()).find_map(|field| match first_copy(row, field) {
            cell @ RawValue::Text(bytes) if is_label(bytes) => Some(trim(&cell.text()).to_owned()),
            _ => None,
        })?;
        let mut log_stats = self.columns.iter().enumerate();
        let has_sum = log_stats.any(|(field, stats)| stats.is_sum(first_copy(row, field)));
        (has_sum || is_sure_label(&label)).then_some(label)
    }
}

fn first_copy(row: &mut dyn Row, field: usize) -> RawValue<'_> {
    if row.copies(field) == 0 {
        RawValue::Null
    } else {
        row.cell(field, 0)
    }
}

impl ColumnStats {
    /// Whether a cell holds the sum of the numbers above it. Row numbers and truth values
    /// add up so by chance.
    fn is_sum(&self, cell: RawValue) -> bool {
        let written = Written::of_amount(trim(&cell.text()));
        let marks = [Mark::Point, Mark::Comma].into_iter();
        let mut readings = marks.filter_map(|mut mark| mark.read(written, false).ok());
        let is_next = |number| self.numbers.count_up && number == self.numbers.last + 1.0;
        readings.any(|number| number != 1.0 && !is_next(number) && self.sums.has(number))
    }

    /// Takes a cell, and gives its time if it is one.
    fn see(&mut self, cell: RawValue) -> Option<i64> {
        let text = cell.text();
        let text = trim(&text);
        let number = match cell {
            _ if self.missing_codes.has(cell) => {
                self.missing += 1;
                return None;
            }
            _ if is_missing(text) => {
                self.see_missing(cell, text);
                return None;
            }
            RawValue::Nested(_) => {
                self.flaw = Some("it holds lists or objects");
                return None;
            }
            RawValue::Number(number) if number.is_infinite() => {
                self.flaw = Some("it has infinite values");
                return None;
            }
            RawValue::Number(_) | RawValue::Numeral(_) => numeral(text.as_bytes()),
            RawValue::Text(_) => self.number(text),
            RawValue::Null | RawValue::Truth(_) | RawValue::Time(_) | RawValue::Error(_) => None,
        };
        if number.is_some_and(|(number, _)| self.missing_codes.has_number(number)) {
            self.missing += 1;
            return None;
        }
        let number = number.map(|(number, unit)| {
            match self.unit.with(unit) {
                Some(unit) => self.unit = unit,
                None => drop(self.other_unit.get_or_insert_with(|| text.to_owned())),
            }
            number
        });
        let time = self.times.see(cell, text, number.is_some());
        self.present += 1;
        self.count(text);
        match number.filter(|number| number.is_finite()) {
            Some(number) => {
                self.numbers.add(number);
                self.sums.add(number);
            }
            None => self.see_other(text),
        }
        time
    }

    fn see_missing(&mut self, cell: RawValue, text: &str) {
        self.missing += 1;
        if matches!(cell, RawValue::Text(_)) && !text.is_empty() {
            *self.missing_words.entry(text.to_owned()).or_default() += 1;
        }
    }

    fn see_other(&mut self, text: &str) {
        if self.others.len() < MAX_OTHERS && !self.others.iter().any(|other| other == text) {
            self.others.push(text.to_owned());
        }
        if self.total_label.is_none() && is_total(text.as_bytes()) {
            self.total_label = Some(text.to_owned());
        }
    }

    /// If a number such as `1,234` is unambiguous only as a whole number, the field is taken to be
    /// whole.
    fn number(&mut self, text: &str) -> Option<(f64, Unit)> {
        if self.mark == Mark::Unknown && Written::of_amount(text).may_be_thousands() {
            self.unsettled = Some(text.to_owned());
        }
        self.mark.read_amount(text, false).ok().or_else(|| {
            let whole = self.mark.read_amount(text, true).ok()?;
            self.ambiguous = Some(text.to_owned());
            Some(whole)
        })
    }

    fn count(&mut self, text: &str) {
        let Some(values) = &mut self.values else {
            return;
        };
        if let Some(count) = values.get_mut(text) {
            *count += 1;
        } else if values.len() < self.max_values && text.len() <= MAX_VALUE_LEN {
            values.insert(text.to_owned(), 1);
        } else {
            self.values = None;
        }
    }

    /// A cell as a count, if it is one.
    fn whole(&self, cell: RawValue) -> Option<u64> {
        let mut mark = self.mark;
        let number = mark.read(Written::of(trim(&cell.text())), true);
        let is_count = |number: &f64| {
            *number >= 0.0 && number.fract() == 0.0 && !self.missing_codes.has_number(*number)
        };
        number.ok().filter(is_count).map(|number| number as u64)
    }

    fn add_events(&mut self, cell: RawValue, events: u64) {
        if self.values.is_some() {
            let sum = self
                .events
                .entry(trim(&cell.text()).to_owned())
                .or_default();
            *sum = sum.saturating_add(events);
        }
    }

    /// How many events have a text that came up in this many rows.
    pub fn events(&self, text: &str, rows: u64) -> u64 {
        self.events.get(text).copied().unwrap_or(rows)
    }

    /// How many distinct values it has, as far as they were counted.
    pub fn distinct(&self) -> usize {
        self.values.as_ref().map_or(usize::MAX, HashMap::len)
    }
}

impl Numbers {
    fn add(&mut self, number: f64) {
        self.count_up &= self.count == 0 || number == self.last + 1.0;
        self.count += 1;
        (self.low, self.high, self.last) = (self.low.min(number), self.high.max(number), number);
        self.mean += (number - self.mean) / self.count as f64;
        self.are_whole &= number.fract() == 0.0;
    }
}
