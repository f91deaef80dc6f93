//! Gathers the operands of a list that are one signal at many ages.

use std::collections::BTreeMap;

use super::pairs::Pairs;
use super::{Op, Signals, Tap, ValueKind};

/// From this many ages on, a mask beats separate tests.
const MIN_MASKED: usize = 3;
/// From this many ages on, a running total beats adding them up.
const MIN_RUNNING: usize = 6;

/// What stands for one or more operands.
#[derive(Debug)]
pub enum Term {
    One(Tap),
    /// A truth value at these ages, which ascend.
    Masked {
        signal: usize,
        ages: Vec<usize>,
    },
    /// The total of a whole number over the ages from `entering` to just before `leaving`.
    Running {
        entering: Tap,
        leaving: Tap,
    },
    /// Alternatives that each relate two events of the window.
    Pairs(Pairs),
}

/// The terms that a signal is computed from.
pub fn terms(signals: &Signals, tap: Tap) -> Vec<Term> {
    let signal = &signals[tap];
    let is_exact_list = matches!(
        (&signal.op, signal.kind),
        (Op::And | Op::Or, _) | (Op::Sum, ValueKind::Whole)
    );
    if !is_exact_list || signal.span < MIN_MASKED - 1 {
        return signal.operands.iter().copied().map(Term::One).collect();
    }
    let mut ages: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for operand in signal.operands.iter().rev() {
        ages.entry(operand.signal).or_default().push(operand.age);
    }
    let pairs = (signal.op == Op::Or)
        .then(|| Pairs::take(signals, signal.span, &mut ages))
        .flatten();
    let mut terms = Vec::from_iter(pairs.map(Term::Pairs));
    for (signal, ages) in ages {
        let at = |age| Tap { signal, age };
        let (newest, oldest) = (ages[0], ages[ages.len() - 1]);
        let are_distinct = ages.is_sorted_by(|a, b| a < b);
        match signals[at(0)].kind {
            ValueKind::Truth if are_distinct && ages.len() >= MIN_MASKED => {
                terms.push(Term::Masked { signal, ages })
            }
            ValueKind::Whole
                if are_distinct
                    && ages.len() >= MIN_RUNNING
                    && oldest - newest + 1 == ages.len() =>
            {
                terms.push(Term::Running {
                    entering: at(newest),
                    leaving: at(oldest + 1),
                });
            }
            _ => terms.extend(ages.into_iter().map(at).map(Term::One)),
        }
    }
    terms
}
