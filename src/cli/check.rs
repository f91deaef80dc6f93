//! `fairc check`.

use std::path::PathBuf;

use serde_json::json;

use super::output::{self, Format};
use super::{Failure, SpecOptions, Status};
use crate::diagnostic::{Diagnostic, render, to_json};
use crate::text::counted_ungrouped;

/// Report the errors and warnings of specs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The specs; `-` is standard input
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<PathBuf>,

    /// Diagnostics for people go to standard error; JSON goes to standard output, one line for each spec
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Exit with status 1 after a warning too
    #[arg(long)]
    deny_warnings: bool,

    #[command(flatten)]
    options: SpecOptions,
}

const EXAMPLES: &str = "Examples:
  fairc check audit.fair
  fairc check --deny-warnings specs/*.fair
  fairc check --format json - < audit.fair";

pub fn run(args: &Args) -> Result<Status, Failure> {
    let mut status = Status::Fine;
    for path in &args.specs {
        let (text, diagnostics) = match args.options.analyse(path) {
            Ok((text, analysis)) => (text, analysis.diagnostics),
            // One file that cannot be read does not keep the others from being checked.
            Err(Failure::Error(message)) => (String::new(), vec![Diagnostic::error(message)]),
            Err(other) => return Err(other),
        };
        let count =
            |is_of_kind: fn(&&Diagnostic) -> bool| diagnostics.iter().filter(is_of_kind).count();
        let (errors, warnings) = (count(|it| it.is_error()), count(|it| it.is_warning()));
        let name = path.display().to_string();
        if errors > 0 || (warnings > 0 && args.deny_warnings) {
            status = Status::Error;
        }
        if args.format == Format::Json {
            let diagnostics = to_json(&diagnostics, &text);
            let report = json!({ "file": name, "errors": errors, "warnings": warnings, "diagnostics": diagnostics });
            output::print(&format!("{report}\n"))?;
        } else if !diagnostics.is_empty() {
            output::eprint(&render(
                &diagnostics,
                &name,
                &text,
                output::stderr_has_colour(),
            ));
            output::eprint(&format!(
                "{}: {}, {}\n",
                name.escape_debug(),
                counted_ungrouped(errors, "error"),
                counted_ungrouped(warnings, "warning")
            ));
        }
    }
    Ok(status)
}
