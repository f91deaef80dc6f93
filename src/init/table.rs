//! One log's columns, as a draft reads them.

use super::clock::Clock;
use super::field::Column;
use super::names::Names;
use super::roles::{Roles, all_columns};
use super::trace::Trace;
use super::{Error, LogStats, doubts, field};
use crate::log::Survey;
use crate::text::quoted;

/// What becomes one `event` block.
pub struct Table<'a> {
    pub survey: &'a Survey<LogStats>,
    pub columns: Vec<Column<'a>>,
    pub clock: Option<Clock>,
    pub key: Option<KeyField>,
}

pub struct KeyField {
    pub column: usize,
    pub name: String,
}

impl<'a> Table<'a> {
    /// The log of the unnamed events.
    pub fn new(
        survey: &'a Survey<LogStats>,
        roles: &Roles,
        names: &mut Names,
    ) -> Result<Self, Error> {
        let key = roles.key.map(|column| KeyField {
            column,
            name: names.item(&survey.surveyor.columns[column].column),
        });
        let columns = field::columns(&survey.surveyor.columns, roles, names)?;
        if key.is_none() && columns.iter().all(|column| column.field.is_err()) {
            return Err(Error::NoFields {
                columns: all_columns(survey),
            });
        }
        Ok(Self {
            survey,
            clock: Clock::choose(survey, &columns, roles, names),
            columns,
            key,
        })
    }

    /// The column of times, unless its field stays in a comment.
    pub fn times(&self) -> Option<&Trace> {
        let clock = self
            .clock
            .as_ref()
            .filter(|clock| clock.obstacle.is_none())?;
        Some(&self.columns[clock.column].stats.trace)
    }

    /// The columns that no field reads.
    pub fn omitted(&self) -> Vec<String> {
        let key = self.key.as_ref().map(|key| key.column);
        let clock = self
            .clock
            .as_ref()
            .filter(|it| it.obstacle.is_none())
            .map(|it| it.column);
        let columns = self.columns.iter().enumerate();
        let omitted = columns
            .filter(|(at, column)| column.field.is_err() && ![key, clock].contains(&Some(*at)));
        omitted
            .map(|(_, column)| column.stats.column.clone())
            .collect()
    }

    pub fn keys(&self) -> Option<&Trace> {
        Some(&self.columns[self.key.as_ref()?.column].stats.trace)
    }

    /// Whether the draft can read the log only with `--on-bad-row skip`.
    pub fn has_bad_rows(&self) -> bool {
        self.survey.skipped.total() > 0
            || self.survey.surveyor.totals.is_some()
            || self.survey.surveyor.bad_parts > 0
            || self.columns.iter().any(Column::has_bad_values)
            || self.keys().is_some_and(|keys| keys.keyless > 0)
    }

    /// The guesses about its rows and its values, given the columns that are measured and compared.
    pub fn doubts(&self, used: &[usize], groups: &[usize]) -> Vec<String> {
        let mut all = doubts::totals(&self.survey.surveyor);
        all.extend(doubts::bad_parts(&self.survey.surveyor));
        all.extend(self.clock.iter().flat_map(|clock| clock.doubts.clone()));
        for (at, column) in self.columns.iter().enumerate() {
            let mut own = Vec::from_iter(doubts::decimal_mark(column));
            if used.contains(&at) {
                own.extend(doubts::values(column, groups.contains(&at)));
            }
            if self.key.as_ref().is_some_and(|key| key.column == at) {
                own.extend(doubts::keyless_rows(column));
            }
            let name = quoted(&column.stats.column);
            all.extend(own.iter().map(|doubt| format!("column {name}: {doubt}")));
        }
        all
    }
}
