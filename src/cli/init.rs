//! `fairc init`: a first spec for a log.

use std::path::{Path, PathBuf};

use super::log_args::LogArgs;
use super::{Failure, Status, logs, output};
use crate::init::{self, Error, FollowUpLog, LogStats, Request, TracedStats};
use crate::log::{MissingCodes, ONE_OBJECT_A_ROW, OnBadRow, Survey, find_column, survey};
use crate::text::{printable, quoted, quoted_list, shell_word};

/// Enough to meet rare values, and few enough for a draft within seconds.
const MAX_ROWS: u64 = 1_000_000;

/// Draft a spec from a log's columns
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc init loans.csv > audit.fair
  fairc init loans.csv --decision approved=yes --group sex --truth repaid=yes > audit.fair
  fairc init admissions.csv --decision status=Admitted --group gender --count n > audit.fair
  fairc init summary.xlsx --count applicants --of-which hired --group race > audit.fair
  fairc init hires.csv --decision 'score>=70' --group race --group sex --unknown None > audit.fair
  fairc init payroll.csv --pay hourly_pay --group sex --stratum grade > audit.fair
  fairc init steps.csv --key applicant --group sex > audit.fair
  fairc init loans.csv --key loan --with late=late.csv --decision approved --group sex > audit.fair")]
#[command(group = clap::ArgGroup::new("compared").args(["decision", "score", "pay", "key", "of_which"]).multiple(true))]
#[command(group = clap::ArgGroup::new("judged").args(["decision", "score"]).multiple(true))]
pub struct Args {
    /// The logs or their folders; `-` is standard input
    #[arg(value_name = "LOG", required = true)]
    logs: Vec<PathBuf>,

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
    let survey = args.survey(&args.logs, args.named_columns())?;
    let of_which = options.of_which.filter(|_| !args.group.is_empty());
    let mut request = Request {
        decision: args.decision.clone().or(of_which),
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
        command: args.run_command(&survey, &[]),
    };
    args.check_columns(&survey, &request.follow_ups)?;
    let in_log = |error: Error| {
        let first = args.logs[0].to_string_lossy();
        Failure::error(format!(
            "{}: {error}",
            printable(error.log().unwrap_or(&first))
        ))
    };
    let mut draft = init::draft(&survey, &request).map_err(in_log)?;
    // `run` refuses a code for a column that no field reads, and only the draft shows which those are.
    let command = args.run_command(&survey, &draft.omitted);
    if command != request.command {
        request.command = command;
        draft = init::draft(&survey, &request).map_err(in_log)?;
    }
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
        let logs = self.with.iter().map(|(_, log)| log).chain(&self.logs);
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

    /// The columns that the options name, by which a workbook's sheet is chosen.
    fn named_columns(&self) -> Vec<String> {
        let options = self.reading.options();
        let conditions = self.decision.iter().chain(&self.truth);
        let judged = conditions.filter_map(|text| text.split(['=', '<', '>', '!']).next());
        let named = [
            &self.score,
            &self.pay,
            &self.stratum,
            &self.key,
            &options.count,
            &options.of_which,
        ];
        let named = named
            .into_iter()
            .flatten()
            .chain(&self.group)
            .map(String::as_str);
        named.chain(judged).map(str::to_owned).collect()
    }

    /// Refuses an option for reading that names a column which no log has.
    fn check_columns(
        &self,
        survey: &Survey<LogStats>,
        follow_ups: &[FollowUpLog],
    ) -> Result<(), Failure> {
        let surveys = follow_ups.iter().map(|log| &log.survey).chain([survey]);
        let stats = surveys.flat_map(|survey| &survey.surveyor.columns);
        let (columns, options) = (
            Vec::from_iter(stats.map(|it| it.column.as_str())),
            self.reading.options(),
        );
        let of_which = options
            .of_which
            .as_deref()
            .filter(|name| find_column(name, &columns).is_empty());
        match MissingCodes::stray_column(&options.missing, &columns).or(of_which) {
            Some(column) => Err(Failure::error(format!(
                "no column {}: the log has {}",
                quoted(column),
                quoted_list(columns)
            ))),
            None => Ok(()),
        }
    }

    /// Surveys some logs, and warns of what the survey leaves out.
    fn survey(&self, paths: &[PathBuf], columns: Vec<String>) -> Result<Survey<LogStats>, Failure> {
        let mut options = self.reading.options();
        (options.wanted, options.sheet.may_guess) = (columns, true);
        let logs = logs::find(paths, &Vec::from_iter(self.output.as_deref()))?;
        let survey = if self.key.is_some() || !self.with.is_empty() {
            survey::<TracedStats>(&logs, &options, MAX_ROWS).map(Survey::convert)
        } else {
            survey(&logs, &options, MAX_ROWS)
        };
        let survey = survey.map_err(Failure::error)?;
        survey.guesses.iter().for_each(output::warning);
        if let Some(sheet) = &survey.guessed_sheet {
            output::warning(format!(
                "the draft is for the sheet {}; for another, pass --sheet",
                quoted(sheet)
            ));
        }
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
                    survey: self.survey(
                        std::slice::from_ref(log),
                        self.key.iter().cloned().collect(),
                    )?,
                    shell_words: vec![shell_word(&path)],
                    path,
                }),
            }
        }
        Ok(kinds)
    }

    fn run_command(&self, survey: &Survey<LogStats>, omitted: &[String]) -> String {
        let spec = self
            .output
            .as_ref()
            .map_or("audit.fair".into(), |path| path.to_string_lossy());
        let logs = self
            .logs
            .iter()
            .map(|log| format!(" {}", shell_word(&log.to_string_lossy())));
        let sheet = survey
            .guessed_sheet
            .iter()
            .map(|sheet| format!(" --sheet {}", shell_word(sheet)));
        let words = String::from_iter(logs.chain([self.reading.flags(omitted)]).chain(sheet));
        format!("fairc run {}{words}", shell_word(&spec))
    }
}
