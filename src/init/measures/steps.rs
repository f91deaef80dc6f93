//! The measures of a draft of sequences.

use std::cmp::Reverse;

use heck::ToSnakeCase;

use super::{DECISION, Writer, is_group};
use crate::init::Error;
use crate::init::condition::{each_listed, guess, variant_spelled};
use crate::init::field::{Type, Variant};
use crate::init::outcome::{OutcomeColumn, Sign};
use crate::init::roles::Roles;
use crate::init::sequences::Sequences;
use crate::text::quoted;

/// A draft measures at most this many steps.
const MAX_STEPS: usize = 8;
/// A column with more values is not taken for a group unless its name says so.
const MAX_GROUPS: usize = 8;

/// From one condition to another.
struct Step {
    name: String,
    from: String,
    to: String,
}

impl Writer<'_> {
    pub(super) fn sequences(&mut self, sequences: &Sequences, roles: &Roles) -> Result<(), Error> {
        let (column, steps) = match &roles.decision {
            Some(decision) => (decision.column, self.steps_to(decision, sequences)?),
            None => self.likely_steps(sequences, roles)?,
        };
        self.measures.groups.clone_from(&roles.groups);
        if roles.groups.is_empty() {
            self.measures.groups.extend(self.likely_group(sequences));
        }
        self.measures.used = [&[column], &self.measures.groups[..]].concat();
        let columns = self.measures.groups.clone();
        let is_discrete =
            |&at: &usize| !self.columns[at].is_number() && !self.columns[at].is_optional();
        self.measures.are_steps_of_chain = columns.len() <= 1
            && self.guesses.is_empty()
            && self.measures.used.iter().all(is_discrete);
        for step in steps.iter().filter(|_| columns.is_empty()) {
            let rate = format!(" = P({} -> {})", step.from, step.to);
            self.define(
                "How often this step is taken.",
                "measure",
                &step.name,
                &rate,
            );
        }
        for &column in &columns {
            let (suffix, group) = (self.suffix(column, &columns), self.group(column));
            for step in &steps {
                self.compare_step(step, &group, &suffix, roles.decision.is_some());
            }
        }
        self.show_guesses();
        Ok(())
    }

    fn compare_step(&mut self, step: &Step, group: &str, suffix: &str, is_favourable: bool) {
        let (g, Step { name, from, to }) = (self.index.clone(), step);
        let rate = self.define(
            "How often each group takes this step, of all that it takes from there.",
            "measure",
            &format!("{name}{suffix}"),
            &format!("[{g} in {group}] = P({from} and {group} == {g} -> {to})"),
        );
        let [most, least] = ["max", "min"].map(|end| format!("{end}({g} in {group}: {rate}[{g}])"));
        self.define(
            "The highest rate less the lowest.",
            "measure",
            &format!("gap_{name}{suffix}"),
            &format!(" = {most} - {least}"),
        );
        if is_favourable {
            self.measures.requirements += 1;
            self.define(
                "No group takes this step less than four fifths as often as another.",
                "require",
                &format!("four_fifths_{name}{suffix}"),
                &format!(": {least} / {most} >= 0.8"),
            );
        }
    }

    /// The commonest steps that lead to the favourable decision.
    fn steps_to(
        &mut self,
        decision: &OutcomeColumn,
        sequences: &Sequences,
    ) -> Result<Vec<Step>, Error> {
        let (column, field) = (&self.columns[decision.column], self.field(decision.column));
        let unusable = |reason: String| Error::unusable(column, reason);
        let Type::Variants(variants) = &field.ty else {
            let (to, _) = self.outcome(decision, &DECISION, true)?;
            return Ok(vec![Step {
                name: format!("to_{to}"),
                from: format!("not {to}"),
                to,
            }]);
        };
        let (Sign::Is, Some(value)) = (decision.sign, &decision.value) else {
            let example = quoted(variants[0].spellings.first().map_or("", String::as_str));
            return Err(unusable(format!(
                "name its favourable step, such as {example}, with --decision COLUMN=VALUE"
            )));
        };
        let targets = each_listed(column, value, |value| variant_spelled(variants, value))?;
        let counts = sequences.successors(column, variants);
        let taken = |from: usize| targets.iter().map(|&to| counts[from][to]).sum::<u64>();
        let mut sources = Vec::from_iter((0..variants.len()).filter(|&from| taken(from) > 0));
        sources.sort_by_key(|&from| Reverse(taken(from)));
        if sources.is_empty() {
            return Err(unusable(format!("no step leads to {}", quoted(value))));
        }
        let (to, _) = self.outcome(decision, &DECISION, true)?;
        let step = |&from: &usize| Step {
            name: format!("after_{}", variants[from].name.to_snake_case()),
            from: format!("{} == {}", field.name, variants[from].name),
            to: to.clone(),
        };
        Ok(sources.iter().take(MAX_STEPS).map(step).collect())
    }

    /// The column that most looks like the stage of a case, and the steps at which its cases part.
    fn likely_steps(
        &self,
        sequences: &Sequences,
        roles: &Roles,
    ) -> Result<(usize, Vec<Step>), Error> {
        let ranked = self
            .fields()
            .filter(|at| !roles.groups.contains(at))
            .filter_map(|at| {
                let (changes, ty) = (sequences.changes(&self.columns[at]), &self.field(at).ty);
                let rank = (
                    !is_group(self.field(at)),
                    matches!(ty, Type::Variants(_)),
                    matches!(ty, Type::Bool),
                );
                (changes > 0).then_some((rank, changes, Reverse(at)))
            });
        let (.., Reverse(at)) = ranked.max().ok_or(Error::NoSteps)?;
        let (column, field) = (&self.columns[at], self.field(at));
        let Type::Variants(variants) = &field.ty else {
            let to = guess(column, field, None).condition;
            let (name, from) = (format!("{}_rises", field.name), format!("not {to}"));
            return Ok((at, vec![Step { name, from, to }]));
        };
        let step = |(from, to): (usize, usize)| {
            let [from, to]: [&Variant; 2] = [&variants[from], &variants[to]];
            Step {
                name: format!(
                    "{}_to_{}",
                    from.name.to_snake_case(),
                    to.name.to_snake_case()
                ),
                from: format!("{} == {}", field.name, from.name),
                to: format!("{} == {}", field.name, to.name),
            }
        };
        let steps = telling_steps(&sequences.successors(column, variants));
        Ok((at, steps.into_iter().map(step).collect()))
    }

    /// A column that is named like a group, or else one with few values that stay the same in a case.
    fn likely_group(&self, sequences: &Sequences) -> Option<usize> {
        let is_likely = |&at: &usize| {
            let (column, field) = (&self.columns[at], self.field(at));
            let has_few =
                !column.is_number() && (2..=MAX_GROUPS).contains(&column.stats.distinct());
            (is_group(field) || has_few) && sequences.changes(column) == 0
        };
        let likely = self.fields().filter(is_likely);
        likely.min_by_key(|&at| !is_group(self.field(at)))
    }
}

/// From each state, the busiest first, every step but the commonest, whose rate the others imply.
/// If no state has two ways out, the steps that there are.
fn telling_steps(counts: &[Vec<u64>]) -> Vec<(usize, usize)> {
    let mut sources = Vec::from_iter(0..counts.len());
    sources.sort_by_key(|&from| Reverse(counts[from].iter().sum::<u64>()));
    let steps = |implied: usize| {
        let steps = sources.iter().flat_map(|&from| {
            let mut targets = Vec::from_iter((0..counts.len()).filter(|&to| counts[from][to] > 0));
            targets.sort_by_key(|&to| Reverse(counts[from][to]));
            targets.into_iter().skip(implied).map(move |to| (from, to))
        });
        Vec::from_iter(steps.take(MAX_STEPS))
    };
    Some(steps(1))
        .filter(|steps| !steps.is_empty())
        .unwrap_or_else(|| steps(0))
}
