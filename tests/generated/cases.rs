//! Monitors with keys.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs;
use std::io::Read;
use std::process::Command;
use std::sync::LazyLock;

use fairc::__private::emit::Target;
use fairc::__private::interpret::evaluate;
use fairc::__private::spec::Schema;
use fairc::__private::spec::rust_names::{RustNames, camel_case, snake_case};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::case::Case;
use crate::driver::{Driver, Script, compiler, folder_with, hex, initialisers, succeed};
use crate::support::cases::{Call, LOANS, Recipe, SECOND, STEPS, Staged, arriving};
use crate::support::public_data;

const OTHERS: [(&str, &str); 5] = [
    (
        "finished_join",
        "event { id: key, ok: bool } event option by id { id: key, type: optional { Some, Other }, at: optional time }
        assume nothing measure kinds[t in option.type] = P(option.type == t | ok and any(option))",
    ),
    (
        "finished_steps",
        "event by id { id: key, state: { A, B } } assume markov method classic measure m = P(A -> B) * P(B -> A)",
    ),
    (
        "watched_join",
        "event { id: key, at: time, ok: bool } event back by id within 5 seconds { id: key, at: time }
        assume independent confidence 90% jointly
        require returning: lately(P(any(back) | ok) >= 0.9)
        measure middle = median(min(count(back), 9) | ok)
        measure pairs = P(ok then ok) measure last = recent(P(any(back)) - P(ok), 64 events)
        require steady: lately(P(ok) >= 0.2)",
    ),
    (
        "compas",
        "event { defendant: key, at: time, black: bool, score: int in [1, 10] }
        event reoffence by defendant within 730 days { defendant: key, at: time }
        assume independent measure reoffended = P(any(reoffence))
        measure false_alarms = P(score >= 5 | black and not any(reoffence))",
    ),
    (
        "lending",
        "event by applicant within 30 days { applicant: key, at: time, activity: { Request, Denied, Other }, protected: bool }
        assume markov measure denied[p in protected] = P(Request and protected == p -> Denied)",
    ),
];

static DRIVER: LazyLock<Driver> =
    LazyLock::new(|| Driver::build_from("cases", cases(), include_str!("programs/cases.rs"), glue));

pub fn cases() -> Vec<Case> {
    let all = [("loans", LOANS), ("steps", STEPS)]
        .into_iter()
        .chain(OTHERS);
    all.map(|(name, text)| Case::new(name, text)).collect()
}

/// The driver's `observe`, `skip` and `advance`, which use the spec's names.
fn glue(case: &Case) -> String {
    let spec = &case.compiled.spec;
    let time = |schema: &Schema| {
        schema
            .clock()
            .map_or("", |_| "_time.map(Time::from_unix_micros)")
    };
    let fields = initialisers(&spec.schema, &RustNames::new(spec));
    let (mut observe, mut skip) = (
        format!("None => monitor.observe(&Event {{ {fields} }}),"),
        String::new(),
    );
    for (position, kind) in spec.follow_ups().iter().enumerate() {
        let (method, ty) = (snake_case(&kind.name), camel_case(&kind.name));
        let fields = initialisers(&kind.schema, &RustNames::of_follow_up(kind));
        write!(
            observe,
            "Some({position}) => monitor.observe_{method}(&follow_ups::{ty} {{ {fields} }}),"
        )
        .unwrap();
        write!(
            skip,
            "Some({position}) => monitor.gap_{method}(key, {}),",
            time(&kind.schema)
        )
        .unwrap();
    }
    if spec.follow_ups().is_empty() {
        skip = format!("None => monitor.gap_in(key, {}),", time(&spec.schema));
    }
    let advance = spec.schema.clock().map_or(
        "Ok(())",
        |_| "_monitor.advance(Time::from_unix_micros(_time))",
    );
    format!(
        "fn observe(monitor: &mut Monitor, kind: Option<usize>, numbers: Vec<Option<f64>>) -> Result<(), CaseError> {{
            match kind {{ {observe} _ => panic!() }}
        }}
        fn skip(monitor: &mut Monitor, kind: Option<usize>, key: Key, _time: Option<i64>) {{
            match kind {{ {skip} _ => panic!() }}
        }}
        fn advance(_monitor: &mut Monitor, _time: i64) -> Result<(), CaseError> {{ {advance} }}"
    )
}

/// The lines of the report, and the state.
fn generated(case: &Case, start: Script, calls: &[Call]) -> (Vec<String>, String) {
    fn shown(value: Option<impl std::fmt::Debug>) -> String {
        value.map_or("-".to_owned(), |value| format!("{value:?}"))
    }
    let script = calls.iter().fold(start, |script, call| {
        script.then(&match call {
            Call::Row { kind, fields } => {
                format!(
                    "row {} {}",
                    shown(*kind),
                    Vec::from_iter(fields.iter().copied().map(shown)).join(",")
                )
            }
            Call::Skip { kind, key, time } => {
                format!("skip {} {key} {}", shown(*kind), shown(*time))
            }
            Call::Advance(time) => format!("advance {time}"),
            Call::CloseAll => "close".to_owned(),
            Call::Restart => "restart".to_owned(),
        })
    });
    let mut lines = DRIVER.run(case, &script.then("print"));
    let state = lines.pop().unwrap();
    (lines, state)
}

/// What the driver prints for the same report.
fn interpreted(staged: &Staged) -> Vec<String> {
    let mut lines = Vec::new();
    for monitor in &staged.monitors {
        let program = monitor.program();
        let readings = evaluate(program, &monitor.counts());
        for item in &program.measures {
            for x in item.entries.iter().map(|id| readings.intervals[id.0]) {
                lines.push((
                    0,
                    item.span.start,
                    format!("{} {:?} {:?} {:?}", item.name, x.estimate, x.low, x.high),
                ));
            }
        }
        for (item, verdict) in program.requirements.iter().zip(&readings.verdicts) {
            lines.push((1, item.span.start, format!("{} {verdict}", item.name)));
        }
    }
    lines.sort_by_key(|line| (line.0, line.1));
    let counts = staged.cases.counts();
    let lines = lines.into_iter().map(|line| line.2);
    lines
        .chain([format!("{} closed, {} open", counts.closed, counts.open)])
        .collect()
}

#[test]
fn agree_with_the_interpreter() {
    for case in &DRIVER.cases {
        let program = &case.compiled.program;
        for (rows, keys) in [(0, 1), (200, 2), (1500, 300)] {
            let random = &mut Xoshiro256PlusPlus::seed_from_u64(keys);
            let mut calls = Recipe {
                rows,
                keys,
                seconds: 100,
                skip_rate: 0.02,
            }
            .rows(program, random);
            if ["loans", "steps", "watched_join"].contains(&case.name.as_str()) {
                calls = arriving(calls, program, 100 * SECOND, random);
            } else {
                calls.push(Call::CloseAll);
            }
            let expected = interpreted(&Staged::after(program, &calls));
            assert_eq!(
                generated(case, Script::default(), &calls).0,
                expected,
                "{}",
                case.name
            );

            // Each goes on from the other's state.
            let (first, rest) = calls.split_at(calls.len() / 2);
            let start = Script::default().restore(&Staged::after(program, first).state());
            assert_eq!(generated(case, start, rest).0, expected, "{}", case.name);
            let (state, mut staged) = (
                generated(case, Script::default(), first).1,
                Staged::new(program),
            );
            let bytes = (0..state.len())
                .step_by(2)
                .map(|at| u8::from_str_radix(&state[at..at + 2], 16).unwrap());
            staged.restore(&Vec::from_iter(bytes));
            assert!(
                case.name == "watched_join" || hex(&staged.state()) == state,
                "{}",
                case.name
            );
            rest.iter().for_each(|call| staged.call(call));
            assert_eq!(interpreted(&staged), expected, "{}", case.name);
        }
    }
}

#[test]
fn the_api_behaves_as_documented() {
    let spec = "event { loan: key, at: time, group: { A, B }, amount: int in [0, 10] }
        event label by loan within 30 days { loan: key, at: time, grade: { Good, Bad } }
        assume independent
        require sound: P(label.grade == Good) >= 0.5
        measure good[g in group] = P(label.grade == Good | group == g)
        measure share = P(amount > 0)
        measure monthly = recent(P(any(label)), 30 days)";
    let folder = folder_with("case-api", &[Case::new("monitor", spec)], Target::Std);
    fs::write(folder.join("api.rs"), include_str!("programs/case_api.rs")).unwrap();
    succeed(compiler("rustc", &folder).args(["--edition=2021", "--test", "api.rs"]));
    let printed = succeed(&mut Command::new(folder.join("api")));
    assert!(printed.contains("4 passed"), "{printed}");
}

/// The rows of a public log, whose cells `read` turns into numbers after the key and the time.
fn public_rows(
    name: &str,
    kind: Option<usize>,
    keys: &mut HashMap<String, usize>,
    read: fn(&[&str]) -> Vec<f64>,
) -> Vec<Call> {
    let (file, mut text) = (fs::File::open(public_data(name)).unwrap(), String::new());
    let mut input: Box<dyn Read> = match name.ends_with(".gz") {
        true => Box::new(flate2::read::GzDecoder::new(file)),
        false => Box::new(file),
    };
    input.read_to_string(&mut text).unwrap();
    let row = |line: &str| {
        let (cells, next) = (Vec::from_iter(line.split(',')), keys.len());
        let key = *keys.entry(cells[0].to_owned()).or_insert(next) as f64;
        let fields = [vec![key, micros(cells[1]) as f64], read(&cells[2..])].concat();
        Call::Row {
            kind,
            fields: fields.into_iter().map(Some).collect(),
        }
    };
    text.lines().skip(1).map(row).collect()
}

fn micros(time: &str) -> i64 {
    let time = if time.contains('T') {
        time.to_owned()
    } else {
        format!("{time}T00:00Z")
    };
    time.parse::<jiff::Timestamp>().unwrap().as_microsecond()
}

#[track_caller]
fn assert_estimates(lines: &[String], expected: &[(u32, u32)]) {
    for (line, (hits, count)) in lines.iter().zip(expected) {
        assert!(
            line.contains(&format!(
                " Some({:?}) ",
                f64::from(*hits) / f64::from(*count)
            )),
            "{line}"
        );
    }
}

#[test]
#[ignore = "needs the public data"]
fn give_the_published_counts() {
    let keys = &mut HashMap::new();
    let screening = |cells: &[&str]| {
        vec![
            f64::from(cells[0] == "African-American"),
            cells[1].parse().unwrap(),
        ]
    };
    let mut calls = public_rows("compas-screenings.csv", None, keys, screening);
    calls.extend(public_rows("compas-reoffences.csv", Some(0), keys, |_| {
        Vec::new()
    }));
    calls.push(Call::Advance(micros("2016-04-02")));
    let (lines, _) = generated(DRIVER.case("compas"), Script::default(), &calls);
    assert_estimates(&lines, &[(2209, 6217), (831, 1824)]);
    assert_eq!(lines[2], "6217 closed, 997 open");

    let mut calls = public_rows("lending-steps.csv.gz", None, keys, |cells| {
        let activity = ["Request Appointment", "Appointment Denied"]
            .iter()
            .position(|it| *it == cells[0]);
        vec![activity.unwrap_or(2) as f64, f64::from(cells[1] == "True")]
    });
    calls.push(Call::Advance(micros("2016-01-01")));
    let (lines, _) = generated(DRIVER.case("lending"), Script::default(), &calls);
    assert_estimates(&lines, &[(363, 6999), (599, 3001)]);
    assert_eq!(lines[2], "10000 closed, 0 open");
}
