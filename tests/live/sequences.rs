//! Interleaved sequences are counted as if they had come one after another.

use fairc::__private::events::Batch;
use fairc::__private::interpret::{Monitor, evaluate};
use fairc::__private::model::simulate;
use rand::{RngExt, SeedableRng};

use crate::streams::Random;
use crate::support::cases::*;
use crate::support::in_crate;

/// A case's key, the time at which it opened, and its steps, with `None` for a gap.
type Case = (u64, i64, Vec<Option<usize>>);

/// Sorts the rows by time, and walks them.
fn naive_cases(calls: &[Call]) -> Vec<Case> {
    let mut rows = Vec::from_iter(calls.iter().filter_map(|call| match call {
        Call::Row { fields, .. } => Some((
            fields[0]? as u64,
            fields[1]? as i64,
            Some(fields[2]? as usize),
        )),
        Call::Skip { key, time, .. } => Some((*key, (*time)?, None)),
        _ => None,
    }));
    rows.sort_by_key(|row| row.1);
    let mut cases: Vec<Case> = Vec::new();
    for (key, time, step) in rows {
        match cases
            .iter_mut()
            .find(|case| case.0 == key && time <= case.1 + 10 * SECOND)
        {
            Some(case) => case.2.push(step),
            None => cases.push((key, time, vec![step])),
        }
    }
    cases
}

#[track_caller]
fn assert_naive(calls: &[Call], clock: i64) {
    let staged = Staged::after(&compile(STEPS), calls);
    let is_closed = |case: &Case| case.1 + 10 * SECOND < clock;
    let (closed, open): (Vec<_>, Vec<_>) = naive_cases(calls).into_iter().partition(is_closed);
    let (ask, grant, refuse) = (Some(0), Some(1), Some(2));
    for (name, before, next) in [
        ("granted", &[ask][..], grant),
        ("again", &[ask, refuse], ask),
        ("asking", &[], ask),
    ] {
        let windows = closed
            .iter()
            .flat_map(|case| case.2.windows(before.len() + 1));
        let steps = windows.filter_map(|window| window.strip_prefix(before)?[0]);
        staged.assert_mean(name, steps.map(|step| f64::from(Some(step) == next)));
    }
    let (counts, monitor) = (staged.cases.counts(), &staged.monitors[0]);
    assert_eq!(
        (counts.closed, counts.open, counts.late),
        (closed.len() as u64, open.len() as u64, 0)
    );
    let gaps = |cases: &[Case]| {
        cases
            .iter()
            .flat_map(|case| &case.2)
            .filter(|step| step.is_none())
            .count() as u64
    };
    assert_eq!(
        (monitor.counts().gaps - counts.closed, counts.open_rows.1),
        (gaps(&closed), gaps(&open))
    );
    let endings = &monitor.program().cases.as_ref().unwrap().endings;
    let ended = Vec::from_iter(
        endings
            .iter()
            .map(|(_, register)| monitor.counts()[*register].count as usize),
    );
    let ending = |steps: &[_]| closed.iter().filter(|case| case.2.ends_with(steps)).count();
    assert_eq!(ended, [ending(&[ask]), ending(&[ask, refuse])]);
}

#[test]
fn rows_in_any_order_or_as_they_arrive_give_the_counts_of_a_naive_walk() {
    let program = compile(STEPS);
    for seed in 0..40 {
        let random = &mut Random::seed_from_u64(seed as u64);
        let recipe = Recipe {
            rows: [4, 100, 600][seed % 3],
            keys: [1, 3, 20, 200][seed % 4],
            seconds: [15, 100][seed / 20],
            skip_rate: [0.0, 0.1][seed / 4 % 2],
        };
        let (rows, clock) = (
            recipe.rows(&program, random),
            random.random_range(5..recipe.seconds + 15) * SECOND,
        );
        assert_naive(
            &[&rows[..], &[Call::Restart, Call::Advance(clock)]].concat(),
            clock,
        );
        assert_naive(&arriving(rows, &program, clock, random), clock);
    }
}

#[test]
fn a_skipped_row_with_no_time_goes_after_its_keys_last() {
    let row = |second: i64, step| Call::Row {
        kind: None,
        fields: vec![Some(1.0), Some((second * SECOND) as f64), Some(step)],
    };
    let skip = |key| Call::Skip {
        kind: None,
        key,
        time: None,
    };
    let calls = [
        row(1, 0.0),
        skip(1),
        row(2, 1.0),
        row(3, 0.0),
        skip(2),
        row(4, 2.0),
        Call::CloseAll,
    ];
    let staged = Staged::after(&compile(STEPS), &calls);
    staged.assert_mean("granted", [0.0].into_iter());
    assert_eq!(
        staged.monitors[0].counts().gaps - staged.cases.counts().closed,
        2
    );
}

#[test]
fn interleaved_runs_of_a_model_give_the_sums_of_the_runs_end_to_end() {
    let read = |path| std::fs::read_to_string(in_crate(path)).unwrap();
    let (spec, model) = (
        read("examples/specs/lending.fair"),
        read("examples/models/lending_biased.toml"),
    );
    for method in ["", "\nmethod classic"] {
        let plain = compile(&(spec.clone() + method));
        let keyed = compile(&(spec.replacen("event {", "event by run { run: key,", 1) + method));
        let random = &mut Random::seed_from_u64(5);
        let run = |seed| simulate(&model, &plain.schema, seed, random.random_range(1..60)).unwrap();
        let runs: Vec<Batch> = (0..150).map(run).collect();

        let mut end_to_end = Monitor::new(plain.clone());
        for run in &runs {
            end_to_end.observe(run).unwrap();
            end_to_end.gap().unwrap();
        }
        // Runs start in their order, and then take turns at random.
        let (mut calls, mut done, mut started) = (Vec::new(), vec![0; runs.len()], 0);
        while done.iter().zip(&runs).any(|(done, run)| *done < run.rows) {
            let run = random.random_range(0..=started).min(runs.len() - 1);
            started = started.max(run + 1);
            if done[run] < runs[run].rows {
                let fields = vec![
                    Some(run as f64),
                    Some(runs[run].columns[0].number(done[run])),
                ];
                calls.push(Call::Row { kind: None, fields });
                done[run] += 1;
            }
        }
        calls.push(Call::CloseAll);
        let (counts, expected) = (
            Staged::after(&keyed, &calls).monitors[0].counts(),
            end_to_end.counts(),
        );
        for (register, tally) in plain.registers.iter().zip(&expected.tallies) {
            let same = keyed.registers.iter().position(|it| it.key == register.key);
            assert_eq!(counts.tallies[same.unwrap()], *tally, "{}", register.label);
        }
        assert_eq!(
            evaluate(&keyed, &counts).intervals,
            evaluate(&plain, &expected).intervals
        );
    }
}
