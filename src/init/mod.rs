//! Drafting a spec from what a log holds.

mod clock;
mod condition;
mod doubts;
mod error;
mod field;
mod follow_up;
mod group_values;
mod keys;
mod literal;
mod measures;
mod names;
mod outcome;
mod roles;
mod sequences;
mod signs;
mod span;
mod stats;
mod summary;
mod table;
mod times;
mod tone;
mod totals;
mod trace;
mod write;

pub use error::Error;
pub use stats::{LogStats, TracedStats};

use follow_up::FollowUp;
use measures::Measures;
use names::Names;
use sequences::Sequences;
use table::Table;

use crate::format::format;
use crate::log::Survey;
use crate::text::quoted;

/// The columns that the user has named. A decision or a truth may be a condition, such as
/// `COLUMN=VALUE`, `COLUMN=A,B` or `COLUMN>=0.8`.
#[derive(Default)]
pub struct Request {
    pub decision: Option<String>,
    pub groups: Vec<String>,
    pub truth: Option<String>,
    pub score: Option<String>,
    pub pay: Option<String>,
    pub stratum: Option<String>,
    /// The groups that others are compared with, each as `VALUE` or `COLUMN=VALUE`.
    pub references: Vec<String>,
    /// The values that stand for no group, in the same form.
    pub unknowns: Vec<String>,
    pub count: Option<String>,
    /// It makes sequences, unless there are follow-ups.
    pub key: Option<String>,
    /// One for each kind.
    pub follow_ups: Vec<FollowUpLog>,
    /// The command that runs the spec, for its first comment. The draft adds what follow-ups need.
    pub command: String,
    /// Whether that command has `--on-bad-row skip`. The draft adds it where it is needed.
    pub skips_bad_rows: bool,
}

/// The first log of a kind of follow-up.
pub struct FollowUpLog {
    pub name: String,
    pub path: String,
    pub survey: Survey<LogStats>,
    /// All logs of its kind, as words of a shell's command line.
    pub shell_words: Vec<String>,
}

/// A spec, and the guesses in it that the user must look at.
#[derive(Clone, Debug)]
pub struct Draft {
    pub text: String,
    pub warnings: Vec<String>,
    /// The first log's columns that no field reads.
    pub omitted: Vec<String>,
}

/// All that a draft's text is written from.
struct Outline<'a> {
    table: Table<'a>,
    sequences: Option<Sequences>,
    follow_ups: Vec<FollowUp<'a>>,
    measures: Measures,
    doubts: Vec<String>,
}

/// Drafts a spec that checks with no warning and reads the rows that were surveyed.
///
/// With a key or follow-ups, every log must have been surveyed as [`TracedStats`].
pub fn draft(survey: &Survey<LogStats>, request: &Request) -> Result<Draft, Error> {
    if survey.rows == 0 {
        return Err(Error::NoRows);
    }
    let mut names = Names::default();
    let (roles, truth_log) = roles::of_first_log(survey, request)?;
    let mut doubts = Vec::from_iter(roles.key.filter(|_| request.key.is_none()).map(|key| {
        let column = quoted(&survey.surveyor.columns[key].column);
        format!("the draft takes column {column} for the key that joins the logs; if it is another, pass --key")
    }));
    for function in roles.functions() {
        names.reserve(function);
    }
    let kinds = Vec::from_iter(request.follow_ups.iter().map(|log| names.item(&log.name)));
    let table = Table::new(survey, &roles, &mut names)?;
    let (mut follow_ups, mut sequences) = (Vec::new(), None);
    if let Some(key) = &table.key {
        for (at, (name, log)) in kinds.into_iter().zip(&request.follow_ups).enumerate() {
            let truth = request.truth.as_ref().filter(|_| truth_log == Some(at));
            let follow_up = FollowUp::new(name, log, &table, key, truth);
            follow_ups.push(follow_up.map_err(|error| error.in_log(log))?);
        }
        FollowUp::guess_deadlines(&mut follow_ups, &table);
        if follow_ups.is_empty() {
            sequences = Some(Sequences::new(&table, key.column)?);
        }
    }
    let measures = Measures::new(
        &table.columns,
        &roles,
        &follow_ups,
        sequences.as_ref(),
        &mut names,
    )?;
    doubts.extend(table.doubts(&measures.used, &measures.groups));
    doubts.extend(follow_ups.iter().flat_map(FollowUp::doubts));
    let outline = Outline {
        table,
        sequences,
        follow_ups,
        measures,
        doubts,
    };
    let text = write::spec(&outline, request);
    Ok(Draft {
        // Only a draft that passes a limit fails here, and `check` will say which.
        text: format(&text).unwrap_or(text),
        omitted: outline.table.omitted(),
        warnings: [outline.doubts, outline.measures.warnings].concat(),
    })
}
