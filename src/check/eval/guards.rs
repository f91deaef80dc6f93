//! The candidates of a `min` or `max` over binders: their names, and their guards.

use std::rc::Rc;
use std::sync::Arc;

use num_traits::Zero;

use super::Checker;
use super::lookback::is_lately;
use crate::check::value::{Operand, Value};
use crate::diagnostic::{Code, Diagnostic};
use crate::spec::{Claim, Comparison, Span, Term, TermId, whole};
use crate::syntax::{NodeId, Unrolled};

/// One combination of the binders' values.
pub(super) struct Candidate<'a> {
    /// Such as `Black, Female`. Empty unless the value is a measure or a constant.
    name: String,
    /// What the estimates must pass, if anything.
    test: Option<TermId>,
    value: Operand<'a>,
}

/// For each binder that runs over a set, its members.
type Sets<'a> = [Option<Rc<[Operand<'a>]>>];

impl<'a> Checker<'a> {
    pub(super) fn check_guards_allowed(&mut self, call: &Unrolled) -> Option<()> {
        let Some(&guard) = call.guards.first() else {
            return Some(());
        };
        let (word, span) = (call.name.text.as_str(), self.span_of(guard));
        if !matches!(word, "min" | "max") {
            return self.fail(
                Diagnostic::new(Code::Guard, format!("`{word}` takes no guard"))
                    .label(span, "this is not a name and what it runs over")
                    .note("only `min` and `max` take guards")
                    .help("move the condition after the `:`, or list the values to run over, as in `r in {A, B}`"),
            );
        }
        match self.frame.is_about_events {
            true => self.fail(guard_in_events(span)),
            false => Some(()),
        }
    }

    /// The candidate whose values are bound now. It is `Some(None)` if a constant guard rules it out.
    pub(super) fn candidate(
        &mut self,
        call: &Unrolled,
        sets: &Sets<'a>,
    ) -> Option<Option<Candidate<'a>>> {
        let (mut tests, mut is_sound) = (Vec::new(), true);
        for &guard in &call.guards {
            let operand = self.evaluate(guard);
            match operand.value.constant_truth() {
                Some(true) => {}
                Some(false) => return is_sound.then_some(None),
                None => match self.guard(&operand) {
                    Some(test) => tests.push(test),
                    None => is_sound = false,
                },
            }
        }
        let value = self.evaluate(call.body);
        let name = match value.value {
            Value::Term(_) | Value::Number(_) => self.candidate_name(sets),
            _ => String::new(),
        };
        let test = (!tests.is_empty()).then(|| self.joined_test(tests, true));
        (is_sound && !value.is_unknown()).then_some(Some(Candidate { name, test, value }))
    }

    pub(super) fn extreme_among(
        &mut self,
        call: &Unrolled,
        candidates: Vec<Candidate<'a>>,
        span: &Span,
    ) -> Option<Value<'a>> {
        let word = call.name.text.as_str();
        let guard = call
            .guards
            .first()
            .map(|&guard: &NodeId| self.span_of(guard));
        let operands = Vec::from_iter(candidates.iter().map(|it| it.value.clone()));
        let is_of_events = |it: &Operand| matches!(it.value, Value::Field(_) | Value::Event(_));
        let value = match guard {
            Some(guard) if candidates.is_empty() => {
                return self.fail(
                    Diagnostic::new(
                        Code::Guard,
                        format!("`{word}` has no value, since nothing passes its guards"),
                    )
                    .label(guard, "")
                    .help("loosen the guards, or run over other values"),
                );
            }
            Some(guard) if operands.iter().any(is_of_events) => {
                return self.fail(guard_in_events(guard));
            }
            Some(guard) if candidates.iter().any(|it| it.test.is_some()) => {
                self.first_guard.get_or_insert(guard);
                Value::Term(self.guarded_extreme(&candidates, word == "max")?)
            }
            _ => {
                self.watch_extreme(&operands, word, span);
                let value = self.extreme(&operands, word == "max", span)?;
                // The extreme of one operand is that operand, which may have candidates of its own.
                if operands.len() == 1 {
                    return Some(value);
                }
                value
            }
        };
        if let Value::Term(extreme) = value {
            let names = candidates.into_iter().map(|it| it.name).collect();
            self.terms.name_candidates(extreme, names);
        }
        Some(value)
    }

    fn guarded_extreme(&mut self, candidates: &[Candidate<'a>], is_max: bool) -> Option<TermId> {
        let mut pairs = Vec::new();
        for Candidate { name, test, value } in candidates {
            let test = test.unwrap_or_else(|| {
                let one = self.terms.add(Term::Number(whole(1)));
                self.terms.add(Term::Holds(one, Comparison::Greater))
            });
            let guard = self.terms.add(Term::Guard(test, Arc::from(name.as_str())));
            pairs.push([guard, self.term(value)?]);
        }
        let extreme = if is_max {
            Term::MaxAmong
        } else {
            Term::MinAmong
        };
        Some(self.terms.add(extreme(pairs)))
    }

    fn guard(&mut self, operand: &Operand<'a>) -> Option<TermId> {
        let diagnostic = match &operand.value {
            _ if is_lately(operand) => {
                Diagnostic::new(Code::MisplacedLookback, "`lately` cannot stand in a guard")
                    .help("put `lately` around the whole requirement, or use `recent` in the guard")
            }
            Value::Variant(_) | Value::Field(_) | Value::Event(_) => Diagnostic::new(
                Code::Guard,
                "a guard compares measures, but this is about events",
            )
            .help("write it like `P(r) >= 0.02`; a condition on events goes after `|` in the mean"),
            _ => {
                let statement = self.statement(operand)?;
                return Some(self.test_of(&statement.claim, true));
            }
        };
        self.fail(diagnostic.label(operand.span.clone(), ""))
    }

    /// The test that a claim has this outcome. `not` goes into the comparisons, so that one with
    /// no estimate fails either way.
    fn test_of(&mut self, claim: &Claim, outcome: bool) -> TermId {
        match claim {
            &Claim::Compare(left, comparison, right) => {
                let difference = match self.terms.constant(right) {
                    Some(number) if number.is_zero() => left,
                    _ => {
                        let negated = self.terms.negated(right);
                        self.terms.add(Term::Sum(vec![left, negated]))
                    }
                };
                let comparison = if outcome {
                    comparison
                } else {
                    comparison.negated()
                };
                self.terms.add(Term::Holds(difference, comparison))
            }
            Claim::Not(inner) => self.test_of(inner, !outcome),
            Claim::Lately(inner) => self.test_of(inner, outcome),
            Claim::All(parts) | Claim::Any(parts) => {
                let tests = parts
                    .iter()
                    .map(|part| self.test_of(part, outcome))
                    .collect();
                self.joined_test(tests, matches!(claim, Claim::All(_)) == outcome)
            }
        }
    }

    fn joined_test(&mut self, tests: Vec<TermId>, is_and: bool) -> TermId {
        match tests[..] {
            [only] => only,
            _ if is_and => self.terms.add(Term::Min(tests)),
            _ => self.terms.add(Term::Max(tests)),
        }
    }

    /// The values of the innermost binders, one for each of `sets`.
    fn candidate_name(&self, sets: &Sets<'a>) -> String {
        let bindings = &self.frame.bindings;
        let own = bindings[bindings.len() - sets.len()..].iter().zip(sets);
        let names = own.map(|((binder, bound), members)| {
            (bound.value.constant_name())
                .or_else(|| self.member_name(&bound.value, members.as_deref()?))
                .unwrap_or_else(|| (*binder).to_owned())
        });
        Vec::from_iter(names).join(", ")
    }

    /// A member of a set that is no constant, as the spec writes it.
    fn member_name(&self, value: &Value<'a>, members: &[Operand<'a>]) -> Option<String> {
        let is_it = |member: &&Operand| match (value, &member.value) {
            (Value::Term(one), Value::Term(other)) => one == other,
            (Value::Event(one), Value::Event(other)) => one.id == other.id,
            (Value::Field(one), Value::Field(other)) => {
                (one.field, one.offset) == (other.field, other.offset)
            }
            (Value::Lookback(one), Value::Lookback(other)) => one == other,
            _ => false,
        };
        Some(self.source(&members.iter().find(is_it)?.span).to_owned())
    }
}

fn guard_in_events(span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Guard,
        "a guard cannot stand in an expression about events",
    )
    .label(span, "")
    .note("a guard chooses among measures, by their estimates")
    .help("use `if` after the `:`, or list the values to run over, as in `i in {1, 3}`")
}
