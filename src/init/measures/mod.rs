//! The definitions, measures and requirements of a draft.

use std::fmt::Write;

use heck::ToSnakeCase;

use super::condition::{Guess, condition, guess, no_value};
use super::field::{Column, Field, Type};
use super::names::Names;
use super::roles::{OutcomeColumn, Roles};
use super::tone::Tone;
use super::{Error, literal};
use crate::text::quoted;

/// A first draft measures at most this many fields.
const MAX_SUMMARIES: usize = 100;
const GROUPS: [&str; 8] = [
    "sex",
    "gender",
    "race",
    "ethnicity",
    "group",
    "religion",
    "nationality",
    "disability",
];
const DECISION: Role = Role {
    flag: "--decision",
    name: "favoured",
    doc: "The decision that is good for the person. The four-fifths rule is about this one.",
};
const TRUTH: Role = Role {
    flag: "--truth",
    name: "qualified",
    doc: "Those for whom that decision would have been right.",
};

/// How a draft speaks of an outcome.
struct Role {
    flag: &'static str,
    name: &'static str,
    doc: &'static str,
}

#[derive(Default)]
pub struct Measures {
    pub text: String,
    /// The columns whose fields the text reads.
    pub used: Vec<usize>,
    /// Those of them whose groups it compares.
    pub groups: Vec<usize>,
    pub requirements: usize,
    pub warnings: Vec<String>,
    /// Lines that show `recent` and `lately` on one of the measures, for a draft with a clock.
    pub over_time: Vec<String>,
}

struct Writer<'a> {
    columns: &'a [Column<'a>],
    names: &'a mut Names,
    /// The name of every index.
    index: String,
    /// Each outcome that was guessed: its name and its condition.
    guesses: Vec<(String, String)>,
    measures: Measures,
}

impl Measures {
    pub fn new<'a>(
        columns: &'a [Column<'a>],
        roles: &Roles,
        names: &'a mut Names,
    ) -> Result<Self, Error> {
        let mut writer = Writer {
            columns,
            index: names.item("g"),
            names,
            guesses: Vec::new(),
            measures: Self::default(),
        };
        match &roles.decision {
            Some(decision) => writer.audit(decision, roles)?,
            None => writer.overview(),
        }
        Ok(writer.measures)
    }
}

impl<'a> Writer<'a> {
    fn audit(&mut self, decision: &OutcomeColumn, roles: &Roles) -> Result<(), Error> {
        self.measures.used = roles.measured().collect();
        self.measures.groups.clone_from(&roles.groups);
        let (decided, has_reason) = self.outcome(decision, &DECISION, true)?;
        // A decision that is not known to be favourable may predict the truth column as that is
        // named, so the truth's tone is used only if the decision's is known.
        let deserved = roles.truth.as_ref();
        let deserved = deserved.map(|truth| self.outcome(truth, &TRUTH, has_reason));
        let deserved = deserved.transpose()?.map(|(name, _)| name);
        for &column in &roles.groups {
            let suffix = if roles.groups.len() > 1 {
                format!("_by_{}", self.field(column).name)
            } else {
                String::new()
            };
            let group = self.group(column);
            self.compare(&decided, deserved.as_deref(), &group, &suffix);
        }
        self.show_guesses();
        Ok(())
    }

    fn compare(&mut self, decided: &str, deserved: Option<&str>, group: &str, suffix: &str) {
        let g = self.index.clone();
        let mut measure = |doc: &str, name: &str, rest: String| {
            self.define(doc, "measure", &format!("{name}{suffix}"), &rest)
        };
        measure(
            "How often each group is favoured.",
            "rate",
            format!("[{g} in {group}] = P({decided} | {group} == {g})"),
        );
        measure(
            "The highest rate less the lowest.",
            "parity",
            format!(" = demographic_parity_difference({decided}, {group})"),
        );
        let impact = measure(
            "The lowest rate over the highest.",
            "impact",
            format!(" = demographic_parity_ratio({decided}, {group})"),
        );
        if let Some(deserved) = deserved {
            let arguments = format!("({decided}, {deserved}, {group})");
            measure(
                "The widest gap in true positive rates.",
                "opportunity",
                format!(" = equal_opportunity_difference{arguments}"),
            );
            measure(
                "The widest gap in true or false positive rates.",
                "odds",
                format!(" = equalized_odds_difference{arguments}"),
            );
        }
        self.measures.requirements += 1;
        self.show_over_time(&impact, &impact, "0.8");
        let doc = "No group is favoured less than four fifths as often as another.";
        self.define(
            doc,
            "require",
            &format!("four_fifths{suffix}"),
            &format!(": {impact} >= 0.8"),
        );
    }

    /// Notes the first measure that could be followed over time, with a least value for it.
    fn show_over_time(&mut self, name: &str, measure: &str, least: &str) {
        if self.measures.over_time.is_empty() {
            let recent = self.names.item(&format!("recent_{name}"));
            let lately = self.names.item(&format!("{name}_lately"));
            self.measures.over_time = vec![
                format!("measure {recent} = recent({measure}, 30 days)"),
                format!("require {lately}: lately({measure} >= {least})"),
            ];
        }
    }

    /// Defines a name for the good outcome, and says whether it is a guess with a reason.
    fn outcome(
        &mut self,
        outcome: &OutcomeColumn,
        role: &Role,
        heeds_name: bool,
    ) -> Result<(String, bool), Error> {
        let (column, field) = (&self.columns[outcome.column], self.field(outcome.column));
        if let Some(value) = &outcome.value {
            let condition = condition(field, value).ok_or_else(|| no_value(column, value))?;
            let name = self.define(role.doc, "let", role.name, &format!(" = {condition}"));
            return Ok((name, false));
        }
        let tone = Tone::of(&column.stats.column);
        let Guess {
            condition,
            has_reason,
        } = guess(column, field, tone.filter(|_| heeds_name));
        let (column, flag) = (quoted(&column.stats.column), role.flag);
        let sound = if tone == Some(Tone::Adverse) {
            ", which sounds adverse"
        } else {
            ""
        };
        self.measures.warnings.push(format!(
            "no favourable value is given for {column}{sound}, so `{condition}` is a guess: check it, or pass {flag} COLUMN=VALUE"
        ));
        let doc = format!("{}\n/// This is a guess: check it.", role.doc);
        let name = self.define(&doc, "let", role.name, &format!(" = {condition}"));
        self.guesses.push((name.clone(), condition));
        Ok((name, has_reason))
    }

    /// Adds a measure named after each guess, since every kind of report shows measures' names.
    fn show_guesses(&mut self) {
        for (name, condition) in std::mem::take(&mut self.guesses) {
            let measure = self.names.sentence(&format!("guess {name} if {condition}"));
            let _ = write!(
                self.measures.text,
                "\n/// Shows in reports that `{name}` is a guess. Delete this once you have checked it.\n\
                 measure {measure} = P({condition})\n"
            );
        }
    }

    /// The name of a field that an index can run over. A number is parted into two bands.
    fn group(&mut self, column: usize) -> String {
        let Field { name, ty } = self.field(column);
        let Type::Number { range, .. } = ty else {
            return name.clone();
        };
        let edge = literal::number(literal::threshold(
            &self.columns[column].stats.numbers,
            *range,
        ));
        self.measures.warnings.push(format!(
            "`{name}` is a number, so the draft parts it at {edge}: choose the bands yourself"
        ));
        let bands = format!(" {{ Low = {name} < {edge}, High = _ }}");
        self.define(
            "Parted near the log's mean.",
            "derive",
            &format!("{name}_band"),
            &bands,
        )
    }

    /// A first comparison if the names suggest one, and a figure for every other field.
    fn overview(&mut self) {
        let fields: Vec<_> = (0..self.columns.len())
            .filter(|&at| self.columns[at].field.is_ok())
            .collect();
        let is_group = |field: &Field| {
            !matches!(field.ty, Type::Number { .. })
                && field.name.split('_').any(|word| GROUPS.contains(&word))
        };
        let groups = fields
            .iter()
            .copied()
            .filter(|&at| is_group(self.field(at)));
        let group = groups.min_by_key(|&at| self.field(at).name.contains('_'));
        let outcomes = || {
            fields
                .iter()
                .copied()
                .filter(|&at| !is_group(self.field(at)))
        };
        let outcome = outcomes()
            .rfind(|&at| matches!(self.field(at).ty, Type::Bool))
            .or_else(|| outcomes().next_back());
        if let (Some(group), Some(outcome)) = (group, outcome) {
            let (by, g, (name, mean)) = (
                &self.field(group).name,
                &self.index,
                summary(self.field(outcome)),
            );
            let rest = format!("[{g} in {by}] = {mean} | {by} == {g})");
            self.define("A first comparison of groups.", "measure", &name, &rest);
            self.measures.used = vec![group, outcome];
            self.measures.groups = vec![group];
        }
        let rest: Vec<_> = fields
            .into_iter()
            .filter(|at| !self.measures.used.contains(at))
            .take(MAX_SUMMARIES)
            .collect();
        if !rest.is_empty() {
            self.measures.text += "\n// One figure for each field. Delete those that you do not need, with their fields.\n";
        }
        for at in rest {
            let (name, mean) = summary(self.field(at));
            let _ = writeln!(
                self.measures.text,
                "measure {} = {mean})",
                self.names.item(&name)
            );
            self.measures.used.push(at);
        }
        let shown = outcome.filter(|at| self.measures.used.contains(at));
        if let Some(at) = shown.or(self.measures.used.first().copied()) {
            let (name, mean) = summary(self.field(at));
            let least = match self.field(at).ty {
                Type::Number { range, .. } => {
                    literal::threshold(&self.columns[at].stats.numbers, range)
                }
                _ => 0.5,
            };
            self.show_over_time(&name, &format!("{mean})"), &literal::number(least));
        }
    }

    /// Writes an item, and gives its name.
    fn define(&mut self, doc: &str, keyword: &str, name: &str, rest: &str) -> String {
        let name = self.names.item(name);
        let _ = write!(self.measures.text, "\n/// {doc}\n{keyword} {name}{rest}\n");
        name
    }

    fn field(&self, column: usize) -> &'a Field {
        self.columns[column]
            .field
            .as_ref()
            .expect("only columns with a field are measured")
    }
}

/// A name for a field's mean, and the mean without its closing bracket.
fn summary(Field { name, ty }: &Field) -> (String, String) {
    match ty {
        Type::Bool => (format!("{name}_rate"), format!("P({name}")),
        Type::Number { .. } => (format!("mean_{name}"), format!("E({name}")),
        Type::Variants(variants) => {
            let commonest = variants
                .iter()
                .rev()
                .max_by_key(|variant| variant.count)
                .map_or("", |variant| &variant.name);
            (
                format!("{name}_is_{}", commonest.to_snake_case()),
                format!("P({name} == {commonest}"),
            )
        }
    }
}
