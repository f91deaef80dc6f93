//! Checks that a generated monitor gives the interpreter's states and reports, bit for bit.

use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::runtime::state_checksum;
use fairc::__private::spec::{Item, Method};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::case::Case;
use crate::driver::{Driver, Script, hex};
use crate::stream::{Row, batch};

/// How many events go through `step`, which is slow in an unoptimised build.
const STEPPED: usize = 70;

/// Runs every check on one stream.
pub fn check(driver: &Driver, case: &Case, rows: &[Row]) {
    counts_alike(driver, case, rows);
    resumes_anywhere(driver, case, rows);
    if case.program().is_mergeable() {
        merges_to_one_pass(driver, case, rows);
    }
}

pub fn interpreted(case: &Case, rows: &[Row]) -> Monitor {
    let mut monitor = Monitor::new(case.compiled.program.clone());
    monitor
        .observe(&batch(&case.program().schema, rows))
        .unwrap();
    monitor
}

/// The estimates in a line that the driver printed, each with its entry's name.
pub fn estimates(report: &str) -> Vec<(&str, Option<f64>)> {
    let entries = report.split('\t').filter_map(|part| part.split_once(" = "));
    let measures = entries.filter_map(|(name, reading)| {
        let (estimate, _) = reading.split_once(' ')?;
        let number = estimate.trim_start_matches("Some(").trim_end_matches(')');
        Some((name.trim_end_matches("[]"), number.parse().ok()))
    });
    measures.collect()
}

/// Each report from `step` is the interpreter's for the event that it names, and is recent enough.
pub fn steps_alike(driver: &Driver, case: &Case, rows: &[Row]) {
    let (before, stepped) = rows.split_at(rows.len().saturating_sub(STEPPED));
    let script = Script::default().feed("observe", before);
    let mut lines = driver.run(case, &script.feed("step", stepped).then("save"));
    let (state, mut lines) = (lines.pop().unwrap(), lines.into_iter());
    let (mut monitor, mut latest, mut age) = (interpreted(case, before), String::new(), 0);
    for row in stepped.chunks(1) {
        monitor
            .observe(&batch(&case.program().schema, row))
            .unwrap();
        if row[0].is_none() {
            continue;
        }
        let line = lines.next().expect("each event gives a report");
        age = if line == latest { age + 1 } else { 0 };
        if age == 0 {
            assert_same_report(case, &line, &report(&monitor));
        }
        let is_classic = case.program().settings.method == Method::Classic;
        let oldest = if is_classic { 0 } else { monitor.events() / 32 };
        assert!(age <= oldest, "{}: a report is {age} events old", case.name);
        latest = line;
    }
    assert_eq!(lines.next(), None, "{}", case.name);
    assert!(state == common_state(&monitor), "{}: step", case.name);
}

pub fn counts_alike(driver: &Driver, case: &Case, rows: &[Row]) {
    let mut script = Script::default().then("report").feed("observe", rows);
    script = script.then("report").then("save").then("new");
    for piece in pieces(case, rows, 1) {
        script = script.feed("observe_all", piece);
    }
    let (lines, expected) = (
        driver.run(case, &script.then("save")),
        interpreted(case, rows),
    );
    assert_same_report(case, &lines[0], &report(&interpreted(case, &[])));
    assert_same_report(case, &lines[1], &report(&expected));
    let state = common_state(&expected);
    assert!(lines[2] == state, "{}: observe", case.name);
    assert!(lines[3] == state, "{}: observe_all", case.name);
}

/// Goes on from the interpreter's state at each cut.
fn resumes_anywhere(driver: &Driver, case: &Case, rows: &[Row]) {
    let (mut script, mut expected) = (Script::default(), Vec::new());
    let mut monitor = interpreted(case, &[]);
    for piece in pieces(case, rows, 2) {
        script = script.restore(&monitor.save());
        script = script.feed("observe_all", piece).then("save");
        monitor
            .observe(&batch(&case.program().schema, piece))
            .unwrap();
        expected.push(common_state(&monitor));
    }
    assert!(
        driver.run(case, &script) == expected,
        "{}: restore",
        case.name
    );
}

/// Merges from the left, then from the right, and goes on counting after each merge.
fn merges_to_one_pass(driver: &Driver, case: &Case, rows: &[Row]) {
    let (merged, rest) = rows.split_at(rows.len() * 4 / 5);
    let mut script = Script::default();
    for piece in pieces(case, merged, 3) {
        script = script.then("new").feed("observe", piece).then("merge");
    }
    script = script.feed("observe", rest).then("save").then("new");
    let pieces = pieces(case, merged, 4);
    for piece in &pieces {
        script = script.then("new").restore(&interpreted(case, piece).save());
    }
    script = pieces.iter().fold(script, |script, _| script.then("merge"));
    let lines = driver.run(case, &script.feed("observe", rest).then("save"));
    let state = common_state(&interpreted(case, rows));
    assert!(lines == [&*state, &*state], "{}: merge", case.name);
}

/// Consecutive pieces: some empty, some about a window long, and some far longer.
fn pieces<'a>(case: &Case, mut rows: &'a [Row], seed: u64) -> Vec<&'a [Row]> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed + rows.len() as u64);
    let mut pieces = Vec::new();
    for _ in 0..8 {
        let longest = [1, case.program().window + 1, rows.len() / 2][random.random_range(0..3)];
        let length = random.random_range(0..=longest.min(rows.len()));
        pieces.extend(rows.split_off(..length));
    }
    pieces.push(rows);
    pieces
}

/// The interpreter's state without its lists of alarms and of late events, which generated monitors do not keep.
fn common_state(monitor: &Monitor) -> String {
    let state = monitor.save();
    let (mut kept, mut rest) = (state[..24].to_vec(), &state[24..state.len() - 4]);
    while !rest.is_empty() {
        let length = u64::from_le_bytes(rest[4..12].try_into().unwrap());
        let section = rest.split_off(..12 + length as usize).unwrap();
        if !matches!(&section[..4], b"alrm" | b"lags") {
            kept.extend(section);
        }
    }
    let length = kept.len() as u64 + 4;
    kept[16..24].copy_from_slice(&length.to_le_bytes());
    kept.extend(state_checksum(&kept).to_le_bytes());
    hex(&kept)
}

/// What the driver prints for the same report.
fn report(monitor: &Monitor) -> String {
    let (program, counts) = (monitor.program(), monitor.counts());
    let readings = evaluate(program, &counts);
    let quantities = program.measures.iter().flat_map(|item| &item.entries);
    let intervals = quantities.map(|id| readings.intervals[id.0]);
    let intervals = intervals.map(|x| format!("{:?} {:?} {:?}", x.estimate, x.low, x.high));
    let verdicts = readings.verdicts.iter().map(ToString::to_string);
    let entries = (names(&program.measures).zip(intervals))
        .chain(names(&program.requirements).zip(verdicts))
        .map(|(name, reading)| format!("\t{name} = {reading}"));
    let entries: String = entries.collect();
    format!("{} {}{entries}", counts.events, counts.gaps)
}

fn names<T>(items: &[Item<T>]) -> impl Iterator<Item = String> {
    items.iter().flat_map(|item| {
        (0..item.entries.len()).map(|entry| {
            let (_, values): (Vec<_>, Vec<_>) = item.index_of(entry).into_iter().unzip();
            format!("{}{values:?}", item.name)
        })
    })
}

#[track_caller]
fn assert_same_report(case: &Case, generated: &str, interpreted: &str) {
    for (generated, interpreted) in generated.split('\t').zip(interpreted.split('\t')) {
        assert_eq!(generated, interpreted, "{}", case.name);
    }
    assert_eq!(generated.len(), interpreted.len(), "{}", case.name);
}
