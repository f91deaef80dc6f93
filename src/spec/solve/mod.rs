//! Proves facts about event expressions by splitting the fields' values into cases.
//!
//! Each question has a fixed budget. Where it runs out, the answer is the one that claims less.

mod query;

use query::{Case, Query};

use super::{ExprId, Exprs, Range, Read};

/// Nodes evaluated for a question about conditions.
const CONDITION_BUDGET: usize = 20_000;
/// Nodes evaluated to list the values of expressions.
const VALUE_BUDGET: usize = 400_000;
/// However large the expressions are, this many cases are looked at.
const MIN_CASES: usize = 16;

/// Answers questions about all windows at once.
#[derive(Clone, Copy)]
pub struct Solver<'a> {
    exprs: &'a Exprs,
}

/// The values that an expression takes where a condition holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reach {
    pub range: Range,
    /// Whether it is proved to take no value between the range's ends.
    pub two_valued: bool,
}

impl<'a> Solver<'a> {
    pub fn new(exprs: &'a Exprs) -> Self {
        Self { exprs }
    }

    /// `false` only if no window meets all of the conditions.
    pub fn can_hold(self, conditions: &[ExprId]) -> bool {
        !Query::new(self.exprs, conditions, &[]).explore(CONDITION_BUDGET, |_, _| false)
    }

    /// `true` only if no window meets two of the conditions.
    pub fn are_disjoint(self, conditions: &[ExprId]) -> bool {
        let queries: Vec<_> = conditions
            .iter()
            .map(|&id| Query::new(self.exprs, &[id], &[]))
            .collect();
        let mut budget = CONDITION_BUDGET + 256 * queries.iter().map(Query::size).sum::<usize>();
        let mut pending = vec![(Case::default(), queries.iter().collect::<Vec<_>>())];
        while let Some((case, candidates)) = pending.pop() {
            let (mut live, mut halves) = (Vec::new(), None);
            for query in candidates {
                let Some(left) = budget.checked_sub(query.size()) else {
                    return false;
                };
                budget = left;
                let ranges = query.evaluate(&case);
                if query.may_hold(&ranges) {
                    halves = halves.or_else(|| query.split(&case, &ranges));
                    live.push(query);
                }
            }
            if live.len() > 1 {
                let Some(halves) = halves else { return false };
                pending.extend(halves.map(|half| (half, live.clone())));
            }
        }
        true
    }

    /// `true` only if all windows that meet the condition start with one and the same event, its time aside.
    pub fn fixes_first_event(self, condition: ExprId) -> bool {
        let query = Query::new(self.exprs, &[condition], &[]);
        let mut first = None;
        query.explore(VALUE_BUDGET, |case, _| {
            let fields = self.exprs.schema().state_fields();
            let event: Option<Vec<_>> = fields
                .map(|field| query.fixed(case, Read { field, offset: 0 }))
                .collect();
            event.is_some_and(|event| *first.get_or_insert_with(|| event.clone()) == event)
        })
    }

    /// What `value` can be where `condition` holds. Truth values count as 0 and 1.
    pub fn reach(self, value: ExprId, condition: ExprId) -> Reach {
        let outer = self.exprs.range(value);
        let mut found: Option<Reach> = None;
        let complete =
            Query::new(self.exprs, &[condition], &[value]).explore(VALUE_BUDGET, |_, ranges| {
                let reach = found.map_or(Reach::of(ranges[0]), |reach| reach.with(ranges[0]));
                found = Some(reach);
                // Go on while there is hope of more than the expression's own range says.
                (reach.two_valued && !Reach::of(outer).two_valued)
                    || reach.range.low > outer.low
                    || reach.range.high < outer.high
            });
        found.filter(|_| complete).unwrap_or(Reach::of(outer))
    }

    /// Every combination that `values` take where `condition` holds, sorted; `None` if there are too many to list.
    pub fn combinations(self, values: &[ExprId], condition: ExprId) -> Option<Vec<Vec<f64>>> {
        let mut found = Vec::new();
        let query = Query::new(self.exprs, &[condition], values);
        let complete = query.explore(10 * VALUE_BUDGET, |_, ranges| {
            found.push(ranges.iter().map(|range| range.low).collect::<Vec<_>>());
            ranges.iter().all(|range| range.low == range.high)
        });
        found.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        found.dedup();
        complete.then_some(found)
    }
}

impl Reach {
    fn of(range: Range) -> Self {
        Self {
            range,
            two_valued: range.low == range.high || (range.whole && range.high - range.low == 1.0),
        }
    }

    fn with(self, more: Range) -> Self {
        let range = self.range.hull(more);
        let ends = [self.range.low, self.range.high, more.low, more.high];
        let no_third = ends
            .iter()
            .all(|&end| end == range.low || end == range.high);
        Self {
            range,
            two_valued: self.two_valued && Self::of(more).two_valued && no_third,
        }
    }
}
