//! `fairc fmt`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::load::read_capped;
use super::{Failure, Status, output};
use crate::diagnostic::{Diagnostic, render};
use crate::format::format;
use crate::syntax::{decode, encode_like};
use crate::text::printable;

/// Format specs in place, in the one style
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Specs, or folders with `.fair` files. With none or with `-`, standard input goes to standard output
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change nothing; name each spec that is not formatted, and exit with status 1 if there is one
    #[arg(long)]
    check: bool,
}

const EXAMPLES: &str = "Examples:
  fairc fmt audit.fair
  fairc fmt --check specs
  fairc fmt < draft.fair > audit.fair";

pub fn run(args: &Args) -> Result<Status, Failure> {
    let mut specs = Vec::new();
    for path in &args.paths {
        specs.extend(specs_at(path)?);
    }
    if specs.is_empty() {
        if io::stdin().is_terminal() {
            let message = "name the specs or the folder to format, as in `fairc fmt .`";
            return Err(Failure::Usage(message.to_owned()));
        }
        specs.push(PathBuf::from("-"));
    }
    let mut status = Status::Fine;
    for path in &specs {
        // One spec that fails does not keep the others from being formatted.
        match format_file(path, args.check) {
            Ok(()) => continue,
            Err(Failure::Error(message)) => output::error(message),
            Err(Failure::Reported) => {}
            Err(other) => return Err(other),
        }
        status = Status::Error;
    }
    Ok(status)
}

fn format_file(path: &Path, only_checks: bool) -> Result<(), Failure> {
    let name = path.display().to_string();
    let refuse = |diagnostics: &[Diagnostic], text: &str| {
        output::eprint(&render(
            diagnostics,
            &name,
            text,
            output::stderr_has_colour(),
        ));
        output::eprint(&format!("{}: left as it is\n", printable(&name)));
        Failure::Reported
    };
    let bytes = read_capped(path).map_err(|cause| Failure::file("read", path, &cause))?;
    let text = decode(&bytes).map_err(|error| refuse(&[*error.diagnostic], &error.text))?;
    let formatted = format(&text).map_err(|diagnostics| refuse(&diagnostics, &text))?;
    let encoded = encode_like(&bytes, &formatted);
    if only_checks && encoded != bytes {
        let pairs = text
            .split_inclusive('\n')
            .zip(formatted.split_inclusive('\n'));
        let place = match pairs.take_while(|(old, new)| old == new).count() {
            _ if text == formatted => ": mixed line ends".to_owned(),
            same => format!(":{}: not formatted", same + 1),
        };
        output::eprint(&format!("{}{place}\n", printable(&name)));
        return Err(Failure::Reported);
    }
    let is_input = path == Path::new("-");
    if only_checks || (encoded == bytes && !is_input) {
        return Ok(());
    }
    // Replacing a file needs no leave to write to it, so nothing else would refuse.
    if !is_input && path.metadata().is_ok_and(|it| it.permissions().readonly()) {
        return Err(Failure::Error(format!(
            "cannot write {name}: it is read-only"
        )));
    }
    output::write_to(Some(path), |out| out.write_all(&encoded))
}

/// The path itself, or the specs in a folder and below it, apart from hidden ones. Links to folders are not followed.
fn specs_at(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut specs, mut folders) = (Vec::new(), vec![path.to_owned()]);
    while let Some(folder) = folders.pop() {
        let unreadable = |cause| Failure::file("read", &folder, &cause);
        for entry in folder.read_dir().map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let (kind, path) = (entry.file_type().map_err(unreadable)?, entry.path());
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if kind.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it == "fair") && path.is_file() {
                specs.push(path);
            }
        }
    }
    if specs.is_empty() {
        return Err(Failure::Error(format!(
            "{} holds no `.fair` file",
            path.display()
        )));
    }
    specs.sort();
    Ok(specs)
}
