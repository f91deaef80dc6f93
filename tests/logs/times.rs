//! The values of a `time` field. The expected times are from Python's `datetime` and `zoneinfo`.

use std::time::{SystemTime, UNIX_EPOCH};

use fairc::__private::log::{Options, TimeUnit};

use crate::reading::{Reading, schema};
use crate::{assert_says, read, read_with, skipping};

pub const UTC: &str = "at: time";
pub const CHICAGO: &str = r#"at: time in "America/Chicago""#;
/// 2026-03-14 14:05 in UTC, and in Chicago.
pub const IN_UTC: i64 = 1_773_497_100;
pub const IN_CHICAGO: i64 = 1_773_515_100;
const MIDNIGHT_IN_CHICAGO: i64 = 1_773_464_400;

/// A table of an unread column and `at`.
pub fn table(cells: &[&str]) -> String {
    let rows = cells.iter().map(|cell| format!("r,\"{cell}\"\n"));
    format!("id,at\n{}", String::from_iter(rows))
}

/// Unix seconds, as [`read`] shows their events.
pub fn events(seconds: &[i64]) -> String {
    let micros = seconds.iter().map(|time| (time * 1_000_000).to_string());
    Vec::from_iter(micros).join(" ")
}

/// Checks each text in CSV, and as a string of JSON.
#[track_caller]
fn assert_all_are(seconds: i64, texts: &[&str]) {
    for &text in texts {
        for log in [
            table(&[text; 3]),
            format!("{{\"at\":\"{text}\"}}\n").repeat(3),
        ] {
            assert_eq!(read(CHICAGO, &log), events(&[seconds; 3]), "{log}");
        }
    }
}

#[test]
fn a_time_with_no_offset_is_in_the_zone_of_its_field() {
    assert_all_are(
        IN_CHICAGO,
        &[
            "2026-03-14T14:05:00",
            "2026-03-14 14:05:00.000",
            "2026-03-14t14:05",
            " 2026-03-14  14:05 ",
            "20260314T140500",
            "20260314T1405",
            "2026/03/14 14:05",
            "2026.3.14 14:05",
            "3/14/2026 2:05 PM",
            "3/14/2026, 2:05:00\u{202f}p.m.",
            "14.03.2026 14:05",
            "14. 3. 2026 14:05",
            "14-03-2026 14:05:00",
            "14-Mar-2026 14:05",
            "14MAR2026:14:05:00",
            "March 14th, 2026 at 2:05pm",
            "Saturday, 14 March 2026 14:05",
        ],
    );
    assert_all_are(
        MIDNIGHT_IN_CHICAGO,
        &[
            "2026-03-14",
            "20260314",
            "20260314.0",
            "2026/3/14",
            "14.03.2026",
            "14-Mar-2026",
            "Mar 14, 2026",
            "3/14/2026 12:00 AM",
            "3/14/2026 12 AM",
            "2026-03-13T24:00:00",
        ],
    );
    assert_eq!(
        read(UTC, table(&["2026-03-14 14:05", "3/14/2026 12:05 PM"])),
        events(&[IN_UTC, IN_UTC - 7200])
    );
}

#[test]
fn an_offset_or_a_unix_time_ignores_the_zone() {
    assert_all_are(
        IN_UTC,
        &[
            "2026-03-14T14:05:00Z",
            "2026-03-14t14:05z",
            "2026-03-14T19:35:00+05:30",
            "2026-03-14 09:05:00-05",
            "2026-03-15 01:05:00.0+1100",
            "2026-03-14 14:05:00 UTC",
            "2026-03-14 15:05:00 +0100 CET",
            "2026-03-14T15:05:00+01:00[Europe/Paris]",
            "Sat, 14 Mar 2026 14:05:00 GMT",
            "14/Mar/2026:07:05:00 -0700",
            "1773497100",
            "1773497100.0",
            "1773497100000",
            "1,773,497,100",
            "1.7734971E9",
        ],
    );
    let numbers = "{\"at\":1773497100}\n{\"at\":1773497100000}\n{\"at\":1.7734971e9}\n{\"at\":20260314}\n{\"at\":999999999}\n{\"at\":-999999999000}\n";
    assert_eq!(
        read(CHICAGO, numbers),
        events(&[
            IN_UTC,
            IN_UTC,
            IN_UTC,
            MIDNIGHT_IN_CHICAGO,
            999_999_999,
            -999_999_999
        ])
    );
}

#[test]
fn a_time_is_exact_to_the_microsecond() {
    for text in [
        "2026-03-14T14:05:00.123456Z",
        "2026-03-14 14:05:00,123456999",
        "1773497100.123456",
        "1773497100123.456",
    ] {
        assert_eq!(read(UTC, table(&[text])), "1773497100123456", "{text}");
    }
    assert_eq!(
        read(UTC, table(&["2026-03-14T14:04:60Z"])),
        events(&[IN_UTC - 1])
    );
}

#[test]
fn a_unit_says_what_any_number_counts() {
    for (unit, text, micros) in [
        (TimeUnit::Seconds, "20260314", "20260314000000"),
        (TimeUnit::Seconds, "-1.5", "-1500000"),
        (TimeUnit::Milliseconds, "202603141405", "202603141405000"),
        (
            TimeUnit::Microseconds,
            "1773497100123456",
            "1773497100123456",
        ),
        (
            TimeUnit::Nanoseconds,
            "1773497100123456999",
            "1773497100123456",
        ),
    ] {
        let options = Options {
            time_unit: Some(unit),
            ..Options::default()
        };
        assert_eq!(read_with(UTC, table(&[text]), &options), micros);
        assert_eq!(
            read_with(UTC, format!("{{\"at\":{text}}}"), &options),
            micros
        );
    }
    for text in [
        "0",
        "46095.5",
        "17734971000",
        "202603141405",
        "20260314140500",
        "1773497100123456",
    ] {
        assert_says(read(UTC, table(&[text])), "pass --time-unit");
    }
}

#[test]
fn a_skipped_time_moves_on_and_a_repeated_one_is_the_first() {
    let cells = [
        "2026-03-08 01:30",
        "2026-03-08 02:30",
        "2026-03-08 03:30",
        "2026-11-01 01:30",
        "2026-11-01 02:30",
    ];
    assert_eq!(
        read(CHICAGO, table(&cells)),
        events(&[
            1_772_955_000,
            1_772_958_600,
            1_772_958_600,
            1_793_514_600,
            1_793_521_800
        ])
    );
}

#[test]
fn every_day_from_1900_to_2200_follows_the_one_before() {
    let dates = (1900..=2200).flat_map(|year| {
        (1..=12)
            .flat_map(move |month| (1..=31).map(move |day| format!("{year}-{month:02}-{day:02}\n")))
    });
    let log = format!("at\n{}", String::from_iter(dates));
    let read = read_with(UTC, log, &skipping()).replace(" skipped", "");
    let days = Vec::from_iter((-2_208_988_800..=7_289_568_000).step_by(86_400));
    assert!(read == events(&days));
}

#[test]
fn a_bad_time_is_named_with_its_cause() {
    for (text, message) in [
        ("", "log, line 2, column \"at\": the value is missing"),
        ("NA", "the value is missing"),
        ("soon", "\"soon\" is not a time"),
        ("14:05", "is not a time"),
        ("2026-03", "is not a time"),
        ("2026-03-14 14", "is not a time"),
        ("2026-03-14T14:05:00+25:00", "is not a time"),
        ("2026-02-29", "no such day or hour"),
        ("20261314", "no such day or hour"),
        ("13/13/2026", "no such day or hour"),
        ("2026-03-14T24:00:01", "no such day or hour"),
        ("3/14/2026 14:05 PM", "no such day or hour"),
        ("3/14/26", "its year has only two digits"),
        ("14-Mar-26", "its year has only two digits"),
        ("2026-03-14 14:05 CST", "write an offset such as -06:00"),
        ("46095.5", "format the column as dates"),
        ("1.7735E+12", "a spreadsheet has rounded"),
        ("1899-12-31T23:59:59Z", "not a time from 1900 to 2200"),
        ("2201-01-01", "not a time from 1900 to 2200"),
        ("0001-01-01", "not a time from 1900 to 2200"),
        ("9999-12-31 23:59:59", "not a time from 1900 to 2200"),
        ("Total", "row of totals"),
    ] {
        let log = table(&[text, "1773497100"]);
        let error = read(CHICAGO, &log);
        assert_says(&error, message);
        assert!(!error.contains("optional"), "{error}");
        assert_eq!(
            read_with(CHICAGO, &log, &skipping()),
            format!("skipped {}", events(&[IN_UTC]))
        );
    }
    assert_says(read(UTC, "{\"at\":true}"), "\"true\" is not a time");
    assert_says(
        read(UTC, "{\"when\":1}"),
        "help: name the right key with `from`\n",
    );
}

#[test]
fn rows_after_a_given_time_are_gaps_whatever_else_they_hold() {
    let log = "ok,at\ntrue,1773497100\ntrue,1773497100.000001\n?,1773497200\nfalse,1773497099\n";
    let mut options = Options {
        as_of: Some(IN_UTC * 1_000_000),
        ..Options::default()
    };
    let fields = "ok: bool, at: time";
    assert_eq!(
        read_with(fields, log, &options),
        "T,1773497100000000 skipped skipped F,1773497099000000"
    );
    let skipped = Reading::in_every_way(log.as_bytes(), &schema(fields), &options, 16).skipped;
    let reasons = Vec::from_iter(
        skipped
            .reasons
            .iter()
            .map(|skip| (&*skip.reason, skip.rows)),
    );
    assert_eq!(reasons, [("after --as-of", 2)]);

    options = Options {
        as_of: options.as_of,
        refuse_after_as_of: true,
        ..skipping()
    };
    assert_says(
        read_with(fields, log, &options),
        "line 3, column \"at\": \"1773497100.000001\" is after --as-of",
    );
}

#[test]
fn a_time_over_a_day_ahead_can_be_refused() {
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap()
        .as_secs() as i64;
    let (near, far) = (now + 23 * 3600, now + 25 * 3600);
    let log = format!("at\n{near}\n{far}\n");
    assert_eq!(read(UTC, &log), events(&[near, far]));
    let options = Options {
        refuse_future: true,
        ..Options::default()
    };
    assert_says(
        read_with(UTC, &log, &options),
        &format!("line 3, column \"at\": \"{far}\" is more than a day ahead"),
    );
}
