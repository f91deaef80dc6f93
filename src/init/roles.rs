//! The columns that the user has named.

use super::{Error, LogStats, Request, keys};
use crate::log::{Survey, find_column};
use crate::text::quoted;

/// Positions among the log's columns.
#[derive(Debug, Default)]
pub struct Roles {
    pub decision: Option<OutcomeColumn>,
    pub truth: Option<OutcomeColumn>,
    pub groups: Vec<usize>,
    pub count: Option<usize>,
    pub key: Option<usize>,
    /// The truth, if it is whether a follow-up came.
    pub came: Option<CameOrNot>,
}

/// A kind of follow-up, and whether the qualified have one if the user has said so.
#[derive(Debug)]
pub struct CameOrNot {
    pub kind: usize,
    pub value: Option<String>,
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
            key: request.key.as_deref().map(find).transpose()?,
            came: None,
        };
        let all: Vec<_> = roles
            .measured()
            .chain(roles.count)
            .chain(roles.key)
            .collect();
        let readable = survey.surveyor.columns.len();
        if let Some(&at) = all.iter().find(|&&at| at >= readable) {
            let (column, ty) = &survey.unreadable[at - readable];
            return Err(Error::Unusable {
                column: column.clone(),
                reason: format!("no field can hold its type, {}", quoted(ty)),
            });
        }
        if let Some(key) = roles.key {
            keys::check(&survey.surveyor.columns[key])?;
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

/// Whether `COLUMN` or `COLUMN=VALUE` names a column of a log.
pub fn names_column(text: &str, survey: &Survey<LogStats>) -> bool {
    let columns = all_columns(survey);
    let names = text.match_indices('=').map(|(at, _)| &text[..at]);
    names
        .chain([text])
        .any(|name| !find_column(name, &columns).is_empty())
}

/// The names of the columns that were surveyed, and then of those whose type cannot be read.
pub fn all_columns(survey: &Survey<LogStats>) -> Vec<String> {
    let surveyed = survey.surveyor.columns.iter().map(|stats| &stats.column);
    let unreadable = survey.unreadable.iter().map(|(column, _)| column);
    surveyed.chain(unreadable).cloned().collect()
}

/// The roles in the first log, and the follow-up whose log has the column of truths.
pub fn of_first_log(
    survey: &Survey<LogStats>,
    request: &Request,
) -> Result<(Roles, Option<usize>), Error> {
    let logs = &request.follow_ups;
    let truth = request.truth.as_deref();
    let truth_log =
        truth.and_then(|truth| logs.iter().position(|log| names_column(truth, &log.survey)));
    let came = truth.filter(|_| truth_log.is_none()).and_then(|truth| {
        let (name, value) = truth
            .split_once('=')
            .map_or((truth, None), |(name, value)| {
                (name, Some(value.to_owned()))
            });
        let kind = logs.iter().position(|log| log.name == name)?;
        Some(CameOrNot { kind, value })
    });
    let key = match (&request.key, logs.first()) {
        (None, Some(log)) => {
            let shared = keys::shared(&survey.surveyor, &log.survey.surveyor);
            let shared = shared.ok_or_else(|| Error::NoSharedKey {
                columns: all_columns(survey),
            })?;
            Some(survey.surveyor.columns[shared].column.clone())
        }
        (key, _) => key.clone(),
    };
    // A truth that no log has is reported for the follow-up, where it was expected.
    let is_own = truth.is_some_and(|truth| names_column(truth, survey));
    let truth_log =
        truth_log
            .or((truth.is_some() && !logs.is_empty() && came.is_none() && !is_own).then_some(0));
    let own = Request {
        decision: request.decision.clone(),
        groups: request.groups.clone(),
        truth: request
            .truth
            .clone()
            .filter(|_| truth_log.is_none() && came.is_none()),
        count: request.count.clone(),
        key,
        ..Request::default()
    };
    Ok((
        Roles {
            came,
            ..Roles::new(survey, &own)?
        },
        truth_log,
    ))
}
