//! The column that becomes a draft's `time` field.

use super::LogStats;
use super::field::Column;
use super::names::Names;
use super::roles::Roles;
use super::stats::ColumnStats;
use super::times::has_word;
use crate::log::{Flaw, Survey};
use crate::text::{counted, quoted, quoted_list};

/// Such a date says nothing of when an event happened.
const BIRTH_WORDS: [&str; 5] = ["birth", "birthday", "birthdate", "born", "dob"];

pub struct Clock {
    pub column: usize,
    pub name: String,
    /// Only a follow-up's can be.
    pub is_optional: bool,
    /// Why the field would stop a run, so that the draft leaves it in a comment.
    pub obstacle: Option<String>,
    /// The guesses that it rests on.
    pub doubts: Vec<String>,
}

impl Clock {
    /// Takes the first column of times that can be read in every row, or else the first of all.
    pub fn choose(
        survey: &Survey<LogStats>,
        columns: &[Column],
        roles: &Roles,
        names: &mut Names,
    ) -> Option<Self> {
        Self::among(survey, columns, roles, names, false, None)
    }

    /// The same for a follow-up, whose time may be missing. A column that is named like the opening
    /// event's time comes last, since one file may serve as both logs.
    pub fn of_follow_up(
        survey: &Survey<LogStats>,
        columns: &[Column],
        roles: &Roles,
        names: &mut Names,
        opening: Option<&ColumnStats>,
    ) -> Option<Self> {
        Self::among(
            survey,
            columns,
            roles,
            names,
            true,
            opening.map(|stats| stats.column.as_str()),
        )
    }

    fn among(
        survey: &Survey<LogStats>,
        columns: &[Column],
        roles: &Roles,
        names: &mut Names,
        may_be_missing: bool,
        last_choice: Option<&str>,
    ) -> Option<Self> {
        let is_candidate = |&at: &usize| {
            let Column { stats, field } = &columns[at];
            field.is_err()
                && stats.times.are_most()
                && ![roles.count, roles.key].contains(&Some(at))
                && !has_word(&stats.column, &BIRTH_WORDS)
        };
        let candidates = Vec::from_iter((0..columns.len()).filter(is_candidate));
        let obstacle =
            |at: usize| obstacle(columns[at].stats, survey.is_piped_text, may_be_missing);
        let column = *candidates.iter().min_by_key(|&&at| {
            (
                last_choice == Some(&columns[at].stats.column),
                obstacle(at).is_some(),
            )
        })?;
        let (stats, obstacle) = (columns[column].stats, obstacle(column));
        let (name, mut doubts) = (quoted(&stats.column), Vec::new());
        if obstacle.is_none() && candidates.len() > 1 {
            let others = candidates.iter().filter(|&&at| at != column);
            doubts.push(format!(
                "the draft takes column {name} for the time of each event, and passes over {}",
                quoted_list(others.map(|&at| &columns[at].stats.column))
            ));
        }
        if let (None, Some(number)) = (&obstacle, &stats.times.number) {
            doubts.push(format!(
                "column {name}: the draft takes numbers such as {} for times",
                quoted(number)
            ));
        }
        Some(Self {
            column,
            name: names.item(&stats.column),
            is_optional: may_be_missing && stats.missing > 0,
            obstacle,
            doubts,
        })
    }
}

fn obstacle(stats: &ColumnStats, is_piped_text: bool, may_be_missing: bool) -> Option<String> {
    let times = &stats.times;
    let is_unsettled = is_piped_text || !times.has_order();
    match (&times.refused, &times.ambiguous) {
        _ if stats.flaw.is_some() => stats.flaw.map(str::to_owned),
        (Some((text, Flaw::MixedOrders(_))), _) => Some(format!(
            "{} has its day and month in another order than an earlier date",
            quoted(text)
        )),
        (Some((text, Flaw::ShortYear)), _) => {
            Some(format!("{} has a year of only two digits", quoted(text)))
        }
        (Some((text, _)), _) => Some(format!(
            "{} cannot be read as a time, so it needs --on-bad-row skip",
            quoted(text)
        )),
        (_, Some(text)) if is_unsettled => Some(format!(
            "{} is ambiguous without --date-order dmy or mdy",
            quoted(text)
        )),
        _ if stats.missing > 0 && !may_be_missing => Some(format!(
            "it is missing in {}, so it needs --on-bad-row skip",
            counted(stats.missing, "row")
        )),
        _ => None,
    }
}
