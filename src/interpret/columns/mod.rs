//! Evaluates event expressions for many rows at once, one operation at a time.

mod builder;
mod kernels;
mod pipeline;

pub use builder::PipelineBuilder;
pub use pipeline::{ColumnAt, Destination, Kernel, Loaded, Pipeline, Workspace, small_whole};
