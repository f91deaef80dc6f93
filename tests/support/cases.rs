//! Random logs with keys, and the interpreter's stage of cases with its monitors.

use std::sync::Arc;

use fairc::__private::cases::{Key, split_state, state_with_cases};
use fairc::__private::driver::analyse;
use fairc::__private::events::{Batch, KeyedGap, Value};
use fairc::__private::interpret::{Cases, Clocks, Monitor, evaluate};
use fairc::__private::lower::Program;
use fairc::__private::runtime::Interval;
use fairc::__private::spec::{Field, FieldType, Overrides, Schema};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

pub const SECOND: i64 = 1_000_000;

/// Two kinds of follow-up, on two keys.
pub const LOANS: &str = "
    event { who: key, loan: key, at: time, amount: int in [0, 1000], group: { A, B } }
    event payment by who within 10 seconds { who: key, at: optional time, paid: optional real in [0, 8], late: bool }
    event label by loan within 6 seconds { loan: key, at: time, grade: { Good, Bad } }
    assume nothing
    measure paying = P(any(payment) | A)
    measure share = P(A)
    measure punctual = P(all(p in payment: not p.late))
    measure delays = E(min(count(p in payment: p.late or or_else(p.paid, 0) < 2), 500))
    measure total = E(clamp(sum(p in payment: p.paid), 0, 4000))
    measure good = P(label.grade == Good)
    measure unlabelled = P(missing(label.grade))
    measure lent = E(amount | any(label))";

pub const STEPS: &str = "
    event by who within 10 seconds { who: key, at: time, step: { Ask, Grant, Refuse } }
    assume nothing
    measure granted = P(Ask -> Grant)
    measure again = P(Ask then Refuse -> Ask)
    measure asking = P(Ask)";

/// Each field as a number, `None` where missing. A key is a whole number, and a variant is its position.
pub type Fields = Vec<Option<f64>>;

/// One call of a monitor. A `kind` of `None` is the unnamed event.
#[derive(Clone, Debug)]
pub enum Call {
    Row {
        kind: Option<usize>,
        fields: Fields,
    },
    Skip {
        kind: Option<usize>,
        key: u64,
        time: Option<i64>,
    },
    Advance(i64),
    CloseAll,
    /// Saves the state, and goes on from it.
    Restart,
}

/// What a random log is like.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub rows: usize,
    pub keys: u64,
    pub seconds: i64,
    pub skip_rate: f64,
}

/// A stage, and the monitor of each stream.
#[derive(Clone)]
pub struct Staged {
    pub cases: Cases,
    pub monitors: Vec<Monitor>,
    /// The time of each row that closing cases have given.
    pub closed_times: Vec<i64>,
    pub ties: usize,
}

#[track_caller]
pub fn compile(spec: &str) -> Arc<Program> {
    let analysis = analyse(spec, &Overrides::default());
    let compiled = analysis.compiled;
    compiled
        .unwrap_or_else(|| panic!("{:#?}", analysis.diagnostics))
        .program
}

pub fn schema_of(program: &Program, kind: Option<usize>) -> &Schema {
    kind.map_or(program.event_schema(), |kind| {
        &program.follow_ups()[kind].schema
    })
}

impl Call {
    /// The time of a row or of a skipped one.
    pub fn time(&self, program: &Program) -> Option<i64> {
        match self {
            Self::Row { kind, fields } => {
                Some(fields[schema_of(program, *kind).clock()?.0.0]? as i64)
            }
            Self::Skip { time, .. } => *time,
            _ => None,
        }
    }
}

impl Recipe {
    /// Rows of every kind in no order. Times are whole seconds, so that many tie or fall on a deadline.
    pub fn rows(self, program: &Program, random: &mut Random) -> Vec<Call> {
        let kinds = program.follow_ups().len();
        let row = |_| {
            let kind = random.random_range(0..=kinds).checked_sub(1);
            let schema = schema_of(program, kind);
            if random.random_bool(self.skip_rate) && (kind.is_some() || kinds == 0) {
                let (key, time) = (random.random_range(0..self.keys), self.time(random));
                return Call::Skip {
                    kind,
                    key,
                    time: schema.clock().map(|_| time),
                };
            }
            let fields = schema.fields.iter().map(|field| self.value(field, random));
            Call::Row {
                kind,
                fields: fields.collect(),
            }
        };
        (0..self.rows).map(row).collect()
    }

    fn time(self, random: &mut Random) -> i64 {
        random.random_range(0..self.seconds) * SECOND
    }

    fn value(self, field: &Field, random: &mut Random) -> Option<f64> {
        let range = field.ty.range();
        Some(match field.ty {
            _ if field.optional && random.random_bool(0.03) => return None,
            FieldType::Key => random.random_range(0..self.keys) as f64,
            FieldType::Time(_) => self.time(random) as f64,
            FieldType::Real { .. } => {
                (random.random_range(range.low..=range.high) * 4.0).round() / 4.0
            }
            _ => random.random_range(range.low as i64..=range.high as i64) as f64,
        })
    }
}

/// The rows as they reach a live monitor: each up to 3 seconds late, with a clock that allows for
/// that and stops at `end`, and with restarts.
pub fn arriving(
    mut rows: Vec<Call>,
    program: &Program,
    end: i64,
    random: &mut Random,
) -> Vec<Call> {
    rows.shuffle(random);
    let arrival = |row: Call| {
        (
            row.time(program).unwrap_or(0) + random.random_range(0..=3) * SECOND,
            row,
        )
    };
    let mut rows = Vec::from_iter(rows.into_iter().map(arrival));
    rows.sort_by_key(|row| row.0);
    let mut calls = Vec::new();
    for (now, row) in rows {
        calls.push(row);
        calls.extend(
            random
                .random_bool(0.3)
                .then_some(Call::Advance(end.min(now - 3 * SECOND))),
        );
        calls.extend(random.random_bool(0.02).then_some(Call::Restart));
    }
    calls.push(Call::Advance(end));
    calls
}

impl Staged {
    pub fn new(program: &Arc<Program>) -> Self {
        let programs = [program].into_iter().chain(program.closed());
        Self {
            cases: Cases::new(program).unwrap(),
            monitors: programs.map(|it| Monitor::new(Arc::clone(it))).collect(),
            closed_times: Vec::new(),
            ties: 0,
        }
    }

    pub fn after(program: &Arc<Program>, calls: &[Call]) -> Self {
        let mut staged = Self::new(program);
        calls.iter().for_each(|call| staged.call(call));
        staged
    }

    pub fn call(&mut self, call: &Call) {
        let program = Arc::clone(self.monitors[0].program());
        match call {
            Call::Row { kind, fields } => {
                let schema = schema_of(&program, *kind);
                let mut batch = Batch::new(schema);
                batch.push(
                    schema,
                    &Vec::from_iter(fields.iter().zip(&schema.fields).map(value)),
                );
                self.add(*kind, &batch);
            }
            Call::Skip { kind, key, time } => {
                let schema = schema_of(&program, *kind);
                let field = schema.fields.iter().position(|it| it.ty == FieldType::Key);
                let (mut batch, keys) =
                    (Batch::new(schema), vec![(field.unwrap(), Key::from(*key))]);
                batch.gaps.push(0);
                batch.keyed_gaps.push(KeyedGap {
                    row: 0,
                    keys,
                    time: *time,
                });
                self.add(*kind, &batch);
            }
            Call::Advance(time) => self.close(&Clocks::at(&program, *time)),
            Call::CloseAll => self.close(&Clocks::at(&program, i64::MAX)),
            Call::Restart => self.restore(&self.state()),
        }
    }

    pub fn add(&mut self, kind: Option<usize>, batch: &Batch) {
        match kind {
            Some(kind) => self.cases.add_follow_ups(kind, batch).unwrap(),
            None if self.cases.is_of_sequences() => {
                (0..self.cases.add_events(batch).unwrap())
                    .for_each(|_| self.monitors[0].gap().unwrap());
            }
            None => {
                self.cases.add_events(batch).unwrap();
                self.monitors[0].observe(batch).unwrap();
            }
        }
    }

    pub fn close(&mut self, clocks: &Clocks) {
        let (mut batch, monitor) = (self.cases.batch(), self.monitors.last_mut().unwrap());
        self.cases.advance(clocks);
        while self.cases.close_some(&mut batch, 7) {
            monitor.observe(&batch).unwrap();
            if let Some((clock, _)) = monitor.program().schema.clock() {
                let times = (0..batch.rows).map(|row| batch.columns[clock.0].number(row) as i64);
                self.closed_times.extend(times);
            }
        }
        self.ties += usize::from(self.cases.take_tie().is_some());
    }

    pub fn state(&self) -> Vec<u8> {
        let closed = self.monitors.get(1).map(Monitor::save);
        state_with_cases(
            self.monitors[0].save(),
            &self.cases.save(),
            closed.as_deref(),
        )
    }

    pub fn restore(&mut self, state: &[u8]) {
        let (events, stage, closed) = split_state(state).unwrap();
        self.cases = Cases::new(self.monitors[0].program()).unwrap();
        self.cases.restore(stage).unwrap();
        for (monitor, state) in self.monitors.iter_mut().zip([&events[..], closed]) {
            *monitor = Monitor::restore(Arc::clone(monitor.program()), state).unwrap();
        }
    }

    /// A measure of one mean: how many values it has, and its interval.
    pub fn measure(&self, name: &str) -> (u64, Interval) {
        let found = self.monitors.iter().find_map(|monitor| {
            let (program, counts) = (monitor.program(), monitor.counts());
            let id = program.measures.iter().find(|it| it.name == name)?.entries[0];
            let count = counts[program.registers_of(id)[0]].count;
            Some((count, evaluate(program, &counts).intervals[id.0]))
        });
        found.unwrap()
    }

    /// Checks that a measure is the mean of these values.
    #[track_caller]
    pub fn assert_mean(&self, name: &str, values: impl Iterator<Item = f64>) {
        let (values, (count, interval)) = (Vec::from_iter(values), self.measure(name));
        assert_eq!(count, values.len() as u64, "{name}");
        let total = interval.estimate.unwrap_or(0.0) * count as f64;
        assert!(
            (total - values.iter().sum::<f64>()).abs() < 1e-6,
            "{name}: {total}"
        );
    }
}

fn value((number, field): (&Option<f64>, &Field)) -> Value {
    match (*number, &field.ty) {
        (None, _) => Value::Missing,
        (Some(number), FieldType::Key) => Value::Key(Key::from(number as u64)),
        (Some(number), FieldType::Bool) => Value::Truth(number != 0.0),
        (Some(number), FieldType::Variants(_)) => Value::Variant(number as u32),
        (Some(number), _) => Value::Number(number),
    }
}
