//! Measure expressions with their ranges, which the lints and the check for overflow need.

use std::collections::HashMap;
use std::ops::Deref;
use std::sync::Arc;

use crate::spec::{ExprId, Mean, Number, Range, RankedTerm, Span, Term, TermId, Terms, to_f64};

#[derive(Default)]
pub struct RangedTerms {
    terms: Terms,
    ranges: HashMap<TermId, Range>,
    contents: HashMap<TermId, Contents>,
    /// Where the spec first writes each ranked statistic.
    ranked_spans: HashMap<TermId, Span>,
}

/// What a term is, or is computed from.
#[derive(Clone, Copy, Default)]
pub struct Contents {
    /// A ranked statistic counts as a mean too.
    pub has_mean: bool,
    pub has_ranked: bool,
    pub has_recent: bool,
}

impl RangedTerms {
    pub fn add(&mut self, term: Term) -> TermId {
        let range = self.range_of(&term);
        let mut contents = Contents {
            has_recent: matches!(term, Term::Recent(..)),
            ..Contents::default()
        };
        for operand in term.operands() {
            let inner = self.contents(operand);
            contents.has_mean |= inner.has_mean;
            contents.has_ranked |= inner.has_ranked;
            contents.has_recent |= inner.has_recent;
        }
        let id = self.terms.add(term);
        self.contents.entry(id).or_insert(contents);
        self.ranges.entry(id).or_insert(range);
        id
    }

    /// Adds a mean of a value that lies in `range`.
    pub fn add_mean(&mut self, mean: Mean, range: Range, span: Span) -> TermId {
        let id = self.terms.add_mean(mean, span);
        self.ranges.insert(id, range);
        self.contents.entry(id).or_default().has_mean = true;
        id
    }

    /// Notes that `total` is the mean of a value times the weight after a `by`.
    pub fn note_weighted(&mut self, total: Mean, weight: ExprId) {
        self.terms.weighted.push((total, weight));
    }

    /// Adds a statistic that lies in `range`.
    pub fn add_ranked(&mut self, ranked: RankedTerm, range: Range, span: Span) -> TermId {
        let id = self.terms.add(Term::Ranked(Arc::new(ranked)));
        self.ranges.insert(id, range);
        let contents = self.contents.entry(id).or_default();
        (contents.has_mean, contents.has_ranked) = (true, true);
        self.ranked_spans.entry(id).or_insert(span);
        id
    }

    /// Where the spec first writes a mean or a ranked statistic. `None` for any other term.
    pub fn span(&self, id: TermId) -> Option<Span> {
        match self.terms[id] {
            Term::Mean(mean) => Some(self.terms.mean_span(mean)),
            _ => self.ranked_spans.get(&id).cloned(),
        }
    }

    /// Names the operands of a `min` or `max`, unless an equal one has named them.
    pub fn name_candidates(&mut self, extreme: TermId, names: Vec<String>) {
        self.terms.candidates.entry(extreme).or_insert(names);
    }

    /// A measure of which nothing is known, for a spec that has an error and is never planned.
    pub fn stand_in(&mut self) -> TermId {
        let zero = self.add(Term::Number(Number::default()));
        self.add(Term::Divide(zero, zero))
    }

    pub fn negated(&mut self, id: TermId) -> TermId {
        self.add(
            self.constant(id)
                .map_or(Term::Negate(id), |number| Term::Number(-number)),
        )
    }

    pub fn constant(&self, id: TermId) -> Option<&Number> {
        match &self.terms[id] {
            Term::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn contents(&self, id: TermId) -> Contents {
        self.contents[&id]
    }

    pub fn range(&self, id: TermId) -> Range {
        self.ranges[&id]
    }

    /// Whether the node overflows: it is unbounded although its operands are bounded, and dividing
    /// by a measure is not the cause.
    pub fn overflows(&self, id: TermId) -> bool {
        let term = &self.terms[id];
        !self.range(id).is_bounded()
            && !matches!(*term, Term::Divide(_, divisor) if self.constant(divisor).is_none())
            && term
                .operands()
                .into_iter()
                .all(|operand| self.range(operand).is_bounded())
    }

    pub fn into_terms(self) -> Terms {
        self.terms
    }

    fn range_of(&self, term: &Term) -> Range {
        let fold = |ids: &[TermId], join: fn(Range, Range) -> Range| {
            ids.iter().map(|&id| self.range(id)).reduce(join)
        };
        let range = match term {
            Term::Number(number) => Some(Range::point(to_f64(number))),
            Term::Mean(_) | Term::Ranked(_) => None,
            Term::Sqrt(x) => {
                let Range { low, high, .. } = self.range(*x);
                Some(Range::new(low.max(0.0).sqrt(), high.max(0.0).sqrt(), false))
            }
            Term::MinAmong(pairs) | Term::MaxAmong(pairs) => fold(
                &Vec::from_iter(pairs.iter().map(|pair| pair[1])),
                Range::hull,
            ),
            Term::Guard(..) | Term::Holds(..) => Some(Range::new(0.0, 1.0, true)),
            Term::Sum(terms) => fold(terms, Range::plus),
            Term::Product(terms) => fold(terms, Range::times),
            Term::Min(terms) => fold(terms, Range::min),
            Term::Max(terms) => fold(terms, Range::max),
            Term::Recent(x, _) => Some(self.range(*x)),
            Term::Negate(x) => Some(self.range(*x).negated()),
            Term::Abs(x) => Some(self.range(*x).abs()),
            Term::Divide(a, b) => Some(self.range(*a).over(self.range(*b))),
            Term::Power(x, times) => {
                let base = if times % 2 == 0 {
                    self.range(*x).abs()
                } else {
                    self.range(*x)
                };
                Some(Range::new(
                    base.low.powi(*times as i32),
                    base.high.powi(*times as i32),
                    false,
                ))
            }
        };
        range.unwrap_or(Range::new(f64::NEG_INFINITY, f64::INFINITY, false))
    }
}

impl Deref for RangedTerms {
    type Target = Terms;

    fn deref(&self) -> &Terms {
        &self.terms
    }
}
