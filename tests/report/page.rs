use crate::fixtures::{HOSTILE, HOSTILE_LOG, SPEC, audit, biased, empty_report};
use crate::support::Sandbox;

pub fn page_of(sandbox: &Sandbox, arguments: &str) -> String {
    let output = sandbox.run(&format!("run {arguments} --report page.html"));
    assert!(matches!(output.status, Some(0 | 3 | 4)), "{output:?}");
    String::from_utf8(sandbox.read("page.html")).unwrap()
}

/// The corners of the first band over time.
fn band(page: &str) -> Vec<(f64, f64)> {
    let path = page
        .split_once(r#"class="band" d="M"#)
        .unwrap()
        .1
        .split_once('z')
        .unwrap()
        .0;
    let numbers = Vec::from_iter(
        path.split_whitespace()
            .map(|number| number.parse().unwrap()),
    );
    numbers.chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

#[test]
fn it_has_all_that_an_auditor_hands_over() {
    let page = page_of(&audit(&biased(250)), "spec.fair log.csv");
    let expected = [
        "1 of 2 requirements is violated",
        "2,000 events from log.csv",
        "How much more often A is granted a loan.",
        r#"<p class="formula">P(granted | A) - P(granted | B)</p>"#,
        r#"<p class="formula">impact &gt;= 0.8</p>"#,
        "<td>P(granted | B)</td><td>0.2500</td><td>1,000</td>",
        "required ≥ 0.8</text>",
        "required ≥ -0.9</text>",
        "fresh draw from one unchanging population",
        "measure rate[g in group] = P(granted | group == g)",
    ];
    for text in expected {
        assert!(page.contains(text), "no {text}");
    }
    assert_eq!(page.matches(r#"<div class="timeline""#).count(), 4);
    for text in [
        "http:", "https:", "url(", "src=", "<script", "@import", "NaN", "Warning",
    ] {
        assert!(!page.contains(text), "{text}");
    }
}

#[test]
fn intervals_narrow_over_time_however_the_log_is_read() {
    for (rounds, flags) in [(5, ""), (150_000, "--threads 1"), (150_000, "--threads 2")] {
        let band = band(&page_of(
            &audit(&biased(rounds)),
            &format!("spec.fair log.csv {flags}"),
        ));
        let moments = band.len() / 2;
        let width = |at: usize| band[at].1 - band[band.len() - 1 - at].1;
        assert!(
            moments >= 15 && width(moments - 1) < width(moments / 2),
            "{band:?}"
        );
        assert!(
            band[..moments]
                .windows(2)
                .all(|pair| pair[1].0 - pair[0].0 < 20.0),
            "{band:?}"
        );
    }
}

#[test]
fn the_heading_hides_neither_open_verdicts_nor_skipped_rows() {
    let spec = format!("{SPEC} require edge: parity >= 0.5");
    let sandbox = audit(&(biased(250) + "C,1\n")).file("spec.fair", spec);
    let page = page_of(&sandbox, "spec.fair log.csv --on-bad-row skip");
    assert!(page.contains("<h1>1 of 3 requirements is violated, and 1 undecided</h1>"));
    let listed = |name| page.find(&format!("<li>{name} <span")).unwrap();
    assert!(["four_fifths", "edge", "close"].map(listed).is_sorted());
    assert!(page.contains("2,000 events from log.csv with 1 row skipped"));
}

#[test]
fn a_resumed_run_still_shows_the_past() {
    let sandbox = audit(&biased(250));
    let before = band(&page_of(&sandbox, "spec.fair log.csv --state state"));
    sandbox.write("spec.fair", SPEC.replace("parity", "gap"));
    assert_eq!(
        band(&page_of(&sandbox, "spec.fair log.csv --state state")),
        before
    );
}

#[test]
fn it_stays_small_however_many_events_there_are() {
    let rows = (0..50).map(|power| format!("A,1,{0}\nB,0,{0}\nA,0,{0}\nB,1,{0}\n", 1u64 << power));
    let sandbox = audit("").file(
        "log.csv",
        format!("group,granted,n\n{}", rows.collect::<String>()),
    );
    let page = page_of(&sandbox, "spec.fair log.csv --count n");
    assert!(page.contains("4,503,599,627,370,492 events") && page.len() < 40_000);
}

#[test]
fn plots_of_a_pointwise_run_carry_a_warning() {
    let page = page_of(
        &audit(&biased(5)),
        "spec.fair log.csv --guarantee pointwise",
    );
    assert!(page.contains("The plots over time are many looks"));
}

#[test]
fn little_or_no_data_draws_no_nonsense() {
    for rows in ["", "A,1\n", "A,0\nA,0\n", "A,0\nB,0\nA,0\n"] {
        let page = page_of(&audit(rows), "spec.fair log.csv");
        assert!(
            page.contains("Both requirements are undecided") && !page.contains("NaN"),
            "{rows}"
        );
    }
}

#[test]
fn the_users_text_stays_text() {
    let sandbox = Sandbox::new()
        .file("<i>.fair", HOSTILE)
        .file("<u>.csv", HOSTILE_LOG);
    let page = page_of(&sandbox, "<i>.fair <u>.csv");
    assert!(page.contains("<p>&lt;/p&gt;&lt;script&gt;alert(2)"));
    for markup in ["<script", "<img", "<!--", "<i>", "<u>", "\"quot"] {
        assert!(!page.contains(markup), "{markup}");
    }
}

#[test]
fn the_users_text_stays_text_beside_alarms_and_periods() {
    let spec = HOSTILE.replace("granted: bool,", "granted: bool, at: time,")
        + "/// <script>alert(4)</script>\nrequire lavish[g in 群]: lately(率[g] > 0.9)";
    let (header, rows) = HOSTILE_LOG.split_once('\n').unwrap();
    let rows = rows.replace('\n', ",2025-01-01\n").repeat(200);
    let sandbox = Sandbox::new()
        .file("s.fair", spec)
        .file("l.csv", format!("{header},at\n{rows}"));
    let page = page_of(&sandbox, "s.fair l.csv --per day");
    assert!(page.contains("1 alarm of lavish[甲]") && page.contains("By day"));
    for markup in ["<script", "<img", "<!--", "\"quot"] {
        assert!(!page.contains(markup), "{markup}");
    }
}

#[test]
fn control_characters_are_replaced_and_tabs_are_kept() {
    let spec = format!("{SPEC}/// a\u{1b}[2Jb\u{7f}c\u{9b}d\te\nmeasure all = P(granted)");
    let sandbox = audit(&biased(5)).file("spec.fair", spec);
    let page = page_of(&sandbox, "spec.fair log.csv");
    // Once on the measure's card, and once in the spec's text.
    assert_eq!(
        page.matches("a\u{fffd}[2Jb\u{fffd}c\u{fffd}d\te").count(),
        2
    );
}

#[test]
fn the_users_text_stays_text_in_a_notebook() {
    let mut report = empty_report(SPEC);
    report.notes.warnings.push("<img src=x>\u{1b}".to_owned());
    let fragment = report.to_html_fragment();
    assert!(fragment.contains("<td>parity</td>"), "{fragment}");
    assert!(
        fragment.ends_with("&lt;img src=x&gt;\u{fffd}</p></div>"),
        "{fragment}"
    );
}
