//! `fairc explain`: what the compiler made of a spec.

use std::path::PathBuf;

use super::output::{self, Format};
use super::{Failure, SpecOptions, Status};
use crate::explain::Explanation;

/// Show each measure's normal forms, registers and bounds
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc explain lending.fair
  fairc explain lending.fair --method classic --format json")]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// How to print the explanation
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let loaded = args.options.load(&args.spec)?;
    let explanation = Explanation::new(&loaded.spec, &loaded.plan, &loaded.program);
    output::write_to(None, |out| match args.format {
        Format::Table => write!(out, "{explanation}"),
        Format::Json => writeln!(out, "{}", serde_json::to_string(&explanation)?),
    })?;
    Ok(Status::Fine)
}
