//! The range of a sampler's samples, whose width is the paper's σ.
//!
//! One draw has one successor, so `p + 2 * q` out of one state lies in [0, 2] and not in [0, 3].

use std::collections::{BTreeMap, HashMap};

use super::Variable;
use crate::normal::{Form, FormId, Forms};
use crate::spec::{Number, Range, to_f64};

/// Outcomes entries that one sampler may compute, after which interval arithmetic takes over.
const EFFORT: usize = 2_000_000;
const MAX_ENTRIES: usize = 4096;

/// A source, and which of its draws.
type Draw = (usize, usize);

/// A form's range for each combination of classes that some draws can have.
#[derive(Clone)]
struct Outcomes {
    /// With their numbers of classes. The first runs fastest in `entries`.
    draws: BTreeMap<Draw, usize>,
    entries: Vec<Range>,
}

/// Holds every sample of a form whose leaves are draws.
pub fn sample_range(
    forms: &Forms,
    root: FormId,
    variable: impl Fn(FormId) -> Option<Variable>,
) -> Range {
    let (mut tables, mut effort) = (HashMap::<FormId, Outcomes>::new(), EFFORT);
    for id in forms.reachable(root) {
        let table = match (&forms[id], variable(id)) {
            (
                _,
                Some(Variable {
                    source,
                    draw,
                    values,
                }),
            ) => Outcomes {
                draws: [((source, draw), values.len())].into(),
                entries: values.into_iter().map(Range::point).collect(),
            },
            (Form::Linear(constant, terms), _) => {
                // Terms of the same draws are added first, while their table is still small.
                let mut groups: BTreeMap<Vec<Draw>, Outcomes> = BTreeMap::new();
                for (weight, term) in terms {
                    let term =
                        tables[term].join(&Outcomes::constant(weight), Range::times, &mut effort);
                    let group = groups
                        .entry(term.draws.keys().copied().collect())
                        .or_insert(Outcomes::of(Range::point(0.0)));
                    *group = group.join(&term, Range::plus, &mut effort);
                }
                groups
                    .values()
                    .fold(Outcomes::constant(constant), |sum, group| {
                        sum.join(group, Range::plus, &mut effort)
                    })
            }
            (product, _) => product
                .operands()
                .iter()
                .fold(Outcomes::of(Range::point(1.0)), |product, factor| {
                    product.join(&tables[factor], Range::times, &mut effort)
                }),
        };
        tables.insert(id, table);
    }
    Range {
        whole: false,
        ..tables[&root].hull()
    }
}

impl Outcomes {
    fn of(range: Range) -> Self {
        Self {
            draws: BTreeMap::new(),
            entries: vec![range],
        }
    }

    fn constant(number: &Number) -> Self {
        Self::of(Range::point(to_f64(number)))
    }

    fn hull(&self) -> Range {
        self.entries
            .iter()
            .copied()
            .reduce(Range::hull)
            .unwrap_or(Range::point(0.0))
    }

    fn join(&self, other: &Self, operation: fn(Range, Range) -> Range, effort: &mut usize) -> Self {
        let draws: BTreeMap<_, _> = self
            .draws
            .iter()
            .chain(&other.draws)
            .map(|(&draw, &classes)| (draw, classes))
            .collect();
        let size = draws
            .values()
            .fold(1_usize, |size, &classes| size.saturating_mul(classes));
        let cost = size.saturating_mul(draws.len());
        if size > MAX_ENTRIES || cost > *effort {
            return Self::of(operation(self.hull(), other.hull()));
        }
        *effort -= cost;
        let entries = (0..size)
            .map(|at| operation(self.entry(&draws, at), other.entry(&draws, at)))
            .collect();
        Self { draws, entries }
    }

    /// The entry that matches position `at` in a table over `all` draws.
    fn entry(&self, all: &BTreeMap<Draw, usize>, mut at: usize) -> Range {
        let (mut position, mut stride) = (0, 1);
        for (draw, &classes) in all {
            if self.draws.contains_key(draw) {
                position += at % classes * stride;
                stride *= classes;
            }
            at /= classes;
        }
        self.entries[position]
    }
}
