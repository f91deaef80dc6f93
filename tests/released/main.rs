//! What users of the release rely on. `README.md` says what may change.

#![cfg(feature = "parquet")]

#[path = "../support/mod.rs"]
mod support;

mod commands;
mod compare;
mod rust;

use support::{Sandbox, in_crate};

fn with_files() -> Sandbox {
    let files = std::fs::read_dir(in_crate("tests/released/files")).unwrap();
    files.fold(Sandbox::new(), |sandbox, file| {
        sandbox.copy(file.unwrap().path())
    })
}
