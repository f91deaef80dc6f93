//! How soon diagnostics follow an edit, through `fairc lsp`: `cargo bench --bench editor`.

#[path = "../tests/editor/client.rs"]
mod client;

use std::fmt::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use client::Client;

const EDITS: usize = 41;

fn main() {
    let mut client = Client::modern();
    println!(
        "{:<24} {:>9} {:>9} {:>9} {:>14}",
        "spec", "median", "slowest", "target", "× fairc check"
    );
    let pattern = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/**/*.fair");
    for path in glob::glob(pattern).unwrap().map(Result::unwrap) {
        let text = std::fs::read_to_string(&path).unwrap();
        measure(
            &mut client,
            &path.file_name().unwrap().to_string_lossy(),
            &text,
            20,
        );
    }
    let long = long_spec();
    assert_eq!(long.lines().count(), 1000);
    measure(&mut client, "1,000 lines", &long, 200);
}

/// Times edits that keep the spec free of errors, so that every pass runs, in turn with `fairc check`.
fn measure(client: &mut Client, name: &str, text: &str, target_ms: u64) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut check = Command::new(env!("CARGO_BIN_EXE_fairc"));
    check.arg("check").arg(file.path()).stderr(Stdio::null());
    let (mut edits, mut checks) = (Vec::new(), Vec::new());
    for edit in 0..EDITS {
        let text = format!("{text}// {edit}");
        edits.push(timed(|| {
            assert!(client.edit(&text).iter().all(|it| it["severity"] != 1))
        }));
        checks.push(timed(|| assert!(check.status().unwrap().success())));
    }
    edits.sort();
    checks.sort();
    let (median, slowest) = (edits[EDITS / 2], edits[EDITS - 1]);
    let (target, ratio) = (
        Duration::from_millis(target_ms),
        median.div_duration_f64(checks[EDITS / 2]),
    );
    println!("{name:<24} {median:>9.1?} {slowest:>9.1?} {target:>9?} {ratio:>14.2}");
}

fn timed(work: impl FnOnce()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// An audit of 100 decisions, with no comment or blank line. It has 1,500 entries of measures.
fn long_spec() -> String {
    let mut text =
        "event {\n    race: { A, B, C, D, E, F },\n    sex: { Female, Male },\n".to_owned();
    for i in 0..100 {
        writeln!(text, "    score{i}: int in [0, 100],\n    good{i}: bool,").unwrap();
    }
    text += "}\nassume independent\nconfidence 95% uniform\nmethod tight\nlet least = 0.8\n";
    for i in 0..100 {
        writeln!(text, "let passed{i} = score{i} >= 50").unwrap();
        writeln!(text, "measure rate{i}[r in race] = P(passed{i} | r)").unwrap();
        writeln!(
            text,
            "measure mean{i}[r in race] = E(score{i} | r and good{i})"
        )
        .unwrap();
        writeln!(
            text,
            "measure gap{i} = P(passed{i} | Male) - P(passed{i} | Female)"
        )
        .unwrap();
        writeln!(
            text,
            "measure impact{i} = demographic_parity_ratio(passed{i}, race)"
        )
        .unwrap();
        writeln!(
            text,
            "measure odds{i} = equalized_odds_difference(passed{i}, good{i}, sex)"
        )
        .unwrap();
        writeln!(text, "require four_fifths{i}: impact{i} >= least").unwrap();
        if i >= 8 {
            writeln!(text, "require close{i}: abs(gap{i}) <= 0.05").unwrap();
        }
    }
    text
}
