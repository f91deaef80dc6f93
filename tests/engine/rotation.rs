//! Logs that are rotated between two runs.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::logs::{LZ4, gzipped, log, rows, sandbox};
use crate::support::Sandbox;

/// Writes a file that was last changed some days ago.
fn write_aged(sandbox: &Sandbox, name: &str, contents: impl AsRef<[u8]>, days: u64) {
    sandbox.write(name, contents);
    let file = File::options()
        .append(true)
        .open(sandbox.path(name))
        .unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400))
        .unwrap();
}

#[test]
fn rows_that_rotation_moved_away_are_read_first() {
    let sandbox = sandbox().file("log.csv", log(100..200));
    sandbox.resume("log.csv");
    write_aged(&sandbox, "log.csv.3.gz", gzipped(&log(0..100)), 3);
    write_aged(&sandbox, "log.csv.2.gz", gzipped(&log(100..300)), 2);
    write_aged(&sandbox, "log.csv.1", log(300..400), 1);
    sandbox.write("log.csv.1.gz", &gzipped(&log(300..400))[..200]);
    sandbox.write("log.csv", log(400..500));
    for _ in 0..2 {
        assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(100..500)));
    }
}

#[test]
fn catching_up_goes_on_after_an_error() {
    let sandbox = sandbox().file("log.csv", log(0..100));
    sandbox.resume("log.csv");
    write_aged(&sandbox, "log.csv.3", log(0..150), 3);
    write_aged(&sandbox, "log.csv.2", log(150..200) + "0,C,1\n", 2);
    write_aged(&sandbox, "log.csv.1", log(250..300), 1);
    sandbox.write("log.csv", log(300..350));
    sandbox
        .run("run pairs.fair log.csv --state s.state")
        .exits(1)
        .says("log.csv.2, line 52");
    write_aged(&sandbox, "log.csv.2", log(150..250), 2);
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..350)));
}

#[test]
fn an_empty_successor_is_no_error_and_loses_no_trail() {
    let sandbox = sandbox().file("log.csv", log(0..100));
    sandbox.resume("log.csv");
    sandbox.rename("log.csv", "log-01.csv");
    sandbox.write("log.csv", "");
    assert_eq!(sandbox.resume("log.csv")["events"], 100);
    write_aged(&sandbox, "log-01.csv", log(0..100), 2);
    write_aged(&sandbox, "log-02.csv", log(100..200), 1);
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..200)));
}

#[test]
fn a_successor_with_no_header_takes_the_last_one() {
    let sandbox = sandbox().file("log.csv", log(0..100));
    sandbox.resume("log.csv");
    sandbox.write("log.csv.1", log(0..120));
    sandbox.write("log.csv", rows(120..121));
    assert_eq!(sandbox.resume("log.csv")["events"], 121);
    sandbox.append("log.csv", rows(121..200));
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..200)));

    let refused = |name: &str, text: String| {
        sandbox.write(name, text);
        sandbox
            .run(&format!(
                "run pairs.fair {name} --state s.state --on-bad-row skip"
            ))
            .exits(1)
            .says("column");
    };
    refused("unrelated.csv", rows(300..400));
    refused("log.csv", format!("id,team,score\n{}", rows(200..300)));
    refused("log.csv", "A,1,0\n".repeat(30));
}

#[test]
fn an_unfinished_row_stays_counted_while_its_log_is_not_read() {
    let sandbox = sandbox()
        .file("log.csv.1", log(0..100).trim_end())
        .file("log.csv", log(100..200));
    sandbox.resume("log.csv.1");
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..200)));
}

#[test]
fn copies_of_a_log_that_had_no_rows_yet_are_read() {
    for first in [log(0..0), String::new()] {
        let sandbox = sandbox();
        write_aged(&sandbox, "log.csv.1", log(900..950), 5);
        write_aged(&sandbox, "log.csv", first, 4);
        sandbox.resume("log.csv");
        sandbox.rename("log.csv.1", "log.csv.3");
        write_aged(&sandbox, "log.csv.2.gz", gzipped(&log(0..20)), 2);
        write_aged(&sandbox, "log.csv.1", log(20..50), 1);
        sandbox.write("log-2.csv", log(500..600));
        sandbox.write("log.csv", log(50..80));
        for _ in 0..2 {
            assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..80)));
        }
    }
}

#[test]
fn a_copy_is_not_read_while_the_log_still_has_its_rows() {
    let sandbox = sandbox();
    write_aged(&sandbox, "log.csv", log(0..0), 1);
    sandbox.resume("log.csv");
    sandbox.write("log.csv.1", log(0..3));
    sandbox.write("log.csv", log(0..5));
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..5)));
}

#[test]
fn a_copy_that_lacks_the_last_rows_hides_no_later_one() {
    let sandbox = sandbox();
    write_aged(&sandbox, "log.csv", log(0..100), 3);
    sandbox.resume("log.csv");
    write_aged(&sandbox, "log.csv.2", log(0..98), 2);
    write_aged(&sandbox, "log.csv.1", log(100..150), 1);
    sandbox.write("log.csv", log(150..160));
    assert_eq!(
        sandbox.resume("log.csv")["measures"],
        sandbox.one_pass(&log(0..160))["measures"]
    );
}

#[test]
fn another_writers_log_is_no_rotation() {
    for rotated in ["log.csv.1", "log-20260301.csv", "log.1.csv"] {
        let sandbox = sandbox();
        write_aged(&sandbox, "log.csv", log(0..100), 1);
        sandbox.resume("log.csv");
        sandbox.rename("log.csv", rotated);
        sandbox.write("log-2.csv", log(500..600));
        sandbox.write("log.csv", log(100..110));
        assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..110)));
    }
}

#[test]
fn a_rotated_name_passes_to_the_next_file_with_no_warning() {
    let sandbox = sandbox()
        .file("log.csv.1", log(0..10))
        .file("log.csv", log(10..20));
    sandbox.resume("log.csv");
    write_aged(&sandbox, "log.csv.1", log(10..30), 3);
    sandbox.write("log.csv", log(30..40));
    sandbox.resume("log.csv");
    sandbox.rename("log.csv.1", "log.csv.3");
    write_aged(&sandbox, "log.csv.2", log(30..50), 2);
    write_aged(&sandbox, "log.csv.1", log(50..60), 1);
    sandbox.write("log.csv", log(60..70));
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(10..70)));
}

/// Gives files the same time, as a coarse clock or a restored backup does.
fn set_time(sandbox: &Sandbox, names: &[impl AsRef<str>], seconds: u64) {
    for name in names {
        let file = File::options()
            .append(true)
            .open(sandbox.path(name.as_ref()));
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
        file.unwrap().set_modified(time).unwrap();
    }
}

#[test]
fn names_give_the_order_of_files_with_one_time() {
    let schemes: [fn(u64) -> String; 6] = [
        |i| format!("log-2026-03-{:02}.csv", i + 1),
        |i| format!("log-2026-3-{}.csv", i + 1),
        |i| format!("log.csv-202603{:02}.gz", i + 1),
        |i| format!("log.csv.{}", 12 - i),
        |i| format!("log.{}.csv", 12 - i),
        |i| format!("log.csv.{:02}", i + 1),
    ];
    for (name, is_renamed) in schemes
        .iter()
        .flat_map(|name| [(name, true), (name, false)])
    {
        let names: Vec<_> = (0..12).map(name).collect();
        let sandbox = sandbox().file("log.csv", log(0..5));
        sandbox.resume("log.csv");
        if is_renamed {
            sandbox.rename("log.csv", &names[0]);
        }
        for (name, i) in names.iter().zip(0..) {
            let text = log(10 * i..10 * i + 10);
            let is_packed = name.ends_with(".gz");
            sandbox.write(
                name,
                if is_packed {
                    gzipped(&text)
                } else {
                    text.into()
                },
            );
        }
        set_time(&sandbox, &names, 1_800_000_000);
        sandbox.write("log.csv", log(120..130));
        let expected = sandbox.one_pass(&log(0..130));
        for _ in 0..2 {
            assert_eq!(sandbox.resume("log.csv"), expected, "{}", names[0]);
        }
    }
}

#[test]
fn with_one_time_for_all_only_the_files_rotated_since_are_read() {
    for read in [0, 5] {
        let sandbox = sandbox()
            .file("log.csv.1", log(900..950))
            .file("log.csv", log(0..read));
        set_time(&sandbox, &["log.csv.1", "log.csv"], 1000);
        for _ in 0..2 {
            assert_eq!(sandbox.resume("log.csv")["events"], read);
        }
        sandbox.rename("log.csv.1", "log.csv.3");
        sandbox.write("log.csv.2", log(0..20));
        sandbox.write("log.csv.1", log(20..50));
        sandbox.write("log.csv", log(50..80));
        let names = ["log.csv.3", "log.csv.2", "log.csv.1", "log.csv"];
        set_time(&sandbox, &names, 1000);
        assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..80)));
    }
}

#[test]
fn short_packed_logs_with_one_time_and_the_same_rows_all_count() {
    let sandbox = sandbox().file("log.csv", log(0..2));
    set_time(&sandbox, &["log.csv"], 1000);
    sandbox.resume("log.csv");
    let names = ["log.csv.3.gz", "log.csv.2.gz", "log.csv.1.gz"];
    for name in names {
        sandbox.write(name, gzipped(&log(0..3)));
    }
    set_time(&sandbox, &names, 2000);
    sandbox.write("log.csv", log(10..11));
    assert_eq!(sandbox.resume("log.csv")["events"], 10);
}

#[test]
fn names_give_the_order_of_files_whose_times_a_copy_has_reversed() {
    let sandbox = sandbox();
    write_aged(&sandbox, "log.csv", log(0..5), 9);
    sandbox.resume("log.csv");
    write_aged(&sandbox, "log.csv.1", log(20..30), 4);
    write_aged(&sandbox, "log.csv.2", log(10..20), 3);
    write_aged(&sandbox, "log.csv.3", log(0..10), 2);
    sandbox.write("log.csv", log(30..40));
    assert_eq!(sandbox.resume("log.csv"), sandbox.one_pass(&log(0..40)));
}

#[test]
fn a_file_whose_place_nothing_shows_is_warned_of_for_good() {
    let sandbox = sandbox().file("log.csv", log(0..10));
    sandbox.resume("log.csv");
    sandbox.rename("log.csv", "log.1.csv");
    sandbox.write("log.2.csv", log(10..20));
    set_time(&sandbox, &["log.1.csv", "log.2.csv"], 1000);
    sandbox.write("log.csv", log(20..30));
    for _ in 0..2 {
        let warnings = sandbox.resume("log.csv")["warnings"].to_string();
        assert!(warnings.contains("log.2.csv and any like it"), "{warnings}");
    }
}

#[test]
fn a_log_that_had_no_rows_and_was_packed_with_lz4_is_warned_of() {
    let sandbox = sandbox();
    write_aged(&sandbox, "log.csv.2.lz4", LZ4, 5);
    write_aged(&sandbox, "log.csv", log(0..0), 4);
    for _ in 0..2 {
        assert_eq!(sandbox.resume("log.csv")["warnings"].to_string(), "[]");
    }
    sandbox.write("log.csv.1.lz4", LZ4);
    sandbox.write("log.csv", log(50..60));
    let warnings = sandbox.resume("log.csv")["warnings"].to_string();
    assert!(warnings.contains("rotated into a .lz4 file"), "{warnings}");
}

#[test]
fn the_last_rows_of_a_log_are_read_from_a_copy_in_xz_or_zstandard() {
    let whole = log(0..30);
    for (name, packed) in [
        ("log.csv.1.xz", liblzma::encode_all(whole.as_bytes(), 0)),
        ("log.csv.1.zst", zstd::encode_all(whole.as_bytes(), 1)),
    ] {
        let sandbox = sandbox();
        write_aged(&sandbox, "log.csv", log(0..20), 4);
        sandbox.resume("log.csv");
        sandbox.write(name, packed.unwrap());
        sandbox.write("log.csv", log(30..40));
        assert_eq!(
            sandbox.resume("log.csv"),
            sandbox.one_pass(&log(0..40)),
            "{name}"
        );
    }
}
