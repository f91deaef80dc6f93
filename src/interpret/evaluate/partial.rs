//! A quantity's bounds from only some of its parts, with the others knowing nothing.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Intervals, range_of};
use crate::interpret::Counts;
use crate::lower::{Call, Leaf, Program, QuantityId};
use crate::runtime::{Bounds, Tally};

/// How many parts one report may look at.
const BUDGET: usize = 4_000_000;
/// What a part costs in a formula whose range is searched for.
const SEARCHED_PART: usize = 4;
/// What a group with data costs in a bound by pairs, which is computed afresh each time.
const GROUP_IN_PAIRS: usize = 40;

/// Each part keeps its own share of δ, so these bounds hold whenever the quantity's own do.
/// Of a bound by pairs that is proved only for the inner end. No verdict rests on them.
#[derive(Debug)]
pub struct PartialBounds<'a> {
    informed: Intervals<'a>,
    ignorant: Intervals<'a>,
    /// By quantity, position among its calls, and whether it has its data.
    known: HashMap<(QuantityId, usize, bool), Bounds>,
    budget: usize,
}

impl<'a> PartialBounds<'a> {
    pub fn new(program: &'a Program, counts: &'a Counts) -> Self {
        let nothing = Counts {
            tallies: vec![Tally::EMPTY; program.registers.len()],
            ..Counts::default()
        };
        Self {
            informed: Intervals::new(program, Cow::Borrowed(counts)),
            ignorant: Intervals::new(program, Cow::Owned(nothing)),
            known: HashMap::new(),
            budget: BUDGET,
        }
    }

    /// From the parts whose leaves are all kept. Guards stay as they were decided. `None` past the budget.
    pub fn of(&mut self, id: QuantityId, keeps: &impl Fn(Leaf) -> bool) -> Option<Bounds> {
        let program = self.informed.program;
        let quantity = &program[id];
        if quantity.guarded.is_some() {
            return Some(self.informed.of(id).bounds());
        }
        let cost = quantity.trends.as_ref().map_or(1, |_| SEARCHED_PART);
        self.budget = self.budget.checked_sub(cost * quantity.calls.len())?;
        let mut parts = Vec::new();
        for (position, call) in quantity.calls.iter().enumerate() {
            parts.push(match call {
                Call::Finished(member) => self.of(*member, keeps)?,
                Call::Others {
                    extreme,
                    is_max,
                    without,
                } => {
                    let others = program.members(*extreme).filter(|id| !without.contains(id));
                    let all: Option<Vec<_>> = others.map(|id| self.of(id, keeps)).collect();
                    let join = if *is_max { Bounds::max } else { Bounds::min };
                    all?.into_iter().reduce(join).unwrap_or(Bounds::ALL)
                }
                Call::Pairs(pairs) => {
                    let is_kept = |group| {
                        pairs
                            .registers_of(group)
                            .into_iter()
                            .map(Leaf::Mean)
                            .all(keeps)
                    };
                    let kept = Vec::from_iter((0..pairs.listings.len()).map(is_kept));
                    let cost = kept.iter().map(|&it| if it { GROUP_IN_PAIRS } else { 1 });
                    self.budget = self.budget.checked_sub(cost.sum())?;
                    let source =
                        |group: usize| [&self.ignorant, &self.informed][usize::from(kept[group])];
                    self.informed.pairs(pairs, quantity.scope, source)
                }
                _ => {
                    let is_kept = match call {
                        Call::Ranked { statistic, .. } => keeps(Leaf::Ranked(*statistic)),
                        _ => call.registers().into_iter().map(Leaf::Mean).all(keeps),
                    };
                    let source = [&self.ignorant, &self.informed][usize::from(is_kept)];
                    let bounds = self.known.entry((id, position, is_kept));
                    *bounds.or_insert_with(|| source.call(call, quantity.scope))
                }
            });
        }
        Some(range_of(quantity, &parts).cut_to(quantity.limits))
    }
}
