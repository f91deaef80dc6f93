//! The interpreter's time for an event, apart from reading it: `cargo bench --bench interpreter`.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use fairc::__private::driver::analyse;
use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::Monitor;
use fairc::__private::lower::Program;
use fairc::__private::spec::{FieldType, Overrides, Schema};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const BATCH_ROWS: usize = 4096;
const BATCHES: usize = 16;
/// How often one monitor is given each batch.
const PASSES: usize = 64;
const ROUNDS: usize = 7;

/// A measure for each group. `GROUP` stands for the condition of one.
const MEASURES: [(&str, &str, &str); 3] = [
    ("a rate", "independent", "P(score >= 5 | GROUP and ok)"),
    ("a real mean", "independent", "E(income | GROUP)"),
    ("a window", "mixing 4", "P(GROUP -> ok)"),
];

fn main() {
    println!("| Spec | ns/event |\n|---|---|");
    for name in ["compas", "lending", "lending_hidden", "lending_scored"] {
        let path = format!("{}/examples/specs/{name}.fair", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).expect("the example is there");
        println!("| {name} | {:.2} |", times([program(&text)])[0]);
    }
    println!(
        "\n| For each group | ns/event, 10 groups | 100 | 1,000 | 1,000 over 100 (target 2) |"
    );
    println!("|---|---|---|---|---|");
    for (name, assumption, measure) in MEASURES {
        let one_field = [[10].as_slice(), &[100], &[1000]];
        let intersections = [[10].as_slice(), &[10, 10], &[10, 10, 10]];
        for (kind, sizes) in [("one field", one_field), ("intersections", intersections)] {
            let [few, some, many] =
                times(sizes.map(|sizes| program(&grouped(sizes, assumption, measure))));
            println!(
                "| {name}, {kind} | {few:.2} | {some:.2} | {many:.2} | {:.2} |",
                many / some
            );
        }
    }
}

/// A spec with a field of each size, and a measure for each combination of their variants.
fn grouped(sizes: &[usize], assumption: &str, measure: &str) -> String {
    let each = |part: &dyn Fn(usize) -> String, joint| {
        Vec::from_iter((0..sizes.len()).map(part)).join(joint)
    };
    let variants = |field: usize| {
        Vec::from_iter((0..sizes[field]).map(|i| format!("F{field}V{i}"))).join(", ")
    };
    format!(
        "event {{ {}, score: int in [1, 10], ok: bool, income: real in [0, 1000] }} assume {assumption} measure m[{}] = {}",
        each(
            &|field| format!("f{field}: {{ {} }}", variants(field)),
            ", "
        ),
        each(&|field| format!("i{field} in f{field}"), ", "),
        measure.replace(
            "GROUP",
            &each(&|field| format!("f{field} == i{field}"), " and ")
        ),
    )
}

fn program(text: &str) -> Arc<Program> {
    analyse(text, &Overrides::default())
        .compiled
        .expect("the spec is right")
        .program
}

/// The least nanoseconds an event for each program, taking turns, with the final counts included.
fn times<const N: usize>(programs: [Arc<Program>; N]) -> [f64; N] {
    let work = programs.map(|program| (batches(&program.schema), Monitor::new(program)));
    let mut least = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for (least, (batches, blank)) in least.iter_mut().zip(&work) {
            let (mut monitor, start) = (blank.clone(), Instant::now());
            for batch in batches.iter().cycle().take(BATCHES * PASSES) {
                monitor.observe(batch).expect("the batch is valid");
            }
            let events = black_box(monitor.counts()).events;
            *least = least.min(start.elapsed().as_nanos() as f64 / events as f64);
        }
    }
    least
}

fn batches(schema: &Schema) -> Vec<Batch> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut value = |ty: &FieldType| match *ty {
        FieldType::Bool => Value::Truth(random.random()),
        FieldType::Int { low, high } => Value::Number(random.random_range(low..=high) as f64),
        FieldType::Real { low, high } => Value::Number(random.random_range(low..=high)),
        FieldType::Key => Value::Key(random.random::<u64>().into()),
        FieldType::Time(_) => Value::Number(0.0),
        FieldType::Variants(ref all) => Value::Variant(random.random_range(0..all.len() as u32)),
    };
    let mut batches = vec![Batch::new(schema); BATCHES];
    for row in 0..BATCHES * BATCH_ROWS {
        let event = Vec::from_iter(schema.fields.iter().map(|field| value(&field.ty)));
        batches[row / BATCH_ROWS].push(schema, &event);
    }
    batches
}
