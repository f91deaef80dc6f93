//! The page as headless Chromium lays it out.

#![cfg(unix)]

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use crate::cases::{JOIN, joined};
use crate::fixtures::{HOSTILE, HOSTILE_LOG, audit, biased};
use crate::groups::intersections;
use crate::page::page_of;
use crate::support::Sandbox;
use crate::time::relapse;

const FLAGS: [&str; 9] = [
    "--headless",
    "--allow-file-access-from-files",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-first-run",
];

#[test]
#[ignore = "needs chromium"]
fn it_is_legible_on_a_phone_and_a_desktop() {
    let sandbox = audit(&biased(250));
    page_of(&sandbox, "spec.fair log.csv");
    for layout in layouts(&sandbox) {
        assert_eq!(layout["sticking_out"], json!([]), "{layout}");
        assert!(
            layout["smallest_font"].as_f64().unwrap() >= 11.0,
            "{layout}"
        );
        assert!(
            layout["narrowest_plot"].as_f64().unwrap() >= 90.0,
            "{layout}"
        );
        assert_eq!(layout["badges"], json!(["violated", "holds"]));
        assert_eq!(layout["requests"], 0);
        assert_eq!(layout["addresses"], json!(["data:,"]));
    }
}

#[test]
#[ignore = "needs chromium"]
fn alarms_and_periods_fit_a_phone_and_a_desktop() {
    let sandbox = relapse();
    for period in ["hour", "week", "month"] {
        let page = page_of(&sandbox, &format!("spec.fair log.csv --per {period}"));
        sandbox.write("page.html", page.replace("<details>", "<details open>"));
        for layout in layouts(&sandbox) {
            assert_eq!(layout["sticking_out"], json!([]), "{layout}");
            assert!(
                layout["smallest_font"].as_f64().unwrap() >= 11.0,
                "{layout}"
            );
        }
    }
}

#[test]
#[ignore = "needs chromium"]
fn cases_fit_a_phone_and_a_desktop() {
    let sandbox = joined();
    page_of(&sandbox, &format!("{JOIN} --per day"));
    for layout in layouts(&sandbox) {
        assert_eq!(layout["sticking_out"], json!([]), "{layout}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn a_grid_fits_a_phone_and_a_desktop() {
    let sandbox = intersections();
    let page = page_of(&sandbox, "s.fair l.csv");
    sandbox.write("page.html", page.replace("<details>", "<details open>"));
    for layout in layouts(&sandbox) {
        assert_eq!(layout["sticking_out"], json!([]), "{layout}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn hostile_text_is_shown_as_written() {
    let sandbox = Sandbox::new()
        .file("s.fair", HOSTILE)
        .file("l.csv", HOSTILE_LOG);
    page_of(&sandbox, "s.fair l.csv");
    for layout in layouts(&sandbox) {
        assert_eq!(layout["spec"].as_str().unwrap().trim(), HOSTILE.trim());
        assert_eq!(
            (&layout["foreign_elements"], &layout["sticking_out"]),
            (&json!(0), &json!([]))
        );
    }
}

#[test]
#[ignore = "needs chromium"]
fn it_prints_on_a_few_sheets() {
    let sandbox = audit(&biased(250));
    page_of(&sandbox, "spec.fair log.csv");
    chromium(&sandbox, "--print-to-pdf=page.pdf", "page.html");
    let sheets = String::from_utf8_lossy(&sandbox.read("page.pdf"))
        .matches("/Type /Page\n")
        .count();
    assert!((1..=3).contains(&sheets), "{sheets}");
}

/// What `probe.html` measures at each of its widths.
fn layouts(sandbox: &Sandbox) -> [Value; 3] {
    sandbox.write("probe.html", include_str!("probe.html"));
    let dom = chromium(sandbox, "--dump-dom", "probe.html");
    let result = dom
        .split_once("<output>")
        .unwrap()
        .1
        .split_once("</output>")
        .unwrap()
        .0;
    serde_json::from_str(result).unwrap()
}

fn chromium(sandbox: &Sandbox, action: &str, file: &str) -> String {
    let output = Command::new("chromium")
        .args(FLAGS)
        .args(is_root(sandbox).then_some("--no-sandbox"))
        .arg(format!(
            "--user-data-dir={}",
            sandbox.path("profile").display()
        ))
        .arg(action)
        .arg(format!("file://{}", sandbox.path(file).display()))
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// As root, Chromium starts only without its own sandbox.
fn is_root(sandbox: &Sandbox) -> bool {
    sandbox.path("").metadata().unwrap().uid() == 0
}
