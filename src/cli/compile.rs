//! `fairc compile`: a spec's monitor as one Rust module.

use std::path::PathBuf;

use super::{Failure, SpecOptions, Status, output};
use crate::builder::is_same_file;
use crate::emit::{Target, emit};

/// Write a spec's monitor as one Rust module
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  fairc compile lending.fair -o src/monitor.rs
  fairc compile lending.fair --no-std --method classic > monitor.rs")]
pub struct Args {
    /// The spec
    spec: PathBuf,

    /// Where to write the module, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Take floating-point functions from the crate `libm`, so that `std` is not needed
    #[arg(long)]
    no_std: bool,

    #[command(flatten)]
    options: SpecOptions,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if let Some(output) = &args.output
        && is_same_file(output, &args.spec)
    {
        let message = format!("the output {} is the spec itself", output.display());
        return Err(Failure::Usage(message));
    }
    let loaded = args.options.load(&args.spec)?;
    let target = if args.no_std {
        Target::NoStd
    } else {
        Target::Std
    };
    let file_name = args.spec.file_name().unwrap_or_default().to_string_lossy();
    let module = emit(&loaded.spec, &loaded.program, &file_name, target);
    output::write_to(args.output.as_deref(), |out| {
        out.write_all(module.as_bytes())
    })?;
    Ok(Status::Fine)
}
