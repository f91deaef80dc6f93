//! The language: what specs mean, what their mistakes are told, and their limits.

mod audits;
mod cases;
mod command;
mod diagnostics;
mod encodings;
mod items;
mod limits;
mod manual;
mod meaning;
mod metrics;
mod random;
mod settings;
#[path = "../support/mod.rs"]
mod support;
mod time;
mod windows;

use fairc::__private::diagnostic::{Diagnostic, render};
use fairc::__private::driver::{Analysis, Compiled, analyse};
use fairc::__private::spec::Overrides;
use support::{Output, Sandbox};

fn check(text: &str) -> Analysis {
    analyse(text, &Overrides::default())
}

/// Compiles a spec that must have no error and no warning.
#[track_caller]
fn compile(text: &str) -> Compiled {
    let analysis = check(text);
    let shown = render(&analysis.diagnostics, "spec.fair", text, false);
    assert!(shown.is_empty(), "{shown}");
    analysis.compiled.unwrap()
}

fn codes(diagnostics: &[Diagnostic]) -> Vec<&'static str> {
    let code = |diagnostic: &Diagnostic| diagnostic.code.unwrap().id();
    diagnostics.iter().map(code).collect()
}

/// The names and texts of the specs in `examples/specs`.
fn examples() -> Vec<(String, String)> {
    let files = std::fs::read_dir(support::in_crate("examples/specs")).unwrap();
    let mut paths: Vec<_> = files.map(|file| file.unwrap().path()).collect();
    paths.sort();
    let read = |path: &std::path::PathBuf| {
        (
            path.display().to_string(),
            std::fs::read_to_string(path).unwrap(),
        )
    };
    paths.iter().map(read).collect()
}

#[track_caller]
fn run(spec: impl AsRef<[u8]>, log: &str) -> Output {
    let spec = spec.as_ref();
    let sandbox = Sandbox::new().file("spec.fair", spec).file("log.csv", log);
    let output = sandbox.run("run spec.fair log.csv --format json");
    assert!(
        matches!(output.status, Some(0 | 3 | 4)),
        "{}\n{}",
        output.stderr,
        String::from_utf8_lossy(spec)
    );
    output
}

/// Stands for a measure with no estimate.
const NONE: f64 = f64::NAN;

#[track_caller]
fn assert_estimate(output: &Output, name: &str, expected: f64, what: &str) {
    let found = output.measure(name)["estimate"].as_f64();
    let agrees = found.map_or(expected.is_nan(), |found| (found - expected).abs() < 1e-12);
    assert!(agrees, "{what} is {found:?}, not {expected}");
}

/// Checks the estimate of each measure expression over a log, in a spec that starts with `items`.
#[track_caller]
fn assert_values(items: &str, log: &str, cases: &[(&str, f64)]) {
    let mut spec = format!("{items}\nassume independent\n");
    for (position, (expression, _)) in cases.iter().enumerate() {
        spec += &format!("measure m{position} = {expression}\n");
    }
    let output = run(spec, log);
    for (position, &(expression, expected)) in cases.iter().enumerate() {
        assert_estimate(&output, &format!("m{position}"), expected, expression);
    }
}
