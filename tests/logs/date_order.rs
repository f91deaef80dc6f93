//! Dates such as 03/04/2026, whose day and month are never guessed.

use fairc::__private::log::{DateOrder, Options};

use crate::support::Sandbox;
use crate::times::{UTC, events, table};
use crate::{assert_estimate, assert_says, gzip, read, read_with, skipping};

const MARCH_4: i64 = 1_772_582_400;
const APRIL_3: i64 = 1_775_174_400;
const APRIL_14: i64 = 1_776_124_800;
const MAY_5: i64 = 1_777_939_200;

const SPEC: &str = "event { at: time }\nassume nothing\nmeasure march = P(at < \"2026-04-01\")";

fn given(order: DateOrder) -> Options {
    Options {
        date_order: Some(order),
        ..Options::default()
    }
}

#[test]
fn one_date_anywhere_settles_a_file() {
    for (settler, expected) in [("14/04/2026", APRIL_3), ("4/14/2026", MARCH_4)] {
        for at in [0, 1, 5999] {
            let (mut cells, mut times) = (vec!["03/04/2026"; 6000], vec![expected; 6000]);
            (cells[at], times[at]) = (settler, APRIL_14);
            let lines = cells.iter().map(|cell| format!("{{\"at\":\"{cell}\"}}\n"));
            for log in [
                table(&cells).into(),
                gzip(table(&cells)),
                String::from_iter(lines).into(),
            ] {
                assert!(read(UTC, log) == events(&times), "{settler} at {at}");
            }
        }
    }
    assert_eq!(
        read(
            UTC,
            table(&["2026-05-05", "03.04.2026", "soon", "14.04.2026"])
        )
        .lines()
        .next(),
        Some("log, line 4, column \"at\": \"soon\" is not a time")
    );
    assert_eq!(
        read(UTC, table(&["2026-05-05", "03.04.2026", "14.04.2026"])),
        events(&[MAY_5, APRIL_3, APRIL_14])
    );
}

#[test]
fn with_nothing_to_settle_it_both_readings_are_named() {
    let log = table(&["05/05/2026", "2026-04-14", "03/04/2026 10:00"]);
    for options in [Options::default(), skipping()] {
        assert_eq!(
            read_with(UTC, &log, &options),
            "log, line 4, column \"at\": \"03/04/2026 10:00\" is ambiguous: it can be 3 April 2026 or 4 March 2026\n  \
             help: pass --date-order dmy if the day comes first, or --date-order mdy"
        );
    }
    assert_eq!(
        read_with(UTC, &log, &given(DateOrder::Dmy)),
        events(&[MAY_5, APRIL_14, APRIL_3 + 36_000])
    );
    assert_eq!(
        read_with(UTC, &log, &given(DateOrder::Mdy)),
        events(&[MAY_5, APRIL_14, MARCH_4 + 36_000])
    );
}

#[test]
fn dates_in_both_orders_stop_the_run_unless_one_is_given() {
    let log = table(&["03/04/2026", "14/04/2026", "04/14/2026"]);
    assert_says(
        read_with(UTC, &log, &skipping()),
        "line 4, column \"at\": \"04/14/2026\" cannot have the day first, as an earlier date must",
    );
    assert_says(
        read_with(UTC, &log, &given(DateOrder::Mdy)),
        "line 3, column \"at\": \"14/04/2026\" is not a date with the month first",
    );
    let options = Options {
        date_order: Some(DateOrder::Mdy),
        ..skipping()
    };
    assert_eq!(
        read_with(UTC, &log, &options),
        format!("{} skipped {}", events(&[MARCH_4]), events(&[APRIL_14]))
    );
}

#[test]
fn a_pipe_is_settled_only_by_an_earlier_row() {
    let sandbox = Sandbox::new().file("s.fair", SPEC);
    let run = |flags: &str, cells| {
        sandbox.run_with_input(&format!("run s.fair - --format json {flags}"), table(cells))
    };
    assert_estimate(
        &run("", &["04/14/2026", "03/04/2026"]).exits(0),
        "march",
        0.5,
    );
    let late = &["03/04/2026", "04/14/2026"];
    run("", late).exits(1).says("3 April 2026 or 4 March 2026");
    assert_estimate(&run("--date-order mdy", late).exits(0), "march", 0.5);
}

#[test]
fn each_file_has_its_own_order() {
    let sandbox = Sandbox::new()
        .file("s.fair", SPEC)
        .file("us", table(&["03/04/2026", "04/14/2026"]))
        .file("uk", table(&["03/04/2026", "14/04/2026"]));
    assert_estimate(
        &sandbox.run("run s.fair us uk --format json").exits(0),
        "march",
        0.25,
    );
}

#[test]
fn rows_that_an_earlier_run_counted_still_settle_it() {
    let cells = ["04/14/2026", "03/04/2026", "14/04/2026"];
    let sandbox = Sandbox::new().file("s.fair", SPEC);
    let run = |rows: usize| {
        sandbox.write("log", table(&cells[..rows]));
        sandbox.run("run s.fair log --state s.state --format json")
    };
    assert_estimate(&run(1).exits(0), "march", 0.0);
    assert_estimate(&run(2).exits(0), "march", 0.5);
    run(3)
        .exits(1)
        .says("line 4, column \"at\": \"14/04/2026\" cannot have the month first");
}
