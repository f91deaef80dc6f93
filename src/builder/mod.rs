//! Compiles specs from another crate's `build.rs`. This is the crate's whole public API.

mod error;
mod options;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::diagnostic::render;
use crate::driver::{Compiled, analyse_bytes};
use crate::emit::{Target, emit};
use crate::spec::Overrides;
use crate::syntax::MAX_SPEC_BYTES;
pub use error::Error;
use error::Problem;
pub use options::{Guarantee, Method};

/// Compiles a spec into `OUT_DIR`, so that `specs/lending.fair` becomes `lending.rs`, and gives that file's path.
///
/// Cargo is asked to run the build script again when the spec changes, and to show its warnings.
///
/// ```no_run
/// fn main() -> Result<(), fairc::Error> {
///     fairc::build("specs/lending.fair")?;
///     Ok(())
/// }
/// ```
///
/// The crate then includes the monitor:
///
/// ```text
/// mod lending {
///     include!(concat!(env!("OUT_DIR"), "/lending.rs"));
/// }
/// ```
///
/// # Errors
///
/// If the spec has errors, which are shown in full, or a file cannot be read or written.
pub fn build(spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
    Builder::new().build(spec)
}

/// [`build`] with options.
///
/// ```no_run
/// fairc::Builder::new().no_std(true).confidence(0.99).build("specs/lending.fair")?;
/// # Ok::<(), fairc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    overrides: Overrides,
    target: Target,
    deny_warnings: bool,
    out_dir: Option<PathBuf>,
}

impl Builder {
    /// The options of [`build`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes floating-point functions from the crate `libm`, so that the monitor needs no `std`.
    pub fn no_std(mut self, no_std: bool) -> Self {
        self.target = if no_std { Target::NoStd } else { Target::Std };
        self
    }

    /// Replaces the spec's method.
    pub fn method(mut self, method: Method) -> Self {
        self.overrides.method = Some(method.into());
        self
    }

    /// Replaces the spec's confidence with one strictly between 0 and 1.
    pub fn confidence(mut self, confidence: f64) -> Self {
        self.overrides.confidence = Some(confidence);
        self
    }

    /// Replaces the spec's guarantee.
    pub fn guarantee(mut self, guarantee: Guarantee) -> Self {
        self.overrides.guarantee = Some(guarantee.into());
        self
    }

    /// Sets the seed that `Monitor::new` uses under [`Method::Classic`].
    pub fn seed(mut self, seed: u64) -> Self {
        self.overrides.seed = Some(seed);
        self
    }

    /// Fails on a spec that has warnings.
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.deny_warnings = deny;
        self
    }

    /// Writes to this folder in place of `OUT_DIR`, and creates it if need be.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Compiles one spec, and gives the path of its module. An unchanged module is not written again.
    ///
    /// # Errors
    ///
    /// As for [`build`], or if an option is invalid.
    pub fn build(&self, spec: impl AsRef<Path>) -> Result<PathBuf, Error> {
        let path = spec.as_ref();
        // Cargo reads its instructions by line.
        let name = path.to_str().filter(|name| !name.contains(['\n', '\r']));
        let (Some(name), Some(file_name)) = (name, path.file_name()) else {
            return Err(Problem::Path(path.to_owned()).into());
        };
        println!("cargo::rerun-if-changed={name}");
        let folder = self
            .out_dir
            .clone()
            .or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from));
        let output = folder
            .ok_or(Problem::NoOutDir)?
            .join(file_name)
            .with_extension("rs");
        if is_same_file(&output, path) {
            return Err(Problem::OverSpec(output).into());
        }
        let Compiled { spec, program, .. } = self.compile(name)?;
        let module = emit(&spec, &program, &file_name.to_string_lossy(), self.target);
        write_if_changed(&output, &module)
            .map_err(|cause| Problem::File("write", output.clone(), cause))?;
        Ok(output)
    }

    fn compile(&self, name: &str) -> Result<Compiled, Problem> {
        if let Some(confidence) = self
            .overrides
            .confidence
            .filter(|&value| !(0.0 < value && value < 1.0))
        {
            return Err(Problem::Confidence(confidence));
        }
        let mut bytes = Vec::new();
        let read = File::open(name)
            .and_then(|file| file.take(MAX_SPEC_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|cause| Problem::File("read", name.into(), cause))?;
        let (text, analysis) = analyse_bytes(&bytes, &self.overrides);
        let diagnostics = render(&analysis.problems(), name, &text, false);
        match analysis.compiled {
            None => Err(Problem::Errors(name.to_owned(), diagnostics)),
            Some(_) if self.deny_warnings && !diagnostics.is_empty() => {
                Err(Problem::Warnings(name.to_owned(), diagnostics))
            }
            Some(compiled) => {
                diagnostics
                    .trim_end()
                    .lines()
                    .for_each(|line| println!("cargo::warning={line}"));
                Ok(compiled)
            }
        }
    }
}

/// Whether both paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    // A rename replaces the file whole or not at all.
    let draft = path.with_extension(format!("{}.draft", std::process::id()));
    let written = fs::write(&draft, text).and_then(|()| fs::rename(&draft, path));
    written.inspect_err(|_| drop(fs::remove_file(&draft)))
}
