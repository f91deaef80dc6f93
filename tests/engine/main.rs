//! The interpreter's counts, saved states, and the commands `run` and `merge`.

#![cfg(feature = "cli")]

#[path = "../support/mod.rs"]
mod support;

mod advice;
mod as_written;
mod case_refusals;
mod cases;
mod classic;
mod counting;
mod drift;
mod edits;
mod exactly_once;
mod extremes;
#[cfg(unix)]
mod follow;
#[cfg(unix)]
mod following_cases;
mod format;
mod histograms;
mod kept;
mod lately;
mod logs;
mod many_logs;
mod merge;
mod merging;
mod naive;
#[cfg(unix)]
mod neighbours;
mod overlap;
#[cfg(feature = "parquet")]
mod parquet;
mod periods;
#[cfg(unix)]
mod processes;
mod random_spec;
mod recent;
mod reference;
mod rotation;
mod run;
#[cfg(unix)]
mod running;
mod state;
mod streams;
mod sums;
mod threads;
mod urns;
#[cfg(feature = "parquet")]
mod wide_parquet;
