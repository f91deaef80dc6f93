//! Which specs take `--count`.

use super::Failure;
use crate::log::Options;
use crate::plan::Plan;

pub fn check_count(plan: &Plan, options: &Options) -> Result<(), Failure> {
    match plan.obstacle_to_counted_rows() {
        Some(obstacle) if options.count.is_some() => {
            Err(Failure::Usage(format!("--count {obstacle}")))
        }
        _ => Ok(()),
    }
}
