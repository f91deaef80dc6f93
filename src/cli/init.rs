//! `fairc init`: a first spec for a log.

use std::path::{Path, PathBuf};

use super::log_args::{LogArgs, shell_word};
use super::{Failure, Status, output};
use crate::init::{Error, FollowUpLog, LogStats, Request, TracedStats, draft};
use crate::log::{ONE_OBJECT_A_ROW, OnBadRow, Survey, survey};
use crate::text::printable;

/// Enough to meet rare values, and few enough for a draft within seconds.
const MAX_ROWS: u64 = 1_000_000;

/// Draft a spec from a log's columns
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc init loans.csv > audit.fair
  fairc init loans.csv --decision approved=yes --group sex --truth repaid=yes > audit.fair
  fairc init admissions.csv --decision status=Admitted --group gender --count n > audit.fair
  fairc init applicants.csv --decision 'score>=70' --group race --group sex --unknown 'Not provided' > audit.fair
  fairc init payroll.csv --pay hourly_pay --group sex --stratum grade > audit.fair
  fairc init steps.csv --key applicant --group sex > audit.fair
  fairc init loans.csv --key loan --with arrears=arrears.csv --decision approved=yes --group sex > audit.fair")]
#[command(group = clap::ArgGroup::new("compared").args(["decision", "score", "pay", "key"]).multiple(true))]
#[command(group = clap::ArgGroup::new("judged").args(["decision", "score"]).multiple(true))]
pub struct Args {
    /// The log; `-` is standard input
    log: PathBuf,

    /// The column of decisions, with the favourable value, or as in 'grade=A,B' or 'score>=0.8' [default value: a guess, with a warning]
    #[arg(long, value_name = "COLUMN[=VALUE]", requires = "group")]
    decision: Option<String>,

    /// A column of scores, for how often each group is above the median
    #[arg(long, value_name = "COLUMN", requires = "group", conflicts_with_all = ["key", "with"])]
    score: Option<String>,

    /// A column of pay, for mean and median gaps and pay quarters
    #[arg(long, value_name = "COLUMN", requires = "group", conflicts_with_all = ["key", "with"])]
    pay: Option<String>,

    /// A column whose groups are compared; give it again for another, and for their intersections
    #[arg(long, value_name = "COLUMN", requires = "compared")]
    group: Vec<String>,

    /// The group that the others are compared with [default for --pay and --stratum: men, or else the largest]
    #[arg(
        long,
        value_name = "[COLUMN=]VALUE",
        requires = "group",
        allow_negative_numbers = true
    )]
    reference: Vec<String>,

    /// A value that stands for no group, so it is counted and not compared; give it again for another
    #[arg(
        long,
        value_name = "[COLUMN=]VALUE",
        requires = "group",
        allow_negative_numbers = true
    )]
    unknown: Vec<String>,

    /// A column such as a department, for the gap within each of its values and their average
    #[arg(long, value_name = "COLUMN", requires = "group")]
    stratum: Option<String>,

    /// The column that says whether a favourable decision would have been right, or what a score predicts; with --with, a follow-up's column or its name
    #[arg(long, value_name = "COLUMN[=VALUE]", requires = "judged")]
    truth: Option<String>,

    /// The column that says whose each row is: it makes sequences, or with --with it joins the logs
    #[arg(long, value_name = "COLUMN", conflicts_with = "count")]
    key: Option<String>,

    /// A log of later events, under a name for them; give it again for another
    #[arg(long, value_name = "NAME=FILE", value_parser = named_log, conflicts_with = "count")]
    with: Vec<(String, PathBuf)>,

    /// Write the draft to this file, which must be new, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: LogArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if let Some(path) = args.output.as_ref().filter(|path| path.is_file()) {
        return Err(Failure::error(format!(
            "{} exists, and a draft replaces nothing",
            path.display()
        )));
    }
    args.check_roles()?;
    let options = args.reading.options();
    let survey = args.survey(&args.log)?;
    let request = Request {
        decision: args.decision.clone(),
        groups: args.group.clone(),
        truth: args.truth.clone(),
        score: args.score.clone(),
        pay: args.pay.clone(),
        stratum: args.stratum.clone(),
        references: args.reference.clone(),
        unknowns: args.unknown.clone(),
        key: args.key.clone(),
        follow_ups: args.follow_ups()?,
        skips_bad_rows: options.on_bad_row == OnBadRow::Skip,
        count: options.count,
        command: args.run_command(),
    };
    let in_log = |error: Error| {
        let first = args.log.to_string_lossy();
        Failure::error(format!(
            "{}: {error}",
            printable(error.log().unwrap_or(&first))
        ))
    };
    let draft = draft(&survey, &request).map_err(in_log)?;
    draft.warnings.iter().for_each(output::warning);
    output::write_to(args.output.as_deref(), |out| {
        out.write_all(draft.text.as_bytes())
    })?;
    Ok(Status::Fine)
}

fn named_log(text: &str) -> Result<(String, PathBuf), &'static str> {
    let parts = text.split_once('=');
    let parts = parts.filter(|(name, path)| !name.is_empty() && !path.is_empty());
    let (name, path) = parts.ok_or("give a name and a log, as in repayment=repayments.csv")?;
    Ok((name.to_owned(), path.into()))
}

impl Args {
    /// Refuses the mixes of options that clap cannot describe.
    fn check_roles(&self) -> Result<(), Failure> {
        let (has_follow_ups, has_key) = (!self.with.is_empty(), self.key.is_some());
        let logs = self.with.iter().map(|(_, log)| log).chain([&self.log]);
        let shapes_groups =
            self.stratum.is_some() || !self.reference.is_empty() || !self.unknown.is_empty();
        let problem = if has_follow_ups && !self.group.is_empty() && self.decision.is_none() {
            "with --with, --group needs --decision"
        } else if has_key && !has_follow_ups && self.truth.is_some() {
            "sequences have no --truth: for an outcome that comes later, add --with NAME=FILE"
        } else if has_key && !has_follow_ups && shapes_groups {
            "sequences have no --reference, --unknown or --stratum: leave out --key, or edit the draft"
        } else if logs.filter(|log| *log == Path::new("-")).count() > 1 {
            "standard input can be only one of the logs"
        } else {
            return Ok(());
        };
        Err(Failure::error(problem))
    }

    /// Surveys a log, and warns of what the survey leaves out.
    fn survey(&self, log: &Path) -> Result<Survey<LogStats>, Failure> {
        let options = self.reading.options();
        let survey = if self.key.is_some() || !self.with.is_empty() {
            survey::<TracedStats>(log, &options, MAX_ROWS).map(Survey::convert)
        } else {
            survey(log, &options, MAX_ROWS)
        };
        let survey = survey.map_err(Failure::error)?;
        for skipped in &survey.skipped.reasons {
            let (rows, first) = (skipped.rows, &skipped.first);
            output::warning(format!(
                "the draft leaves out {rows} bad {}: {first}",
                if rows == 1 { "row" } else { "rows, such as" }
            ));
        }
        if survey.is_json && survey.rows == 1 {
            output::warning(format!(
                "the log is one object, which is read as one row; if it holds many rows, {ONE_OBJECT_A_ROW}"
            ));
        }
        Ok(survey)
    }

    /// Each kind of follow-up, with a survey of its first log.
    fn follow_ups(&self) -> Result<Vec<FollowUpLog>, Failure> {
        let mut kinds: Vec<FollowUpLog> = Vec::new();
        for (name, log) in &self.with {
            let path = log.to_string_lossy().into_owned();
            match kinds.iter_mut().find(|kind| kind.name == *name) {
                Some(kind) => kind.shell_words.push(shell_word(&path)),
                None => kinds.push(FollowUpLog {
                    name: name.clone(),
                    survey: self.survey(log)?,
                    shell_words: vec![shell_word(&path)],
                    path,
                }),
            }
        }
        Ok(kinds)
    }

    fn run_command(&self) -> String {
        let spec = self
            .output
            .as_ref()
            .map_or("audit.fair".into(), |path| path.to_string_lossy());
        let [spec, log] = [spec, self.log.to_string_lossy()].map(|path| shell_word(&path));
        format!("fairc run {spec} {log}{}", self.reading.flags())
    }
}
