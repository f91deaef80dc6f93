//! `fairc merge`: joins saved states and reports on them.

use std::path::PathBuf;
use std::sync::Arc;

use super::report_args::{ReportArgs, keep_apart, named_twice};
use super::terminal::Terminal;
use super::time_args::TimeArgs;
use super::{Failure, SpecOptions, Status, output};
use crate::interpret::Monitor;
use crate::session::{Audit, Error, StateFile, read_state};
use crate::spec::Assumption;

const ONE_RUN: &str = "note: under `mixing` the states must be consecutive pieces of one run; \
    joining separate streams voids the guarantee\n";

/// Join saved states, and report as `run` does
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc merge audit.fair service.state
  fairc merge audit.fair january.state february.state -o winter.state --report winter.html

Under `assume independent` with windows of one event, states join in any order. Otherwise they must
be consecutive pieces of one stream. The exit status is that of `fairc run`.")]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// States saved by `fairc run` or by a generated monitor, in the order of their events
    #[arg(value_name = "STATE", required = true)]
    states: Vec<PathBuf>,

    /// Save the joined state to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    report: ReportArgs,

    #[command(flatten)]
    time: TimeArgs,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    keep_apart("--output", args.output.as_deref(), [&args.spec])?;
    let others = args.states.iter().chain([&args.spec]).chain(&args.output);
    args.report.check_page(others)?;
    let spec = args.options.load(&args.spec)?;
    let blank = Monitor::new(Arc::clone(&spec.program));
    let (period, as_of) = (args.time.period(&blank)?, args.time.as_of(&spec.program)?);
    // Locked before anything is read, since it may be one of the states.
    let target = args.output.as_deref().map(StateFile::lock).transpose()?;
    let terminal = Terminal::default();
    let mut outputs = args.report.outputs(&terminal, &spec, &args.states);
    outputs.as_of = as_of;
    let mut joined = Audit::new(blank.clone());
    for warning in named_twice(&args.states) {
        joined.keep_warning(warning);
    }
    for path in &args.states {
        let mut piece = read_state(&blank, path)?;
        as_of.check_state(&piece, path)?;
        period
            .map_or(Ok(()), |period| piece.count_periods(period))
            .and_then(|()| joined.merge(piece))
            .map_err(|cause| Error::state("merge", path, &spec.program, cause))?;
    }
    if args.states.len() > 1 && matches!(spec.program.settings.assumption, Assumption::Mixing(_)) {
        output::eprint(ONE_RUN);
    }
    args.report.warn(&outputs, &joined, &[]);
    if let Some(target) = target {
        joined.loss().iter().for_each(output::warning);
        target.save(&joined)?;
    }
    Ok(outputs.finish(&mut joined)?.into())
}
