//! The flags of `run` for a spec with keys.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use super::Failure;
use super::report_args::resolve;
use crate::log::Options;
use crate::lower::Program;
use crate::session::{has_deadlines, latest_time_in};
use crate::spec::Schema;
use crate::text::shell_word;
use crate::text::{backticked, listed};

/// The spellings of each unit of `--lateness`, and its seconds.
const UNITS: [(&[&str], f64); 5] = [
    (&["s", "sec", "secs", "second", "seconds"], 1.0),
    (&["m", "min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0),
    (&["d", "day", "days"], 86_400.0),
    (&["w", "week", "weeks"], 604_800.0),
];
/// Three centuries, which is more than any two times are apart.
const MAX_LATENESS_SECONDS: f64 = 1e10;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Cases")]
pub struct CaseArgs {
    /// A log of the follow-up with this name; repeat it for each log
    #[arg(long, value_name = "NAME=FILE", value_parser = named_log)]
    with: Vec<(String, PathBuf)>,

    /// Hold cases open this much longer for rows that come late, such as 90s, 2h or "3 days"
    #[arg(long, value_name = "DURATION", value_parser = microseconds)]
    pub lateness: Option<i64>,

    /// Stop if more cases than this are open at once [default: 50000000]
    #[arg(long, value_name = "N")]
    pub max_open_cases: Option<NonZero<u64>>,
}

impl CaseArgs {
    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.with.iter().map(|(_, path)| path)
    }

    /// The logs of each of the program's follow-ups, if these flags suit it.
    pub fn logs_by_kind(&self, program: &Program) -> Result<Vec<Vec<PathBuf>>, Failure> {
        let kinds = program.follow_ups();
        if self.max_open_cases.is_some() && program.cases.is_none() {
            return usage("--max-open-cases needs a spec with cases, and this one has no `key` field that makes any".into());
        }
        if self.lateness.is_some() && !has_deadlines(program) {
            return usage(
                "--lateness holds cases open past their deadline, and the spec has no `within`"
                    .into(),
            );
        }
        let is_known = |name: &String| kinds.iter().any(|kind| kind.name == *name);
        if let Some((name, _)) = self.with.iter().find(|(name, _)| !is_known(name)) {
            let known = listed(kinds.iter().map(|kind| backticked(&kind.name)), "and");
            let help = match kinds.len() {
                0 => "declare it, as in `event outcome by applicant within 30 days { applicant: key, at: time }`".to_owned(),
                _ => format!("the spec has {known}"),
            };
            return usage(format!(
                "--with: the spec has no follow-up named {}\n  help: {help}",
                backticked(name)
            ));
        }
        let logs_of = |kind: &str| {
            let own = self.with.iter().filter(|(name, _)| name == kind);
            let logs = Vec::from_iter(own.map(|(_, path)| path.clone()));
            if logs.is_empty() {
                return usage(format!(
                    "the follow-up `{kind}` has no log, so every case would seem to have none\n  \
                     help: give it with `--with {kind}=FILE`"
                ));
            }
            Ok(logs)
        };
        kinds.iter().map(|kind| logs_of(&kind.name)).collect()
    }

    /// Refuses one file as two kinds of event, which a state could not resume.
    pub fn check_kinds_apart(&self, logs: &[PathBuf]) -> Result<(), Failure> {
        let mut kinds = std::collections::HashMap::new();
        let named = self.with.iter().map(|(name, path)| (Some(name), path));
        for (kind, path) in logs.iter().map(|path| (None, path)).chain(named) {
            if *kinds.entry(resolve(path)).or_insert(kind) != kind {
                return usage(format!(
                    "{} is given as two kinds of event, which works only for a finished file\n  \
                     help: leave out --state, or write each kind to a log of its own",
                    path.display()
                ));
            }
        }
        Ok(())
    }
}

/// Refuses a flag that outlives the logs, for a spec whose cases all close when the logs end.
pub fn check_deadlines(program: &Program, flag: &str) -> Result<(), Failure> {
    let Some(cases) = program.cases.as_ref().filter(|_| !has_deadlines(program)) else {
        return Ok(());
    };
    let event = match cases.declared.follow_ups().first() {
        Some(kind) => format!("event {} by {}", kind.name, kind.schema[kind.key].name),
        None => format!(
            "event by {}",
            cases.opening.fields[cases.rules.keys[0]].name
        ),
    };
    usage(format!(
        "{flag} needs a deadline: without `within`, the logs are taken to be finished, and every case closes at their end\n  \
         help: write one, as in `{event} within 30 days`, or leave out {flag}"
    ))
}

/// The error for a spec with `within` and no `--as-of`. It reads the logs, to show their latest times.
pub fn as_of_needed(
    program: &Program,
    logs: &[PathBuf],
    follow_ups: &[Vec<PathBuf>],
    options: &Options,
) -> Failure {
    let mut message =
        "a spec with `within` needs --as-of, to say up to when the logs are complete".to_owned();
    let schemas = program.follow_ups().iter().map(|kind| &kind.schema);
    let named = schemas.zip(follow_ups.iter().map(Vec::as_slice));
    for (schema, logs) in [(program.event_schema(), logs)].into_iter().chain(named) {
        message.extend(
            logs.iter()
                .map(|log| format!("\n  {}", ending_of(log, schema, options))),
        );
    }
    Failure::Usage(
        message
            + "\n  help: give a time, as in `--as-of 2026-01-31`, or `now`; \
        or give `latest` if those times are right, since a mistyped one would close every case",
    )
}

fn ending_of(log: &Path, schema: &Schema, options: &Options) -> String {
    let name = shell_word(&log.display().to_string());
    if log == Path::new("-")
        || log
            .metadata()
            .is_ok_and(|found| !found.is_file() && !found.is_dir())
    {
        return format!("{name} is a pipe, so its latest time is not known");
    }
    match latest_time_in(log, schema, options) {
        Ok(Some(time)) => format!("the latest time in {name} is {time}"),
        Ok(None) => format!("{name} has no row with a time that can be read"),
        Err(cause) => cause
            .to_string()
            .lines()
            .next()
            .unwrap_or_default()
            .to_owned(),
    }
}

fn usage<T>(message: String) -> Result<T, Failure> {
    Err(Failure::Usage(message))
}

fn named_log(text: &str) -> Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, path)) if !name.is_empty() && !path.is_empty() => {
            Ok((name.to_owned(), path.into()))
        }
        _ => Err("give the follow-up's name and its log, as in outcome=outcomes.csv"),
    }
}

fn microseconds(text: &str) -> Result<i64, &'static str> {
    let text = text.trim();
    let (number, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len()),
    );
    let unit = UNITS
        .iter()
        .find(|(names, _)| names.contains(&unit.trim_start()));
    let seconds = match (number.parse::<f64>(), unit) {
        (Ok(number), Some((_, seconds))) => number * seconds,
        _ if text == "0" => 0.0,
        _ => {
            return Err(
                "give a number of seconds, minutes, hours, days or weeks, as in 90s, 2h or \"3 days\"",
            );
        }
    };
    if seconds > MAX_LATENESS_SECONDS {
        return Err("that is longer than any two times are apart");
    }
    Ok((seconds * 1e6).round() as i64)
}
