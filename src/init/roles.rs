//! The columns that the user has named.

use super::group_values::GroupValues;
use super::outcome::OutcomeColumn;
use super::{Error, LogStats, Request, keys};
use crate::log::{Survey, find_column};
use crate::text::quoted;

/// Positions among the log's columns.
#[derive(Debug, Default)]
pub struct Roles {
    pub decision: Option<OutcomeColumn>,
    pub truth: Option<OutcomeColumn>,
    pub groups: Vec<usize>,
    pub score: Option<usize>,
    pub pay: Option<usize>,
    pub stratum: Option<usize>,
    pub references: GroupValues,
    pub unknowns: GroupValues,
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

impl Roles {
    pub fn new(survey: &Survey<LogStats>, request: &Request) -> Result<Self, Error> {
        let columns = all_columns(survey);
        let no_column = |name: &str| Error::NoColumn {
            column: name.to_owned(),
            columns: columns.clone(),
        };
        let find = |name: &str| {
            let found = find_column(name, &columns);
            found.first().copied().ok_or_else(|| no_column(name))
        };
        let outcome =
            |text: &String| OutcomeColumn::parse(text, &columns).ok_or_else(|| no_column(text));
        let mut roles = Self {
            decision: request.decision.as_ref().map(outcome).transpose()?,
            truth: request.truth.as_ref().map(outcome).transpose()?,
            groups: request
                .groups
                .iter()
                .map(|name| find(name))
                .collect::<Result<_, _>>()?,
            count: request.count.as_deref().map(find).transpose()?,
            key: request.key.as_deref().map(find).transpose()?,
            score: request.score.as_deref().map(find).transpose()?,
            pay: request.pay.as_deref().map(find).transpose()?,
            stratum: request.stratum.as_deref().map(find).transpose()?,
            ..Self::default()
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
        if let Some(at) = (0..all.len()).find(|&at| all[..at].contains(&all[at])) {
            return Err(Error::NamedTwice {
                column: columns[all[at]].clone(),
            });
        }
        let values = |flag, texts| GroupValues::find(flag, texts, &roles.groups, &survey.surveyor);
        roles.references = values("--reference", &request.references)?;
        roles.unknowns = values("--unknown", &request.unknowns)?;
        Ok(roles)
    }

    /// The values that the user has named for a column, with a list both whole and in parts.
    pub fn values_of(&self, column: usize) -> Vec<&str> {
        let outcomes = self.decision.iter().chain(&self.truth);
        let lists = outcomes
            .filter(|outcome| outcome.column == column)
            .filter_map(|outcome| outcome.value.as_deref());
        lists
            .flat_map(|list| list.split(',').chain([list]))
            .chain(self.references.of(column))
            .collect()
    }

    /// The columns that the measures read. A decision may be made from the score or the pay.
    pub fn measured(&self) -> impl Iterator<Item = usize> {
        let decision = self.decision.as_ref().map(|decision| decision.column);
        let amounts = self.score.into_iter().chain(self.pay);
        decision
            .into_iter()
            .chain(self.truth.as_ref().map(|truth| truth.column))
            .chain(amounts.filter(move |&amount| Some(amount) != decision))
            .chain(self.categories())
    }

    /// The columns that part the rows.
    pub fn categories(&self) -> impl Iterator<Item = usize> {
        self.groups.iter().copied().chain(self.stratum)
    }

    /// The functions that these roles may call, which a field of the same name would hide.
    pub fn functions(&self) -> impl Iterator<Item = &'static str> {
        let (has_key, has_groups) = (self.key.is_some(), !self.groups.is_empty());
        let calls: [(bool, &[&str]); 6] = [
            (has_key, &["any"]),
            (has_key || has_groups, &["max", "min"]),
            (has_groups, &["missing", "or_else"]),
            (has_groups, &["true_positive_rate", "false_positive_rate"]),
            (
                self.score.or(self.pay).is_some(),
                &["auc", "in_quantiles", "median"],
            ),
            (self.stratum.is_some(), &["sum"]),
        ];
        let called = calls.into_iter().filter(|&(are_called, _)| are_called);
        called.flat_map(|(_, functions)| functions.iter().copied())
    }
}

/// Whether `COLUMN`, or a condition on it, names a column of a log.
fn names_column(text: &str, survey: &Survey<LogStats>) -> bool {
    OutcomeColumn::parse(text, &all_columns(survey)).is_some()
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
        score: request.score.clone(),
        pay: request.pay.clone(),
        stratum: request.stratum.clone(),
        references: request.references.clone(),
        unknowns: request.unknowns.clone(),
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
