//! `fairc init`: a first spec for a log.

use std::path::PathBuf;

use super::log_args::{LogArgs, shell_word};
use super::{Failure, Status, output};
use crate::init::{LogStats, Request, draft};
use crate::log::{ONE_OBJECT_A_ROW, OnBadRow, Survey, survey};
use crate::text::printable;

/// Enough to meet rare values, and few enough for a draft within seconds.
const MAX_ROWS: u64 = 1_000_000;

/// Draft a spec from a log's columns
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc init loans.csv > audit.fair
  fairc init loans.csv --decision approved=yes --group sex --truth repaid=yes > audit.fair
  fairc init admissions.csv --decision status=Admitted --group gender --count n > audit.fair")]
pub struct Args {
    /// The log; `-` is standard input
    log: PathBuf,

    /// The column of decisions, with the favourable value [default value: a guess, with a warning]
    #[arg(long, value_name = "COLUMN[=VALUE]", requires = "group")]
    decision: Option<String>,

    /// A column whose groups are compared; give it again for another
    #[arg(long, value_name = "COLUMN", requires = "decision")]
    group: Vec<String>,

    /// The column that says whether a favourable decision would have been right
    #[arg(long, value_name = "COLUMN[=VALUE]", requires = "decision")]
    truth: Option<String>,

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
    let options = args.reading.options();
    let survey: Survey<LogStats> = survey(&args.log, &options, MAX_ROWS).map_err(Failure::error)?;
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
    let request = Request {
        decision: args.decision.clone(),
        groups: args.group.clone(),
        truth: args.truth.clone(),
        skips_bad_rows: options.on_bad_row == OnBadRow::Skip,
        count: options.count,
        command: args.run_command(),
    };
    let in_log = |error| {
        Failure::error(format!(
            "{}: {error}",
            printable(&args.log.to_string_lossy())
        ))
    };
    let draft = draft(&survey, &request).map_err(in_log)?;
    draft.warnings.iter().for_each(output::warning);
    output::write_to(args.output.as_deref(), |out| {
        out.write_all(draft.text.as_bytes())
    })?;
    Ok(Status::Fine)
}

impl Args {
    fn run_command(&self) -> String {
        let spec = self
            .output
            .as_ref()
            .map_or("audit.fair".into(), |path| path.to_string_lossy());
        let [spec, log] = [spec, self.log.to_string_lossy()].map(|path| shell_word(&path));
        format!("fairc run {spec} {log}{}", self.reading.flags())
    }
}
