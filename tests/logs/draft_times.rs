//! The `time` field of a draft.

use crate::assert_says;
use crate::drafts::draft;
use crate::support::Sandbox;

/// Twelve rows with a group, a decision, and these columns.
fn log(names: &str, cells: impl Fn(usize) -> String) -> String {
    let row = |n: usize| {
        format!(
            "{},{},{}\n",
            ["F", "M"][n % 2],
            n.is_multiple_of(3),
            cells(n)
        )
    };
    format!("sex,ok,{names}\n{}", String::from_iter((1..=12).map(row)))
}

#[test]
fn one_column_of_times_is_chosen_and_the_others_are_named() {
    let cells = |n| {
        let closed = if n == 5 { "" } else { "2026-05-01" };
        format!(
            "1990-01-{n:02},{closed},{}/3/2026 10:00,2026-04-{n:02}",
            n + 1
        )
    };
    let (spec, output) = draft(log("dob,closed,Decided At,paid", cells), "");
    assert_says(&spec, "\n    decided_at: time from \"Decided At\",\n");
    assert_says(
        &spec,
        "// Check: the draft takes column \"Decided At\" for the time of each event, and passes over",
    );
    for column in ["dob", "closed", "paid"] {
        assert_says(&spec, &format!("// \"{column}\": it holds dates or times."));
    }
    assert_eq!(output.json()["events"], 12);
}

#[test]
fn the_uses_of_time_in_its_comments_are_valid() {
    for flags in ["", "--decision ok=true --group sex"] {
        let (spec, _) = draft(log("day", |n| format!("2026-03-{n:02}")), flags);
        let spec = spec
            .replace("// measure ", "measure ")
            .replace("// require ", "require ");
        assert_says(&spec, " = recent(");
        assert_says(&spec, ": lately(");
        Sandbox::new()
            .file("s.fair", spec)
            .run("check s.fair --deny-warnings")
            .exits(0);
    }
}

#[test]
fn a_field_that_would_stop_the_run_stays_a_comment() {
    for (fifth, reason) in [
        ("", "it is missing in 1 row"),
        (
            "03/04/2026",
            "\"03/04/2026\" is ambiguous without --date-order",
        ),
        ("soon", "\"soon\" cannot be read as a time"),
        ("3/14/26", "\"3/14/26\" has a year of only two digits"),
    ] {
        let log = log("day", |n| {
            if n == 5 { fifth } else { "2026-03-14" }.to_owned()
        });
        let (spec, output) = draft(log, "");
        assert_says(&spec, &format!("    // Left out: {reason}"));
        assert_says(&spec, "    // day: time,");
        assert_eq!(output.json()["events"], 12);
    }
}

#[test]
fn a_given_order_goes_into_its_command() {
    let (spec, _) = draft(log("day", |n| format!("{n}/3/2026")), "--date-order dmy");
    assert_says(&spec, "fairc run audit.fair log --date-order dmy\n");
    assert_says(&spec, "\n    day: time,");
}

#[test]
fn a_pipe_cannot_be_settled_by_a_later_date() {
    let piped =
        Sandbox::new().run_with_input("init -", log("day", |n| format!("{}/3/2026", n + 1)));
    assert_says(piped.exits(0).stdout, "\"2/3/2026\" is ambiguous");
}

#[test]
fn numbers_are_times_only_under_such_a_name() {
    let cells = |n| format!("{0},{0},{n}0", 1_773_497_100 + 7 * n);
    let (spec, _) = draft(log("revenue,created_at,wait_time", cells), "");
    assert_says(&spec, "\n    created_at: time,");
    assert_says(&spec, "takes numbers such as \"1773497107\" for times");
    assert_says(&spec, "revenue: int in");
    assert_says(&spec, "wait_time: int in");
}
