//! The values of group columns that `--reference` and `--unknown` name.

use std::collections::BTreeSet;

use super::field::value_key;
use super::outcome::{OutcomeColumn, Sign};
use super::stats::ColumnStats;
use super::{Error, LogStats};

/// Each value, with the position of a column that has it.
#[derive(Debug, Default)]
pub struct GroupValues(Vec<(usize, String)>);

impl GroupValues {
    /// A text is a value of each of the `groups` that has it, or else `COLUMN=VALUE`.
    pub fn find(
        flag: &'static str,
        texts: &[String],
        groups: &[usize],
        log_stats: &LogStats,
    ) -> Result<Self, Error> {
        let columns = &log_stats.columns;
        let names = Vec::from_iter(groups.iter().map(|&at| columns[at].column.clone()));
        let with_value = |among: &[usize], value: &str| {
            let key = value_key(value.trim());
            let has_it = |at: &&usize| values(&columns[**at]).any(|text| value_key(text) == key);
            Vec::from_iter(
                among
                    .iter()
                    .filter(has_it)
                    .map(|&at| (at, value.trim().to_owned())),
            )
        };
        let mut all = Vec::new();
        for text in texts {
            let mut found = with_value(groups, text);
            if found.is_empty()
                && let Some(OutcomeColumn {
                    column,
                    sign: Sign::Is,
                    value: Some(value),
                }) = OutcomeColumn::parse(text, &names)
            {
                found = with_value(&[groups[column]], &value);
            }
            if found.is_empty() {
                let values =
                    BTreeSet::from_iter(groups.iter().flat_map(|&at| values(&columns[at])));
                return Err(Error::NoGroup {
                    flag,
                    value: text.clone(),
                    values: values.into_iter().cloned().collect(),
                });
            }
            all.extend(found);
        }
        Ok(Self(all))
    }

    pub fn of(&self, column: usize) -> impl Iterator<Item = &str> {
        let own = self.0.iter().filter(move |(at, _)| *at == column);
        own.map(|(_, value)| value.as_str())
    }
}

fn values(stats: &ColumnStats) -> impl Iterator<Item = &String> {
    let present = stats.values.iter().flat_map(|values| values.keys());
    present.chain(stats.missing_words.keys())
}
