//! The user's own ways to write that a value is missing, such as `.` or `-999`.

use super::{RawValue, Written, folded, trim};

/// The codes that apply to one column.
#[derive(Clone, Debug, Default)]
pub struct MissingCodes(Vec<(String, Option<f64>)>);

impl MissingCodes {
    /// Each of `given` is `CODE`, for every column, or `COLUMN=CODE`.
    pub fn for_column(column: &str, given: &[String]) -> Self {
        let own = given.iter().filter_map(|given| match split(given) {
            (Some(other), _) if folded(other) != folded(column) => None,
            (_, code) => Some((code.to_owned(), Written::of(code).evident())),
        });
        Self(own.collect())
    }

    /// The first column that `given` names and that is not one of `columns`.
    pub fn stray_column<'a>(given: &'a [String], columns: &[&str]) -> Option<&'a str> {
        let mut named = given.iter().filter_map(|given| split(given).0);
        named.find(|name| !columns.iter().any(|column| folded(column) == folded(name)))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn codes(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(code, _)| code.as_str())
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.0.retain(|(code, _)| keep(code));
    }

    /// Whether a cell is one of the codes. Text matches in any case, and numbers by value.
    #[inline]
    pub fn has(&self, cell: RawValue) -> bool {
        !self.is_empty() && self.has_text(trim(&cell.text()))
    }

    /// The same for a cell that has been read as a number, which may have needed the decimal mark.
    pub fn has_number(&self, number: f64) -> bool {
        self.0.iter().any(|&(_, code)| code == Some(number))
    }

    fn has_text(&self, text: &str) -> bool {
        self.0.iter().any(|(code, number)| {
            code.eq_ignore_ascii_case(text)
                || number.is_some_and(|it| Written::of_amount(text).is(it))
        })
    }
}

fn split(given: &str) -> (Option<&str>, &str) {
    match given.split_once('=') {
        Some((column, code)) if !column.is_empty() => (Some(column), trim(code)),
        _ => (None, trim(given)),
    }
}
