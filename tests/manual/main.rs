//! The README and the manual say what the program does. Their links, and those of
//! `CONTRIBUTING.md`, lead somewhere.

#[path = "../support/mod.rs"]
mod support;

mod guides;
mod layers;

use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};

use support::decisions::{csv, decisions};
use support::{Sandbox, in_crate};

/// The first code block in this language after a heading of a page.
fn block(page: &str, heading: &str, language: &str) -> String {
    let text = read_to_string(in_crate(page)).unwrap();
    let (_, section) = text.split_once(&format!("# {heading}\n")).unwrap();
    let (_, rest) = section.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0.to_owned()
}

#[test]
fn the_readme_shows_the_report_of_its_spec_and_of_the_example_file() {
    let sandbox = Sandbox::new()
        .file("shown.fair", block("README.md", "fairc", "fair"))
        .copy(in_crate("examples/loans.fair"))
        .copy(in_crate("examples/loans.csv"));
    for spec in ["shown.fair", "loans.fair"] {
        let report = sandbox
            .run(&format!("run {spec} loans.csv"))
            .exits(0)
            .stdout;
        assert!(
            report.starts_with(&block("README.md", "fairc", "text")),
            "{report}"
        );
    }
}

#[test]
fn the_example_log_is_a_run_of_its_model() {
    let sandbox = Sandbox::new().example("loans.toml");
    let log = sandbox
        .run("simulate loans.toml --events 6000 --seed 1")
        .exits(0);
    assert!(log.stdout == read_to_string(in_crate("examples/loans.csv")).unwrap());
}

#[test]
fn the_reports_shown_for_the_drifting_log_are_real() {
    let log = read_to_string(in_crate("examples/drift.csv")).unwrap();
    assert!(log == csv(&decisions(&[(35 * 144, 0.0), (10 * 144, 0.3)])));
    let heading = "Catch a system that turns unfair";
    let sandbox = Sandbox::new()
        .file("drift.csv", log)
        .file("shown.fair", block("README.md", heading, "fair"))
        .file(
            "recent.fair",
            block("docs/live.md", "Chart the recent value", "fair"),
        )
        .copy(in_crate("examples/drift.fair"));
    let shown = [
        ("README.md", heading, "shown.fair"),
        ("README.md", heading, "drift.fair"),
        ("docs/live.md", "Raise an alarm", "drift.fair"),
        ("docs/live.md", "Chart the recent value", "recent.fair"),
        (
            "docs/running.md",
            "Report each month",
            "drift.fair --per month",
        ),
    ];
    for (page, heading, arguments) in shown {
        let report = sandbox.run(&format!("run {arguments} drift.csv")).stdout;
        assert!(
            report.contains(&block(page, heading, "text")),
            "{page}:\n{report}"
        );
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut pages: Vec<PathBuf> = read_dir(in_crate("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .collect();
    pages.extend(["README.md", "CONTRIBUTING.md"].map(in_crate));
    let mut broken = Vec::new();
    for page in pages {
        for link in links(&read_to_string(&page).unwrap()) {
            if !leads_somewhere(&page, &link) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// The targets of a page's links, apart from what only looks like one inside code.
fn links(page: &str) -> Vec<String> {
    let prose: String = page.split("```").step_by(2).collect();
    let prose: String = prose.split('`').step_by(2).collect();
    let targets = prose
        .split("](")
        .skip(1)
        .filter_map(|rest| rest.split_once(')'));
    targets
        .map(|(target, _)| target.to_owned())
        .filter(|target| !target.contains("://"))
        .collect()
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() {
        page.to_owned()
    } else {
        page.with_file_name(file)
    };
    if anchor.is_empty() {
        return target.exists();
    }
    let text = read_to_string(target).unwrap_or_default();
    text.lines()
        .filter(|line| line.starts_with('#'))
        .any(|heading| anchor_of(heading) == anchor)
}

fn anchor_of(heading: &str) -> String {
    let words = heading
        .trim_start_matches('#')
        .trim()
        .to_lowercase()
        .replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn the_reports_shown_for_cases_are_real() {
    let shown = [
        (
            "Join outcomes that come later",
            "defaults.fair",
            "loans.csv --with default=defaults.csv --as-of 2025-12-31",
        ),
        (
            "Follow each person's steps",
            "steps.fair",
            "steps.csv --as-of 2025-03-31",
        ),
    ];
    let files = read_dir(in_crate("examples/cases")).unwrap();
    let sandbox = files.fold(Sandbox::new(), |sandbox, file| {
        sandbox.copy(file.unwrap().path())
    });
    for (heading, spec, arguments) in shown {
        let block = |language| block("docs/cases.md", heading, language);
        assert!(sandbox.read(spec).ends_with(block("fair").as_bytes()));
        assert_eq!(block("sh"), format!("fairc run {spec} {arguments}\n"));
        let report = sandbox
            .run(&format!("run {spec} {arguments}"))
            .exits(0)
            .stdout;
        let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
        for part in block("text").split("…") {
            assert!(words(&report).contains(&words(part)), "{report}");
        }
    }
}
