//! A log of later events, as a draft reads it.

use std::collections::HashMap;

use super::clock::Clock;
use super::names::Names;
use super::outcome::OutcomeColumn;
use super::roles::{Roles, all_columns};
use super::span::likely_span;
use super::table::{KeyField, Table};
use super::{Error, FollowUpLog, Request, field, keys};
use crate::text::quoted;

pub struct FollowUp<'a> {
    pub name: String,
    pub log: &'a FollowUpLog,
    pub table: Table<'a>,
    /// The column that `--truth` names, if this log has it.
    pub truth: Option<OutcomeColumn>,
    /// A guess, if every log has times.
    pub within: Option<String>,
    guessed_key: Option<String>,
}

impl<'a> FollowUp<'a> {
    /// `opening` is the log of the unnamed events.
    pub fn new(
        name: String,
        log: &'a FollowUpLog,
        opening: &Table,
        key: &KeyField,
        truth: Option<&String>,
    ) -> Result<Self, Error> {
        let (survey, opening_key) = (&log.survey, opening.columns[key.column].stats);
        if survey.rows == 0 {
            return Err(Error::NoRows);
        }
        let same_name = keys::same_name(opening_key, &survey.surveyor);
        let column = same_name.or_else(|| keys::same_values(opening_key, &survey.surveyor));
        let column = column.ok_or_else(|| Error::NoColumn {
            column: opening_key.column.clone(),
            columns: all_columns(survey),
        })?;
        let own_key = &survey.surveyor.columns[column].column;
        let request = Request {
            key: Some(own_key.clone()),
            truth: truth.cloned(),
            ..Request::default()
        };
        let roles = Roles::new(survey, &request)?;
        let mut names = Names::default();
        names.reserve(&key.name);
        let columns = field::columns(&survey.surveyor.columns, &roles, &mut names)?;
        let opening_time = opening
            .clock
            .as_ref()
            .map(|clock| opening.columns[clock.column].stats);
        Ok(Self {
            name,
            log,
            table: Table {
                survey,
                clock: Clock::of_follow_up(survey, &columns, &roles, &mut names, opening_time),
                columns,
                key: Some(KeyField {
                    column,
                    name: key.name.clone(),
                }),
            },
            truth: roles.truth,
            within: None,
            guessed_key: same_name.is_none().then(|| own_key.clone()),
        })
    }

    /// Gives every kind a `within`, unless some log has no times.
    pub fn guess_deadlines(kinds: &mut [Self], opening: &Table) {
        if kinds.iter().all(|kind| kind.table.times().is_some()) {
            for kind in kinds {
                kind.within = kind.likely_deadline(opening);
            }
        }
    }

    /// Goes by the delay from each key's first opening to its first follow-up.
    fn likely_deadline(&self, opening: &Table) -> Option<String> {
        let rows = |table: &Table| {
            let (keys, times) = (table.keys()?.keys.iter().enumerate(), table.times()?);
            Some(Vec::from_iter(
                keys.filter_map(|(row, key)| Some(((*key)?, times.time(row)?))),
            ))
        };
        let (openings, later) = (rows(opening)?, rows(&self.table)?);
        let mut cases = HashMap::new();
        for &(key, time) in &openings {
            let (opened, _) = cases.entry(key).or_insert((time, None::<i64>));
            *opened = time.min(*opened);
        }
        for &(key, time) in &later {
            if let Some((opened, delay)) = cases.get_mut(&key).filter(|case| time >= case.0) {
                *delay = Some(delay.unwrap_or(i64::MAX).min(time - *opened));
            }
        }
        let first = openings.iter().map(|&(_, time)| time).min()?;
        let last = later.iter().map(|&(_, time)| time).max()?;
        let delays = cases.into_values().filter_map(|(_, delay)| delay);
        Some(likely_span(delays.collect(), last - first))
    }

    /// Whether the draft can run only with `--on-bad-row skip`.
    pub fn needs_skipping(&self) -> bool {
        self.table.has_bad_rows() || self.has_ties()
    }

    /// Whether two rows of one key and time differ in the truth, which stops a run if they are
    /// the latest of their case.
    fn has_ties(&self) -> bool {
        let (Some(truth), Some(keys)) = (&self.truth, self.table.keys()) else {
            return false;
        };
        let truths = &self.table.columns[truth.column].stats.trace.keys;
        let time = |row| self.table.times().map_or(Some(0), |times| times.time(row));
        let mut seen = HashMap::new();
        let mut rows = keys.keys.iter().zip(truths).enumerate();
        rows.any(|(row, (key, truth))| {
            (key.zip(time(row))).is_some_and(|place| *seen.entry(place).or_insert(truth) != truth)
        })
    }

    /// The columns that the measures read.
    pub fn used(&self) -> Vec<usize> {
        self.truth.iter().map(|truth| truth.column).collect()
    }

    pub fn doubts(&self) -> Vec<String> {
        let key = self.guessed_key.iter().map(|column| {
            format!(
                "the draft takes column {} for the key, since it has the same values",
                quoted(column)
            )
        });
        let within = self.within.iter().map(|span| {
            format!("`within {span}` is a guess: set it to how long you would wait for one")
        });
        let ties = self.has_ties().then(|| {
            "rows of one key disagree on the truth, and no time tells which is the latest, \
             so the draft's command leaves it missing for their cases"
                .to_owned()
        });
        let own = key
            .chain(within)
            .chain(ties)
            .chain(self.table.doubts(&self.used(), &[]));
        own.map(|doubt| format!("follow-up `{}`: {doubt}", self.name))
            .collect()
    }
}
