use crate::logs::{rows, sandbox};
use crate::support::Sandbox;

/// About 9 MB in 30,000 rows, whose quoted notes hold line breaks and what looks like rows.
fn large_log(bad_rows: &[usize]) -> Sandbox {
    let note = format!("\"{}\"", "1,A,5,\n".repeat(40));
    let mut log = String::from("id,group,score,note\n");
    for (i, row) in rows(0..30_000).lines().enumerate() {
        log += &format!(
            "{},{note}\n",
            if bad_rows.contains(&i) { "0,C,1" } else { row }
        );
    }
    let chain =
        "event { group: { A, B } } assume markov method classic measure m = P(A -> B) * P(B -> B)";
    sandbox().file("log.csv", log).file("chain.fair", chain)
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let sandbox = large_log(&[7000, 7001, 29_000]);
    for flags in ["pairs.fair", "chain.fair", "pairs.fair --report page.html"] {
        let run = |threads| {
            sandbox.write("page.html", "");
            let output = sandbox
                .run(&format!(
                    "run {flags} log.csv --on-bad-row skip --format json --threads {threads}"
                ))
                .exits(0);
            assert_eq!(output.json()["events"], 29_997);
            (output.stdout, output.stderr, sandbox.read("page.html"))
        };
        assert!(run(1) == run(3), "{flags}");
    }
}

/// Skipping would leave such a run to one thread, so this log has no bad row.
#[test]
fn reports_along_the_way_do_not_depend_on_the_threads() {
    let sandbox = large_log(&[]);
    let run = |threads| {
        let flags = format!("--every 7001 --format json --threads {threads}");
        let output = sandbox.run(&format!("run pairs.fair log.csv {flags}"));
        output.exits(0).stdout
    };
    let reports = run(3);
    let events = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["events"].clone();
    let events = Vec::from_iter(reports.lines().map(events));
    assert_eq!(events, [7001, 14_002, 21_003, 28_004, 30_000]);
    assert!(reports == run(1));
}

#[test]
fn a_bad_row_has_its_line_and_the_state_stops_before_it() {
    let sandbox = large_log(&[25_000]);
    let run = |threads| {
        let flags =
            format!("--threads {threads} --state {threads}.state --every 6000 --format json");
        let output = sandbox
            .run(&format!("run pairs.fair log.csv {flags}"))
            .exits(1)
            .says("1025002");
        (
            output.stdout,
            output.stderr,
            sandbox.read(&format!("{threads}.state")),
        )
    };
    assert!(run(1) == run(2));
    sandbox
        .run("run pairs.fair log.csv --threads 2")
        .exits(1)
        .says("1025002");
}
