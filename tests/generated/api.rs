//! The generated API, as a user's program calls it. The checks are in `programs/api.rs`.

use std::fs;
use std::process::Command;

use fairc::__private::emit::Target;

use crate::case::Case;
use crate::driver::{compiler, folder_with, succeed};

const SPEC: &str = r#"
event {
    race: { Black = "African-American" | "B", White, Other = _ },
    sex: { Female, Male },
    score: int in [1, 10],
    income: optional real in [0, 1000],
    type: bool,
}
assume independent
measure rate[r in { Black, White }, t in type] = P(score >= 5 | race == r and type == t)
measure pay = E(income | Female)
measure clone = P(type then type)
require enough[r in race]: P(score >= 5 | race == r) >= 0.5
"#;

#[test]
fn behaves_as_documented() {
    let edited = SPEC.replace("measure pay = E(income | Female)", "confidence 99% uniform");
    let cases = [Case::new("monitor", SPEC), Case::new("edited", &edited)];
    let folder = folder_with("api", &cases, Target::Std);
    fs::write(folder.join("api.rs"), include_str!("programs/api.rs")).unwrap();
    succeed(compiler("rustc", &folder).args(["--edition=2021", "--test", "api.rs"]));
    let printed = succeed(Command::new(folder.join("api")).arg("--nocapture"));
    assert!(printed.contains("10 passed"), "{printed}");
}
