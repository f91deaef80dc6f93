//! A requirement's line of a report, and why it has its verdict.

use super::basis::{Bases, distinct};
use super::figures::{self, Figures};
use super::mean::{distinct_groups, why_no_estimate};
use super::{Alarm, Basis, Lately, Name, Unit, witnesses};
use crate::interpret::{Counts, PartialBounds, Readings, decide};
use crate::lower::{Call, Computation, Program, QuantityId, Step, Test};
use crate::runtime::{Interval, Verdict};
use crate::spec::Comparison;
use crate::text::{and_more, grouped};

/// One entry of a requirement.
#[derive(Clone, Debug)]
pub struct Requirement {
    pub name: Name,
    /// Says which program the quantities of its checks belong to.
    pub unit: Unit,
    pub verdict: Verdict,
    /// Its comparisons, in written order.
    pub checks: Vec<Check>,
    pub lately: Option<Lately>,
    /// If it is violated, the groups whose bounds prove that by themselves.
    pub witnesses: Option<Vec<String>>,
}

/// One comparison of a requirement.
#[derive(Clone, Debug)]
pub struct Check {
    pub quantity: QuantityId,
    /// What is compared, such as `impact` or `abs(parity)`; `value` if that would be long.
    pub subject: String,
    /// The quantity that this one is the absolute value of, if any.
    pub size_of: Option<QuantityId>,
    pub interval: Interval,
    pub limit: Limit,
    /// Whether the quantity keeps to the limit.
    pub verdict: Verdict,
    /// Whether it has the requirement's verdict, as does every `and` and `or` around it.
    pub bears: bool,
    pub basis: Basis,
}

/// What a requirement asks of a quantity, with any `not` around it worked in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    pub comparison: Comparison,
    pub threshold: f64,
}

/// How many comparisons an explanation quotes before it counts the rest.
const QUOTED_CHECKS: usize = 2;

impl Requirement {
    /// For an undecided requirement, the group that is short of data.
    pub fn obstacle(&self) -> Option<String> {
        if self.verdict != Verdict::Undecided {
            return None;
        }
        if self.lately.as_ref().is_some_and(|l| l.stretch.events == 0) {
            return Some(format!(
                "needs more data: `lately` gives a verdict only at the end of a block of {}",
                self.unit.counted(256)
            ));
        }
        let open = self.checks.iter().filter(|check| check.bears);
        if open.clone().any(|check| check.basis.none_passed) {
            return Some("skipped: no group passes the guard".to_owned());
        }
        let means = Vec::from_iter(open.clone().flat_map(|check| check.basis.means.clone()));
        if open.clone().any(|check| check.interval.estimate.is_none()) {
            let has_root = open.clone().any(|check| check.basis.has_root);
            return Some(why_no_estimate(&means, has_root));
        }
        let groups = distinct_groups(&means);
        let Some(least) = groups.iter().min_by_key(|mean| mean.count) else {
            return Some("too close to its threshold to tell".to_owned());
        };
        let (owner, count) = (
            least.owner(),
            grouped(least.count) + &least.when() + self.unit.among(),
        );
        Some(match groups.len() {
            1 => format!("needs more data: {owner} has {count}"),
            _ => format!("needs more data: the smallest group is {owner}, with {count}"),
        })
    }

    /// Why it has its verdict, in a few short lines.
    pub(super) fn explanation(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(self.evidence().into_iter().chain(self.obstacle()));
        if let (Some(stretch), Some(first)) = (self.judged_over(), lines.first_mut()) {
            *first = format!("{stretch}: {first}");
        }
        lines
    }

    /// The groups that a guard left out of any comparison. `None` if there is no guard.
    pub fn left_out(&self) -> Option<Vec<String>> {
        let lists = self
            .checks
            .iter()
            .filter_map(|it| it.basis.left_out.as_ref());
        lists.clone().next()?;
        Some(distinct(lists.flatten().map(String::as_str)))
    }

    /// For `lately`, such as `over 2,304 events since 2026-03-02 14:10`.
    pub(super) fn judged_over(&self) -> Option<String> {
        let stretch = &self.lately.as_ref()?.stretch;
        (stretch.events > 0).then(|| format!("over {stretch}"))
    }

    /// Whether it uses `lately` or `recent`.
    pub(super) fn is_scoped(&self) -> bool {
        self.lately.is_some() || self.checks.iter().any(Check::is_scoped)
    }

    pub(super) fn alarms(&self) -> &[Alarm] {
        self.lately.as_ref().map_or(&[], |lately| &lately.alarms)
    }

    /// The intervals that the verdict rests on, each beside its threshold.
    fn evidence(&self) -> Vec<String> {
        let telling = |check: &&Check| check.bears && check.interval.estimate.is_some();
        let mut checks = self.checks.iter().filter(telling);
        let mut evidence = Vec::from_iter(checks.by_ref().take(QUOTED_CHECKS).map(|check| {
            let range = Figures::new(&check.interval).range();
            format!("{} in {range}, required {}", check.subject, check.limit)
        }));
        if let more @ 1.. = checks.count() {
            evidence.push(and_more(more));
        }
        evidence
    }
}

impl Check {
    /// Whether it is in a `lately`, or uses `recent`.
    pub(super) fn is_scoped(&self) -> bool {
        self.basis.is_scoped
    }
}

impl Limit {
    pub(super) fn is_ceiling(self) -> bool {
        matches!(self.comparison, Comparison::Less | Comparison::AtMost)
    }

    /// Such as `≥ 0.8`, for where any character can be shown.
    pub(super) fn typeset(self) -> String {
        let text = self.to_string();
        text.replace(">=", "≥")
            .replace("<=", "≤")
            .replace("==", "=")
            .replace("!=", "≠")
    }

    /// The same limit on the negated quantity.
    pub(super) fn mirrored(self) -> Self {
        Self {
            comparison: self.comparison.mirrored(),
            threshold: -self.threshold,
        }
    }
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{} {}",
            self.comparison.symbol(),
            figures::constant(self.threshold)
        )
    }
}

pub(super) fn all(
    program: &Program,
    counts: &Counts,
    readings: &Readings,
    bases: &mut Bases,
) -> Vec<Requirement> {
    let mut partial = None;
    let entries = program.requirements.iter().flat_map(|item| {
        let tests = item.entries.iter().enumerate();
        tests.map(|(entry, test)| (Name::of(item, entry), test))
    });
    let requirement = |((name, test), &verdict): ((Name, &Test), &Verdict)| {
        let mut walk = Walk {
            program,
            intervals: &readings.intervals,
            bases,
            verdict,
            checks: Vec::new(),
        };
        walk.visit(test, false, true);
        let mut checks = walk.checks;
        if let [only] = &mut checks[..]
            && !program.subjects.contains_key(&only.quantity)
        {
            only.subject = "value".to_owned();
        }
        let witnesses = (verdict == Verdict::Violated).then(|| {
            let partial = partial.get_or_insert_with(|| PartialBounds::new(program, counts));
            let bearing = checks.iter().filter(|check| check.bears);
            let each = bearing.map(|check| witnesses::of(check, bases, partial));
            Some(distinct(each.collect::<Option<Vec<_>>>()?.concat()))
        });
        Requirement {
            name,
            witnesses: witnesses.flatten().filter(|groups| !groups.is_empty()),
            unit: Unit::of(program),
            verdict,
            checks,
            lately: match test {
                Test::Lately(scope, _) => Some(Lately::new(program, counts, *scope)),
                _ => None,
            },
        }
    };
    entries.zip(&readings.verdicts).map(requirement).collect()
}

/// Collects the comparisons of one requirement.
struct Walk<'a, 'program> {
    program: &'a Program,
    intervals: &'a [Interval],
    bases: &'a mut Bases<'program>,
    verdict: Verdict,
    checks: Vec<Check>,
}

impl Walk<'_, '_> {
    fn visit(&mut self, test: &Test, negated: bool, outer_bears: bool) {
        let verdict = decide(test, self.intervals);
        let verdict = if negated { verdict.negated() } else { verdict };
        let bears = outer_bears && verdict == self.verdict;
        match test {
            &Test::Compare {
                quantity,
                comparison,
                threshold: (below, above),
            } => {
                let named = self.program.subjects.get(&quantity).cloned();
                self.checks.push(Check {
                    quantity,
                    subject: named.unwrap_or_else(|| format!("value {}", self.checks.len() + 1)),
                    size_of: size_of(&self.program[quantity]),
                    interval: self.intervals[quantity.0],
                    limit: Limit {
                        comparison: if negated {
                            comparison.negated()
                        } else {
                            comparison
                        },
                        // Of two adjacent numbers, the one that the spec wrote has the shorter spelling.
                        threshold: std::cmp::min_by_key(below, above, |end| end.to_string().len()),
                    },
                    verdict,
                    bears,
                    basis: self.bases.of(quantity),
                });
            }
            Test::Lately(_, inner) => self.visit(inner, negated, bears),
            Test::Not(inner) => self.visit(inner, !negated, bears),
            Test::All(tests) | Test::Any(tests) => {
                tests
                    .iter()
                    .for_each(|test| self.visit(test, negated, bears));
            }
        }
    }
}

fn size_of(quantity: &Computation) -> Option<QuantityId> {
    match (&quantity.formula.steps[..], &quantity.calls[..]) {
        ([Step::Input(_), Step::Abs(_)], [Call::Finished(inner)]) => Some(*inner),
        _ => None,
    }
}
