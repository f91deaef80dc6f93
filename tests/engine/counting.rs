use fairc::__private::events::Value;
use fairc::__private::interpret::{Monitor, MonitorError};
use fairc::__private::runtime::StateError;

use crate::reference;
use crate::streams::{batch, example, observed, pieces, program, programs, stream};

#[test]
fn tallies_follow_their_definition() {
    for (seed, program) in programs().into_iter().enumerate() {
        for gap_every in [0, 4, 400] {
            let rows = stream(&program, 1500, gap_every, seed as u64);
            let counts = observed(&Monitor::new(program.clone()), &rows).counts();
            assert_eq!(
                counts.tallies,
                reference::tallies(&program, &rows),
                "plan {seed}"
            );
            assert_eq!(counts.events, rows.iter().flatten().count() as u64);
            assert_eq!(counts.events + counts.gaps, 1500);
        }
    }
}

#[test]
fn batch_sizes_and_looks_change_nothing() {
    let classic = program(&(example("lending.fair") + "method classic"));
    for (seed, program) in programs().into_iter().chain([classic]).enumerate() {
        let rows = stream(&program, 1200, 300, seed as u64);
        let blank = Monitor::new(program.clone());
        let expected = observed(&blank, &rows).save();

        let mut one_by_one = blank.clone();
        for row in rows.chunks(1) {
            match row {
                [None] => one_by_one.gap().unwrap(),
                _ => one_by_one.observe(&batch(&program, row)).unwrap(),
            }
        }
        assert_eq!(one_by_one.save(), expected, "plan {seed}");

        let (whole, mut in_parts) = (batch(&program, &rows), blank);
        for part in pieces(whole.rows + 1, &[0, 1, 3, 3, 100, 1130, whole.rows]) {
            in_parts.observe_part(&whole, part).unwrap();
            assert_eq!(in_parts.counts(), in_parts.settled_counts());
        }
        assert_eq!(in_parts.save(), expected, "plan {seed}");
    }
}

#[test]
fn a_counted_row_is_that_many_events() {
    for program in programs().into_iter().filter(|program| program.window == 1) {
        let rows = stream(&program, 200, 0, 1);
        let mut counted = batch(&program, &rows);
        counted.counts = (0..200).map(|row| row % 4).collect();
        let repeated: Vec<_> = rows
            .iter()
            .zip(&counted.counts)
            .flat_map(|(row, &n)| vec![row.clone(); n as usize])
            .collect();
        let mut monitor = Monitor::new(program.clone());
        monitor.observe(&counted).unwrap();
        assert_eq!(monitor.events(), 300);
        assert_eq!(
            monitor.counts().tallies,
            reference::tallies(&program, &repeated)
        );
    }
}

#[test]
fn too_many_events_are_refused_and_change_nothing() {
    let program = program("event { x: real in [0, 1] } assume independent measure m = E(x)");
    let mut counted = batch(&program, &[Some(vec![Value::Number(1.0)])]);
    counted.counts = vec![u64::MAX];
    let mut monitor = Monitor::new(program.clone());
    monitor.observe(&counted).unwrap();
    let (before, too_many) = (monitor.counts(), Err(StateError::TooManyEvents.into()));
    assert_eq!(
        before.tallies[0].sum,
        u128::from(u64::MAX) * u128::from(program.registers[0].key.scale.span)
    );
    assert_eq!(monitor.observe(&counted), too_many);
    assert_eq!(monitor.gap(), too_many);
    assert_eq!(monitor.merge(&monitor.clone()), too_many);
    assert_eq!(monitor.counts(), before);
}

#[test]
fn counted_rows_need_windows_of_one_event() {
    let program = program(&example("lending.fair"));
    let mut counted = batch(&program, &stream(&program, 1, 0, 1));
    counted.counts = vec![2];
    assert_eq!(
        Monitor::new(program).observe(&counted),
        Err(MonitorError::CountedRows)
    );
}

#[test]
fn the_longest_window_works() {
    let program =
        program("event { ok: bool } assume mixing 2 measure m = E(count(i in [0, 1023]: ok@i))");
    let rows = vec![Some(vec![Value::Truth(true)]); 3000];
    let tally = observed(&Monitor::new(program), &rows).counts().tallies[0];
    assert_eq!((tally.count, tally.sum), (1977, 1977 * 1024));
}

#[test]
fn a_large_graph_takes_little_memory() {
    let program = program(
        "event { x: real in [0, 1], y: real in [0, 1] } assume independent
        measure m = E(sum(k in [1, 10000]: abs(k * x - y)))",
    );
    let (monitor, rows) = (Monitor::new(program.clone()), stream(&program, 20, 0, 1));
    assert!(monitor.footprint() < 32 << 20, "{}", monitor.footprint());
    assert_eq!(
        observed(&monitor, &rows).counts().tallies,
        reference::tallies(&program, &rows)
    );
}
