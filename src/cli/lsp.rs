//! `fairc lsp`.

use std::io;

use super::{Failure, Status};
use crate::lsp::serve;

/// Run the language server for an editor, on standard input and output
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Changes nothing. Some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(_: &Args) -> Result<Status, Failure> {
    match serve(io::BufReader::new(io::stdin()), io::stdout()) {
        Ok(()) => Ok(Status::Fine),
        Err(cause) => Err(Failure::error(cause)),
    }
}
