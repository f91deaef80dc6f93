//! A spec's text through the planner and the interpreter, on streams of any length.

use std::sync::Arc;

use fairc::__private::driver::analyse;
use fairc::__private::events::{Batch, Value};
use fairc::__private::interpret::{Counts, Monitor, Readings, evaluate};
use fairc::__private::lower::Program;
use fairc::__private::runtime::{Bounds, Interval, Verdict};
use fairc::__private::spec::{Assumption, Field, FieldType, Overrides};

pub const POINTWISE: &str = "assume independent confidence 95% pointwise";

/// One setting for each way in which `tight` bounds a rate.
pub const TIGHT: [&str; 6] = [
    POINTWISE,
    "assume independent",
    "assume markov",
    "assume nothing",
    "assume mixing 2",
    "assume mixing 2 confidence 95% pointwise",
];

/// The hits and the count of one group.
pub type Group = (u64, u64);

pub struct Audit {
    pub program: Arc<Program>,
    blank: Monitor,
}

pub struct Report<'a> {
    program: &'a Program,
    pub readings: Readings,
}

impl Audit {
    #[track_caller]
    pub fn new(text: &str, overrides: Overrides) -> Self {
        let analysis = analyse(text, &overrides);
        let Some(compiled) = analysis.compiled else {
            panic!("{:#?}\n{text}", analysis.diagnostics);
        };
        Self {
            blank: Monitor::new(compiled.program.clone()),
            program: compiled.program,
        }
    }

    /// A spec whose items can use `a`, `b` and `c`, the grant rates of groups A, B and C.
    #[track_caller]
    pub fn of_rates(settings: &str, items: &str) -> Self {
        let start = if settings.contains("markov") {
            "event { state: { A, B, C, Yes, No } }
            let a = P(A -> Yes)  let b = P(B -> Yes)  let c = P(C -> Yes)"
        } else {
            "event { group: { A, B, C }, granted: bool }
            let a = P(granted | A)  let b = P(granted | B)  let c = P(granted | C)"
        };
        let text = format!("{start}\n{settings}\n{items}");
        Self::new(&text, Overrides::default())
    }

    /// Commas separate the events, and spaces their fields.
    pub fn watch(&self, events: &str) -> Monitor {
        let (schema, mut monitor) = (&self.program.schema, self.blank.fresh(0));
        let mut batch = Batch::new(schema);
        for event in events.split_terminator(',') {
            let fields = schema.fields.iter().zip(event.split_whitespace());
            batch.push(schema, &Vec::from_iter(fields.map(value)));
        }
        monitor.observe(&batch).unwrap();
        monitor
    }

    /// The same events over and over, by merging a stream with itself.
    pub fn repeated(&self, events: &str, times: u64) -> Monitor {
        let (once, mut total) = (self.watch(events), self.blank.fresh(0));
        for bit in (0..u64::BITS - times.leading_zeros()).rev() {
            total.merge(&total.clone()).unwrap();
            if times >> bit & 1 == 1 {
                total.merge(&once).unwrap();
            }
        }
        total
    }

    /// One group's applicants, for a spec from [`Self::of_rates`].
    pub fn group(&self, name: &str, (hits, count): Group) -> Monitor {
        let [granted, refused] = match self.program.settings.assumption {
            Assumption::Markov => [", Yes", ", No"],
            _ => [" true", " false"],
        };
        let mut group = self.repeated(&format!("{name}{granted}"), hits);
        let rest = self.repeated(&format!("{name}{refused}"), count - hits);
        group.merge(&rest).unwrap();
        group
    }

    /// The report after groups A, B and so on.
    pub fn read_groups(&self, groups: &[Group]) -> Report<'_> {
        let named = ["A", "B", "C"].into_iter().zip(groups);
        let streams = Vec::from_iter(named.map(|(name, &group)| self.group(name, group)));
        self.read(&Vec::from_iter(&streams))
    }

    /// The report after these streams, one after another.
    pub fn read(&self, streams: &[&Monitor]) -> Report<'_> {
        let mut whole = self.blank.fresh(0);
        for stream in streams {
            whole.merge(stream).unwrap();
        }
        self.read_counts(&whole.counts())
    }

    pub fn read_counts(&self, counts: &Counts) -> Report<'_> {
        Report {
            program: &self.program,
            readings: evaluate(&self.program, counts),
        }
    }
}

impl Report<'_> {
    pub fn interval(&self, name: &str) -> Interval {
        let measure = self.program.measures.iter().find(|item| item.name == name);
        self.readings.intervals[measure.unwrap().entries[0].0]
    }

    pub fn bounds(&self, name: &str) -> Bounds {
        let Interval { low, high, .. } = self.interval(name);
        Bounds::new(low, high)
    }

    pub fn verdict(&self, name: &str) -> Verdict {
        let requirements = self.program.requirements.iter();
        let earlier = requirements.take_while(|item| item.name != name);
        self.readings.verdicts[earlier.map(|item| item.entries.len()).sum::<usize>()]
    }
}

fn value((field, word): (&Field, &str)) -> Value {
    match &field.ty {
        FieldType::Key => Value::Key(word.into()),
        FieldType::Bool => Value::Truth(word.parse().unwrap()),
        FieldType::Time(_) | FieldType::Int { .. } | FieldType::Real { .. } => {
            Value::Number(word.parse().unwrap())
        }
        FieldType::Variants(variants) => {
            let position = variants.iter().position(|variant| variant.name == word);
            Value::Variant(position.unwrap() as u32)
        }
    }
}
