//! The `fairc` command: arguments, files and exit codes. Each command has one file.

mod calibrate;
mod case_args;
mod check;
mod choices;
mod compile;
mod completions;
mod eval;
mod explain;
mod failure;
mod fmt;
mod init;
mod load;
mod log_args;
mod logs;
mod lsp;
mod merge;
mod model_file;
mod output;
mod plan;
mod report_args;
mod run;
mod simulate;
mod spec_options;
mod terminal;
mod time_args;

use std::ffi::OsString;

use clap::Parser;

pub use failure::{Failure, Status};
pub use load::LoadedSpec;
pub use spec_options::SpecOptions;

/// Compiles fairness specifications into monitors whose intervals provably hold the true value
#[derive(Debug, Parser)]
#[command(name = "fairc", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "Examples:
  fairc init loans.csv --decision approved --group sex > audit.fair
  fairc run audit.fair loans.csv
  fairc compile audit.fair -o monitor.rs

Exit status:
  0 fine, 1 an error in the spec or the data, 2 wrong usage,
  3 a requirement is violated, 4 none is violated but one is undecided";

#[derive(Debug, clap::Subcommand)]
enum Command {
    Init(init::Args),
    Check(check::Args),
    Fmt(fmt::Args),
    Run(run::Args),
    Merge(merge::Args),
    Compile(compile::Args),
    Explain(explain::Args),
    Plan(plan::Args),
    Simulate(simulate::Args),
    Eval(eval::Args),
    Calibrate(calibrate::Args),
    Lsp(lsp::Args),
    Completions(completions::Args),
}

/// Runs a command line, whose first word is the program's name, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let status = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli.command.run().unwrap_or_else(explain_failure),
        Err(usage) => {
            let _ = usage.print();
            if usage.use_stderr() {
                Status::Usage
            } else {
                Status::Fine
            }
        }
    };
    status as u8
}

impl Command {
    fn run(&self) -> Result<Status, Failure> {
        match self {
            Self::Init(args) => init::run(args),
            Self::Check(args) => check::run(args),
            Self::Fmt(args) => fmt::run(args),
            Self::Run(args) => run::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Compile(args) => compile::run(args),
            Self::Explain(args) => explain::run(args),
            Self::Plan(args) => plan::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Eval(args) => eval::run(args),
            Self::Calibrate(args) => calibrate::run(args),
            Self::Lsp(args) => lsp::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

fn explain_failure(failure: Failure) -> Status {
    let (status, message) = match failure {
        Failure::Error(message) => (Status::Error, message),
        Failure::Usage(message) => (Status::Usage, message),
        Failure::Reported => return Status::Error,
        Failure::ClosedPipe => return Status::Fine,
    };
    output::error(message);
    status
}
