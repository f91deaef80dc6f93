//! The stage of follow-ups gives the counts of a naive join.

use fairc::__private::cases::{Key, split_state};
use fairc::__private::interpret::{Cases, MonitorError};
use fairc::__private::runtime::StateError;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::streams::Random;
use crate::support::cases::*;

/// One kind's rows for a case, by trying them all: `None` if one was skipped.
fn following<'a>(rows: &'a [Call], kind: usize, case: &Fields) -> Option<Vec<&'a Fields>> {
    let (key, opened) = (case[kind].unwrap(), case[2].unwrap() as i64);
    let times = opened..=opened + [10, 6][kind] * SECOND;
    let mut found = Vec::new();
    for row in rows {
        match row {
            Call::Row {
                kind: Some(own),
                fields,
            } if *own == kind && fields[0] == Some(key) => {
                found.extend(
                    fields[1]
                        .filter(|time| times.contains(&(*time as i64)))
                        .map(|_| fields),
                );
            }
            Call::Skip {
                kind: Some(own),
                key: skipped,
                time,
            } if *own == kind
                && *skipped as f64 == key
                && time.is_none_or(|time| times.contains(&time)) =>
            {
                return None;
            }
            _ => {}
        }
    }
    Some(found)
}

/// The grade of the latest label, if there is one. `None` if the latest ones disagree.
fn latest_grade(labels: &[&Fields]) -> Option<Option<f64>> {
    let latest = labels.iter().map(|label| label[1].unwrap() as i64).max();
    let tied = labels
        .iter()
        .filter(|label| label[1].map(|time| time as i64) == latest);
    let grades = Vec::from_iter(tied.map(|label| label[2].unwrap()));
    grades
        .iter()
        .all(|grade| *grade == grades[0])
        .then(|| grades.first().copied())
}

fn rows_of(rows: &[Call], wanted: Option<usize>) -> Vec<&Fields> {
    let of_kind = rows.iter().filter_map(|row| match row {
        Call::Row { kind, fields } if *kind == wanted => Some(fields),
        _ => None,
    });
    of_kind.collect()
}

#[track_caller]
fn assert_naive(staged: &Staged, rows: &[Call], clock: i64) {
    let cases = rows_of(rows, None);
    let opened = |case: &&Fields| case[2].unwrap() as i64;
    let mut closed = cases.clone();
    closed.retain(|case| opened(case) + 10 * SECOND < clock);
    closed.sort_by_key(opened);
    assert_eq!(
        staged.closed_times,
        Vec::from_iter(closed.iter().map(opened))
    );

    let truth = |holds: bool| f64::from(holds);
    let paid = Vec::from_iter(
        closed
            .iter()
            .filter_map(|case| Some((case, following(rows, 0, case)?))),
    );
    let is_late = |payment: &Fields| payment[3] == Some(1.0);
    let of_a = paid.iter().filter(|(case, _)| case[4] == Some(0.0));
    staged.assert_mean(
        "share",
        cases.iter().map(|case| truth(case[4] == Some(0.0))),
    );
    staged.assert_mean("paying", of_a.map(|(_, all)| truth(!all.is_empty())));
    staged.assert_mean(
        "punctual",
        paid.iter()
            .map(|(_, all)| truth(!all.iter().any(|it| is_late(it)))),
    );
    let is_delay = |payment: &&&Fields| is_late(payment) || payment[2].unwrap_or(0.0) < 2.0;
    staged.assert_mean(
        "delays",
        paid.iter()
            .map(|(_, all)| all.iter().filter(is_delay).count() as f64),
    );
    staged.assert_mean(
        "total",
        paid.iter()
            .filter_map(|(_, all)| all.iter().map(|it| it[2]).sum()),
    );

    let graded = |case| Some((case, latest_grade(&following(rows, 1, case)?)?));
    let graded = Vec::from_iter(closed.iter().copied().filter_map(graded));
    staged.assert_mean(
        "good",
        graded
            .iter()
            .filter_map(|(_, grade)| Some(truth((*grade)? == 0.0))),
    );
    staged.assert_mean(
        "unlabelled",
        graded.iter().map(|(_, grade)| truth(grade.is_none())),
    );
    staged.assert_mean(
        "lent",
        graded.iter().filter_map(|(case, grade)| grade.and(case[3])),
    );

    let counts = staged.cases.counts();
    assert_eq!(
        (counts.closed, counts.open, counts.late),
        (closed.len() as u64, (cases.len() - closed.len()) as u64, 0)
    );
    for (kind, matches) in counts.follow_ups.iter().enumerate() {
        let all = rows_of(rows, Some(kind));
        let follows = |row: &Fields, case: &Fields| {
            let delay = row[1].map(|time| time - case[2].unwrap());
            row[0] == case[kind]
                && delay.is_some_and(|delay| (0.0..=[10e6, 6e6][kind]).contains(&delay))
        };
        let matched = all
            .iter()
            .filter(|row| cases.iter().any(|case| follows(row, case)))
            .count();
        let without_time = all.iter().filter(|row| row[1].is_none()).count();
        let found = [
            matches.matched,
            matches.unmatched,
            matches.late,
            matches.without_time,
        ];
        assert_eq!(
            found,
            [matched, all.len() - matched - without_time, 0, without_time].map(|n| n as u64)
        );
    }
    let repeats = [0, 1].map(|key| {
        let keys = std::collections::BTreeSet::from_iter(
            cases.iter().map(|case| case[key].unwrap() as u64),
        );
        (cases.len() - keys.len()) as u64
    });
    assert_eq!(counts.repeated_keys, repeats[0].max(repeats[1]));
}

/// From one key for everyone to keys that seldom match.
fn recipes() -> impl Iterator<Item = (Recipe, Random)> {
    (0..60).map(|seed| {
        let recipe = Recipe {
            rows: [5, 120, 500][seed % 3],
            keys: [1, 2, 7, 40, 300][seed % 5],
            seconds: [20, 200][seed % 2],
            skip_rate: [0.0, 0.0, 0.01, 0.1][seed / 15],
        };
        (recipe, Random::seed_from_u64(seed as u64))
    })
}

#[test]
fn finished_logs_in_any_order_give_the_counts_of_a_naive_join() {
    let (program, mut ties) = (compile(LOANS), 0);
    for (recipe, mut random) in recipes() {
        let mut rows = recipe.rows(&program, &mut random);
        for row in &mut rows {
            if let Call::Skip { time, .. } = row {
                *time = time.filter(|_| random.random_bool(0.9));
            }
        }
        let clock = random.random_range(10..recipe.seconds + 15) * SECOND;
        for in_turn in [false, true] {
            let mut calls = [&rows[..], &[Call::Restart, Call::Restart]].concat();
            calls.shuffle(&mut random);
            if in_turn {
                calls.sort_by_key(|call| matches!(call, Call::Row { kind: None, .. }));
            }
            calls.push(Call::Advance(clock));
            let staged = Staged::after(&program, &calls);
            assert_naive(&staged, &rows, clock);
            ties += staged.ties;
        }
    }
    assert!(ties > 10);
}

#[test]
fn a_moving_clock_and_restarts_change_nothing() {
    let program = compile(LOANS);
    for (recipe, mut random) in recipes() {
        let (rows, end) = (recipe.rows(&program, &mut random), recipe.seconds * SECOND);
        let calls = arriving(rows.clone(), &program, end, &mut random);
        assert_naive(&Staged::after(&program, &calls), &rows, end);
    }
}

const REPAID: &str = "event { id: key, at: time, group: { A, B } }
    event label by id within 10 seconds { id: key, at: time, repaid: bool }
    assume independent measure rate = P(label.repaid | A)";

fn row(kind: Option<usize>, id: u64, seconds: i64, last: f64) -> Call {
    let fields = [id as f64, (seconds * SECOND) as f64, last]
        .map(Some)
        .into();
    Call::Row { kind, fields }
}

#[test]
fn a_case_closes_just_after_its_deadline_and_later_rows_for_it_are_late() {
    let calls = [
        row(None, 1, 0, 0.0),
        row(Some(0), 1, 10, 1.0),
        Call::Advance(10 * SECOND),
    ];
    let mut staged = Staged::after(&compile(REPAID), &calls);
    assert_eq!(staged.cases.counts().open, 1);
    let later = [
        Call::Advance(10 * SECOND + 1),
        row(Some(0), 1, 10, 0.0),
        row(Some(0), 1, 11, 0.0),
        row(None, 2, 10, 0.0),
    ];
    later.iter().for_each(|call| staged.call(call));
    staged.assert_mean("rate", [1.0].into_iter());
    let counts = staged.cases.counts();
    let matches = counts.follow_ups[0];
    assert_eq!(
        (
            matches.matched,
            matches.late,
            matches.unmatched,
            counts.late
        ),
        (1, 1, 1, 1)
    );
}

#[test]
fn a_state_stays_as_small_as_its_open_cases() {
    let mut staged = Staged::new(&compile(REPAID));
    let mut sizes = Vec::new();
    for second in 0..12_000 {
        let id = second as u64;
        let calls = [
            row(None, id, second, 0.0),
            row(Some(0), id, second, 1.0),
            row(Some(0), id + 99_999, second, 1.0),
        ];
        calls.iter().for_each(|call| staged.call(call));
        staged.call(&Call::Advance(second * SECOND));
        sizes.extend(
            [5000, 11_999]
                .contains(&second)
                .then(|| staged.state().len()),
        );
    }
    assert_eq!((sizes[0], staged.cases.counts().open), (sizes[1], 11));
}

/// Trying every pair would take 10¹⁰ steps.
#[test]
fn one_key_for_every_row_is_swept() {
    let program = compile(&REPAID.replace("10 seconds", "1000 days"));
    let cases = (0..100_000).map(|second| row(None, 7, second, 0.0));
    let labels = (0..100_000).map(|second| row(Some(0), 7, second / 2, 1.0));
    let calls = Vec::from_iter(cases.chain(labels).chain([Call::CloseAll]));
    Staged::after(&program, &calls).assert_mean("rate", (0..50_000).map(|_| 1.0));
}

#[test]
fn open_cases_survive_the_edits_that_leave_their_meaning() {
    let calls = [
        row(None, 1, 0, 0.0),
        row(None, 2, 0, 1.0),
        row(Some(0), 1, 1, 1.0),
        row(Some(0), 2, 1, 0.0),
    ];
    let state = Staged::after(&compile(REPAID), &calls).state();
    let mut staged = Staged::new(&compile(&REPAID.replace("{ A, B }", "{ C, B, A }")));
    staged.restore(&state);
    staged.call(&Call::CloseAll);
    staged.assert_mean("rate", [1.0].into_iter());

    let refusal = |from, to| {
        let mut cases = Cases::new(&compile(&REPAID.replace(from, to))).unwrap();
        cases.restore(split_state(&state).unwrap().1).unwrap_err()
    };
    assert_eq!(refusal("10 seconds", "11 seconds"), StateError::OtherCases);
    assert_eq!(refusal("{ A, B }", "{ A, C }"), StateError::CasesLackField);
    assert_eq!(
        refusal("P(label.repaid", "P(any(label)"),
        StateError::CasesLackField
    );
}

#[test]
fn a_changed_byte_of_a_stage_never_panics() {
    let (program, random) = (compile(LOANS), &mut Random::seed_from_u64(1));
    let recipe = Recipe {
        rows: 12,
        keys: 2,
        seconds: 9,
        skip_rate: 0.1,
    };
    let staged = Staged::after(&program, &recipe.rows(&program, random));
    let (section, mut refused) = (staged.cases.save(), 0);
    for position in 0..section.len() {
        let (mut changed, mut copy) = (section.clone(), Staged::new(&program));
        changed[position] ^= random.random_range(1..=255);
        match copy.cases.restore(&changed) {
            Ok(()) => copy.call(&Call::CloseAll),
            Err(_) => refused += 1,
        }
        assert!(
            Staged::new(&program)
                .cases
                .restore(&section[..position])
                .is_err()
        );
    }
    assert!(refused > section.len() / 3);
}

#[test]
fn the_limit_on_open_cases_is_exact() {
    for spec in [REPAID, STEPS] {
        let program = compile(spec);
        let mut staged = Staged::new(&program);
        staged.cases.set_max_open(3);
        let mut batch = fairc::__private::events::Batch::new(program.event_schema());
        (0..3).for_each(|id| staged.call(&row(None, id, 0, 0.0)));
        batch.push_numbers(program.event_schema(), &[0.0; 3]);
        assert_eq!(
            staged.cases.add_events(&batch),
            Err(MonitorError::TooManyOpenCases(3))
        );
    }
}

#[test]
fn keys_are_the_siphash_of_their_text() {
    use siphasher::sip128::SipHasher13;
    for length in 0..40 {
        let text = String::from_iter(('a'..='z').cycle().take(length));
        let hash = SipHasher13::new().hash(text.as_bytes());
        assert_eq!(
            format!("{:?}", Key::from(&*text)),
            format!("Key({:?})", [hash.h1, hash.h2])
        );
    }
    let same = [
        Key::from(" 7 "),
        "7.0".into(),
        "7.000".into(),
        7_u64.into(),
        7_i32.into(),
    ];
    assert!(same.iter().all(|key| *key == Key::from("7")));
    let others = ["007", "7.", "7.5", "70", "07.0", "+7", "-7", "7.0.0"].map(Key::from);
    assert!(!others.contains(&Key::from(7)));
    assert_eq!(Key::from(i64::MIN), Key::from("-9223372036854775808"));
    assert_eq!(
        [Key::from(u64::MAX), 0.into()],
        ["18446744073709551615", "0.0"].map(Key::from)
    );
}
