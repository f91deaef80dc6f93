//! The worked guides show what their commands print.

use std::fs::read_to_string;

use crate::support::{Sandbox, in_crate};

#[test]
fn the_reports_shown_in_the_guides_are_real() {
    for (page, log) in [
        ("first-audit", "loans"),
        ("hiring-audit", "audits/applicants"),
        ("pay-gap", "audits/payroll"),
    ] {
        let sandbox = Sandbox::new().copy(in_crate(&format!("examples/{log}.csv")));
        let page = read_to_string(in_crate(&format!("docs/{page}.md"))).unwrap();
        let mut report = String::new();
        for block in page.split("```").skip(1).step_by(2) {
            let (language, body) = block.split_once('\n').unwrap();
            for line in body.lines() {
                if language == "sh" {
                    let output = sandbox.run(line.strip_prefix("fairc ").unwrap());
                    assert!(matches!(output.status, Some(0 | 3 | 4)), "{output:?}");
                    report = output.stdout;
                } else if language == "fair" {
                    let draft = String::from_utf8(sandbox.read("audit.fair")).unwrap();
                    assert!(
                        draft.lines().any(|it| it == line),
                        "no {line:?} in:\n{draft}"
                    );
                } else {
                    let starts = |printed: &str| words(printed).starts_with(&words(line));
                    assert!(report.lines().any(starts), "no {line:?} in:\n{report}");
                }
            }
        }
    }
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().collect()
}
