//! Generated modules suit any crate: each edition, each way to include them, and no `std`.

use std::fs;
use std::path::Path;
use std::process::Command;

use fairc::__private::emit::Target;

use crate::case::Case;
use crate::driver::{compiler, folder_with, succeed};
use crate::support::in_crate;

/// Between them they have every kind of register and bound.
const VARIED: [&str; 8] = [
    "ranked",
    "watched_join",
    "steps",
    "everything",
    "compas_tight",
    "lending_tight",
    "lending_classic",
    "lending_hidden_tight",
];

fn varied() -> Vec<Case> {
    let mut cases = Case::examples();
    cases.extend(crate::watching::cases());
    cases.extend(crate::cases::cases());
    cases.extend(crate::audits::cases());
    cases.retain(|case| VARIED.contains(&case.name.as_str()));
    cases
}

fn lint(folder: &Path, source: &str, options: &[&str]) {
    fs::write(folder.join("root.rs"), source).unwrap();
    let mut clippy = compiler("clippy-driver", folder);
    succeed(clippy.args(["root.rs", "--emit=metadata"]).args(options));
}

#[test]
#[ignore = "needs clippy"]
fn a_program_that_uses_little_gets_no_warning() {
    let cases = varied();
    let folder = folder_with("little", &cases, Target::Std);
    let uses = |declare: fn(&str) -> String| {
        let modules = VARIED.map(declare).concat();
        format!("{modules} fn main() {{ let _ = compas_tight::Monitor::new(); }}")
    };
    let declared = uses(|name| format!("mod {name};"));
    let included = uses(|name| format!("mod {name} {{ include!(\"{name}.rs\"); }}"));
    lint(&folder, &declared, &["--edition=2021"]);
    lint(
        &folder,
        &included,
        &["--edition=2024", "-Wclippy::pedantic"],
    );
}

/// The module's `allow` is for users' names and later releases of clippy. The examples need none.
#[test]
#[ignore = "needs clippy"]
fn the_examples_pass_clippy_on_their_merits() {
    let mut cases = Case::examples();
    cases.extend(crate::watching::cases());
    cases.extend(["defaults", "steps"].map(|name| {
        let path = in_crate(&format!("examples/cases/{name}.fair"));
        Case::new(name, &fs::read_to_string(path).unwrap())
    }));
    let (folder, mut source) = (folder_with("merits", &[], Target::Std), String::new());
    for case in &cases {
        let module = case.module(Target::Std);
        assert!(module.contains(" clippy::all,"));
        let path = folder.join(&case.name).with_extension("rs");
        fs::write(path, module.replace(" clippy::all,", "")).unwrap();
        source += &format!("/// A monitor.\npub mod {};\n", case.name);
    }
    let source = format!("//! Monitors.\n#![forbid(unsafe_code)]\n{source}");
    // Clippy then reports any use of the standard library that the manual's oldest Rust lacks.
    fs::write(folder.join("clippy.toml"), "msrv = '1.86'").unwrap();
    let options = [
        "--edition=2021",
        "--crate-type=lib",
        "-Wmissing-docs",
        "-Wmissing-debug-implementations",
        // The attribute does nothing within the user's own crate.
        "-Aclippy::manual_non_exhaustive",
        // These two follow the shape of a spec.
        "-Aclippy::manual_clamp",
        "-Aclippy::collapsible_if",
    ];
    lint(&folder, &source, &options);
}

#[test]
#[ignore = "needs rustfmt"]
fn rustfmt_changes_nothing() {
    let folder = folder_with("format", &varied(), Target::Std);
    for edition in ["2021", "2024"] {
        let mut rustfmt = Command::new("rustfmt");
        rustfmt.current_dir(&folder);
        rustfmt.args(["--check", "--edition", edition]);
        succeed(rustfmt.args(VARIED.map(|name| format!("{name}.rs"))));
    }
}

/// A module that names neither `std` nor `alloc` cannot allocate, and only those with keys or histograms name `alloc`.
#[test]
#[ignore = "fetches libm"]
fn no_std_needs_libm_alone() {
    let folder = folder_with("no-std", &varied(), Target::NoStd);
    for case in varied() {
        let allocates = case.module(Target::NoStd).contains("extern crate alloc");
        assert_eq!(
            allocates,
            case.program().cases.is_some() || case.program().has_histograms()
        );
    }
    let manifest = "[package]\nname = 'embedded'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n\
        [dependencies]\nlibm = '0.2'\n[workspace]\n";
    let modules = VARIED.map(|name| format!("pub mod {name};")).concat();
    let test = "#[test]
        fn finds_a_bias() {
            use lending_tight::{Event, Monitor, Verdict, fields::State::*};
            let mut monitor = Monitor::new();
            let round = [A, GrantA, B, Refuse, A, GrantA, B, GrantB].map(|state| Event { state });
            (0..500).for_each(|_| monitor.observe_all(&round).unwrap());
            let parity = monitor.measures().parity();
            assert!(parity.estimate == Some(0.5) && parity.low > 0.4 && parity.high < 0.6);
            assert_eq!(monitor.requirements().four_fifths(), Verdict::Violated);
        }";
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    let source = format!("#![no_std] #![deny(warnings)] {modules} {test}");
    fs::write(folder.join("lib.rs"), source).unwrap();
    let cargo = |arguments: &[&str]| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&folder).args(arguments);
        succeed(cargo.arg("--target-dir=target"))
    };
    cargo(&["check"]);
    assert!(cargo(&["test", "--lib"]).contains("1 passed"));
}

#[test]
fn the_links_in_a_modules_documentation_work() {
    let folder = folder_with("documented", &varied(), Target::Std);
    let modules = VARIED.map(|name| format!("pub mod {name};")).concat();
    fs::write(folder.join("lib.rs"), modules).unwrap();
    succeed(compiler("rustdoc", &folder).args(["--edition=2021", "lib.rs"]));
    let page = folder.join("doc/lib/lending_tight/struct.Monitor.html");
    let page = fs::read_to_string(page).unwrap();
    assert!(page.contains("struct.Report.html#method.events") && !page.contains("[<code>"));
}
