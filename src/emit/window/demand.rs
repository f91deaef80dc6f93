//! Which signals are needed, how often, and how far back.

use super::terms::{Term, terms};
use super::{Op, Signals, Tap};

/// What is asked of one signal.
#[derive(Default)]
pub struct Demand {
    /// How often its newest value is read.
    pub reads: usize,
    /// The greatest age at which its past is read; 0 if it needs none.
    pub oldest: usize,
    pub terms: Vec<Term>,
}

impl Demand {
    pub fn is_made(&self) -> bool {
        self.reads > 0 || self.oldest > 0
    }
}

/// Works back from the roots. Operands come before their users, so one pass is enough.
pub fn demands(signals: &Signals, roots: &[Tap]) -> Vec<Demand> {
    let mut demands: Vec<_> = (0..signals.count()).map(|_| Demand::default()).collect();
    let keep = |demands: &mut [Demand], tap: Tap| {
        demands[tap.signal].oldest = demands[tap.signal].oldest.max(tap.age)
    };
    let read = |demands: &mut [Demand], tap: Tap| match tap.age {
        _ if is_leaf(signals, tap) => {}
        0 => demands[tap.signal].reads += 1,
        _ => keep(demands, tap),
    };
    roots.iter().for_each(|&root| read(&mut demands, root));
    for tap in (0..signals.count()).rev().map(Tap::now) {
        if !demands[tap.signal].is_made() || is_leaf(signals, tap) {
            continue;
        }
        let terms = terms(signals, tap);
        for term in &terms {
            match term {
                Term::One(operand) => read(&mut demands, *operand),
                Term::Masked { signal, ages } => keep(
                    &mut demands,
                    Tap {
                        signal: *signal,
                        age: ages[ages.len() - 1],
                    },
                ),
                Term::Running { leaving, .. } => keep(&mut demands, *leaving),
                Term::Pairs(pairs) => pairs.taps().for_each(|operand| read(&mut demands, operand)),
            }
        }
        demands[tap.signal].terms = terms;
    }
    demands
}

/// Whether it is read straight from an event, at any age.
pub fn is_leaf(signals: &Signals, tap: Tap) -> bool {
    matches!(
        signals[tap].op,
        Op::Constant(_) | Op::Field(_) | Op::Missing(_) | Op::Is(_)
    )
}
