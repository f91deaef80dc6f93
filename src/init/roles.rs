//! The columns that the user has named.

use super::{Error, LogStats, Request};
use crate::log::{Survey, find_column};
use crate::text::quoted;

/// Positions among the log's columns.
#[derive(Debug, Default)]
pub struct Roles {
    pub decision: Option<OutcomeColumn>,
    pub truth: Option<OutcomeColumn>,
    pub groups: Vec<usize>,
    pub count: Option<usize>,
}

/// A column, and the value that counts as positive if the user has said which.
#[derive(Debug)]
pub struct OutcomeColumn {
    pub column: usize,
    pub value: Option<String>,
}

impl Roles {
    pub fn new(survey: &Survey<LogStats>, request: &Request) -> Result<Self, Error> {
        let columns = all_columns(survey);
        let find = |name: &str| {
            let missing = || Error::NoColumn {
                column: name.to_owned(),
                columns: columns.clone(),
            };
            find_column(name, &columns)
                .first()
                .copied()
                .ok_or_else(missing)
        };
        // Either side may itself hold an equals sign.
        let outcome = |text: &String| {
            let mut splits = text
                .match_indices('=')
                .map(|(at, _)| (&text[..at], Some(text[at + 1..].to_owned())));
            let (name, value) = splits
                .find(|(name, _)| find(text).is_err() && find(name).is_ok())
                .unwrap_or((text, None));
            Ok(OutcomeColumn {
                column: find(name)?,
                value,
            })
        };
        let roles = Self {
            decision: request.decision.as_ref().map(outcome).transpose()?,
            truth: request.truth.as_ref().map(outcome).transpose()?,
            groups: request
                .groups
                .iter()
                .map(|name| find(name))
                .collect::<Result<_, _>>()?,
            count: request.count.as_deref().map(find).transpose()?,
        };
        let all: Vec<_> = roles.measured().chain(roles.count).collect();
        let readable = survey.surveyor.columns.len();
        if let Some(&at) = all.iter().find(|&&at| at >= readable) {
            let (column, ty) = &survey.unreadable[at - readable];
            return Err(Error::Unusable {
                column: column.clone(),
                reason: format!("no field can hold its type, {}", quoted(ty)),
            });
        }
        match (0..all.len()).find(|&at| all[..at].contains(&all[at])) {
            Some(at) => Err(Error::NamedTwice {
                column: columns[all[at]].clone(),
            }),
            None => Ok(roles),
        }
    }

    /// The value that the user has named for a column.
    pub fn value_of(&self, column: usize) -> Option<&str> {
        let mut outcomes = self.decision.iter().chain(&self.truth);
        outcomes
            .find(|outcome| outcome.column == column)?
            .value
            .as_deref()
    }

    /// The columns that the measures read.
    pub fn measured(&self) -> impl Iterator<Item = usize> {
        let outcomes = self.decision.iter().chain(&self.truth);
        outcomes
            .map(|outcome| outcome.column)
            .chain(self.groups.iter().copied())
    }
}

/// The names of the columns that were surveyed, and then of those whose type cannot be read.
pub fn all_columns(survey: &Survey<LogStats>) -> Vec<String> {
    let surveyed = survey.surveyor.columns.iter().map(|stats| &stats.column);
    let unreadable = survey.unreadable.iter().map(|(column, _)| column);
    surveyed.chain(unreadable).cloned().collect()
}
