//! Which logs a command reads, and whether the options for reading them suit the spec.

use std::path::{Path, PathBuf};

use super::Failure;
use crate::log::{Options, Parts};
use crate::lower::Program;

/// The logs that paths stand for. The command's `other` files are left out of any folder.
pub fn find(paths: &[PathBuf], others: &[&Path]) -> Result<Vec<PathBuf>, Failure> {
    Parts::of(paths, others).map_err(Failure::error)
}

pub fn check_options(program: &Program, options: &Options) -> Result<(), Failure> {
    if let Some(obstacle) = program
        .obstacle_to_counted_rows()
        .filter(|_| options.count.is_some())
    {
        return Err(Failure::Usage(format!("--count {obstacle}")));
    }
    match options.misfit(&program.event_schemas()) {
        Some((option, why)) => Err(Failure::Usage(format!("--{option} {why}"))),
        None => Ok(()),
    }
}
