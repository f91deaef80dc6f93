//! Specs that reach every path of the interpreter, and random streams for them.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use fairc::__private::driver::analyse;
use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::Monitor;
use fairc::__private::lower::Program;
use fairc::__private::spec::{Field, FieldType, Overrides};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// An event, or `None` for a gap.
pub type Row = Option<Vec<Value>>;

const MIXED: &str = "event {
    group: { A, B, C }, ok: bool, late: optional bool, score: int in [-3, 6],
    zip: int in [0, 99999], income: optional real in [-50, 250000], age: real in [18, 90],
}";

const MEASURES: [&str; 6] = [
    "assume independent
    where score != 0
    derive band { Young = age < 30, Middle = age <= 60.5, Old = _ }
    measure rate[g in group, b in band] = P(ok | group == g and band == b)
    measure pay[g in group] = E(income | group == g and late)
    measure odd = E(abs(score - 2) * min(age, 50) / max(age, 20, score) | zip > 500 and zip != 777)
    measure filled = E(if(missing(late), -age, or_else(income, 3)))
    measure points = E(score * score | ok == late) + E(zip | not ok) + P(age * 1000 > income)",
    "assume mixing 3
    measure next = P(A -> ok) - P(B and late -> C then ok)
    measure rise = E(income@2 - income | group == group@1)
    measure run = E(count(i in [0, 6]: ok@i and score@i > 0))
    measure plain = P(ok)",
    "assume nothing
    measure twins = P(any(i in [0, 4], j in [0, 4]: A@i and B@j and score@i == score@j and ok@i != ok@j))",
    "assume mixing 2
    measure far = P(ok@150 | A and late@70)
    measure total = E(sum(i in [0, 130]: age@i * if(ok@i, 1, 2)))",
    "assume independent
    measure steps = sum(k in [1, 30]: P(ok | age < 18 + 2 * k and zip >= 3000 * k) * P(score > 1 | age > k + 40))",
    "assume mixing 2 method classic
    measure gap = P(A -> ok) - E(score | B) + P(ok and late@3)",
];

pub fn program(text: &str) -> Arc<Program> {
    let analysis = analyse(text, &Overrides::default());
    analysis
        .compiled
        .unwrap_or_else(|| panic!("{text}\n{:?}", analysis.diagnostics))
        .program
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(crate::support::in_crate("examples/specs").join(name)).unwrap()
}

/// Programs with no sampler.
pub fn programs() -> Vec<Arc<Program>> {
    static PLANS: LazyLock<Vec<Arc<Program>>> = LazyLock::new(compile_plans);
    PLANS.clone()
}

fn compile_plans() -> Vec<Arc<Program>> {
    let programs = specs().into_iter().map(|text| program(&text));
    programs.filter(|program| program.is_mergeable()).collect()
}

pub fn specs() -> Vec<String> {
    let examples = [
        "admission",
        "coins",
        "compas",
        "hypercube",
        "lending",
        "lending_hidden",
        "lending_scored",
        "products",
    ];
    let examples = examples.map(|name| example(&format!("{name}.fair")));
    let mixed = MEASURES.map(|measures| format!("{MIXED} {measures}"));
    [&examples[..], &mixed, &many_variants()].concat()
}

fn many_variants() -> [String; 3] {
    let field = |name: &str, count| {
        let variants: Vec<_> = (0..count)
            .map(|i| format!("{}{i}", name.to_uppercase()))
            .collect();
        format!("{name}: {{ {} }}", variants.join(", "))
    };
    let (a, b, c) = (field("a", 20), field("b", 12), field("c", 600));
    let event = format!("event {{ {a}, {b}, {c}, ok: bool, x: real in [0, 1] }} assume mixing 2");
    [
        "measure rate[i in a, j in b] = P(ok | a == i and b == j) measure mean[i in a] = E(x | a == i)",
        "measure few = P(not C3 -> c in { C1, C2, C500 }) measure stays = P(a == a@1 | b != B2)",
        "measure step[i in a] = P(c != c@1 and b == b@2 | a == i and not C7)",
    ]
    .map(|measures| format!("{event} {measures}"))
}

/// Rows of which one in `gap_every` is a gap; none if that is 0.
pub fn stream(program: &Program, rows: usize, gap_every: u32, seed: u64) -> Vec<Row> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut row = || {
        let is_gap = gap_every > 0 && random.random_ratio(1, gap_every);
        (!is_gap).then(|| {
            program
                .schema
                .fields
                .iter()
                .map(|field| value(field, &mut random))
                .collect()
        })
    };
    (0..rows).map(|_| row()).collect()
}

pub fn batch(program: &Program, rows: &[Row]) -> Batch {
    let mut batch = Batch::new(&program.schema);
    for row in rows {
        match row {
            Some(event) => batch.push(&program.schema, event),
            None => batch.gaps.push(batch.rows),
        }
    }
    batch
}

/// A new monitor like this one that has seen these rows.
pub fn observed(like: &Monitor, rows: &[Row]) -> Monitor {
    let mut monitor = like.fresh(like.program().seed);
    monitor.observe(&batch(like.program(), rows)).unwrap();
    monitor
}

/// The pieces between cuts, some of which may be empty.
pub fn pieces(len: usize, cuts: &[usize]) -> Vec<Range<usize>> {
    let mut edges: Vec<_> = cuts
        .iter()
        .map(|cut| cut % (len + 1))
        .chain([0, len])
        .collect();
    edges.sort();
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

fn value(field: &Field, random: &mut Xoshiro256PlusPlus) -> Value {
    match field.ty {
        _ if field.optional && random.random_ratio(1, 5) => Value::Missing,
        FieldType::Bool => Value::Truth(random.random()),
        FieldType::Int { low, high } => Value::Number(random.random_range(low..=high) as f64),
        FieldType::Key => Value::Key(random.random::<u64>().into()),
        FieldType::Time(_) => {
            let times = field.ty.range();
            Value::Number(random.random_range(times.low..=times.high).round())
        }
        // Halves fall exactly on thresholds.
        FieldType::Real { low, high } if random.random() => {
            Value::Number((random.random_range(low..=high) * 2.0).round() / 2.0)
        }
        FieldType::Real { low, high } => Value::Number(random.random_range(low..=high)),
        FieldType::Variants(ref variants) => {
            let favoured = if random.random() {
                variants.len().min(8)
            } else {
                variants.len()
            };
            Value::Variant(random.random_range(0..favoured as u32))
        }
    }
}
