//! Reads the spec that a command is given.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::{Failure, SpecOptions, output};
use crate::diagnostic::render;
use crate::driver::{Analysis, Compiled, analyse_bytes};
use crate::lower::Program;
use crate::plan::Plan;
use crate::spec::Spec;
use crate::syntax::MAX_SPEC_BYTES;

/// A spec file with no errors.
#[derive(Clone, Debug)]
pub struct LoadedSpec {
    /// The path as it was given, for messages.
    pub name: String,
    pub text: String,
    pub spec: Spec,
    pub plan: Plan,
    pub program: Arc<Program>,
}

impl SpecOptions {
    /// Compiles a spec file, and shows its diagnostics on standard error.
    pub fn load(&self, path: &Path) -> Result<LoadedSpec, Failure> {
        let (name, (text, analysis)) = (path.display().to_string(), self.analyse(path)?);
        output::eprint(&render(
            &analysis.diagnostics,
            &name,
            &text,
            output::stderr_has_colour(),
        ));
        let Compiled {
            spec,
            plan,
            program,
        } = analysis.compiled.ok_or(Failure::Reported)?;
        Ok(LoadedSpec {
            name,
            text,
            spec,
            plan,
            program,
        })
    }

    /// The text of a spec file, or of standard input for `-`, and what there is to say about it.
    pub(super) fn analyse(&self, path: &Path) -> Result<(String, Analysis), Failure> {
        let bytes = read_capped(path).map_err(|cause| Failure::file("read", path, &cause))?;
        Ok(analyse_bytes(&bytes, &self.overrides()))
    }
}

/// Reads no more than it takes to tell that a file passes the limit.
pub(super) fn read_capped(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source
        .take(MAX_SPEC_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
