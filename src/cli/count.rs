//! Which specs take `--count`.

use super::Failure;
use crate::log::Options;
use crate::lower::Program;

pub fn check_count(program: &Program, options: &Options) -> Result<(), Failure> {
    match program.obstacle_to_counted_rows() {
        Some(obstacle) if options.count.is_some() => {
            Err(Failure::Usage(format!("--count {obstacle}")))
        }
        _ => Ok(()),
    }
}
