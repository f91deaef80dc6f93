//! Specs and logs whose results can be counted by hand.

use std::sync::Arc;

use fairc::__private::interpret::Counts;
use fairc::__private::lower::Program;
use fairc::__private::report::{Notes, Report};
use fairc::__private::{driver, spec::Overrides};

use crate::support::Sandbox;

pub const SPEC: &str = "
event { group: optional { A, B }, granted: bool }
assume independent

/// How much more often A is granted a loan.
measure parity = P(granted | A) - P(granted | B)
measure impact = P(granted | B) / P(granted | A)
measure rate[g in group] = P(granted | group == g)

require four_fifths: impact >= 0.8
require close: abs(parity) <= 0.9
";

/// Markup, quotes, line breaks and terminal codes wherever a spec can hold text.
pub const HOSTILE: &str = r#"
event {
    群: { 甲 = "</pre><script>alert(1)</script>", Β = "\"quoted\"\\ <img src=x>" } from "group",
    granted: bool,
}
assume independent

/// </p><script>alert(2)</script> & "quotes" 'too'
/// <!-- a second line
measure 率[g in 群] = P(granted | 群 == g)

/// <img src=x onerror=alert(3)>
require fair: 率[甲] < 0.5
"#;

pub const HOSTILE_LOG: &str = r#"group,granted
</pre><script>alert(1)</script>,1
"""quoted""\ <img src=x>",0
</pre><script>alert(1)</script>,0
"#;

/// `SPEC` as `spec.fair`, and these rows as `log.csv`.
pub fn audit(rows: &str) -> Sandbox {
    Sandbox::new()
        .file("spec.fair", SPEC)
        .file("log.csv", format!("group,granted\n{rows}"))
}

/// Eight rows a round, in which A is granted 3 of 4 and B 1 of 4.
pub fn biased(rounds: usize) -> String {
    "A,1\nB,0\nA,0\nB,1\nA,1\nB,0\nA,1\nB,0\n".repeat(rounds)
}

pub fn program(spec: &str) -> Arc<Program> {
    let analysis = driver::analyse(spec, &Overrides::default());
    analysis
        .compiled
        .unwrap_or_else(|| panic!("{:?}", analysis.diagnostics))
        .program
}

pub fn no_counts(program: &Program) -> Counts {
    Counts {
        stretches: Vec::new(),
        ranks: Vec::new(),
        tallies: vec![Default::default(); program.registers.len()],
        ..Counts::default()
    }
}

pub fn empty_report(spec: &str) -> Report {
    let program = program(spec);
    Report::new(&program, &no_counts(&program), Notes::default())
}
